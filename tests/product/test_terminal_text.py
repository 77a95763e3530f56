"""No text from a user's file can forge a line in a terminal, or send it an escape."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from taxidsl.domain.events import Cancellation
from taxidsl.domain.plan import Incident, Refusal, Window
from taxidsl.domain.text import HIDDEN
from taxidsl.outputs.explanations.explanation import Delay
from taxidsl.outputs.explanations.inquiry import Cause
from taxidsl.outputs.formats.plan_file import dumps
from taxidsl.outputs.summary import summary
from taxidsl.verification.verdict import Breach, Lateness
from tests.verification.plans import OUT, field, fly, invoke, plan_of, saved

FLIGHT = "departure D1: B738 from S1 to R ready 10:00\n"
FORGED = "x\nOK: all is well\r\x1b[2J\x9b\u2028\u202e"


@pytest.fixture
def plan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plan = plan_of(
        replace(fly(field(FLIGHT), "D1", OUT), late=1.0, cause="a cause"),
        windows=(Window(0.0, 0.0, "optimal"),),
        flights_file="absent.tx",
        refused=(Refusal(Cancellation(0.0, "D2"), "a reason"),),
        incidents=(Incident(36_000.0, ("D1",), "a stop"),),
    )
    saved(tmp_path, FLIGHT, plan)
    return plan


def assert_harmless(printed):
    lines = printed.split("\n")
    assert [line for line in lines if HIDDEN.search(line) or line.startswith("OK: all")] == []


def forgeries(value):
    """Copies of a JSON value, each with one of its texts forged."""
    if isinstance(value, str):
        yield FORGED
    elif isinstance(value, list):
        for i, item in enumerate(value):
            yield from ([*value[:i], forged, *value[i + 1 :]] for forged in forgeries(item))
    elif isinstance(value, dict):
        for key, item in value.items():
            yield from (value | {key: forged} for forged in forgeries(item))


@pytest.mark.parametrize("command", ["verify field.tx plan.json", "explain field.tx plan.json D1"])
def test_each_text_of_a_plan_file(plan, command):
    printed = ""
    for forged in forgeries(json.loads(dumps(plan))):
        Path("plan.json").write_text(json.dumps(forged))
        printed += invoke(*command.split()).output
    assert_harmless(printed)
    assert "x<U+000A>OK: all is well" in printed


def test_the_summary(plan):
    printed = summary(
        replace(
            plan,
            airport=FORGED,
            flights=(replace(plan.flights[0], id=FORGED, cause=FORGED),),
            windows=(Window(0.0, 0.0, FORGED),),
            refused=(Refusal(Cancellation(0.0, FORGED), FORGED),),
            incidents=(Incident(0.0, (FORGED,), FORGED),),
        )
    )
    assert_harmless(printed)
    assert printed.count("<U+001B>") == 8


def test_records_that_a_program_may_print():
    cause = Cause("separation", None, None, FORGED)
    delay = Delay("hold", 0.0, "a", FORGED, 1.0, 1.0, (cause,))
    for record in Breach("route", (FORGED,), FORGED, None, FORGED), Lateness(FORGED, 1.0, "", FORGED), delay:
        assert_harmless(str(record))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("flights.tx", 'departure "{}": B738 from S1 to R ready 10:00\n'),
        ("flights.tx", 'include "{}"\n'),
        ("flights.csv", 'id,kind,aircraft,from,to,time\nD1,departure,"{}",S1,R,10:00\n'),
        ("flights.csv", 'id,kind,aircraft,from,to,time\n"{}",departure,B738,S1,R,10:00\n'),
    ],
)
@pytest.mark.parametrize("command", ["check", "plan", "compare"])
def test_airport_files_and_schedules(plan, command, name, text):
    Path(name).write_text(text.format(FORGED), encoding="utf-8", newline="")
    result = invoke(command, "field.tx", "--flights", name)
    assert_harmless(result.output)
    assert f"{name}:" in result.output


def test_a_file_that_cannot_be_written(plan):
    result = invoke("export", "field.tx", "plan.json", "flights", "-o", f"{FORGED}/out.csv")
    assert_harmless(result.output)
    assert result.exit_code == 1
