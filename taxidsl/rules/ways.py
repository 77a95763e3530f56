"""Finds whether a flight has a way that keeps off some steps. The router cannot, as it asks the rules."""

import math
from collections.abc import Iterator
from functools import cache, lru_cache, partial
from itertools import pairwise

from taxidsl.domain.airport import Step
from taxidsl.domain.flight import Flight, Kind
from taxidsl.domain.runway_use import destinations, fallback_destinations, fallback_origins, origins
from taxidsl.domain.scenario import Scenario
from taxidsl.network.trajectory.demands import Nodes, Turn
from taxidsl.network.walks import links_of, routes_from
from taxidsl.rules.route import may_go_on
from taxidsl.rules.rulebook import Rulebook

_Ends = tuple[Nodes, Nodes]
_NOTHING: frozenset[Step] = frozenset()
_ON_RUNWAY = 20.0
"""A metre along a runway counts as this many."""


class Ways:
    """Walks outwards from each runway, by every rule but that of parked aircraft. Flights share the walks."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario = scenario.with_settings("stands", clearance=None)
        self.demands = lru_cache(maxsize=64)(Rulebook(scenario).demands)
        steps = scenario.airport.steps
        self._onward, self._back = links_of(steps), links_of((b, a) for a, b in steps)
        self._on_runways = frozenset(step for step, segment in steps.items() if segment.runway)
        self._walk = lru_cache(maxsize=64)(self._begin_walk)
        self._way = lru_cache(maxsize=8192)(self._find_way)
        self._end, self._metres = cache(self._find_end), cache(self._find_metres)

    def shortest(self, flight: Flight, closed: frozenset[Step] = _NOTHING) -> frozenset[Step]:
        """Returns the steps of the flight's shortest way that keeps off the `closed` ones, or none.

        It taxis along a runway, or uses an unusual entry or exit, only if it would have to anyway.
        """
        demands, backward = self.demands(flight), flight.kind == "departure"
        usual, unusual = self._ends(flight)
        for ends, barred in ((usual, self._on_runways), (usual, _NOTHING), (unusual, _NOTHING)):
            search = partial(self._way, ends, backward, demands.barred, demands.barred_turns)
            if way := search(barred):
                return way if closed.isdisjoint(way) else search(barred | closed)
        return _NOTHING

    def _ends(self, flight: Flight) -> tuple[_Ends, _Ends]:
        """Returns where the flight usually begins and ends, and where it may if it has no way otherwise."""
        starts, other_starts = self._end(flight.kind, flight.aircraft, flight.origin, is_start=True)
        ends, other_ends = self._end(flight.kind, flight.aircraft, flight.destination, is_start=False)
        return (starts, ends), (other_starts, other_ends)

    def _find_end(self, kind: Kind, aircraft: str, place: str, is_start: bool) -> tuple[Nodes, Nodes]:
        scenario, flight = self._scenario, Flight("", kind, aircraft, place, place, 0.0)
        if is_start:
            return origins(scenario, flight), fallback_origins(scenario, flight)
        return destinations(scenario, flight), fallback_destinations(scenario, flight)

    def _find_way(
        self,
        ends: _Ends,
        backward: bool,
        barred: frozenset[Step],
        turns: frozenset[Turn],
        closed: frozenset[Step],
    ) -> frozenset[Step]:
        roots, goals = ends[::-1] if backward else ends
        walk, found = self._walk(roots, backward, barred, closed, turns)
        while found.keys().isdisjoint(goals) and (route := next(walk, ())):
            found.setdefault(route[-1], route)
        route = next((route for node, route in found.items() if node in goals), ())
        return frozenset(pairwise(route[::-1] if backward else route))

    def _begin_walk(
        self,
        roots: Nodes,
        backward: bool,
        barred: frozenset[Step],
        closed: frozenset[Step],
        turns: frozenset[Turn],
    ) -> tuple[Iterator[Nodes], dict[str, Nodes]]:
        cost = partial(self._cost, backward, barred | closed, turns)
        return routes_from(roots, self._back if backward else self._onward, cost), {}

    def _cost(self, backward: bool, barred: frozenset[Step], turns: frozenset[Turn], walked: Nodes) -> float:
        move = walked[::-1] if backward else walked
        step = (move[0], move[1]) if backward else (move[-2], move[-1])
        return math.inf if step in barred or move in turns else self._metres(move, step)

    def _find_metres(self, move: Nodes, step: Step) -> float:
        airport, at_most = self._scenario.airport, self._scenario.settings.actions.turn_at_most
        if len(move) == 3 and not may_go_on(airport, move[0], move[1], move[2], at_most):
            return math.inf
        return airport.length(*step) * (_ON_RUNWAY if step in self._on_runways else 1.0)
