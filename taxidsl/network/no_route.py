"""Explains why a flight has no legal route."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

from taxidsl.domain.airport import Airport
from taxidsl.domain.diagnostic import Diagnostic, Span
from taxidsl.domain.flight import Flight
from taxidsl.domain.own_rules import OwnRule, StopAt, UseFullLength, UseRunway
from taxidsl.domain.runway_pavement import as_drawn
from taxidsl.domain.runway_use import destinations, origins
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.text import either
from taxidsl.network.graph import Route
from taxidsl.network.missing_links import gaps_between
from taxidsl.network.walks import joined_to, links_of, routes_from
from taxidsl.rules.rulebook import Rulebook

# In the search for the nearest thing to a legal route, each broken rule counts as this many metres.
_BREACH = 1e6
_MOST_GAPS = 8
_NO_TURNING = "every way there passes a node twice", "add a link on which it can turn round"

Obstacle = tuple[str, str]
"""An obstacle is told as a reason and a hint."""
RulesTest = Callable[[Sequence[OwnRule]], bool]


def no_route(scenario: Scenario, flight: Flight, has_a_way: RulesTest, tried_all: bool) -> Diagnostic:
    """Returns the error for a flight without a route. `has_a_way` tries it under some of the file's rules.

    Unless the router `tried_all` orders of its stops, a route may exist, and the error is `too-large`.
    """
    rules, place = scenario.own_rules_of(flight), scenario.place("flight", flight.id)
    lacks = f"{flight.id} has no legal route from {flight.origin} to {flight.destination}"
    if not rules or not has_a_way(()):
        reason, hint = _obstacle(scenario, flight)
        return Diagnostic("no-route", f"{lacks}: {reason}", place, hint)
    if not tried_all:
        stops = [rule for rule in rules if isinstance(rule.form, StopAt)]
        others = [rule for rule in rules if not isinstance(rule.form, StopAt)]
        rules = next(([*others, stop] for stop in stops if not has_a_way([*others, stop])), [])
        if not rules:
            message = f"{flight.id} has too many stops to try in every order, and those tried give no route"
            hint = f"{len(stops)} `stop at` rules concern it: give it fewer, or fewer pads in each"
            return Diagnostic("too-large", message, place, hint, related=blamed(scenario, stops[:1])[1])
    rules = list(fewest_rules(rules, lambda some: not has_a_way(some)))
    (leave, related), hint = blamed(scenario, rules), _hint_for_rules(scenario, rules, has_a_way)
    return Diagnostic("no-route", f"{lacks}: {leave} it no way", place, hint, related=related)


def blocked_way(rules: Rulebook, flight: Flight) -> Diagnostic | None:
    """Returns the error for a flight whose only way another flight's aircraft never frees, if it is one."""
    if (found := rules.no_way_for(flight)) is None:
        return None
    (reason, other), place = found, rules.scenario.place
    message = f"{flight.id} can never get from {flight.origin} to {flight.destination}: {reason}"
    hint = "give one of them another stand, or add the flight or the tow that frees the way"
    related = ((place("flight", other.id), f"{other.id} is here"),)
    return Diagnostic("blocked-way", message, place("flight", flight.id), hint, related=related)


def _hint_for_rules(scenario: Scenario, rules: list[OwnRule], has_a_way: RulesTest) -> str:
    for rule in rules:
        if isinstance(rule.form, UseRunway):
            return (
                f"give it runway {either(list(rule.form.runways))}, or narrow the group of rule {rule.name}"
            )
        if isinstance(rule.form, UseFullLength):
            return f"it has to take off from the runway's start: name the runway, or narrow rule {rule.name}"
        if isinstance(stop := rule.form, StopAt):
            if Rulebook(scenario).pace.no_holding.issuperset(stop.nodes):
                pads = either(list(stop.nodes))
                return f"no flight may hold at {pads}, so close to a runway: choose another pad"
            lasting = replace(rule, form=replace(stop, holdover=None))
            if lasting != rule and has_a_way([lasting if other is rule else other for other in rules]):
                return f"the holdover of rule {rule.name} is shorter than the taxi from any of its pads"
    return "narrow a rule's group, or make it a preference with `or pay`"


def fewest_rules(rules: Sequence[OwnRule], are_enough: RulesTest) -> Sequence[OwnRule]:
    """Returns some of the rules that `are_enough` together, of which none can be left out."""
    for rule in tuple(rules):
        others = [other for other in rules if other is not rule]
        if are_enough(others):
            rules = others
    return rules


def blamed(scenario: Scenario, rules: Sequence[OwnRule]) -> tuple[str, tuple[tuple[Span, str], ...]]:
    """Returns the start of a sentence, such as "rule a leaves", and the places of the rules in the file."""
    names = " and ".join(rule.name for rule in rules)
    leave = f"rule {names} leaves" if len(rules) == 1 else f"the rules {names} together leave"
    return leave, tuple((scenario.place("rule", rule.name), f"rule {rule.name} is here") for rule in rules)


def _obstacle(scenario: Scenario, flight: Flight) -> Obstacle:
    starts, ends = origins(scenario, flight), destinations(scenario, flight)
    if not starts or not ends:
        runway, way = (flight.origin, "exit") if not starts else (flight.destination, "entry")
        hint = "see the runway's nodes, and the type's takeoff_distance and landing_distance"
        return f"runway {runway} has no {way} that the {flight.aircraft} can use", hint
    joined, beyond = (joined_to(nodes, _both_ways(scenario.airport)) for nodes in (starts, ends))
    if joined.isdisjoint(ends):
        return _gap(scenario, flight, (joined, beyond), starts, ends)
    return _first_breach(scenario, flight, starts, ends) or _NO_TURNING


def _both_ways(airport: Airport) -> dict[str, list[str]]:
    return links_of(dict.fromkeys(step for a, b in airport.steps for step in ((a, b), (b, a))))


def _first_breach(scenario: Scenario, flight: Flight, starts: Route, ends: Route) -> Obstacle | None:
    """Returns the first obstacle on the route that breaks the fewest rules, or `None` if it breaks none."""

    def cost(move: Route) -> float:
        return scenario.airport.length(*move[-2:]) + _BREACH * len(list(_breaches(scenario, flight, move)))

    for route in routes_from(starts, _both_ways(scenario.airport), cost):
        if route[-1] in ends:
            moves = (route[max(i - 1, 0) : i + 2] for i in range(len(route) - 1))
            return next((obstacle for move in moves for obstacle in _breaches(scenario, flight, move)), None)
    return _NO_TURNING


def _gap(
    scenario: Scenario, flight: Flight, sides: tuple[set[str], set[str]], starts: Route, ends: Route
) -> Obstacle:
    """Describes the narrowest gap whose closing gives the flight a route, or else the narrowest of all."""
    drawn = as_drawn(scenario.airport)
    failed = []
    for gap in islice(gaps_between(drawn, *sides, open_stands={*starts, *ends}), _MOST_GAPS):
        reason = f"no taxiway joins them; {gap.described}"
        obstacle = _first_breach(replace(scenario, airport=gap.closed(drawn)), flight, starts, ends)
        if obstacle is None:
            return reason, gap.hint
        failed.append((reason, f"{gap.hint}; that is not all, as then {obstacle[0]}"))
    return failed[0] if failed else ("no taxiway joins them", "add the taxiway that does")


def _breaches(scenario: Scenario, flight: Flight, nodes: Route) -> Iterator[Obstacle]:
    """Yields each thing that forbids the last step of these two or three nodes."""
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
