"""Six small airports whose best plans are known."""

import csv
import json
from dataclasses import replace

import pytest
from typer.testing import CliRunner

from taxidsl import load, plan
from taxidsl.apps.cli import app
from tests.support import CASES

EXPECTED = list(csv.DictReader((CASES / "expected.csv").read_text().splitlines()))
each_case = pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["case"])


@each_case
def test_exact_gives_the_known_figures(case):
    result = CliRunner().invoke(
        app, ["plan", str(CASES / f"{case['case']}.tx"), "--search", "exact", "-o", "-"]
    )
    written = json.loads(result.stdout)
    assert result.exit_code == int(case["exit_status"])
    assert written["totals"]["fuel_kg"] == pytest.approx(float(case["fuel_kg"]), abs=1e-3)
    assert written["totals"]["slot_deviation_s"] == pytest.approx(float(case["slot_deviation_s"]), abs=0.01)
    assert {(window["status"], window["gap"]) for window in written["windows"]} == {("optimal", 0)}


@each_case
def test_the_default_search_finds_them_too(case):
    result = plan(load(CASES / f"{case['case']}.tx"))
    assert result.totals["fuel_kg"] == pytest.approx(float(case["fuel_kg"]), rel=1e-3)


@each_case
def test_from_provisional_plans_the_default_search_does_as_well_as_exact(case):
    scenario = load(CASES / f"{case['case']}.tx").ruled_by("operational")
    local, exact = (plan(scenario, search=search).totals["objective"] for search in ("local", "exact"))
    assert local == pytest.approx(exact, rel=1e-3)


def test_first_come_first_served_is_dearer_when_the_heavier_aircraft_comes_second():
    crossing = load(CASES / "crossing.tx")
    crossing = replace(crossing, flights=crossing.flights[::-1])
    sequential, local = plan(crossing, search="sequential"), plan(crossing)
    assert sequential.totals["fuel_kg"] > local.totals["fuel_kg"] + 5
    saving = sequential.totals["objective"] - local.totals["objective"]
    assert sequential.windows[-1].gap >= saving


def test_degraded_mode_never_holds():
    head_on = load(CASES / "head_on.tx")
    assert plan(head_on).totals["hold_time_s"] > 0
    assert plan(head_on, holding=False).totals["hold_time_s"] == 0


def test_a_late_flight_is_named_with_its_cause():
    (late,) = plan(load(CASES / "missed_slot.tx")).late
    assert (late.id, late.late) == ("D1", pytest.approx(78.63, abs=0.01))
    assert late.cause == "the slot cannot be made even alone: the earliest take-off is 10:02:29"
