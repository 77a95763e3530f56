"""Gathers who has each runway and each stand, as the report's scripts read it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from taxidsl.domain.outline import outline_of
from taxidsl.domain.scenario import Scenario
from taxidsl.network.turnarounds import Stay, stays_by_stand
from taxidsl.outputs.pages.html_file import Data
from taxidsl.planner.conflicts.taxiways import pushing_share
from taxidsl.verification.movement import FlownPlan, PlannedMovement
from taxidsl.verification.parked import contacts, standing
from taxidsl.verification.strips import Strips


def runway_uses(scenario: Scenario, movements: Sequence[PlannedMovement]) -> list[list[object]]:
    """Returns [runway's number, use, flight, since, until] for each use of a runway, earliest first."""
    numbers = {name: i for i, name in enumerate(scenario.airport.runways)}
    return [
        [numbers[each.runway], each.use, each.movement.id, round(each.since, 2), round(each.until, 2)]
        for each in Strips(scenario).occupations(movements)
    ]


def manoeuvres(scenario: Scenario, movement: PlannedMovement | None) -> Data:
    """Returns what the report needs to draw a flight's pushback and its roll on the runway.

    `pushing` is the share of the time on its first segment for which it is pushed back. `roll` is [runway's
    number, the end at which it begins, seconds]. Under a clearance, `fuselage` is its length, and `setbacks`
    has the metres by which its middle stops short of the stand at each end of its route.
    """
    found: Data = {}
    if movement and movement.pushback:
        found["pushing"] = round(pushing_share(scenario, movement.flight), 3)
    if movement and (use := movement.runway):
        lasts = scenario.landing_time if movement.flight.kind == "arrival" else scenario.takeoff_time
        number = list(scenario.airport.runways).index(use.runway.name)
        found["roll"] = [number, use.runway.directions.index(use.direction), lasts(use.runway)]
    if movement and (clearance := scenario.settings.stands.clearance) is not None:
        airport, aircraft = scenario.airport, movement.performance.aircraft
        found["fuselage"] = round(aircraft.overall_length, 1)
        found["setbacks"] = [
            round(outline_of(airport, end.node, aircraft, clearance).setback, 1)
            if end.node in airport.lanes
            else 0
            for end in (movement.visits[0], movement.visits[-1])
        ]
    return found


def parked(flown: FlownPlan, numbers: Mapping[str, int]) -> list[list[object]]:
    """Returns [stand's number, since, until, inbound flight, outbound flight] for each parked aircraft.

    `until` is `None` if it stays for good.
    """
    scenario, movements = flown.scenario, {movement.id: movement for movement in flown.movements}
    towed_in = _room_made(flown) if scenario.settings.stands.clearance else {}
    return [
        [
            numbers[stand],
            round(max(stay.since, towed_in.get(stay.flight.id, -math.inf)), 2),
            round(stay.until, 2) if math.isfinite(stay.until) else None,
            stay.inbound and stay.inbound.id,
            stay.outbound and stay.outbound.id,
        ]
        for stand, stays in stays_by_stand(scenario).items()
        if stand in numbers and scenario.airport.nodes[stand].is_stand
        for stay in _one_at_a_time(list(_as_planned(stays, movements)), movements)
    ]


def _room_made(flown: FlownPlan) -> dict[str, float]:
    """Returns when earlier flights have made room for an aircraft that no flight brings, by its departure."""
    found: dict[str, float] = {}
    for contact in contacts(flown, standing(flown)):
        if contact.is_before_its_tow:
            found[contact.parked.flight] = max(contact.ends, found.get(contact.parked.flight, -math.inf))
    return found


def _as_planned(stays: Sequence[Stay], movements: Mapping[str, PlannedMovement]) -> Iterator[Stay]:
    for stay in stays:
        if all(flight is None or flight.id in movements for flight in (stay.inbound, stay.outbound)):
            since = movements[stay.inbound.id].planned.end if stay.inbound else stay.since
            until = movements[stay.outbound.id].planned.start if stay.outbound else stay.until
            yield replace(stay, since=since, until=until)


def _one_at_a_time(stays: list[Stay], movements: Mapping[str, PlannedMovement]) -> list[Stay]:
    """Shortens a stand's stays so that they do not overlap, since schedules leave out tows.

    Only an end that no flight marks is moved.
    """
    stays.sort(key=lambda stay: stay.since)
    for i, j in pairwise(range(len(stays))):
        earlier, later = stays[i], stays[j]
        if earlier.outbound is None:
            needed = movements[later.inbound.id].planned.start if later.inbound else later.since
            stays[i] = replace(earlier, until=needed if needed > earlier.since else later.since)
        elif later.inbound is None:
            lane_is_clear = movements[earlier.outbound.id].visits[1].leave
            stays[j] = replace(later, since=max(later.since, lane_is_clear))
    return [stay for stay in stays if stay.since < stay.until]
