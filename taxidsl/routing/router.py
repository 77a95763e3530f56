"""Routes for the flights of one scenario."""

from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from taxidsl.domain.airport import Step
from taxidsl.domain.amounts import Amounts
from taxidsl.domain.diagnostic import Diagnostic
from taxidsl.domain.flight import Flight
from taxidsl.domain.runway_use import destinations, fallback_destinations, fallback_origins, origins
from taxidsl.domain.scenario import Scenario
from taxidsl.emissions.legs import legs_of
from taxidsl.emissions.performance import performance_of
from taxidsl.routing.alternatives import beyond, far_apart, varied
from taxidsl.routing.network import Network, Route
from taxidsl.routing.paths import Costs, Path, PathFinder
from taxidsl.rules.rule import Detour
from taxidsl.rules.rulebook import Rulebook

# Among routes that need a runway as pavement, a metre on it counts as this many.
_ON_RUNWAY = 20.0


class Access(NamedTuple):
    """A route begins with one of the steps `first`, ends with one of `last`, and takes none `barred`."""

    first: Path
    last: Path
    barred: frozenset[Step]


class Router:
    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._rules = scenario, Rulebook(scenario)
        self.network = Network(scenario.airport, scenario.settings.actions.turn_at_most)
        self.finder = PathFinder(self.network)
        self._runway_steps = frozenset(
            step for step, s in scenario.airport.steps.items() if s.runway is not None
        )
        self._costs = lru_cache(maxsize=256)(self._work_out_costs)
        self._with_runways_barred = cache(self._runway_steps.union)
        self._tolled = lru_cache(maxsize=16)(self._toll)
        self.access = lru_cache(maxsize=512)(self._access)

    def fastest(self, flight: Flight) -> Route | None:
        first, last, _ = self.access(flight)
        path = self.finder.cheapest(
            self.costs(flight, Amounts(), 1.0), first, last, flight.kind == "departure"
        )
        return self.network.route(path) if path else None

    def least_time(self, flight: Flight) -> float | None:
        """The seconds from the flight's start to its end, with the airport to itself."""
        route = self.fastest(flight)
        return self._seconds(flight, route) if route else None

    def why_no_route(self, flight: Flight) -> Diagnostic:
        from taxidsl.routing.obstacles import no_route  # networkx is slow to import

        return no_route(self._scenario, flight)

    def candidates(
        self,
        flight: Flight,
        prices: Amounts,
        per_second: float,
        detours: Sequence[Detour] = (),
        flown: Route = (),
        far: bool = False,
    ) -> list[Route]:
        """The cheapest route, others that differ, and the `detours`.

        Every route begins with the nodes already `flown`. With `far`, the others differ as much as can be.
        """
        network, count = self.network, self._scenario.settings.planning.routes
        costs, (first, last, _) = self.costs(flight, prices, per_second), self.access(flight)
        done = self._path(flown)
        if done:
            costs, first = beyond(self.finder, costs, done), done[-1:]

        def search(costs: Costs, count: int) -> list[Path]:
            best = self.finder.cheapest(costs, first, last, backward=flight.kind == "departure")
            choose = far_apart if far else varied
            return choose(self.finder, costs, first, last, best, count) if best else []

        paths = search(costs, max(count, 2) if far else count)
        if paths and not done and self._is_too_slow(flight, network.route(paths[0])):
            paths.append(self._path(self.fastest(flight) or ()))
        for detour in detours:
            avoided = set(network.numbers(detour.steps)).difference(done)
            going_round = sum(avoided.isdisjoint(path) for path in paths)
            if going_round < min(detour.routes, len(paths)):
                paths += search(costs.without(list(avoided)), detour.routes)
        return [network.route(done[:-1] + path) for path in dict.fromkeys(paths)]

    def costs(self, flight: Flight, prices: Amounts, per_second: float) -> Costs:
        """Costs in seconds of taxiing, so that types which turn alike share their searches."""
        return self._costs_without(self.access(flight).barred, flight, prices, per_second)

    def _access(self, flight: Flight) -> Access:
        """A runway is pavement only for a flight that has no other way, and only as far as needed."""
        scenario, barred = self._scenario, self._rules.barred(flight)
        usual = self._between(origins(scenario, flight), destinations(scenario, flight))
        if not self._runway_steps:
            return Access(*usual, barred)
        off_runways, backward = self._with_runways_barred(barred), flight.kind == "departure"
        wider = self._between(fallback_origins(scenario, flight), fallback_destinations(scenario, flight))
        for ends in (usual, wider):
            if self.finder.cheapest(
                self._costs_without(off_runways, flight, Amounts(), 1.0), *ends, backward
            ):
                return Access(*ends, off_runways)
            if path := self.finder.cheapest(
                self._tolled(self._costs_without(barred, flight, Amounts(), 1.0)), *ends, backward
            ):
                return Access(*ends, off_runways.difference(self.network.steps[step] for step in path))
        return Access(*usual, barred)

    def _between(self, starts: Route, ends: Route) -> tuple[Path, Path]:
        return tuple(self.network.leaving(starts)), tuple(self.network.entering(ends))

    def _toll(self, costs: Costs) -> Costs:
        step = costs.step.copy()
        step[self.network.numbers(self._runway_steps)] *= _ON_RUNWAY
        return Costs(step, costs.arc)

    def _costs_without(
        self, barred: frozenset[Step], flight: Flight, prices: Amounts, per_second: float
    ) -> Costs:
        performance = performance_of(self._scenario, flight)
        aircraft = performance.aircraft
        second = performance.taxi.priced(prices) + per_second
        turning = (performance.turning - performance.taxi).priced(prices) / second if second else 0.0
        slowed = max(0.0, 1 - aircraft.turn_speed / performance.max_speed)
        regaining = slowed * performance.start.priced(prices) / second if second else 0.0
        per_degree = (1 + turning) / aircraft.turn_rate
        return self._costs(performance.max_speed, barred, per_degree, regaining)

    def _path(self, route: Route) -> Path:
        return tuple(self.network.number[step] for step in pairwise(route))

    def _seconds(self, flight: Flight, route: Route) -> float:
        return sum(leg.least for leg in legs_of(self._scenario, flight, route))

    def _is_too_slow(self, flight: Flight, route: Route) -> bool:
        return flight.slot is not None and flight.time + self._seconds(flight, route) > flight.slot

    def _work_out_costs(
        self, speed: float, barred: frozenset[Step], per_degree: float, regaining: float
    ) -> Costs:
        network = self.network
        step = network.length / np.minimum(network.speed, speed)
        step[network.numbers(barred)] = np.inf
        turn = network.angle * per_degree + regaining * np.minimum(network.angle / 90, 1.0)
        return Costs(step, np.where(network.angle > self._scenario.settings.actions.turn_above, turn, 0.0))
