"""Disturbances. The planner learns of each at its `time`, and no sooner."""

from dataclasses import dataclass, replace

from taxidsl.domain.airport import Closure
from taxidsl.domain.flight import Flight


@dataclass(frozen=True, slots=True)
class Change:
    """A flight gets another ready or landing time (`start`), slot, stand or runway."""

    time: float
    flight: str
    start: float | None = None
    slot: float | None = None
    origin: str | None = None
    destination: str | None = None

    def applied_to(self, flight: Flight) -> Flight:
        return replace(
            flight,
            time=flight.time if self.start is None else self.start,
            slot=flight.slot if self.slot is None else self.slot,
            origin=self.origin or flight.origin,
            destination=self.destination or flight.destination,
        )


@dataclass(frozen=True, slots=True)
class Cancellation:
    time: float
    flight: str


@dataclass(frozen=True, slots=True)
class Stop:
    """A flight under way stands still where it is."""

    time: float
    flight: str
    duration: float


@dataclass(frozen=True, slots=True)
class Closing:
    time: float
    taxiway: str
    start: float
    end: float

    @property
    def closure(self) -> Closure:
        return Closure(self.taxiway, max(self.start, self.time), self.end, announced=self.time)


@dataclass(frozen=True, slots=True)
class Addition:
    time: float
    flight: Flight


@dataclass(frozen=True, slots=True)
class Position:
    """A flight is seen at `node`, or `share` of the way from it to the next node of its route."""

    time: float
    flight: str
    node: str
    share: float = 0.0


Event = Change | Cancellation | Stop | Closing | Addition | Position
