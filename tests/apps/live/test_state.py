"""An event takes effect whole or not at all, and never leaves a flight without a way."""

import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from taxidsl import Planner, event, load, plan
from taxidsl.apps.cli import app
from taxidsl.planner.admission import Dispatcher
from taxidsl.planner.conflicts.traffic import Traffic
from taxidsl.planner.events.refusals import RefusedError
from taxidsl.planner.strategies import Local
from taxidsl.planner.windows import EventError
from tests.apps.live.test_events import FILE, TWO
from tests.planner.test_rules import TEN, field
from tests.support import airport

STANDS = Path(__file__).parent / "stands"
EVENTS = [
    {"type": "cancel", "flight": "D"},
    {"type": "change", "flight": "D", "start": "10:40", "slot": "10:50"},
    {"type": "change", "flight": "A", "to": "S1"},
    {"type": "stop", "flight": "A", "seconds": 90},
    {"type": "closure", "taxiway": "A", "end": "11:00"},
    {
        "type": "add",
        "flight": "N",
        "kind": "tow",
        "aircraft": "B738",
        "from": "S1",
        "to": "S2",
        "start": "10:21",
    },
]


@pytest.fixture(scope="module")
def busy():
    """At 10:20:30, with A under way and D cleared to leave later."""
    planner = Planner(airport(TWO.replace("slot 10:10", "slot 10:40")))
    planner.advance_to(TEN + 1230)
    return planner


def fail_last(monkeypatch, error):
    def improve_around(*_):
        raise error

    monkeypatch.setattr(Dispatcher, "improve_around", improve_around)


@pytest.mark.parametrize("fields", EVENTS, ids=lambda fields: fields["type"])
def test_an_event_that_is_refused_at_the_last_moment_changes_nothing(busy, fields, monkeypatch):
    fail_last(monkeypatch, RefusedError("no"))
    before = busy.exact.state.saved()
    busy.submit(event(fields))
    assert [refusal.reason for refusal in busy.step().refused] == ["no"]
    after = busy.exact.state.saved()
    assert [name for name in before if before[name] != after[name]] == ["serial", "refused"]


def test_a_fault_at_an_event_is_no_refusal_and_the_planner_goes_on(monkeypatch):
    planner = Planner(airport(TWO + "event 10:02: D cancelled"))
    fail_last(monkeypatch, KeyError("a bug"))
    with pytest.raises(EventError, match="D is cancelled") as fault:
        planner.advance_to(TEN + 3600)
    assert isinstance(fault.value.__cause__, KeyError)
    planner.advance_to(TEN + 3600)
    assert (planner.plan().flights, planner.plan().refused) == (plan(airport(TWO)).flights, ())


def test_a_live_run_shows_such_a_fault_and_fails_at_its_end(tmp_path, monkeypatch):
    (tmp_path / "two.tx").write_text(TWO)
    fail_last(monkeypatch, KeyError("a bug"))
    line = json.dumps({"type": "cancel", "time": "10:02", "flight": "D"})
    result = CliRunner().invoke(app, ["live", str(tmp_path / "two.tx"), "--clock", "simulated"], input=line)
    lines = [json.loads(line) for line in result.stdout.splitlines()]
    assert [line["type"] for line in lines if line["type"] in ("error", "refused", "end")] == ["error", "end"]
    assert (result.exit_code, lines[-1]["flights"], "a bug" in result.stderr) == (1, 2, True)


def test_an_incident_excuses_no_other_breach(monkeypatch):
    later = "arrival C: B738 from r0 to S2 at 12:00\narrival E: B738 from r0 to S2 at 12:00:05\n"
    scenario = airport(FILE + later + "event 10:01:40: A stops for 10 min")
    assert plan(scenario).incidents
    is_clear = Traffic.is_clear
    monkeypatch.setattr(
        Traffic, "is_clear", lambda self, *pair: self.now > TEN + 3600 or is_clear(self, *pair)
    )
    with pytest.raises(RuntimeError, match="C and E"):
        plan(scenario)


def test_a_departure_follows_its_aircraft_to_another_stand_and_time():
    arrival, departure = plan(load(STANDS / "after-dropped.tx")).flights
    assert departure.route[0] == arrival.route[-1] == "S2"
    assert departure.start >= arrival.end + 30 - 0.002


TURNAROUND = field(
    "arrival A: B738 from r0 to S2 at 10:00\ndeparture D: B738 from S2 to r3 ready 11:00 after A\n"
)


@pytest.mark.parametrize("what", ["A cancelled", "D from S1"])
def test_an_event_that_would_leave_a_departure_without_its_aircraft_is_refused(what):
    result = plan(airport(TURNAROUND + f"event 9:00: {what}"))
    assert (len(result.flights), "D is after A" in result.refused[0].reason) == (2, True)


def test_both_flights_of_an_aircraft_can_be_cancelled_at_once():
    result = plan(airport(TURNAROUND + "event 9:00: A cancelled\nevent 9:00: D cancelled"))
    assert (result.flights, result.refused) == ((), ())


@pytest.mark.parametrize("name", ["event-deadlocks", "random-events-deadlock"])
def test_an_event_that_would_be_a_deadlock_is_absorbed_or_refused(name):
    scenario = load(STANDS / f"{name}.tx")
    result = plan(scenario)
    cancelled = sum("cancelled" in applied.description for applied in result.events)
    assert len(result.flights) == len(scenario.flights) - cancelled
    assert result.events or result.refused


def test_two_tows_that_swap_stands_pass_each_other_on_a_bypass():
    routes = [flight.route for flight in plan(load(STANDS / "deadlock-with-a-way.tx")).flights]
    assert any("b2" in route for route in routes)


def test_after_ctrl_c_in_a_window_stepping_on_loses_no_flight(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    planner = Planner(airport(TWO))
    with monkeypatch.context() as patch:
        patch.setattr(Local, "after_clearing", interrupt)
        with pytest.raises(KeyboardInterrupt):
            planner.step()
    assert planner.clearances() == []
    planner.advance_to(TEN + 7200)
    assert planner.plan().flights == plan(airport(TWO)).flights
