"""Judges the rules of the form `GROUP use full length`."""

from collections.abc import Iterator

from taxidsl.domain import runway_use
from taxidsl.domain.own_rules import UseFullLength
from taxidsl.verification.movement import FlownPlan, PlannedMovement
from taxidsl.verification.own import concerning
from taxidsl.verification.verdict import Breach


def breaches(flown: FlownPlan) -> Iterator[Breach]:
    for movement in flown.movements:
        yield from _from_an_intersection(flown, movement)


def _from_an_intersection(flown: FlownPlan, movement: PlannedMovement) -> Iterator[Breach]:
    airport, use, last = flown.scenario.airport, movement.runway, movement.visits[-1]
    if use is None or movement.flight.kind != "departure":
        return
    for rule, _, _ in concerning(flown, movement, UseFullLength):
        place = airport, use.runway, use.direction, movement.performance.aircraft
        entries = runway_use.usable_nodes(*place, landing=False)
        along = [use.runway.along(use.direction, airport.nodes[node]) for node in entries]
        if all(metres > runway_use.FIRST_ENTRY_WITHIN for metres in along):
            turns = runway_use.usable_nodes(*place, landing=False, fallback=True)
            along = [use.runway.along(use.direction, airport.nodes[node]) for node in turns]
        left_behind = use.along - max(min(along, default=0.0), 0.0)
        if left_behind > runway_use.INTERSECTION:
            message = (
                f"it leaves {left_behind:,.0f} m of runway {use.direction} unused, against rule {rule.name}"
            )
            yield movement.breach("full-length", last.node, last.arrive, message)
