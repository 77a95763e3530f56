"""Judges that aircraft take turns at a stand, and that a flight leaves only in an aircraft that came in."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from taxidsl.domain.clock import clock
from taxidsl.domain.flight import Flight
from taxidsl.domain.plan import FlightPlan
from taxidsl.domain.scenario import Scenario
from taxidsl.verification import tolerance
from taxidsl.verification.movement import FlownPlan
from taxidsl.verification.verdict import Breach, Caution

# Under the operational rules, an aircraft was towed off if another is due this long before it would leave.
_TOWED_OFF = 3600.0


class _Parked(NamedTuple):
    """An aircraft is `due` on a stand. The id of a flight that the schedule lacks is empty."""

    due: float
    comes_as: str
    leaves_as: str

    def __str__(self) -> str:
        if not self.comes_as:
            return f"the aircraft of {self.leaves_as} (which no listed flight brings)"
        return f"the aircraft of {self.comes_as}{'' if self.leaves_as else ' (which no flight takes away)'}"


def breaches(flown: FlownPlan) -> Iterator[Breach]:
    yield from _without_an_aircraft(flown)
    planned = {movement.id: movement.planned for movement in flown.movements}
    needed = flown.scenario.settings.separation.time
    for stand, aircraft in parked_by_stand(flown.scenario).items():
        for first, second, is_turnaround in _turns(aircraft, planned, flown.scenario.occupancy):
            before, after = (first.end, second.start) if is_turnaround else (first.start, second.end)
            if first is not second and after - before < needed - tolerance.TIME:
                does, did = ("leave", "brought the aircraft") if is_turnaround else ("enter", "left")
                message = f"{second.id} may not {does} until {needed:g} s after {first.id} has {did}"
                yield Breach("stand", (first.id, second.id), stand, after, f"{message}, at {clock(before)}")


def shared_stands(flown: FlownPlan) -> Iterator[str]:
    """Yields one sentence on all the stands that hold two aircraft at some time, if occupancy is on."""
    shared = sorted(_first_sharings(flown)) if flown.scenario.occupancy else []
    if shared:
        since, stand, first, second = shared[0]
        text = f"stand {stand} holds two aircraft from {clock(since)}: {first} and {second}"
        if shared[1:]:
            text = f"the schedule leaves out a tow at {len(shared):,} stands; the first is that {text}"
        yield Caution(text).about(since, stand, (each.comes_as or each.leaves_as for each in (first, second)))


def _first_sharings(flown: FlownPlan) -> Iterator[tuple[float, str, _Parked, _Parked]]:
    planned = {movement.id: movement.planned for movement in flown.movements}
    for stand, aircraft in parked_by_stand(flown.scenario).items():
        times = []
        for each in aircraft:
            if all(flight in planned for flight in (each.comes_as, each.leaves_as) if flight):
                since = planned[each.comes_as].end if each.comes_as else each.due
                until = planned[each.leaves_as].start if each.leaves_as else math.inf
                if since < until:
                    times.append((since, until, each))
        for (_, until, first), (since, _, second) in pairwise(sorted(times, key=lambda each: each[0])):
            if since < until:
                yield max(since, 0), stand, first, second
                break


def _turns(
    aircraft: list[_Parked], planned: dict[str, FlightPlan], occupancy: bool
) -> Iterator[tuple[FlightPlan, FlightPlan, bool]]:
    """Yields two flights that have to use a stand in this order, and whether they are one aircraft.

    An inbound flight is held against whichever leaves last, of all the aircraft that were due before it.
    """
    last_out, counted = None, 0
    for each in aircraft:
        while aircraft[counted].due < each.due:
            leaving = planned.get(aircraft[counted].leaves_as)
            if leaving and (last_out is None or leaving.start > last_out.start):
                last_out = leaving
            counted += 1
        if each.comes_as in planned and each.leaves_as in planned:
            yield planned[each.comes_as], planned[each.leaves_as], True
        if each.comes_as in planned and last_out and occupancy:
            yield last_out, planned[each.comes_as], False


def parked_by_stand(scenario: Scenario) -> dict[str, list[_Parked]]:
    """Returns the aircraft on each stand, in the order in which the schedule brings them."""
    due = {flight.id: scenario.scheduled.get(flight.id, flight.time) for flight in scenario.flights}
    flights = sorted(scenario.flights, key=lambda flight: (due[flight.id], flight.id))
    inbound, parked = defaultdict(list), defaultdict(list)
    for flight in flights:
        if flight.kind != "departure":
            inbound[flight.destination].append(flight)
    taken = {flight.after for flight in flights if flight.kind != "arrival"}
    for flight in flights:
        if flight.kind != "arrival":
            brought_by = scenario.flights_by_id.get(flight.after or "")
            if flight.after is None and scenario.occupancy:
                brought_by = _likely_inbound(scenario, flight, inbound[flight.origin], taken, due)
            if brought_by and brought_by.kind != "departure":
                taken.add(brought_by.id)
                parked[flight.origin].append(_Parked(due[brought_by.id], brought_by.id, flight.id))
            else:
                since = due[flight.id] - scenario.settings.stands.turnaround
                parked[flight.origin].append(_Parked(since, "", flight.id))
    for stand, coming in inbound.items():
        parked[stand] += [
            _Parked(due[flight.id], flight.id, "") for flight in coming if flight.id not in taken
        ]
    return {stand: sorted(aircraft) for stand, aircraft in parked.items()}


def _likely_inbound(
    scenario: Scenario, outbound: Flight, inbound: list[Flight], taken: set[str | None], due: dict[str, float]
) -> Flight | None:
    """Returns the last of a stand's `inbound` flights whose aircraft could leave as `outbound`, if any."""
    ready, gone_before = due[outbound.id], -math.inf
    for flight in reversed(inbound):
        if due[flight.id] < gone_before:
            break
        is_alike = scenario.aircraft[flight.aircraft].name == scenario.aircraft[outbound.aircraft].name
        if (
            is_alike
            and flight.id not in taken
            and due[flight.id] + scenario.settings.stands.turnaround <= ready
        ):
            return flight
        if scenario.operational and due[flight.id] < ready - _TOWED_OFF:
            gone_before = due[flight.id]
    return None


def _without_an_aircraft(flown: FlownPlan) -> Iterator[Breach]:
    """Yields a breach for each flight that is `after` one which does not bring it an aircraft."""
    scenario, leaves_as = flown.scenario, dict[str, str]()
    in_plan = {planned.id for planned in flown.plan.flights}
    movements = {movement.id: movement for movement in flown.movements}
    for flight in (flight for flight in scenario.flights if flight.id in movements):
        inbound = scenario.flights_by_id.get(flight.after or "")
        if flight.after in scenario.cancelled:
            fault = "which is cancelled"
        elif inbound is None:
            continue
        elif inbound.id not in in_plan:
            fault = "which never comes in"
        elif inbound.kind == "departure" or inbound is flight:
            fault = "which brings it no aircraft"
        elif inbound.destination != flight.origin:
            fault = f"which ends at {inbound.destination}, so it cannot leave from {flight.origin}"
        elif inbound.destination == flight.destination:
            fault = f"which already ends at {flight.destination}"
        elif leaves_as.setdefault(inbound.id, flight.id) != flight.id:
            fault = f"whose aircraft already leaves as {leaves_as[inbound.id]}"
        else:
            continue
        movement, message = movements[flight.id], f"{flight.id} is after {flight.after}, {fault}"
        who = (flight.after or "", flight.id)
        yield Breach("stand", who, movement.visits[0].node, movement.planned.start, message)
