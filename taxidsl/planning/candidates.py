"""Turning a flight into a movement, with its candidate routes and its prices."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from taxidsl.domain.airport import Closure
from taxidsl.domain.diagnostic import InputError
from taxidsl.domain.flight import Flight
from taxidsl.planning.state import PlannerState
from taxidsl.routing import Router
from taxidsl.trajectory.movement import CandidateRoute, Movement, Nodes, candidate_route, movement_of
from taxidsl.trajectory.prices import Prices, prices_of
from taxidsl.trajectory.trajectory import Trajectory


class Candidates:
    """Raises `InputError` if a flight has no legal route."""

    def __init__(self, state: PlannerState) -> None:
        self._state, self.router = state, Router(state.scenario)
        self._prepared: dict[Flight, Movement] = {}
        self._prepared_for: tuple[tuple[Closure, ...], Prices | None] = ((), None)
        if state.scenario.flights:
            state.prices = self._prices_from(state.scenario.flights)

    def prepare(self, flights: Iterable[Flight]) -> list[Movement]:
        """Get the next flights ready early, only so that they can be compiled together."""
        self._prepared = {
            f: movement for f, movement in self._prepared.items() if f.id in self._state.waiting
        }
        return [self.of_waiting(flight) for flight in flights]

    def of_waiting(self, flight: Flight) -> Movement:
        if self._prepared_for != (basis := (self._state.scenario.closures, self._state.prices)):
            self._prepared, self._prepared_for = {}, basis
        movement = self._prepared.get(flight) or self.movement(flight)
        if movement is None:
            raise InputError([self.router.why_no_route(flight)])
        self._prepared[flight] = movement
        return movement

    def movement(
        self, flight: Flight, flown: Nodes = (), kept: Sequence[CandidateRoute] = (), far: bool = False
    ) -> Movement | None:
        """With the routes `kept`, and new ones that go on from the nodes `flown`. `None` if there is none."""
        state = self._state
        prices = state.prices = state.prices or self._prices_from([flight])
        per_second = prices.taxi_time + (prices.finish_of(flight) if flight.slot is None else 0.0)
        found = self.router.candidates(
            flight, prices.mass, per_second, state.rules.detours(flight), flown, far
        )
        known = {route.nodes for route in kept}
        routes = [*(self.route(flight, nodes) for nodes in found if nodes not in known), *kept]
        return movement_of(state.scenario, prices, flight, routes) if routes else None

    def route(self, flight: Flight, nodes: Nodes) -> CandidateRoute:
        state = self._state
        assert state.prices is not None
        return candidate_route(state.scenario, state.prices, flight, nodes, state.rules.pace)

    def with_more_routes(self, trajectory: Trajectory, flown: Nodes, far: bool) -> Trajectory:
        """The same trajectory, with routes from where it is now added to its candidates."""
        old = trajectory.movement
        kept = [route for route in old.routes if route.nodes[: len(flown)] == flown]
        new = self.movement(old.flight, flown, kept, far)
        if new is None or len(new.routes) == len(kept):
            return trajectory
        return replace(trajectory, movement=old.with_routes(new.routes))

    def _prices_from(self, flights: Sequence[Flight]) -> Prices:
        fastest = {flight: self.router.fastest(flight) for flight in flights}
        if blocked := [flight for flight, route in fastest.items() if route is None]:
            raise InputError(self.router.why_no_route(flight) for flight in blocked)
        return prices_of(
            self._state.scenario, ((flight, route) for flight, route in fastest.items() if route)
        )
