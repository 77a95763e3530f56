"""Splits the linopy model into one part for each flight."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from taxidsl.compiler.matrix import USE_COMPILE, Matrix, ModelError, without_terms
from taxidsl.compiler.program import ArrayProgram, Rows
from taxidsl.network.trajectory.arrays import Floats, Ints, Mask
from taxidsl.network.trajectory.movement import Movement
from taxidsl.network.trajectory.trajectory import Trajectory

_BY_FLIGHT = ("route", "T", "share", "full", "beyond", "before", "after", "late", "placed")
"""The variables whose first dimension is the flight, and whose values a trajectory settles."""


@dataclass(frozen=True, eq=False)
class FlightModel:
    """Holds every column, row and objective term that concerns one flight.

    `columns` gives each variable's columns of `program`. `family` gives each row's place in `names`, and
    `added` marks the rows that the user added.
    """

    columns: Mapping[str, Ints]
    program: ArrayProgram
    family: Ints
    names: tuple[str, ...]
    added: Mask

    @cached_property
    def settled(self) -> Mask:
        """Marks the columns whose values follow from a trajectory. The solver has to find any others."""
        settled = np.zeros(len(self.program.cost), dtype=bool)
        for name in _BY_FLIGHT:
            settled[self.columns[name]] = True
        return settled

    def values(self, trajectory: Trajectory) -> Floats:
        """Returns the columns' values that stand for a trajectory."""
        movement, column = trajectory.movement, self.columns
        x = np.zeros(len(self.program.cost))
        x[column["route"][movement.routes.index(trajectory.route)]] = 1.0
        delays = trajectory.delays
        x[column["T"]] = delays[-1]
        x[column["T"][: len(delays)]] = delays
        self.set_holds(x, movement, trajectory.holds)
        if movement.flight.slot is not None:
            x[column["before"]] = max(0.0, movement.flight.slot - trajectory.end)
            x[column["after"]] = max(0.0, trajectory.end - movement.flight.slot)
        x[column["late"]], x[column["placed"]] = trajectory.late, trajectory.place_cost
        return x

    def set_holds(self, x: Floats, movement: Movement, holds: Floats) -> None:
        """Writes into `x` the values for holds of these lengths at the flight's first nodes."""
        braking = np.minimum(holds, movement.full_after)
        x[self.columns["share"][: len(holds)]] = braking / movement.full_after
        x[self.columns["beyond"][: len(holds)]] = holds - braking
        x[self.columns["full"][: len(holds)]] = holds > movement.full_after - 1e-9

    def has_stated_prices(self, movement: Movement) -> bool:
        """Returns whether the objective is still the one that `Trajectory.cost` works out."""
        column, standing = self.columns, movement.hold - movement.taxi
        stated = np.zeros(len(self.program.cost))
        for route, number in zip(movement.routes, column["route"], strict=False):
            stated[number] = route.cost + movement.finish * route.duration
        stated[column["T"][[0, -1]]] = -movement.taxi, movement.taxi + movement.finish
        stated[column["share"]] = movement.restart + standing * movement.full_after
        stated[column["beyond"]] = standing
        stated[column["before"]] = stated[column["after"]] = movement.deviation
        stated[column["placed"]] = 1.0
        stated[column["late"]] = movement.lateness
        return bool(np.abs(stated - self.program.cost).max() <= 1e-12 * np.abs(stated).max())


def split(matrix: Matrix, flights: Sequence[str], flight_of_step: Ints, keep_X: bool) -> list[FlightModel]:
    """Returns a model for each flight. Raises `ModelError` for a row that ties two flights together."""
    column_owner = _column_owners(matrix, flight_of_step)
    row_owner = _row_owners(matrix, column_owner, flights)
    if not keep_X:
        matrix, replaced = _with_X_replaced(matrix)
        column_owner[replaced] = len(flights)
    matrix = _without_absent_columns(matrix)
    row_owner[(np.diff(matrix.entries.indptr) == 0) & _holds_at_zero(matrix)] = len(flights)

    rows, columns = np.argsort(row_owner, kind="stable"), np.argsort(column_owner, kind="stable")
    first_row = np.searchsorted(row_owner[rows], np.arange(len(flights) + 1))
    first_column = np.searchsorted(column_owner[columns], np.arange(len(flights) + 1))
    own_number = np.empty(len(columns), dtype=int)
    own_number[columns] = np.arange(len(columns)) - first_column[column_owner[columns]]
    variable_of = np.empty(len(columns), dtype=int)
    for number, labels in enumerate(matrix.columns.values()):
        variable_of[labels[labels >= 0]] = number
    entries = matrix.entries[rows]
    entry_row = np.repeat(np.arange(len(rows)), np.diff(entries.indptr))

    models = []
    for flight in range(len(flights)):
        top, bottom = first_row[flight : flight + 2]
        its_rows, its_columns = rows[top:bottom], columns[first_column[flight] : first_column[flight + 1]]
        its_entries = slice(entries.indptr[top], entries.indptr[bottom])
        program = ArrayProgram(
            matrix.cost[its_columns],
            matrix.lower[its_columns],
            matrix.upper[its_columns],
            matrix.integer[its_columns],
            Rows(
                entry_row[its_entries] - top,
                own_number[entries.indices[its_entries]],
                entries.data[its_entries].copy(),
                matrix.row_lower[its_rows],
                matrix.row_upper[its_rows],
            ),
        )
        variables = variable_of[its_columns]
        by_name = {name: np.flatnonzero(variables == number) for number, name in enumerate(matrix.columns)}
        added = its_rows >= matrix.built_in_rows
        models.append(FlightModel(by_name, program, matrix.family[its_rows], matrix.names, added))
    return models


def _column_owners(matrix: Matrix, flight_of_step: Ints) -> Ints:
    """Returns each column's flight. A user's variable goes with the flight that its rows tie it to."""
    owner = np.full(len(matrix.cost), -1)
    owner[matrix.columns["X"]] = flight_of_step
    for name in _BY_FLIGHT:
        owner[matrix.columns[name].T] = np.arange(len(matrix.columns[name]))
    if (owner < 0).any():
        from scipy.sparse.csgraph import connected_components

        ties = abs(matrix.entries)
        count, component = connected_components(sparse.block_array([[None, ties.T], [ties, None]]))
        flight_of_component = np.zeros(count, dtype=int)  # what is tied to no flight goes with the first
        np.maximum.at(flight_of_component, component[: len(owner)], owner)
        owner = np.where(owner < 0, flight_of_component[component[: len(owner)]], owner)
    return owner


def _row_owners(matrix: Matrix, column_owner: Ints, flights: Sequence[str]) -> Ints:
    entries = matrix.entries
    filled = np.diff(entries.indptr) > 0
    if (unmet := ~filled & ~_holds_at_zero(matrix)).any():
        raise without_terms(matrix.names[matrix.family[unmet.argmax()]])
    least, most = np.zeros((2, len(filled)), dtype=int)
    least[filled] = np.minimum.reduceat(column_owner[entries.indices], entries.indptr[:-1][filled])
    most[filled] = np.maximum.reduceat(column_owner[entries.indices], entries.indptr[:-1][filled])
    if (least != most).any():
        row = (least != most).argmax()
        name, one, other = matrix.names[matrix.family[row]], flights[least[row]], flights[most[row]]
        message = f"the constraint {name} ties {one} to {other}, and windows plan flights apart"
        raise ModelError("bad-extension", message, USE_COMPILE, one)
    return least


def _holds_at_zero(matrix: Matrix) -> Mask:
    return (matrix.row_lower <= 0) & (matrix.row_upper >= 0)


def _with_X_replaced(matrix: Matrix) -> tuple[Matrix, Ints]:
    """Replaces each X that some row equates to a sum of routes, in all rows and the objective.

    Such a sum is 0 or 1 by itself. Returns the columns that have gone.
    """
    entries, size = matrix.entries, len(matrix.cost)
    is_X, is_route = np.zeros((2, size))
    is_X[matrix.columns["X"]] = is_route[matrix.columns["route"]] = 1.0
    is_X[(matrix.lower != 0) | (matrix.upper != 1)] = 0.0
    ones, minus_ones = (entries == 1).astype(float), (entries == -1).astype(float)
    defines = (ones @ is_X == 1) & (minus_ones @ is_route == np.diff(entries.indptr) - 1)
    defining = np.flatnonzero(defines & (matrix.row_lower == 0) & (matrix.row_upper == 0))
    replaced, first = np.unique((ones[defining] @ (is_X * np.arange(size))).astype(int), return_index=True)
    definitions = entries[defining[first]]
    entries = sparse.csr_array(entries - entries[:, replaced] @ definitions)
    return replace(matrix, entries=entries, cost=matrix.cost - matrix.cost[replaced] @ definitions), replaced


def _without_absent_columns(matrix: Matrix) -> Matrix:
    """Drops the entries of columns that are fixed at 0, which only pad the shorter routes."""
    entries = matrix.entries.copy()
    absent = (matrix.lower == 0) & (matrix.upper == 0)
    entries.data[absent[entries.indices] | (np.abs(entries.data) < 1e-12)] = 0.0
    entries.eliminate_zeros()
    return replace(matrix, entries=entries)
