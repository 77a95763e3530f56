"""Summaries and pages name the flights that lose over 15 minutes, though none of them is late."""

from dataclasses import replace
from pathlib import Path

import pytest

import taxidsl
from taxidsl.apps.study import cluster
from taxidsl.apps.study.job import perform
from taxidsl.domain.plan import FlightPlan, Plan, Unimpeded, Visit
from taxidsl.outputs.summary import summary
from tests.outputs.page.pages import data_of, page_of
from tests.verification.plans import invoke

FIELD = """
stand G at (0 m, 0 m)
node a at (0 m, 200 m)
node r at (900 m, 200 m)
taxiway P: G <-> a
taxiway A: a <-> r
departure D1: B738 from G to r ready 8:00
"""
CLOSED = "closure P from 6:00 to 22:00"
SAID = "D1 loses 14 h 0 min: waits at stand G; gives way to the closure of P"


def test_a_wait_at_the_stand_is_named_with_its_cause():
    scenario = taxidsl.loads(FIELD + CLOSED)
    result = taxidsl.plan(scenario)
    assert f"Late flights: none\n\nFlights that lose over 15 min: 1\n  {SAID}" in str(result)
    assert SAID in result._repr_html_()
    assert SAID in data_of(page_of(scenario, result))["groups"][0]["notices"][0]["text"]
    assert summary(result).endswith("D1 loses 14 h 0 min: waits at G")


def test_the_hours_of_a_rule_are_a_cause():
    result = taxidsl.plan(taxidsl.loads(FIELD + "rule night: all avoid P from 6:00 to 9:00"))
    assert "D1 loses 1 h 0 min" in str(result)
    assert "night" in str(result).splitlines()[-1]


@pytest.mark.parametrize(
    ("days", "said"), [([], SAID), (["--day", "f.tx"], SAID.replace("D1", "D1 on f.tx"))]
)
def test_a_study_names_them_by_scenario(tmp_path, monkeypatch, days, said):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(cluster, "outcomes", lambda jobs, *_: ((job, perform(job)) for job in jobs))
    Path("f.tx").write_text(f"{FIELD}scenario works {{ {CLOSED} }}")
    printed = invoke("compare", "f.tx", "-o", "page.html", *days).stdout
    assert f"Flights that lose over 15 min in works: 1\n  {said}" in printed
    assert "min in baseline" not in printed
    assert said in Path("page.html").read_text()


def test_hundreds_stay_a_short_read_with_the_longest_first():
    alone = Unimpeded(("S", "a", "R"), 0, 100, {})
    flight = FlightPlan("", "departure", "B738", (), {}, alone)
    flights = []
    for held in range(800, 1201):
        visits = Visit("S", 0, 0), Visit("a", 50, 50 + held), Visit("R", 100 + held, 100 + held)
        flights.append(replace(flight, id=f"D{held}", visits=visits))
    lines = summary(Plan("Field", tuple(flights))).rpartition("\n\n")[2].splitlines()
    assert lines[:2] == ["Flights that lose over 15 min: 300", "  D1200 loses 20 min: holds at a"]
    assert (len(lines), lines[-1][:29]) == (12, "  and 290 more: D1190, D1189,")
