from itertools import pairwise

import pytest

import taxidsl
from taxidsl import loads
from taxidsl.network.turnarounds import overlaps, stays_by_stand
from taxidsl.prepare import read_study
from tests.support import ROOT, findings

FILE = ROOT / "airports" / "grown.tx"
REGIONAL = 'include "regional.tx"\n'


def grown(share, seed=1, more=""):
    return loads(f"{REGIONAL}{more}\ntraffic {{ growth: {share} %, seed: {seed} }}", FILE)


def shared_stands(scenario):
    return {str(pair) for stays in stays_by_stand(scenario).values() for pair in overlaps(stays)}


@pytest.mark.parametrize("seed", range(3))
def test_a_larger_share_contains_a_smaller_and_adds_no_finding(seed):
    shares = (-100, -50, -25, 0, 25, 50, 75)
    days = [grown(share, seed) for share in shares]
    assert all(set(less.flights) < set(more.flights) for less, more in pairwise(days))
    for share, day in zip(shares, days, strict=True):
        assert abs(sum(flight.kind != "tow" for flight in day.flights) - 12 * (1 + share / 100)) <= 1
        assert shared_stands(day) <= shared_stands(days[3])
        assert all(flight.after in (None, *day.flights_by_id) for flight in day.flights)
        assert findings(day) == []


def test_the_seed_decides():
    assert grown(50, 1).flights == grown(50, 1).flights != grown(50, 2).flights


def test_the_added_flights_can_be_flown_on_time():
    plan = taxidsl.plan(grown(50))
    assert (len(plan.flights), plan.late) == (20, ())


def test_no_copy_is_given_a_stand_that_it_cannot_reach():
    day = grown(100, more="stand far at (1120 m, 420 m)\nnode n at (1120 m, 400 m)\ntaxiway: far <-> n")
    assert "far" not in {end for flight in day.flights for end in (flight.origin, flight.destination)}


@pytest.mark.parametrize(
    "area", ["nodes: hangars", "corners: [(0 m, -150 m), (3 km, -150 m), (1 km, -1 km)]"]
)
def test_no_copy_is_given_a_stand_that_a_rule_bars(area):
    def stands(more):
        return {
            end
            for flight in grown(100, more=more).flights[14:]
            for end in (flight.origin, flight.destination)
        }

    rules = f"area south {{ {area} }}\nrule a: arrivals avoid south\nrule d: departures avoid south"
    assert stands("") & {"H1", "H2"} and not stands(rules) & {"H1", "H2"}


def test_departures_alone_do_not_make_up_for_arrivals_that_find_no_stand():
    stands = ("T1", "T2", "T3", "T4", "T5", "T6", "H1", "H2")
    flights = "".join(
        f"arrival A{i}: E190 from 09 to {stand} at 12:{7 * i:02}\n"
        f"departure D{i}: E190 from {stand} to 09 ready 6:{7 * i:02}\n"
        for i, stand in enumerate(stands)
    )
    removed = 'remove flight "*"\nremove event "*"'
    with pytest.raises(taxidsl.InputError, match="no-room"):
        loads(
            f"{REGIONAL}scenario s {{ {removed}\n{flights}traffic {{ growth: 50 % }} }}", FILE, scenario="s"
        )


def test_too_much_growth_stops_only_its_own_scenario():
    text = REGIONAL + "scenario full { traffic { growth: 400 % } }"
    assert loads(text, FILE).flights == grown(0).flights
    with pytest.raises(taxidsl.InputError, match="no-room"):
        loads(text, FILE, scenario="full")


def test_scenarios_share_the_files_growth_unless_they_set_their_own():
    scenarios = "scenario a { separation { time: 200 s } }\nscenario b { traffic { growth: 0 % } }"
    study, _ = read_study(FILE, text=f"{REGIONAL}traffic {{ growth: 50 % }}\n{scenarios}")
    assert study["a"].flights == study["baseline"].flights
    assert study["b"].flights == grown(0).flights
