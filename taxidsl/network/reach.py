"""Whether a flight has a legal route, and how long it needs with the airport to itself.

Importing scipy and running the router would add a third to the time of `check`. So a plain walk over the
taxiways comes first, and the router is asked only about flights for which that finds nothing.
"""

import math
from collections.abc import Iterator
from functools import cached_property, partial
from typing import TYPE_CHECKING

from taxidsl.domain.flight import Flight
from taxidsl.domain.runway_use import destinations, origins
from taxidsl.domain.scenario import Scenario
from taxidsl.network.trajectory.demands import Demands, Nodes
from taxidsl.network.trajectory.timetables import limited_legs
from taxidsl.network.walks import links_of, routes_from
from taxidsl.rules.route import may_go_on
from taxidsl.rules.rulebook import Rulebook

if TYPE_CHECKING:
    from taxidsl.network.router import Router

# A usual speed in m/s and turn rate in deg/s. They choose the walk's route, and have no part in its time.
_SPEED, _TURN_RATE = 8.0, 10.0
# After this many walks over the whole airport, the router would have been quicker.
_MOST_WALKS = 40


class Reach:
    """Answers for any flight at the scenario's airport. It ignores closures and rules with hours."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self.rules = scenario, Rulebook(scenario)
        taxiways = [step for step, segment in scenario.airport.steps.items() if segment.runway is None]
        self._onward, self._back = links_of(taxiways), links_of((b, a) for a, b in taxiways)
        self._steps_left = _MOST_WALKS * len(taxiways)
        self._walks: dict[object, tuple[Iterator[Nodes], dict[str, Nodes]]] = {}
        self._moves: dict[tuple[Nodes, Nodes], float] = {}
        self._times: dict[object, float | None] = {}

    @cached_property
    def router(self) -> "Router":
        from taxidsl.network.router import Router

        return Router(self._scenario)

    def has_route(self, flight: Flight) -> bool:
        return bool(self._walked(flight)) or self._seconds(flight) is not None

    def ample(self, flight: Flight) -> float:
        """Returns the seconds on some legal route, which are quicker to find than the `least`."""
        return self._seconds(flight, self._walked(flight)) or 0.0

    def least(self, flight: Flight) -> float:
        """Returns the seconds on the fastest route of a flight that has a route."""
        return self._seconds(flight) or self.ample(flight)

    def _seconds(self, flight: Flight, route: Nodes = ()) -> float | None:
        """Returns the seconds on this route, or else on the router's fastest. They are `None` without one."""
        demands = self.rules.demands(flight)
        key = flight.kind, flight.aircraft, flight.origin, flight.destination, flight.mode, demands, route
        if key not in self._times and route:
            self._times[key] = sum(leg.least for leg in limited_legs(self._scenario, flight, route, demands))
        elif key not in self._times:
            self._times[key] = self.router.least_time(flight)
        return self._times[key]

    def _walked(self, flight: Flight) -> Nodes:
        """Returns a legal route by taxiways alone, or no nodes. Flights share the walk from their runway."""
        demands, backward = self.rules.demands(flight), flight.kind == "departure"
        if demands.stops:
            return ()
        starts, ends = origins(self._scenario, flight), destinations(self._scenario, flight)
        starts, ends = demands.allowed_ends(starts), demands.allowed_ends(ends)
        roots, goals, links = (ends, starts, self._back) if backward else (starts, ends, self._onward)
        key = roots, backward, demands.barred, demands.barred_turns
        if key not in self._walks:
            self._walks[key] = routes_from(roots, links, partial(self._cost, demands, backward)), {}
        walk, found = self._walks[key]
        while found.keys().isdisjoint(goals) and self._steps_left > 0 and (route := next(walk, ())):
            found.setdefault(route[-1], route)
            self._steps_left -= 1
        route = next((found[goal] for goal in goals if goal in found), ())
        return route[::-1] if backward else route

    def _cost(self, demands: Demands, backward: bool, walked: Nodes) -> float:
        """Returns the usual seconds for the last step of a walk, or infinity if a rule forbids it."""
        move = walked[::-1] if backward else walked
        step = (move[0], move[1]) if backward else (move[-2], move[-1])
        if step in demands.barred or move in demands.barred_turns:
            return math.inf
        if (move, step) not in self._moves:
            airport = self._scenario.airport
            rolling = airport.length(*step) / min(airport.steps[step].max_speed, _SPEED)
            self._moves[move, step] = rolling + (self._turning(*move) if len(move) == 3 else 0.0)
        return self._moves[move, step]

    def _turning(self, before: str, node: str, after: str) -> float:
        airport, actions = self._scenario.airport, self._scenario.settings.actions
        if not may_go_on(airport, before, node, after, actions.turn_at_most):
            return math.inf
        angle = airport.turn(before, node, after)
        return angle / _TURN_RATE if angle > actions.turn_above else 0.0
