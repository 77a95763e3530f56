"""Solving a slice with HiGHS, without trusting it to answer, or to answer in time."""

import math
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal

import highspy
import numpy as np

from taxidsl.model.movement import Floats
from taxidsl.model.slicing import Slice

Status = Literal["optimal", "feasible", "infeasible", "failed"]

# These programs are small and many, so HiGHS's heuristics and restarts cost more than they find.
_OPTIONS: dict[str, Any] = {
    "output_flag": False,
    "threads": 1,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_effort": 0.0,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_find_analytic_centre": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_root_presolve_only": True,
    "mip_pscost_minreliable": 1,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 1e-5,
}
_WORK_PER_SOLVE = 100
_GRACE = 0.2
_ROW_TOLERANCE = 1e-5


@dataclass(frozen=True, slots=True)
class Limits:
    """`deadline` is on `time.monotonic`. A solution has to cost less than `cutoff`.

    Conflicts are added, and the program solved again, until the solver's `work` has reached `until`.
    """

    deadline: float = math.inf
    nodes: int = highspy.kHighsIInf
    cutoff: float = math.inf
    until: float = math.inf
    presolve: bool = True


@dataclass(frozen=True, eq=False)
class Answer:
    status: Status
    values: Floats | None = None
    objective: float = math.inf


class Solver:
    """`work` counts simplex iterations, and some for each solve: a clock that is the same everywhere."""

    def __init__(self) -> None:
        self.work = 0
        self._highs = _configured()

    def solve(self, piece: Slice, limits: Limits) -> Answer:
        answer = self._run(piece, piece.lower, piece.upper, limits)
        if answer.values is None:
            return answer
        # A switch that is off by the solver's tolerance, times its big-M, would break a row.
        whole = np.where(piece.integer, answer.values.round(), answer.values)
        if _satisfies(piece, whole):
            return Answer(answer.status, whole, float(piece.cost @ whole))
        fixed = (np.where(piece.integer, whole, bound) for bound in (piece.lower, piece.upper))
        again = self._run(piece, next(fixed), next(fixed), Limits(limits.deadline))
        if again.values is None or not _satisfies(piece, again.values):
            return Answer("failed")
        return Answer(answer.status, again.values, again.objective)

    def _run(self, piece: Slice, lower: Floats, upper: Floats, limits: Limits) -> Answer:
        highs, seconds = self._highs, limits.deadline - time.monotonic()
        if seconds <= 0:
            return Answer("failed")
        _set(highs, time_limit=seconds, mip_max_nodes=limits.nodes, objective_bound=limits.cutoff)
        _set(highs, presolve="on" if limits.presolve else "off")
        load(highs, piece, lower, upper)
        if not self._finishes(seconds + _GRACE):
            return Answer("failed")
        status, info = highs.getModelStatus(), highs.getInfo()
        self.work += _WORK_PER_SOLVE + max(0, info.simplex_iteration_count)
        if status in (highspy.HighsModelStatus.kInfeasible, highspy.HighsModelStatus.kObjectiveBound):
            return Answer("infeasible")
        if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
            return Answer("failed")
        proven = status == highspy.HighsModelStatus.kOptimal
        if info.objective_function_value >= limits.cutoff:
            return Answer("infeasible" if proven else "failed")
        values = np.array(highs.getSolution().col_value)
        return Answer("optimal" if proven else "feasible", values, info.objective_function_value)

    def _finishes(self, seconds: float) -> bool:
        """Solve on another thread, so that neither Ctrl-C nor the deadline has to wait for HiGHS."""
        highs, done = self._highs, threading.Event()

        def work() -> None:
            with suppress(Exception):  # its status then says that there is no solution
                highs.run()
            done.set()

        threading.Thread(target=work, daemon=True).start()
        try:
            return done.wait(min(seconds, threading.TIMEOUT_MAX))
        finally:
            if not done.is_set():
                highs.cancelSolve()
                self._highs = _configured()
                done.wait(_GRACE)


def load(highs: highspy.Highs, piece: Slice, lower: Floats, upper: Floats) -> None:
    matrix = piece.matrix
    sizes = matrix.shape[1], matrix.shape[0], matrix.nnz
    sense = int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), 0.0
    entries = matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data
    integer = (piece.integer & (lower < upper)).astype(np.int32)
    highs.passModel(
        *sizes, *sense, piece.cost, lower, upper, piece.row_lower, piece.row_upper, *entries, integer
    )


def _satisfies(piece: Slice, values: Floats) -> bool:
    rows = piece.matrix @ values
    breaches = piece.row_lower - rows, rows - piece.row_upper, piece.lower - values, values - piece.upper
    return bool(np.concatenate(breaches).max() <= _ROW_TOLERANCE)


def _configured() -> highspy.Highs:
    highs = highspy.Highs()
    _set(highs, **_OPTIONS)
    highs.HandleUserInterrupt = True
    return highs


def _set(highs: highspy.Highs, **options: Any) -> None:
    for name, value in options.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise ValueError(f"HiGHS refuses the option {name} = {value!r}")
