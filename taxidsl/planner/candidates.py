"""Turning a flight into a movement, with its candidate routes and its prices."""

from collections.abc import Callable, Generator, Iterator, Sequence
from copy import copy
from dataclasses import replace
from functools import partial
from importlib import import_module

from taxidsl.compiler.batches import Compiler
from taxidsl.compiler.extension import Extension
from taxidsl.compiler.flight_model import FlightModel
from taxidsl.domain.amounts import NOTHING
from taxidsl.domain.diagnostic import InputError
from taxidsl.domain.emissions.performance import performance_of
from taxidsl.domain.flight import Flight
from taxidsl.network import Router
from taxidsl.network.trajectory.movement import CandidateRoute, Movement, Nodes, movement_of
from taxidsl.network.trajectory.prices import Prices, prices_of
from taxidsl.network.trajectory.state import FlightState
from taxidsl.network.trajectory.timetables import candidate_routes
from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner.second_core import SecondCore, has_a_second_core
from taxidsl.planner.state import PlannerState
from taxidsl.rules.rulebook import Rulebook

_FIRST_BATCH, _BATCH = 25, 100
"""Flights that are routed and compiled together. More take less time each, and make one window slow."""
_WORTH_A_CHILD = 40
_AHEAD = 480.0
"""A flight with a new route is compiled this many seconds before its time."""

Job = Sequence[Flight | Movement]
"""What is to be compiled. A flight has to be routed first."""


class Candidates:
    """Routes and prices flights, and has them compiled. Raises `InputError` if one has no legal route.

    The scheduled flights are made ready in batches. A batch depends only on the scenario as it was loaded,
    so it is the same on either core. A flight that an event has changed since is made ready by itself.
    """

    def __init__(self, state: PlannerState, extend: Extension | None = None) -> None:
        self._state, self.router = state, Router(state.scenario)
        self._loaded, self._extend = state.rules, extend
        self.compiler = Compiler(state.rules.families, self._in_use, extend)
        self._ready: dict[str, tuple[Movement, Rulebook]] = {}
        self._batched: set[Flight] = set()
        self._batches: list[Job] = []
        self._core: SecondCore[Job, list[tuple[Movement, FlightModel]]] | None = None
        self._remembered: dict[Flight, Movement | None] | None = None
        self.admitting: list[Movement] = []
        if state.scenario.flights:
            # What is typical does not depend on the tugs, so that more of them leave the prices alone.
            flights = state.scenario.flights
            state.prices = self._prices_from(
                [replace(f, mode=None) if f.id in state.tugs else f for f in flights]
            )

    def beside(self, state: PlannerState) -> "Candidates":
        """Returns candidates for another state, which share the router and any remembered routes."""
        twin = copy(self)
        twin._state = state
        if state.scenario.settings.stands.clearance is not None:  # its router then follows the state
            twin.router = Router(state.scenario)
        return twin

    def remember_routes(self) -> None:
        """Keeps each flight's routes from now on, for as long as no event has changed the rules."""
        self._remembered = {}

    def start(self) -> None:
        """Divides the waiting flights into batches, and starts the second core if that is worth using.

        It then builds every model, so that only one process needs linopy and the memory that goes with it.
        """
        state, extend = self._state, self._extend
        if self._core is not None or state.prices is None:
            return
        scheduled = self._loaded.scenario.flights_by_id
        flights = [
            flight for flight in state.upcoming(len(state.queue)) if scheduled.get(flight.id) == flight
        ]
        self._batches = list(_in_batches(flights, is_extended=extend is not None))
        self._batched = set(flights)
        core = SecondCore(partial(_compiled, self.router, self._loaded, state.prices, self.compiler.build))
        self._core, self.compiler.builder = core, lambda movements: [model for _, model in core(movements)]
        # The user's function runs in the user's process.
        if len(flights) > _WORTH_A_CHILD and extend is None and has_a_second_core():
            core.start()
            core.begin(self._batches[0])

    def get_ready(self) -> None:
        """Compiles the next flight, and loads linopy in whichever process needs it."""
        self.start()
        if self._core is not None and not self._core.is_running:
            import_module("taxidsl.compiler.formulation")
        if not self._ready and self._batches:
            self._take_batch()

    def compile_ahead(self) -> None:
        """Has the second core start on the flights that have got new routes, once one is nearly due."""
        soon = self._state.now + _AHEAD
        standing = (
            each.movement for each in self._state.trajectories.values() if each.movement.flight.time < soon
        )
        if self._core is not None and (batch := self.compiler.order(standing)):
            self._core.begin(batch)

    def rest(self) -> None:
        """Stops the process on the second core."""
        if self._core is not None:
            self._core.stop()

    def of_waiting(self, flight: Flight) -> Movement:
        self.start()
        while flight in self._batched:
            self._take_batch()
        rules = self._state.rules
        movement, made_under = self._ready.get(flight.id, (None, rules))
        is_stale = made_under is not rules and (
            made_under.detours(flight) != rules.detours(flight)
            or made_under.demands(flight).barred != rules.demands(flight).barred
        )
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
        """Returns the flight with the routes `kept` and new ones from its `state`, or `None` for no route."""
        prices = self._state.prices = self._state.prices or self._prices_from([flight])
        rules, remembered = self._state.rules, self._remembered
        if remembered is None or state or kept or far or rules is not self._loaded:
            return _movement(self.router, rules, prices, flight, state, kept, far)
        if flight not in remembered:
            remembered[flight] = _movement(self.router, rules, prices, flight)
        return remembered[flight]

    def route(self, flight: Flight, nodes: Nodes) -> CandidateRoute:
        """Returns these nodes as a priced route, for a flight that has no stops to make."""
        state = self._state
        assert state.prices is not None
        demands = self.router.access(flight).demands
        prices = state.prices.of_flight(performance_of(state.scenario, flight), demands.priority)
        return next(candidate_routes(state.scenario, prices, flight, nodes, state.rules.pace, demands))

    def with_more_routes(self, trajectory: Trajectory, far: bool) -> Trajectory:
        """Returns the same trajectory, with routes from where it is now added to its candidates."""
        old, state = trajectory.movement, FlightState.of(trajectory, self._state.now)
        kept = [route for route in old.routes if route.begins_like(trajectory.route, len(state.nodes))]
        new = self.movement(old.flight, state, kept, far)
        if new is None or len(new.routes) == len(kept):
            return trajectory
        return replace(trajectory, movement=old.with_routes(new.routes))

    def _take_batch(self) -> None:
        assert self._core is not None
        self.router.follow(self._loaded)
        batch = self._core(self._batches[0])
        self.router.follow(self._state.rules)
        self.compiler.keep(batch)
        for movement, _ in batch:
            self._ready.setdefault(movement.flight.id, (movement, self._loaded))
        self._batched.difference_update(self._batches[0])
        del self._batches[0]
        if self._batches:
            self._core.begin(self._batches[0])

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


def _in_batches(flights: list[Flight], is_extended: bool) -> Iterator[Job]:
    """Yields the flights in batches, which grow so that the planner need not wait long for the first."""
    size, most = (Compiler.SHOWN_TO_AN_EXTENSION,) * 2 if is_extended else (_FIRST_BATCH, _BATCH)
    while flights:
        yield flights[:size]
        flights, size = flights[size:], min(size + size // 2, most)


def _compiled(
    router: Router,
    rules: Rulebook,
    prices: Prices,
    build: Callable[[list[Movement]], list[FlightModel]],
    job: Job,
) -> Generator[None, None, list[tuple[Movement, FlightModel]]]:
    movements: list[Movement] = []
    for each in job:
        if isinstance(each, Flight):
            yield  # the planner may be waiting for a smaller job
            movements += filter(None, [_movement(router, rules, prices, each)])
        else:
            movements.append(each)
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
    prices = prices.of_flight(performance_of(rules.scenario, flight), demands.priority)
    flown, stopped_at = (state.nodes, state.stopped_at) if state else ((), ())
    per_second = prices.taxi_time + (prices.finish_of(flight) if flight.slot is None else 0.0)
    found = router.candidates(flight, prices.mass, per_second, rules.detours(flight), flown, far, stopped_at)
    if rules.scenario.is_practice:
        quickest = router.candidates(flight, NOTHING, 1.0, rules.detours(flight), flown, far, stopped_at)
        found = list(dict.fromkeys([*found, *quickest]))
    known = {route.nodes for route in kept}
    routes: list[CandidateRoute] = []
    for nodes in found:
        if nodes not in known:
            routes += candidate_routes(rules.scenario, prices, flight, nodes, rules.pace, demands)
    return movement_of(rules.scenario, prices, flight, [*routes, *kept]) if routes or kept else None
