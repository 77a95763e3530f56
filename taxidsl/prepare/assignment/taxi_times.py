"""How long a flight would taxi between its runway and each of the stands."""

import math
from bisect import bisect_left
from collections.abc import Hashable
from dataclasses import replace
from functools import cache

import numpy as np

from taxidsl.domain.flight import Flight
from taxidsl.domain.runway_use import destinations, origins
from taxidsl.domain.scenario import Scenario
from taxidsl.network import Router
from taxidsl.network.trajectory.arrays import Floats


class TaxiTimes:
    """Its arrays are over `stands`. Types that fit the same pavement and use the same exits share theirs."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario = replace(scenario, flights=(), events=())
        airport = scenario.airport
        self.stands = [name for name, node in airport.nodes.items() if node.is_stand]
        self.number = {name: number for number, name in enumerate(self.stands)}
        self.widths = np.array([airport.nodes[name].max_wingspan for name in self.stands])
        self._router = Router(scenario)
        self._limits = sorted({*self.widths, *(segment.max_wingspan for segment in airport.segments)})
        self._known: dict[Hashable, Floats] = {}
        self._nodes = cache(self._find_nodes)

    def by_stand(self, flight: Flight) -> Floats:
        """In seconds, for an arrival or a departure that has its runway. Infinite where it has no way."""
        aircraft = self.scenario.aircraft[flight.aircraft]
        rules = tuple(
            rule.name
            for rule in self.scenario.own_rules
            if replace(rule.group, stands=None).has(flight, aircraft)
        )
        runway = flight.origin if flight.kind == "arrival" else flight.destination
        size = bisect_left(self._limits, aircraft.wingspan or 0.0)
        key = flight.kind, self._nodes(flight.kind == "arrival", flight.aircraft, runway), size, rules
        if key not in self._known:
            self._known[key] = self._work_out(flight, is_ruled=bool(rules))
        return self._known[key]

    def _find_nodes(self, landing: bool, aircraft: str, runway: str) -> tuple[str, ...]:
        flight = Flight("", "arrival" if landing else "departure", aircraft, runway, runway, 0.0)
        return (origins if landing else destinations)(self.scenario, flight)

    def _work_out(self, flight: Flight, is_ruled: bool) -> Floats:
        """One search serves all stands, but for those that need a runway as pavement or a rule's stops."""
        at_once = not is_ruled or not any(rule.group.stands for rule in self.scenario.own_rules)
        seconds = (
            self._router.seconds_by_stand(flight, self.stands)
            if at_once
            else np.full(len(self.stands), np.inf)
        )
        fits = self.widths >= (self.scenario.aircraft[flight.aircraft].wingspan or 0.0)
        for number in np.flatnonzero(fits & np.isinf(seconds)):
            least = self._router.least_time(flight.at_stand(self.stands[number]))
            seconds[number] = math.inf if least is None else least
        return np.where(fits, seconds, np.inf)
