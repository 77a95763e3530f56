"""Each operating rule, just kept and just broken."""

import pytest

from taxidsl.verification import verify
from tests.verification.plans import ACROSS, IN, LAYOUT, OUT, TEN, field, fly, only, plan_of, rules, visit_at

D1 = "departure D1: B738 from S1 to R ready 10:00\n"
RUNWAY = "runway 18/36 { from: (1100 m, 3000 m), to: (1100 m, -3000 m), nodes: [R, X] }\n"
CROSSED = "runway 01/19 { from: (500 m, -600 m), to: (500 m, 400 m), nodes: [s, c] }\n"
LOOSE = "separation { time: 1 s, distance: 0 m }\n"


def judged(scenario, *flights):
    return verify(scenario, plan_of(*flights))


@pytest.mark.parametrize(("written", "place"), [("X -> b -> R", "b -> R"), ("(-100 m, 100 m)", "S1")])
def test_wingspan(written, place):
    fits, narrow = (
        field(D1, LAYOUT.replace(written, f"{written} {{ max_wingspan: {span} m }}"))
        for span in (35.78, 35.7)
    )
    assert judged(fits, fly(fits, "D1", OUT)).ok
    assert only(judged(narrow, fly(narrow, "D1", OUT)), "wingspan").place == place


def test_a_runway_stands_for_its_entries():
    scenario = field(RUNWAY + "departure D1: B738 from S1 to 18 ready 10:00")
    assert judged(scenario, fly(scenario, "D1", OUT)).ok
    assert "runway 18, at R" in only(judged(scenario, fly(scenario, "D1", "S1 a m c b")), "ends").message


@pytest.mark.parametrize(("gap", "kept"), [(60, True), (59.99, False), (-59.99, False), (-60, True)])
def test_crossing_near_a_landing(gap, kept):
    scenario = field(
        CROSSED + D1 + "arrival A1: E190 from s to n at 10:00\n"
        "separation { time: 0 s, distance: 0 m, runway: 60 s }"
    )
    crossing = fly(scenario, "D1", OUT)
    verdict = judged(
        scenario, crossing, fly(scenario, "A1", ACROSS, start=visit_at(crossing, "c").leave + gap)
    )
    found = [(breach.rule, breach.flights, breach.place) for breach in verdict.breaches]
    assert found == ([] if kept else [("runway", ("D1", "A1"), "c")])


def test_stopping_on_a_runway():
    free, guarded = field(CROSSED + D1), field(CROSSED + D1 + "separation { runway: 60 s }")
    planned = fly(free, "D1", OUT, holds={"c": 1.0})
    assert judged(free, planned).ok
    assert "stops on runway 01/19" in only(judged(guarded, planned), "runway").message


@pytest.mark.parametrize("runway", [RUNWAY, ""], ids=["runway", "node"])
@pytest.mark.parametrize(("leader", "gap"), [("B77W", 120), ("E190", 60)])
def test_wake_separation(runway, leader, gap):
    scenario = field(f"{runway}{D1}departure D0: {leader} from S1 to R ready 10:00 slot 10:05")
    first = fly(scenario, "D0", OUT)
    assert judged(scenario, first, fly(scenario, "D1", OUT, end=first.end + gap)).ok
    breach = only(judged(scenario, first, fly(scenario, "D1", OUT, end=first.end + gap - 0.01)), "wake")
    assert (breach.flights, breach.place) == (("D0", "D1"), "R")


def test_two_slots_need_no_wake_separation():
    scenario = field(
        RUNWAY + "departure D0: B77W from S1 to R ready 10:00 slot 10:05\n"
        "departure D1: B738 from S1 to R ready 10:00 slot 10:05:40"
    )
    assert judged(scenario, fly(scenario, "D0", OUT), fly(scenario, "D1", OUT)).ok


@pytest.mark.parametrize(("before", "found"), [(45, set()), (44.99, {"wake"}), (0.01, {"wake"}), (0, set())])
def test_taking_off_in_front_of_a_landing(before, found):
    scenario = field(RUNWAY + LOOSE + D1 + "arrival A1: E190 from X to S2 at 10:05")
    departure = fly(scenario, "D1", OUT, end=TEN + 300 - before)
    assert rules(judged(scenario, departure, fly(scenario, "A1", IN))) == found


def test_closure():
    scenario = field(D1 + "closure A from 10:10 to 10:20")
    probe = fly(scenario, "D1", OUT)
    enters, leaves = visit_at(probe, "a").leave - TEN, visit_at(probe, "b").arrive - TEN
    for start in (TEN + 600 - leaves, TEN + 1200 - enters):
        assert judged(scenario, fly(scenario, "D1", OUT, start=start)).ok
    for start in (TEN + 600.01 - leaves, TEN + 1199.99 - enters):
        assert only(judged(scenario, fly(scenario, "D1", OUT, start=start)), "closure").place == "a -> b"
    assert only(judged(scenario, fly(scenario, "D1", OUT, holds={"m": 1500.0})), "closure").flights == ("D1",)
    assert judged(scenario, fly(scenario, "D1", "S1 a p q b R", start=TEN + 700)).ok


def test_pushback_takes_time_and_blocks_the_lane():
    flights = D1 + "arrival A1: E190 from X to S2 at 10:00\nseparation { distance: 0 m }\n"
    plain, pushed = field(flights), field(flights + "stands { pushback: 90 s }")
    arrival = fly(pushed, "A1", IN)
    clear = visit_at(arrival, "a").leave + 30
    departure = fly(pushed, "D1", OUT, start=clear)
    assert judged(pushed, arrival, departure).ok
    assert departure.emissions == pytest.approx(fly(plain, "D1", OUT).emissions, rel=1e-4)
    assert (
        only(judged(pushed, arrival, fly(pushed, "D1", OUT, start=clear - 1)), "node-separation").place == "a"
    )
    assert "too-fast" in rules(judged(pushed, arrival, fly(plain, "D1", OUT, start=clear)))


@pytest.mark.parametrize(
    ("text", "order"),
    [
        ("departure D1: E190 from S2 to R ready 10:00 after A1", ("A1", "D1")),
        ("departure D1: B738 from S2 to R ready 10:05\nstands { occupancy: on }", ("D1", "A1")),
    ],
    ids=["turnaround", "occupancy"],
)
def test_order_at_a_stand(text, order):
    scenario = field(f"arrival A1: E190 from X to S2 at 10:00\n{text}")

    def with_first(name):
        starts = {"A1": TEN + 1200, "D1": TEN + 1200, name: TEN + 300}
        routes = {"A1": IN, "D1": "S2 a m c b R"}
        return judged(scenario, *(fly(scenario, f, routes[f], start=starts[f]) for f in routes))

    assert with_first(order[0]).ok
    breach = only(with_first(order[1]), "stand")
    assert (breach.flights, breach.place) == (order, "S2")


def test_warm_up():
    scenario = field(
        "mode single { engines: 1, warm_up: 5 min }\ndeparture D1: B738 from S1 to R ready 10:00 using single"
    )
    assert judged(scenario, fly(scenario, "D1", OUT, end=TEN + 300)).ok
    assert only(judged(scenario, fly(scenario, "D1", OUT, end=TEN + 299.99)), "warm-up").place == "R"


def test_a_tow_keeps_to_the_speed_of_its_tug():
    towed = field("tow T1: B738 from S1 to S2 ready 10:00")
    taxied = field("tow T1: B738 from S1 to S2 ready 10:00 using all_engines")
    assert judged(towed, fly(towed, "T1", "S1 a S2")).ok
    assert rules(judged(towed, fly(taxied, "T1", "S1 a S2"))) == {"too-fast", "emissions"}
