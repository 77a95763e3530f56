"""Events are the disturbances of a day. The planner learns of each at its `time`, and no sooner.

A new kind is a record here that is added to `Event`, and a case where the planner reacts to events. Plan
files, journals and live input then carry it.
"""

import re
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated, ClassVar, assert_never

from taxidsl.domain.airport import Closure
from taxidsl.domain.clock import clock
from taxidsl.domain.flight import DETAILS, TIME_DETAILS, Flight, unfit_details
from taxidsl.domain.marks import Called, Mark, Name, Seconds, TimeOfDay
from taxidsl.domain.substances import Record
from taxidsl.domain.text import either

CHANGEABLE = {name: detail for name, detail in DETAILS.items() if detail.can_change}
"""These are the details of a flight that a `Change` can give another value."""


class _Event:
    """Each kind has a `TYPE`, which is its name in JSON, and a `description` in words."""

    __slots__ = ()
    TYPE: ClassVar[str]

    @property
    def flight_id(self) -> str | None:
        """Returns the name of the flight that the event is about, if it is about one."""
        return getattr(self, "flight", None)

    def mistake(self) -> tuple[str, ...] | None:
        """Returns why the event's values make no sense, followed by the JSON key to blame, if any."""
        return None


def _with_changeable_details(record: Record) -> Record:
    record.__annotations__ = record.__annotations__ | {
        name: Flight.__annotations__[name] for name in CHANGEABLE
    }
    for name in CHANGEABLE:
        setattr(record, name, None)
    return record


@dataclass(frozen=True, slots=True)
@_with_changeable_details
class Change(_Event):
    """A flight gets another ready or landing time (`start`), stand, runway, or any of the `CHANGEABLE`."""

    TYPE = "change"
    time: TimeOfDay
    flight: Name
    start: TimeOfDay | None = None
    slot: TimeOfDay | None = None
    origin: Annotated[Name | None, Called("from")] = None
    destination: Annotated[Name | None, Called("to")] = None

    if TYPE_CHECKING:
        ctot: float | None = None
        via: str | None = None

    @property
    def description(self) -> str:
        changes = [] if self.start is None else [f"is now due at {clock(self.start)}"]
        for name, detail in CHANGEABLE.items():
            if (value := getattr(self, name)) is not None:
                changes.append(f"has the {detail.word} {clock(value) if name in TIME_DETAILS else value}")
        places = (("starts from", self.origin), ("goes to", self.destination))
        changes += [f"{words} {place}" for words, place in places if place]
        return f"{self.flight} {' and '.join(changes)}"

    def applied_to(self, flight: Flight) -> Flight:
        new = {name: getattr(self, name) for name in ("origin", "destination", *CHANGEABLE)}
        new["time"] = self.start
        return replace(flight, **{name: value for name, value in new.items() if value not in (None, "")})

    def mistake(self) -> tuple[str, ...] | None:
        if self != Change(self.time, self.flight):
            return None
        keys = ["start", *(detail.word for detail in CHANGEABLE.values()), "from", "to"]
        return ("a change needs " + either([f'"{key}"' for key in keys]),)


@dataclass(frozen=True, slots=True)
class Cancellation(_Event):
    TYPE = "cancel"
    time: TimeOfDay
    flight: Name

    @property
    def description(self) -> str:
        return f"{self.flight} is cancelled"


@dataclass(frozen=True, slots=True)
class Stop(_Event):
    """A flight under way stands still where it is."""

    TYPE = "stop"
    time: TimeOfDay
    flight: Name
    duration: Annotated[Seconds, Called("seconds")]

    @property
    def description(self) -> str:
        return f"{self.flight} stops for {self.duration:.0f} s"

    def mistake(self) -> tuple[str, ...] | None:
        return ("a stop cannot be shorter than 0 s", "seconds") if self.duration < 0 else None


@dataclass(frozen=True, slots=True)
class Closing(_Event):
    """A taxiway closes for a time. If the airport has no taxiway of that name, a runway does."""

    TYPE = "closure"
    time: TimeOfDay
    taxiway: Name
    start: TimeOfDay
    end: TimeOfDay

    @property
    def description(self) -> str:
        sort = "runway" if re.fullmatch(r"\d\d[LCR]?(/\d\d[LCR]?)?", self.taxiway) else "taxiway"
        return f"{sort} {self.taxiway} closes from {clock(self.start)} to {clock(self.end)}"

    @property
    def closure(self) -> Closure:
        return Closure(self.taxiway, max(self.start, self.time), self.end, announced=self.time)

    def mistake(self) -> tuple[str, ...] | None:
        return ("the closure ends before it starts", "end") if self.end < self.start else None


@dataclass(frozen=True, slots=True)
class Addition(_Event):
    TYPE = "add"
    time: TimeOfDay
    flight: Flight

    @property
    def flight_id(self) -> str:
        return self.flight.id

    @property
    def description(self) -> str:
        return f"{self.flight.id} is added"

    def mistake(self) -> tuple[str, ...] | None:
        for name in unfit_details(self.flight.kind):
            if getattr(self.flight, name) is not None:
                return DETAILS[name].restriction, DETAILS[name].word
        return None


@dataclass(frozen=True, slots=True)
class Position(_Event):
    """A flight is seen at `node`, or `share` of the way on to the next, or at given coordinates."""

    TYPE = "position"
    time: TimeOfDay
    flight: Name
    node: Name | None = None
    share: Annotated[float, Mark.ALWAYS] = 0.0
    latitude: float | None = None
    longitude: float | None = None

    @property
    def description(self) -> str:
        return f"{self.flight} reports its position"

    def mistake(self) -> tuple[str, ...] | None:
        if self.latitude is None or self.longitude is None:
            if self.node is None or (self.latitude, self.longitude) != (None, None):
                return ('a position needs a "node", or else both "latitude" and "longitude"',)
        elif not (abs(self.latitude) <= 90 and abs(self.longitude) <= 180):
            return ("a latitude lies between -90 and 90, and a longitude between -180 and 180",)
        return None if 0 <= self.share <= 1 else ("a share lies between 0 and 1", "share")


ScriptedEvent = Change | Cancellation | Stop | Closing
"""These are the kinds that a .tx file can state."""

Event = Addition | ScriptedEvent | Position


@dataclass
class Amendments:
    """This holds the parts of a scenario that events change, while `Scenario.after` applies the events."""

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
