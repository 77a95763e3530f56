"""A window's slice of the compiled matrix: its flights' rows, with the past fixed by bounds.

Stages in which nothing is decided are merged, by summing their rows so that the times between them cancel.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from taxidsl.model.compiled import Compiled
from taxidsl.model.formulation import LONGEST_HOLD
from taxidsl.model.movement import Floats, Ints, Mask
from taxidsl.model.scope import Scope
from taxidsl.model.separation import Conflict, give_way


@dataclass(frozen=True, eq=False)
class Part:
    """One flight in a slice: the stages whose times are `kept`, and those with a hold on offer."""

    scope: Scope
    aircraft: int
    kept: Ints
    holds: Ints


@dataclass(frozen=True, eq=False)
class Slice:
    """A program for the solver. `columns` says which of the compiled columns it has; the others are 0."""

    parts: tuple[Part, ...]
    columns: Ints
    cost: Floats
    lower: Floats
    upper: Floats
    integer: Mask
    matrix: sparse.csr_array
    row_lower: Floats
    row_upper: Floats


def slice_of(
    compiled: Compiled, scopes: Sequence[Scope], conflicts: Sequence[Conflict], merge: bool
) -> Slice:
    """Without `merge`, the slice has every stage and every X, as the formulation states them."""
    apart = give_way(compiled, conflicts).data.variables
    apart_columns, apart_values = apart["vars"].to_numpy(), apart["coeffs"].to_numpy()
    used = np.unique(apart_columns[apart_columns >= 0])
    parts = tuple(_part(compiled, scope, used, merge) for scope in scopes)
    orders = used[used >= compiled.columns["order"][0]]
    blocks = [block for part in parts for block in _columns(compiled, part, merge)]
    columns, lower, upper = map(np.concatenate, zip(*blocks, _block(orders, 0.0, 1.0), strict=True))
    by_label = np.argsort(columns)
    columns, lower, upper = columns[by_label], lower[by_label], upper[by_label]

    sources, sizes = map(
        np.concatenate, zip(*(r for p in parts for r in _rows(compiled, p, merge)), strict=True)
    )
    starts = np.concatenate([[0], sizes.cumsum()])
    whole = compiled.matrix_without_X if merge else compiled.matrix
    summing = np.ones(len(sources)), sources.astype(whole.indices.dtype), starts.astype(whole.indices.dtype)
    own = sparse.csr_array(summing, shape=(len(sizes), whole.shape[0])) @ whole

    counts = np.concatenate([np.diff(own.indptr), np.full(len(apart_columns), apart_columns.shape[1])])
    labels = np.concatenate([own.indices, apart_columns.ravel()])
    values = np.concatenate([own.data, apart_values.ravel()])
    values[values == -LONGEST_HOLD] = -max(_longest_hold(part.scope) for part in parts)
    return Slice(
        parts,
        columns,
        compiled.cost[columns],
        lower,
        upper,
        compiled.integer[columns],
        _restricted(counts, labels, values, columns),
        np.concatenate([np.add.reduceat(compiled.lower[sources], starts[:-1]), apart["rhs"].to_numpy()]),
        np.concatenate(
            [np.add.reduceat(compiled.upper[sources], starts[:-1]), np.full(len(apart_columns), np.inf)]
        ),
    )


def _restricted(counts: Ints, labels: Ints, values: Floats, columns: Ints) -> sparse.csr_array:
    """The matrix over `columns` alone, from its entries row by row."""
    places = np.searchsorted(columns, labels).clip(max=len(columns) - 1)
    inside = (columns[places] == labels) & (np.abs(values) > 1e-9)
    starts = np.concatenate([[0], inside.cumsum()])[np.concatenate([[0], counts.cumsum()])]
    return sparse.csr_array((values[inside], places[inside], starts), shape=(len(counts), len(columns)))


def _part(compiled: Compiled, scope: Scope, used: Ints, merge: bool) -> Part:
    aircraft, first, stages = compiled.aircraft[scope.movement], scope.footing.first, scope.movement.stages
    decided = np.full(stages, not merge)
    decided[[first, first + scope.footing.holding, -1]] = True
    mine = used - compiled.columns["T"][aircraft, 0]
    decided[mine[(mine >= 0) & (mine < stages)]] = True
    kept = first + np.flatnonzero(decided[first:])
    return Part(scope, aircraft, kept, scope.hold_stages(kept))


def _longest_hold(scope: Scope) -> float:
    low, high = scope.bounds
    return high.item(-1) - low.item(scope.footing.first)


def _block(columns: Ints, lower: float | Floats, upper: float | Floats) -> tuple[Ints, Floats, Floats]:
    zeros = np.zeros(len(columns))
    return columns, zeros + lower, zeros + upper


def _columns(compiled: Compiled, part: Part, merge: bool) -> Iterator[tuple[Ints, Floats, Floats]]:
    """Each of the flight's variables, with its bounds."""
    scope, a, column = part.scope, part.aircraft, compiled.columns
    movement, flown, (low, high) = scope.movement, scope.footing.flown, scope.bounds
    yield _block(column["route"][a, [movement.courses.index(course) for course in scope.courses]], 0.0, 1.0)
    yield _block(column["T"][a, part.kept], low[part.kept], high[part.kept])
    slotted = movement.flight.slot is not None
    limits = [movement.early * slotted, np.inf if slotted else 0.0, scope.late + 1e-6]
    yield _block(np.array([column[name][a] for name in ("before", "after", "late")]), 0.0, np.array(limits))
    if not merge:
        yield _block(column["X"][compiled.formulation.steps.aircraft == a], 0.0, 1.0)
    for name, most in (("share", 1.0), ("full", 1.0), ("beyond", _longest_hold(scope))) * bool(
        len(part.holds)
    ):
        yield _block(column[name][a, part.holds // 2], 0.0, most)
    if flown is not None:
        start = flown.start - movement.flight.time
        yield _block(column["T"][a, :1], start, start)
        past = np.flatnonzero(flown.holds[: scope.footing.first // 2])
        braking = np.minimum(flown.holds[past], movement.full_after)
        for name, value in (
            ("share", braking / movement.full_after),
            ("beyond", flown.holds[past] - braking),
        ):
            yield _block(column[name][a, past], value, value)


def _rows(compiled: Compiled, part: Part, merge: bool) -> Iterator[tuple[Ints, Ints]]:
    """Rows of the compiled matrix, and how many in a row are summed into each row of the slice."""
    a, row = part.aircraft, compiled.rows
    for name in ("top_speed", "lowest_speed"):
        yield row[name][a, part.kept[0] : part.kept[-1]], np.diff(part.kept)
    single = [row[name][a : a + 1] for name in ("one_route", "slot_deviation", "lateness", "warm_up")]
    single += [row[name][a, part.holds // 2] for name in ("hold_place", "full_stop", "long_hold")]
    if not merge:
        single.append(row["route_steps"][compiled.formulation.steps.aircraft == a])
    rows = np.concatenate(single)
    yield rows, np.ones(len(rows), dtype=int)
