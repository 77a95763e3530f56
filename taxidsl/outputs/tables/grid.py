"""Spreads a plan's emissions over a grid, hour by hour, for a dispersion model.

Few cells are in use, so the masses are kept sparse. Dask fills in a few hours at a time as they are written.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import islice, pairwise
from typing import Any, NamedTuple
from uuid import uuid4

import dask.array
import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray
from scipy import sparse

from taxidsl.domain.airport import Airport, Point, Step
from taxidsl.domain.amounts import SUBSTANCES, Amounts
from taxidsl.domain.emissions.ledger import reported
from taxidsl.domain.plan import Plan
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.substances import FUEL, TABLE
from taxidsl.outputs.tables.netcdf import HEIGHTS, about_file, placed, timed
from taxidsl.outputs.tables.releases import releases

_MOST_CELLS = 4_000_000
_MOST_VALUES = 5_000_000_000
_VALUES_A_BLOCK = 1_000_000
_ROWS_A_BATCH = 100_000


class TooFine(ValueError):
    """The grid would have more cells than can be written."""


class Patch(NamedTuple):
    """The part of a `step` between two `shares` of its length, or else the stand at its start."""

    step: Step
    shares: tuple[float, float]
    on_stand: bool


@dataclass(frozen=True)
class Grid:
    """Square cells of `size` metres. The first is number `west` along x and `south` along y, from (0, 0)."""

    size: float
    west: int
    south: int
    columns: int
    rows: int

    @staticmethod
    def around(airport: Airport, size: float) -> "Grid":
        """Returns the grid that covers the airport's nodes, so that all of its plans have the same one."""
        columns = [math.floor(node.x / size) for node in airport.nodes.values()] or [0]
        rows = [math.floor(node.y / size) for node in airport.nodes.values()] or [0]
        west, south = min(columns), min(rows)
        return Grid(size, west, south, max(columns) - west + 1, max(rows) - south + 1)

    def cells_under(self, start: Point, end: Point) -> Iterator[tuple[int, float]]:
        """Yields the number of each cell that a line crosses, with the share of the line that is in it."""
        cuts = {0.0, 1.0}
        for a, b in zip(start, end, strict=True):
            edges = range(math.floor(min(a, b) / self.size) + 1, math.ceil(max(a, b) / self.size))
            cuts.update((edge * self.size - a) / (b - a) for edge in edges)
        for first, last in pairwise(sorted(cuts)):
            x, y = _part_way(start, end, (first + last) / 2)
            column = min(max(math.floor(x / self.size) - self.west, 0), self.columns - 1)
            row = min(max(math.floor(y / self.size) - self.south, 0), self.rows - 1)
            yield row * self.columns + column, last - first


def emission_grid(scenario: Scenario, plan: Plan, size: float, first_day: date | None) -> xr.Dataset:
    """Returns the masses by source, hour and cell, and again by stand. Raises `TooFine` for tiny cells."""
    airport, grid = scenario.airport, Grid.around(scenario.airport, size)
    cells = grid.rows * grid.columns
    if cells > _MOST_CELLS:
        raise TooFine(f"cells of {size:g} m would make {cells:,}, and the most is {_MOST_CELLS:,}")
    patches, booked = _booked(scenario, plan)
    first, last = (int(booked["hour"].min()), int(booked["hour"].max())) if patches else (0, 0)
    if (last - first + 1) * cells > _MOST_VALUES:
        raise TooFine(f"{last - first + 1:,} hours of {cells:,} cells are too many for one file")
    hours = np.arange(first, last + 1)
    stands = [name for name, node in airport.nodes.items() if node.is_stand]
    onto_cells, onto_stands = _onto_cells(airport, grid, patches), _onto_stands(stands, patches)
    places = booked["hour"].to_numpy(int) - first, booked["patch"].to_numpy(int)
    variables: dict[str, Any] = {}
    for substance in TABLE:
        masses = sparse.csr_array(
            (_masses(scenario, booked, substance.key), places), (len(hours), len(patches))
        )
        about = {"units": substance.unit, "cell_methods": "time: sum"}
        verb = "burnt" if substance is FUEL else "emitted"
        gridded = _filled_in(masses, onto_cells, (len(HEIGHTS), grid.rows, grid.columns))
        variables[substance.key] = (
            ("source", "time", "y", "x"),
            gridded.transpose(1, 0, 2, 3),
            about | {"long_name": f"{substance.title} {verb} in the cell during the hour"},
        )
        variables[f"stand_{substance.key}"] = (
            ("time", "stand"),
            (masses @ onto_stands).toarray(),
            about | {"long_name": f"{substance.title} {verb} on the stand, which {substance.key} includes"},
        )
    dataset = xr.Dataset(variables, attrs=about_file(airport) | {"cell_size_m": size})
    xs = (grid.west + np.arange(grid.columns) + 0.5) * size
    ys = (grid.south + np.arange(grid.rows) + 0.5) * size
    return placed(timed(dataset, hours, first_day), airport, xs, ys, stands)


def _booked(scenario: Scenario, plan: Plan) -> tuple[list[Patch], pd.DataFrame]:
    """Returns the patches in use, and a table of the kg emitted by `hour` and by the `patch`'s number."""
    numbers: dict[Patch, int] = {}

    def rows() -> Iterator[tuple[float, ...]]:
        for release in releases(scenario, plan):
            if any(release.emitted):
                number = numbers.setdefault(
                    Patch(release.step, release.shares, release.on_stand), len(numbers)
                )
                yield from ((hour, number, *(release.emitted * share)) for hour, share in release.by_hour())

    columns, waiting = ["hour", "patch", *SUBSTANCES], rows()
    sums = []
    while batch := list(islice(waiting, _ROWS_A_BATCH)):
        sums.append(pd.DataFrame(batch, columns=columns).groupby(columns[:2], as_index=False).sum())
    return list(numbers), pd.concat(sums) if sums else pd.DataFrame(columns=columns, dtype=float)


def _masses(scenario: Scenario, booked: pd.DataFrame, key: str) -> NDArray[np.float64]:
    """Returns each row's mass under a key of the plan file, such as `CO2_kg`."""
    factors = [reported(Amounts(**{name: 1.0}), scenario.settings.constants)[key] for name in SUBSTANCES]
    # A rolling release is what remains of a ledger's entry, and rounding can leave that just below zero.
    masses: NDArray[np.float64] = np.maximum(booked[list(SUBSTANCES)].to_numpy() @ factors, 0.0)
    return masses


def _onto_cells(airport: Airport, grid: Grid, patches: Sequence[Patch]) -> sparse.csr_array:
    """Returns each patch's share in each cell. The stands' cells follow those of the taxiways."""
    cells = grid.rows * grid.columns
    shares = sparse.dok_array((len(patches), len(HEIGHTS) * cells))
    for number, patch in enumerate(patches):
        start, end = ((airport.nodes[name].x, airport.nodes[name].y) for name in patch.step)
        ends = (_part_way(start, end, 0.0 if patch.on_stand else share) for share in patch.shares)
        for cell, share in grid.cells_under(*ends):
            shares[number, cell + cells * patch.on_stand] += share
    return shares.tocsr()


def _onto_stands(stands: Sequence[str], patches: Sequence[Patch]) -> sparse.csr_array:
    numbers = {name: number for number, name in enumerate(stands)}
    shares = sparse.dok_array((len(patches), len(stands)))
    for number, patch in enumerate(patches):
        if patch.on_stand:
            shares[number, numbers[patch.step[0]]] = 1.0
    return shares.tocsr()


def _part_way(start: Point, end: Point, share: float) -> Point:
    return start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1])


def _filled_in(masses: sparse.csr_array, onto_cells: sparse.csr_array, shape: tuple[int, ...]) -> Any:
    """Returns a Dask array with one array of this shape for each hour."""

    def block(hours: NDArray[np.int64]) -> Any:
        return (masses[hours] @ onto_cells).toarray().reshape(len(hours), *shape)

    hours = dask.array.arange(masses.shape[0], chunks=max(1, _VALUES_A_BLOCK // math.prod(shape)))
    layout = {"chunks": (*hours.chunks, *shape), "new_axis": list(range(1, len(shape) + 1))}
    return hours.map_blocks(block, **layout, meta=np.empty((0,) * (len(shape) + 1)), name=f"grid-{uuid4()}")
