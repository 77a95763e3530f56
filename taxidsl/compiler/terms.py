"""Turns entries of a linopy variable into an expression."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from linopy import LinearExpression, Variable
from linopy.constants import TERM_DIM
from numpy.typing import ArrayLike
from scipy import sparse

from taxidsl.network.trajectory.arrays import Floats, Ints


def pick(
    variable: Variable, at: Any = ..., over: Sequence[pd.Index] | None = None, times: ArrayLike = 1.0
) -> LinearExpression:
    """Returns `times` × `variable[at]` as an expression `over` these dimensions, by default its own.

    `at` and `times` go by position, as in NumPy. Any axes beyond those of `over` are summed.
    """
    over = [variable.indexes[name] for name in variable.dims] if over is None else over
    picked, shape = variable.labels.to_numpy()[at], (*map(len, over), -1)
    weights = np.broadcast_to(np.asarray(times, dtype=float), picked.shape).reshape(shape)
    labels = np.where(weights != 0, picked.reshape(shape), -1)
    try:
        return _sparse(variable, labels, weights, over)
    except (ImportError, AttributeError, TypeError):
        dimensions = [*(index.name for index in over), TERM_DIM]
        terms = {"vars": (dimensions, labels), "coeffs": (dimensions, weights)}
        return LinearExpression(xr.Dataset(terms, {index.name: index for index in over}), variable.model)


def _sparse(variable: Variable, labels: Ints, weights: Floats, over: Sequence[pd.Index]) -> LinearExpression:
    """Returns the sparse kind of expression, with which a model is built in a quarter of the time.

    linopy has no public way to make one directly, so `pick` does without this if a release changes it.
    """
    from linopy.csr import CSRLinearExpression, Grid

    grid, present = Grid.from_coords(over), labels >= 0
    model = variable.model
    starts = np.append(0, present.sum(axis=-1).cumsum())
    matrix = sparse.csr_array((weights[present], labels[present], starts), (grid.size, variable.range[1]))
    return LinearExpression._from_csr(CSRLinearExpression(matrix, np.zeros(grid.size), grid, model), model)
