"""Variables as linopy's sparse expressions, whose arithmetic is many times quicker than the dense kind's."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from linopy import LinearExpression, Variable
from linopy.csr import CSRLinearExpression, Grid
from numpy.typing import ArrayLike
from scipy import sparse


def pick(
    variable: Variable, at: Any = ..., over: Sequence[pd.Index] | None = None, times: ArrayLike = 1.0
) -> LinearExpression:
    """`times` × `variable[at]`, as an expression `over` these dimensions. By default, the whole variable.

    `at` and `times` go by position, as in NumPy. Any axes beyond those of `over` are summed.
    """
    grid = Grid.from_coords([variable.indexes[name] for name in variable.dims] if over is None else over)
    labels = variable.labels.to_numpy()[at]
    weights = np.broadcast_to(np.asarray(times, dtype=float), labels.shape).reshape(grid.size, -1)
    present = weights != 0
    starts = np.concatenate([[0], present.sum(axis=1).cumsum()])
    entries = weights[present], labels.reshape(grid.size, -1)[present], starts
    matrix = sparse.csr_array(entries, shape=(grid.size, variable.range[1]))
    # linopy has no public way in from a variable.
    return LinearExpression._from_csr(
        CSRLinearExpression(matrix, np.zeros(grid.size), grid, variable.model), variable.model
    )
