"""Disturbed plans, and plans for a part of the day."""

import math
from dataclasses import replace

import pytest

from taxidsl.domain.events import Addition, Cancellation, Change, Closing, Stop
from taxidsl.domain.flight import Flight
from taxidsl.domain.plan import Incident, Refusal
from taxidsl.verification import verify
from tests.verification.plans import IN, OUT, TEN, field, fly, only, plan_of, rules, stopped, visit_at

D1 = "departure D1: B738 from S1 to R ready 10:00\n"


def test_an_event_of_the_file_is_applied_or_refused():
    scenario = field(D1 + "event 9:50: D1 ready 10:20")
    early, delayed = fly(scenario, "D1", OUT), fly(scenario, "D1", OUT, start=TEN + 1200)
    assert only(verify(scenario, plan_of(early)), "event").flights == ("D1",)
    assert only(verify(scenario, plan_of(early, events=scenario.events)), "early").place == "S1"
    assert verify(scenario, plan_of(delayed, events=scenario.events)).ok
    refusing = verify(scenario, plan_of(early, refused=(Refusal(scenario.events[0], "it has left"),)))
    assert refusing.ok
    assert "refused 1 event" in str(refusing)


def test_events_outside_the_period_are_not_asked_for():
    scenario = field(
        D1
        + "arrival A1: E190 from X to S2 at 12:00\nevent 11:00: A1 cancelled\nevent 11:00: closure A to 11:30"
    )
    verdict = verify(scenario, plan_of(fly(scenario, "D1", OUT), period=(TEN, TEN + 3600)))
    assert verdict.ok
    assert "1 flight from 10:00:00 to 11:00:00" in str(verdict)


def test_events_that_only_the_plan_records_are_accepted_and_counted():
    scenario = field(D1)
    events = (
        Cancellation(TEN - 60, "D1"),
        Addition(TEN - 30, Flight("A1", "arrival", "E190", "X", "S2", TEN)),
    )
    added = fly(scenario.after(events), "A1", IN)
    verdict = verify(scenario, plan_of(added, events=events))
    assert verdict.ok
    assert "accepted 2 events" in str(verdict)
    flown_anyway = plan_of(added, fly(scenario, "D1", OUT, start=TEN + 900), events=events)
    assert only(verify(scenario, flown_anyway), "unknown-flight").message == "it was cancelled"


@pytest.mark.parametrize(
    "event",
    [
        Addition(TEN, Flight("A1", "arrival", "unknown", "X", "S2", TEN)),
        Addition(TEN, Flight("A1", "arrival", "E190", "X", "S2", TEN, mode="unknown")),
        Change(TEN, "D1", slot=math.nan),
        Closing(TEN, "A", TEN, math.inf),
    ],
)
def test_an_event_that_makes_no_sense(event):
    scenario = field(D1)
    assert rules(verify(scenario, plan_of(fly(scenario, "D1", OUT), events=(event,)))) == {"event"}


@pytest.mark.parametrize(("told", "found"), [(10, set()), (-10, {"early"})])
def test_a_flight_that_has_left_cannot_wait_for_a_later_slot(told, found):
    scenario = field("departure D1: B738 from S1 to R ready 10:00 slot 10:05")
    planned = fly(scenario, "D1", OUT)
    events = (Change(planned.start + told, "D1", slot=TEN + 3600),)
    assert rules(verify(scenario, plan_of(planned, events=events))) == found


@pytest.mark.parametrize(("told", "found"), [(1, set()), (-1, {"closure"})])
def test_an_aircraft_may_leave_a_taxiway_that_closes_under_it(told, found):
    scenario = field(D1)
    planned = fly(scenario, "D1", OUT)
    time = visit_at(planned, "a").leave + told
    assert rules(verify(scenario, plan_of(planned, events=(Closing(time, "A", time, TEN + 900),)))) == found


@pytest.mark.parametrize("share", [0.0, 0.4, 1.0])
def test_a_forced_stop_needs_its_cause(share):
    scenario = field(D1)
    planned, time = stopped(scenario, fly(scenario, "D1", OUT), "b", share, 120.0)
    assert verify(scenario, plan_of(planned, events=(Stop(time, "D1", 120.0),))).ok
    assert verify(scenario, plan_of(planned, incidents=(Incident(time, ("D1",), "blocked"),))).ok
    for incident in (Incident(time - 1, ("D1",), "blocked"), Incident(time, ("D2",), "blocked")):
        assert only(verify(scenario, plan_of(planned, incidents=(incident,))), "stop").place == "c -> b"


def test_a_stopped_flight_really_stands_still():
    scenario = field(D1)
    planned, time = stopped(scenario, fly(scenario, "D1", OUT), "b", 0.4, 60.0)
    assert (
        only(verify(scenario, plan_of(planned, events=(Stop(time, "D1", 61.0),))), "stop").time == time + 60
    )
    holding = fly(scenario, "D1", OUT, holds={"c": 60.0})
    assert verify(scenario, plan_of(holding, events=(Stop(visit_at(holding, "c").arrive, "D1", 60.0),))).ok


def test_an_incident_excuses_nothing_else():
    scenario = field(D1)
    planned = fly(scenario, "D1", OUT, slower={"b": -1.0})
    plan = replace(plan_of(planned), incidents=(Incident(visit_at(planned, "c").leave, ("D1",), "blocked"),))
    assert rules(verify(scenario, plan)) == {"too-fast"}
