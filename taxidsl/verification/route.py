"""Rule 1: where a flight may go."""

from collections.abc import Iterator
from itertools import pairwise

from taxidsl.domain import runway_use
from taxidsl.domain.airport import Airport
from taxidsl.domain.scenario import Scenario
from taxidsl.verification import tolerance
from taxidsl.verification.movement import FlownPlan, PlannedMovement, segment_name
from taxidsl.verification.verdict import Breach


def breaches(flown: FlownPlan) -> Iterator[Breach]:
    for movement in flown.movements:
        yield from _at_the_ends(flown.scenario, movement)
        yield from _on_the_way(flown.scenario, movement)


def _at_the_ends(scenario: Scenario, movement: PlannedMovement) -> Iterator[Breach]:
    flight, visits = movement.flight, movement.visits
    ends = (
        ("start", visits[0], flight.origin, runway_use.origins(scenario, flight)),
        ("end", visits[-1], flight.destination, runway_use.destinations(scenario, flight)),
    )
    for verb, visit, name, allowed in ends:
        if visit.node not in allowed:
            names_a_runway = any(node != name for node in allowed)
            where = f"runway {name}, at {' or '.join(allowed)}" if names_a_runway else name
            yield movement.breach("ends", visit.node, visit.arrive, f"it has to {verb} at {where}")
        if visit.leave - visit.arrive > tolerance.TIME:
            message = f"`arrive` and `leave` must be equal at the {verb} of a route"
            yield movement.breach("times", visit.node, visit.arrive, message)


def _on_the_way(scenario: Scenario, movement: PlannedMovement) -> Iterator[Breach]:
    airport, visits, seen = scenario.airport, movement.visits, set()
    for here, there in pairwise(visits):
        if (here.node, there.node) not in airport.steps:
            opposite = (there.node, here.node) in airport.steps
            message = "this segment is one-way, the other way" if opposite else "there is no such segment"
            yield movement.breach("route", segment_name(here, there), here.leave, message)
        seen.add(here.node)
        if there.node in seen:
            yield movement.breach("route", there.node, there.arrive, "it passes this node a second time")
    sharpest = scenario.settings.actions.turn_at_most
    for before, visit, after in zip(visits, visits[1:], visits[2:], strict=False):
        if airport.nodes[visit.node].is_stand:
            yield movement.breach("route", visit.node, visit.arrive, "it passes through a stand")
        angle = airport.turn(before.node, visit.node, after.node)
        if angle > sharpest and not _any_stand(airport, before.node, after.node):
            message = f"it turns {angle:.1f} deg, and the limit is {sharpest:g} deg"
            yield movement.breach("route", visit.node, visit.arrive, message)


def _any_stand(airport: Airport, *nodes: str) -> bool:
    return any(airport.nodes[node].is_stand for node in nodes)
