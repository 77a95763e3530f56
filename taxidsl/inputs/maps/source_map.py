"""These records hold what a map says about an airport before any repair, whatever its format."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import shapely

from taxidsl.domain.airport import Point
from taxidsl.domain.geo import apart
from taxidsl.inputs.import_notes import Notes
from taxidsl.inputs.maps import plane
from taxidsl.inputs.source_files import refusal

WINGSPANS = {"A": 15.0, "B": 24.0, "C": 36.0, "D": 52.0, "E": 65.0, "F": 80.0}
"""ICAO Annex 14's code letters, and the wingspan in metres that each goes up to."""
HALF_WIDTH = 30.0
"""A point is on a runway if it is within so many metres of the centreline."""

RADIUS = 10_000.0
"""Nothing that is more than so many metres from an airport's middle belongs to it."""

# Each limit is several times what the largest airports need.
MOST = {
    "points on taxiways": 50_000,
    "meetings of taxiways": 30_000,
    "junctions and bends": 6_000,
    "stands": 3_000,
    "pieces of runway": 1_000,
    "runways": 30,
}


@dataclass(frozen=True, slots=True)
class Line:
    """The centreline of a taxiway. Two lines meet where they share a point."""

    points: tuple[Point, ...]
    name: str = ""
    one_way: bool = False
    max_wingspan: float = math.inf


@dataclass(frozen=True, slots=True)
class Stand:
    """A stand. `leads` are where the source joins it to a taxiway, and `heading` is a parked aircraft's."""

    name: str
    at: Point
    leads: tuple[Point, ...] = ()
    heading: float | None = None
    max_wingspan: float = math.inf


@dataclass(frozen=True, slots=True)
class RunwayLine:
    """The centreline of a runway, or of a piece of one. `stopways` are the ends that have a stopway.

    The methods measure in a plane, so they make sense only once the map is in metres.
    """

    name: str
    start: Point
    end: Point
    stopways: tuple[Point, ...] = ()

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    @property
    def bearing(self) -> float:
        return plane.bearing(self.start, self.end)

    @property
    def shape(self) -> shapely.LineString:
        return shapely.LineString([self.start, self.end])

    def along(self, point: Point) -> float:
        return plane.along(self.start, self.end, point)

    def away(self, point: Point) -> float:
        return plane.away(self.start, self.end, point)

    def covers(self, point: Point) -> bool:
        return self.away(point) <= HALF_WIDTH


@dataclass(frozen=True, slots=True)
class Threshold:
    """The point `at` which landings begin. It belongs to the runway end that is nearer to the point `end`."""

    at: Point
    end: Point


@dataclass(frozen=True, slots=True)
class SourceMap:
    """An airport as its source draws it, in (latitude, longitude) if `geographic` and otherwise in metres.

    `on_runway` holds the points that the source puts on a runway, without saying which. `holds` are the
    runways' holding positions.
    """

    name: str
    credit: Sequence[str]
    lines: Sequence[Line]
    stands: Sequence[Stand] = ()
    runways: Sequence[RunwayLine] = ()
    on_runway: Sequence[Point] = ()
    holds: Sequence[Point] = ()
    thresholds: Sequence[Threshold] = ()
    geographic: bool = True


def runway_with_ends(
    name: str, ends: Sequence[Point], displaced: Sequence[float], stopways: Sequence[float]
) -> tuple[RunwayLine, list[Threshold]]:
    """Returns a runway and its thresholds, from each end's place in degrees and its two lengths in metres."""
    length, thresholds = apart(*ends), []
    for metres, end, far in zip(displaced, ends, reversed(ends), strict=True):
        if 0 <= metres < length:
            thresholds.append(Threshold(plane.towards(end, far, math.dist(end, far) * metres / length), end))
    with_stopway = tuple(end for end, metres in zip(ends, stopways, strict=True) if metres > 0)
    return RunwayLine(name, ends[0], ends[1], with_stopway), thresholds


def check_count(path: Path, what: str, count: int) -> None:
    """Raises InputError if the map has more of something than `MOST` allows."""
    if count > MOST[what]:
        message = f"this file has more than {MOST[what]:,} {what}"
        raise refusal(path, "too-large", message, hint="cut it down to one airport")


@dataclass(frozen=True, slots=True)
class Arc:
    """An edge between two node ids, for the formats in which stands are nodes of the taxi graph."""

    start: str
    end: str
    name: str
    one_way: bool


def lines_and_stands(
    arcs: Iterable[Arc], places: Mapping[str, Point], stands: Mapping[str, Stand], notes: Notes
) -> tuple[list[Line], dict[str, Stand]]:
    """Returns the taxiways that the arcs draw, and the stands by id. An arc at a stand becomes its lead."""
    lines, loose = [], 0
    leads: dict[str, dict[Point, None]] = defaultdict(dict)
    for arc in arcs:
        if arc.start not in places or arc.end not in places:
            loose += 1
        elif arc.start in stands or arc.end in stands:
            stand, other = (arc.start, arc.end) if arc.start in stands else (arc.end, arc.start)
            leads[stand] |= {} if other in stands else {places[other]: None}
        else:
            lines.append(Line((places[arc.start], places[arc.end]), arc.name, arc.one_way))
    notes.left_out.count("edges to a node that is not in the file", loose)
    return lines, {key: replace(stand, leads=tuple(leads[key])) for key, stand in stands.items()}
