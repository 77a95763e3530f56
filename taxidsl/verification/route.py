"""Rule 1: where a flight may go."""

from collections import defaultdict, deque
from collections.abc import Collection, Iterator
from itertools import pairwise

from taxidsl.domain import runway_use
from taxidsl.domain.airport import Airport
from taxidsl.domain.own_rules import UseFullLength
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
        if visit.node not in allowed and not _may_fall_back(scenario, movement, visit.node, verb == "start"):
            names_a_runway = any(node != name for node in allowed)
            where = f"runway {name}, at {' or '.join(allowed)}" if names_a_runway else name
            message = f"it has to {verb} at {where}" if allowed else f"it cannot {verb} at {name}"
            yield movement.breach("ends", visit.node, visit.arrive, message)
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
        if angle > sharpest and not _has_room_to_turn(airport, before.node, visit.node, after.node):
            message = f"it turns {angle:.1f} deg, and the limit is {sharpest:g} deg"
            yield movement.breach("route", visit.node, visit.arrive, message)


def _has_room_to_turn(airport: Airport, before: str, node: str, after: str) -> bool:
    """Returns whether a turn is free of the limit, as it is next to a stand and on a runway's pavement."""
    segments = [airport.steps[step] for step in ((before, node), (node, after)) if step in airport.steps]
    on_runway = any(segment.runway is not None for segment in segments)
    return on_runway or airport.nodes[before].is_stand or airport.nodes[after].is_stand


def _may_fall_back(scenario: Scenario, movement: PlannedMovement, node: str, at_start: bool) -> bool:
    """Returns whether a flight may use this other exit or turning place, having no way by the usual ones."""
    flight = movement.flight
    starts, ends = runway_use.origins(scenario, flight), runway_use.destinations(scenario, flight)
    fallback = runway_use.fallback_origins if at_start else runway_use.fallback_destinations
    if node not in fallback(scenario, flight):
        return False
    if not at_start and any(isinstance(rule.form, UseFullLength) for rule in scenario.own_rules_of(flight)):
        return True  # the usual entries may all be intersections, and `full_length` judges this one
    was_sent_elsewhere = flight.id in scenario.scheduled  # perhaps when it was too late to use the others
    return was_sent_elsewhere or not _has_plain_way(scenario, movement, starts, ends)


def _has_plain_way(
    scenario: Scenario, movement: PlannedMovement, starts: Collection[str], ends: Collection[str]
) -> bool:
    """Returns whether there is a legal route over those of the file's own taxiways that never close."""
    airport, span = scenario.airport, movement.performance.aircraft.wingspan or 0.0
    closed = {step for closure in scenario.closures for step in airport.closed_steps(closure.taxiway)}
    onward = defaultdict(list)
    for step, segment in airport.steps.items():
        widest = min(segment.max_wingspan, *(airport.nodes[node].max_wingspan for node in step))
        if segment.runway is None and step not in closed and span <= widest:
            onward[step[0]].append(step[1])
    routes: deque[tuple[str, ...]] = deque((start, node) for start in starts for node in onward[start])
    seen, sharpest = set(routes), scenario.settings.actions.turn_at_most
    while routes:
        route = routes.popleft()
        before, node = route[-2:]
        if node in ends:
            return True
        for after in () if airport.nodes[node].is_stand else onward[node]:
            if after in route or (node, after) in seen:
                continue
            is_gentle = airport.turn(before, node, after) <= sharpest
            if is_gentle or _has_room_to_turn(airport, before, node, after):
                seen.add((node, after))
                routes.append((*route, after))
    return False
