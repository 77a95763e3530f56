"""`taxidsl export ... grid`."""

import gc
import tracemalloc
from dataclasses import replace

import numpy as np
import pyproj
import pytest
import xarray as xr

from taxidsl.domain.emissions.performance import performance_of
from taxidsl.domain.plan import EMISSION_KEYS
from taxidsl.outputs.tables.grid import Grid, emission_grid
from taxidsl.outputs.tables.netcdf import write_grid
from tests.verification.plans import IN, OUT, TEN, field, fly, invoke, plan_of, saved, stopped

FLIGHTS = """
stands { apu: on }
departure D: B738 from S1 to R ready 9:50
arrival A: E190 from X to S2 at 10:59
"""


@pytest.fixture(scope="module")
def scenario():
    return field(FLIGHTS)


@pytest.fixture(scope="module")
def plan(scenario):
    arrival, _ = stopped(scenario, fly(scenario, "A", IN), "c", 0.35, 200.0)
    return plan_of(fly(scenario, "D", OUT, start=TEN + 300), arrival)


def test_the_file_adds_up_to_the_plan_and_says_where_and_when(tmp_path, scenario, plan):
    path, options = tmp_path / "out.nc", ("--origin", "52.3,4.76", "--day", "2025-10-29", "--cell", "0.1km")
    assert invoke("export", *saved(tmp_path, FLIGHTS, plan), "grid", "-o", path, *options).exit_code == 0
    with xr.open_dataset(path) as grid:
        for key in EMISSION_KEYS:
            assert float(grid[key].sum()) == pytest.approx(plan.totals[key])
        assert (grid.NOx_g.dims, grid.NOx_g.units) == (("source", "time", "y", "x"), "g")
        assert [str(time)[:13] for time in grid.time.values] == [f"2025-10-29T{h:02}" for h in (9, 10, 11)]
        assert grid.release_height.sel(source="stands") > grid.release_height.sel(source="taxiways") > 0
        apu = performance_of(scenario, scenario.flights_by_id["D"]).waiting.fuel
        on_stand = grid.fuel_kg.sel(source="stands", x=-50, y=150)
        for by_hour in (on_stand, grid.stand_fuel_kg.sel(stand="S1")):
            assert by_hour.values == pytest.approx([600 * apu, 300 * apu, 0])
        crs = pyproj.CRS.from_cf(grid[grid.NOx_g.grid_mapping].attrs)
        to_degrees = pyproj.Transformer.from_crs(crs, crs.geodetic_crs, always_xy=True).transform
        corner = grid.isel(x=-1, y=-1)
        degrees = float(corner.longitude), float(corner.latitude)
        assert to_degrees(float(corner.x), float(corner.y)) == pytest.approx(degrees, abs=1e-7)


def test_a_stop_is_booked_where_the_aircraft_stands(scenario, plan):
    fuel = (
        emission_grid(scenario, plan_of(plan.flights[1]), 50, None).fuel_kg.sum(["source", "time"]).compute()
    )
    hottest = fuel.isel(fuel.argmax(...))
    assert (float(hottest.x), float(hottest.y)) == (825, 25)
    assert hottest > 200 * performance_of(scenario, scenario.flights_by_id["A"]).hold.fuel


def test_a_line_is_shared_among_cells_by_its_length_in_each():
    shares = dict(Grid(10, 0, 0, 3, 2).cells_under((5, 5), (25, 15)))
    assert shares == pytest.approx({0: 0.25, 1: 0.25, 4: 0.25, 5: 0.25})


def test_a_year_is_never_whole_in_memory(tmp_path):
    scenario = field("arrival A: E190 from X to S2 at 0:10\narrival Z: E190 from X to S2 at 8759:00")
    year = emission_grid(scenario, plan_of(fly(scenario, "A", IN), fly(scenario, "Z", IN)), 10, None)
    assert year.sizes["time"] == 8760
    assert year.fuel_kg.nbytes > 1e9
    tracemalloc.start()
    write_grid(year[["fuel_kg"]].isel(time=slice(600)), tmp_path / "weeks.nc")
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 0.5 * year.fuel_kg[:, :600].nbytes


def test_an_empty_plan_and_an_airport_without_stands(tmp_path):
    scenario = field("", layout="node a at (0 m, 0 m)")
    placed = replace(scenario, airport=replace(scenario.airport, origin=(52.0, 4.0)))
    write_grid(emission_grid(placed, plan_of(), 50, None), tmp_path / "empty.nc")
    with xr.open_dataset(tmp_path / "empty.nc") as grid:
        assert not np.any(grid.NOx_g)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("grid", "name a file"),
        ("grid -o out.csv", "as .nc"),
        ("grid -o out.nc --cell 50", "with its unit"),
        ("grid -o out.nc --cell 0m", "above zero"),
        ("grid -o out.nc --cell 1cm", "cells of 0.01 m"),
        ("flights --cell 50m", "only grid"),
    ],
)
def test_wrong_calls(options, said, tmp_path, plan, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = invoke("export", *saved(tmp_path, FLIGHTS, plan), *options.split())
    assert (result.exit_code, said in " ".join(result.stderr.replace("│", "").split())) == (2, True)
    assert not (tmp_path / "out.nc").exists()


def test_a_file_that_cannot_be_written_is_a_plain_error(tmp_path, plan):
    result = invoke("export", *saved(tmp_path, FLIGHTS, plan), "grid", "-o", tmp_path / "absent" / "out.nc")
    assert (result.exit_code, result.stderr.split("error: ")[1]) == (1, "No such file or directory\n")
    del result
    gc.collect()  # the error's traceback must hold nothing that crashes Python here
