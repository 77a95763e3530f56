"""Spoilt plans in which two flights meet."""

import math
import random
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pytest

from taxidsl.domain.plan import Incident
from taxidsl.verification import closest_approach, movement, verify
from taxidsl.verification.pairs import MOST_PARTNERS
from tests.verification.plans import ACROSS, IN, OUT, TEN, field, fly, only, plan_of, rules, visit_at

CROSSING = "arrival A1: E190 from X to S2 at 10:00\narrival A2: E190 from s to n at 10:00\n"
TRAILING = "arrival A1: E190 from X to S2 at 10:00\narrival A2: E190 from X to S1 at 10:00\n"
SPEED = 16 * 1852 / 3600


def crossing_after(scenario, seconds):
    first = fly(scenario, "A1", IN)
    return plan_of(
        first, fly(scenario, "A2", ACROSS, start=visit_at(first, "c").leave + seconds - 500 / SPEED)
    )


def test_time_between_two_aircraft_at_a_node():
    scenario = field(CROSSING)
    assert verify(scenario, crossing_after(scenario, 30)).ok
    plan = crossing_after(scenario, 29.995)
    breach = only(verify(scenario, plan), "node-separation")
    assert (breach.flights, breach.place) == (("A1", "A2"), "c")
    assert breach.time == visit_at(plan.flights[1], "c").arrive


def test_rolling_through_a_holding_aircraft():
    scenario = field(TRAILING + "separation { distance: 0 m }")
    holding = fly(scenario, "A1", IN, holds={"c": 300.0})
    passing = fly(scenario, "A2", "X b c m a S1", start=TEN + 100)
    breach = only(verify(scenario, plan_of(holding, passing)), "node-separation")
    assert (breach.flights, breach.place) == (("A1", "A2"), "c")
    assert "runs into" in breach.message


def test_overtaking():
    scenario = field(TRAILING + "separation { distance: 0 m }")
    slow = fly(scenario, "A1", IN, slower={"c": 150.0})
    quick = fly(scenario, "A2", "X b c m a S1", start=TEN + 40)
    breach = only(verify(scenario, plan_of(slow, quick)), "overtaking")
    assert (breach.flights, breach.place, breach.time) == (("A1", "A2"), "b -> c", quick.visits[1].leave)


def test_head_on():
    scenario = field(
        "arrival A1: E190 from X to S2 at 10:02\ndeparture D1: B738 from S1 to R ready 10:00\n"
        "separation { distance: 0 m }"
    )
    plan = plan_of(fly(scenario, "A1", IN, slower={"c": 60.0}), fly(scenario, "D1", OUT, start=TEN + 60))
    breach = only(verify(scenario, plan), "head-on")
    assert (breach.flights, breach.place) == (("A1", "D1"), "c -> b")


def test_the_closest_approach_at_a_crossing_is_exact():
    scenario = field(CROSSING + "separation { time: 1 s, distance: 46 m }")
    enough = 46 * math.sqrt(2) / SPEED
    assert verify(scenario, crossing_after(scenario, enough)).ok
    plan = crossing_after(scenario, enough - 0.01)
    breach = only(verify(scenario, plan), "distance")
    assert (breach.flights, breach.place) == (("A1", "A2"), "c -> m")
    assert breach.time == pytest.approx(visit_at(plan.flights[0], "c").leave + enough / 2, abs=0.01)
    assert "45.9" in breach.message


def test_segments_that_cross_without_a_node():
    scenario = field(CROSSING)
    first = fly(scenario, "A1", "X b q p a S2")
    there = (visit_at(first, "q").leave + visit_at(first, "p").arrive) / 2
    plan = plan_of(first, fly(scenario, "A2", ACROSS, start=there - 380 / SPEED))
    assert only(verify(scenario, plan), "distance").place == "q -> p"


def test_an_aircraft_counts_up_to_its_last_instant():
    scenario = field(
        "arrival A1: E190 from X to S2 at 10:00\ndeparture D1: B738 from S1 to R ready 10:00\n"
        "separation { time: 1 s, distance: 201 m }"
    )
    arrival = fly(scenario, "A1", IN)
    assert only(verify(scenario, plan_of(arrival, fly(scenario, "D1", OUT, start=arrival.end))), "distance")
    assert verify(scenario, plan_of(arrival, fly(scenario, "D1", OUT, start=arrival.end + 0.001))).ok


def test_flights_in_different_batches_still_meet(monkeypatch):
    monkeypatch.setattr(movement, "_BATCH", 1)
    scenario = field(CROSSING + "departure D1: B738 from S2 to R ready 10:00")
    meeting = crossing_after(scenario, 1).flights
    next_at_the_stand = fly(scenario, "D1", "S2 a m c b R", start=meeting[0].end + 29)
    found = {(b.rule, b.flights) for b in verify(scenario, plan_of(*meeting, next_at_the_stand)).breaches}
    assert found == {
        ("distance", ("A1", "A2")),
        ("node-separation", ("A1", "A2")),
        ("node-separation", ("A1", "D1")),
    }


def sampled(airport, planned, times):
    points = []
    for here, there in pairwise(planned.visits):
        a, b = (complex(airport.nodes[v.node].x, airport.nodes[v.node].y) for v in (here, there))
        points += [(here.leave, a), *((t, a + (b - a) * s) for t, s in there.via), (there.arrive, b)]
    return np.interp(times, *zip(*points, strict=True))


@pytest.mark.parametrize("seed", range(25))
def test_distances_agree_with_fine_sampling(seed, monkeypatch):
    monkeypatch.setattr(closest_approach, "_PAIRS_AT_ONCE", 5)
    draw, scenario = random.Random(seed), field(CROSSING)
    first = fly(scenario, "A1", draw.choice([IN, "X b q p a S2"]), holds={"b": draw.uniform(0, 40)})
    second = fly(scenario, "A2", ACROSS, start=TEN + draw.uniform(0, 90), slower={"c": 30.0})
    via = ((second.start + draw.uniform(31, 60), 0.5001234),)
    second = replace(second, visits=(second.visits[0], replace(second.visits[1], via=via), second.visits[2]))
    times = np.linspace(second.start, min(first.end, second.end), 50_000)
    least = abs(sampled(scenario.airport, first, times) - sampled(scenario.airport, second, times)).min()
    for distance, found in ((least + 0.05, True), (least - 0.05, False)):
        separation = replace(scenario.settings.separation, distance=distance)
        judged = replace(scenario, settings=replace(scenario.settings, separation=separation))
        assert ("distance" in rules(verify(judged, plan_of(first, second)))) == found


def crowd(count):
    """Arrivals that fly the same route at the same instant."""
    scenario = field("".join(f"arrival A{n}: E190 from X to S2 at 10:00\n" for n in range(count)))
    return scenario, [fly(scenario, f"A{n}", IN) for n in range(count)]


def pairs_of(breaches):
    return {frozenset(breach.flights) for breach in breaches if breach.rule == "distance"}


def test_a_hopeless_plan_lists_every_flight_and_says_that_it_lists_not_every_pair(monkeypatch):
    monkeypatch.setattr(closest_approach, "_PAIRS_AT_ONCE", 500)
    scenario, flights = crowd(100)
    verdict = verify(scenario, plan_of(*flights))
    pairs = pairs_of(verdict.breaches)
    assert len(pairs) <= MOST_PARTNERS * 100
    assert min(sum(flight.id in pair for pair in pairs) for flight in flights) >= MOST_PARTNERS
    assert "not every such pair is listed" in str(verdict)


def test_a_smaller_crowd_is_listed_whole():
    scenario, flights = crowd(MOST_PARTNERS)
    verdict = verify(scenario, plan_of(*flights))
    assert (len(pairs_of(verdict.breaches)), verdict.notes) == (math.comb(MOST_PARTNERS, 2), ())


def test_excused_pairs_never_hide_another():
    scenario, flights = crowd(2 * MOST_PARTNERS)
    *excused, last = combinations((flight.id for flight in flights), 2)
    incidents = tuple(Incident(TEN, pair, "lost", ("separation",)) for pair in excused)
    assert pairs_of(verify(scenario, plan_of(*flights, incidents=incidents)).unexcused) == {frozenset(last)}
