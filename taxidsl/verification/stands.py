"""Taking turns at a stand, and leaving only with an aircraft that has come in."""

from collections.abc import Iterator
from dataclasses import replace

from taxidsl.domain.clock import clock
from taxidsl.domain.plan import FlightPlan
from taxidsl.domain.stand_use import (
    StandOrder,
    Stay,
    each_broken_turnaround,
    overlaps,
    stand_orders,
    stays_by_stand,
)
from taxidsl.verification import tolerance
from taxidsl.verification.movement import FlownPlan
from taxidsl.verification.verdict import Breach


def breaches(flown: FlownPlan) -> Iterator[Breach]:
    yield from _without_an_aircraft(flown)
    yield from _out_of_turn(flown)


def _without_an_aircraft(flown: FlownPlan) -> Iterator[Breach]:
    reasons = {broken.outbound.id: broken.reason for broken in each_broken_turnaround(flown.scenario)}
    missing = flown.scenario.flights_by_id.keys() - {planned.id for planned in flown.plan.flights}
    for movement in flown.movements:
        inbound, stand = movement.flight.after, movement.visits[0].node
        reason = reasons.get(movement.id)
        if inbound in missing:
            reason = f"{movement.id} is after {inbound}, which never comes in"
        if inbound and reason:
            yield Breach("stand", (inbound, movement.id), stand, movement.planned.start, reason)


def _out_of_turn(flown: FlownPlan) -> Iterator[Breach]:
    scenario = flown.scenario
    planned = {movement.id: movement.planned for movement in flown.movements}
    needed = scenario.settings.separation.time
    for order in stand_orders(scenario):
        if order.first not in planned or order.second not in planned:
            continue
        first, second = planned[order.first], planned[order.second]
        before, after = times_at_stand(order, first, second)
        if after - before < needed - tolerance.TIME:
            does, did = ("leave", "brought the aircraft") if order.turnaround else ("enter", "left")
            message = f"{second.id} may not {does} until {needed:g} s after {first.id} has {did}"
            yield Breach("stand", (first.id, second.id), order.stand, after, f"{message}, at {clock(before)}")


def times_at_stand(order: StandOrder, first: FlightPlan, second: FlightPlan) -> tuple[float, float]:
    return (first.end, second.start) if order.turnaround else (first.start, second.end)


def shared_stands(flown: FlownPlan) -> Iterator[str]:
    """With occupancy on, the first time that each stand holds two aircraft, in words."""
    if not flown.scenario.occupancy:
        return
    planned = {movement.id: movement.planned for movement in flown.movements}
    for stand, stays in stays_by_stand(flown.scenario).items():
        timed = [found for stay in stays if (found := _as_planned(stay, planned))]
        if pair := next(overlaps(timed), None):
            first, second = pair
            yield f"stand {stand} holds two aircraft from {clock(max(second.since, 0))}: {first} and {second}"


def _as_planned(stay: Stay, planned: dict[str, FlightPlan]) -> Stay | None:
    if any(flight and flight.id not in planned for flight in (stay.inbound, stay.outbound)):
        return None
    since = planned[stay.inbound.id].end if stay.inbound else stay.since
    until = planned[stay.outbound.id].start if stay.outbound else stay.until
    return replace(stay, since=since, until=until) if since < until else None
