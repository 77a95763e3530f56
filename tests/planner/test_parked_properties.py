"""Parked aircraft among all the other rules, on seeded small airports."""

import random
from dataclasses import replace

import pytest

from taxidsl.domain import own_rules as own
from taxidsl.domain.airport import Node, Segment
from taxidsl.domain.amounts import Amounts
from taxidsl.domain.flight import Flight
from taxidsl.network import Router
from taxidsl.planner import plan
from taxidsl.rules.parking_order import parking_order
from taxidsl.verification import verify
from tests.planner.enumeration import least_objective
from tests.planner.random_airports import TEN, disturbed, operational, scenario
from tests.planner.random_rules import ruled
from tests.planner.test_properties import ARRIVALS, DEPARTURES, A, assert_safe, tiny
from tests.verification.sampling import sampled_outlines


def crowded(seed, flights=5):
    """Returns an airport whose stands lie close to each other and to the lanes. Most aircraft leave."""
    drawn = (operational, scenario, lambda seed, flights: ruled(seed, flights, count=1))[seed % 3](
        seed, flights
    )
    draw, nodes = random.Random(f"parked {seed}"), dict(drawn.airport.nodes)
    for name, lane in drawn.airport.lanes.items():
        nodes[name] = replace(nodes[name], y=nodes[lane].y - draw.choice([35, 60, 110]))
    drawn = replace(drawn, airport=replace(drawn.airport, nodes=nodes))
    router, followed = Router(drawn), {flight.after for flight in drawn.flights}
    leaving = [
        Flight(f"{f.id}out", "departure", f.aircraft, f.destination, "27", f.time + 400, after=f.id)
        for f in drawn.flights
        if f.kind != "departure" and f.id not in followed and draw.random() < 0.7
    ]
    drawn = replace(drawn, flights=(*drawn.flights, *filter(router.fastest, leaving)))
    drawn = drawn.with_settings("stands", clearance=draw.choice([3.0, 7.5]))
    while stuck := set(parking_order(drawn).stuck):
        drawn = replace(drawn, flights=tuple(f for f in drawn.flights if not {f.id, f.after} & {min(stuck)}))
    return drawn


def conflicts(drawn, planned):
    return {breach.flights for breach in verify(drawn, planned).breaches if breach.rule == "clearance"}


@pytest.mark.parametrize("seed", [1, 2, 5, 6, 10])
def test_the_clearance_is_kept_among_all_the_other_rules(seed):
    drawn = crowded(seed)
    planned = plan(drawn)
    assert_safe(drawn, planned)
    assert sampled_outlines(drawn, planned) == set()


@pytest.mark.parametrize("seed", [103, 105])
def test_it_is_kept_under_disturbances(seed):
    drawn = disturbed(seed, crowded)
    assert verify(drawn, plan(drawn)).unexcused == ()


@pytest.mark.parametrize("seed", [5, 6])
def test_the_verifier_finds_all_that_sampling_does_in_a_careless_plan(seed):
    drawn = crowded(seed)
    careless = plan(drawn.with_settings("stands", clearance=None, occupancy=True).searched_by("sequential"))
    assert set() < sampled_outlines(drawn, careless) <= conflicts(drawn, careless)


def beside_taxiway_a(drawn, ready):
    """Returns the tiny airport with a stand beside taxiway A, and the flight that leaves it."""
    airport, a, b = drawn.airport, *(drawn.airport.nodes[name] for name in "ab")
    beside = {"P": Node("P", 200, (a.y + b.y) / 2 - 15, is_stand=True), "p": Node("p", 200, -400)}
    airport = replace(
        airport, nodes={**airport.nodes, **beside}, segments=(*airport.segments, Segment("P", "p", "P"))
    )
    drawn = replace(drawn, airport=airport).with_settings("objective", delay=0.0)
    return drawn, Flight("L", "departure", "E190", "P", "p", ready)


def assert_exact_with(leaving, drawn, own_rules, as_good_as):
    """The flight that leaves costs the others just what the rules `as_good_as` would."""
    parked = replace(drawn, flights=(*drawn.flights, leaving), own_rules=own_rules)
    parked = parked.with_settings("stands", clearance=4.5)
    planned, weights = plan(parked), drawn.settings.objective
    assert_safe(parked, planned)
    prices = Amounts(fuel=weights.fuel * 10 / 50.0, CO=weights.CO * 10 / 1.0)
    alone = plan(replace(parked, flights=(leaving,))).totals["objective"]
    least = least_objective(replace(drawn, own_rules=as_good_as), prices)
    assert planned.totals["objective"] == pytest.approx(least + alone, rel=1e-5)
    assert least > least_objective(drawn, prices)


@pytest.mark.parametrize("seed", [1, 2, 4])
def test_exact_equals_an_enumeration_of_the_ways_round_a_parked_aircraft(seed):
    drawn, leaving = beside_taxiway_a(tiny(seed), TEN + 900)
    assert_exact_with(leaving, drawn, (), (own.OwnRule("r", own.EVERYONE, own.Avoid(A)),))


@pytest.mark.parametrize(("seed", "held_until"), [(1, 0), (2, 10), (6, 0)])
def test_exact_equals_an_enumeration_of_the_waits_for_a_parked_aircraft_to_leave(seed, held_until):
    drawn, leaving = beside_taxiway_a(tiny(seed), TEN - 210)
    its_lane = own.Avoid(own.Place("P", taxiways=("P",)))
    held = own.OwnRule("held", own.EVERYONE, its_lane, own.Hours(TEN - 900, TEN + held_until))
    hours = own.Hours(TEN - 900, TEN + held_until + drawn.settings.separation.time)
    bans = tuple(own.OwnRule(group.name, group, own.Avoid(A), hours) for group in (ARRIVALS, DEPARTURES))
    assert_exact_with(leaving, drawn, (held,), bans)
