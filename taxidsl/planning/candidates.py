"""Turning a flight into a movement, with its candidate routes and its prices."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from taxidsl.domain.diagnostic import InputError
from taxidsl.domain.flight import Flight
from taxidsl.model.compiler import Compiler
from taxidsl.model.extension import Extension
from taxidsl.model.flight_model import FlightModel
from taxidsl.planning.second_core import has_a_second_core, in_turn
from taxidsl.planning.state import PlannerState
from taxidsl.routing import Router
from taxidsl.rules.rulebook import Rulebook
from taxidsl.trajectory.movement import CandidateRoute, Movement, Nodes, movement_of
from taxidsl.trajectory.prices import Prices, prices_of
from taxidsl.trajectory.state import FlightState
from taxidsl.trajectory.timetables import candidate_routes
from taxidsl.trajectory.trajectory import Trajectory

_BATCH = 40
"""Flights that are routed and compiled together. More take less time each, and make one window slow."""

Batch = list[tuple[Movement, FlightModel]]


class Candidates:
    """Raises `InputError` if a flight has no legal route.

    The scheduled flights are made ready in batches. A batch depends only on the scenario as it was loaded,
    so it is the same on either core. A flight that an event has changed since is made ready by itself.
    """

    def __init__(self, state: PlannerState, extend: Extension | None = None) -> None:
        self._state, self.router = state, Router(state.scenario)
        self._loaded, self._extend = state.rules, extend
        self.compiler = Compiler(state.rules.families, self._in_use, extend)
        self._ready: dict[str, tuple[Movement, Rulebook]] = {}
        self._batched: set[Flight] = set()
        self._batches: Iterator[Batch] | None = None
        self.admitting: list[Movement] = []
        if state.scenario.flights:
            state.prices = self._prices_from(state.scenario.flights)

    def get_ready(self) -> None:
        """Make the first batch of the flights that wait, and start on the others."""
        state, extend = self._state, self._extend
        if self._batches is not None or state.prices is None:
            return
        scheduled = self._loaded.scenario.flights_by_id
        flights = [
            flight for flight in state.upcoming(len(state.queue)) if scheduled.get(flight.id) == flight
        ]
        size = _BATCH if extend is None else Compiler.SHOWN_TO_AN_EXTENSION
        # The user's function runs in the user's process.
        ahead = extend is None and has_a_second_core()
        work = partial(_batch, self.router, self._loaded, state.prices, self.compiler.build)
        self._batches = in_turn(work, [flights[i : i + size] for i in range(0, len(flights), size)], ahead)
        self._batched = set(flights)
        if flights:
            self._take_batch()

    def of_waiting(self, flight: Flight) -> Movement:
        self.get_ready()
        while flight in self._batched:
            self._take_batch()
        rules = self._state.rules
        movement, made_under = self._ready.get(flight.id, (None, rules))
        is_stale = made_under is not rules and made_under.detours(flight) != rules.detours(flight)
        if movement is None or movement.flight != flight or is_stale:
            movement = self.movement(flight)
        if movement is None:
            raise InputError([self.router.why_no_route(flight)])
        self._ready[flight.id] = movement, rules
        return movement

    def movement(
        self,
        flight: Flight,
        state: FlightState | None = None,
        kept: Sequence[CandidateRoute] = (),
        far: bool = False,
    ) -> Movement | None:
        """With the routes `kept`, and new ones that go on from its `state`. `None` if there is none."""
        prices = self._state.prices = self._state.prices or self._prices_from([flight])
        return _movement(self.router, self._state.rules, prices, flight, state, kept, far)

    def route(self, flight: Flight, nodes: Nodes) -> CandidateRoute:
        """For a flight that has no stops to make."""
        state = self._state
        assert state.prices is not None
        demands = self.router.access(flight).demands
        prices = state.prices.times(demands.priority)
        return next(candidate_routes(state.scenario, prices, flight, nodes, state.rules.pace, demands))

    def with_more_routes(self, trajectory: Trajectory, far: bool) -> Trajectory:
        """The same trajectory, with routes from where it is now added to its candidates."""
        old, state = trajectory.movement, FlightState.of(trajectory, self._state.now)
        kept = [route for route in old.routes if route.begins_like(trajectory.route, len(state.nodes))]
        new = self.movement(old.flight, state, kept, far)
        if new is None or len(new.routes) == len(kept):
            return trajectory
        return replace(trajectory, movement=old.with_routes(new.routes))

    def _take_batch(self) -> None:
        assert self._batches is not None
        batch = next(self._batches, None)
        if batch is None:  # an error or Ctrl-C has ended the batches
            self._batched.clear()
            return
        self.compiler.keep(batch)
        for movement, _ in batch:
            self._batched.discard(movement.flight)
            self._ready.setdefault(movement.flight.id, (movement, self._loaded))
        if not self._batched:
            next(self._batches, None)  # which lets the second process go

    def _in_use(self) -> list[Movement]:
        state = self._state
        self._ready = {flight: ready for flight, ready in self._ready.items() if flight in state.waiting}
        standing = (trajectory.movement for trajectory in state.trajectories.values())
        return [*(movement for movement, _ in self._ready.values()), *standing, *self.admitting]

    def _prices_from(self, flights: Sequence[Flight]) -> Prices:
        fastest = {flight: self.router.fastest(flight) for flight in flights}
        if blocked := [flight for flight, route in fastest.items() if route is None]:
            raise InputError(self.router.why_no_route(flight) for flight in blocked)
        return prices_of(
            self._state.scenario, ((flight, route) for flight, route in fastest.items() if route)
        )


def _batch(
    router: Router,
    rules: Rulebook,
    prices: Prices,
    build: Callable[[list[Movement]], list[FlightModel]],
    flights: Sequence[Flight],
) -> Batch:
    movements = [movement for flight in flights if (movement := _movement(router, rules, prices, flight))]
    return list(zip(movements, build(movements), strict=True))


def _movement(
    router: Router,
    rules: Rulebook,
    prices: Prices,
    flight: Flight,
    state: FlightState | None = None,
    kept: Sequence[CandidateRoute] = (),
    far: bool = False,
) -> Movement | None:
    demands = router.access(flight).demands
    prices = prices.times(demands.priority)
    flown, stopped_at = (state.nodes, state.stopped_at) if state else ((), ())
    per_second = prices.taxi_time + (prices.finish_of(flight) if flight.slot is None else 0.0)
    found = router.candidates(flight, prices.mass, per_second, rules.detours(flight), flown, far, stopped_at)
    known = {route.nodes for route in kept}
    routes: list[CandidateRoute] = []
    for nodes in found:
        if nodes not in known:
            routes += candidate_routes(rules.scenario, prices, flight, nodes, rules.pace, demands)
    return movement_of(rules.scenario, prices, flight, [*routes, *kept]) if routes or kept else None
