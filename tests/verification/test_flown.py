"""A flown day is held to the rules of safety, and a recorded one only to being sound."""

from dataclasses import replace

import pytest

from taxidsl import loads
from taxidsl.apps.study.fingerprint import fingerprint
from taxidsl.domain.emissions.ledger import emitted_by, ledger, reported
from taxidsl.domain.emissions.performance import performance_of
from taxidsl.domain.events import Change, Stop
from taxidsl.domain.plan import Flown, seconds_held
from taxidsl.domain.settings import Crews
from taxidsl.language.writer import write
from taxidsl.outputs.formats import plan_file
from taxidsl.outputs.summary import summary
from taxidsl.outputs.tables.hotspots import hotspots
from taxidsl.verification import verify
from tests.verification import plans
from tests.verification.plans import (
    IN,
    OUT,
    TEN,
    field,
    fly,
    invoke,
    only,
    plan_of,
    rules,
    saved,
    stopped,
    with_visit,
)
from tests.verification.runway_field import LAYOUT, operational, paper

SIMULATED, RECORDED = Flown("simulated", 7), Flown("recorded")
D1 = "departure D1: B738 from S1 to R ready 10:00\n"
A1 = "arrival A1: B738 from X to S2 at 10:00\n"
PUSHED = "stands { pushback: 120 s, engine_start: 60 s }\n"


def pushed_for(scenario, seconds):
    """D1 with a pushback of this length, and otherwise as fast as it may go."""
    flight = fly(scenario, "D1", OUT, slower={"a": seconds - 120})
    emitted = emitted_by(scenario, scenario.flights[0], flight.visits, pushback=seconds)
    return replace(flight, pushback=seconds, emissions=reported(emitted, scenario.settings.constants))


def test_a_file_has_crews_only_if_it_says_so():
    without, usual, own = field(D1), field(D1 + "crews {}"), field(D1 + "crews { pace: 5 %, ready: 2 min }")
    assert (without.settings.crews, usual.settings.crews) == (None, Crews())
    assert own.settings.crews == Crews(pace=0.05, ready=120.0)
    for scenario in without, usual, own:
        assert loads(write(scenario)).settings == scenario.settings
    assert len({fingerprint(each.settings) for each in (without, usual, own)}) == 3


def test_the_file_keeps_what_was_flown_and_what_was_planned():
    scenario = field(D1 + PUSHED)
    planned = replace(fly(scenario, "D1", OUT), emissions={"fuel_kg": 50.0})
    plan = plan_of(replace(pushed_for(scenario, 200.5), planned=planned), flown=SIMULATED)
    assert plan_file.loads(plan_file.dumps(plan)) == plan


def test_another_planners_own_keys_of_those_names_are_skipped():
    scenario = field(D1 + PUSHED)
    text = plan_file.dumps(plan_of(fly(scenario, "D1", OUT))).replace(
        '"format": 1', '"format": 1, "flown": 3'
    )
    plan = plan_file.loads(text.replace('"id":', '"planned":true,"pushback":5,"id":'))
    assert plan.flown is None
    assert verify(scenario, plan).ok


@pytest.mark.parametrize(("seconds", "starting"), [(300, 60), (120, 60), (45, 45)])
def test_the_engines_run_only_for_the_end_of_the_real_pushback(seconds, starting):
    scenario = field(D1 + PUSHED)
    usual, flight = fly(scenario, "D1", OUT), pushed_for(scenario, seconds)
    less = performance_of(scenario, scenario.flights[0]).starting.fuel * (60 - starting)
    fuel = pytest.approx(usual.emissions["fuel_kg"] - less, abs=1e-3)
    plan = plan_of(flight, flown=SIMULATED)
    assert flight.emissions["fuel_kg"] == fuel
    assert sum(e.emitted.fuel for e in ledger(scenario, scenario.flights[0], flight.visits, seconds)) == fuel
    assert sum(spot.emitted.fuel for spot in hotspots(scenario, plan)) == fuel
    assert verify(scenario, plan).ok


def test_only_a_flown_plan_may_state_its_pushback_and_that_has_to_fit():
    scenario = field(D1 + PUSHED)
    flight = pushed_for(scenario, 45)
    assert rules(verify(scenario, plan_of(flight))) == {"too-fast", "emissions"}
    only(verify(scenario, plan_of(replace(flight, pushback=50), flown=SIMULATED)), "emissions")
    for seconds in -1, 500:
        only(verify(scenario, plan_of(replace(flight, pushback=seconds), flown=RECORDED)), "times")


def test_crews_keep_their_own_pace_and_stand_between_nodes():
    scenario = field(D1 + "rule slow: all keep below 8 kt in A")
    flight, _ = stopped(scenario, fly(scenario, "D1", OUT, slower={"m": -10, "c": 900}), "b", 0.5, 40)
    assert rules(verify(scenario, plan_of(flight))) == {"too-fast", "too-slow", "stop", "keep-below"}
    assert verify(scenario, plan_of(flight, flown=SIMULATED)).ok
    assert seconds_held(flight.visits) == pytest.approx(40)


CROSSING = "tow T1: B738 from S2 to H ready 10:00\ndeparture D1: B738 from S1 to 09 ready 11:00\n"


def standing_before(scenario, node, share):
    tow, time = stopped(scenario, fly(scenario, "T1", "S2 a1 a2 edge x H"), node, share, 40)
    return plan_of(tow, fly(scenario, "D1", "S1 a0 r0"), flown=SIMULATED), time


@pytest.mark.parametrize(
    ("node", "share", "is_inside"),
    [
        ("edge", 0.9, False),
        ("x", 0.0, False),
        ("x", 0.1, True),
        ("x", 1.0, True),
        ("H", 0.29, True),
        ("H", 0.31, False),
    ],
)
def test_only_an_event_stops_a_crew_in_a_strip(node, share, is_inside):
    scenario = operational(CROSSING)
    plan, time = standing_before(scenario, node, share)
    assert rules(verify(scenario, plan)) == ({"runway-hold"} if is_inside else set())
    assert verify(scenario, replace(plan, events=(Stop(time, "T1", 40),))).ok


def test_a_stop_at_the_end_of_a_segment_is_on_its_runway_node():
    scenario = paper(CROSSING + "separation { runway: 30 s }", LAYOUT.replace("[r0, r1,", "[x, r0, r1,"))
    assert only(verify(scenario, standing_before(scenario, "x", 1.0)[0]), "runway").place == "x"
    assert verify(scenario, standing_before(scenario, "x", 0.5)[0]).ok


@pytest.mark.parametrize(
    ("ban", "code"),
    [("closure A from 10:01 to 10:30", "closure"), ("rule quiet: all avoid A from 10:01 to 10:30", "avoid")],
)
def test_being_slow_to_leave_is_a_caution_and_entering_late_a_breach(ban, code):
    scenario = field(D1 + ban)
    only(verify(scenario, plan_of(fly(scenario, "D1", OUT))), code)
    verdict = verify(scenario, plan_of(fly(scenario, "D1", OUT), flown=SIMULATED))
    assert verdict.ok
    assert "D1 entered" in verdict.cautions[0]
    only(verify(scenario, plan_of(fly(scenario, "D1", OUT, start=TEN + 60), flown=SIMULATED)), code)


def test_a_flown_day_keeps_the_rules_of_safety_and_a_recorded_one_has_them_counted():
    scenario = field(D1 + A1)
    flights = fly(scenario, "D1", OUT), fly(scenario, "A1", IN)
    broken = verify(scenario, plan_of(*flights, flown=SIMULATED))
    assert broken.breaches == verify(scenario, plan_of(*flights)).breaches
    assert "head-on" in rules(broken)
    recorded = verify(scenario, plan_of(*flights, flown=RECORDED))
    assert recorded.ok
    assert f"rules {len(broken.breaches)} times" in recorded.cautions[0]


def test_a_recording_has_to_be_sound():
    scenario = field(D1)
    flight = fly(scenario, "D1", OUT)
    wrong_mass = replace(flight, emissions={**flight.emissions, "fuel_kg": 1.0})
    only(verify(scenario, plan_of(wrong_mass, flown=RECORDED)), "emissions")
    for node in "p", "nowhere":
        only(verify(scenario, plan_of(with_visit(flight, "m", node=node), flown=RECORDED)), "route")


def test_a_recording_may_go_the_wrong_way_and_is_still_counted_and_shown(tmp_path):
    one_way = plans.LAYOUT.replace("a <-> m <-> c <-> b", "b -> c -> m -> a")
    scenario, plan = field(D1, one_way), plan_of(fly(field(D1), "D1", OUT), flown=RECORDED)
    assert verify(scenario, plan).cautions == ("the recording breaks the file's rules 1 time: 1 one-way",)
    only(verify(scenario, replace(plan, flown=SIMULATED)), "route")
    files = saved(tmp_path, D1, plan, one_way)
    for command, *more in (
        ["verify"],
        ["explain", "D1"],
        ["report", "-o", "-"],
        ["export", "segments", "-o", "-"],
        ["export", "flights", "-o", "-"],
    ):
        assert invoke(command, *files, *more).exit_code == 0


def test_true_landing_times_are_judged_and_not_talked_about():
    scenario = field(A1)
    plan = plan_of(fly(scenario, "A1", IN, start=TEN - 20), flown=SIMULATED)
    only(verify(scenario, plan), "early")
    told = replace(plan, events=(Change(TEN - 200, "A1", start=TEN - 20),))
    assert verify(scenario, told).ok
    assert "event" not in f"{verify(scenario, told)}{summary(told, scenario)}".lower()
