"""Candidate routes, against an enumeration of every legal one."""

from dataclasses import replace

import pytest

from taxidsl.domain.amounts import Amounts
from taxidsl.domain.emissions.legs import legs_of
from taxidsl.domain.emissions.performance import performance_of
from taxidsl.network import Router
from tests.planner.enumeration import legal_routes
from tests.planner.random_airports import scenario
from tests.support import airport

FUEL = Amounts(fuel=1.0)


def fuel(drawn, flight, route):
    rate = performance_of(drawn, flight).taxi.fuel
    return sum(leg.least * rate + leg.extra.fuel for leg in legs_of(drawn, flight, route))


@pytest.mark.parametrize("seed", range(30))
def test_candidates_are_legal_with_the_cheapest_among_them_and_all_if_there_are_few(seed):
    drawn = scenario(seed, rules=False)
    count = (1, 3, 12)[seed % 3]
    planning = replace(drawn.settings.planning, routes=count)
    drawn = replace(drawn, settings=replace(drawn.settings, planning=planning))
    router = Router(drawn)
    for flight in drawn.flights:
        legal = legal_routes(drawn, flight)
        candidates = router.candidates(replace(flight, slot=None), FUEL, 0.0)
        assert set(candidates) <= set(legal)
        assert len(set(candidates)) == min(count, len(legal))
        assert fuel(drawn, flight, candidates[0]) == pytest.approx(min(fuel(drawn, flight, r) for r in legal))
        times = [sum(leg.least for leg in legs_of(drawn, flight, route)) for route in legal]
        assert router.least_time(flight) == pytest.approx(min(times))


LINE = """
node X at (0 m, 0 m)
node a at (200 m, 0 m)
node b at (400 m, 0 m)
node R at (600 m, 0 m)
arrival A: B738 from X to R at 10:00
"""


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (LINE + "taxiway: X <-> a\ntaxiway: b <-> R", "the gap is 200 m, between a and b"),
        (LINE + "taxiway: X <-> a\ntaxiway T: R <-> b -> a", "taxiway T is one-way, from b to a"),
        (LINE + "taxiway T: X <-> a <-> b <-> R { max_wingspan: 30 m }", "max_wingspan of 30 m"),
        (LINE.replace("node a", "stand a") + "taxiway: X <-> a <-> b <-> R", "through stand a"),
        (LINE.replace("600 m, 0 m", "0 m, 90 m") + "taxiway: X <-> a <-> b <-> R", "the turn at b"),
    ],
)
def test_a_flight_with_no_route_is_told_what_is_in_the_way(text, reason):
    drawn = airport(text)
    router, (flight,) = Router(drawn), drawn.flights
    assert router.fastest(flight) is None
    assert reason in router.why_no_route(flight).message


def test_a_gap_to_the_middle_of_a_taxiway_gets_a_hint_that_works():
    text = LINE.replace("node R at (600 m, 0 m)", "stand R at (300 m, 80 m)\nnode s at (300 m, 12 m)")
    drawn = airport(text + "taxiway: R <-> s\ntaxiway A: X <-> a <-> b\n")
    error = Router(drawn).why_no_route(drawn.flights[0])
    assert "the gap is 12 m, between s and taxiway A from a to b" in error.message
    assert "put join1 between a and b" in error.hint
    added = "\n".join(error.hint.split("`")[1::2])
    mended = airport(f"{text}taxiway: R <-> s\ntaxiway A: X <-> a <-> join1 <-> b\n{added}")
    assert Router(mended).fastest(mended.flights[0])


@pytest.mark.parametrize(
    "trap",
    [
        "stand P at (390 m, 20 m)\ntaxiway: a <-> P",
        "node p at (390 m, 20 m)\ntaxiway: p -> a",
        "node p at (390 m, 20 m)\ntaxiway: a <-> p { max_wingspan: 20 m }",
    ],
)
def test_a_narrower_gap_that_would_give_no_route_is_passed_over(trap):
    drawn = airport(f"{LINE}taxiway: X <-> a\ntaxiway: b <-> R\n{trap}")
    assert Router(drawn).why_no_route(drawn.flights[0]).hint == "add `taxiway: a <-> b`"


def test_a_hint_says_if_closing_the_gap_is_not_enough():
    drawn = airport(
        LINE.replace("node R at (600 m, 0 m)", "stand R at (600 m, 0 m) { max_wingspan: 20 m }")
        + "taxiway: X <-> a\ntaxiway: b <-> R"
    )
    assert "as then stand R has a max_wingspan" in Router(drawn).why_no_route(drawn.flights[0]).hint


def test_a_loop_may_not_be_used_to_turn_round():
    loop = "node c at (500 m, 100 m)\nnode d at (500 m, -100 m)\nnode e at (600 m, 0 m)\n"
    loop += "taxiway: b -> c -> e -> d -> b\n"
    drawn = airport(LINE.replace("R at (600 m, 0 m", "R at (0 m, 90 m") + loop + "taxiway: X -> a -> b -> R")
    router, (flight,) = Router(drawn), drawn.flights
    assert router.fastest(flight) is None
    assert "the turn at b" in router.why_no_route(flight).message


# Straight along A, or by one of two bypasses, which have four turns each.
LADDER = """
stand S at (0 m, 0 m)
node a at (100 m, 0 m)
node b at (900 m, 0 m)
node R at (1000 m, 0 m)
node near1 at (100 m, 60 m)
node near2 at (900 m, 60 m)
node far1 at (100 m, -400 m)
node far2 at (900 m, -400 m)
taxiway: S -> a -> far1 -> far2 -> b -> R
taxiway: a -> near1 -> near2 -> b
taxiway A: a -> b { max_speed: 5 m/s }
"""


def ways_from_a(text):
    """The node after `a` on each candidate."""
    drawn = airport(LADDER + text)
    return [route[2] for route in Router(drawn).candidates(drawn.flights[0], FUEL, 0.0)]


@pytest.mark.parametrize(("slot", "ways"), [("10:03:20", ["b"]), ("10:03:00", ["b", "near1"])])
def test_the_fastest_route_is_added_if_the_cheapest_would_miss_the_slot(slot, ways):
    """A takes 190 s and burns least. The near bypass takes 178 s."""
    text = f"planning {{ routes: 1 }}\ndeparture D: B738 from S to R ready 10:00 slot {slot}"
    assert ways_from_a(text) == ways


def test_of_two_detours_round_the_same_pavement_the_shorter_is_the_candidate():
    text = "planning { routes: 2 }\ndeparture D: B738 from S to R ready 10:00"
    assert ways_from_a(text) == ["b", "near1"]
