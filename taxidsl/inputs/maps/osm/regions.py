"""This module tells apart the airports of an extract that covers a region."""

import math
import shlex
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, product
from pathlib import Path

import networkx as nx

from taxidsl.domain.airport import Point
from taxidsl.domain.geo import METRES_PER_DEGREE, apart
from taxidsl.inputs.import_notes import Notes, plain
from taxidsl.inputs.maps.osm.containers import Feature
from taxidsl.inputs.maps.osm.tags import LINES, TAXIWAYS, why_unused
from taxidsl.inputs.maps.plane import middle
from taxidsl.inputs.maps.source_map import RADIUS
from taxidsl.inputs.source_files import refusal, unknown_airport

_Cell = tuple[int, ...]

# Pavement in neighbouring cubes of this size is one airport's. Cubes need no care at a pole or the date line.
_CELL = 600.0
_CELLS_TO_SURFACE = math.degrees(METRES_PER_DEGREE) / _CELL
# An aerodrome's node, or the middle of its outline, lies this near its pavement.
_NAMED_WITHIN = 2000.0
# An airport with this share of the file's taxiways is what the file is of, and the others are neighbours.
_MAIN_SHARE = 0.75
_CODES = ("icao", "iata", "faa", "ref", "name", "name:en")


@dataclass(frozen=True, slots=True)
class _Airfield:
    """Taxiways and runways that lie together. `cells` are the cubes that they lie in or next to."""

    ways: Sequence[Feature]
    cells: frozenset[_Cell]
    aerodromes: Sequence[Feature] = ()
    number: int = 0

    @property
    def taxiways(self) -> list[Feature]:
        return [way for way in self.ways if way.tags["aeroway"] in TAXIWAYS]

    @property
    def taxiway_metres(self) -> float:
        return sum(apart(*step) for way in self.taxiways for step in pairwise(way.points))

    @property
    def is_airport(self) -> bool:
        return bool(self.aerodromes) or any(way.tags["aeroway"] == "runway" for way in self.ways)

    @property
    def codes(self) -> list[str]:
        given = (aerodrome.tags.get(key, "") for key in _CODES for aerodrome in self.aerodromes)
        return [*filter(None, given), str(self.number)]

    @property
    def label(self) -> str:
        latitude, longitude = self.ways[0].points[0]
        return self.codes[0] if self.codes[1:] else f"{self.number} (at {latitude:.2f} {longitude:.2f})"


def one_airport(features: list[Feature], code: str | None, path: Path, notes: Notes) -> list[Feature]:
    """Returns the features of the airport with this code, or else of the file's main airport."""
    airports = _airports(features)
    usable = [airport for airport in airports if airport.taxiway_metres]
    if code is None and (len(airports) < 2 or not usable):
        return features
    chosen = (
        _main_airport(usable, notes) if code is None else _airport_with_code(airports, usable, code, path)
    )
    others = [airport for airport in airports if airport is not chosen]
    notes.left_out.name("other airports, which --airport chooses", [a.label for a in others if a in usable])
    notes.left_out.name("other airfields, with no taxiway", [a.label for a in others if a not in usable])
    foreign = frozenset().union(*(airport.cells for airport in others)) - chosen.cells

    def is_own(feature: Feature) -> bool:
        if feature.tags["aeroway"] == "aerodrome" or not feature.points:
            return False
        at = feature.points[0]
        if (cell := _cell(at)) in chosen.cells:
            return id(feature) not in theirs
        return cell not in foreign and apart(at, chosen.ways[0].points[0]) <= RADIUS

    theirs = {id(way) for airport in others for way in airport.ways}
    return [*filter(is_own, features), *chosen.aerodromes[:1]]


def _main_airport(usable: Sequence[_Airfield], notes: Notes) -> _Airfield:
    """Returns the airport that has most of the taxiways, or else, with a warning, the most detailed one."""
    largest = max(usable, key=lambda airport: airport.taxiway_metres)
    if largest.taxiway_metres >= _MAIN_SHARE * sum(airport.taxiway_metres for airport in usable):
        return largest
    chosen = max(usable, key=lambda airport: sum(len(way.points) for way in airport.taxiways))
    other = next(airport for airport in usable if airport is not chosen)
    notes.result.say(
        f"warning: this file has {len(usable):,} airports, and only {plain(chosen.label)} is imported; "
        f"choose another as in --airport {shlex.quote(plain(other.codes[0]))}"
    )
    return chosen


def _airport_with_code(
    airports: Sequence[_Airfield], usable: Sequence[_Airfield], code: str, path: Path
) -> _Airfield:
    for airport in (*usable, *airports):
        if code.strip().casefold() in map(str.casefold, airport.codes):
            if not airport.taxiway_metres:
                raise refusal(path, "no-network", f"{plain(code)} has no taxiway in this file")
            return airport
    raise unknown_airport(path, f"there is no airport {plain(code)} here", [a.label for a in usable])


def _airports(features: Sequence[Feature]) -> list[_Airfield]:
    """Returns the airports, largest first, each with the `aerodrome` features that name it."""
    live = [feature for feature in features if feature.points and not why_unused(feature.tags)]
    fields = list(_airfields([f for f in live if f.tags["aeroway"] in LINES and len(f.points) > 1]))
    centres = [(middle(*f.points), f) for f in live if f.tags["aeroway"] == "aerodrome"]
    by_cell = {cell: index for index, field in enumerate(fields) for cell in field.cells}
    named: dict[int, list[tuple[float, Feature]]] = defaultdict(list)
    for centre, aerodrome in centres:
        near = sorted({by_cell[cell] for cell in _around(_cell(centre), 3) if cell in by_cell})
        away = {i: min(apart(centre, at) for way in fields[i].ways for at in way.points) for i in near}
        if near and away[nearest := min(near, key=away.__getitem__)] <= _NAMED_WITHIN:
            named[nearest].append((away[nearest], aerodrome))
    for index, found in named.items():
        found.sort(key=lambda pair: ("icao" not in pair[1].tags, pair[0]))
        fields[index] = replace(fields[index], aerodromes=[aerodrome for _, aerodrome in found])
    airports = sorted(
        (field for field in fields if field.is_airport), key=lambda field: -field.taxiway_metres
    )
    return [replace(airport, number=number) for number, airport in enumerate(airports, 1)]


def _airfields(ways: Sequence[Feature]) -> Iterator[_Airfield]:
    graph, firsts = nx.Graph(), defaultdict(list)
    for way in ways:
        nx.add_path(graph, _cells_along(way.points))
        firsts[_cell(way.points[0])].append(way)
    graph.add_edges_from([(cell, other) for cell in graph for other in _around(cell) if other in graph])
    for cells in nx.connected_components(graph):
        around = frozenset(other for cell in cells for other in _around(cell))
        yield _Airfield([way for cell in sorted(cells) for way in firsts[cell]], around)


def _cells_along(points: Sequence[Point]) -> Iterator[_Cell]:
    """Yields the cubes along a way. It stops at a leap to a stray node, which might join two airports."""
    yield _cell(points[0])
    for start, end in pairwise(points):
        metres = apart(start, end)
        if metres > RADIUS:
            return
        steps, east = math.ceil(metres / _CELL), (end[1] - start[1] + 180) % 360 - 180
        for step in range(1, steps + 1):
            yield _cell((start[0] + (end[0] - start[0]) * step / steps, start[1] + east * step / steps))


def _cell(point: Point) -> _Cell:
    north, east = map(math.radians, point)
    axes = math.cos(north) * math.cos(east), math.cos(north) * math.sin(east), math.sin(north)
    return tuple(math.floor(_CELLS_TO_SURFACE * axis) for axis in axes)


def _around(cell: _Cell, reach: int = 1) -> Iterator[_Cell]:
    return product(*(range(axis - reach, axis + reach + 1) for axis in cell))
