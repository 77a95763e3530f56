"""What stands between a flight and its destination, when it has no legal route."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice, pairwise
from typing import Any

import networkx as nx

from taxidsl.domain.airport import Airport
from taxidsl.domain.diagnostic import Diagnostic
from taxidsl.domain.flight import Flight
from taxidsl.domain.own_rules import OwnRule
from taxidsl.domain.runway_pavement import as_drawn
from taxidsl.domain.runway_use import destinations, origins
from taxidsl.domain.scenario import Scenario
from taxidsl.network.gaps import gaps_between
from taxidsl.network.graph import Route

# In the search for the nearest thing to a legal route, each broken rule counts as this many metres.
_BREACH = 1e6
_MOST_GAPS = 8
_NO_TURNING = "every way there passes a node twice", "add a link on which it can turn round"

Obstacle = tuple[str, str]
"""What is in the way, and a hint."""


def no_route(scenario: Scenario, flight: Flight) -> Diagnostic:
    reason, hint = _obstacle(scenario, flight)
    message = f"{flight.id} has no legal route from {flight.origin} to {flight.destination}: {reason}"
    return Diagnostic("no-route", message, scenario.place("flight", flight.id), hint)


def rules_in_the_way(
    scenario: Scenario, flight: Flight, has_a_way: Callable[[Sequence[OwnRule]], bool]
) -> Diagnostic:
    """For a flight that has a route without the file's own rules: some that leave it none, and none spare."""
    culprits = scenario.own_rules_of(flight)
    for rule in list(culprits):
        others = [other for other in culprits if other is not rule]
        if not has_a_way(others):
            culprits = others
    names = [rule.name for rule in culprits]
    reason = (
        f"rule {names[0]} leaves" if len(names) == 1 else f"the rules {' and '.join(names)} together leave"
    )
    message = (
        f"{flight.id} has no legal route from {flight.origin} to {flight.destination}: {reason} it no way"
    )
    hint = "narrow a rule's group, or make it a preference with `or pay`"
    related = tuple((scenario.place("rule", name), f"rule {name} is here") for name in names)
    return Diagnostic("no-route", message, scenario.place("flight", flight.id), hint, related=related)


def _obstacle(scenario: Scenario, flight: Flight) -> Obstacle:
    starts, ends = origins(scenario, flight), destinations(scenario, flight)
    if not starts or not ends:
        runway, way = (flight.origin, "exit") if not starts else (flight.destination, "entry")
        hint = "see the runway's nodes, and the type's takeoff_distance and landing_distance"
        return f"runway {runway} has no {way} that the {flight.aircraft} can use", hint
    pavement = _pavement(scenario.airport)
    joined = set().union(*(nx.node_connected_component(pavement, node) for node in starts))
    if joined.isdisjoint(ends):
        beyond = set().union(*(nx.node_connected_component(pavement, node) for node in ends))
        return _gap(scenario, flight, (joined, beyond), starts, ends)
    obstacle = _first_breach(scenario, flight, starts, ends)
    return obstacle or _NO_TURNING


def _pavement(airport: Airport) -> Any:
    pavement = nx.Graph()
    pavement.add_nodes_from(airport.nodes)
    pavement.add_edges_from(airport.steps)
    return pavement


def _first_breach(scenario: Scenario, flight: Flight, starts: Route, ends: Route) -> Obstacle | None:
    route = _nearest_to_legal(scenario, _pavement(scenario.airport), flight, starts, ends)
    found = (
        o for i in range(len(route) - 1) for o in _breaches(scenario, flight, route[max(i - 1, 0) : i + 2])
    )
    return next(found, None if route else _NO_TURNING)


def _gap(
    scenario: Scenario, flight: Flight, sides: tuple[set[str], set[str]], starts: Route, ends: Route
) -> Obstacle:
    """The narrowest gap whose closing gives the flight a route, or else the narrowest of all."""
    drawn = as_drawn(scenario.airport)
    failed = []
    for gap in islice(gaps_between(drawn, *sides, open_stands={*starts, *ends}), _MOST_GAPS):
        reason = f"no taxiway joins them; {gap.described}"
        obstacle = _first_breach(replace(scenario, airport=gap.closed(drawn)), flight, starts, ends)
        if obstacle is None:
            return reason, gap.hint
        failed.append((reason, f"{gap.hint}; that is not all, as then {obstacle[0]}"))
    return failed[0] if failed else ("no taxiway joins them", "add the taxiway that does")


def _nearest_to_legal(scenario: Scenario, pavement: Any, flight: Flight, starts: Route, ends: Route) -> Route:
    """The route that breaks the fewest rules."""

    def cost(*nodes: str) -> float:
        return scenario.airport.length(*nodes[-2:]) + _BREACH * len(list(_breaches(scenario, flight, nodes)))

    moves = nx.DiGraph()
    moves.add_nodes_from(["start", "end"])
    for node in pavement:
        for after in pavement[node]:
            if node in starts:
                moves.add_edge("start", (node, after), weight=cost(node, after))
            if after in ends:
                moves.add_edge((node, after), "end", weight=0.0)
            for before in pavement[node]:
                if before != after:
                    moves.add_edge((before, node), (node, after), weight=cost(before, node, after))
    try:
        steps = nx.dijkstra_path(moves, "start", "end")[1:-1]
    except nx.NetworkXNoPath:
        return ()
    route = (steps[0][0], *(step[1] for step in steps))
    if len(set(route)) == len(route):
        return route
    # The loop only served to turn round: without it, the turn that it avoided comes to light.
    return tuple(nx.shortest_path(nx.DiGraph(pairwise(route)), route[0], route[-1]))


def _breaches(scenario: Scenario, flight: Flight, nodes: Route) -> Iterator[Obstacle]:
    """What forbids the last step of these two or three nodes."""
    airport, span = scenario.airport, scenario.aircraft[flight.aircraft].wingspan or 0.0
    node, after = nodes[-2:]
    segment = airport.steps.get((node, after)) or airport.steps[after, node]
    way = f"taxiway {segment.taxiway}" if segment.taxiway else "the segment"
    if (node, after) not in airport.steps:
        yield f"{way} is one-way, from {after} to {node}", "write <-> if it is used both ways"
    limits = {f"stand {name}": airport.nodes[name].max_wingspan for name in (node, after)}
    for place, limit in {**limits, f"{way} from {node} to {after}": segment.max_wingspan}.items():
        if span > limit:
            reason = f"{place} has a max_wingspan of {limit:g} m, and the {flight.aircraft} spans {span:g} m"
            yield reason, "use another stand or type, or raise the limit"
    at_most = scenario.settings.actions.turn_at_most
    if len(nodes) == 3 and airport.nodes[node].is_stand:
        yield f"the way leads through stand {node}", "add a taxiway past the stand, or make it a node"
    elif len(nodes) == 3 and not airport.may_turn(nodes[0], node, after, at_most):
        angle = airport.turn(*nodes)
        turn = f"the turn at {node}, from {nodes[0]} to {after}"
        reason = f"{turn}, is {angle:.0f} deg, over the limit of {at_most:g} deg"
        yield reason, "add a fillet to the turn, or raise `at_most` in `mode turn`"
