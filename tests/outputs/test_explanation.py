"""Explanations of plans in which it is known who gave way to whom."""

import pytest

from taxidsl.domain.events import Change, Stop
from taxidsl.outputs.explanations.explanation import explain, explain_all
from taxidsl.verification import verify
from tests.verification.plans import (
    ACROSS,
    IN,
    OUT,
    TEN,
    beside,
    field,
    fly,
    invoke,
    plan_of,
    saved,
    stopped,
    visit_at,
)

D1 = "departure D1: B738 from S1 to R ready 10:00 slot 10:05\n"
CROSSING = "arrival A1: E190 from X to S2 at 10:00\narrival A2: E190 from s to n at 10:00:20\n"
RUNWAYS = (
    "runway 18/36 { from: (1100 m, 3000 m), to: (1100 m, -3000 m), nodes: [R] }\n"
    "runway 01/19 { from: (500 m, -600 m), to: (500 m, 400 m), nodes: [s, c] }\n"
)


def told(scenario, flight, alone, *others, **more):
    """The delays of a safe plan, which have to account for all of the flight's extra time and fuel."""
    plan = plan_of(beside(flight, alone), *others, **more)
    assert verify(scenario, plan).ok, str(verify(scenario, plan))
    delays = explain(scenario, plan, flight.id).delays
    taxiing = sum(delay.seconds for delay in delays if delay.action not in ("wait", "early"))
    assert taxiing == pytest.approx(flight.end - flight.start - alone.end + alone.start, abs=0.01)
    extra = flight.emissions["fuel_kg"] - alone.emissions["fuel_kg"]
    assert sum(delay.fuel for delay in delays) == pytest.approx(extra, abs=0.01)
    return [(delay.action, [(c.rule, c.flight, c.node) for c in delay.causes]) for delay in delays]


def test_a_clearance_names_taxiways_and_crossings():
    scenario = field(RUNWAYS + "departure D1: B738 from S1 to 18 ready 10:00")
    explanation = explain_all(scenario, plan_of(fly(scenario, "D1", OUT)))["D1"]
    assert (
        explanation.clearance == "taxi to holding point E, runway 18, via A; cross runway 01; continue via A"
    )
    assert str(explanation).endswith("It gives way to nobody.")


@pytest.mark.parametrize(
    ("separation", "gap", "rule"),
    [("", 30, "node-separation"), ("separation { time: 1 s }", 8.7, "distance")],
)
def test_an_arrival_slows_down_for_another(separation, gap, rule):
    scenario = field(CROSSING + separation)
    first, alone = fly(scenario, "A1", IN), fly(scenario, "A2", ACROSS)
    slower = visit_at(first, "c").leave + gap - visit_at(alone, "c").arrive
    [(action, [cause])] = told(scenario, fly(scenario, "A2", ACROSS, slower={"c": slower}), alone, first)
    assert (action, cause[:2]) == ("slowdown", (rule, "A1"))


def test_a_departure_leaves_early_to_be_ahead():
    scenario = field(D1 + "arrival A2: E190 from s to n at 10:02:45")
    other, alone = fly(scenario, "A2", ACROSS), fly(scenario, "D1", OUT)
    early = visit_at(alone, "c").leave + 30 - visit_at(other, "c").arrive
    planned = fly(scenario, "D1", OUT, slower={"b": early / 2, "R": early / 2})
    assert told(scenario, planned, alone, other) == [("slowdown", [("node-separation", "A2", "c")])]


def test_a_departure_gives_up_some_of_its_slot():
    scenario = field(D1 + "departure D2: B738 from S1 to R ready 10:00 slot 10:05:25")
    first, second = fly(scenario, "D1", OUT, end=TEN + 298), fly(scenario, "D2", OUT, end=TEN + 328)
    [(early, [ahead])] = told(scenario, first, fly(scenario, "D1", OUT), second)
    [(late, [behind])] = told(scenario, second, fly(scenario, "D2", OUT), first)
    assert (early, ahead[1], late, behind[1]) == ("early", "D2", "wait", "D1")


def test_a_detour_around_oncoming_traffic():
    scenario = field(D1 + "arrival A1: E190 from X to S2 at 10:02:30")
    planned, alone = fly(scenario, "A1", "X b q p a S2"), fly(scenario, "A1", IN)
    found = told(scenario, planned, alone, fly(scenario, "D1", OUT))
    assert found == [("detour", [("node-separation", "D1", "b")])]


def test_a_detour_and_a_wait_for_a_closure():
    scenario = field("departure D1: B738 from S1 to R ready 10:00\nclosure A from 9:00 to 10:10")
    alone = fly(scenario, "D1", OUT)
    waiting = fly(scenario, "D1", OUT, start=TEN + 600 - (visit_at(alone, "a").leave - TEN))
    assert told(scenario, fly(scenario, "D1", "S1 a p q b R"), alone) == [
        ("detour", [("closure", None, "a")])
    ]
    assert told(scenario, waiting, alone) == [("wait", [("closure", None, "a")])]


def test_a_detour_names_only_the_part_that_it_avoids():
    scenario = field(D1)
    planned = beside(fly(scenario, "D1", "S1 a p q b R"), fly(scenario, "D1", OUT))
    [delay] = explain(scenario, plan_of(planned), "D1").delays
    assert delay.text == "takes a detour from a, instead of going via A"


def test_waiting_at_the_stand_for_wake_separation():
    scenario = field(
        "departure D0: B77W from S2 to R ready 9:55 slot 10:03\ndeparture D1: B738 from S1 to R ready 10:00"
    )
    heavy, planned = fly(scenario, "D0", "S2 a m c b R"), fly(scenario, "D1", OUT, end=TEN + 300)
    assert told(scenario, planned, fly(scenario, "D1", OUT), heavy) == [("wait", [("wake", "D0", "R")])]


def test_holding_short_of_a_runway():
    scenario = field(RUNWAYS + CROSSING.replace("10:00:20", "10:01") + "separation { runway: 120 s }")
    alone = fly(scenario, "A1", IN)
    held = TEN + 180 - visit_at(alone, "c").arrive - 5.995
    planned = fly(scenario, "A1", IN, holds={"b": held})
    assert told(scenario, planned, alone, fly(scenario, "A2", ACROSS)) == [("hold", [("runway", "A2", "c")])]


def test_waiting_for_a_stand():
    scenario = field(
        "arrival A1: E190 from X to S2 at 10:00\ndeparture D2: E190 from S2 to R ready 10:01 after A1"
    )
    arrival = fly(scenario, "A1", IN)
    planned, alone = (
        fly(scenario, "D2", "S2 a m c b R", start=arrival.end + 30),
        fly(scenario, "D2", "S2 a m c b R"),
    )
    assert told(scenario, planned, alone, arrival) == [("wait", [("stand", "A1", "S2")])]


def test_events_explain_stops_and_slowdowns():
    scenario = field(D1)
    alone = fly(scenario, "D1", OUT)
    planned, time = stopped(scenario, fly(scenario, "D1", OUT, end=TEN + 240), "b", 0.5, 60.0)
    assert told(scenario, planned, alone, events=(Stop(time, "D1", 60.0),)) == [
        ("stop", [("event", None, None)])
    ]
    slow = fly(scenario, "D1", OUT, slower={"b": 60.0})
    moved = Change(slow.start + 10, "D1", slot=TEN + 300)
    assert told(scenario, slow, alone, events=(moved,)) == [("slowdown", [("event", None, None)])]


def test_nobody_is_blamed_without_reason():
    scenario = field(CROSSING.replace("10:00:20", "10:02"))
    idle = fly(scenario, "A2", ACROSS, slower={"c": 20.0})
    assert told(scenario, idle, fly(scenario, "A2", ACROSS), fly(scenario, "A1", IN)) == [("slowdown", [])]


def test_the_command(tmp_path):
    scenario = field(CROSSING)
    first, alone = fly(scenario, "A1", IN), fly(scenario, "A2", ACROSS)
    slower = visit_at(first, "c").leave + 30 - visit_at(alone, "c").arrive
    files = saved(
        tmp_path, CROSSING, plan_of(first, beside(fly(scenario, "A2", ACROSS, slower={"c": slower}), alone))
    )
    assert invoke("explain", *files, "A2").stdout.splitlines() == [
        "A2: E190 arrival from s at 10:00:20 to n at 10:02:53",
        '"A2, taxi to stand n via C."',
        "Takes 153.2 s and 20.53 kg of fuel; alone, 121.5 s and 16.28 kg of fuel.",
        "",
        "10:00:20  slows down between s on C and c on C: 31.7 s, 4.25 kg",
        "          gives way to A1 at c on C",
    ]
    mistaken = invoke("explain", *files, "a2")
    assert mistaken.exit_code == 1
    assert "did you mean A2?" in mistaken.stderr
