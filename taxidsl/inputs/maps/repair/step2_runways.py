"""Step 2 makes whole, named runways from the source's pieces, or from mere points that lie on them."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import combinations
from pathlib import Path

from taxidsl.domain.airport import Point
from taxidsl.inputs.import_notes import Notes
from taxidsl.inputs.maps import plane
from taxidsl.inputs.maps.pavement_names import is_helicopter_strip, is_stopway
from taxidsl.inputs.maps.source_map import HALF_WIDTH, RunwayLine, check_count

_SHORTEST = 300.0
_LONGEST_GAP = 500.0
_MOST_POINTS = 120
_SIDES = {1: [("", "")], 2: [("L", "R"), ("R", "L")], 3: [("L", "R"), ("C", "C"), ("R", "L")]}


def whole_runways(
    pieces: Iterable[RunwayLine], on_runway: Sequence[Point], path: Path, notes: Notes
) -> list[RunwayLine]:
    """Returns the airport's runways, each in one piece and with a name of its own."""
    pieces, on_runway = _for_aeroplanes([p for p in pieces if p.start != p.end], on_runway, notes)
    pieces = [replace(piece, name=designator(piece.name)) for piece in pieces]
    runways = _joined(pieces)
    notes.repaired.count("runway pieces joined to their runway", len(pieces) - len(runways))
    if not runways:
        runways = _through_points(on_runway)
        notes.assumed.count("runways drawn through the nodes that the source puts on a runway", len(runways))
    short = [runway for runway in runways if runway.length < _SHORTEST]
    notes.left_out.name(f"runways shorter than {_SHORTEST:.0f} m", [runway.name for runway in short])
    check_count(path, "runways", len(runways) - len(short))
    return _named([_stretched(runway, on_runway) for runway in runways if runway not in short], notes)


def _for_aeroplanes(
    pieces: list[RunwayLine], on_runway: Sequence[Point], notes: Notes
) -> tuple[list[RunwayLine], list[Point]]:
    """Returns the pieces and the points without those of helicopter strips and stopways."""
    helicopters = [piece for piece in pieces if is_helicopter_strip(piece.name)]
    stopways = [piece for piece in pieces if is_stopway(piece.name)]
    notes.left_out.name("strips for helicopters", [piece.name for piece in helicopters])
    notes.left_out.name("stopways and blast pads", [piece.name for piece in stopways])
    others = {*helicopters, *stopways}
    points = [at for at in on_runway if not any(_is_in_line(other, at, HALF_WIDTH) for other in others)]
    return [piece for piece in pieces if piece not in others], points


def designator(text: str) -> str:
    """Returns `04L/22R` for text such as `4L / 22R` or `RWY 04L-22R`, or "" unless it names two ends."""
    ends = re.findall(r"(?<!\d)0?(\d{1,2})(?!\d) ?([A-Z](?![A-Z]))?", text.upper())
    if len(ends) != 2 or not all(1 <= int(number) <= 36 for number, _ in ends):
        return ""
    return "/".join(sorted(f"{int(number):02d}{side}" for number, side in ends))


def _is_in_line(runway: RunwayLine, point: Point, gap: float) -> bool:
    return plane.aside(runway.start, runway.end, point) <= HALF_WIDTH and runway.away(point) <= gap


def _extended_to(runway: RunwayLine, points: Iterable[Point]) -> RunwayLine:
    ordered = sorted([runway.start, runway.end, *points], key=runway.along)
    return replace(runway, start=ordered[0], end=ordered[-1])


def _joined(pieces: list[RunwayLine]) -> list[RunwayLine]:
    """Returns the runways that result from joining all pieces that lie in line."""
    runways: list[RunwayLine] = []
    for piece in sorted(pieces, key=lambda piece: piece.length, reverse=True):
        for index, runway in enumerate(runways):
            ends = piece.start, piece.end
            gap = math.inf if runway.name and runway.name == piece.name else _LONGEST_GAP
            in_line = all(_is_in_line(runway, end, math.inf) for end in ends)
            if in_line and any(_is_in_line(runway, end, gap) for end in ends):
                runways[index] = replace(_extended_to(runway, ends), name=runway.name or piece.name)
                break
        else:
            runways.append(piece)
    return runways if len(runways) == len(pieces) else _joined(runways)


def _stretched(runway: RunwayLine, on_runway: Sequence[Point]) -> RunwayLine:
    """Returns the runway extended to the `on_runway` points in line with it, but not on to a stopway."""
    start, end = runway.start, runway.end
    beyond = (runway.along(point) for point in on_runway if _is_in_line(runway, point, _LONGEST_GAP))
    first = 0.0 if start in runway.stopways else -math.inf
    last = runway.length if end in runway.stopways else math.inf
    return _extended_to(
        runway, [plane.towards(start, end, metres) for metres in beyond if first < metres < last]
    )


def _through_points(points: Sequence[Point]) -> list[RunwayLine]:
    """Returns runways drawn through the points, each along the line that has most of those remaining."""
    left = sorted(set(points))
    left = left[:: len(left) // _MOST_POINTS + 1]
    runways: list[RunwayLine] = []
    while lines := [ends for ends in combinations(left, 2) if math.dist(*ends) >= _SHORTEST]:
        on_line = {ends: [p for p in left if plane.away(*ends, p) <= HALF_WIDTH] for ends in lines}
        best = max(lines, key=lambda ends: len(on_line[ends]))
        if len(on_line[best]) < 3 and (runways or len(left) > 2):
            break
        runways.append(RunwayLine("", *best))
        left = [point for point in left if point not in on_line[best]]
    return runways


def _named(runways: list[RunwayLine], notes: Notes) -> list[RunwayLine]:
    """Returns the runways with unique names, by bearing if need be, each starting at its first-named end."""
    named: list[RunwayLine] = []
    nameless: list[RunwayLine] = []
    for runway in runways:
        (named if runway.name and _is_unused_name(runway.name, named) else nameless).append(runway)
    numbers = [(round(runway.bearing / 10) - 1) % 18 + 1 for runway in nameless]
    for number in dict.fromkeys(numbers):
        parallel = [runway for runway, its in zip(nameless, numbers, strict=True) if its == number]
        right = math.cos(math.radians(10 * number)), -math.sin(math.radians(10 * number))
        parallel.sort(key=lambda runway: plane.along((0, 0), right, runway.start))
        sides = _SIDES.get(len(parallel), [])
        spare = [(f"X{i}", f"X{i}") for i in range(1, len(runways) + 1)]
        names = [f"{number:02d}{side[0]}/{number + 18}{side[1]}" for side in (*sides, *spare)]
        for runway in parallel:
            named.append(replace(runway, name=next(name for name in names if _is_unused_name(name, named))))
    guessed = [runway.name for runway in named[len(runways) - len(nameless) :]]
    notes.assumed.name("runways named by their true bearing, for want of a name of their own", guessed)
    return sorted(map(_oriented, named), key=lambda runway: runway.name)


def _is_unused_name(name: str, runways: list[RunwayLine]) -> bool:
    return not any(set(name.split("/")) & set(runway.name.split("/")) for runway in runways)


def _oriented(runway: RunwayLine) -> RunwayLine:
    agrees = plane.between(runway.bearing, 10 * int(runway.name[:2])) <= 90
    return runway if agrees else RunwayLine(runway.name, runway.end, runway.start)
