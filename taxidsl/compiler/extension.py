"""Lets users add to the linopy model, and refuses any change that loosens it."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from taxidsl.compiler.matrix import USE_COMPILE, Matrix, ModelError, matrix_of

if TYPE_CHECKING:
    import linopy

Extension = Callable[["linopy.Model"], object]


def extended(model: "linopy.Model", extend: Extension) -> Matrix:
    """Calls `extend` on the model and returns its matrix. Raises `ModelError` if it took anything away.

    Safety rests on the built-in rows, and so does the floor under each flight's cost.
    """
    before = matrix_of(model)
    extend(model)
    after = matrix_of(model)
    if loosened := _loosened(before, after):
        message = f"`extend` may only add to the model, and it removed or changed {loosened}"
        raise ModelError("bad-extension", message, USE_COMPILE)
    return replace(_with_bounds_as_rows(before, after), built_in_rows=before.built_in_rows)


def _loosened(before: Matrix, after: Matrix) -> str:
    for name, columns in before.columns.items():
        if not np.array_equal(after.columns.get(name, []), columns):
            return f"the variable {name}"
        lowered = after.lower[columns] < before.lower[columns]
        raised = after.upper[columns] > before.upper[columns]
        if (lowered | raised).any() or (after.integer[columns] != before.integer[columns]).any():
            return f"the bounds of {name}"
    known = len(before.cost)
    for number, name in enumerate(before.names):
        rows = np.flatnonzero(before.family == number)
        if after.names[number : number + 1] != (name,) or (after.family == number).sum() != len(rows):
            return f"the constraint {name}"
        entries = after.entries[rows]
        same_sides = np.array_equal(after.row_lower[rows], before.row_lower[rows])
        same_sides &= np.array_equal(after.row_upper[rows], before.row_upper[rows])
        if not same_sides or entries[:, known:].nnz or (entries[:, :known] != before.entries[rows]).nnz:
            return f"the constraint {name}"
    return ""


def _with_bounds_as_rows(before: Matrix, after: Matrix) -> Matrix:
    """Turns each bound that the user tightened into a row, so that an error can name it."""
    lower, upper = after.lower.copy(), after.upper.copy()
    for name, labels in before.columns.items():
        columns = labels.ravel()
        is_changed = (lower[columns] != before.lower[columns]) | (upper[columns] != before.upper[columns])
        changed = columns[is_changed]
        if changed.size:
            rows = sparse.eye_array(len(lower), format="csr")[changed]
            after = replace(
                after,
                entries=sparse.vstack([after.entries, rows], format="csr"),
                row_lower=np.append(after.row_lower, lower[changed]),
                row_upper=np.append(after.row_upper, upper[changed]),
                family=np.append(after.family, np.full(len(changed), len(after.names))),
                names=(*after.names, f"on the bounds of {name}"),
            )
            lower[changed], upper[changed] = before.lower[changed], before.upper[changed]
    return replace(after, lower=lower, upper=upper)
