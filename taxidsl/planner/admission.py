"""The planning work of a window: admitting flights, and replanning them by the chosen search."""

from collections.abc import Iterable, Sequence
from weakref import WeakSet

from taxidsl.compiler.extension import Extension
from taxidsl.compiler.window import WindowProgram
from taxidsl.network.trajectory.movement import Movement
from taxidsl.network.trajectory.state import FlightState
from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner.candidates import Candidates
from taxidsl.planner.causes import strand
from taxidsl.planner.conflicts.traffic import Traffic
from taxidsl.planner.events.recovery import incidents_of, recover
from taxidsl.planner.foresight import Forecaster
from taxidsl.planner.parameters import PARAMETERS
from taxidsl.planner.solving.alone import fit_alone
from taxidsl.planner.solving.exact import widest_bounds
from taxidsl.planner.solving.group import Group
from taxidsl.planner.solving.replanning import Replanner
from taxidsl.planner.state import PlannerState
from taxidsl.planner.strategies import Exact, Local, Sequential
from taxidsl.planner.wayfinding import Wayfinder

_STRATEGIES = {"sequential": Sequential, "local": Local, "exact": Exact}


class Dispatcher:
    """Gives flights their clearances as they fall due, by the strategy that the `search` setting names."""

    def __init__(self, state: PlannerState, extend: Extension | None = None) -> None:
        self.state, self._settings = state, state.scenario.settings.planning
        self.candidates, self.traffic = Candidates(state, extend), Traffic(state)
        self.replanner = Replanner(self.traffic, self.candidates.compiler)
        self._finder = finder = Wayfinder(state, self.candidates, self.traffic)
        self.strategy = _STRATEGIES.get(self._settings.search, Sequential)(
            state, self.candidates, finder, self.replanner
        )
        self._forecaster = Forecaster(state, self.candidates, self.traffic, finder, self.strategy)
        self._known_ideal: WeakSet[Trajectory] = WeakSet()

    def get_ready(self) -> None:
        """Does the work of starting up, which belongs to no window."""
        self.candidates.start()
        self._finder.get_ready()
        self.candidates.get_ready()

    def admit_due(self) -> None:
        """Plans the flights that become ready, or leave the runway, within the window."""
        self._forecaster.look_ahead()
        self.candidates.compile_ahead()
        while (due := self.state.next_due()) and due[0] < self.state.now + self._settings.window:
            self.admit(due[1].id)

    def admit(self, flight: str) -> None:
        """Gives a waiting flight its clearance, or marks it as stranded if no rule lets it through."""
        state, traffic = self.state, self.traffic
        provisional = state.trajectories.get(flight)
        movement = provisional.movement if provisional else self.candidates.of_waiting(state.waiting[flight])
        del state.waiting[flight]
        self.candidates.admitting.append(movement)
        try:
            self._admit_awaited_by(flight)
            if movement.flight.after in state.stranded:
                strand(state, movement.flight)
                return
            state.unimpeded[flight] = self._unimpeded(movement)
            cleared = self.strategy.clearance(movement, self._take_provisional(flight))
        finally:
            self.candidates.admitting.pop()
        if cleared:
            traffic.put(cleared)
            self.strategy.after_clearing(flight)
        elif not self._gets_through(movement):
            strand(state, movement.flight)

    def admit_entangled(self, flights: Iterable[str]) -> None:
        """Plans now those of these flights that could turn out to have no way through.

        They are the ones that a planned flight waits for, and those that wait for each other in a ring.
        """
        for flight in self.state.cleared():
            self._admit_awaited_by(flight)
        for flight in flights:
            if flight in self.state.waiting and self._waits_for_itself(flight):
                self.admit(flight)

    def renew_unimpeded(self, flight: str) -> None:
        if movement := self.candidates.movement(self.state.scenario.flights_by_id[flight]):
            self.state.unimpeded[flight] = self._unimpeded(movement)

    def improve_around(self, old: Sequence[Trajectory]) -> None:
        """Improves the flights whose old trajectories these are, and those that were giving way to them."""
        traffic = self.traffic
        near = (other for each in old for other in traffic.near(each, seconds=PARAMETERS.least_gain_s))
        flights = dict.fromkeys(party.id for party in (*old, *near) if isinstance(party, Trajectory))
        waiting = self.state.waiting
        self.strategy.after_an_event(
            [name for name in flights if traffic.is_active(name) and name not in waiting]
        )

    def conclude(self) -> tuple[str, float]:
        """Ends a window, and returns its status and the most by which a plan for it could be cheaper."""
        deadlines = self.replanner.deadlines
        if self.strategy.proves_optimal() and not deadlines.fell_back:
            return "optimal", 0.0
        gap = 0.0
        for trajectory in self.state.cleared().values():
            if trajectory.end > self.state.now and trajectory not in self._known_ideal:
                excess = Group(self.replanner, [trajectory]).excess
                gap += excess
                if excess < 1e-9:  # and it stays ideal as it is flown
                    self._known_ideal.add(trajectory)
        if deadlines.fell_back or deadlines.cut_short:
            return "fallback" if deadlines.fell_back else "cut short", gap
        if gap < 1e-6:
            return "optimal", gap
        return self.strategy.name, gap

    def last_program(self) -> WindowProgram:
        """Returns the program for the flights that the last window solved for, or else for all flights."""
        replanner, active = self.replanner, self.traffic.active()
        group = Group(replanner, [each for each in active if each.id in replanner.involved] or active)
        return replanner.unreduced([widest_bounds(replanner, group, state) for state in group.states])

    def _take_provisional(self, flight: str) -> Trajectory | None:
        """Removes the flight's provisional plan, and returns it if it can still be flown."""
        provisional = self.traffic.trajectories.pop(flight, None)
        if provisional is None or provisional.start < self.state.now or self.traffic.met_by(provisional):
            return None
        return provisional

    def _admit_awaited_by(self, flight: str) -> None:
        """Admits the flights that have to free this one's stand, or bring its aircraft, first."""
        for awaited in self.state.rules.waits_for(flight):
            if awaited in self.state.waiting:
                self.admit(awaited)

    def _waits_for_itself(self, flight: str) -> bool:
        reached, unexplored = set(), [flight]
        while unexplored:
            for awaited in self.state.rules.waits_for(unexplored.pop()):
                if awaited not in reached and awaited in self.state.waiting:
                    reached.add(awaited)
                    unexplored.append(awaited)
        return flight in reached

    def _unimpeded(self, movement: Movement) -> Trajectory:
        state = FlightState.waiting(movement, movement.flight.time)
        ideal = self.replanner.ideal(state)
        if ideal.solved or self.replanner.holds(movement, needed=False) == "none":
            return ideal.trajectory
        stops = (movement.full_after + movement.lag) * movement.stages
        bounds = self.replanner.bounds(state, stops, ideal.trajectory.late, "all")
        return self.replanner.solve_alone(bounds) or ideal.trajectory

    def _gets_through(self, movement: Movement) -> bool:
        """Forces a flight in, if need be by dropping all provisional plans, and says whether that worked."""
        state = self.state
        if any(self._force_in(movement, far) for far in (False, True)):
            return True
        provisional = [self.traffic.take(flight) for flight in state.waiting if flight in state.trajectories]
        if provisional and any(self._force_in(movement, far) for far in (False, True)):
            return True
        self.traffic.put(provisional)
        return False

    def _force_in(self, movement: Movement, far: bool) -> bool:
        """Plans a flight ahead of those that wait for its stand, and says whether all then stay apart.

        With `far`, it and they get routes that share as little as can be, to pass each other on.
        """
        state, traffic, flight = self.state, self.traffic, movement.flight.id
        saved, before = state.saved(), dict(state.trajectories)
        behind = [other.id for other in traffic.active() if flight in state.rules.waits_for(other.id)]
        held_back = [traffic.take(other) for other in behind]
        waiting = FlightState.waiting(movement, state.now)
        found = fit_alone(self.replanner, waiting).trajectories
        for trajectory in (*(found or [self.replanner.ideal(waiting).trajectory]), *held_back):
            traffic.put([self.candidates.with_more_routes(trajectory, far) if far else trajectory])
        halts = recover(self.replanner, [*behind, flight], before)
        if halts.lost:
            state.restore(saved)
            return False
        state.incidents += incidents_of(halts, traffic)
        return True
