"""The planning work of a window: admitting flights, and replanning them by the chosen search."""

from collections.abc import Iterable
from weakref import WeakSet

from taxidsl.compiler.extension import Extension
from taxidsl.compiler.window import WindowProgram
from taxidsl.domain.diagnostic import Diagnostic
from taxidsl.domain.plan import Incident
from taxidsl.network.trajectory.movement import Movement
from taxidsl.network.trajectory.state import FlightState
from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner.candidates import Candidates
from taxidsl.planner.causes import standstill_of
from taxidsl.planner.conflicts.traffic import Traffic
from taxidsl.planner.events.recovery import incidents_of, recover
from taxidsl.planner.search.budget import SearchBudget
from taxidsl.planner.search.exact import prove, widest_bounds
from taxidsl.planner.search.group import Group
from taxidsl.planner.search.improving import Improver
from taxidsl.planner.search.provisional import Forecaster
from taxidsl.planner.search.replanning import Outcome, Replanner
from taxidsl.planner.search.sequential import fit_alone
from taxidsl.planner.search.wayfinding import sees_ahead
from taxidsl.planner.state import PlannerState

_WORTH_MOVING = 5.0
"""In seconds of taxiing, the extra cost of a delay's place from which the solver looks for a better one."""


class Dispatcher:
    def __init__(self, state: PlannerState, extend: Extension | None = None) -> None:
        self.state, self._settings = state, state.scenario.settings.planning
        self.candidates, self.traffic = Candidates(state, extend), Traffic(state)
        self.replanner = Replanner(self.traffic, self.candidates.compiler)
        # The model's own searches need no first plan from elsewhere, unless there are flights to foresee.
        is_wanted = self._settings.search == "local" or sees_ahead(state.scenario)
        self._forecaster = Forecaster(state, self.candidates, self.replanner) if is_wanted else None
        self.improver = Improver(state, self.candidates, self.replanner)
        self._known_ideal: WeakSet[Trajectory] = WeakSet()

    def get_ready(self) -> None:
        """Do the work of starting up, which belongs to no window."""
        self.candidates.start()
        if self._forecaster is not None:
            self._forecaster.get_ready()
        self.candidates.get_ready()

    def admit_due(self, budget: SearchBudget) -> None:
        """Plan the flights that become ready, or leave the runway, within the window."""
        if self._forecaster is not None:
            self._forecaster.look_ahead(budget)
        while (due := self.state.next_due()) and due[0] < self.state.now + self._settings.window:
            self.admit(due[1].id, budget)

    def admit(self, flight: str, budget: SearchBudget) -> None:
        state, traffic = self.state, self.traffic
        provisional = state.trajectories.get(flight)
        movement = provisional.movement if provisional else self.candidates.of_waiting(state.waiting[flight])
        del state.waiting[flight]
        self.candidates.admitting.append(movement)
        try:
            self._admit_awaited_by(flight, budget)
            if movement.flight.after in state.stranded:
                self._strand(flight, f"{movement.flight.after} cannot bring its aircraft")
                return
            state.unimpeded[flight] = self._unimpeded(movement, budget)
            outcome = self._first_plan(movement, budget)
        finally:
            self.candidates.admitting.pop()
        if outcome.trajectories:
            traffic.put(outcome.trajectories)
            self.improver.after_admitting(flight, outcome.met, budget)
            if self._forecaster and not sees_ahead(state.scenario) and not budget.is_over(improving=True):
                self._forecaster.reorderer.reroute([flight, *outcome.met])
        elif not self._gets_through(movement, budget):
            self._strand(flight, f"{standstill_of(state.rules, flight)}, and they cannot pass each other")

    def admit_entangled(self, flights: Iterable[str], budget: SearchBudget) -> None:
        """Plan now those of these flights that could turn out to have no way through.

        They are the ones that a planned flight waits for, and those that wait for each other in a ring.
        """
        for flight in self.state.cleared():
            self._admit_awaited_by(flight, budget)
        for flight in flights:
            if flight in self.state.waiting and self._waits_for_itself(flight):
                self.admit(flight, budget)

    def renew_unimpeded(self, flight: str, budget: SearchBudget) -> None:
        if movement := self.candidates.movement(self.state.scenario.flights_by_id[flight]):
            self.state.unimpeded[flight] = self._unimpeded(movement, budget)

    def can_be_on_time(self, trajectory: Trajectory, budget: SearchBudget) -> bool:
        """Whether a flight under way can still lose the time that it is ahead by."""
        state = self.traffic.state_of(trajectory)
        return trajectory.end > self.state.now and bool(fit_alone(self.replanner, state, budget).trajectories)

    def conclude(self, budget: SearchBudget) -> tuple[str, float]:
        """The window's status, and the most by which a plan for it could be cheaper."""
        exact = self._settings.search == "exact"
        if exact and prove(self.replanner, self._settings.holding) and not budget.fell_back:
            return "optimal", 0.0
        gap = 0.0
        for trajectory in self.state.cleared().values():
            if trajectory.end > self.state.now and trajectory not in self._known_ideal:
                excess = Group(self.replanner, [trajectory.id]).excess
                gap += excess
                if excess < 1e-9:  # and it stays ideal as it is flown
                    self._known_ideal.add(trajectory)
        if budget.fell_back or budget.cut_short:
            return "fallback" if budget.fell_back else "cut short", gap
        if gap < 1e-6 and not self.state.scenario.is_practice:
            return "optimal", gap
        return "local" if exact else self._settings.search, gap

    def last_program(self) -> WindowProgram:
        """For the flights that the last window solved for, or else for all. The others stand as they are."""
        traffic, replanner, holding = self.traffic, self.replanner, self._settings.holding
        solved = [flight for flight in replanner.involved if traffic.is_active(flight)]
        group = Group(replanner, solved or [trajectory.id for trajectory in traffic.active()])
        bounds = [widest_bounds(replanner, group, state, holding) for state in group.states]
        return replanner.unreduced(bounds, SearchBudget(holding).limits())

    def _first_plan(self, movement: Movement, budget: SearchBudget) -> Outcome:
        """The provisional one, if the model and the traffic bear it out. Otherwise the solver's."""
        traffic, replanner = self.traffic, self.replanner
        state = FlightState.waiting(movement, traffic.now)
        provisional = traffic.trajectories.pop(movement.flight.id, None)
        if provisional is not None and (provisional.start < traffic.now or traffic.met_by(provisional)):
            provisional = None
        if provisional is None and self._forecaster and self.state.scenario.is_practice:
            way = self._forecaster.practice.way(movement)
            provisional = way if way and not traffic.met_by(way) else None
        if provisional is None or not replanner.appraiser.allows(provisional, traffic.now):
            return fit_alone(replanner, state, budget)
        if self.state.scenario.is_practice:
            return Outcome("feasible", (provisional,))
        ideal, cost = replanner.ideal(state), replanner.appraiser.cost(provisional)
        in_the_way = traffic.met_by(ideal.trajectory) if cost > ideal.floor + 1e-6 else []
        met = tuple(other.id for other in in_the_way if isinstance(other, Trajectory))
        searched = Outcome("feasible", (provisional,), cost, met)
        # The search through time knows neither the user's terms, nor stops that pay by themselves, nor where
        # losing time counts for more.
        is_badly_placed = provisional.place_cost > _WORTH_MOVING * movement.second_price
        if ideal.solved or (movement.short_stops_pay and budget.holding) or is_badly_placed:
            return min(
                searched, fit_alone(replanner, state, budget, or_wait=False), key=lambda found: found.cost
            )
        return searched

    def _admit_awaited_by(self, flight: str, budget: SearchBudget) -> None:
        """A flight can only be planned once it is known when its stand is free, or its aircraft in."""
        for awaited in self.state.rules.waits_for(flight):
            if awaited in self.state.waiting:
                self.admit(awaited, budget)

    def _waits_for_itself(self, flight: str) -> bool:
        reached, unexplored = set(), [flight]
        while unexplored:
            for awaited in self.state.rules.waits_for(unexplored.pop()):
                if awaited not in reached and awaited in self.state.waiting:
                    reached.add(awaited)
                    unexplored.append(awaited)
        return flight in reached

    def _unimpeded(self, movement: Movement, budget: SearchBudget) -> Trajectory:
        state = FlightState.waiting(movement, movement.flight.time)
        ideal = self.replanner.ideal(state)
        if ideal.solved or budget.holds(movement, needed=False) == "none":
            return ideal.trajectory
        stops = (movement.full_after + movement.lag) * movement.stages
        bounds = self.replanner.bounds(state, stops, ideal.trajectory.late, "all")
        return self.replanner.solve_alone(bounds, budget.limits()) or ideal.trajectory

    def _gets_through(self, movement: Movement, budget: SearchBudget) -> bool:
        """If need be without the provisional plans, which are then made again round it."""
        state = self.state
        if any(self._force_in(movement, budget, far) for far in (False, True)):
            return True
        provisional = [self.traffic.take(flight) for flight in state.waiting if flight in state.trajectories]
        if provisional and any(self._force_in(movement, budget, far) for far in (False, True)):
            return True
        self.traffic.put(provisional)
        return False

    def _force_in(self, movement: Movement, budget: SearchBudget, far: bool) -> bool:
        """Others' plans count on this flight being gone from its stand, so they are the ones to wait.

        With `far`, it and they get routes that share as little as can be, to pass each other on.
        """
        state, traffic, flight = self.state, self.traffic, movement.flight.id
        saved, before = state.saved(), dict(state.trajectories)
        behind = [other.id for other in traffic.active() if flight in state.rules.waits_for(other.id)]
        held_back = [traffic.take(other) for other in behind]
        waiting = FlightState.waiting(movement, state.now)
        found = fit_alone(self.replanner, waiting, budget).trajectories
        for trajectory in (*(found or [self.replanner.ideal(waiting).trajectory]), *held_back):
            traffic.put([self.candidates.with_more_routes(trajectory, far) if far else trajectory])
        halts = recover(self.replanner, [*behind, flight], before, budget)
        if halts.lost:
            state.restore(saved)
            return False
        state.incidents += incidents_of(halts, traffic)
        return True

    def _strand(self, flight: str, reason: str) -> None:
        state, message = self.state, f"{flight} cannot get through: {reason}"
        hint = "change a stand or a time, or say with `after` which flights are one aircraft"
        state.withdraw(flight)
        state.stranded[flight] = Diagnostic(
            "stand-deadlock", message, state.scenario.place("flight", flight), hint
        )
        state.incidents.append(Incident(state.now, (flight,), message, ("missing",)))
