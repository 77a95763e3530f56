"""Scenarios from the command line."""

import json
from pathlib import Path

import pytest

import taxidsl
from taxidsl import loads
from taxidsl.apps.study.changes import changes
from taxidsl.apps.study.study_files import load_scenarios
from tests.apps.study.test_compare import add, call, compare, elements, table
from tests.language.test_scenarios import BASE, changed
from tests.support import ROOT

LINK = "taxiway N: west -> a1"


def test_a_plan_remembers_its_scenario(airport):
    plain = airport.with_name("plain.tx")
    plain.write_bytes(airport.read_bytes())
    add(airport, f"scenario link {{ {LINK} }}")
    assert call("plan", airport, "--scenario", "link", "--to", "8:01", "-o", "plan.json").exit_code == 0
    plan = taxidsl.read_plan("plan.json")
    assert (plan.scenario, plan.flights[0].route[1:3]) == ("link", ("west", "a1"))
    for command in (
        ["verify"],
        ["report", "-o", "r.html"],
        ["export", "flights"],
        ["explain", plan.flights[0].id],
    ):
        arguments = (command[0], airport, "plan.json", *command[1:])
        assert call(*arguments, "--scenario", "link").exit_code == 0
        result = call(*arguments)
        assert (result.exit_code, 'taking scenario "link"' in result.stderr) == (0, True)
    assert call("verify", airport, "plan.json", "--scenario", "baseline").exit_code == 1
    result = call("verify", plain, "plan.json")
    assert (result.exit_code, "name the file that has it" in result.stderr) == (1, True)


def test_live_check_and_the_map_take_a_scenario(airport):
    add(airport, "scenario lone { node faraway at (9 km, 0 m) }")
    assert [call("check", airport, "--strict", "--scenario", s).exit_code for s in ("slow", "lone")] == [0, 1]
    assert "faraway" in call("report", airport, "--scenario", "lone", "-o", "-").stdout
    assert "did you mean lone?" in call("report", airport, "--scenario", "lome", "-o", "-").stderr
    call("live", airport, "--clock", "simulated", "--to", "8:01", "--scenario", "slow", "-o", "flown.json")
    assert json.loads(Path("flown.json").read_text())["scenario"] == "slow"


def test_a_scenarios_schedule_is_not_written_over(airport):
    Path("day.csv").write_text("id,kind,aircraft,stand,runway,time\nW,departure,B738,G1,09,9:00\n")
    add(airport, 'scenario other { flights from "day.csv" }')
    assert call("plan", airport, "-o", "day.csv").exit_code == 2


def test_a_variant_that_includes_its_base_is_compared_with_it(airport):
    Path("variant.tx").write_text(f'include "field.tx"\n{LINK}\nscenario more {{ objective {{ fuel: 9 }} }}')
    scenarios, _ = load_scenarios(airport, Path("variant.tx"), None)
    has_link = {name: "N" in scenario.airport.taxiways for name, scenario in scenarios.items()}
    assert has_link == {"baseline": False, "slow": False, "no holding": False, "variant": True, "more": True}
    Path("study.tx").write_text('scenario link { include "link.tx" }')
    Path("link.tx").write_text(f'include "field.tx"\n{LINK}')
    assert "N" in load_scenarios(airport, Path("study.tx"), None)[0]["link"].airport.taxiways


def test_a_sweep_has_its_columns_and_its_curves(airport, workers):
    add(airport, 'scenario "<b>" { aircraft B738 { max_speed: sweep [16 kt, 14 kt] } }')
    result = compare(airport, "-o", "page.html")
    assert (result.exit_code, len(workers.asked)) == (0, 3)  # the baseline and "slow" over again
    assert result.stdout.splitlines()[2].split()[:2] == ["Scenario", "Swept"]
    row = table()["<b> = 14 kt"]
    assert [row[key] for key in ("sweep", "swept", "swept_number", "swept_unit", "fuel_kg")] == [
        *("<b>", "aircraft B738.max_speed", "14", "kt", table()["slow"]["fuel_kg"])
    ]
    html = Path("page.html").read_text(encoding="utf-8")
    assert "Fuel against delay" in html
    assert f"14 kt: {float(row['fuel_kg']) / int(row['flights']):.2f} kg" in html
    assert "For aircraft B738, changes the speed limit from 16 kt to 14 kt." in html
    assert "b" not in dict(elements(html))


@pytest.mark.parametrize(
    ("statement", "said"),
    [
        ("allow unused-node", "Changes nothing."),
        ("taxiway N: a2 -> r1 { max_speed: 9 kt }", "Builds taxiway N (2,010 m, speed limit 9 kt)."),
        ("node m at (0 m, 250 m)\ntaxiway N: a1 -> m", "Builds taxiway N (50 m)."),
        ("node m at (0 m, 250 m)", "Adds node m."),
        ("taxiway A: a1 -> a2", "On taxiway A, changes segment a1 -> a2."),
        ("stand S2 at (110 m, 300 m)", "Moves stand S2."),
        ("runway 09/27 { end 27 { exits: r1 } }", "Limits the exits of 27 to r1."),
        ('remove flight "KL*"', "Removes flights KL1 and KL2."),
        ("closure A to 1:00", "Closes A from 00:00:00 to 01:00:00."),
        ("event 1:00: BA1 cancelled", "Adds event at 01:00:00 (BA1)."),
        (
            "objective { fuel: 200 }",
            "Plans for the least fuel (weight 200), in place of fuel (weight 1) and HC (weight 1).",
        ),
        ("planning { search: practice }", "Aircraft taxi as they do today, without a plan."),
        ("mode half { engines: 50 % }\nplanning { mode: half }", "Aircraft taxi on 50 % of their engines."),
        ("tugs pool { count: 4 }", "Adds 4 tugs to tow departures."),
        (
            "wake { medium_after_heavy: 3 min }",
            "For wake, changes the medium after heavy from 2 min to 3 min.",
        ),
        ("mode hold { thrust: 5 % }", "For mode hold, changes the thrust from 3 % to 5 %."),
        ("rule r: at most 2 of all in A", "Adds rule r: at most 2 of all in A."),
        ("mode one { engines: 1 }", "Adds mode one."),
    ],
)
def test_changes_in_words(statement, said):
    assert changes(loads(BASE, "field.tx"), changed(statement)) == [said]


def test_the_shipped_new_exit_saves_fuel():
    file = ROOT / "airports" / "new-taxiway.tx"
    assert call("check", "--strict", file).exit_code == 0
    today, built = (
        taxidsl.plan(taxidsl.load(file, scenario=name), start="7:00") for name in (None, "exit F")
    )
    assert built.totals["fuel_kg"] < 0.95 * today.totals["fuel_kg"]
    assert built.scenario == "exit F"
