"""Routes for the flights of one scenario."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np

from taxidsl.domain.airport import Closure
from taxidsl.domain.amounts import Amounts
from taxidsl.domain.diagnostic import Diagnostic
from taxidsl.domain.flight import Flight
from taxidsl.domain.runway_use import destinations, origins
from taxidsl.domain.scenario import Scenario
from taxidsl.emissions.legs import legs_of
from taxidsl.emissions.performance import Performance, performance_of
from taxidsl.routing.alternatives import beyond, far_apart, varied
from taxidsl.routing.network import Network, Route
from taxidsl.routing.obstacles import no_route
from taxidsl.routing.paths import Costs, Path, PathFinder


class Router:
    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self._network = Network(scenario.airport, scenario.settings.actions.turn_at_most)
        self._finder = PathFinder(self._network)
        self._spans = np.unique(self._network.span)
        self._costs = lru_cache(maxsize=256)(self._work_out_costs)

    def fastest(self, flight: Flight) -> Route | None:
        costs = self._costs_for(performance_of(self._scenario, flight), Amounts(), 1.0)
        path = self._finder.cheapest(costs, *self._ends(flight), backward=flight.kind == "departure")
        return self._network.route(path) if path else None

    def least_time(self, flight: Flight) -> float | None:
        """The seconds from the flight's start to its end, with the airport to itself."""
        route = self.fastest(flight)
        return sum(leg.least for leg in legs_of(self._scenario, flight, route)) if route else None

    def why_no_route(self, flight: Flight) -> Diagnostic:
        return no_route(self._scenario, self._network.graph, flight)

    def candidates(
        self,
        flight: Flight,
        prices: Amounts,
        per_second: float,
        closures: Sequence[Closure] = (),
        flown: Route = (),
        far: bool = False,
    ) -> list[Route]:
        """The cheapest route, others that differ, and ways around `closures` and around runways.

        Every route begins with the nodes already `flown`. With `far`, the others differ as much as can be.
        """
        network, count = self._network, self._scenario.settings.planning.routes
        costs = self._costs_for(performance_of(self._scenario, flight), prices, per_second)
        first, last = self._ends(flight)
        done = tuple(network.number[step] for step in pairwise(flown))
        if done:
            costs, first = beyond(self._finder, costs, done), done[-1:]

        def search(costs: Costs, count: int) -> list[Path]:
            best = self._finder.cheapest(costs, first, last, backward=flight.kind == "departure")
            return (
                (far_apart if far else varied)(self._finder, costs, first, last, best, count) if best else []
            )

        paths = search(costs, count)
        fastest = self.fastest(flight) if flight.slot is not None and not done else None
        if fastest and self._is_tight(flight, fastest, paths):
            quick = tuple(network.number[step] for step in pairwise(fastest))
            paths = paths if quick in paths else [*paths, quick]
        for closed in self._closed_steps(closures):
            shut = closed.difference(done)
            if any(shut.intersection(path) for path in paths):
                paths += search(costs.without(list(shut)), max(1, count - 1))
        for crossing in self._crossing_steps(paths, first):
            paths += search(costs.without(crossing), 1)
        return [network.route(done[:-1] + path) for path in dict.fromkeys(paths)]

    def _is_tight(self, flight: Flight, fastest: Route, paths: list[Path]) -> bool:
        """Whether the cheapest route is too slow for the slot, so that the fastest has to be offered."""
        route = self._network.route(paths[0]) if paths else fastest
        if route == fastest or flight.slot is None:
            return False
        return flight.time + sum(leg.least for leg in legs_of(self._scenario, flight, route)) > flight.slot

    def _closed_steps(self, closures: Sequence[Closure]) -> Iterator[set[int]]:
        """All closed pavement together, and then each taxiway alone, in case there is no way round all."""
        taxiways = self._scenario.airport.taxiways
        names = dict.fromkeys(closure.taxiway for closure in closures)
        each = [set(self._network.numbers(taxiways[name])) for name in names]
        if len(each) > 1:
            yield set().union(*each)
        yield from each

    def _crossing_steps(self, paths: list[Path], first: Path) -> Iterator[list[int]]:
        """For each runway that every path so far crosses, the steps that go on from a node of it."""
        if self._scenario.settings.separation.runway is None or not paths:
            return
        for runway in self._scenario.airport.runways.values():
            onward = set(self._network.leaving(runway.nodes))
            if all(onward.intersection(path[1:]) for path in paths):
                yield list(onward.difference(first))

    def _ends(self, flight: Flight) -> tuple[Path, Path]:
        first = self._network.leaving(origins(self._scenario, flight))
        return tuple(first), tuple(self._network.entering(destinations(self._scenario, flight)))

    def _costs_for(self, performance: Performance, prices: Amounts, per_second: float) -> Costs:
        """Costs in seconds of taxiing, so that types which turn alike share their searches."""
        aircraft = performance.aircraft
        second = performance.taxi.priced(prices) + per_second
        turning = (performance.turning - performance.taxi).priced(prices) / second if second else 0.0
        slowed = max(0.0, 1 - aircraft.turn_speed / performance.max_speed)
        regaining = slowed * performance.start.priced(prices) / second if second else 0.0
        fitting = self._spans[self._spans >= (aircraft.wingspan or 0.0)]
        span = float(fitting[0]) if len(fitting) else aircraft.wingspan or 0.0
        return self._costs(performance.max_speed, span, (1 + turning) / aircraft.turn_rate, regaining)

    def _work_out_costs(self, speed: float, span: float, per_degree: float, regaining: float) -> Costs:
        network = self._network
        step = np.where(network.span >= span, network.length / np.minimum(network.speed, speed), np.inf)
        turn = network.angle * per_degree + regaining * np.minimum(network.angle / 90, 1.0)
        return Costs(step, np.where(network.angle > self._scenario.settings.actions.turn_above, turn, 0.0))
