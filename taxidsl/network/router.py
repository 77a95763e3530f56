"""Finds the fastest route and the candidate routes of each flight in one scenario."""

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
from taxidsl.network.by_way_of import by_way_of, can_try_all, itineraries, nearest_pads_first
from taxidsl.network.graph import Network, Route
from taxidsl.network.no_route import blocked_way, no_route
from taxidsl.network.paths import Costs, Path, PathFinder
from taxidsl.network.tariff import Tariff
from taxidsl.network.trajectory.arrays import Floats
from taxidsl.network.trajectory.demands import Demands, RequiredStop, turns_of
from taxidsl.network.trajectory.movement import CandidateRoute
from taxidsl.network.trajectory.prices import Prices
from taxidsl.network.trajectory.timetables import candidate_routes, limited_legs
from taxidsl.rules.rule import Detour
from taxidsl.rules.rulebook import Rulebook

# Among routes that need a runway as pavement, a metre on it counts as this many.
_ON_RUNWAY = 20.0
_ALL_OPEN = Demands()
_NO_PRICES = Prices(NOTHING, 0.0, 0.0, 0.0, 0.0)

Stops = Sequence[RequiredStop]


class Access(NamedTuple):
    """A route begins with one of the steps `first`, ends with one of `last`, and meets the `demands`."""

    first: Path
    last: Path
    demands: Demands


class Router:
    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._rules = scenario, Rulebook(scenario)
        self.network = Network(scenario.airport, scenario.settings.actions.turn_at_most)
        self.finder = PathFinder(self.network)
        self.tariff = Tariff(self.network, scenario.settings.actions.turn_above)
        self._runway_steps = frozenset(step for step, on in scenario.airport.steps.items() if on.runway)
        self._with_runways_barred = cache(self._runway_steps.union)
        self._dear_on_runways = lru_cache(maxsize=16)(self._make_runways_dear)
        self.access = lru_cache(maxsize=512)(self._access)

    def follow(self, rules: Rulebook) -> None:
        """Routes by these rules from now on. An event can move the parked aircraft that flights go round."""
        if rules is not self._rules and self._scenario.settings.stands.clearance is not None:
            self._rules = rules
            self.access.cache_clear()

    def fastest(self, flight: Flight, closed: Demands = _ALL_OPEN) -> Route | None:
        """Returns the flight's quickest legal route that keeps off what is `closed`, if it has one."""
        access = self.access(flight)
        demands = access.demands if closed is _ALL_OPEN else access.demands.together_with(closed)
        path = self._fastest(flight, access, self._plain_seconds(flight, demands))
        return self.network.route(path) if path else None

    def least_time(self, flight: Flight, closed: Demands = _ALL_OPEN) -> float | None:
        """Returns the seconds from the flight's start to its end on its `fastest` route."""
        route = self.fastest(flight, closed)
        return self._seconds(flight, route) if route else None

    def seconds_by_stand(self, flight: Flight, stands: Sequence[str], closed: Demands) -> Floats:
        """Returns the seconds of rolling between the flight's runway and each stand, by taxiways alone.

        All are infinite if a rule has the flight stop on the way, which one search cannot follow.
        """
        scenario, network = self._scenario, self.network
        demands = self._rules.demands(flight).together_with(closed)
        if demands.stops:
            return np.full(len(stands), np.inf)
        costs = self._plain_seconds(flight, self._off_runways(demands))
        if flight.kind == "arrival":
            roots, steps_at = (
                network.leaving(demands.allowed_ends(origins(scenario, flight))),
                network.entering,
            )
        else:
            roots, steps_at = (
                network.entering(demands.allowed_ends(destinations(scenario, flight))),
                network.leaving,
            )
        tree = self.finder.tree(costs, tuple(roots), backward=flight.kind != "arrival")
        return np.array([tree.cost[steps_at([stand])].min(initial=np.inf) for stand in stands])

    def why_no_route(self, flight: Flight) -> Diagnostic:
        if blocked := blocked_way(self._rules, flight):
            return blocked

        def has_a_way(own_rules: Sequence[OwnRule]) -> bool:
            return Router(replace(self._scenario, own_rules=tuple(own_rules))).fastest(flight) is not None

        stops = self._with_usable_pads(self._rules.demands(flight).stops)
        return no_route(self._scenario, flight, has_a_way, tried_all=can_try_all(stops))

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
        """Returns the cheapest route, others that differ, and the `detours`, for each choice of stops.

        Every route begins with the nodes already `flown`. With `far`, the others differ as much as can be.
        """
        network, count = self.network, self._scenario.settings.planning.routes
        costs, (first, last, demands) = self.costs(flight, prices, per_second), self.access(flight)
        done = self._path(flown)
        if done:
            costs, first = beyond(self.finder, costs, done), done[-1:]
        stops = [stop for stop in demands.stops if set(stop.nodes).isdisjoint(stopped_at)]

        def search(costs: Costs, count: int) -> list[Path]:
            return self._paths(flight, costs, first, last, stops, count, far)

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

    def _plain_seconds(self, flight: Flight, demands: Demands) -> Costs:
        return self.tariff.costs(performance_of(self._scenario, flight), demands, NOTHING, 1.0)

    def _fastest(self, flight: Flight, access: Access, costs: Costs) -> Path | None:
        first, last, demands = access
        stops = [stop for stop in demands.stops if stop.price == math.inf]
        if not stops:
            return self.finder.cheapest(costs, first, last, backward=flight.kind == "departure")
        paths = self._paths(flight, costs, first, last, stops, count=1, far=False)
        paths.sort(key=lambda path: self.finder.cost(costs, path))
        return next((p for p in paths if self._timetables(flight, self.network.route(p), demands)), None)

    def _paths(
        self, flight: Flight, costs: Costs, first: Path, last: Path, stops: Stops, count: int, far: bool
    ) -> list[Path]:
        """Returns up to `count` paths for each way of making the stops, or in all if there are too many."""
        stops = self._with_usable_pads(stops)
        if not can_try_all(stops):
            return nearest_pads_first(self.finder, costs, first, last, stops, count)
        paths = []
        for pads in itineraries(stops):
            if pads:
                paths += by_way_of(self.finder, costs, first, last, pads, count)
            elif best := self.finder.cheapest(costs, first, last, backward=flight.kind == "departure"):
                paths += (far_apart if far else varied)(self.finder, costs, first, last, best, count)
        return paths

    def _with_usable_pads(self, stops: Stops) -> Stops:
        return [
            stop._replace(nodes=tuple(pad for pad in stop.nodes if pad not in self._rules.pace.no_holding))
            for stop in stops
        ]

    def _access(self, flight: Flight) -> Access:
        """Returns what the flight may use. It taxis on a runway only where it has no other way."""
        scenario, demands = self._scenario, self._rules.demands(flight)
        usual = self._between(origins(scenario, flight), destinations(scenario, flight), demands)
        if not self._runway_steps:
            return Access(*usual, demands)
        off_runways = self._off_runways(demands)
        wider = self._between(
            fallback_origins(scenario, flight), fallback_destinations(scenario, flight), demands
        )
        for ends in (usual, wider):
            access = Access(*ends, off_runways)
            if self._fastest(flight, access, self._plain_seconds(flight, off_runways)):
                return access
            costs = self._dear_on_runways(self._plain_seconds(flight, demands))
            if path := self._fastest(flight, access, costs):
                needed = (self.network.steps[step] for step in path)
                return Access(*ends, demands._replace(barred=off_runways.barred.difference(needed)))
        return Access(*usual, demands)

    def _off_runways(self, demands: Demands) -> Demands:
        return demands._replace(barred=self._with_runways_barred(demands.barred))

    def _between(self, starts: Route, ends: Route, demands: Demands) -> tuple[Path, Path]:
        starts, ends = demands.allowed_ends(starts), demands.allowed_ends(ends)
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
        """Returns the ways to make the flight's stops on a route, within their holdovers."""
        return list(candidate_routes(self._scenario, _NO_PRICES, flight, route, self._rules.pace, demands))

    def _is_too_slow(self, flight: Flight, route: Route) -> bool:
        booked = flight.booked_takeoff
        return booked is not None and flight.time + self._seconds(flight, route) > booked
