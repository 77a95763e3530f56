"""The shipped `savings` study, and several days as a year."""

import csv
import re
from pathlib import Path

import pytest

from taxidsl.outputs.comparison.savings import figure
from taxidsl.outputs.comparison.totals import duration
from tests.apps.study.test_compare import call, elements
from tests.simulation.test_practice import FIELD, THREE
from tests.support import ROOT

PLANNED = 'planning { search: practice }\nscenario "<b>planned" { planning { search: local } }\n'


@pytest.fixture
def field(tmp_path, monkeypatch, workers):
    monkeypatch.chdir(tmp_path)
    Path("field.tx").write_text(FIELD + THREE)
    Path("study.tx").write_text(PLANNED)
    Path("quiet.tx").write_text("departure Q: B738 from S1 to 27 ready 10:00")
    return "field.tx"


def rows():
    with Path("table.csv").open(newline="", encoding="utf-8") as sheet:
        return {(row["scenario"], row.get("day")): row for row in csv.DictReader(sheet)}


def test_the_study_opens_with_what_is_saved_by_both_methods(field):
    result = call(
        "compare",
        field,
        ROOT / "airports" / "savings.tx",
        "--runs",
        1,
        "--csv",
        "table.csv",
        "-o",
        "page.html",
    )
    assert result.exit_code == 0
    found = {name: row for (name, _), row in rows().items()}
    assert list(found) == [
        "baseline",
        "planned",
        "fewer engines",
        *(f"tugs = {n}" for n in (1, 2, 4, 10, 15)),
    ]
    assert {row["runs"] for row in found.values()} == {"1"}
    today, planned = found["baseline"], found["planned"]
    assert float(today["stand_wait_s"]) < float(planned["stand_wait_s"])
    assert today["actions_fuel_kg"] == today["fuel_kg"] != today["icao_fuel_kg"]
    page = Path("page.html").read_text(encoding="utf-8")
    opening, printed = page.partition("All figures")[0], result.stdout.partition("Saved against today")[2]
    for key in ("fuel_kg", "CO2_kg", "NOx_g", "icao_fuel_kg"):
        saved = float(today[key]) - float(planned[key])
        assert f"<span>{figure(saved)}</span>" in opening
        assert f"{saved / 1000:.3f}" in printed
    for name, row in list(found.items())[1:]:
        line = next(line for line in printed.splitlines() if line.startswith(f"{name}  "))
        added = [(float(row[key]) - float(today[key])) / 3 for key in ("delay_s", "elapsed_s")]
        assert re.split("  +", line)[5:7] == [duration(seconds, signed=True) for seconds in added]
    assert "Adds 4 tugs to tow departures." in page


def test_days_are_weighted_and_scaled_to_a_year(field):
    days = ("--day", "field.tx=1", "--day", "quiet.tx=4")
    result = call("compare", field, "study.tx", *days, "--csv", "table.csv", "-o", "page.html")
    assert result.exit_code == 0
    found = rows()
    for key in ("fuel_kg", "icao_NOx_g", "elapsed_s", "flights"):
        busy, quiet, year = (float(found["baseline", day][key]) for day in ("field.tx", "quiet.tx", "year"))
        assert year == pytest.approx(73 * busy + 292 * quiet)
    assert "quiet.tx, with 1 flight, stands for 292 days." in result.stdout
    page = Path("page.html").read_text(encoding="utf-8")
    assert "Saved in a year" in page
    assert "b" not in [tag for tag, _ in elements(page)]


def test_a_schedule_of_two_days_counts_as_two(field):
    hours = (6, 22, 30, 46)
    Path("two.tx").write_text("".join(f"departure D{h}: B738 from S1 to 27 ready {h}:00\n" for h in hours))
    result = call("compare", field, "study.tx", "--day", "two.tx", "--csv", "table.csv")
    assert "over 2 days" in result.stdout
    assert rows()["baseline", "year"]["flights"] == "730"


def test_a_day_that_fails_fails_its_year(field, workers):
    workers.spoil = lambda job, text: text if job.scenario.is_practice or job.scenario.flights[1:] else "{}"
    result = call("compare", field, "study.tx", "--day", "field.tx", "--day", "quiet.tx")
    assert result.exit_code == 1
    assert "planned failed: on quiet.tx" in result.stderr
    assert "Saved" not in result.stdout


@pytest.mark.parametrize(
    "options",
    [
        *(("--day", f"quiet.tx={weight}") for weight in ("0", "-1", "nan", "inf", "many")),
        ("--day", "quiet.tx", "--day", "./quiet.tx=2"),
        ("--day", "quiet.tx", "--flights", "quiet.tx"),
        ("--day", "quiet.tx", "--csv", "quiet.tx"),
    ],
)
def test_a_wrong_day_is_a_wrong_call(field, options):
    assert call("compare", field, "study.tx", *options).exit_code == 2


def test_slots_bring_a_caveat(field):
    Path("quiet.tx").write_text("departure Q: B738 from S1 to 27 ready 10:00 slot 10:10")
    assert "overstated" in call("compare", field, "study.tx", "--flights", "quiet.tx").stdout
