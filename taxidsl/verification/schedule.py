"""Rule 6: nobody starts or takes off early. Lateness is reported, and is no breach."""

from collections.abc import Iterator, Sequence

from taxidsl.domain.clock import clock
from taxidsl.domain.events import Change
from taxidsl.domain.scenario import Scenario
from taxidsl.verification import tolerance
from taxidsl.verification.movement import FlownPlan, PlannedMovement
from taxidsl.verification.verdict import Breach, Lateness


def breaches(flown: FlownPlan) -> Iterator[Breach]:
    changes = (event for event in flown.plan.events if isinstance(event, Change))
    slot_moved = {change.flight: change.time for change in changes if change.slot is not None}
    allowed = flown.scenario.settings.planning.slot_tolerance
    ctot_early = flown.scenario.settings.planning.ctot_early
    for movement in flown.movements:
        flight, first, last = movement.flight, movement.visits[0], movement.visits[-1]
        if (early := flight.time - first.leave) > tolerance.TIME:
            due = "leaves the runway" if flight.kind == "arrival" else "is ready"
            message = f"it starts {early:.3f} s before it {due} at {clock(flight.time)}"
            yield movement.breach("early", first.node, first.leave, message)
        if flight.ctot is not None and (early := flight.ctot - last.arrive) > ctot_early + tolerance.TIME:
            message = (
                f"it is {early:.3f} s before its CTOT at {clock(flight.ctot)}; {ctot_early:g} s is allowed"
            )
            yield movement.breach("early", last.node, last.arrive, message)
        had_left = flight.id in slot_moved and first.leave <= slot_moved[flight.id] + tolerance.TIME
        if flight.slot is None or had_left:
            continue
        if (early := flight.slot - last.arrive) > allowed + tolerance.TIME:
            message = f"it is {early:.3f} s before its slot at {clock(flight.slot)}; {allowed:g} s is allowed"
            yield movement.breach("early", last.node, last.arrive, message)


def lateness(scenario: Scenario, movements: Sequence[PlannedMovement]) -> Iterator[Lateness]:
    planning = scenario.settings.planning
    for movement in movements:
        flight, planned = movement.flight, movement.planned
        if flight.kind == "arrival" and (late := planned.start - flight.time) > tolerance.TIME:
            what = "lands" if scenario.operational else "is kept on the runway for"
            message = f"{what} {late:.2f} s after {clock(flight.time)}"
            yield Lateness(flight.id, late, message, planned.cause)
        limits = (flight.slot, planning.slot_tolerance, "slot"), (flight.ctot, planning.ctot_late, "CTOT")
        missed = [(planned.end - due - grace, due, word) for due, grace, word in limits if due is not None]
        if missed and max(missed)[0] > tolerance.TIME:
            late, due, word = max(missed)
            message = f"is {planned.end - due:.2f} s after its {word} at {clock(due)}"
            yield Lateness(flight.id, late, message, planned.cause)
