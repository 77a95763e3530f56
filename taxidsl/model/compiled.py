"""The matrix of a linopy model of many flights, from which windows take their slices.

A linopy call costs the same for one flight as for hundreds, so the flights of many windows are compiled at
once. No flight's rows mention another, so this tells a window nothing about the flights after it.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from taxidsl.model.formulation import Formulation
from taxidsl.model.movement import Floats, Ints, Mask, Movement


class Compiled:
    """`columns` and `rows` give each variable's and each family's place in `matrix`, in its own shape."""

    def __init__(self, movements: Sequence[Movement]) -> None:
        self.formulation = Formulation(movements)
        model = self.formulation.model
        matrices = model.matrices
        self.aircraft = {movement: a for a, movement in enumerate(movements)}
        self.columns: dict[str, Ints] = {name: var.labels.to_numpy() for name, var in model.variables.items()}
        place = np.full(matrices.clabels.max() + 1, -1)
        place[matrices.clabels] = np.arange(len(matrices.clabels))
        self.rows: dict[str, Ints] = {
            name: place[family.labels.transpose("aircraft", ..., missing_dims="ignore").to_numpy()]
            for name, family in model.constraints.items()
        }
        self.matrix = sparse.csr_array(matrices.A)
        self.lower: Floats = np.where(matrices.sense == "<", -np.inf, matrices.b)
        self.upper: Floats = np.where(matrices.sense == ">", np.inf, matrices.b)
        self.cost: Floats = matrices.c
        self.integer: Mask = matrices.vtypes == "B"

    @cached_property
    def matrix_without_X(self) -> sparse.csr_array:
        """With each X replaced by the routes that `route_steps` equates it to, once and for all windows."""
        steps = self.columns["X"]
        return sparse.csr_array(self.matrix - self.matrix[:, steps] @ self.matrix[self.rows["route_steps"]])
