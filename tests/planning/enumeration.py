"""The best plan of a tiny scenario, by trying every route, order and kind of stop."""

import math
from itertools import combinations, pairwise, product

import networkx as nx
import numpy as np
from scipy.optimize import linprog

from taxidsl.emissions.legs import legs_of
from taxidsl.emissions.performance import performance_of


def legal_routes(scenario, flight):
    airport, limit = scenario.airport, scenario.settings.actions.turn_at_most

    def allowed(a, b, c):
        stands = [airport.nodes[name].is_stand for name in (a, b, c)]
        return not stands[1] and (stands[0] or stands[2] or airport.turn(a, b, c) <= limit)

    graph = nx.DiGraph(list(airport.steps))
    paths = nx.all_simple_paths(graph, flight.origin, flight.destination)
    return [tuple(path) for path in paths if all(map(allowed, path, path[1:], path[2:]))]


def least_objective(scenario, prices):
    """Over the plans in which nobody is late. `prices` are for each kg."""
    best = math.inf
    for routes in product(*(legal_routes(scenario, flight) for flight in scenario.flights)):
        inner = [(f, node) for f, route in enumerate(routes) for node in route[1:-1]]
        stops = product((False, True), repeat=len(inner)) if scenario.settings.planning.holding else [None]
        for full, order in product(stops, _orders(routes)):
            full = None if full is None else dict(zip(inner, full, strict=True))
            best = min(best, _Program(scenario, prices, routes, full, order).solve())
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

    def __init__(self, scenario, prices, routes, full, order):
        self.rows, self.cost = [], []
        for f, route in enumerate(routes):
            self._flight(scenario, prices, f, route, full)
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
        for i, node in enumerate(route):
            hold = [(1, (f, node, "out")), (-1, (f, node, "in"))]
            stop = None if full is None or node in (route[0], route[-1]) else full[f, node]
            self._between(hold, *{None: (0, 0), False: (0, after), True: (after, math.inf)}[stop])
            if node == route[-1]:
                break
            share = [(1, 1)] if stop else [(c / after, v) for c, v in hold]
            leg, moving = (
                legs_of(scenario, flight, route)[i],
                [(1, (f, route[i + 1], "in")), (-1, (f, node, "out"))],
            )
            self._between(moving + [(-performance.lag * c, v) for c, v in share], leg.least, leg.most)
            for terms, amounts in (
                (moving, performance.taxi),
                (hold, performance.hold),
                (share, performance.restart),
            ):
                self.cost += [(c * amounts.priced(prices), v) for c, v in terms]
            self.cost.append((leg.extra.priced(prices), 1))
        start, end = (f, route[0], "out"), (f, route[-1], "in")
        self._between([(1, start)], flight.time, flight.time if flight.kind == "arrival" else math.inf)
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
