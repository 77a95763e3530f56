"""Disturbances. The planner learns of each at its `time`, and no sooner.

Every kind has a `flight_id`, which is `None` if it concerns no one flight, and a `description` in words.
A new kind is added here, in `formats/event_json.py`, and where the planner reacts to events.
"""

import re
from dataclasses import dataclass, replace
from typing import assert_never

from taxidsl.domain.airport import Closure
from taxidsl.domain.clock import clock
from taxidsl.domain.flight import Flight


class _AboutAFlight:
    __slots__ = ()
    flight: str

    @property
    def flight_id(self) -> str:
        return self.flight


@dataclass(frozen=True, slots=True)
class Change(_AboutAFlight):
    """A flight gets another ready or landing time (`start`), slot, stand or runway."""

    time: float
    flight: str
    start: float | None = None
    slot: float | None = None
    origin: str | None = None
    destination: str | None = None

    @property
    def description(self) -> str:
        times = (("is now due at", self.start), ("has the slot", self.slot))
        places = (("starts from", self.origin), ("goes to", self.destination))
        changes = [f"{words} {clock(time)}" for words, time in times if time is not None]
        changes += [f"{words} {place}" for words, place in places if place]
        return f"{self.flight} {' and '.join(changes)}"

    def applied_to(self, flight: Flight) -> Flight:
        return replace(
            flight,
            time=flight.time if self.start is None else self.start,
            slot=flight.slot if self.slot is None else self.slot,
            origin=self.origin or flight.origin,
            destination=self.destination or flight.destination,
        )


@dataclass(frozen=True, slots=True)
class Cancellation(_AboutAFlight):
    time: float
    flight: str

    @property
    def description(self) -> str:
        return f"{self.flight} is cancelled"


@dataclass(frozen=True, slots=True)
class Stop(_AboutAFlight):
    """A flight under way stands still where it is."""

    time: float
    flight: str
    duration: float

    @property
    def description(self) -> str:
        return f"{self.flight} stops for {self.duration:.0f} s"


@dataclass(frozen=True, slots=True)
class Closing:
    """`taxiway` names a taxiway or, failing that, a runway."""

    time: float
    taxiway: str
    start: float
    end: float

    @property
    def flight_id(self) -> None:
        return None

    @property
    def description(self) -> str:
        sort = "runway" if re.fullmatch(r"\d\d[LCR]?(/\d\d[LCR]?)?", self.taxiway) else "taxiway"
        return f"{sort} {self.taxiway} closes from {clock(self.start)} to {clock(self.end)}"

    @property
    def closure(self) -> Closure:
        return Closure(self.taxiway, max(self.start, self.time), self.end, announced=self.time)


@dataclass(frozen=True, slots=True)
class Addition:
    time: float
    flight: Flight

    @property
    def flight_id(self) -> str:
        return self.flight.id

    @property
    def description(self) -> str:
        return f"{self.flight.id} is added"


@dataclass(frozen=True, slots=True)
class Position(_AboutAFlight):
    """A flight is seen at `node`, or `share` of the way from it to the next node of its route."""

    time: float
    flight: str
    node: str
    share: float = 0.0

    @property
    def description(self) -> str:
        return f"{self.flight} reports its position"


ScriptedEvent = Change | Cancellation | Stop | Closing
"""The kinds that a .tx file can state."""

Event = ScriptedEvent | Addition | Position


@dataclass
class Amendments:
    """The parts of a scenario that events change, while `Scenario.after` works through them."""

    flights: dict[str, Flight]
    closures: list[Closure]
    scheduled: dict[str, float]
    cancelled: set[str]

    def apply(self, event: Event) -> None:
        match event:
            case Addition():
                self._add(event.flight)
            case Cancellation():
                self.flights.pop(event.flight, None)
                self.cancelled.add(event.flight)
            case Change():
                self._change(event)
            case Closing():
                self.closures.append(event.closure)
            case Stop() | Position():
                pass  # these change how a flight goes, and not what is asked of it
            case _:
                assert_never(event)

    def _add(self, flight: Flight) -> None:
        if flight.kind == "tow" and flight.after is not None:
            # The tow takes the aircraft away in mid-turnaround, and so becomes what brings it.
            for outbound in self._following(flight.after):
                self.flights[outbound.id] = replace(outbound, origin=flight.destination, after=flight.id)
        self.flights[flight.id] = flight
        self.cancelled.discard(flight.id)

    def _change(self, change: Change) -> None:
        if flight := self.flights.get(change.flight):
            self.scheduled.setdefault(flight.id, flight.time)
            self.flights[flight.id] = change.applied_to(flight)
        if change.destination:
            for outbound in self._following(change.flight):
                self.flights[outbound.id] = replace(outbound, origin=change.destination)

    def _following(self, inbound: str) -> list[Flight]:
        return [flight for flight in self.flights.values() if flight.after == inbound]
