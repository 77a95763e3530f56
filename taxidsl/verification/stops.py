"""Judges a file's own rules of the form `departures stop at [pad1, pad2] for 8 min holdover 20 min`."""

from collections.abc import Iterator

from taxidsl.domain.own_rules import OwnRule, StopAt
from taxidsl.domain.plan import Visit
from taxidsl.domain.text import either
from taxidsl.verification import tolerance
from taxidsl.verification.movement import FlownPlan, PlannedMovement
from taxidsl.verification.own import concerning
from taxidsl.verification.verdict import Breach


def breaches(flown: FlownPlan) -> Iterator[Breach]:
    for movement in flown.movements:
        yield from (breach for rule, breach in lapses(flown, movement) if rule.price is None)


def lapses(flown: FlownPlan, movement: PlannedMovement) -> Iterator[tuple[OwnRule, Breach]]:
    """Yields each stop that is left out or outlasts its holdover, also where the flight may pay for that."""
    made = _stops_made(flown, movement).values()
    for rule, form, _ in concerning(flown, movement, StopAt):
        if rule not in made:
            yield rule, _breach(movement, rule, form)


def _stops_made(flown: FlownPlan, movement: PlannedMovement) -> dict[str, OwnRule]:
    """Returns the rule that the flight's hold at each node serves. Rules without a price come first."""
    taken: dict[str, OwnRule] = {}
    serving = {rule: _serving(movement, form) for rule, form, _ in concerning(flown, movement, StopAt)}
    for rule in sorted(serving, key=lambda rule: rule.price is not None):
        _assign(rule, serving, taken, set())
    return taken


def long_enough(movement: PlannedMovement, form: StopAt) -> list[Visit]:
    pads = (visit for visit in movement.visits[1:-1] if visit.node in form.nodes)
    return [visit for visit in pads if visit.leave - visit.arrive >= form.seconds - tolerance.TIME]


def _serving(movement: PlannedMovement, form: StopAt) -> list[str]:
    """Returns the nodes at which one of the flight's holds would do for this stop."""
    return [visit.node for visit in long_enough(movement, form) if _past_holdover(movement, form, visit) <= 0]


def _past_holdover(movement: PlannedMovement, form: StopAt, visit: Visit) -> float:
    if form.holdover is None:
        return 0.0
    return movement.planned.end - visit.leave - form.holdover - tolerance.TIME


def _assign(
    rule: OwnRule, serving: dict[OwnRule, list[str]], taken: dict[str, OwnRule], tried: set[str]
) -> bool:
    """Gives the rule a pad if it can, by moving other rules to their other pads. A hold serves one rule."""
    for node in serving[rule]:
        if node not in tried:
            tried.add(node)
            if node not in taken or _assign(taken[node], serving, taken, tried):
                taken[node] = rule
                return True
    return False


def _breach(movement: PlannedMovement, rule: OwnRule, form: StopAt) -> Breach:
    made, end = long_enough(movement, form), movement.visits[-1]
    if made and not _serving(movement, form):
        message = (
            f"rule {rule.name} has a holdover of {form.holdover:g} s, "
            f"and it ends {end.arrive - made[-1].leave:.3f} s after it leaves {made[-1].node}"
        )
        return movement.breach("holdover", end.node, end.arrive, message)
    asked = f"rule {rule.name} has it stop at {either(list(form.nodes))} for {form.seconds:g} s"
    pads = [visit for visit in movement.visits[1:-1] if visit.node in form.nodes]
    if not pads:
        return movement.breach("stop-at", end.node, end.arrive, f"{asked}, and it does not go there")
    pad = max(pads, key=lambda visit: visit.leave - visit.arrive)
    did = "its stop there is another rule's" if made else f"it stops for {pad.leave - pad.arrive:.3f} s"
    return movement.breach("stop-at", pad.node, pad.arrive, f"{asked}, and {did}")
