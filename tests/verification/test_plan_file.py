"""Writing and reading plans and events."""

import json
import random
from dataclasses import replace
from pathlib import Path
from typing import get_args

import pytest

from taxidsl.domain.diagnostic import InputError
from taxidsl.domain.events import Addition, Cancellation, Change, Closing, Event, Position, Stop
from taxidsl.domain.flight import Flight
from taxidsl.domain.plan import Incident, Refusal, Window
from taxidsl.outputs.explanations.explanation import explain_all
from taxidsl.outputs.formats import event_json
from taxidsl.outputs.formats.plan_file import dumps, loads
from taxidsl.outputs.summary import summary
from taxidsl.outputs.tables.hotspots import hotspots
from taxidsl.verification import verify
from tests.verification.plans import IN, OUT, TEN, beside, field, fly, plan_of, stopped

STORED = Path(__file__).with_name("format-1.json")
FLIGHTS = "departure D1: B738 from S1 to R ready 10:00 slot 10:05\narrival A1: E190 from X to S2 at 10:02:40"
EVENTS = (
    Change(1.0, "D1", start=0.0, slot=2.5, origin="S2", destination="24"),
    Cancellation(2.0, "D1"),
    Stop(3.0, "D1", 120.0),
    Closing(4.0, "A", 5.0, 6.0),
    Position(5.0, "D1", "a", 0.25),
    Addition(6.0, Flight("D2", "departure", "B738", "S1", "R", 7.0, 8.0, "single", "A1")),
)


def full_plan(scenario):
    alone = fly(scenario, "A1", IN)
    arrival, time = stopped(scenario, fly(scenario, "A1", "X b q p a S2", start=TEN + 400), "p", 0.25, 20.0)
    departure = fly(scenario, "D1", OUT)
    return plan_of(
        beside(departure, departure),
        replace(beside(arrival, alone), late=240.0, cause="D1 is in the way"),
        windows=(Window(TEN - 60, 0.25, "optimal", 2, 1, 0.0),),
        period=(TEN, None),
        flights_file="day.csv",
        events=(Stop(time, "A1", 20.0),),
        refused=(Refusal(Cancellation(TEN + 200, "D1"), "it has left"),),
        incidents=(
            Incident(time, ("A1",), "it stands on B"),
            Incident(time, ("A1", "D1"), "too near", ("separation", "wake")),
        ),
    )


def refusal(text):
    with pytest.raises(InputError) as raised:
        loads(text, "p.json")
    return str(raised.value)


def test_a_plan_comes_back_as_it_was():
    plan = replace(full_plan(field(FLIGHTS)), airport='Zürich "Kloten"', events=EVENTS)
    text = dumps(plan)
    assert dumps(loads(text)) == text
    assert replace(loads(text), flights=()) == replace(plan, flights=())
    assert loads(text).flights[0] == plan.flights[0]


def test_a_stored_plan_of_format_1_still_reads_and_verifies():
    plan = loads(STORED.read_text())
    assert verify(field(FLIGHTS), plan).ok
    assert [flight.unimpeded.route for flight in plan.flights] == [tuple(OUT.split()), tuple(IN.split())]
    assert (plan.late[0].cause, plan.windows[0].gap, plan.period) == ("D1 is in the way", 0.0, (TEN, None))


def test_another_planner_may_leave_out_our_fields_and_add_its_own():
    scenario = field(FLIGHTS)
    ours = json.loads(dumps(plan_of(fly(scenario, "D1", OUT), fly(scenario, "A1", IN, start=TEN + 400))))
    flights = [flight | {"late": True, "unimpeded": 3, "gate": {}} for flight in ours["flights"]]
    theirs = {"format": 1, "flights": flights, "totals": {"solver": "x"}, "windows": 4, "by": "them"}
    assert verify(scenario, loads(json.dumps(theirs, indent=2))).ok


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "p.json:1:1: error[bad-plan]: this is not JSON"),
        ('{"format": 1,\n "flights": [}', "p.json:2:14: error[bad-plan]: this is not JSON"),
        ("[]", "expected an object"),
        ("{}", '"format" is missing'),
        ('{"format": 2}', "p.json:1:12: error[bad-plan]: format: the plan has format 2"),
        ('{"format": true}', "expected a finite number, found true"),
        ('{"format": 1, "airport": "\\ud800", "flights": []}', "airport: expected text"),
        ('{"format": 1, "flights": [\n{"visits": [{"node": "a", "arrive": NaN}]}]}', "p.json:2:37:"),
        ('{"format": 1, "flights": [{"visits": [{"node": 7}]}]}', "flights[0].visits[0].node: expected text"),
        ("[" * 200_000, "nests too deeply"),
        ("9" * 5000, "far too long"),
    ],
    ids=range(11),
)
def test_errors_are_located(text, message):
    assert message in refusal(text)


def spoilt(draw, document):
    """Put something odd at a random place."""
    parent, key = document, draw.choice(["flights"] * 6 + list(document))
    while isinstance(parent[key], dict | list) and parent[key] and draw.random() < 0.9:
        parent = parent[key]
        key = draw.choice(list(parent)) if isinstance(parent, dict) else draw.randrange(len(parent))
    parent[key] = draw.choice([None, True, -1, 0, 0.5, 36200, 9e10, 1e299, 10**400, "", "a", "D1", [], {}])


def test_no_spoilt_file_causes_a_crash():
    scenario, draw, outcomes = field(FLIGHTS), random.Random(1), set()
    for _ in range(500):
        document = json.loads(STORED.read_text())
        spoilt(draw, document)
        try:
            plan = loads(json.dumps(document))
            outcomes.add(str(verify(scenario, plan)).splitlines()[-1].partition(":")[0])
            for report in (summary(plan), hotspots(scenario, plan), *explain_all(scenario, plan).values()):
                assert str(report)
        except InputError as error:
            outcomes.add(error.diagnostics[0].code)
    assert outcomes == {"OK", "REJECTED", "bad-plan", "wrong-plan"}


@pytest.mark.parametrize("event", EVENTS)
def test_events_come_back_as_they_were(event):
    assert event_json.from_json(json.loads(json.dumps(event_json.to_json(event)))) == event


def test_every_kind_of_event_is_tried():
    assert {type(event) for event in EVENTS} == set(get_args(Event))


def test_events_take_clock_times_and_the_present():
    fields = {"type": "closure", "taxiway": "A", "end": "25:10:30"}
    assert event_json.from_json(fields, now=60.0) == Closing(60.0, "A", 60.0, 90630.0)
    assert event_json.from_json(fields | {"time": "0:00"}, now=60.0).time == 0


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"type": "land"}, "type: expected one of add, change"),
        ({"type": "change"}, "a change needs"),
        ({"type": "change", "start": "8:75"}, "start: expected a time such as"),
        ({"type": "change", "start": 1, "solt": 2}, "unknown key 'solt'"),
        ({"type": "stop", "seconds": -1}, "seconds: a stop cannot"),
        ({"type": "position", "node": "a", "share": 2}, "share: a share lies between"),
        ({"type": "add", "kind": []}, "kind: expected"),
    ],
)
def test_bad_events(fields, message):
    with pytest.raises(ValueError, match=message):
        event_json.from_json({"time": 0, "flight": "D1"} | fields)


def test_a_closure_that_is_already_over_can_be_read_again():
    event = event_json.from_json({"type": "closure", "taxiway": "A", "end": 30}, now=60.0)
    assert event_json.from_json(event_json.to_json(event)) == event


@pytest.mark.parametrize("value", [True, float("nan"), float("inf"), 10**400, 1e11, [1]], ids=range(6))
def test_only_a_finite_number_is_a_time(value):
    with pytest.raises(ValueError, match="slot: expected a time in seconds"):
        event_json.from_json({"type": "change", "time": 0, "flight": "D1", "slot": value})
