"""Describes the rules that a file states itself, and the groups of flights and the areas that they name."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase

from taxidsl.domain.aircraft import AircraftType
from taxidsl.domain.airport import Point
from taxidsl.domain.flight import Flight

DAY = 86_400.0


@dataclass(frozen=True, slots=True)
class Group:
    """A flight is in a group if it fits every key given. A key lists names, or patterns such as `KL*`.

    `runway_ends` has each kind of flight and name of a runway or node that means one of the `runways`.
    """

    name: str
    wake: tuple[str, ...] | None = None
    aircraft: tuple[str, ...] | None = None
    kind: tuple[str, ...] | None = None
    flights: tuple[str, ...] | None = None
    stands: tuple[str, ...] | None = None
    routes: tuple[str, ...] | None = None
    runways: tuple[str, ...] | None = None
    runway_ends: frozenset[tuple[str, str]] = field(default=frozenset(), compare=False, repr=False)

    def has(self, flight: Flight, aircraft: AircraftType) -> bool:
        stands = {"arrival": [flight.destination], "departure": [flight.origin]}
        facts = (
            (self.wake, [aircraft.wake_class]),
            (self.aircraft, [flight.aircraft, aircraft.name]),
            (self.kind, [flight.kind]),
            (self.flights, [flight.id]),
            (self.stands, stands.get(flight.kind, [flight.origin, flight.destination])),
            (self.routes, [flight.via] if flight.via else []),
        )
        if self.runways and (flight.kind, getattr(flight, flight.runway_end)) not in self.runway_ends:
            return False
        return all(patterns is None or _fits(names, patterns) for patterns, names in facts)

    def has_stand(self, stand: str) -> bool:
        return self.stands is None or _fits([stand], self.stands)


def _fits(names: Sequence[str], patterns: tuple[str, ...]) -> bool:
    return any(name == pattern or fnmatchcase(name, pattern) for name in names for pattern in patterns)


EVERYONE = Group("all")
BUILT_IN_GROUPS = {
    group.name: group
    for group in (EVERYONE, *(Group(f"{kind}s", kind=(kind,)) for kind in ("arrival", "departure", "tow")))
}


@dataclass(frozen=True, slots=True)
class Place:
    """A place is an `area`, or one taxiway under its own name. It is all of these together:

    - the segments of the `taxiways`, and a node between two of them that a flight takes in turn;
    - the `nodes`, and the segments between two of them;
    - the pavement inside the polygon with these `corners`.
    """

    name: str
    taxiways: tuple[str, ...] = ()
    nodes: tuple[str, ...] = ()
    corners: tuple[Point, ...] = ()


@dataclass(frozen=True, slots=True)
class Hours:
    """Hours run from `start` to `end` of every day, and past midnight if `end` is the earlier.

    Hours that start at 24:00 or later name one later day, and do not repeat.
    """

    start: float
    end: float

    def spans(self, since: float, until: float) -> Iterator[tuple[float, float]]:
        """Yields the start and the end of each day's hours that overlap this finite period."""
        end = self.end if self.end > self.start else self.end + DAY
        days = range(math.floor((since - end) / DAY), math.floor((until - self.start) / DAY) + 1)
        for day in days if self.start < DAY else [0]:
            if self.start + day * DAY <= until and since < end + day * DAY:
                yield self.start + day * DAY, end + day * DAY

    def __contains__(self, time: float) -> bool:
        return any(self.spans(time, time))


@dataclass(frozen=True, slots=True)
class Avoid:
    place: Place


@dataclass(frozen=True, slots=True)
class AvoidTurn:
    """No flight goes from a segment of one taxiway straight onto a segment of the other, at any angle."""

    from_taxiway: str
    onto_taxiway: str


@dataclass(frozen=True, slots=True)
class OneWay:
    """A taxiway is used only in one direction: `against` are its steps that go the other way."""

    taxiway: str
    from_node: str
    to_node: str
    against: tuple[tuple[str, str], ...]


@dataclass(frozen=True, slots=True)
class AtMost:
    """At most `count` flights of the group are in the place at one time. `count` is 1 or more."""

    count: int
    place: Place


@dataclass(frozen=True, slots=True)
class KeepBelow:
    """Flights keep below `speed` on the whole of each segment that has some of its length in the place."""

    speed: float
    place: Place


@dataclass(frozen=True, slots=True)
class StopAt:
    """A flight holds for `seconds` at one of the `nodes`, and ends within `holdover` of leaving it."""

    nodes: tuple[str, ...]
    seconds: float
    holdover: float | None = None


@dataclass(frozen=True, slots=True)
class Priority:
    """All of the flight's costs, and its lateness, count this many times. `factor` is above 0."""

    factor: float


@dataclass(frozen=True, slots=True)
class Counts:
    """In the objective, what is emitted of a substance in the place counts this many times."""

    substance: str
    factor: float
    place: Place


@dataclass(frozen=True, slots=True)
class KeepBehind:
    """A flight that lands or takes off after one of the `leaders` does so at least `seconds` later."""

    seconds: float
    leaders: Group


@dataclass(frozen=True, slots=True)
class UseRunway:
    """A flight lands or takes off on one of these runways, each named whole or by one direction."""

    runways: tuple[str, ...]

    def allows(self, runway: str, direction: str) -> bool:
        return runway in self.runways or direction in self.runways


@dataclass(frozen=True, slots=True)
class UseFullLength:
    """A departure does not take off from an intersection."""


FormWithPlace = Avoid | AtMost | KeepBelow | Counts
Form = FormWithPlace | AvoidTurn | OneWay | StopAt | Priority | KeepBehind | UseRunway | UseFullLength


@dataclass(frozen=True, slots=True)
class OwnRule:
    """A rule with a `price` is a preference: each breach costs as much as that many seconds of taxiing."""

    name: str
    group: Group
    form: Form
    hours: Hours | None = None
    price: float | None = None

    @property
    def goes_by_the_clock(self) -> bool:
        """Tells whether its hours say when a place is shut. Otherwise they choose flights by `time`."""
        is_about_presence = isinstance(self.form, Avoid | AvoidTurn | OneWay | AtMost)
        return self.hours is not None and self.price is None and is_about_presence

    @property
    def shapes_the_route(self) -> bool:
        """Tells whether it may take a route away from a flight that is alone, or make one last longer."""
        bars = isinstance(self.form, Avoid | AvoidTurn | OneWay) and self.price is None
        return bars or isinstance(self.form, KeepBelow | StopAt | UseRunway | UseFullLength)

    def concerns(self, flight: Flight, aircraft: AircraftType) -> bool:
        in_hours = self.hours is None or self.goes_by_the_clock or flight.time in self.hours
        return in_hours and self.group.has(flight, aircraft)
