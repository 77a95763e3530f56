"""Holds a mixed-integer program in the arrays that the solver takes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from taxidsl.network.trajectory.arrays import Floats, Ints, Mask


@dataclass(frozen=True, eq=False)
class Rows:
    """Each row says `lower` ≤ the sum of value × x[column] ≤ `upper`. Entries are sorted by `row`."""

    row: Ints
    column: Ints
    value: Floats
    lower: Floats
    upper: Floats

    def __len__(self) -> int:
        return len(self.lower)

    def sums(self, terms: ArrayLike) -> Floats:
        """Returns each row's sum of `terms`, which has a number for each entry."""
        return np.bincount(self.row, terms, len(self.lower)).astype(float, copy=False)

    def shortfall(self, x: Floats) -> Floats:
        """Returns by how much `x` breaks each row. It is negative where the row has room."""
        activity = self.sums(self.value * x[self.column])
        return np.maximum(self.lower - activity, activity - self.upper)

    def only(self, wanted: Mask) -> "Rows":
        entries = wanted[self.row]
        renumbered = wanted.cumsum() - 1
        return Rows(
            renumbered[self.row[entries]],
            self.column[entries],
            self.value[entries],
            self.lower[wanted],
            self.upper[wanted],
        )


def stacked(parts: list[tuple[Rows, int]]) -> Rows:
    """Returns the parts' rows one below the other, each part's columns shifted by its number."""
    firsts = np.cumsum([0, *(len(rows) for rows, _ in parts)])
    return Rows(
        np.concatenate([rows.row + first for (rows, _), first in zip(parts, firsts, strict=False)]),
        np.concatenate([rows.column + moved for rows, moved in parts]),
        np.concatenate([rows.value for rows, _ in parts]),
        np.concatenate([rows.lower for rows, _ in parts]),
        np.concatenate([rows.upper for rows, _ in parts]),
    )


@dataclass(frozen=True, eq=False)
class ArrayProgram:
    """Asks for the x within the bounds and `rows` that minimises `cost` · x + `offset`."""

    cost: Floats
    lower: Floats
    upper: Floats
    integer: Mask
    rows: Rows
    offset: float = 0.0

    def objective(self, x: Floats) -> float:
        return float(self.cost @ x) + self.offset

    def shortfall(self, x: Floats) -> float:
        """Returns the most by which `x` breaks a row or a bound."""
        bounds = np.maximum(self.lower - x, x - self.upper)
        return float(max(self.rows.shortfall(x).max(initial=0.0), bounds.max(initial=0.0)))
