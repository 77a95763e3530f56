"""A plan gives each flight a timed route, and says what it costs. These records are the plan file's too."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from math import isfinite
from typing import Annotated, Literal

from taxidsl.domain.clock import clock
from taxidsl.domain.events import Change, Event, Position
from taxidsl.domain.flight import Kind
from taxidsl.domain.marks import Mark, RoundedSeconds, Seconds, TimeOfDay
from taxidsl.domain.substances import TABLE
from taxidsl.domain.text import counted

EMISSION_KEYS = tuple(substance.key for substance in TABLE)
Figures = Mapping[str, float]
Period = tuple[float | None, float | None]
Assignments = Mapping[str, Mapping[str, str]]
Intended = Annotated["FlightPlan | None", Mark.UNJUDGED]


@dataclass(frozen=True, slots=True)
class Visit:
    """A flight passes or holds at `node`.

    `via` lists (time, share of the segment covered) for each change of pace on the way there.
    """

    node: str
    arrive: RoundedSeconds
    leave: RoundedSeconds
    via: tuple[tuple[RoundedSeconds, float], ...] = ()

    @property
    def stops(self) -> list[float]:
        """Returns the seconds of each stop on the way to the node: two `via` points with the same share."""
        return [later - time for (time, share), (later, same) in pairwise(self.via) if same == share]


def seconds_held(visits: Sequence[Visit]) -> float:
    """Returns for how long a flight stands still on its way, at nodes and between them."""
    return sum(visit.leave - visit.arrive + (sum(visit.stops) if visit.via else 0.0) for visit in visits)


@dataclass(frozen=True, slots=True)
class Unimpeded:
    """This is the best plan that a flight could have with the airport to itself."""

    route: Annotated[tuple[str, ...], Mark.MAY_BE_ABSENT]
    start: RoundedSeconds
    end: RoundedSeconds
    emissions: Figures


@dataclass(frozen=True, slots=True)
class FlightPlan:
    """This is one flight's timed route.

    `late` is the seconds by which it passes its slot's tolerance or is kept on the runway, and `cause` says
    why. `tug` names the pool's tug that tows it, whose drive to this flight is part of its `emissions`.

    In a flown plan, `pushback` is the seconds that its pushback really took. They are part of its first
    segment, beside any stops there. `planned` is what was planned for it before it started.
    """

    id: str
    kind: Kind
    aircraft: str
    visits: tuple[Visit, ...]
    emissions: Annotated[Figures, Mark.ALWAYS] = field(default_factory=dict)
    unimpeded: Annotated[Unimpeded | None, Mark.UNJUDGED] = None
    late: Annotated[Seconds, Mark.UNJUDGED] = 0.0
    cause: Annotated[str, Mark.UNJUDGED] = ""
    tug: Annotated[str | None, Mark.UNJUDGED] = None
    pushback: Annotated[RoundedSeconds | None, Mark.UNJUDGED] = None
    planned: Intended = None

    @property
    def route(self) -> tuple[str, ...]:
        return tuple(visit.node for visit in self.visits)

    @property
    def start(self) -> float:
        return self.visits[0].leave

    @property
    def end(self) -> float:
        return self.visits[-1].arrive

    def __repr__(self) -> str:
        ends = [(visit.node, visit.leave) for visit in self.visits[:1]]
        ends += [(visit.node, visit.arrive) for visit in self.visits[-1:]]
        way = " to ".join(f"{node!r} at {clock(time) if isfinite(time) else time}" for node, time in ends)
        return f"<FlightPlan {self.id!r}: {self.kind}{way and ' from '}{way}>"


@dataclass(frozen=True, slots=True)
class Window:
    """The planner worked on the window at `start` for `seconds`. A better plan could save at most `gap`."""

    start: Seconds
    seconds: Seconds
    status: str
    flights: Annotated[int, Mark.ALWAYS, Mark.UNJUDGED] = 0
    solves: Annotated[int, Mark.ALWAYS, Mark.UNJUDGED] = 0
    gap: Annotated[float | None, Mark.UNJUDGED] = None


@dataclass(frozen=True, slots=True)
class Incident:
    """A disturbance forced something on these flights, such as a stop between two nodes.

    `rules` names the rules of the registry that the flights could not keep because of it.
    """

    time: TimeOfDay
    flights: tuple[str, ...]
    message: Annotated[str, Mark.ALWAYS] = ""
    rules: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Refusal:
    """This event could not take effect, for this reason."""

    event: Event
    reason: Annotated[str, Mark.ALWAYS] = ""


@dataclass(frozen=True, slots=True)
class Flown:
    """This marks a plan as what happened, and says how that is known. `seed` drew a simulation's crews."""

    source: Literal["simulated", "live", "recorded"]
    seed: int | None = None


@dataclass(frozen=True)
class Plan:
    """This is the plan of every flight in a period. docs/plan-file.md says what each field holds.

    `totals` and `unimpeded` hold `EMISSION_KEYS`, `taxi_time_s`, `arrival_taxi_time_s`,
    `slot_deviation_s`, `hold_time_s` and `objective`, and may hold `ready_to_takeoff_s` and `stand_wait_s`.
    `period` is the [from, to) that chose the flights. `assigned` gives, by flight and field, the stands,
    runways and turnarounds that the schedule left open.
    """

    airport: Annotated[str, Mark.MAY_BE_ABSENT]
    flights: tuple[FlightPlan, ...]
    totals: Annotated[Figures, Mark.ALWAYS] = field(default_factory=dict)
    unimpeded: Annotated[Figures, Mark.ALWAYS, Mark.UNJUDGED] = field(default_factory=dict)
    windows: Annotated[tuple[Window, ...], Mark.ALWAYS, Mark.UNJUDGED] = ()
    period: Period = (None, None)
    flights_file: Annotated[str | None, Mark.UNJUDGED] = None
    advance: Annotated[Seconds, Mark.ALWAYS, Mark.UNJUDGED] = 15.0
    events: Annotated[tuple[Event, ...], Mark.ALWAYS] = ()
    refused: Annotated[tuple[Refusal, ...], Mark.ALWAYS] = ()
    incidents: Annotated[tuple[Incident, ...], Mark.ALWAYS] = ()
    rules: Annotated[str, Mark.ALWAYS, Mark.UNJUDGED] = "paper"
    scenario: Annotated[str | None, Mark.UNJUDGED] = None
    method: Annotated[str, Mark.UNJUDGED] = "actions"
    missed_tugs: Annotated[tuple[str, ...], Mark.UNJUDGED] = ()
    assigned: Annotated[Assignments, Mark.UNJUDGED] = field(default_factory=dict)
    taxidsl_version: Annotated[str | None, Mark.UNJUDGED] = field(default=None, compare=False)
    input_hash: Annotated[str | None, Mark.UNJUDGED] = field(default=None, compare=False)
    flown: Annotated[Flown | None, Mark.UNJUDGED] = None

    @property
    def is_recorded(self) -> bool:
        return self.flown is not None and self.flown.source == "recorded"

    @property
    def has_real_crews(self) -> bool:
        """Whether it was flown, other than by the exact crews who stand in for a plan of today's practice."""
        return self.flown not in (None, Flown("simulated"))

    def notable_events(self, scripted: Collection[Event] = ()) -> list[Event]:
        """Returns the events without a flown day's routine ones: true landing times, and positions.

        The airport file's `scripted` events are always notable.
        """
        arrivals = {flight.id for flight in self.flights if flight.kind == "arrival"}

        def is_routine(event: Event) -> bool:
            if isinstance(event, Change) and event.flight in arrivals:
                return event == Change(event.time, event.flight, start=event.start) and event not in scripted
            return isinstance(event, Position)

        return [event for event in self.events if self.flown is None or not is_routine(event)]

    @property
    def late(self) -> tuple[FlightPlan, ...]:
        return tuple(flight for flight in self.flights if flight.late > 0)

    def __repr__(self) -> str:
        fuel = f", {self.totals['fuel_kg']:,.1f} kg of fuel" if "fuel_kg" in self.totals else ""
        flights = f"{counted(len(self.flights), 'flight')}, {len(self.late) or 'none'} late"
        return f"<{type(self).__name__} for {self.airport!r}: {flights}{fuel}>"
