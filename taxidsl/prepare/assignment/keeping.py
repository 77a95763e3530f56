"""Decides which of the file's stands and runways a scenario keeps.

Assigning a scenario afresh would move flights that its change has nothing to do with, and blur the
comparison. So a flight keeps what it had, unless the change takes that away or makes another choice better.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property

from taxidsl.domain.draft import ScenarioDraft, Wishes
from taxidsl.domain.flight import OPEN, Flight
from taxidsl.domain.runway_pavement import as_drawn
from taxidsl.domain.scenario import Scenario
from taxidsl.network.turnarounds import Stay
from taxidsl.prepare.assignment.apron import StandCosts
from taxidsl.prepare.assignment.runway_choice import RunwayChooser
from taxidsl.prepare.assignment.stays import stays_to_place
from taxidsl.prepare.assignment.taxi_times import TaxiTimes

_WORTH_MOVING = 30.0
"""Another stand or runway has to gain this many seconds of taxiing on the one that a flight had."""


class Choices:
    """The stands and runways that a draft offers its flights, and what each costs in seconds of taxiing."""

    def __init__(self, draft: ScenarioDraft) -> None:
        self.draft = draft

    @cached_property
    def times(self) -> TaxiTimes:
        return TaxiTimes(self.draft.scenario)

    @cached_property
    def runways(self) -> RunwayChooser:
        return RunwayChooser(self.draft.scenario, self.draft.wishes.configurations, self.times)

    @cached_property
    def _stand_costs(self) -> StandCosts:
        return StandCosts(self.draft.wishes, self.times, self.runways)

    def stands_for(self, stay: Stay) -> dict[str, float]:
        """Returns the cost of each stand for the aircraft of a stay, with its flights as they are listed."""
        listed = self.draft.scenario.flights_by_id
        inbound, outbound = (flight and listed[flight.id] for flight in (stay.inbound, stay.outbound))
        costs = self._stand_costs.of(replace(stay, stand=OPEN, inbound=inbound, outbound=outbound))
        return dict(zip(self.times.stands, costs.tolist(), strict=True))

    def runways_for(self, flight: Flight) -> dict[str, float]:
        """Returns the cost of each runway that a flight may be given, going by the stand that it has."""
        stand, costs = self.times.number.get(getattr(flight, flight.stand_end)), {}
        for option in self.runways.options(flight.on_runway(OPEN)):
            seconds = 0.0 if stand is None else self.times.by_stand(option.flight).item(stand)
            costs[getattr(option.flight, flight.runway_end)] = seconds
        return costs


def is_same_task(draft: ScenarioDraft, baseline: ScenarioDraft) -> bool:
    """Says whether a scenario changes nothing that stands and runways are chosen by, such as only weights."""
    return _what_decides(draft) == _what_decides(baseline)


def _what_decides(draft: ScenarioDraft) -> tuple[object, ...]:
    scenario = draft.scenario
    wingspans = {flight.aircraft: scenario.aircraft[flight.aircraft].wingspan for flight in scenario.flights}
    layout = as_drawn(scenario.airport)
    clearance = scenario.settings.stands.clearance
    room = clearance and (clearance, [scenario.aircraft[code].overall_length for code in wingspans])
    return scenario.flights, layout, scenario.closures, scenario.own_rules, wingspans, room, draft.wishes


def kept_flights(now: Choices, before: Choices, assigned: Scenario) -> list[Flight]:
    """Returns a scenario's flights, each with as much as it keeps of what it was `assigned` in the file."""
    scenario = now.draft.scenario
    changed = set(_changed_flights(now.draft, before.draft))
    stays = stays_to_place(assigned, assigned.flights, roomy=True)
    stated = [s for s in stays_to_place(scenario, scenario.flights, roomy=True) if _has_any(s, changed)]
    # The two flights of a turnaround may not be a pair any more if one of them has changed.
    changed |= {flight.id for stay in [*stays, *stated] if _has_any(stay, changed) for flight in stay.flights}
    moving: set[str] = set()
    for stay in stays:
        if _has_any(stay, changed) or not all(assigned.was_assigned(f, f.stand_end) for f in stay.flights):
            continue
        is_taken = any(_collide(stay, other) for other in stated)
        if is_taken or _has_lost_its_place(stay.stand, before.stands_for(stay), now.stands_for(stay)):
            moving.update(flight.id for flight in stay.flights)
    flights = []
    for listed in scenario.flights:
        if listed.id in changed:
            flights.append(listed)
        elif listed.id in moving:
            flights.append(replace(listed, after=assigned.flights_by_id[listed.id].after))
        else:
            flights.append(_with_runway_kept(assigned.flights_by_id[listed.id], now, before, assigned))
    return flights


def with_stands_as_gates(kept: list[Flight], draft: ScenarioDraft) -> tuple[list[Flight], Wishes]:
    """Returns the flights with their kept stands open again, and wishes that have those as their gates.

    A gate is only preferred, so a flight then leaves its stand only to make room for another.
    """
    flights, gates = [], dict(draft.wishes.gates)
    for listed, flight in zip(draft.scenario.flights, kept, strict=True):
        stand = getattr(flight, flight.stand_end)
        if stand == getattr(listed, listed.stand_end):
            flights.append(flight)
        else:
            flights.append(flight.at_stand(OPEN))
            gates[flight.id] = stand
    return flights, replace(draft.wishes, gates=gates)


def _changed_flights(draft: ScenarioDraft, baseline: ScenarioDraft) -> Iterator[str]:
    """Yields the flights that a scenario adds, removes or lists otherwise."""
    new, old = draft.scenario.flights_by_id, baseline.scenario.flights_by_id
    for name in new.keys() | old.keys():
        is_same_aircraft = draft.wishes.registrations.get(name) == baseline.wishes.registrations.get(name)
        if new.get(name) != old.get(name) or not is_same_aircraft:
            yield name


def _with_runway_kept(flight: Flight, now: Choices, before: Choices, assigned: Scenario) -> Flight:
    """Returns the flight with its runway open again, if it has lost that or may use one more."""
    if not assigned.was_assigned(flight, flight.runway_end):
        return flight
    old, new = before.runways_for(flight), now.runways_for(flight)
    if new.keys() - old.keys() or _has_lost_its_place(getattr(flight, flight.runway_end), old, new):
        return flight.on_runway(OPEN)
    return flight


def _has_lost_its_place(own: str, old: Mapping[str, float], new: Mapping[str, float]) -> bool:
    """Says whether the `own` choice cannot be used with the new costs, or another one has gained on it."""
    if old == new:
        return False
    if math.isinf(new.get(own, math.inf)):
        return True
    for other, cost in new.items():
        lead_before = max(0.0, old.get(own, 0.0) - old.get(other, math.inf))
        if new[own] - cost > lead_before + _WORTH_MOVING:
            return True
    return False


def _has_any(stay: Stay, names: set[str]) -> bool:
    return any(flight.id in names for flight in stay.flights)


def _collide(one: Stay, other: Stay) -> bool:
    return one.stand == other.stand and one.since < other.until and other.since < one.until
