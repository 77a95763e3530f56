"""`taxidsl report`, and the data in its page, without a browser."""

import re
from dataclasses import replace

import pytest
from typer.testing import CliRunner

from taxidsl import loads
from taxidsl.apps.cli import app
from taxidsl.domain.plan import EMISSION_KEYS
from taxidsl.outputs.formats.plan_file import dumps
from tests.outputs.page.pages import FLIGHTS, airport_page, changed, data_of, morning, page_of
from tests.support import CASES, ROOT
from tests.verification.plans import text_of


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "field.tx").write_text(text_of(FLIGHTS))
    (tmp_path / "plan.json").write_text(dumps(morning()[1]))
    return tmp_path


def report(arguments):
    return CliRunner().invoke(app, ["report", *arguments.split()], catch_exceptions=False)


def test_a_sound_plan_gives_one_file_that_refers_to_no_other(folder):
    result = report("field.tx plan.json -o report.html")
    text = (folder / "report.html").read_text()
    assert (result.exit_code, result.output) == (0, "")
    assert text.isascii()
    assert re.findall(r'(?:src|href)="([^"]*)"', text) == ["data:,"]
    assert data_of(text)["verdict"]["level"] == "ok"
    assert report("field.tx plan.json -o -").stdout == text


def test_the_planners_own_plan_is_drawn_with_who_gave_way():
    airport = str(CASES / "crossing.tx")
    assert CliRunner().invoke(app, ["plan", airport, "-o", "own.json"]).exit_code == 0
    data = data_of(CliRunner().invoke(app, ["report", airport, "own.json", "-o", "-"]).stdout)
    others = {f["id"]: {name for d in f["delays"] for name in d["flights"]} for f in data["plan"]["flights"]}
    assert data["verdict"]["level"] == "ok"
    assert others == {"A1": set(), "A2": {"A1"}}


def test_every_script_and_style_sheet_is_in_the_page():
    text, assets = page_of(*morning()), ROOT / "taxidsl/outputs/pages/assets"
    sources = [*assets.glob("common/*.js"), *assets.glob("report/*.js"), *assets.glob("report/*.css")]
    assert sources
    assert [s.name for s in sources if s.read_bytes().decode().splitlines()[0] not in text] == []


def test_a_plan_that_breaks_a_rule_is_drawn_and_exits_with_1(folder):
    plan = morning()[1]
    (folder / "plan.json").write_text(dumps(changed(plan, visits=plan.flights[0].visits[:-1])))
    result = report("field.tx plan.json -o report.html")
    data = data_of((folder / "report.html").read_text())
    assert result.exit_code == 1
    assert "which the report shows" in result.stderr
    assert data["verdict"]["title"].startswith("Rejected")
    assert len(data["plan"]["flights"]) == 3


def test_flights_can_come_from_another_file(folder):
    runway, _, flights = FLIGHTS.strip().partition("\n")
    (folder / "field.tx").write_text(text_of(runway))
    (folder / "day.tx").write_text(flights)
    assert report("field.tx plan.json -o -").exit_code == 1
    assert report("field.tx plan.json -o - --flights day.tx").exit_code == 0


@pytest.mark.parametrize("arguments", ["missing.tx", "field.tx missing.json", "field.tx field.tx", "."])
def test_an_unreadable_input_leaves_the_old_page(folder, arguments):
    (folder / "report.html").write_text("old")
    result = report(f"{arguments} -o report.html")
    assert result.exit_code == 1
    assert "error" in result.stderr
    assert (folder / "report.html").read_text() == "old"


@pytest.mark.parametrize("output", ["plan.json", "./field.tx", "included.tx"])
def test_the_page_never_replaces_an_input(folder, output):
    (folder / "included.tx").write_text("# mine")
    before = (folder / output).read_text()
    assert report(f"field.tx plan.json -o {output}").exit_code == 2
    assert (folder / output).read_text() == before


def test_a_layout_with_a_hole_is_drawn_with_the_mistake_marked(folder):
    (folder / "field.tx").write_text(text_of("taxiway F: p -> m -> nowhere"))
    result = report("field.tx -o -")
    data = data_of(result.stdout)
    [notice] = data["groups"][0]["notices"]
    assert result.exit_code == 1
    assert "unknown-node" in result.stderr
    assert len(data["airport"]["nodes"]) == 12
    assert (notice["title"], notice["points"]) == ("unknown-node", [[250, 0]])
    assert notice["excerpt"] == "taxiway F: p -> m -> nowhere"


def test_warnings_are_marked_and_do_not_fail(folder):
    (folder / "field.tx").write_text(text_of("node lonely at (40 m, 300 m)"))
    result = report("field.tx -o -")
    [group] = data_of(result.stdout)["groups"]
    assert (result.exit_code, group["title"]) == (0, "Warnings")
    assert [[40, 300]] in [notice.get("points") for notice in group["notices"]]


def test_the_layers_add_up_to_the_plans_totals_and_place_the_delay():
    scenario, plan = morning()
    heat = data_of(page_of(scenario, plan))["plan"]["heat"]
    for key in EMISSION_KEYS:
        assert sum(heat[key]) == pytest.approx(plan.totals[key], rel=1e-5)
    flight = plan.flights[0]
    delays = {
        (s.start, s.end): d for s, d in zip(scenario.airport.segments, heat["delay_s"], strict=True) if d
    }
    assert delays == {("c", "b"): pytest.approx(flight.end - flight.unimpeded.end, abs=0.01)}


def test_a_faulty_flight_is_left_out_of_the_layers():
    scenario, plan = morning()
    visits = plan.flights[0].visits
    data = data_of(page_of(scenario, changed(plan, visits=(visits[0], replace(visits[-1], via=())))))["plan"]
    assert data["left_out"] == 1
    others = sum(flight.emissions["fuel_kg"] for flight in plan.flights[1:])
    assert sum(data["heat"]["fuel_kg"]) == pytest.approx(others, rel=1e-5)


def test_a_runways_names_stand_at_their_own_thresholds():
    scenario = loads("runway 18/36 { from: (0 m, 0 m), to: (0 m, 2 km) }")
    [runway] = data_of(airport_page(scenario.airport, []))["airport"]["runways"]
    assert {end["name"]: end["y"] for end in runway["ends"]} == {"18": 2000, "36": 0}
