"""The rules of the air among all the others, on seeded small airports."""

import random
from dataclasses import replace
from itertools import combinations

import pytest

from taxidsl.domain import own_rules as own
from taxidsl.domain.airport import Runway
from taxidsl.domain.amounts import Amounts
from taxidsl.domain.events import Change
from taxidsl.domain.runway_use import names_for
from taxidsl.network import Router
from taxidsl.planner import plan
from taxidsl.rules.rulebook import Rulebook
from taxidsl.verification import verify
from tests.planner.enumeration import least_objective
from tests.planner.random_airports import TEN, disturbed, operational
from tests.planner.random_rules import ruled
from tests.planner.test_parked_properties import crowded
from tests.planner.test_properties import ARRIVALS, DEPARTURES, assert_safe, tiny

AIR_RULES = {"wake_scheme", "reversal", "intervals", "full_length", "schedule"}


def in_the_air(seed, flights=5):
    """Returns an operational airport with a scheme, a reversal, CTOTs, routes and rules between groups."""
    drawn = ruled(seed, flights, count=1) if seed % 2 else operational(seed, flights)
    draw, airport = random.Random(f"air {seed}"), drawn.airport
    y = airport.nodes["n21"].y
    parallel = Runway("08/26", (-2500, y), (3000, y), ("n21",), strip=15.0)
    if draw.random() < 0.6:
        drawn = replace(drawn, airport=replace(airport, runways={**airport.runways, "08/26": parallel}))
    drawn = drawn.with_settings("wake", scheme=draw.choice(["icao", "recat_eu"]))
    drawn = drawn.with_settings("runways", reversal=draw.choice([120.0, 300.0]))
    changed, events = [], []
    for flight in drawn.flights:
        if flight.kind != "tow" and "08/26" in drawn.airport.runways and draw.random() < 0.4:
            flight = flight.on_runway(draw.choice(["08", "26"]))
        if flight.kind == "departure":
            ctot = draw.choice([None, flight.time - 300, flight.time + 900])
            flight = replace(flight, via=draw.choice(["N", "S"]), ctot=ctot)
            if seed > 100 and draw.random() < 0.5:
                events.append(Change(flight.time + 40, flight.id, ctot=flight.time + 800, via="N"))
        changed.append(flight)
    north = own.Group("north", routes=("N",))
    east = own.Group("east", runways=("09", "08"), runway_ends=names_for(drawn, ("09", "08")))
    rules = (
        own.OwnRule("sid", north, own.KeepBehind(150.0, north)),
        own.OwnRule("converging", DEPARTURES, own.KeepBehind(100.0, draw.choice([ARRIVALS, east]))),
        own.OwnRule("whole", own.Group("big", aircraft=("B7*",)), own.UseFullLength()),
        own.OwnRule("long", own.Group("heavy", wake=("heavy",)), own.UseRunway(("09/27", "08"))),
    )
    drawn = replace(drawn, own_rules=(*drawn.own_rules, *rules))
    router = Router(drawn)
    kept = {flight.id: flight for flight in changed if router.fastest(flight)}
    flown = tuple(flight for flight in kept.values() if flight.after in (None, *kept))
    return replace(drawn, flights=flown, events=tuple(event for event in events if event.flight in kept))


@pytest.mark.parametrize("seed", [8, 10, 13, 15, 18])
def test_the_rules_of_the_air_are_kept_among_all_the_others(seed):
    drawn = in_the_air(seed)
    assert_safe(drawn, plan(drawn))


@pytest.mark.parametrize("seed", [103, 105, 108, 111])
def test_they_are_kept_under_disturbances_and_revised_ctots(seed):
    drawn = in_the_air(seed) if seed % 2 else disturbed(seed, in_the_air)
    assert verify(drawn, plan(drawn)).unexcused == ()


@pytest.mark.parametrize(("kind", "seed"), [(in_the_air, 8), (in_the_air, 13), (crowded, 1), (crowded, 5)])
def test_no_rule_asks_for_a_gap_beyond_its_reach(kind, seed):
    """The planner does not look at claims that are further apart in time than that."""
    drawn = kind(seed)
    rules = Rulebook(drawn)
    claims = [claim for flight in drawn.flights for claim in rules.claims(flight)]
    pairs = [(one, other) for one, other in combinations(claims, 2) if one.subject == other.subject]
    gaps = [(max(gaps), rules.reach(pair[0])) for pair in pairs if (gaps := rules.gaps(*pair))]
    assert gaps
    assert all(gap < reach for gap, reach in gaps)


def test_the_draws_would_break_each_rule_if_it_were_off():
    found = set()
    for drawn in map(in_the_air, (13, 15)):
        flights = tuple(replace(flight, ctot=None) for flight in drawn.flights)
        off = replace(drawn, flights=flights, own_rules=()).with_settings("wake", scheme=None)
        careless = plan(off.with_settings("runways", reversal=None).searched_by("sequential"))
        found |= {breach.under for breach in verify(drawn, careless).breaches}
    assert found >= AIR_RULES


@pytest.mark.parametrize(("seed", "opens", "seconds"), [(1, 100, 0), (3, 70, 0), (2, 90, 140), (4, 60, 200)])
def test_exact_equals_an_enumeration_with_a_ctot_and_an_interval(seed, opens, seconds):
    drawn = tiny(seed)
    departure, arrival = drawn.flights
    flights = replace(departure, slot=None, ctot=TEN + opens + 300), arrival
    rules = (own.OwnRule("r", DEPARTURES, own.KeepBehind(seconds, ARRIVALS)),) * bool(seconds)
    drawn = replace(drawn, flights=flights, own_rules=rules).with_settings("objective", delay=0.0)
    weights, planned = drawn.settings.objective, plan(drawn)
    assert_safe(drawn, planned)
    least = least_objective(drawn, Amounts(fuel=weights.fuel * 10 / 50.0, CO=weights.CO * 10 / 1.0))
    assert planned.totals["objective"] == pytest.approx(least, rel=1e-5)
