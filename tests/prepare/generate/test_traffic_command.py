import shutil

import pytest
from typer.testing import CliRunner

import taxidsl.planner
from taxidsl.apps.cli import app
from taxidsl.prepare import load
from taxidsl.verification import verify
from tests.support import ROOT


@pytest.fixture
def demo(tmp_path):
    return shutil.copy(ROOT / "airports" / "demo.tx", tmp_path / "demo.tx")


def traffic(*arguments):
    return CliRunner().invoke(app, ["traffic", *map(str, arguments)])


def test_the_day_works_as_a_replacement_and_as_an_include(demo):
    flights = demo.with_name("flights.tx")
    result = traffic(demo, "--count", 21, "--seed", 3, "-o", flights)
    assert (result.exit_code, result.stdout) == (0, "")
    assert "Arrivals: 11, on 09" in result.stderr
    own = len(load(demo).flights)
    assert len(load(demo, flights).flights) == 21
    demo.write_text(demo.read_text() + 'include "flights.tx"\n')
    assert len(load(demo).flights) == own + 21
    assert traffic(demo, "--count", 21, "--seed", 3).stdout == flights.read_text()


def test_only_a_generated_day_is_replaced_unasked(demo):
    before, flights = demo.read_text(), demo.with_name("flights.tx")
    assert traffic(demo, "-o", demo).exit_code == 1
    assert demo.read_text() == before
    assert [traffic(demo, "--count", count, "-o", flights).exit_code for count in (4, 6)] == [0, 0]
    flights.write_text("# mine\n")
    assert traffic(demo, "--count", 4, "-o", flights).exit_code == 1
    assert traffic(demo, "--count", 4, "-o", flights, "--force").exit_code == 0
    assert len(load(demo, flights).flights) == 4


@pytest.mark.parametrize("arguments", [("--count", 0), ("--count", 10**6), ("-o", "day.csv")])
def test_a_wrong_call_exits_with_2(demo, arguments):
    assert traffic(demo, *arguments).exit_code == 2


def test_an_unknown_runway_lists_the_known_ones(demo):
    result = traffic(demo, "--takeoff", "9,36")
    assert result.exit_code == 1
    assert "named 36" in result.stderr
    assert "the directions are 09, 27" in result.stderr


@pytest.mark.parametrize("name", ["demo", "regional"])
def test_a_generated_day_plans_with_no_late_flight(name, tmp_path):
    airport, flights = ROOT / "airports" / f"{name}.tx", tmp_path / "flights.tx"
    traffic(airport, "--count", 60, "--seed", 1, "-o", flights)
    scenario = load(airport, flights)
    verdict = verify(scenario, taxidsl.planner.plan(scenario))
    assert (verdict.flights, verdict.breaches, verdict.late) == (60, (), ())
