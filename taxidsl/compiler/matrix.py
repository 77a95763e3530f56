"""Turns a whole linopy model into plain arrays."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from taxidsl.domain.diagnostic import Diagnostic, InputError, Span
from taxidsl.network.trajectory.arrays import Floats, Ints, Mask

if TYPE_CHECKING:
    import linopy


class ModelError(InputError):
    """The model cannot be used. `flight` is the one concerned, so that a caller can point to its line."""

    def __init__(self, code: str, message: str, hint: str = "", flight: str = "") -> None:
        super().__init__([Diagnostic(code, message, Span("the model"), hint)])
        self.code, self.message, self.hint, self.flight = code, message, hint, flight
        self.args = code, message, hint, flight  # for pickling, as between the processes of a study


USE_COMPILE = "use `taxidsl.compile`, which gives a period as one program that may be changed at will"


@dataclass(frozen=True, eq=False)
class Matrix:
    """Minimise `cost` · x, with `row_lower` ≤ `entries` · x ≤ `row_upper` and `lower` ≤ x ≤ `upper`.

    `columns` gives each variable's columns, in its own shape. `family` numbers each row's name in `names`.
    The rows from `built_in_rows` on were added by the user.
    """

    columns: Mapping[str, Ints]
    cost: Floats
    lower: Floats
    upper: Floats
    integer: Mask
    entries: sparse.csr_array
    row_lower: Floats
    row_upper: Floats
    family: Ints
    names: tuple[str, ...]
    built_in_rows: int


def matrix_of(model: "linopy.Model") -> Matrix:
    """Returns the model as arrays. Raises `ModelError` for anything that they would leave out."""
    matrices = model.matrices
    _refuse_what_is_not_linear(model, matrices)
    column_of = np.full(matrices.vlabels.max() + 2, -1)  # the last serves the label -1 of a masked variable
    column_of[matrices.vlabels] = np.arange(len(matrices.vlabels))
    firsts = [constraint.range[0] for _, constraint in model.constraints.items()]
    family = np.searchsorted(firsts, matrices.clabels, side="right") - 1
    rows = np.bincount(family, minlength=len(firsts))
    for (name, constraint), count in zip(model.constraints.items(), rows, strict=True):
        if count < constraint.range[1] - constraint.range[0]:
            _refuse_rows_without_terms(name, constraint, matrices.clabels)
    return Matrix(
        columns={name: column_of[variable.labels.to_numpy()] for name, variable in model.variables.items()},
        cost=matrices.c,
        lower=matrices.lb,
        upper=matrices.ub,
        integer=matrices.vtypes != "C",
        entries=sparse.csr_array(matrices.A),
        row_lower=np.where(matrices.sense == "<", -np.inf, matrices.b),
        row_upper=np.where(matrices.sense == ">", np.inf, matrices.b),
        family=family,
        names=tuple(model.constraints),
        built_in_rows=len(family),
    )


def _refuse_what_is_not_linear(model: "linopy.Model", matrices: "linopy.matrices.MatrixAccessor") -> None:
    features = {
        "a quadratic objective": model.is_quadratic,
        "an objective to be maximised": model.sense != "min",
        "an indicator constraint": matrices.indicator_A is not None,
        "a special ordered set": len(model.variables.sos) > 0,
        "a semi-continuous variable": (matrices.vtypes == "S").any(),
        "scaled variables or a scaled objective": (matrices.var_scaling != 1).any()
        or model.objective.scaling != 1,
    }
    for feature, present in features.items():
        if present:
            raise ModelError("bad-extension", f"rolling windows cannot solve {feature}", USE_COMPILE)
    if not np.isfinite(matrices.c).all() or (matrices.A is not None and np.isnan(matrices.A.sum())):
        raise ModelError("bad-extension", "a coefficient of the model is not a finite number")


def _refuse_rows_without_terms(name: str, constraint: "linopy.ConstraintBase", present: Ints) -> None:
    """Raises `ModelError` for a row such as 0 ≥ 1, which linopy would leave out in silence."""
    labels = constraint.labels.to_numpy()
    empty = (labels >= 0) & ~np.isin(labels, present)
    sign, bound = constraint.sign.to_numpy()[empty], constraint.rhs.to_numpy()[empty]
    if ((sign != "<=") & (bound > 0)).any() or ((sign != ">=") & (bound < 0)).any():
        raise without_terms(name)


def without_terms(name: str) -> ModelError:
    hint = "X has only the steps of candidate routes, and on a long day a model has only some of the flights"
    return ModelError("unmet-constraint", f"the constraint {name} cannot be met: it has no variables", hint)
