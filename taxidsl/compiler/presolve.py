"""Reduces a flight's model to what a window has to decide, and expands the solution again.

It goes by the shape of rows, and knows no family by name:

- Columns that the bounds fix become constants, and rows that the bounds satisfy are dropped.
- A big-M shrinks to what the bounds need.
- A *link* is a row that limits T[k + 1] − T[k]. Where nothing else mentions T[k], the links on both sides of
  it are added up, so that it cancels. The links of past stages are history, and are left out.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from taxidsl.compiler.flight_model import FlightModel
from taxidsl.compiler.program import ArrayProgram, Rows
from taxidsl.network.trajectory.arrays import Floats, Ints, Mask

_TOLERANCE = 1e-9
_UNBOUNDED = 1e12  # stands in for infinity, which cannot be added up


@dataclass(frozen=True, eq=False)
class Chain:
    """Splits a model's rows into the links between its stages and all the `others`.

    Row 2k of `links` gives the least of T[k + 1] − T[k], and row 2k + 1 the most. A limit that the model
    lacks is infinite. `link_rows` has their numbers in the model, or -1. A `pinned` T cannot be cancelled.
    """

    links: Rows
    link_rows: Ints
    others: Rows
    pinned: Mask

    def limits(self, x: Floats) -> tuple[Floats, Floats]:
        """Returns the least and the most of each T[k + 1] − T[k], given the other columns."""
        rest = self.links.sums(self.links.value * x[self.links.column])
        return self.links.lower[0::2] - rest[0::2], self.links.upper[1::2] - rest[1::2]


@lru_cache(maxsize=128)
def chain_of(model: FlightModel) -> Chain:
    program, rows, T = model.program, model.program.rows, model.columns["T"]
    stage_of = np.full(len(program.cost), -1)
    stage_of[T] = np.arange(len(T))
    stage = stage_of[rows.column]
    is_T = stage >= 0
    rises = rows.sums(1.0 * (is_T & (rows.value == 1))) == 1
    falls = rows.sums(1.0 * (is_T & (rows.value == -1))) == 1
    neighbours = (rows.sums(1.0 * is_T) == 2) & (rows.sums(is_T * rows.value * stage) == 1)
    one_sided = np.isinf(rows.lower) != np.isinf(rows.upper)
    shaped = np.flatnonzero(rises & falls & neighbours & one_sided & ~model.added)
    earlier_stage = rows.sums((is_T & (rows.value == -1)) * stage)[shaped].astype(int)
    places, first = np.unique(2 * earlier_stage + np.isinf(rows.lower[shaped]), return_index=True)
    linking = shaped[first]

    place_of = np.full(len(rows), -1)
    place_of[linking] = places
    entries = np.flatnonzero((place_of[rows.row] >= 0) & ~is_T)
    lower, upper = np.full((2, 2 * (len(T) - 1)), [[-np.inf], [np.inf]])
    lower[places], upper[places] = rows.lower[linking], rows.upper[linking]
    links = Rows(place_of[rows.row[entries]], rows.column[entries], rows.value[entries], lower, upper)

    pinned = (program.cost[T] != 0) | np.isfinite(program.lower[T]) | np.isfinite(program.upper[T])
    pinned[stage[is_T & (place_of[rows.row] < 0)]] = True
    unsafe = _unsafe_to_add(links, program)
    pinned[:-1] |= unsafe
    pinned[1:] |= unsafe
    link_rows = np.full(len(links), -1)
    link_rows[places] = linking
    return Chain(links, link_rows.reshape(-1, 2), rows.only(place_of < 0), pinned)


def _unsafe_to_add(links: Rows, program: ArrayProgram) -> Mask:
    """Marks the stages whose least delay could exceed their most, which a sum of links would hide."""
    least, most = links.lower[0::2], links.upper[1::2]
    unsafe: Mask = np.isinf(least) | np.isinf(most) | (least > most)
    width = len(program.cost)
    cells, cell_of = np.unique(links.row // 2 * width + links.column, return_inverse=True)
    widening = np.bincount(cell_of, np.where(links.row % 2, -links.value, links.value), len(cells))
    narrows = (widening < -_TOLERANCE) | ((widening > _TOLERANCE) & (program.lower[cells % width] < 0))
    unsafe[cells[narrows] // width] = True
    return unsafe


@dataclass(frozen=True, eq=False)
class Reduction:
    """Holds a reduced model. `program` has only its `columns`, and `fixed` gives the others' values."""

    model: FlightModel
    program: ArrayProgram
    columns: Ints
    kept: Ints
    fixed: Floats

    def restore(self, values: Floats) -> Floats:
        """Returns the solution of the whole model that stands for a solution of `program`.

        Between two kept stages the aircraft slows evenly: each link gives the same share of its room.
        """
        x, T, kept = self.fixed.copy(), self.model.columns["T"], self.kept
        x[self.columns] = np.where(np.abs(values) < 1e-7, 0.0, values)
        least, most = (limit[kept[0] :] for limit in chain_of(self.model).limits(x))
        rise, firsts, lengths = np.diff(x[T[kept]]), kept[:-1] - kept[0], np.diff(kept)
        unlinked = np.isinf(most - least)
        least[unlinked] = most[unlinked] = np.repeat(rise, lengths)[unlinked]
        room = np.add.reduceat(most - least, firsts)
        share = np.clip((rise - np.add.reduceat(least, firsts)) / np.maximum(room, _TOLERANCE), 0.0, 1.0)
        x[T[kept[0] + 1 :]] = x[T[kept[0]]] + (least + (most - least) * np.repeat(share, lengths)).cumsum()
        return x


def kept_stages(model: FlightModel, first: int, needed: Mask | Ints | list[int]) -> Ints:
    """Returns the stages from `first` on whose T stays in the program: the `needed` and the pinned."""
    kept = chain_of(model).pinned.copy()
    kept[needed] = kept[first] = kept[-1] = True
    return first + np.flatnonzero(kept[first:])


def reduce(model: FlightModel, lower: Floats, upper: Floats, kept: Ints) -> Reduction:
    """Reduces the model to what these bounds leave open. Stages before the first `kept` one are past."""
    chain, whole, T = chain_of(model), model.program, model.columns["T"]
    is_free = lower < upper
    is_free[T[kept[0] :]] = False
    is_free[T[kept]] = is_free[lower > upper] = True
    fixed = np.where(is_free, 0.0, lower)
    fixed[T[kept[0] :]] = 0.0
    columns = np.flatnonzero(is_free)
    number_of = np.where(is_free, is_free.cumsum() - 1, len(columns))  # one more gathers the constants

    binding = _binding(chain.others, lower, upper, whole.integer & (lower == 0) & (upper == 1))
    links = _added_up(chain.links, kept, T)
    row = np.concatenate([binding.row, len(binding) + links.row])
    column = np.concatenate([binding.column, links.column])
    value = np.concatenate([binding.value, links.value]) * np.where(is_free, 1.0, fixed)[column]
    shape = len(binding) + len(links), len(columns) + 1
    table = np.bincount(row * shape[1] + number_of[column], value, shape[0] * shape[1]).reshape(shape)
    row, column = np.nonzero(np.abs(table[:, :-1]) > _TOLERANCE)
    rows = Rows(
        row,
        column,
        table[row, column].astype(float, copy=False),
        np.concatenate([binding.lower, links.lower]) - table[:, -1],
        np.concatenate([binding.upper, links.upper]) - table[:, -1],
    )
    offset = float(whole.cost @ fixed)
    cost, integer = whole.cost[columns], whole.integer[columns]
    program = ArrayProgram(cost, lower[columns], upper[columns], integer, rows, offset)
    return Reduction(model, program, columns, kept, fixed)


def _binding(rows: Rows, lower: Floats, upper: Floats, is_switch: Mask) -> Rows:
    """Returns the rows that the bounds do not already satisfy, each big-M cut to the least that works."""
    at_lower = rows.value * np.maximum(lower, -_UNBOUNDED)[rows.column]
    at_upper = rows.value * np.minimum(upper, _UNBOUNDED)[rows.column]
    short = rows.lower - rows.sums(np.minimum(at_lower, at_upper))
    over = rows.sums(np.maximum(at_lower, at_upper)) - rows.upper
    # A switch that relaxes a one-sided row need relax it no further than it can be broken.
    most = np.where(np.isinf(rows.upper), short, np.inf)[rows.row]
    least = np.where(np.isinf(rows.lower), -over, -np.inf)[rows.row]
    value = np.where(is_switch[rows.column], np.minimum(np.maximum(rows.value, least), most), rows.value)
    tightened = Rows(rows.row, rows.column, value, rows.lower, rows.upper)
    return tightened.only((short > _TOLERANCE) | (over > _TOLERANCE))


def _added_up(links: Rows, kept: Ints, T: Ints) -> Rows:
    """Returns two rows from each kept stage to the next, which sum the least and the most delay."""
    lengths = np.diff(kept)
    sum_of = (2 * np.repeat(np.arange(len(lengths)), lengths)[:, None] + [0, 1]).ravel()
    past = 2 * kept[0]
    future = links.row >= past
    sums = np.arange(2 * len(lengths))
    return Rows(
        np.concatenate([sum_of[links.row[future] - past], sums, sums]),
        np.concatenate([links.column[future], np.repeat(T[kept[1:]], 2), np.repeat(T[kept[:-1]], 2)]),
        np.concatenate([links.value[future], np.repeat([1.0, -1.0], len(sums))]),
        np.bincount(sum_of, links.lower[past:]).astype(float, copy=False),
        np.bincount(sum_of, links.upper[past:]).astype(float, copy=False),
    )
