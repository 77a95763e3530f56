"""The best plan of a tiny scenario, by trying every route, order and kind of stop.

Of a file's own rules it knows those without a price, on one taxiway that a route enters once at most.
"""

import math
from itertools import combinations, pairwise, permutations, product

import networkx as nx
import numpy as np
from scipy.optimize import linprog

from taxidsl.domain import own_rules as own
from taxidsl.domain.amounts import Amounts
from taxidsl.domain.emissions.legs import legs_of
from taxidsl.domain.emissions.performance import performance_of


def legal_routes(scenario, flight):
    airport, limit = scenario.airport, scenario.settings.actions.turn_at_most

    def allowed(a, b, c):
        stands = [airport.nodes[name].is_stand for name in (a, b, c)]
        return not stands[1] and (stands[0] or stands[2] or airport.turn(a, b, c) <= limit)

    graph = nx.DiGraph(list(airport.steps))
    paths = nx.all_simple_paths(graph, flight.origin, flight.destination)
    routes = [tuple(path) for path in paths if all(map(allowed, path, path[1:], path[2:]))]
    for rule in scenario.own_rules_of(flight):
        routes = [route for route in routes if rule.hours or _keeps(airport, rule.form, route)]
    return routes


def _keeps(airport, form, route):
    taxiways = [airport.steps[step].taxiway for step in pairwise(route)]
    match form:
        case own.Avoid(place):
            return place.name not in taxiways
        case own.AvoidTurn(one, other):
            return (one, other) not in pairwise(taxiways)
        case own.OneWay():
            return set(form.against).isdisjoint(pairwise(route))
        case own.StopAt((pad,)):
            return pad in route
    return True


def _form(scenario, flight, kind):
    return next((rule.form for rule in scenario.own_rules_of(flight) if isinstance(rule.form, kind)), None)


def _on_runway(flight, f, routes):
    return (f, routes[f][0], "out") if flight.kind == "arrival" else (f, routes[f][-1], "in")


def _choices_of_rules(scenario, routes):
    """For each rule about who is where and when, sums of times of which one has to be 0 or more."""
    for rule in (rule for rule in scenario.own_rules if isinstance(rule.form, own.KeepBehind)):
        for (a, leader), (b, follower) in permutations(enumerate(scenario.flights), 2):
            leads = rule.form.leaders.has(leader, scenario.aircraft[leader.aircraft])
            if leads and rule in scenario.own_rules_of(follower):
                first, second = _on_runway(leader, a, routes), _on_runway(follower, b, routes)
                yield [
                    [(1, second), (-1, first), (-rule.form.seconds, 1)],
                    [(1, first), (-1, second), (-1, 1)],
                ]
    for rule in (rule for rule in scenario.own_rules if rule.hours or isinstance(rule.form, own.AtMost)):
        spans = [([(rule.hours.start, 1)], [(rule.hours.end, 1)])] if rule.hours else []
        for f, route in enumerate(routes):
            steps = [s for s in pairwise(route) if s in scenario.airport.taxiways[rule.form.place.name]]
            if steps and rule in scenario.own_rules_of(scenario.flights[f]):
                spans.append(([(1, (f, steps[0][0], "out"))], [(1, (f, steps[-1][1], "in"))]))
        if len(spans) > 1:
            yield [
                [*enters, *((-c, v) for c, v in leaves)] for (enters, _), (_, leaves) in permutations(spans)
            ]


def least_objective(scenario, prices):
    """Over the plans in which nobody is late. `prices` are for each kg."""
    best = math.inf
    for routes in product(*(legal_routes(scenario, flight) for flight in scenario.flights)):
        inner = [(f, node) for f, route in enumerate(routes) for node in route[1:-1]]
        stops = product((False, True), repeat=len(inner)) if scenario.settings.planning.holding else [None]
        for full, order, *chosen in product(stops, _orders(routes), *_choices_of_rules(scenario, routes)):
            full = None if full is None else dict(zip(inner, full, strict=True))
            best = min(best, _Program(scenario, prices, routes, full, order, chosen).solve())
    return best


def _orders(routes):
    """Who is first at each shared node, the same at both ends of a shared segment."""
    pairs = list(combinations(range(len(routes)), 2))
    shared = [(a, b, node) for a, b in pairs for node in routes[a] if node in routes[b]]
    pavement = [{frozenset(step) for step in pairwise(route)} for route in routes]
    for choice in product((False, True), repeat=len(shared)):
        order = dict(zip(shared, choice, strict=True))
        if all(order[a, b, m] == order[a, b, n] for a, b in pairs for m, n in pavement[a] & pavement[b]):
            yield order


class _Program:
    """A linear program over each flight's times at its nodes. A term's variable 1 is the constant."""

    def __init__(self, scenario, prices, routes, full, order, chosen):
        self.rows, self.cost = [], []
        for f, route in enumerate(routes):
            known, priority = len(self.cost), _form(scenario, scenario.flights[f], own.Priority)
            self._flight(scenario, prices, f, route, full)
            if priority:
                self.cost[known:] = [(priority.factor * c, v) for c, v in self.cost[known:]]
        for terms in chosen:
            self._between(terms, 0)
        for (a, b, node), a_first in order.items():
            first, second = (a, b) if a_first else (b, a)
            self._between(
                [(1, (second, node, "in")), (-1, (first, node, "out"))], scenario.settings.separation.time
            )

    def _between(self, terms, low, high=math.inf):
        self.rows.append([*((-c, v) for c, v in terms), (low, 1)])
        if high < math.inf:
            self.rows.append([*terms, (-high, 1)])

    def _flight(self, scenario, prices, f, route, full):
        flight = scenario.flights[f]
        performance, after = performance_of(scenario, flight), scenario.settings.actions.full_after
        required, limit, counts = (
            _form(scenario, flight, k) for k in (own.StopAt, own.KeepBelow, own.Counts)
        )
        for i, node in enumerate(route):
            hold = [(1, (f, node, "out")), (-1, (f, node, "in"))]
            stop = None if full is None or node in (route[0], route[-1]) else full[f, node]
            if required and node in required.nodes:
                stop = True
                self._between(hold, required.seconds, required.seconds)
                self._between([(1, (f, route[-1], "in")), (-1, (f, node, "out"))], 0, required.holdover)
            self._between(hold, *{None: (0, 0), False: (0, after), True: (after, math.inf)}[stop])
            if node == route[-1]:
                break
            share = [(1, 1)] if stop else [(c / after, v) for c, v in hold]
            leg, moving = (
                legs_of(scenario, flight, route)[i],
                [(1, (f, route[i + 1], "in")), (-1, (f, node, "out"))],
            )
            least, step, there = leg.least, route[i : i + 2], prices
            if limit and scenario.airport.steps[step].taxiway == limit.place.name:
                least += scenario.airport.length(*step) * (1 / limit.speed - 1 / performance.max_speed)
            if counts and scenario.airport.steps[step].taxiway == counts.place.name:
                there = prices + Amounts(CO=prices.CO * (counts.factor - 1))
            self._between(moving + [(-performance.lag * c, v) for c, v in share], least, leg.most)
            self.cost += [(c * performance.taxi.priced(there), v) for c, v in moving]
            for terms, amounts in ((hold, performance.hold), (share, performance.restart)):
                self.cost += [(c * amounts.priced(prices), v) for c, v in terms]
            self.cost.append((leg.extra.priced(there), 1))
        start, end = (f, route[0], "out"), (f, route[-1], "in")
        self._between([(1, start)], flight.time, flight.time if flight.kind == "arrival" else math.inf)
        if flight.ctot is not None:
            planning = scenario.settings.planning
            self._between([(1, end)], flight.ctot - planning.ctot_early, flight.ctot + planning.ctot_late)
        if flight.slot is not None:
            tolerance = scenario.settings.planning.slot_tolerance
            self._between([(1, end)], flight.slot - tolerance, flight.slot + tolerance)
            self._between([(1, (f, "off")), (-1, end)], -flight.slot)
            self._between([(1, (f, "off")), (1, end)], flight.slot)
            self.cost.append((1, (f, "off")))

    def solve(self):
        columns = {1: 0}
        for terms in self.rows:
            for _, variable in terms:
                columns.setdefault(variable, len(columns))
        table = np.zeros((len(self.rows) + 1, len(columns)))
        for row, terms in zip(table, [self.cost, *self.rows], strict=True):
            for coefficient, variable in terms:
                row[columns[variable]] += coefficient
        found = linprog(table[0, 1:], table[1:, 1:], -table[1:, 0])
        return found.fun + table[0, 0] if found.status == 0 else math.inf
