"""Gives the terms for rows that hold only if a certain candidate route is taken."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, Generic, TypeVar

import linopy
import numpy as np
import pandas as pd
import xarray as xr

from taxidsl.compiler.terms import pick
from taxidsl.network.trajectory.arrays import Floats
from taxidsl.network.trajectory.movement import CandidateRoute, Movement

Case = TypeVar("Case")


class RouteCases(Generic[Case]):
    """Each case belongs to one route of one flight. The expressions are over the dimension `case`."""

    def __init__(
        self,
        model: linopy.Model,
        movements: Sequence[Movement],
        of_route: Callable[[CandidateRoute], Iterable[Case]],
    ) -> None:
        self._model, self._movements = model, movements
        self._cases = [
            (flight, candidate, case)
            for flight, movement in enumerate(movements)
            for candidate, route in enumerate(movement.routes)
            for case in of_route(route)
        ]
        self._flights = np.array([flight for flight, *_ in self._cases], dtype=int)
        self._index = pd.RangeIndex(len(self._cases), name="case")

    def __len__(self) -> int:
        return len(self._cases)

    def each(self, value: Callable[[Movement, Case], float]) -> xr.DataArray:
        return xr.DataArray([value(self._movements[f], case) for f, _, case in self._cases], [self._index])

    def of_flight(self, variable: str) -> Any:
        return pick(self._model.variables[variable], self._flights, [self._index])

    def total(self, variable: str, weights: Callable[[Case], Floats]) -> Any:
        """Returns each case's sum of weight × variable, over its flight's first stages or visits."""
        found = self._model.variables[variable]
        table = np.zeros((len(self), found.shape[1]))
        for row, (*_, case) in zip(table, self._cases, strict=True):
            given = weights(case)
            row[: len(given)] = given
        return pick(found, self._flights, [self._index], times=table)

    def delay_after(self, stage: Callable[[Case], int]) -> Any:
        """Returns the time that each case's flight loses between this stage and its end."""
        stages = [[stage(case), -1] for *_, case in self._cases]
        at = self._flights[:, None], stages
        return pick(self._model.variables["T"], at, [self._index], times=[-1, 1])

    @property
    def not_taken(self) -> Any:
        """Returns 1 for each case whose flight takes another route, and 0 for the others."""
        route = self._model.variables["route"]
        others = np.arange(route.shape[1]) != np.array([[candidate] for _, candidate, _ in self._cases])
        return pick(route, self._flights, [self._index], times=others)
