"""Who gives way and by how much, where a plan that is safe could still be needlessly dear."""

import math

import numpy as np
import pytest

from taxidsl import Planner, plan
from tests.planner.test_rules import SWAP, TEN
from tests.support import CASES, airport


def lost(flight):
    return flight.end - flight.unimpeded.end


# One lane for both directions. Whoever goes second is late.
LANE = """
stand S1 at (-100 m, 60 m)
stand S2 at (-100 m, -60 m)
node a at (0 m, 0 m)
node R at (1000 m, 0 m)
taxiway: S1 -> a -> S2
taxiway: a <-> R
planning { window: 1 h }
departure D: B738 from S1 to R ready 10:00 slot 10:02:30
"""


@pytest.mark.parametrize("options", [{}, {"search": "exact"}, {"rules": "operational"}], ids=str)
@pytest.mark.parametrize(("exit_time", "who"), [("10:01:20", "D"), ("10:02:20", "A")])
def test_a_second_on_the_runway_counts_as_three_past_a_slot(exit_time, who, options):
    """At the first time D would be twice as late as A, and at the second over four times."""
    (late,) = plan(airport(LANE + f"arrival A: B738 from R to S2 at {exit_time}"), **options).late
    assert late.id == who


def test_a_flight_that_gave_way_gets_its_time_back_when_the_other_is_cancelled():
    text = (CASES / "crossing.tx").read_text()
    assert lost(plan(airport(text)).flights[1]) > 10
    (alone,) = plan(airport(text + "event 9:59: A1 cancelled")).flights
    assert lost(alone) == pytest.approx(0, abs=0.002)


def test_a_follower_keeps_its_distance_from_an_aircraft_that_stops_between_two_nodes():
    """At both nodes it would be far enough behind if it only spread the 40 s over the segment."""
    text = """node X at (0 m, 0 m)
    node a at (2000 m, 0 m)
    stand S1 at (2100 m, 100 m)
    stand S2 at (2100 m, -100 m)
    taxiway: X -> a -> S1
    taxiway: a -> S2
    separation { time: 20 s }
    arrival A: B738 from X to S1 at 10:00
    arrival B: B738 from X to S2 at 10:00:20
    event 10:00:40: A stops for 40 s"""
    result = plan(airport(text))
    leader, follower = result.flights
    assert not result.incidents
    (_, stands_at), (goes_on, _) = leader.visits[1].via
    path = [(follower.start, 0.0), *follower.visits[1].via, (follower.visits[1].arrive, 1.0)]
    assert 2000 * (stands_at - np.interp(goes_on, *zip(*path, strict=True))) >= 46 - 0.1


def test_an_attempt_to_force_a_flight_in_leaves_no_trace_if_it_fails():
    planner = Planner(airport(SWAP))
    planner.advance_to(math.inf)
    result = planner.plan()
    assert [(flight.id, flight.start) for flight in result.flights] == [("T2", TEN)]
    assert [(incident.flights, incident.rules) for incident in result.incidents] == [(("T1",), ("missing",))]
