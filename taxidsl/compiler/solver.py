"""Solving a program with HiGHS, within limits that are counts, and without taking its answer on trust."""

import math
import threading
import time
from dataclasses import dataclass, replace
from typing import Any, Literal

import highspy
import numpy as np

from taxidsl.compiler.program import Program
from taxidsl.network.trajectory.arrays import Floats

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
    "mip_pool_soft_limit": 1,
    "mip_root_presolve_only": True,
    "mip_pscost_minreliable": 0,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 1e-5,
}
_WORK_PER_SOLVE = 100
_USUAL_ROWS = 200
"""An iteration on a program with more rows than this counts for more."""
_ROW_TOLERANCE = 1e-5
_SECONDS_TO_CANCEL = 0.2


@dataclass(frozen=True, slots=True)
class Limits:
    """A solve takes at most `nodes` branch-and-bound nodes, and its solution costs less than `cutoff`.

    Conflicts are added, and the program solved again, until the solver's `work` has reached `until`. Only a
    live run has a `deadline`, on `time.monotonic`.
    """

    nodes: int = highspy.kHighsIInf
    cutoff: float = math.inf
    until: float = math.inf
    deadline: float | None = None
    presolve: bool = True


@dataclass(frozen=True, eq=False)
class Answer:
    status: Status
    values: Floats | None = None
    objective: float = math.inf


class Solver:
    """`work` counts simplex iterations, and some for each solve: a clock that is the same everywhere.

    `faults` counts the times that HiGHS crashed, or had to be left behind.
    """

    def __init__(self) -> None:
        self.work = self.faults = 0
        self._highs = configured()

    def solve(self, program: Program, limits: Limits) -> Answer:
        answer = self._run(program, limits)
        if answer.status == "infeasible" and limits.presolve and limits.cutoff == math.inf:
            # HiGHS's presolve has called feasible big-M programs infeasible.
            answer = self._run(program, replace(limits, presolve=False))
        if answer.values is None:
            return answer
        # A switch that is off by the solver's tolerance, times its big-M, would break a row.
        whole = np.where(program.integer, answer.values.round(), answer.values)
        if program.shortfall(whole) <= _ROW_TOLERANCE:
            return Answer(answer.status, whole, program.objective(whole))
        lower, upper = (np.where(program.integer, whole, bound) for bound in (program.lower, program.upper))
        again = self._run(replace(program, lower=lower, upper=upper), Limits(deadline=limits.deadline))
        if again.values is None or program.shortfall(again.values) > _ROW_TOLERANCE:
            return Answer("failed")
        return Answer(answer.status, again.values, again.objective)

    def _run(self, program: Program, limits: Limits) -> Answer:
        highs = self._highs
        set_options(
            highs,
            mip_max_nodes=limits.nodes,
            objective_bound=limits.cutoff - program.offset,
            presolve="on" if limits.presolve else "off",
        )
        self.work += _WORK_PER_SOLVE
        load(highs, replace(program, offset=0.0))
        if not self._finishes(limits):
            return Answer("failed")
        status, info = highs.getModelStatus(), highs.getInfo()
        self.work += max(0, info.simplex_iteration_count) * max(len(program.rows), _USUAL_ROWS) // _USUAL_ROWS
        if status in (highspy.HighsModelStatus.kInfeasible, highspy.HighsModelStatus.kObjectiveBound):
            return Answer("infeasible")
        unbounded = status == highspy.HighsModelStatus.kUnbounded
        if unbounded or info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
            return Answer("failed")
        proven = status == highspy.HighsModelStatus.kOptimal
        objective = info.objective_function_value + program.offset
        if objective >= limits.cutoff:
            return Answer("infeasible" if proven else "failed")
        return Answer("optimal" if proven else "feasible", np.array(highs.getSolution().col_value), objective)

    def _finishes(self, limits: Limits) -> bool:
        """A long solve is on another thread, so that neither Ctrl-C nor a deadline has to wait for HiGHS.

        HiGHS's own `time_limit` would not do: for an LP it counts from the creation of the `Highs` object.
        """
        highs, deadline, done = self._highs, limits.deadline, threading.Event()
        seconds = None if deadline is None else min(deadline - time.monotonic(), threading.TIMEOUT_MAX)
        if seconds is not None and seconds <= 0:
            return False

        def work() -> None:
            try:
                highs.run()
            except Exception:  # its status then says that there is no solution
                self.faults += 1
            done.set()

        if deadline is None and limits.nodes < highspy.kHighsIInf:
            work()
            return True
        highs.HandleUserInterrupt = True
        threading.Thread(target=work, daemon=True).start()
        try:
            return done.wait(seconds)
        finally:
            if not done.is_set():
                self.faults += 1
                highs.cancelSolve()
                self._highs = configured()
                done.wait(_SECONDS_TO_CANCEL)
            else:
                highs.HandleUserInterrupt = False  # it calls back into Python at every step


def load(highs: highspy.Highs, program: Program) -> None:
    rows = program.rows
    sizes = len(program.cost), len(rows), len(rows.value)
    sense = int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), program.offset
    columns = program.cost, program.lower, program.upper
    starts = np.searchsorted(rows.row, np.arange(len(rows) + 1))
    entries = starts.astype(np.int32), rows.column.astype(np.int32), rows.value
    integer = (program.integer & (program.lower < program.upper)).astype(np.int32)
    status = highs.passModel(*sizes, *sense, *columns, rows.lower, rows.upper, *entries, integer)
    if status == highspy.HighsStatus.kError:
        highs.clearModel()  # so that the answer is "failed", and not that of the program before


def configured() -> highspy.Highs:
    highs = highspy.Highs()
    set_options(highs, **_OPTIONS)
    return highs


def set_options(highs: highspy.Highs, **options: Any) -> None:
    for name, value in options.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise ValueError(f"HiGHS refuses the option {name} = {value!r}")
