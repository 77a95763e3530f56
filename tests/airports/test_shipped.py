import shlex
from dataclasses import replace

import pytest
from typer.testing import CliRunner

import taxidsl.planner
from taxidsl.apps.cli import app
from taxidsl.apps.cli.example import EXAMPLES
from taxidsl.apps.study.study_files import load_scenarios
from taxidsl.domain.emissions.performance import performance_of
from taxidsl.domain.runway_pavement import as_drawn
from taxidsl.domain.settings import Weights
from taxidsl.prepare import load
from taxidsl.verification import verify
from tests.support import ROOT

AIRPORTS = ROOT / "airports"


def call(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


@pytest.mark.parametrize("name", ["demo", "regional", "schiphol", "winter-morning"])
def test_a_copied_airport_passes_a_strict_check(name, tmp_path):
    copied = call("example", name, tmp_path / "new folder")
    file = tmp_path / "new folder" / f"{name}.tx"
    assert shlex.split(copied.stdout.splitlines()[-1])[:4] == ["Next:", "taxidsl", "plan", str(file)]
    checked = call("check", "--strict", file)
    assert checked.exit_code == 0, checked.output
    scenario = load(file)
    assert scenario.operational and scenario.settings.stands.pushback > 0


def test_the_files_are_formatted():
    assert call("fmt", "--check", *AIRPORTS.glob("*.tx")).exit_code == 0


@pytest.mark.parametrize(("name", "period"), [("demo", ()), ("regional", ()), ("schiphol", (28800, 29400))])
def test_traffic_has_to_give_way_and_none_is_late(name, period):
    scenario = load(AIRPORTS / f"{name}.tx")
    plan = taxidsl.planner.plan(scenario, **dict(zip(("start", "end"), period, strict=False)))
    verdict = verify(scenario, plan)
    assert (verdict.breaches, verdict.late, plan.refused) == ((), (), ())
    assert plan.totals["fuel_kg"] > plan.unimpeded["fuel_kg"] * 1.001


def test_the_winter_morning_queues_for_both_pads():
    scenario = load(AIRPORTS / "winter-morning.tx")
    plan = taxidsl.planner.plan(scenario)
    verdict = verify(scenario, plan)
    assert (verdict.breaches, verdict.late) == ((), ())
    stops = {f.id: v for f in plan.flights for v in f.visits if v.leave - v.arrive > 479.99}
    assert (len(stops), {visit.node for visit in stops.values()}) == (9, {"pad1", "pad2"})
    assert stops["MED1"].arrive < stops["WM105"].arrive  # which was ready seven minutes sooner


def test_schiphol_has_the_size_of_the_papers():
    scenario = load(AIRPORTS / "schiphol.tx")
    drawn = [name for name in as_drawn(scenario.airport).nodes if ".hold" not in name]
    assert (len(drawn), len(scenario.airport.runways)) == (138, 6)
    assert len(scenario.flights) == 1283


def test_the_command_in_the_header_makes_the_schiphol_day(monkeypatch):
    monkeypatch.chdir(AIRPORTS)
    day = (AIRPORTS / "schiphol-day.tx").read_text(encoding="utf-8")
    _, _, *arguments = shlex.split(day.splitlines()[1])
    assert call(*arguments).stdout.splitlines() == day.splitlines()


def test_the_papers_study_is_run_under_the_papers_rules():
    scenarios, _ = load_scenarios(AIRPORTS / "demo.tx", AIRPORTS / "paper-study.tx", None)
    assert not any(scenario.operational for scenario in scenarios.values())
    assert scenarios["baseline"] == load(AIRPORTS / "demo.tx").ruled_by("paper")


def test_the_papers_study_changes_only_weights_and_holding():
    scenarios, _ = load_scenarios(AIRPORTS / "demo.tx", AIRPORTS / "paper-study.tx", None)
    baseline = scenarios.pop("baseline").settings
    degraded = scenarios.pop("Degraded Mode").settings
    assert degraded == replace(baseline, planning=replace(baseline.planning, holding=False))
    weights = [{key: weight} for key in ("fuel", "NOx", "CO", "HC", "PM") for weight in (1, 200)]
    weights += [{"taxi_time": 1}, {"finish_time": 1}]
    expected = [replace(baseline, objective=Weights(**each)) for each in weights]
    assert [scenario.settings for scenario in scenarios.values()] == expected


@pytest.mark.parametrize("name", ["demo", "regional"])
def test_each_way_of_taxiing_burns_less_while_rolling(name):
    scenarios, _ = load_scenarios(AIRPORTS / f"{name}.tx", AIRPORTS / "taxi-modes.tx", None)
    flight = next(flight for flight in scenarios["baseline"].flights if flight.kind == "departure")
    usual, *others = (performance_of(scenario, flight).taxi.fuel for scenario in scenarios.values())
    assert [0 < rate < usual for rate in others] == [True] * 3


def test_every_file_is_listed_and_copied(tmp_path):
    listed = call("example").stdout
    for name in EXAMPLES:
        assert name in listed
        assert call("example", name, tmp_path).exit_code == 0
    assert {path.name for path in tmp_path.iterdir()} == {path.name for path in AIRPORTS.glob("*.tx")}


def test_a_changed_copy_is_replaced_only_when_asked(tmp_path):
    day = tmp_path / "schiphol-day.tx"
    day.write_text("# mine\n")
    refused = call("example", "schiphol", tmp_path)
    assert (refused.exit_code, list(tmp_path.iterdir()), day.read_text()) == (1, [day], "# mine\n")
    assert call("example", "schiphol", tmp_path, "--force").exit_code == 0
    assert day.read_bytes() == (AIRPORTS / day.name).read_bytes()
    assert call("example", "schiphol", tmp_path).exit_code == 0


def test_an_unknown_example_lists_the_known_ones(tmp_path):
    result = call("example", "heathrow", tmp_path)
    assert (result.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert "demo, regional, schiphol" in result.stderr
