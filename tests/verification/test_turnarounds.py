"""`after` through events, and two aircraft on one stand."""

import random
from collections import Counter
from dataclasses import replace
from types import SimpleNamespace

import pytest

import taxidsl
from taxidsl.domain.events import Addition, Cancellation, Change
from taxidsl.domain.flight import Flight
from taxidsl.network.turnarounds import StandOrder, broken_turnarounds, stand_orders
from taxidsl.verification import stands, verify
from tests.support import findings
from tests.verification.plans import IN, OUT, TEN, field, fly, only, plan_of, rules

A1 = "arrival A1: B738 from X to S2 at 10:00\n"
ROTATION = A1 + "departure D1: B738 from S2 to R ready 10:30 after A1\n"
OCCUPANCY = "stands { occupancy: on }\n"
TO_S1, FROM_S2 = "X b c m a S1", "S2 a m c b R"
EARLY = TEN - 600
MOVED = Change(EARLY, "A1", start=TEN + 3000, destination="S1")
TOW = Flight("T1", "tow", "B738", "S2", "S1", TEN + 900, after="A1")


def judged(scenario, events, **routes):
    """Each flight starts when it is due."""
    flights = (fly(scenario.after(events), name, route) for name, route in routes.items())
    return verify(scenario, plan_of(*flights, events=tuple(events)))


@pytest.mark.parametrize("setting", ["", OCCUPANCY], ids=["free", "occupancy"])
def test_the_outbound_flight_follows_a_moved_and_delayed_inbound_one(setting):
    scenario = field(ROTATION + setting)
    moved = scenario.after([MOVED])
    assert stand_orders(moved) == [StandOrder("S1", "A1", "D1", turnaround=True)]
    inbound = fly(moved, "A1", TO_S1)
    waiting = fly(moved, "D1", OUT, start=inbound.end + 60)
    assert verify(scenario, plan_of(inbound, waiting, events=(MOVED,))).ok
    assert "may not leave" in only(judged(scenario, [MOVED], A1=TO_S1, D1=OUT), "stand").message
    assert rules(judged(scenario, [MOVED], A1=TO_S1, D1=FROM_S2)) == {"stand", "ends"}


def test_after_gives_an_order_also_between_two_stands():
    apart = field(ROTATION).after([Change(EARLY, "D1", origin="S1")])
    assert stand_orders(apart) == [StandOrder("S1", "A1", "D1", turnaround=True)]


@pytest.mark.parametrize(
    ("event", "routes", "reason"),
    [
        (Cancellation(EARLY, "A1"), {"D1": FROM_S2}, "D1 is after A1, which is cancelled"),
        (
            Change(EARLY, "D1", origin="S1"),
            {"A1": IN, "D1": OUT},
            "D1 is after A1, which ends at S2, so it cannot leave from S1",
        ),
        (
            Addition(EARLY, Flight("D2", "departure", "B738", "S2", "R", TEN + 3600, after="A1")),
            {"A1": IN, "D1": FROM_S2, "D2": FROM_S2},
            "D2 is after A1, whose aircraft already leaves as D1",
        ),
    ],
    ids=["cancelled", "elsewhere", "twice"],
)
def test_nobody_leaves_without_an_aircraft(event, routes, reason):
    scenario = field(ROTATION)
    assert broken_turnarounds(scenario.after([event])) == [reason]
    assert only(judged(scenario, [event], **routes), "stand").message == reason


def test_nobody_leaves_after_a_flight_that_is_missing():
    assert rules(judged(field(ROTATION), [], D1=FROM_S2)) == {"missing-flight", "stand"}


def test_a_tow_cannot_follow_its_aircraft_to_its_own_goal():
    scenario = field(A1 + "tow T1: B738 from S2 to S1 ready 11:00 after A1")
    assert broken_turnarounds(scenario.after([MOVED])) == ["T1 is after A1, which already ends at S1"]


@pytest.mark.parametrize(
    ("events", "routes"),
    [
        ([Cancellation(EARLY, "A1"), Cancellation(EARLY, "D1")], {}),
        ([Cancellation(EARLY, "D1")], {"A1": IN}),
        ([Change(EARLY, "D1", origin="S1"), replace(MOVED, start=None)], {"A1": TO_S1, "D1": OUT}),
        ([replace(MOVED, start=None), Change(EARLY, "D1", origin="S1")], {"A1": TO_S1, "D1": OUT}),
        ([Addition(EARLY, TOW)], {"A1": IN, "T1": "S2 a S1", "D1": OUT}),
        (
            [Cancellation(EARLY, "A1"), Addition(EARLY, Flight("A1", "arrival", "B738", "X", "S2", TEN))],
            {"A1": IN, "D1": FROM_S2},
        ),
    ],
    ids=[
        "both cancelled",
        "outbound cancelled",
        "both moved",
        "both moved, inbound first",
        "towed",
        "put back",
    ],
)
def test_events_that_leave_everyone_an_aircraft(events, routes):
    scenario = field(ROTATION + OCCUPANCY)
    assert broken_turnarounds(scenario.after(events)) == []
    verdict = judged(scenario, events, **routes)
    assert (verdict.breaches, verdict.cautions) == ((), ())


def test_an_inbound_flight_before_the_period_is_in():
    scenario = field(ROTATION)
    assert broken_turnarounds(scenario.between(TEN + 60, None)) == []
    assert verify(scenario, plan_of(fly(scenario, "D1", FROM_S2), period=(TEN + 60, None))).ok


@pytest.mark.parametrize(
    ("text", "routes"),
    [
        (ROTATION + "arrival A0: B738 from X to S2 at 9:55\n", {"A0": IN, "A1": IN, "D1": FROM_S2}),
        (
            ROTATION + "departure D2: E190 from S2 to R ready 10:40\n",
            {"A1": IN, "D1": FROM_S2, "D2": FROM_S2},
        ),
    ],
    ids=["never leaves", "never came"],
)
def test_two_aircraft_on_one_stand_are_reported(text, routes):
    scenario = field(text + OCCUPANCY)
    assert [found.code for found in findings(scenario) if found.level == "note"] == ["shared-stand"]
    verdict = judged(scenario, [], **routes)
    assert verdict.ok
    assert len(verdict.cautions) == 1
    assert "caution: stand S2 holds two aircraft from 10:" in str(verdict)
    assert judged(field(text), [], **routes).cautions == ()


def test_a_cancellation_can_leave_two_aircraft_on_one_stand():
    scenario = field(ROTATION + OCCUPANCY + "arrival A2: B738 from X to S2 at 11:00")
    assert "shared-stand" not in {found.code for found in findings(scenario)}
    assert judged(scenario, [], A1=IN, D1=FROM_S2, A2=IN).cautions == ()
    (caution,) = judged(scenario, [Cancellation(EARLY, "D1")], A1=IN, A2=IN).cautions
    assert "A1 (which no flight takes away)" in caution


JUMP = """
arrival A0: B738 from X to S2 at 9:00
departure D0: B738 from S2 to R ready 10:20 after A0
arrival A1: A320 from X to S2 at 10:00
arrival A2: E190 from X to S2 at 10:05
departure D2: E190 from S2 to R ready 11:00 after A2
"""


def test_an_arrival_that_never_leaves_lets_nobody_jump_the_queue():
    scenario = field(JUMP + OCCUPANCY)
    verdict = judged(scenario, [], A0=IN, D0=FROM_S2, A1=IN, A2=IN, D2=FROM_S2)
    assert {breach.flights for breach in verdict.breaches} == {("D0", "A1"), ("D0", "A2")}
    plan = taxidsl.plan(scenario)
    flights = {flight.id: flight for flight in plan.flights}
    assert flights["A2"].end > flights["D0"].start
    assert verify(scenario, plan).ok


@pytest.mark.parametrize("rules_", ["paper", "operational"])
def test_the_verifier_finds_a_breach_exactly_when_the_planners_orders_are_broken(rules_):
    """The two pair the flights and order the stays each in their own way."""
    layout, outcomes = field(OCCUPANCY).ruled_by(rules_), Counter()
    for seed in range(300):
        draw = random.Random(seed)
        flights = []
        for number in range(6):
            kind, ends = draw.choice([("arrival", ("X", "S2")), ("departure", ("S2", "R"))])
            time = TEN + 1200 * draw.randrange(9)
            flights.append(Flight(f"F{number}", kind, draw.choice(["B738", "E190"]), *ends, time))
        scenario = replace(layout, flights=tuple(flights))
        at_stand = {flight.id: flight.time + draw.uniform(0, 2400) for flight in flights}
        planned = [SimpleNamespace(id=name, start=time, end=time) for name, time in at_stand.items()]
        flown = SimpleNamespace(
            scenario=scenario,
            plan=SimpleNamespace(flights=planned),
            movements=[SimpleNamespace(id=each.id, planned=each) for each in planned],
        )
        gaps = [at_stand[order.second] - at_stand[order.first] for order in stand_orders(scenario)]
        is_broken = any(gap < scenario.settings.separation.time for gap in gaps)
        assert any(stands.breaches(flown)) == is_broken, seed
        outcomes[is_broken] += 1
    assert min(outcomes[True], outcomes[False]) > 50
