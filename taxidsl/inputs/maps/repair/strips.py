"""Whole, named runways from a source's pieces, or from nothing but points that lie on them."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import combinations
from pathlib import Path

from taxidsl.domain.airport import Point
from taxidsl.inputs.maps.limits import check_count
from taxidsl.inputs.maps.notes import Notes
from taxidsl.inputs.maps.pavement_names import is_helicopter_strip, is_stopway
from taxidsl.inputs.maps.repair import plane
from taxidsl.inputs.maps.survey import Strip, Threshold

HALF_WIDTH = 30.0
_SHORTEST = 300.0
_LONGEST_GAP = 500.0
_MOST_POINTS = 120
_LEAST_DISPLACED = 15.0
_SIDES = {1: [("", "")], 2: [("L", "R"), ("R", "L")], 3: [("L", "R"), ("C", "C"), ("R", "L")]}


def whole_runways(
    pieces: Iterable[Strip], on_runway: Sequence[Point], path: Path, notes: Notes
) -> list[Strip]:
    pieces, on_runway = _for_aeroplanes([p for p in pieces if p.start != p.end], on_runway, notes)
    pieces = [replace(piece, name=designator(piece.name)) for piece in pieces]
    strips = _joined(pieces)
    notes.repaired.count("runway pieces joined to their runway", len(pieces) - len(strips))
    if not strips:
        strips = _fitted(on_runway)
        notes.assumed.count("runways drawn through the nodes that the source puts on a runway", len(strips))
    short = [strip for strip in strips if strip.length < _SHORTEST]
    notes.left_out.name(f"runways shorter than {_SHORTEST:.0f} m", [strip.name for strip in short])
    check_count(path, "runways", len(strips) - len(short))
    return _named([_stretched(strip, on_runway) for strip in strips if strip not in short], notes)


def _for_aeroplanes(
    pieces: list[Strip], on_runway: Sequence[Point], notes: Notes
) -> tuple[list[Strip], list[Point]]:
    """The pieces that are runway, and the points that the others do not account for."""
    helicopters = [piece for piece in pieces if is_helicopter_strip(piece.name)]
    stopways = [piece for piece in pieces if is_stopway(piece.name)]
    notes.left_out.name("strips for helicopters", [piece.name for piece in helicopters])
    notes.left_out.name("stopways and blast pads", [piece.name for piece in stopways])
    others = {*helicopters, *stopways}
    points = [at for at in on_runway if not any(_continues(other, at, HALF_WIDTH) for other in others)]
    return [piece for piece in pieces if piece not in others], points


def designator(text: str) -> str:
    """`4L / 22R` and `RWY 04L-22R` are both `04L/22R`. Text with no two runway ends in it gives nothing."""
    ends = re.findall(r"(?<!\d)0?(\d{1,2})(?!\d) ?([A-Z](?![A-Z]))?", text.upper())
    if len(ends) != 2 or not all(1 <= int(number) <= 36 for number, _ in ends):
        return ""
    return "/".join(sorted(f"{int(number):02d}{side}" for number, side in ends))


def displacement(start: Point, end: Point, thresholds: Iterable[Threshold]) -> float:
    """How far from `start` a landing towards `end` may begin."""
    metres = [
        plane.along(start, end, threshold.at)
        for threshold in thresholds
        if plane.away(start, end, threshold.at) <= HALF_WIDTH
        and plane.aside(start, end, threshold.end) <= HALF_WIDTH
        and math.dist(threshold.end, start) < math.dist(threshold.end, end)
    ]
    return float(
        round(max((m for m in metres if _LEAST_DISPLACED <= m < math.dist(start, end) - 1), default=0))
    )


def _continues(strip: Strip, point: Point, gap: float) -> bool:
    ends = strip.start, strip.end
    return plane.aside(*ends, point) <= HALF_WIDTH and plane.away(*ends, point) <= gap


def _spanning(strip: Strip, points: Iterable[Point]) -> Strip:
    ordered = sorted([strip.start, strip.end, *points], key=lambda p: plane.along(strip.start, strip.end, p))
    return replace(strip, start=ordered[0], end=ordered[-1])


def _joined(pieces: list[Strip]) -> list[Strip]:
    """Join the pieces that lie in line. A whole runway may reach further pieces, so go round again."""
    strips: list[Strip] = []
    for piece in sorted(pieces, key=lambda piece: piece.length, reverse=True):
        for index, strip in enumerate(strips):
            ends = piece.start, piece.end
            gap = math.inf if strip.name and strip.name == piece.name else _LONGEST_GAP
            in_line = all(_continues(strip, end, math.inf) for end in ends)
            if in_line and any(_continues(strip, end, gap) for end in ends):
                strips[index] = replace(_spanning(strip, ends), name=strip.name or piece.name)
                break
        else:
            strips.append(piece)
    return strips if len(strips) == len(pieces) else _joined(strips)


def _stretched(strip: Strip, on_runway: Sequence[Point]) -> Strip:
    """Take in the pavement before a displaced threshold, except where the source says it is a stopway."""
    start, end = strip.start, strip.end
    beyond = (plane.along(start, end, point) for point in on_runway if _continues(strip, point, _LONGEST_GAP))
    first = 0.0 if start in strip.stopways else -math.inf
    last = strip.length if end in strip.stopways else math.inf
    return _spanning(strip, [plane.towards(start, end, metres) for metres in beyond if first < metres < last])


def _fitted(points: Sequence[Point]) -> list[Strip]:
    """Again and again, the line that has the most of the remaining points on it."""
    left = sorted(set(points))
    left = left[:: len(left) // _MOST_POINTS + 1]
    strips: list[Strip] = []
    while lines := [ends for ends in combinations(left, 2) if math.dist(*ends) >= _SHORTEST]:
        on_line = {ends: [p for p in left if plane.away(*ends, p) <= HALF_WIDTH] for ends in lines}
        best = max(lines, key=lambda ends: len(on_line[ends]))
        if len(on_line[best]) < 3 and (strips or len(left) > 2):
            break
        strips.append(Strip("", *best))
        left = [point for point in left if point not in on_line[best]]
    return strips


def _named(strips: list[Strip], notes: Notes) -> list[Strip]:
    """Give each runway ends of its own, and start it at the first of them."""
    named: list[Strip] = []
    nameless: list[Strip] = []
    for strip in strips:
        (named if strip.name and _is_free(strip.name, named) else nameless).append(strip)
    numbers = [(round(plane.bearing(strip.start, strip.end) / 10) - 1) % 18 + 1 for strip in nameless]
    for number in dict.fromkeys(numbers):
        parallel = [strip for strip, its in zip(nameless, numbers, strict=True) if its == number]
        right = math.cos(math.radians(10 * number)), -math.sin(math.radians(10 * number))
        parallel.sort(key=lambda strip: plane.along((0, 0), right, strip.start))
        sides = _SIDES.get(len(parallel), [])
        spare = [(f"X{i}", f"X{i}") for i in range(1, len(strips) + 1)]
        names = [f"{number:02d}{side[0]}/{number + 18}{side[1]}" for side in (*sides, *spare)]
        for strip in parallel:
            named.append(replace(strip, name=next(name for name in names if _is_free(name, named))))
    guessed = [strip.name for strip in named[len(strips) - len(nameless) :]]
    notes.assumed.name("runways named by their true bearing, for want of a name of their own", guessed)
    return sorted(map(_oriented, named), key=lambda strip: strip.name)


def _is_free(name: str, strips: list[Strip]) -> bool:
    return not any(set(name.split("/")) & set(strip.name.split("/")) for strip in strips)


def _oriented(strip: Strip) -> Strip:
    agrees = plane.between(plane.bearing(strip.start, strip.end), 10 * int(strip.name[:2])) <= 90
    return strip if agrees else Strip(strip.name, strip.end, strip.start)
