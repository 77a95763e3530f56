import json
import random
from dataclasses import asdict, replace

import pytest

from taxidsl.domain.events import Stop
from taxidsl.domain.plan import Incident
from taxidsl.outputs.formats import plan_file
from taxidsl.verification import operational_caution, verify
from tests.verification.plans import TEN, fly, invoke, only, plan_of, rules, visit_at
from tests.verification.runway_field import LAYOUT, STRIP, operational, paper
from tests.verification.sampling import sampled_breaches

D1, FULL = "departure D1: B738 from S1 to 09 ready 9:00\n", "S1 a0 r0"
A1, IN = "arrival A1: B738 from 09 to S3 at 10:00\n", "r3 a3 S3"
T1, ACROSS = "tow T1: B738 from H to S2 ready 9:00\n", "H x edge a2 a1 S2"


def judged(scenario, *flights, **more):
    return verify(scenario, plan_of(*flights, rules=scenario.settings.planning.rules, **more))


def test_a_landing_has_the_runway_before_its_first_node():
    scenario = operational(D1 + A1)
    landing = fly(scenario, "A1", IN)
    assert judged(scenario, landing, fly(scenario, "D1", FULL, end=TEN - 90)).ok
    breach = only(judged(scenario, landing, fly(scenario, "D1", FULL, end=TEN - 89.99)), "runway-conflict")
    assert (breach.flights, breach.place, breach.under) == (("D1", "A1"), "runway 09/27", "runways")


def test_a_late_arrival_lands_later_and_its_occupation_moves():
    scenario = operational(D1 + A1)
    verdict = judged(scenario, fly(scenario, "A1", IN, start=TEN + 90), fly(scenario, "D1", FULL, end=TEN))
    assert verdict.ok
    assert str(verdict.late[0]) == "late: A1 lands 90.00 s after 10:00:00"


def test_a_runway_may_set_its_own_times():
    scenario = operational(D1 + A1, LAYOUT.replace("r3, r4] }", "r3, r4], landing: 60 s, takeoff: 50 s }"))
    landing = fly(scenario, "A1", IN)
    assert judged(scenario, landing, fly(scenario, "D1", FULL, end=TEN - 110)).ok
    only(judged(scenario, landing, fly(scenario, "D1", FULL, end=TEN - 109)), "runway-conflict")


@pytest.mark.parametrize(("after", "ok"), [(0.0, True), (-0.01, False)])
def test_a_crossing_occupies_the_strip_whether_or_not_its_node_is_listed(after, ok):
    scenario = operational(T1 + A1)
    tow = fly(scenario, "T1", ACROSS, start=TEN - 600)
    clear = visit_at(tow, "edge").arrive - tow.start
    tow = fly(scenario, "T1", ACROSS, start=TEN - 45 - after - clear)
    assert rules(judged(scenario, tow, fly(scenario, "A1", IN))) == (set() if ok else {"runway-conflict"})


def test_crossing_runways_take_turns_and_others_do_not():
    text = D1 + "departure D2: B738 from N to 18 ready 9:00"
    for layout, expected in ((LAYOUT, {"runway-conflict"}), (LAYOUT.replace("-1000 m", "10 m"), set())):
        scenario = operational(text, layout)
        flights = fly(scenario, "D1", FULL, end=TEN), fly(scenario, "D2", "N n", end=TEN)
        assert rules(judged(scenario, *flights)) == expected


def test_nobody_holds_in_the_strip_of_a_runway_in_use_unless_forced():
    scenario = operational(T1 + A1)
    landing, held = fly(scenario, "A1", IN), fly(scenario, "T1", ACROSS, holds={"x": 20})
    assert only(judged(scenario, landing, held), "runway-hold").place == "x"
    assert judged(scenario, landing, fly(scenario, "T1", ACROSS, holds={"edge": 20})).ok
    assert judged(operational(T1), held).ok
    since = visit_at(held, "x").arrive
    assert judged(scenario, landing, held, events=(Stop(since, "T1", 20),)).ok
    only(judged(scenario, landing, held, events=(Stop(since, "T1", 5),)), "runway-hold")
    assert judged(scenario, landing, held, incidents=(Incident(since, ("T1",), "blocked"),)).ok


@pytest.mark.parametrize(
    ("leader", "route", "gap"),
    [("B77W", FULL, 120), ("B77W", "S2 a1 r1", 180), ("A388", "S2 a1 r1", 240), ("B738", "S2 a1 r1", 60)],
)
def test_wake_gaps_hold_with_slots_and_grow_at_an_intersection(leader, route, gap):
    scenario = operational(
        "aircraft A388 { takeoff_mass: 480 t }\n"
        f"departure L: {leader} from S1 to 09 ready 9:00 slot 10:00\n"
        f"departure F: A320 from {route[:2]} to 09 ready 9:00 slot 10:00:30"
    )
    first = fly(scenario, "L", FULL)
    assert judged(scenario, first, fly(scenario, "F", route, end=TEN + gap)).ok
    spoilt = plan_of(first, fly(scenario, "F", route, end=TEN + gap - 1))
    assert f"{gap} s is needed" in only(verify(scenario, spoilt), "wake").message
    assert verify(scenario, spoilt, "paper").operational_breaches == {"wake": 1}


@pytest.mark.parametrize(("apart", "ok"), [(72.3, True), (72.2, False)])
def test_wings_keep_clear_by_their_exact_spans(apart, ok):
    layout = f"""
    node a at (0 m, 0 m)
    node b at (500 m, 0 m)
    node c at (0 m, {apart} m)
    node d at (500 m, {apart} m)
    taxiway: a <-> b
    taxiway: c <-> d
    """
    text = "tow T1: B77W from a to b ready 9:00\ntow T2: B77W from d to c ready 9:00"
    scenario = operational(text, layout)
    flights = fly(scenario, "T1", "a b"), fly(scenario, "T2", "d c")
    assert rules(judged(scenario, *flights)) == (set() if ok else {"wingtip"})
    assert judged(paper(text, layout), *flights).ok


def test_a_backtrack_passes_and_must_pay_for_its_turn():
    scenario = operational("departure D1: B738 from S to 09 ready 9:00\n" + A1.replace("S3", "S"), STRIP)
    out, back = fly(scenario, "D1", "S a r 09.start"), fly(scenario, "A1", "r a S")
    assert judged(scenario, out, back).ok
    hasty = fly(scenario, "D1", "S a r 09.start", slower={"09.start": -1})
    only(judged(scenario, hasty, back), "too-fast")
    assert rules(judged(scenario, fly(scenario, "D1", "S a r"), back)) == {"ends", "runway-distance"}
    assert "route" in rules(verify(scenario, plan_of(out, back), "paper"))


def test_an_arrival_backtracks_from_the_far_end():
    scenario = operational("arrival A1: B738 from 27 to S at 10:00", STRIP)
    assert judged(scenario, fly(scenario, "A1", "09.start r a S")).ok
    only(judged(scenario, fly(scenario, "A1", "09.start r a S", slower={"r": -1})), "too-fast")
    assert "600 m of runway 27 beyond the threshold" in str(judged(scenario, fly(scenario, "A1", "r a S")))


def test_a_stated_distance_holds_at_a_named_node_and_an_estimate_does_not():
    text = "departure D1: B738 from S to r ready 9:00\n"
    scenario = operational(text, STRIP)
    flight = fly(scenario, "D1", "S a r")
    assert judged(scenario, flight).ok
    strict = operational(text + "aircraft B738 { takeoff_distance: 1900 m }", STRIP)
    assert "runway-distance" in rules(judged(strict, flight))


def test_a_far_exit_is_accepted_only_where_the_near_one_cannot_be_used():
    far = "r4 a4 a3 S3"
    scenario = operational(A1)
    only(judged(scenario, fly(scenario, "A1", far)), "ends")
    narrow = operational(A1, LAYOUT.replace("a3 <-> r3", "a3 <-> r3 { max_wingspan: 30 m }"))
    assert judged(narrow, fly(narrow, "A1", far)).ok


def test_engine_start_is_charged_in_the_plan_and_by_the_verifier():
    cold = operational(D1 + "stands { pushback: 240 s }")
    started = operational(D1 + "stands { pushback: 240 s, engine_start: 150 s }")
    assert judged(started, fly(started, "D1", FULL)).ok
    only(judged(started, fly(cold, "D1", FULL)), "emissions")


@pytest.mark.parametrize(("field", "last_take_off"), [(operational, TEN - 45), (paper, TEN)])
def test_a_closed_runway_has_no_take_off_and_may_be_crossed(field, last_take_off):
    scenario = field(D1 + T1 + "closure 27 from 10:00 to 11:00")
    tow = fly(scenario, "T1", ACROSS, start=TEN + 600)
    assert judged(scenario, tow, fly(scenario, "D1", FULL, end=last_take_off)).ok
    breach = only(judged(scenario, tow, fly(scenario, "D1", FULL, end=last_take_off + 1)), "closure")
    assert breach.message.startswith("runway 27 is closed")


def test_nobody_taxis_along_a_closed_runway():
    text, route = "tow T1: B738 from S1 to S2 ready 10:00\n", "S1 a0 r0 r1 a1 S2"
    tow = fly(operational(text), "T1", route)
    assert judged(operational(text), tow).ok
    assert only(judged(operational(text + "closure 09/27 to 11:00"), tow), "closure").place == "r0 -> r1"


def conflicting():
    scenario = paper(D1.replace("9:00", "9:00 slot 10:00") + A1)
    return scenario, plan_of(fly(scenario, "A1", IN), fly(scenario, "D1", FULL))


def test_under_the_papers_rules_nothing_is_passed_over_in_silence():
    scenario, plan = conflicting()
    verdict = verify(scenario, plan)
    assert verdict.operational_breaches == {"runway-conflict": 1}
    assert operational_caution(verdict).startswith(
        "the operational rules would forbid 1 runway conflict; turn"
    )
    assert str(verdict).splitlines() == [
        f"caution: {operational_caution(verdict)}",
        "OK: 2 flights over the whole schedule, no rule is broken (the paper's rules)",
    ]
    assert json.loads(json.dumps(asdict(verdict)))["rules"] == "paper"


@pytest.mark.parametrize(
    ("file", "made", "option", "status"),
    [
        ("paper", "paper", [], 0),
        ("paper", "paper", ["--rules", "operational"], 1),
        ("paper", "operational", [], 1),
        ("paper", "operational", ["--rules", "paper"], 0),
        ("operational", "paper", [], 1),
        ("operational", "paper", ["--rules", "paper"], 0),
    ],
)
def test_the_file_the_plan_or_the_caller_chooses_the_rules(tmp_path, file, made, option, status):
    paths = tmp_path / "field.tx", tmp_path / "plan.json"
    paths[0].write_text(LAYOUT + D1.replace("9:00", "9:00 slot 10:00") + A1 + f"planning {{ rules: {file} }}")
    paths[1].write_text(plan_file.dumps(replace(conflicting()[1], rules=made)))
    result = invoke("verify", *paths, *option)
    assert result.exit_code == status
    assert result.stdout.endswith("(operational rules)\n" if status else "(the paper's rules)\n")
    assert invoke("report", *paths, "-o", tmp_path / "page.html", *option).exit_code == status


def test_a_plan_along_a_runway_can_be_explained_exported_and_drawn(tmp_path):
    text, paths = (
        "departure D1: B738 from S to 09 ready 9:00",
        (tmp_path / "field.tx", tmp_path / "plan.json"),
    )
    paths[0].write_text(STRIP + text)
    flight = fly(operational(text, STRIP), "D1", "S a r 09.start")
    paths[1].write_text(plan_file.dumps(plan_of(flight, rules="operational")))
    assert invoke("explain", *paths, "D1").exit_code == 0
    assert "09.start" in invoke("export", *paths, "visits").stdout
    assert invoke("report", *paths, "-o", tmp_path / "page.html").exit_code == 0


TRIPS = [
    ("departure {}: {} from S1 to 09 ready 9:00", FULL),
    ("departure {}: {} from S2 to 09 ready 9:00", "S2 a1 r1 r0"),
    ("departure {}: {} from N to 18 ready 9:00", "N n"),
    ("arrival {}: {} from 09 to H at 9:00", "r3 a3 a2 edge x H"),
    ("arrival {}: {} from 27 to S3 at 9:00", "r1 r3 a3 S3"),
    ("tow {}: {} from H to S2 ready 9:00", ACROSS),
]


def test_sampling_positions_finds_the_same_breaches():
    codes, seen = {"runway-conflict", "runway-hold", "wingtip", "distance"}, set()
    for seed in range(25):
        rng = random.Random(seed)
        trips = {f"F{i}": rng.choice(TRIPS) for i in range(6)}
        lines = (line.format(name, rng.choice(["B738", "B77W"])) for name, (line, _) in trips.items())
        scenario = operational("\n".join(lines))
        flights = [
            fly(scenario, name, route, start=TEN + rng.uniform(0, 600), holds=random_hold(rng, route))
            for name, (_, route) in trips.items()
        ]
        plan = plan_of(*flights)
        exact = {(b.rule, frozenset(b.flights)) for b in verify(scenario, plan).breaches if b.rule in codes}
        assert sampled_breaches(scenario, plan, step=0.1) == exact, seed
        seen |= {code for code, _ in exact}
    assert seen == codes


def random_hold(rng, route):
    between = route.split()[1:-1]
    return {rng.choice(between): 20} if between and rng.random() < 0.3 else {}


@pytest.mark.parametrize(("displaced", "ok"), [(100, True), (300, False)])
def test_a_landing_has_its_distance_beyond_a_displaced_threshold(displaced, ok):
    layout = LAYOUT.replace("r3, r4] }", f"r3, r4], end 09 {{ displaced: {displaced} m }} }}")
    scenario = operational(A1 + "aircraft B738 { landing_distance: 1700 m }", layout)
    assert ("runway-distance" not in rules(judged(scenario, fly(scenario, "A1", IN)))) == ok
