"""What a source says about an airport, before any repair."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from math import dist, inf

from taxidsl.domain.airport import Point
from taxidsl.domain.geo import apart

WINGSPANS = {"A": 15.0, "B": 24.0, "C": 36.0, "D": 52.0, "E": 65.0, "F": 80.0}
"""ICAO Annex 14's code letters, and the wingspan in metres that each goes up to."""


@dataclass(frozen=True, slots=True)
class Line:
    """A taxiway's centreline. Lines meet where they share a point."""

    points: tuple[Point, ...]
    name: str = ""
    one_way: bool = False
    max_wingspan: float = inf


@dataclass(frozen=True, slots=True)
class Stand:
    """`leads` are where the source joins the stand to a taxiway. `heading` is the parked aircraft's."""

    name: str
    at: Point
    leads: tuple[Point, ...] = ()
    heading: float | None = None
    max_wingspan: float = inf


@dataclass(frozen=True, slots=True)
class Strip:
    """A runway, or a piece of one. `stopways` are the places past which the source has a stopway."""

    name: str
    start: Point
    end: Point
    stopways: tuple[Point, ...] = ()

    @property
    def length(self) -> float:
        return dist(self.start, self.end)


@dataclass(frozen=True, slots=True)
class Threshold:
    """Landings begin `at` this point. They are those from the end of the runway that is nearer to `end`."""

    at: Point
    end: Point


def with_stopways(runway: Strip, metres: tuple[float, float]) -> Strip:
    """For a runway with so many metres of stopway before its `start` and past its `end`."""
    ends = zip((runway.start, runway.end), metres, strict=True)
    return replace(runway, stopways=tuple(end for end, length in ends if length > 0))


def thresholds_of(runway: Strip, displaced: tuple[float, float]) -> Iterator[Threshold]:
    """For a runway in degrees, whose thresholds lie so many metres from its `start` and from its `end`."""
    length = apart(runway.start, runway.end)
    for metres, end, far in zip(
        displaced, (runway.start, runway.end), (runway.end, runway.start), strict=True
    ):
        if 0 <= metres < length:
            share = metres / length
            yield Threshold((end[0] + share * (far[0] - end[0]), end[1] + share * (far[1] - end[1])), end)


@dataclass(frozen=True, slots=True)
class Survey:
    """Points are (latitude, longitude) if `geographic`, or else metres east and north.

    `on_runway` holds the points that the source puts on a runway, without saying which. `holds` are the
    runways' holding positions.
    """

    name: str
    credit: tuple[str, ...]
    lines: tuple[Line, ...]
    stands: tuple[Stand, ...] = ()
    strips: tuple[Strip, ...] = ()
    on_runway: tuple[Point, ...] = ()
    geographic: bool = True
    thresholds: tuple[Threshold, ...] = ()
    holds: tuple[Point, ...] = ()

    def taxiway_points(self) -> Iterator[Point]:
        return (point for line in self.lines for point in line.points)

    def mapped(self, move: Callable[[Point], Point]) -> "Survey":
        return replace(
            self,
            lines=tuple(replace(line, points=tuple(map(move, line.points))) for line in self.lines),
            stands=tuple(replace(s, at=move(s.at), leads=tuple(map(move, s.leads))) for s in self.stands),
            strips=tuple(
                Strip(s.name, move(s.start), move(s.end), tuple(map(move, s.stopways))) for s in self.strips
            ),
            on_runway=tuple(map(move, self.on_runway)),
            thresholds=tuple(Threshold(move(t.at), move(t.end)) for t in self.thresholds),
            holds=tuple(map(move, self.holds)),
        )
