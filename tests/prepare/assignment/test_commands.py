import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

import taxidsl
from taxidsl.apps.cli import app
from tests.support import CASES, run

ROWS = "KL1,A,B738,7:00 KL2,D,B738,8:00 BA3,D,A320,8:00"


def invoke(*arguments):
    return CliRunner().invoke(app, arguments, catch_exceptions=False)


@pytest.fixture
def planned(write):
    result = invoke("plan", write(ROWS), "-o", "plan.json")
    assert result.exit_code == 0
    return result


def test_a_plan_says_what_was_assigned_and_verifies(planned):
    assert (
        "assigned 2 stands to 3 flights, runway 27L to 1 landing, runway 09R to 2 take-offs" in planned.stderr
    )
    assert invoke("verify", "airport.tx", "plan.json").exit_code == 0
    assert invoke("check", "airport.tx", "--strict").exit_code == 0


def test_a_stored_plan_outlasts_another_assignment(planned, write):
    write(
        ROWS,
        'configuration east { landing: [09R], takeoff: [27L] }\npier T { stands: ["T*"], airlines: [KL] }',
    )
    result = invoke("verify", "airport.tx", "plan.json")
    assert result.exit_code == 0
    assert "the file now assigns others" in result.stdout + result.stderr


def test_a_plan_cannot_assign_what_the_schedule_states(planned, write):
    write("KL1,A,B738,7:00,W4 KL2,D,B738,8:00,W4 BA3,D,A320,8:00,", header="id,kind,aircraft,time,stand")
    assert json.loads(Path("plan.json").read_text())["assigned"][0]["destination"] == "S1"
    assert invoke("verify", "airport.tx", "plan.json").exit_code == 1


def test_assign_writes_flights_that_read_back(write):
    assert invoke("assign", write(ROWS), "-o", "flights.tx").exit_code == 0
    edited = taxidsl.load("airport.tx", "flights.tx")
    assert set(edited.flights) == set(taxidsl.load("airport.tx").flights)
    assert not edited.assigned


def test_assign_overwrites_nothing_unasked_and_never_an_input(write):
    before = Path(write(ROWS)).read_text()
    assert invoke("assign", "airport.tx", "-o", "airport.tx").exit_code == 1
    assert invoke("assign", "airport.tx", "-o", "airport.tx", "--force").exit_code == 2
    assert Path("airport.tx").read_text() == before


def test_a_file_with_nothing_open_is_checked_without_the_solver():
    result = run(
        "check",
        CASES / "alone.tx",
        env={"PYTHONPROFILEIMPORTTIME": "1", "PYTHONPATH": str(CASES.parent.parent)},
    )
    assert result.returncode == 0
    assert "taxidsl.prepare.checks" in result.stderr and "linopy" not in result.stderr
