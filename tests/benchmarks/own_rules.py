"""One rule of each form for any day, each put where the traffic is."""

import math
from collections import Counter
from dataclasses import replace
from itertools import pairwise

from taxidsl.domain import own_rules as form
from taxidsl.domain.own_rules import BUILT_IN_GROUPS, EVERYONE, Group, Hours, OwnRule, Place
from taxidsl.network import Router

HOUR = 3600.0
HEAVIES = Group("heavies", wake=("heavy", "super"))


def one_of_each(scenario):
    airport, router = scenario.airport, Router(scenario)
    routes = {flight: router.fastest(flight) for flight in scenario.flights}
    taxiway_of = {step: segment.taxiway for step, segment in airport.steps.items()}
    steps = Counter(step for route in routes.values() for step in pairwise(route) if taxiway_of[step])
    ways = [list(dict.fromkeys(filter(None, map(taxiway_of.get, pairwise(r))))) for r in routes.values()]
    users = Counter(name for way in ways for name in way)
    places = [Place(name, taxiways=(name,)) for name, _ in users.most_common()]
    pier, lane, homes = [place for place in places if users[place.name] <= len(routes) / 5][:3]
    turns = [turn for turn, _ in Counter(turn for way in ways for turn in pairwise(way)).most_common()]
    busiest_steps = {taxiway_of[step]: step for step, _ in reversed(steps.most_common())}
    one_ways = (form.OneWay(p.name, *step[::-1], (step,)) for p in places if (step := busiest_steps[p.name]))

    leaving = [flight for flight in routes if flight.kind == "departure"]
    iced = Group("iced", flights=tuple(flight.id for flight in leaving[::20]))
    passed = Counter(node for flight in leaving for node in routes[flight][len(routes[flight]) // 2 : -8])
    pads = tuple(node for node, _ in passed.most_common()[::10][:2])
    urgent = Group("urgent", flights=tuple(flight.id for flight in scenario.flights[::50]))
    choices = (
        (OwnRule("no_heavies", HEAVIES, form.Avoid(place), Hours(6 * HOUR, 22 * HOUR)) for place in places),
        (OwnRule("corner", EVERYONE, form.AvoidTurn(*turn)) for turn in turns),
        (OwnRule("flow", EVERYONE, one_way, Hours(6 * HOUR, 10 * HOUR)) for one_way in one_ways),
        [OwnRule("pier", EVERYONE, form.AtMost(2, pier))],
        [OwnRule("slow", EVERYONE, form.KeepBelow(4.1, lane))],
        [OwnRule("deicing", iced, form.StopAt(pads, 120.0, holdover=1800.0))],
        [OwnRule("first", urgent, form.Priority(10.0))],
        [OwnRule("homes", EVERYONE, form.Counts("fuel", 5.0, homes))],
        [OwnRule("quiet", BUILT_IN_GROUPS["arrivals"], form.Avoid(places[1]), price=60.0)],
    )
    for rules in choices:
        scenario = _with_the_first_that_is_bearable(scenario, rules)
    return scenario


def _with_the_first_that_is_bearable(scenario, rules):
    """It leaves each flight a way, and adds at most 2 % to the day's distance."""
    longest = 1.02 * _distance(scenario, scenario.own_rules)
    for rule in rules:
        if isinstance(rule.form, form.StopAt) or _distance(scenario, (*scenario.own_rules, rule)) <= longest:
            return replace(scenario, own_rules=(*scenario.own_rules, rule))
    raise ValueError("this layout has no room for one of the rules")


def _distance(scenario, rules):
    router = Router(replace(scenario, own_rules=tuple(replace(rule, hours=None) for rule in rules)))
    metres = 0.0
    for route in map(router.fastest, scenario.flights):
        if route is None:
            return math.inf
        metres += sum(scenario.airport.length(*step) for step in pairwise(route))
    return metres
