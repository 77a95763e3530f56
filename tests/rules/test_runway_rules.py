"""Generating, growing, assigning and checking get their runway gaps from the rules."""

from itertools import combinations, pairwise

import pytest

from taxidsl.domain.flight import Flight
from taxidsl.prepare.generate import Wishes, generate
from taxidsl.prepare.growth import copies
from taxidsl.rules.runway_rules import RunwayRules
from taxidsl.rules.wake import Wake
from tests.support import findings
from tests.verification.runway_field import operational, paper


def takeoff(runway, aircraft="B738"):
    return Flight("D", "departure", aircraft, "S1", runway, 0.0)


LANDING = Flight("A", "arrival", "B738", "09", "S3", 0.0)


@pytest.mark.parametrize(
    ("leader", "follower", "under_operational", "under_paper"),
    [
        (takeoff("09"), LANDING, 90, 45),
        (LANDING, takeoff("09"), 0, 0),
        (LANDING, LANDING, 45, None),
        (takeoff("09", "B77W"), takeoff("09"), 120, 120),
        (takeoff("r0", "B77W"), takeoff("r1"), 180, 120),
        (takeoff("18"), LANDING, 90, None),
        (takeoff("18", "B77W"), takeoff("09"), 45, None),
    ],
)
def test_the_gap_between_flights_that_the_file_lacks(leader, follower, under_operational, under_paper):
    for scenario, expected in (operational(""), under_operational), (paper(""), under_paper):
        rules = RunwayRules(scenario)
        assert rules.gap(rules.use(leader), rules.use(follower)) == expected


def test_a_route_adds_its_time_in_the_strips():
    rules = RunwayRules(operational(""))
    # The strip of 09 takes 90 of the 200 m to a3, and that of 18 takes 180 of the 1,100 m to a2.
    landing = rules.use(LANDING, {"r3": 0.0, "a3": 20.0, "a2": 130.0})
    assert rules.gap(landing, rules.use(takeoff("09"))) == pytest.approx(9)
    assert list(rules.in_the_way(rules.use(takeoff("18")), landing)) == [pytest.approx((-99, 45 - 81))]


def test_check_notes_a_clash_on_crossing_runways():
    text = "departure D1: B738 from N to 18 ready 9:00 slot 10:00\narrival A1: B738 from 09 to S3 at 10:01"
    (note,) = (found for found in findings(operational(text)) if found.code == "runway-clash")
    assert note.message.endswith("at 10:01:00, where their runways need 90 s between them")


def test_growth_keeps_clear_of_a_crossing_runway():
    text = "".join(f"arrival A{n}: B738 from 09 to S3 at 10:{3 * n:02}\n" for n in range(20))
    text += "departure D1: B738 from N to 18 ready 10:00 slot 10:31\nstands { occupancy: off }"
    scenario = operational(text)
    flights = [*scenario.flights, *(copy.flight for copy in copies(scenario, 40, seed=1))]
    landings, slots = [f.time for f in flights if not f.slot], [f.slot for f in flights if f.slot]
    assert len(slots) > 1
    assert not any(0 < landing - slot < 90 for landing in landings for slot in slots)


@pytest.fixture
def five_minutes_between_landings(monkeypatch):
    """Changes one rule, and nothing else."""
    usual = Wake.gap
    monkeypatch.setattr(
        Wake, "gap", lambda self, a, b: 300 if a.role == b.role == "landing" else usual(self, a, b)
    )
    monkeypatch.setattr(Wake, "longest_gap", 300)


@pytest.mark.usefixtures("five_minutes_between_landings")
def test_a_new_gap_in_a_rule_reaches_generating_growing_and_checking():
    made_up = generate(operational(""), Wishes(60, landing=("09",), takeoff=("09",))).flights
    assert all(b - a >= 300 for a, b in pairwise(f.time for f in made_up if f.kind == "arrival"))

    two = "arrival A1: B738 from 09 to S3 at 10:00\narrival A2: B738 from 09 to S2 at 10:04\n"
    scenario = operational(two + "stands { occupancy: off }")
    assert "runway-clash" in [found.code for found in findings(scenario)]
    grown = [scenario.flights[0], *(copy.flight for copy in copies(scenario, 8, seed=1))]
    assert len(grown) == 9
    assert all(abs(a.time - b.time) >= 300 for a, b in combinations(grown, 2))
