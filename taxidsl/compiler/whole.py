"""One linopy model with all of its conflicts, solved by linopy itself."""

import logging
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


class WholeModel:
    def __init__(
        self, flights: Sequence[FlightBounds], families: Sequence[Family], conflicts: Sequence[Conflict]
    ) -> None:
        self._flights = flights
        longest_hold = max(bounds.delays[1].item(-1) for bounds in flights)
        self._f = f = Formulation(
            [bounds.movement for bounds in flights], families, longest_hold, frozen=False
        )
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
        """The trajectories, and whether they are proved the best. Raises `ModelError` if there are none."""
        if solver not in linopy.available_solvers:
            known = ", ".join(linopy.available_solvers)
            raise ValueError(f"linopy finds no solver {solver!r} here; choose from {known}")
        options = {"progress": False, **_OPTIONS.get(solver, {}), **options}
        condition = self._run(solver, options)
        if condition == "infeasible" and solver == "highs":  # its presolve has been wrong about that
            condition = self._run(solver, options | {"presolve": "off"})
        if not self._has_solution():
            raise ModelError("no-solution", f"{solver} found no plan for the period: it ended as {condition}")
        # A switch that is off by the solver's tolerance, times its big-M, would break a row.
        with self._integers_fixed():
            if self._run(solver, options) != "optimal":
                raise ModelError("no-solution", f"the plan from {solver} breaks a row once it is rounded")
        route, T = (
            self.model.variables["route"].solution.to_numpy(),
            self.model.variables["T"].solution.to_numpy(),
        )
        trajectories = [
            bounds.state.trajectory(bounds.movement.routes[int(route[row].argmax())], _without_noise(T[row]))
            for row, bounds in enumerate(self._flights)
        ]
        return trajectories, condition == "optimal"

    def _run(self, solver: str, options: dict[str, Any]) -> str:
        logger = logging.getLogger("linopy")
        level = logger.level
        logger.setLevel(logging.ERROR)
        try:
            return str(self.model.solve(solver, **options)[1])
        finally:
            logger.setLevel(level)

    def _has_solution(self) -> bool:
        """At a time limit with no solution, linopy says `ok` and gives zeros."""
        if self.model.status != "ok":
            return False
        return bool((self.model.variables["route"].solution.sum("candidate") > 0.5).all())

    @contextmanager
    def _integers_fixed(self) -> Iterator[None]:
        variables = [self.model.variables[name] for name in (*self.model.binaries, *self.model.integers)]
        bounds = [(variable.lower.copy(), variable.upper.copy()) for variable in variables]
        try:
            for variable in variables:
                whole = variable.solution.round().fillna(0) + 0.0
                variable.update(lower=whole, upper=whole)
            yield
        finally:
            for variable, (lower, upper) in zip(variables, bounds, strict=True):
                variable.update(lower=lower, upper=upper)


def _without_noise(delays: Any) -> Any:
    """A delay that grows by less than a microsecond is no hold."""
    growth = np.diff(delays, prepend=0.0)
    return np.where(np.abs(growth) < 1e-6, 0.0, growth).cumsum()
