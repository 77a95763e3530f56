"""What a source says about an airport, before any repair."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from math import inf

from taxidsl.domain.airport import Point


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
    """A runway, or a piece of one."""

    name: str
    start: Point
    end: Point


@dataclass(frozen=True, slots=True)
class Survey:
    """Points are (latitude, longitude) if `geographic`, or else metres east and north.

    `on_runway` holds the points that the source puts on a runway, without saying which.
    """

    name: str
    credit: tuple[str, ...]
    lines: tuple[Line, ...]
    stands: tuple[Stand, ...] = ()
    strips: tuple[Strip, ...] = ()
    on_runway: tuple[Point, ...] = ()
    geographic: bool = True

    def taxiway_points(self) -> Iterator[Point]:
        return (point for line in self.lines for point in line.points)

    def mapped(self, move: Callable[[Point], Point]) -> "Survey":
        return replace(
            self,
            lines=tuple(replace(line, points=tuple(map(move, line.points))) for line in self.lines),
            stands=tuple(replace(s, at=move(s.at), leads=tuple(map(move, s.leads))) for s in self.stands),
            strips=tuple(Strip(s.name, move(s.start), move(s.end)) for s in self.strips),
            on_runway=tuple(map(move, self.on_runway)),
        )
