"""Gives the terms of the conflict rows as linopy expressions, for `taxidsl.compile`."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from taxidsl.compiler.formulation import Formulation, strict_labels
from taxidsl.compiler.giving_way import Conflict, Moment, Precedence, give_way, one_order
from taxidsl.compiler.terms import pick


class Pairing:
    """Holds the terms of `one_order` by conflict, and those of `give_way` by precedence."""

    def __init__(self, f: Formulation, conflicts: Sequence[Conflict]) -> None:
        self._f = f
        self._number = {movement: number for number, movement in enumerate(f.movements)}
        open_orders = [conflict.open_orders() for conflict in conflicts]
        self._conflict = pd.RangeIndex(len(conflicts), name="conflict")
        ways = pd.RangeIndex(max(map(len, open_orders)), name="way")
        offered = xr.DataArray([1.0 * (ways < len(orders)) for orders in open_orders], [self._conflict, ways])
        order = f.model.add_variables(binary=True, upper=offered, name="order")
        self.orders_chosen = pick(order).sum("way")
        self.routes_not_taken = self._routes_not_taken(conflicts)

        self._rows: list[Precedence] = []
        conflict_of, way_of = [], []
        for conflict, orders in enumerate(open_orders):
            for way, rows in enumerate(orders):
                self._rows += rows
                conflict_of += [conflict] * len(rows)
                way_of += [way] * len(rows)
        self._precedence = pd.RangeIndex(len(self._rows), name="precedence")
        self.order_chosen = pick(order, (conflict_of, way_of), [self._precedence])
        self.follower_time = self._time(lambda row: row.follower)
        self.leader_time = self._time(lambda row: row.leader)
        self.gap = self._each([row.gap for row in self._rows])
        self.big_m = self._each([-row.least for row in self._rows])

    def _each(self, values: Any) -> xr.DataArray:
        return xr.DataArray(values, [self._precedence])

    def _routes_not_taken(self, conflicts: Sequence[Conflict]) -> Any:
        parties = max(len(conflict.routes) for conflict in conflicts)
        flight, candidate, counts = np.zeros((3, len(conflicts), parties), dtype=int)
        for row, conflict in enumerate(conflicts):
            for party, (bounds, route) in enumerate(conflict.routes):
                flight[row, party] = self._number[bounds.movement]
                candidate[row, party] = bounds.movement.routes.index(route)
                counts[row, party] = 1
        taken = pick(self._f.model.variables["route"], (flight, candidate), [self._conflict], times=counts)
        return -taken + xr.DataArray(counts.sum(axis=1), [self._conflict])

    def _time(self, moment_of: Callable[[Precedence], Moment]) -> Any:
        moments = [moment_of(row) for row in self._rows]
        flight, stage = np.zeros((2, len(moments), 2), dtype=int)
        weight = np.zeros((len(moments), 2))
        for row, moment in enumerate(moments):
            if moment.flight is not None:
                flight[row] = self._number[moment.flight.movement]
                stage[row, : len(moment.terms)], weight[row, : len(moment.terms)] = np.transpose(moment.terms)
        delay = pick(self._f.model.variables["T"], (flight, stage), [self._precedence], times=weight)
        return delay + self._each([moment.constant for moment in moments])


def add_conflicts(f: Formulation, conflicts: Sequence[Conflict]) -> None:
    if undecided := [conflict for conflict in conflicts if conflict.open_orders()]:
        with strict_labels():
            pairing = Pairing(f, undecided)
            for family in (one_order, give_way):
                f.model.add_constraints(family(pairing), name=family.__name__)
