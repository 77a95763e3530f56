"""Solving for some flights while the rest stand: solve, look for conflicts, add them, and solve again."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from taxidsl.compiler.appraisal import Appraiser
from taxidsl.compiler.batches import Compiler
from taxidsl.compiler.bounds import FlightBounds, Holds
from taxidsl.compiler.giving_way import Conflict
from taxidsl.compiler.solver import Limits, Solver, Status
from taxidsl.compiler.window import WindowProgram
from taxidsl.network.trajectory.ideal import Ideal
from taxidsl.network.trajectory.movement import CandidateRoute
from taxidsl.network.trajectory.stages import node_of
from taxidsl.network.trajectory.state import FlightState
from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner.conflicts.traffic import Traffic
from taxidsl.planner.search.learning import KnownConflicts


@dataclass(frozen=True, eq=False)
class Outcome:
    """`trajectories` are safe among themselves and in the traffic, or else empty. `met` were in the way."""

    status: Status
    trajectories: tuple[Trajectory, ...] = ()
    cost: float = math.inf
    met: tuple[str, ...] = ()
    conflicts: Sequence[Conflict] = ()


class Replanner:
    """`solves` counts the programs solved, and `involved` collects the flights that they were for."""

    def __init__(self, traffic: Traffic, compiler: Compiler) -> None:
        self.traffic, self.compiler, self.solver = traffic, compiler, Solver()
        self.appraiser = Appraiser(compiler, self.solver, traffic.rules.scenario.settings.planning.holding)
        self.solves = 0
        self.involved: dict[str, None] = {}

    def ideal(self, state: FlightState) -> Ideal:
        return self.appraiser.ideals(state)[0]

    def bounds(
        self,
        state: FlightState,
        delay: float,
        late: float,
        holds: Holds,
        routes: tuple[CandidateRoute, ...] | None = None,
    ) -> FlightBounds:
        """These bounds, widened to take in whatever the user's own rows make the flight do."""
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
        """With a cutoff, "infeasible" is the usual answer, and is only checked if `doubt_infeasible`."""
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

    def solve_alone(self, bounds: FlightBounds, limits: Limits) -> Trajectory | None:
        """With the airport to itself."""
        window = WindowProgram({bounds: self.compiler.model(bounds.movement)})
        values = self.solver.solve(window.program, limits).values
        return None if values is None else window.trajectories(values)[0]

    def unreduced(self, flights: Sequence[FlightBounds], limits: Limits) -> WindowProgram:
        """The program with every stage and every X, and with the conflicts that solving it runs into."""
        conflicts = self.solve(flights, limits).conflicts
        models = self.compiler.build([bounds.movement for bounds in flights], keep_X=True)
        return WindowProgram(dict(zip(flights, models, strict=True)), conflicts, every_stage=True)
