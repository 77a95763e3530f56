"""Each hour has its share of every source of emissions that spans hours."""

from collections import Counter

import pytest

import taxidsl
from taxidsl.domain.emissions.performance import performance_of
from taxidsl.outputs.tables.hotspots import hotspots
from tests.verification.plans import IN, field, fly, plan_of, stopped

LINE = """
stand G1 at (0 m, 0 m)
stand G2 at (100 m, 0 m)
node a at (0 m, 200 m)
node r at (3000 m, 200 m)
taxiway A: G1 <-> a <-> r
taxiway B: G2 <-> a
"""


def fuel_by_hour(scenario, plan, node):
    """Of the segments at this node, once all segments are seen to add up to the plan."""
    spots, fuel = hotspots(scenario, plan), Counter()
    assert sum(spot.emitted.fuel for spot in spots) == pytest.approx(plan.totals["fuel_kg"])
    for spot in spots:
        if node in (spot.segment.start, spot.segment.end):
            fuel[spot.hour] += spot.emitted.fuel
    return fuel


def planned(text):
    scenario = taxidsl.loads(LINE + text)
    return scenario, taxidsl.plan(scenario), performance_of(scenario, scenario.flights[0])


def test_the_apu():
    scenario, plan, rates = planned(
        "stands { apu: on }\ndeparture D: A320 from G1 to r ready 9:20 slot 10:20"
    )
    assert plan.flights[0].start > 10 * 3600
    assert fuel_by_hour(scenario, plan, "G1")[9] == pytest.approx(40 * 60 * rates.waiting.fuel)


@pytest.mark.parametrize(("ready", "running"), [("9:59:00", 0), ("9:58:20", 20)])
def test_a_pushback_burns_only_while_the_engines_start(ready, running):
    stands = "stands { pushback: 120 s, engine_start: 40 s }\n"
    scenario, plan, rates = planned(f"{stands}departure D: A320 from G1 to r ready {ready}")
    assert fuel_by_hour(scenario, plan, "G1")[9] == pytest.approx(running * rates.starting.fuel, abs=1e-3)


def test_cooling_down():
    mode = "mode one { engines: 1, cool_down: 120 s }\n"
    text = f"{mode}node x at (0 m, 250 m)\ntaxiway: x -> a\narrival A: A320 from x to G1 at 9:59:30 using one"
    scenario, plan, rates = planned(text)
    assert fuel_by_hour(scenario, plan, "x")[10] == pytest.approx(0.75 * rates.idling.fuel)


def test_a_tugs_drive():
    flights = "departure D: A320 from G1 to r ready 8:00\ndeparture E: A320 from G2 to r ready 11:00"
    scenario, plan, _ = planned(f"tugs pool {{ count: 1 }}\n{flights}")
    assert [flight.tug for flight in plan.flights] == ["pool-1"] * 2
    metres = 3000 + scenario.airport.length("a", "G2")
    assert fuel_by_hour(scenario, plan, "G2")[8] == pytest.approx(metres / (30 / 3.6) * 60 / 3600)


@pytest.mark.parametrize("between_nodes", [False, True])
def test_an_hour_of_standing_has_the_rate_of_holding_and_an_hour_of_delay(between_nodes):
    scenario = field("arrival A1: E190 from X to S2 at 10:10")
    if between_nodes:
        arrival, _ = stopped(scenario, fly(scenario, "A1", IN), "c", 0.5, 7200.0)
    else:
        arrival = fly(scenario, "A1", IN, holds={"m": 7200.0})
    (spot,) = (spot for spot in hotspots(scenario, plan_of(arrival)) if spot.hour == 11)
    holding = performance_of(scenario, scenario.flights[0]).hold.fuel
    assert (spot.movements, spot.delay, spot.emitted.fuel) == pytest.approx((0, 3600, 3600 * holding))
