"""Solving for some flights while the rest stand: solve, look for conflicts, add them, and solve again."""

import math
from collections.abc import Container, Sequence
from dataclasses import dataclass, replace

from taxidsl.compiler.appraisal import Appraiser
from taxidsl.compiler.batches import Compiler
from taxidsl.compiler.bounds import FlightBounds, Holds
from taxidsl.compiler.giving_way import Conflict
from taxidsl.compiler.solver import Limits, Solver, Status
from taxidsl.compiler.window import WindowProgram
from taxidsl.network.trajectory.ideal import Ideal
from taxidsl.network.trajectory.movement import CandidateRoute, Movement
from taxidsl.network.trajectory.stages import node_of
from taxidsl.network.trajectory.state import FlightState
from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner.conflicts.traffic import Traffic
from taxidsl.planner.deadlines import Deadlines
from taxidsl.planner.parameters import PARAMETERS
from taxidsl.planner.solving.known_conflicts import KnownConflicts

_WORK_PER_FLIGHT = 30
"""Putting one flight into a program, and checking its answer, takes as long as this many iterations."""


@dataclass(frozen=True, eq=False)
class Outcome:
    """The result of a solve. Its `trajectories` are safe or else empty, and `met` were in their way."""

    status: Status
    trajectories: tuple[Trajectory, ...] = ()
    cost: float = math.inf
    met: tuple[str, ...] = ()
    conflicts: Sequence[Conflict] = ()


class Replanner:
    """Solves the model for some flights. `involved` collects the flights of the programs that it `solves`."""

    def __init__(self, traffic: Traffic, compiler: Compiler) -> None:
        self.traffic, self.compiler, self.solver = traffic, compiler, Solver()
        self.holding = traffic.rules.scenario.settings.planning.holding
        self.appraiser = Appraiser(compiler, self.solver, self.holding)
        self.deadlines = Deadlines()
        self.solves = self._overhead = 0
        self.involved: dict[str, None] = {}

    @property
    def work(self) -> int:
        """The work of all solves so far, counted in simplex iterations."""
        return self.solver.work + self._overhead

    def compile(self, movements: Sequence[Movement]) -> None:
        """Builds the models that these movements lack in one go, which is quicker than one by one."""
        self.compiler.models(movements)

    def ideal(self, state: FlightState) -> Ideal:
        """Returns the best that a flight could still do with the airport to itself."""
        return self.appraiser.ideals(state)[0]

    def limits(
        self, cutoff: float = math.inf, improving: bool = False, work: float = PARAMETERS.solve_work
    ) -> Limits:
        """Returns the limits for a solve that may take `work` from now, and must cost less than `cutoff`."""
        deadline = self.deadlines.improving if improving else self.deadlines.solving
        nodes = math.ceil(PARAMETERS.solve_nodes * work / PARAMETERS.solve_work)
        return Limits(nodes, cutoff, self.solver.work + work, deadline)

    def holds(self, movement: Movement, needed: bool) -> Holds:
        """Returns the holds to offer a flight: none, unless they are `needed` or pay by themselves."""
        if not self.holding:
            return "none"
        if movement.shortest_stop < 0:
            return "all"
        return "some" if needed else "none"

    def adopt(self, new: Sequence[Trajectory], provisional: Container[str] = ()) -> list[str]:
        """Puts trajectories in place, and returns the flights that changed.

        A clearance stays as it was if that is as cheap and still fits, so that no crew is troubled in vain.
        """
        traffic, cost, changed = self.traffic, self.appraiser.cost, []
        old = [traffic.trajectories[each.id] for each in new]
        traffic.put(new)
        for was, now in zip(old, new, strict=True):
            if was.id not in provisional and cost(was) <= cost(now) + 1e-6 and not traffic.met_by(was):
                traffic.put([was])
            else:
                changed.append(now.id)
        return changed

    def bounds(
        self,
        state: FlightState,
        delay: float,
        late: float,
        holds: Holds,
        routes: tuple[CandidateRoute, ...] | None = None,
    ) -> FlightBounds:
        """Returns a flight's bounds for a solve, widened to take in whatever the user's rows make it do."""
        ideals = self.appraiser.ideals(state)
        solved = ideals[0].solved
        if solved is not None and solved.holds[node_of(state.first_open) + state.holding :].any():
            holds = "all"
        possible = {ideal.route for ideal in ideals}
        routes = routes or tuple(route for route in state.routes if route in possible)
        return FlightBounds(state, routes, delay, late, holds, solved)

    def solve(
        self, flights: Sequence[FlightBounds], limits: Limits, doubt_infeasible: bool = False
    ) -> Outcome:
        """Returns the cheapest trajectories for these flights that keep clear of all the others.

        With a cutoff, "infeasible" is the usual answer, so it is only checked if `doubt_infeasible`.
        """
        models = dict(
            zip(flights, self.compiler.models([bounds.movement for bounds in flights]), strict=True)
        )
        guesses = {
            bounds.id: [i.trajectory for i in self.appraiser.ideals(bounds.state) if i.route in bounds.routes]
            for bounds in flights
        }
        known = KnownConflicts(self.traffic, flights, guesses)
        known.learn(self.traffic.conflicts_of([options[0] for options in guesses.values()]))
        self.involved.update(dict.fromkeys(guesses))
        status: Status = "failed"
        while self.solver.work < limits.until:
            self.solves += 1
            self._overhead += _WORK_PER_FLIGHT * len(flights)
            window = WindowProgram(models, known.all())
            answer = self.solver.solve(window.program, limits)
            if answer.status == "infeasible" and doubt_infeasible:
                answer = self.solver.solve(window.program, replace(limits, presolve=False))
            if answer.values is None:
                status = answer.status
                break
            trajectories = window.trajectories(answer.values)
            broken = self.traffic.conflicts_of(trajectories)
            if not broken:
                return Outcome(answer.status, trajectories, answer.objective, tuple(known.met), known.all())
            if not known.learn(broken):
                break
        return Outcome(status, met=tuple(known.met), conflicts=known.all())

    def solve_alone(self, bounds: FlightBounds) -> Trajectory | None:
        """Returns a flight's cheapest trajectory with the airport to itself, if the solver finds it."""
        window = WindowProgram({bounds: self.compiler.model(bounds.movement)})
        values = self.solver.solve(window.program, self.limits()).values
        return None if values is None else window.trajectories(values)[0]

    def unreduced(self, flights: Sequence[FlightBounds]) -> WindowProgram:
        """Returns the program with every stage and every X, and the conflicts that solving it runs into."""
        conflicts = self.solve(flights, Limits(PARAMETERS.solve_nodes)).conflicts
        models = self.compiler.build([bounds.movement for bounds in flights], keep_X=True)
        return WindowProgram(dict(zip(flights, models, strict=True)), conflicts, every_stage=True)
