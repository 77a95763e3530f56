"""Judges the rules of the form `GROUP use runway R`."""

from collections.abc import Iterator

from taxidsl.domain.own_rules import UseRunway
from taxidsl.domain.text import either
from taxidsl.verification.movement import FlownPlan
from taxidsl.verification.own import concerning
from taxidsl.verification.verdict import Breach


def breaches(flown: FlownPlan) -> Iterator[Breach]:
    for movement in flown.movements:
        if movement.flight.kind == "tow":
            continue
        use, visit = movement.runway, movement.visits[0 if movement.flight.kind == "arrival" else -1]
        names = {use.runway.name, use.direction} if use else set()
        for rule, form, since in concerning(flown, movement, UseRunway):
            if names.isdisjoint(form.runways) and visit.arrive >= since:
                used = f"runway {use.direction}" if use else "no runway"
                message = f"it uses {used}, and rule {rule.name} allows only {either(list(form.runways))}"
                yield movement.breach("use-runway", visit.node, visit.arrive, message)
