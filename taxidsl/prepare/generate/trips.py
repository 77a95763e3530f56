"""Finds the fastest way between a stand and a runway, for a flight with the airport to itself."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import accumulate, pairwise

from taxidsl.domain.aircraft import AircraftType
from taxidsl.domain.airport import Node, Runway
from taxidsl.domain.emissions.legs import legs_of
from taxidsl.domain.emissions.performance import performance_of
from taxidsl.domain.flight import Flight
from taxidsl.domain.runway_pavement import SAME_PLACE
from taxidsl.domain.runway_use import (
    destinations,
    distance_of,
    origins,
    runway_at,
    stated_distance,
    usable_nodes,
)
from taxidsl.domain.scenario import Scenario
from taxidsl.network import Router
from taxidsl.network.trajectory.demands import Demands
from taxidsl.rules.runway_rules import Period, RunwayRules, RunwayUse

_LONGEST_DETOUR = 120.0


@dataclass(frozen=True, slots=True, eq=False)
class Use:
    """Landings or take-offs in one direction of a runway. Without a `direction`, `name` is a node."""

    name: str
    landing: bool
    runway: Runway | None = None
    direction: str | None = None

    @property
    def pavement(self) -> str:
        """Returns the name of the runway, or else of the node."""
        return self.runway.name if self.runway else self.name


@dataclass(frozen=True, eq=False)
class Trip:
    """A flight that has no time yet.

    `times` says when it passes each node of its route, counted from its moment on the runway, so a
    departure's are negative. `least` includes warming up. It cannot be under way in the periods of `shut`.
    `crossed` names the runways on its way. During `pushback` it blocks the `lane` behind its stand.
    """

    flight: Flight
    aircraft: AircraftType
    use: Use
    times: Mapping[str, float]
    least: float
    runway_use: RunwayUse
    crossed: frozenset[Hashable]
    pushback: Period | None
    lane: Node
    shut: tuple[Period, ...]


class Trips:
    """Finds each trip once. None lacks its distance, except that `any_length` waives our estimates."""

    def __init__(self, scenario: Scenario, *, any_length: bool = False) -> None:
        self.scenario = scenario
        self._any_length = any_length
        self.rules = RunwayRules(scenario)
        self.ends = cache(self._find_ends)
        self._router = Router(scenario)
        self._known: dict[tuple[str, str, Use], Trip | None] = {}

    def find(self, aircraft: AircraftType, stand: str, use: Use) -> Trip | None:
        key = aircraft.name, stand, use
        if key not in self._known:
            fits = (aircraft.wingspan or 0.0) <= self.scenario.airport.nodes[stand].max_wingspan
            options = (self._trip(aircraft, stand, use, end) for end in self.ends(aircraft, use) if fits)
            self._known[key] = min(filter(None, options), key=lambda trip: trip.least, default=None)
        return self._known[key]

    def _find_ends(self, aircraft: AircraftType, use: Use) -> list[str]:
        """Returns the names by which a flight of this type can use the runway."""
        names = self._names(aircraft, use)
        if self._any_length and stated_distance(aircraft, use.landing) is None:
            return names
        return [name for name in names if self._has_distance(aircraft, use, name)]

    def _has_distance(self, aircraft: AircraftType, use: Use, end: str) -> bool:
        """Returns whether the type has its distance at every runway node that the planner may choose."""
        flight = _flight(aircraft, "", use, end)
        nodes = (origins if use.landing else destinations)(self.scenario, flight)
        places = filter(None, (runway_at(self.scenario, flight, node) for node in nodes))
        needed = distance_of(aircraft, use.landing) - SAME_PLACE
        return bool(nodes) and all(place.run(use.landing) >= needed for place in places)

    def _names(self, aircraft: AircraftType, use: Use) -> list[str]:
        """Returns the runway's name, or its nodes where that name would mean something else, as stand 24."""
        airport = self.scenario.airport
        if use.runway is None or use.direction is None:
            return [use.name]
        if use.direction not in airport.nodes and airport.runway_named(use.direction) is use.runway:
            return [use.direction]
        nodes = usable_nodes(airport, use.runway, use.direction, aircraft, use.landing)
        return [node for node in nodes if airport.nodes[node].runway is None]

    def _trip(self, aircraft: AircraftType, stand: str, use: Use, end: str) -> Trip | None:
        flight = _flight(aircraft, stand, use, end)
        route = self._router.fastest(flight)
        if route is None or len(route) < 2:
            return None
        elapsed = list(accumulate((leg.least for leg in legs_of(self.scenario, flight, route)), initial=0.0))
        zero = 0.0 if use.landing else elapsed[-1]
        times = {node: time - zero for node, time in zip(route, elapsed, strict=True)}
        runway_use, listing = self.rules.use(flight, times), self.scenario.airport.runways_at
        if self.scenario.operational:
            crossed = frozenset(crossing.resource for crossing in runway_use.crossings)
        else:
            crossed = frozenset(runway for node in route[1:-1] for runway in listing.get(node, ()))
        pushback = self.scenario.pushback_of(flight)
        lane = self.scenario.airport.nodes[route[-2 if use.landing else 1]]
        return Trip(
            flight,
            aircraft,
            use,
            times,
            least=max(elapsed[-1], performance_of(self.scenario, flight).warm_up),
            runway_use=runway_use,
            crossed=crossed,
            pushback=(times[stand], times[lane.name]) if pushback else None,
            lane=lane,
            shut=self._shut(flight, use, route, elapsed[-1]),
        )

    def _shut(self, flight: Flight, use: Use, route: tuple[str, ...], least: float) -> tuple[Period, ...]:
        """Returns the closures of the flight's runway, and those on its route with no short way round."""
        periods = self.rules.closed_times(use.runway)
        for closure in self.scenario.closures:
            closed = self.scenario.airport.closed_steps(closure.taxiway)
            if not closed.isdisjoint(pairwise(route)):
                detour = self._router.least_time(flight, Demands(barred=closed))
                if detour is None or detour > least + _LONGEST_DETOUR:
                    periods.append((closure.start, closure.end))
        return tuple(periods)


def _flight(aircraft: AircraftType, stand: str, use: Use, end: str) -> Flight:
    if use.landing:
        return Flight("", "arrival", aircraft.name, end, stand, 0.0)
    return Flight("", "departure", aircraft.name, stand, end, 0.0)
