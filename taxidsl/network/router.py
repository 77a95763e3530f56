"""Routes for the flights of one scenario."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from taxidsl.domain.amounts import NOTHING, Amounts
from taxidsl.domain.diagnostic import Diagnostic
from taxidsl.domain.emissions.performance import performance_of
from taxidsl.domain.flight import Flight
from taxidsl.domain.own_rules import OwnRule
from taxidsl.domain.runway_use import destinations, fallback_destinations, fallback_origins, origins
from taxidsl.domain.scenario import Scenario
from taxidsl.network.alternatives import beyond, far_apart, varied
from taxidsl.network.by_way_of import by_way_of, itineraries
from taxidsl.network.costs import Tariff
from taxidsl.network.graph import Network, Route
from taxidsl.network.paths import Costs, Path, PathFinder
from taxidsl.network.trajectory.arrays import Floats
from taxidsl.network.trajectory.demands import Demands, RequiredStop, turns_of
from taxidsl.network.trajectory.movement import CandidateRoute
from taxidsl.network.trajectory.prices import Prices
from taxidsl.network.trajectory.timetables import candidate_routes, limited_legs
from taxidsl.rules.rule import Detour
from taxidsl.rules.rulebook import Rulebook

# Among routes that need a runway as pavement, a metre on it counts as this many.
_ON_RUNWAY = 20.0
_NO_PRICES = Prices(NOTHING, 0.0, 0.0, 0.0, 0.0)


class Access(NamedTuple):
    """A route begins with one of the steps `first`, ends with one of `last`, and meets the `demands`."""

    first: Path
    last: Path
    demands: Demands


class Router:
    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._rules = scenario, Rulebook(scenario)
        self.network = Network(scenario.airport, scenario.settings.actions.turn_at_most)
        self.finder, self.tariff = (
            PathFinder(self.network),
            Tariff(self.network, scenario.settings.actions.turn_above),
        )
        self._runway_steps = frozenset(
            step for step, s in scenario.airport.steps.items() if s.runway is not None
        )
        self._with_runways_barred = cache(self._runway_steps.union)
        self._dear_on_runways = lru_cache(maxsize=16)(self._make_runways_dear)
        self.access = lru_cache(maxsize=512)(self._access)

    def fastest(self, flight: Flight) -> Route | None:
        access = self.access(flight)
        path = self._fastest(flight, access, self.costs(flight, NOTHING, 1.0))
        return self.network.route(path) if path else None

    def least_time(self, flight: Flight) -> float | None:
        """The seconds from the flight's start to its end, with the airport to itself."""
        route = self.fastest(flight)
        return self._seconds(flight, route) if route else None

    def seconds_by_stand(self, flight: Flight, stands: Sequence[str]) -> Floats:
        """Between its runway and each stand, by taxiways alone and without its start.

        Its own stand is not read. All are infinite if a rule has it stop on the way, which one search
        cannot follow.
        """
        scenario, network, lands = self._scenario, self.network, flight.kind == "arrival"
        demands = self._rules.demands(flight)
        if demands.stops:
            return np.full(len(stands), np.inf)
        demands = demands._replace(barred=self._with_runways_barred(demands.barred))
        costs = self.tariff.costs(performance_of(scenario, flight), demands, NOTHING, 1.0)
        roots = (
            network.leaving(origins(scenario, flight))
            if lands
            else network.entering(destinations(scenario, flight))
        )
        tree, steps_at = (
            self.finder.tree(costs, tuple(roots), not lands),
            network.entering if lands else network.leaving,
        )
        return np.array([tree.cost[list(steps_at((stand,)))].min(initial=np.inf) for stand in stands])

    def why_no_route(self, flight: Flight) -> Diagnostic:
        from taxidsl.network.obstacles import no_route, rules_in_the_way  # networkx is slow to import

        scenario = self._scenario

        def has_a_way(own_rules: Sequence[OwnRule]) -> bool:
            return Router(replace(scenario, own_rules=tuple(own_rules))).fastest(flight) is not None

        if scenario.own_rules_of(flight) and has_a_way(()):
            return rules_in_the_way(scenario, flight, has_a_way)
        return no_route(scenario, flight)

    def candidates(
        self,
        flight: Flight,
        prices: Amounts,
        per_second: float,
        detours: Sequence[Detour] = (),
        flown: Route = (),
        far: bool = False,
        stopped_at: Collection[str] = (),
    ) -> list[Route]:
        """The cheapest route, others that differ, and the `detours`: all that for each choice of stops.

        Every route begins with the nodes already `flown`. With `far`, the others differ as much as can be.
        """
        network, count = self.network, self._scenario.settings.planning.routes
        costs, (first, last, demands) = self.costs(flight, prices, per_second), self.access(flight)
        done = self._path(flown)
        if done:
            costs, first = beyond(self.finder, costs, done), done[-1:]
        stops = [stop for stop in demands.stops if set(stop.nodes).isdisjoint(stopped_at)]

        def search(costs: Costs, count: int) -> list[Path]:
            paths = []
            for pads in self._itineraries(stops):
                if pads:
                    paths += by_way_of(self.finder, costs, first, last, pads, count)
                elif best := self.finder.cheapest(costs, first, last, backward=flight.kind == "departure"):
                    paths += (far_apart if far else varied)(self.finder, costs, first, last, best, count)
            return paths

        paths = search(costs, max(count, 2) if far else count)
        if paths and not done and (stops or self._is_too_slow(flight, network.route(paths[0]))):
            paths += filter(None, [self._path(self.fastest(flight) or ())])
        for detour in detours:
            steps, arcs = set(network.numbers(detour.steps)).difference(done), network.arcs(detour.turns)
            clear = (path for path in paths if steps.isdisjoint(path))
            going_round = sum(not arcs or detour.turns.isdisjoint(turns_of(network.route(p))) for p in clear)
            if going_round < min(detour.routes, len(paths)):
                paths += search(costs.without(list(steps), arcs), detour.routes)
        return [network.route(done[:-1] + path) for path in dict.fromkeys(paths)]

    def costs(self, flight: Flight, prices: Amounts, per_second: float) -> Costs:
        performance = performance_of(self._scenario, flight)
        return self.tariff.costs(performance, self.access(flight).demands, prices, per_second)

    def _fastest(self, flight: Flight, access: Access, costs: Costs) -> Path | None:
        first, last, demands = access
        stops = [stop for stop in demands.stops if stop.price == math.inf]
        if not stops:
            return self.finder.cheapest(costs, first, last, backward=flight.kind == "departure")
        paths = (
            path
            for pads in self._itineraries(stops)
            for path in by_way_of(self.finder, costs, first, last, pads, 1)
        )
        in_time = (path for path in paths if self._timetables(flight, self.network.route(path), demands))
        return min(in_time, key=lambda path: self.finder.cost(costs, path), default=None)

    def _itineraries(self, stops: Sequence[RequiredStop]) -> list[Route]:
        return itineraries(stops, self._rules.pace.no_holding) if stops else [()]

    def _access(self, flight: Flight) -> Access:
        """A runway is pavement only for a flight that has no other way, and only as far as needed."""
        scenario, demands = self._scenario, self._rules.demands(flight)
        usual = self._between(origins(scenario, flight), destinations(scenario, flight))
        if not self._runway_steps:
            return Access(*usual, demands)
        off_runways = demands._replace(barred=self._with_runways_barred(demands.barred))
        wider = self._between(fallback_origins(scenario, flight), fallback_destinations(scenario, flight))
        performance = performance_of(scenario, flight)
        for ends in (usual, wider):
            access = Access(*ends, off_runways)
            if self._fastest(flight, access, self.tariff.costs(performance, off_runways, NOTHING, 1.0)):
                return access
            costs = self._dear_on_runways(self.tariff.costs(performance, demands, NOTHING, 1.0))
            if path := self._fastest(flight, access, costs):
                needed = (self.network.steps[step] for step in path)
                return Access(*ends, demands._replace(barred=off_runways.barred.difference(needed)))
        return Access(*usual, demands)

    def _between(self, starts: Route, ends: Route) -> tuple[Path, Path]:
        return tuple(self.network.leaving(starts)), tuple(self.network.entering(ends))

    def _make_runways_dear(self, costs: Costs) -> Costs:
        step = costs.step.copy()
        step[self.network.numbers(self._runway_steps)] *= _ON_RUNWAY
        return Costs(step, costs.arc)

    def _path(self, route: Route) -> Path:
        return tuple(self.network.number[step] for step in pairwise(route))

    def _seconds(self, flight: Flight, route: Route) -> float:
        demands = self.access(flight).demands
        if demands.stops:
            return min((each.duration for each in self._timetables(flight, route, demands)), default=math.inf)
        return sum(leg.least for leg in limited_legs(self._scenario, flight, route, demands))

    def _timetables(self, flight: Flight, route: Route, demands: Demands) -> list[CandidateRoute]:
        """The ways to make the stops on a route, within their holdovers."""
        return list(candidate_routes(self._scenario, _NO_PRICES, flight, route, self._rules.pace, demands))

    def _is_too_slow(self, flight: Flight, route: Route) -> bool:
        return flight.slot is not None and flight.time + self._seconds(flight, route) > flight.slot
