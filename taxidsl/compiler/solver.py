"""Solves programs with HiGHS."""

import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from typing import Any, Literal

import highspy
import numpy as np
from highspy import HighsModelStatus

from taxidsl.compiler.matrix import ModelError
from taxidsl.compiler.program import ArrayProgram
from taxidsl.network.trajectory.arrays import Floats

Status = Literal["optimal", "feasible", "infeasible", "unbounded", "failed"]
"""After "failed" nothing is known: the solver met a limit or an error, and a solution may well exist."""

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
    """The limits on a solve, which are counts so that a plan does not depend on the machine's speed.

    A solve takes at most `nodes` branch-and-bound nodes, and its solution costs less than `cutoff`.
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
    """The result of a solve. It has `values` only if its status is "optimal" or "feasible"."""

    status: Status
    values: Floats | None = None
    objective: float = math.inf


class Solver:
    """Solves programs with HiGHS, and checks each answer against the rows.

    `work` counts simplex iterations, and some for each solve, so it is the same on every machine.
    `faults` counts the solves in which HiGHS met an error, or had to be abandoned.
    """

    def __init__(self) -> None:
        self.work = self.faults = 0
        self._highs = configured()

    def decide(self, program: ArrayProgram) -> Answer:
        """Solves without limits. Raises `ModelError` rather than give the answer "failed"."""
        answer = self.solve(program, Limits())
        if answer.status == "failed":
            raise solver_failed("HiGHS gave no answer")
        return answer

    def solve(self, program: ArrayProgram, limits: Limits) -> Answer:
        """Returns the best solution found within the limits, with its integers exactly whole."""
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
            self.faults += 1
            return Answer("failed")
        return Answer(answer.status, again.values, again.objective)

    def _run(self, program: ArrayProgram, limits: Limits) -> Answer:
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
        if status in (HighsModelStatus.kInfeasible, HighsModelStatus.kObjectiveBound):
            return Answer("infeasible")
        if status in (HighsModelStatus.kUnbounded, HighsModelStatus.kUnboundedOrInfeasible):
            return Answer("unbounded")
        if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
            if status != HighsModelStatus.kSolutionLimit:  # which is how it reports the limit on nodes
                self.faults += 1
            return Answer("failed")
        proven = status == HighsModelStatus.kOptimal
        objective = info.objective_function_value + program.offset
        if objective >= limits.cutoff:
            return Answer("infeasible" if proven else "failed")
        return Answer("optimal" if proven else "feasible", np.array(highs.getSolution().col_value), objective)

    def _finishes(self, limits: Limits) -> bool:
        """Runs HiGHS, and returns whether it ended before the deadline.

        A long solve is on another thread, so that neither Ctrl-C nor a deadline has to wait for HiGHS.
        HiGHS's own `time_limit` would not do: for an LP it counts from the creation of the `Highs` object.
        """
        highs, deadline, done = self._highs, limits.deadline, threading.Event()
        seconds = None if deadline is None else min(deadline - time.monotonic(), threading.TIMEOUT_MAX)
        if seconds is not None and seconds <= 0:
            return False

        def work() -> None:
            with suppress(Exception), fresh_thread_pool():  # a crash shows in the model's status
                highs.run()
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


def solver_failed(what: str) -> ModelError:
    """Returns the error for a solver that broke down, which must never pass for "there is no solution"."""
    message = f"{what}, so it is not known whether there is a solution"
    return ModelError("solver-failed", message, "look for a very large or very small number in the input")


@contextmanager
def fresh_thread_pool() -> Iterator[None]:
    """Keeps the solves in this block independent of the user's own HiGHS solves, before and after.

    HiGHS sizes a pool of threads at a thread's first solve, and refuses later ones that ask for another size.
    """
    highspy.Highs.resetThreadScheduler(True)
    try:
        yield
    finally:
        highspy.Highs.resetThreadScheduler(True)


def load(highs: highspy.Highs, program: ArrayProgram) -> None:
    """Hands a program to HiGHS, in place of the one that it had."""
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
    """Returns a silent, single-threaded HiGHS that is tuned for small programs."""
    highs = highspy.Highs()
    set_options(highs, **_OPTIONS)
    return highs


def set_options(highs: highspy.Highs, **options: Any) -> None:
    """Sets options of HiGHS. Raises `ValueError` for one that it refuses."""
    for name, value in options.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise ValueError(f"HiGHS refuses the option {name} = {value!r}")
