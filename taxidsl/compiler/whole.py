"""States a period as one linopy model with all of its conflicts, and has linopy solve it."""

import logging
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import linopy
import numpy as np
import xarray as xr

from taxidsl.compiler.bounds import FlightBounds
from taxidsl.compiler.formulation import Family, Formulation
from taxidsl.compiler.giving_way import Conflict
from taxidsl.compiler.matrix import ModelError
from taxidsl.compiler.pairing import add_conflicts
from taxidsl.compiler.solver import fresh_thread_pool, solver_failed
from taxidsl.network.trajectory.trajectory import Trajectory

# Solvers stop within 0.01 % by default, and beside the price of lateness that is a great deal of fuel.
_OPTIONS: dict[str, dict[str, Any]] = {
    "highs": {
        "output_flag": False,
        "mip_rel_gap": 0.0,
        "mip_abs_gap": 1e-5,
        "mip_feasibility_tolerance": 1e-8,
    },
    "scip": {"display/verblevel": 0, "numerics/feastol": 1e-8},
}
# SCIP has no duals for the rows that it simplifies away.
_FOR_DUALS = {"scip": {"presolving/maxrounds": 0, "propagating/maxrounds": 0, "propagating/maxroundsroot": 0}}
_EXPLAINED = {
    *("infeasible", "unbounded", "infeasible_or_unbounded"),
    *("time_limit", "iteration_limit", "terminated_by_limit", "user_interrupt"),
}
"""The ways in which a sound solver can end without a plan."""
_NO_BOUND = 1e20


class WholeModel:
    """The linopy `model` of these flights with all of their conflicts, as `taxidsl.compile` gives it.

    After a solve, `gap` is the most that a better plan could save, if the solver gives a bound.
    """

    def __init__(
        self, flights: Sequence[FlightBounds], families: Sequence[Family], conflicts: Sequence[Conflict]
    ) -> None:
        self._flights = flights
        self.gap: float | None = None
        longest_hold = max(bounds.delays[1].item(-1) for bounds in flights)
        f = Formulation([bounds.movement for bounds in flights], families, longest_hold, frozen=False)
        self.model = f.model
        # The big-Ms of the conflicts follow from these bounds.
        padded = np.array(
            [np.pad(b.delays, [(0, 0), (0, len(f.stage) - b.movement.stages)], "edge") for b in flights]
        )
        coords = [f.flight, f.stage]
        T, share = (f.model.variables[name] for name in ("T", "share"))
        T.update(lower=xr.DataArray(padded[:, 0], coords), upper=xr.DataArray(padded[:, 1], coords))
        may_hold = xr.DataArray([float(bounds.holds != "none") for bounds in flights], [f.flight])
        share.update(upper=share.upper * may_hold)
        f.name_times()
        add_conflicts(f, conflicts)

    def solve(self, solver: str, **options: Any) -> tuple[list[Trajectory], bool]:
        """Returns the best trajectories found and whether they are optimal, or raises `ModelError`.

        The model is left with them as its solution, and with the duals of the linear program that
        remains when the binaries are fixed.
        """
        if solver not in linopy.available_solvers:
            known = ", ".join(linopy.available_solvers)
            raise ValueError(f"linopy finds no solver {solver!r} here; choose from {known}")
        options = {"progress": False, **_OPTIONS.get(solver, {}), **options}
        condition = self._run(solver, options)
        if condition == "infeasible" and solver == "highs":  # its presolve has been wrong about that
            condition = self._run(solver, options | {"presolve": "off"})
        if not self._has_solution():
            if condition not in _EXPLAINED:
                raise solver_failed(f"{solver} ended as {condition}")
            raise ModelError("no-solution", f"{solver} found no plan for the period: it ended as {condition}")
        bound = self._bound(solver)
        # A switch that is off by the solver's tolerance, times its big-M, would break a row.
        unlimited = {name: value for name, value in options.items() if not re.search("(?i)time|limit", name)}
        with self._integers_fixed():
            if self._run(solver, unlimited | _FOR_DUALS.get(solver, {})) != "optimal":
                raise solver_failed(f"the plan from {solver} breaks a row once it is rounded")
        self.gap = 0.0 if condition == "optimal" else None
        if bound is not None:
            self.gap = round(abs((self.model.objective.value or 0.0) - bound), 6)
        route = self.model.variables["route"].solution.to_numpy()
        T = self.model.variables["T"].solution.to_numpy()
        trajectories = [
            bounds.state.trajectory(bounds.movement.routes[int(route[row].argmax())], _without_noise(T[row]))
            for row, bounds in enumerate(self._flights)
        ]
        return trajectories, condition == "optimal"

    def _bound(self, solver: str) -> float | None:
        """Returns the cost that the last solve proved no plan can beat, if the solver gives one."""
        if solver == "scip":  # linopy does not pass on its bound
            bound = self.model.solver_model.getDualbound()
        else:
            report = self.model.solver and self.model.solver.report
            bound = report and report.dual_bound
        return None if bound is None or abs(bound) >= _NO_BOUND else float(bound)

    def _run(self, solver: str, options: dict[str, Any]) -> str:
        logger = logging.getLogger("linopy")
        level = logger.level
        logger.setLevel(logging.ERROR)
        try:
            with fresh_thread_pool():
                return str(self.model.solve(solver, **options)[1])
        finally:
            logger.setLevel(level)

    def _has_solution(self) -> bool:
        """Returns whether each flight has a route. At a time limit, linopy may say `ok` and give zeros."""
        if self.model.status != "ok":
            return False
        return bool((self.model.variables["route"].solution.sum("candidate") > 0.5).all())

    @contextmanager
    def _integers_fixed(self) -> Iterator[None]:
        """Makes the model a linear program within the block, with each integer at its rounded solution."""
        variables = [self.model.variables[name] for name in (*self.model.binaries, *self.model.integers)]
        bounds = [(variable.lower.copy(), variable.upper.copy()) for variable in variables]
        try:
            for variable in variables:
                whole = variable.solution.round().fillna(0) + 0.0
                variable.update(lower=whole, upper=whole)
                variable.relax()
            yield
        finally:
            for variable, (lower, upper) in zip(variables, bounds, strict=True):
                variable.unrelax()
                variable.update(lower=lower, upper=upper)


def _without_noise(delays: Any) -> Any:
    """Returns the delays without steps of under a microsecond, which would be taken for holds."""
    growth = np.diff(delays, prepend=0.0)
    return np.where(np.abs(growth) < 1e-6, 0.0, growth).cumsum()
