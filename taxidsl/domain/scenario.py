"""An airport, its fleet, its flights and its settings: all that a plan is made from."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import get_args

from taxidsl.domain.aircraft import ALL_ENGINES, TOWED, AircraftType, TaxiMode
from taxidsl.domain.airport import Airport, Closure, Runway
from taxidsl.domain.diagnostic import Span
from taxidsl.domain.events import Addition, Amendments, Event
from taxidsl.domain.flight import Flight
from taxidsl.domain.own_rules import OwnRule, Place
from taxidsl.domain.runway_pavement import as_drawn, with_pavement
from taxidsl.domain.settings import Rules, Search, Settings
from taxidsl.domain.text import counted
from taxidsl.domain.tugs import Pool

BUILT_IN_MODES: Mapping[str, TaxiMode] = {mode.name: mode for mode in (ALL_ENGINES, TOWED)}
_OPERATIONAL_FORESIGHT = 1800.0
BASELINE = "baseline"


@dataclass(frozen=True, slots=True)
class Swept:
    """Describes one run of the sweep in `scenario`. `what` varies, such as `objective.fuel`.

    `value` is as written, and `number` is in the `unit` of the sweep's first value.
    """

    scenario: str
    what: str
    value: str
    number: float | None = None
    unit: str = ""


@dataclass(frozen=True)
class Scenario:
    """An airport with its fleet, flights, rules and settings.

    `aircraft` is keyed by every name that a flight may use, IATA codes included. `allowed` holds the warning
    codes that the file accepts. `scheduled` keeps the first `time` of each flight that an event has changed,
    and `cancelled` names the flights that an event has removed. `name` is that of the `scenario` block, or of
    one run of its sweep.

    `places` says where things were written, by (sort, name). The sorts are `airport`, `node`, `runway`,
    `engine`, `aircraft`, `mode`, `flight`, `rule`, `tugs` and `setting` (named `block.key`). A `segment`, a
    `closure` and an `event` are named by their position in their tuple.
    """

    airport: Airport
    aircraft: Mapping[str, AircraftType]
    flights: tuple[Flight, ...] = ()
    settings: Settings = field(default_factory=Settings)
    modes: Mapping[str, TaxiMode] = field(default_factory=dict)
    closures: tuple[Closure, ...] = ()
    events: tuple[Event, ...] = ()
    scheduled: Mapping[str, float] = field(default_factory=dict)
    allowed: frozenset[str] = frozenset()
    places: Mapping[tuple[str, str], Span] = field(default_factory=dict, compare=False, repr=False)
    cancelled: frozenset[str] = frozenset()
    own_rules: tuple[OwnRule, ...] = ()
    areas: tuple[Place, ...] = ()
    name: str = field(default=BASELINE, compare=False)
    swept: Swept | None = field(default=None, compare=False)
    pools: tuple[Pool, ...] = ()
    day: date | None = field(default=None, compare=False, repr=False)
    """The date of the first midnight, where a schedule gives it."""
    assigned: Mapping[str, frozenset[str]] = field(default_factory=dict, compare=False, repr=False)
    """By flight, the fields that its schedule left open."""

    def __post_init__(self) -> None:
        """Fits the airport and the fleet to the rules, so that no `replace` leaves them out of step."""
        operational = self.operational
        object.__setattr__(self, "airport", (with_pavement if operational else as_drawn)(self.airport))
        reclassed = {
            code: replace(aircraft, keeps_class=operational)
            for code, aircraft in self.aircraft.items()
            if aircraft.type_wake and aircraft.keeps_class != operational
        }
        if reclassed:
            object.__setattr__(self, "aircraft", {**self.aircraft, **reclassed})

    def __repr__(self) -> str:
        size = f"{counted(len(self.flights), 'flight')}, {self.settings.planning.rules} rules"
        return f"<Scenario {self.name!r} of {self.airport.name!r}: {size}>"

    @property
    def own_name(self) -> str | None:
        """Returns the name that a plan records, which is `None` for the file as it stands."""
        return None if self.name == BASELINE else self.name

    @property
    def operational(self) -> bool:
        return self.settings.planning.rules == "operational"

    @property
    def is_practice(self) -> bool:
        """Whether flights go as they do today, with nothing optimised."""
        return self.settings.planning.search == "practice"

    @property
    def foresight(self) -> float:
        """Returns how many seconds ahead the planner knows the scheduled times."""
        planning = self.settings.planning
        if self.is_practice:  # it stands in for the controllers, who keep runways free and queues in order
            return max(planning.window, planning.foresight or 0.0, _OPERATIONAL_FORESIGHT)
        usual = _OPERATIONAL_FORESIGHT if self.operational else 0.0
        return max(planning.window, usual if planning.foresight is None else planning.foresight)

    @property
    def occupancy(self) -> bool:
        """Whether an inbound flight waits for its stand to be free."""
        stated = self.settings.stands.occupancy
        return self.settings.stands.clearance is not None or (self.operational if stated is None else stated)

    def strip_of(self, runway: Runway) -> float:
        return self.settings.runways.strip if runway.strip is None else runway.strip

    def landing_time(self, runway: Runway) -> float:
        return self.settings.runways.landing if runway.landing is None else runway.landing

    def takeoff_time(self, runway: Runway) -> float:
        return self.settings.runways.takeoff if runway.takeoff is None else runway.takeoff

    @cached_property
    def flights_by_id(self) -> Mapping[str, Flight]:
        return {flight.id: flight for flight in self.flights}

    def types_in_play(self) -> dict[str, AircraftType]:
        """Returns the aircraft types by name, without the rare built-in ones that no flight has."""
        flown = {self.aircraft[f.aircraft].name for f in self.flights if f.aircraft in self.aircraft}
        return {each.name: each for each in self.aircraft.values() if not each.rare or each.name in flown}

    def place(self, sort: str, name: str) -> Span:
        """Returns where something was written, or else the top of the airport's file."""
        found = self.places.get((sort, name)) or self.places.get(("airport", ""))
        return found or Span(self.airport.name)

    def own_rules_of(self, flight: Flight) -> list[OwnRule]:
        return [rule for rule in self.own_rules if rule.concerns(flight, self.aircraft[flight.aircraft])]

    def mode_of(self, flight: Flight) -> TaxiMode:
        """Returns a flight's way of taxiing: its own, or its type's, or the file's. A tow is towed."""
        usual = self.aircraft[flight.aircraft].mode or self.settings.planning.mode or ALL_ENGINES.name
        return self.mode_named(flight.mode or (TOWED.name if flight.kind == "tow" else usual))

    def mode_named(self, name: str) -> TaxiMode:
        return self.modes.get(name) or BUILT_IN_MODES[name]

    def pool_of(self, tug: str | None) -> Pool | None:
        return next((pool for pool in self.pools if tug is not None and pool.has(tug)), None)

    def towed_by(self, tugs: Mapping[str, str]) -> "Scenario":
        """Returns the scenario with each flight in `tugs` towed, if its tug's pool may tow it."""
        flights = []
        for flight in self.flights if tugs else ():
            pool = self.pool_of(tugs.get(flight.id))
            is_towed = pool is not None and pool.may_tow(flight, self.aircraft[flight.aircraft])
            flights.append(replace(flight, mode=pool.mode) if pool and is_towed else flight)
        return replace(self, flights=tuple(flights)) if tugs else self

    def was_assigned(self, flight: Flight, name: str) -> bool:
        """Says whether the schedule left this field of the flight open, so that taxidsl filled it in."""
        return name in self.assigned.get(flight.id, ())

    def assignments(self) -> dict[str, dict[str, str]]:
        """Returns what was assigned to each open field, by flight, for a plan to record."""
        flights = (flight for flight in self.flights if flight.id in self.assigned)
        return {f.id: {name: getattr(f, name) for name in sorted(self.assigned[f.id])} for f in flights}

    def assigned_as(self, recorded: Mapping[str, Mapping[str, str]]) -> "Scenario":
        """Returns the scenario with a plan's assignments, which another release may have made otherwise.

        They count only for the fields that the schedule leaves open, and where they name what can be there.
        """
        if not self.assigned or not recorded:
            return self
        flights = []
        for flight in self.flights:
            open_fields, theirs = self.assigned.get(flight.id, frozenset()), recorded.get(flight.id)
            if open_fields and theirs is not None:
                stand, runway = (theirs.get(end, "") for end in (flight.stand_end, flight.runway_end))
                node = self.airport.nodes.get(stand)
                if flight.stand_end in open_fields and node is not None and node.is_stand:
                    flight = flight.at_stand(stand)
                is_runway = self.airport.runway_named(runway) or runway in self.airport.runways_at
                if flight.runway_end in open_fields and is_runway:
                    flight = flight.on_runway(runway)
                if "after" in open_fields or (flight.after is None and flight.kind == "departure"):
                    flight = replace(flight, after=theirs.get("after"))
            flights.append(flight)
        return self if flights == list(self.flights) else replace(self, flights=tuple(flights))

    def pushback_of(self, flight: Flight) -> float:
        origin = self.airport.nodes.get(flight.origin)
        if flight.kind == "arrival" or origin is None or not origin.is_stand:
            return 0.0
        return self.settings.stands.pushback if origin.pushback is None else origin.pushback

    def engine_start_of(self, flight: Flight, pushback: float | None = None) -> float:
        """Returns for how many seconds the engines run at the end of a flight's usual or real `pushback`."""
        pushback = self.pushback_of(flight) if pushback is None else pushback
        return min(self.settings.stands.engine_start, pushback)

    def with_settings(self, block: str, **values: object) -> "Scenario":
        """Returns the scenario with these values in one block of its settings, such as `planning`."""
        changed = replace(self.settings.block(block), **values)
        return replace(self, settings=replace(self.settings, **{block: changed}))

    def ruled_by(self, rules: Rules | None) -> "Scenario":
        """Returns the scenario under the paper's or the operational rules. `None` changes nothing."""
        if rules is None or rules == self.settings.planning.rules:
            return self
        if rules not in get_args(Rules):
            raise ValueError(f"there are no rules {rules!r}; choose from {', '.join(get_args(Rules))}")
        return self.with_settings("planning", rules=rules)

    def searched_by(self, search: Search | None, holding: bool | None = None) -> "Scenario":
        """Returns the scenario with another search, or holding on or off. `None` changes nothing."""
        usual = self.settings.planning
        if search is not None and search not in get_args(Search):
            raise ValueError(f"there is no search {search!r}; choose from {', '.join(get_args(Search))}")
        holding = usual.holding if holding is None else holding
        return self.with_settings("planning", search=search or usual.search, holding=holding)

    def between(self, start: float | None, end: float | None) -> "Scenario":
        """Returns the scenario with only the flights whose ready or exit time is in [start, end)."""
        low, high = -math.inf if start is None else start, math.inf if end is None else end
        return replace(self, flights=tuple(f for f in self.flights if low <= f.time < high))

    def with_flights(self, flights: Iterable[Flight]) -> "Scenario":
        """Returns the scenario with only these of its flights, and without the events about the others."""
        kept = tuple(flights)
        if len(kept) == len(self.flights):
            return self
        fewer = replace(self, flights=kept).with_own_events()
        written = {event: self.place("event", str(number)) for number, event in enumerate(self.events)}
        renumbered = {("event", str(number)): written[event] for number, event in enumerate(fewer.events)}
        return replace(fewer, places={**self.places, **renumbered})

    def with_own_events(self) -> "Scenario":
        """Returns the scenario without the events about flights that it does not have."""
        flights = {*self.flights_by_id, *(e.flight.id for e in self.events if isinstance(e, Addition))}
        events = (e for e in self.events if e.flight_id is None or e.flight_id in flights)
        return replace(self, events=tuple(events))

    def after(self, events: Iterable[Event]) -> "Scenario":
        """Returns the scenario with its flights and closures as they stand after these events.

        A flight that is `after` another goes with its aircraft: if that is sent to another stand, or a tow
        is added that takes it there, the flight leaves from there.
        """
        amended = Amendments(
            dict(self.flights_by_id), list(self.closures), dict(self.scheduled), set(self.cancelled)
        )
        for event in events:
            amended.apply(event)
        return replace(
            self,
            flights=tuple(amended.flights.values()),
            closures=tuple(amended.closures),
            scheduled=amended.scheduled,
            cancelled=frozenset(amended.cancelled),
        )
