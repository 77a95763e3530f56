"""Sums over groups and solves a model as it stands, for the models of tugs and of stands."""

from dataclasses import replace

import linopy
import numpy as np
import pandas as pd

from taxidsl.compiler.matrix import matrix_of
from taxidsl.compiler.program import ArrayProgram, Rows
from taxidsl.compiler.solver import Limits, Solver, solver_failed
from taxidsl.compiler.terms import pick
from taxidsl.network.trajectory.arrays import Floats, Ints


def sums_by(
    variable: linopy.Variable, group: Ints, over: pd.Index, entries: Ints | None = None
) -> linopy.LinearExpression:
    """Returns, for each label of `over`, the sum of the entries with that `group`. -1 is no group.

    Without `entries`, `group` has a number for each entry of the variable.
    """
    order = np.argsort(group, kind="stable")[np.count_nonzero(group < 0) :]
    place = np.arange(len(order)) - np.searchsorted(group[order], group[order])
    table = np.full((len(over), place.max(initial=0) + 1), -1)
    table[group[order], place] = order if entries is None else entries[order]
    return pick(variable, table, [over], 1.0 * (table >= 0))


def solved(model: linopy.Model, nodes: int, gap: float | None = None) -> dict[str, Floats] | None:
    """Returns each variable's values in the best solution that so many branch-and-bound nodes find.

    Returns `None` if they find none, and raises `ModelError` if the solver breaks down.
    A model whose relaxation is nearly whole is solved much sooner if its cost may be a `gap` over the least.
    """
    matrix = matrix_of(model)
    entries = matrix.entries.tocoo()
    rows = Rows(entries.row, entries.col, entries.data, matrix.row_lower, matrix.row_upper)
    program = ArrayProgram(matrix.cost, matrix.lower, matrix.upper, matrix.integer, rows)
    values = None if gap is None else _from_relaxation(program, nodes, gap)
    if values is None:
        solver = Solver()
        values = solver.solve(program, Limits(nodes)).values
        if values is None and solver.faults:
            raise solver_failed("HiGHS gave no answer")
    return None if values is None else {name: values[columns] for name, columns in matrix.columns.items()}


def _from_relaxation(program: ArrayProgram, nodes: int, gap: float) -> Floats | None:
    """Keeps the switches that the relaxation turns on and solves for the rest. Gives `None` past `gap`."""
    solver, nothing_whole = Solver(), np.zeros_like(program.integer)
    relaxed = solver.solve(replace(program, integer=nothing_whole), Limits(nodes, presolve=False))
    if relaxed.values is None:
        return None
    is_on = program.integer & (relaxed.values > program.upper - 1e-6)
    rest = solver.solve(replace(program, lower=np.where(is_on, program.upper, program.lower)), Limits(nodes))
    return rest.values if rest.objective <= relaxed.objective + gap else None
