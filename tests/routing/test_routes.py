"""Candidate routes, against an enumeration of every legal one."""

from dataclasses import replace

import pytest

from taxidsl.domain.amounts import Amounts
from taxidsl.emissions.legs import legs_of
from taxidsl.emissions.performance import performance_of
from taxidsl.routing import Router
from tests.planning.enumeration import legal_routes
from tests.planning.random_airports import scenario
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


def test_a_loop_may_not_be_used_to_turn_round():
    loop = "node c at (500 m, 100 m)\nnode d at (500 m, -100 m)\nnode e at (600 m, 0 m)\n"
    loop += "taxiway: b -> c -> e -> d -> b\n"
    drawn = airport(LINE.replace("R at (600 m, 0 m", "R at (0 m, 90 m") + loop + "taxiway: X -> a -> b -> R")
    router, (flight,) = Router(drawn), drawn.flights
    assert router.fastest(flight) is None
    assert "the turn at b" in router.why_no_route(flight).message
