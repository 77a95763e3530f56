"""The fastest way between a stand and a runway, with the airport to itself."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, pairwise

from taxidsl.domain.aircraft import AircraftType
from taxidsl.domain.airport import Runway
from taxidsl.domain.flight import Flight
from taxidsl.domain.runway_use import usable_nodes
from taxidsl.domain.scenario import Scenario
from taxidsl.emissions.legs import legs_of
from taxidsl.emissions.performance import performance_of
from taxidsl.routing import Router

_LONGEST_DETOUR = 120.0


@dataclass(frozen=True, slots=True, eq=False)
class Use:
    """Landings or take-offs in one direction of a runway. Without a `direction`, `name` is a node.

    `length` is as much of the runway as its entries or exits allow the use of.
    """

    name: str
    landing: bool
    runway: Runway | None = None
    direction: str | None = None
    length: float = math.inf


@dataclass(frozen=True, eq=False)
class Trip:
    """A flight that has no time yet.

    `times` says when it passes each node of its route, counted from its moment on the runway, so a
    departure's are negative. `least` includes warming up. It cannot be under way in the periods of `shut`.
    """

    flight: Flight
    aircraft: AircraftType
    use: Use
    times: Mapping[str, float]
    least: float
    crossings: tuple[tuple[str, float], ...]
    shut: tuple[tuple[float, float], ...]

    @cached_property
    def route(self) -> tuple[str, ...]:
        return tuple(self.times)


class Trips:
    """Finds each trip once."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self._router = Router(scenario)
        self._detours = {name: Router(_without(scenario, name)) for name in _closed_taxiways(scenario)}
        self._known: dict[tuple[str, str, Use], Trip | None] = {}

    def find(self, aircraft: AircraftType, stand: str, use: Use) -> Trip | None:
        key = aircraft.name, stand, use
        if key not in self._known:
            fits = (aircraft.wingspan or 0.0) <= self.scenario.airport.nodes[stand].max_wingspan
            options = (self._trip(aircraft, stand, use, end) for end in self._ends(aircraft, use) if fits)
            self._known[key] = min(filter(None, options), key=lambda trip: trip.least, default=None)
        return self._known[key]

    def _ends(self, aircraft: AircraftType, use: Use) -> list[str]:
        """The runway's name, or its nodes where that name would mean something else, such as stand 24."""
        airport = self.scenario.airport
        if use.runway is None or use.direction is None:
            return [use.name]
        if use.direction not in airport.nodes and airport.runway_named(use.direction) is use.runway:
            return [use.direction]
        return usable_nodes(airport, use.runway, use.direction, aircraft, use.landing)

    def _trip(self, aircraft: AircraftType, stand: str, use: Use, end: str) -> Trip | None:
        if use.landing:
            flight = Flight("", "arrival", aircraft.name, end, stand, 0.0)
        else:
            flight = Flight("", "departure", aircraft.name, stand, end, 0.0)
        route = self._router.fastest(flight)
        if route is None or len(route) < 2:
            return None
        elapsed = list(accumulate((leg.least for leg in legs_of(self.scenario, flight, route)), initial=0.0))
        zero = 0.0 if use.landing else elapsed[-1]
        times = {node: time - zero for node, time in zip(route, elapsed, strict=True)}
        runways_at = self.scenario.airport.runways_at
        return Trip(
            flight,
            aircraft,
            use,
            times,
            least=max(elapsed[-1], performance_of(self.scenario, flight).warm_up),
            crossings=tuple((name, times[node]) for node in route[1:-1] for name in runways_at.get(node, ())),
            shut=self._shut(flight, route, elapsed[-1]),
        )

    def _shut(self, flight: Flight, route: tuple[str, ...], least: float) -> tuple[tuple[float, float], ...]:
        """The closures on the route that have no short way round."""
        periods = []
        for closure in self.scenario.closures:
            if not self.scenario.airport.taxiways.get(closure.taxiway, frozenset()).isdisjoint(
                pairwise(route)
            ):
                detour = self._detours[closure.taxiway].least_time(flight)
                if detour is None or detour > least + _LONGEST_DETOUR:
                    periods.append((closure.start, closure.end))
        return tuple(periods)


def _closed_taxiways(scenario: Scenario) -> set[str]:
    return {closure.taxiway for closure in scenario.closures}


def _without(scenario: Scenario, taxiway: str) -> Scenario:
    closed = scenario.airport.taxiways.get(taxiway, frozenset())
    kept = tuple(each for each in scenario.airport.segments if (each.start, each.end) not in closed)
    return replace(scenario, airport=replace(scenario.airport, segments=kept), closures=())
