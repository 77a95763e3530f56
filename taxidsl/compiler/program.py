"""A mixed-integer program, as the solver takes it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from taxidsl.network.trajectory.arrays import Floats, Ints, Mask


@dataclass(frozen=True, eq=False)
class Rows:
    """`lower` ≤ the sum of value × x[column] ≤ `upper`. For the solver, entries are sorted by `row`."""

    row: Ints
    column: Ints
    value: Floats
    lower: Floats
    upper: Floats

    def __len__(self) -> int:
        return len(self.lower)

    def sums(self, terms: ArrayLike) -> Floats:
        """For each row, the sum of a number that is given for each entry."""
        return np.bincount(self.row, terms, len(self.lower)).astype(float, copy=False)

    def shortfall(self, x: Floats) -> Floats:
        """By how much each row is broken, which is negative where it has room."""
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
    """One part's rows below another's, each with its columns moved along by its own number."""
    firsts = np.cumsum([0, *(len(rows) for rows, _ in parts)])
    return Rows(
        np.concatenate([rows.row + first for (rows, _), first in zip(parts, firsts, strict=False)]),
        np.concatenate([rows.column + moved for rows, moved in parts]),
        np.concatenate([rows.value for rows, _ in parts]),
        np.concatenate([rows.lower for rows, _ in parts]),
        np.concatenate([rows.upper for rows, _ in parts]),
    )


@dataclass(frozen=True, eq=False)
class Program:
    """Minimise `cost` · x + `offset`."""

    cost: Floats
    lower: Floats
    upper: Floats
    integer: Mask
    rows: Rows
    offset: float = 0.0

    def objective(self, x: Floats) -> float:
        return float(self.cost @ x) + self.offset

    def shortfall(self, x: Floats) -> float:
        """The most by which a row or a bound is broken."""
        bounds = np.maximum(self.lower - x, x - self.upper)
        return float(max(self.rows.shortfall(x).max(initial=0.0), bounds.max(initial=0.0)))
