"""Rule 6, and the other limits on when a flight starts and ends."""

from collections.abc import Iterator, Sequence

from taxidsl.domain.clock import clock
from taxidsl.domain.events import Change
from taxidsl.domain.plan import FlightPlan, Plan
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.stand_use import StandOrder, stand_orders
from taxidsl.verification import tolerance
from taxidsl.verification.movement import Movement
from taxidsl.verification.verdict import Breach, Lateness


def early_breaches(scenario: Scenario, plan: Plan, movements: Sequence[Movement]) -> Iterator[Breach]:
    slot_moved = {e.flight: e.time for e in plan.events if isinstance(e, Change) and e.slot is not None}
    allowed = scenario.settings.planning.slot_tolerance
    for movement in movements:
        flight, first, last = movement.flight, movement.visits[0], movement.visits[-1]
        if (early := flight.time - first.leave) > tolerance.TIME:
            due = "leaves the runway" if flight.kind == "arrival" else "is ready"
            message = f"it starts {early:.3f} s before it {due} at {clock(flight.time)}"
            yield movement.breach("early", first.node, first.leave, message)
        warm_up = movement.performance.warm_up
        if warm_up and (early := flight.time + warm_up - last.arrive) > tolerance.TIME:
            message = f"it takes off {early:.3f} s before its engines have warmed up for {warm_up:g} s"
            yield movement.breach("warm-up", last.node, last.arrive, message)
        had_left = flight.id in slot_moved and first.leave <= slot_moved[flight.id] + tolerance.TIME
        if flight.slot is None or had_left:
            continue
        if (early := flight.slot - last.arrive) > allowed + tolerance.TIME:
            message = f"it is {early:.3f} s before its slot at {clock(flight.slot)}; {allowed:g} s is allowed"
            yield movement.breach("early", last.node, last.arrive, message)


def lateness(scenario: Scenario, movements: Sequence[Movement]) -> Iterator[Lateness]:
    allowed = scenario.settings.planning.slot_tolerance
    for movement in movements:
        flight, planned = movement.flight, movement.planned
        if flight.kind == "arrival" and (late := planned.start - flight.time) > tolerance.TIME:
            message = f"is kept on the runway for {late:.2f} s after {clock(flight.time)}"
            yield Lateness(flight.id, late, message, planned.cause)
        elif flight.slot is not None and (late := planned.end - flight.slot - allowed) > tolerance.TIME:
            message = f"is {late + allowed:.2f} s after its slot at {clock(flight.slot)}"
            yield Lateness(flight.id, late, message, planned.cause)


def times_at_stand(order: StandOrder, first: FlightPlan, second: FlightPlan) -> tuple[float, float]:
    return (first.end, second.start) if order.turnaround else (first.start, second.end)


def stand_breaches(scenario: Scenario, movements: Sequence[Movement]) -> Iterator[Breach]:
    planned = {movement.id: movement.planned for movement in movements}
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
