"""Stands behind a closure, or behind a rule with hours."""

import pytest

from tests.prepare.assignment.conftest import WEST_END

TURNAROUND = "KL1,A,B738,8:00 KL2,D,B738,9:00"
# With this lane the stand X0 is the nearest to the runways in use.
LANE = WEST_END + "stand X0 at (-80 m, 200 m) { max_wingspan: 36 m }\ntaxiway P: X0 <-> a0\n"


@pytest.mark.parametrize(
    ("line", "is_kept"),
    [
        ("", True),
        ("closure P from 6:00 to 22:00", False),
        ("closure P from 8:30 to 22:00", False),
        ("closure P from 8:00:20 to 8:50", False),
        ("closure P from 6:00 to 8:00:05", True),
        ("closure P from 8:30 to 8:50", True),
        ("closure P from 10:00 to 22:00", True),
        ("rule r: all avoid P from 6:00 to 22:00", False),
        ("rule r: departures avoid P from 22:00 to 11:00", False),
        ("rule r: tows avoid P from 6:00 to 22:00", True),
        ("rule r: all avoid turn A -> P from 6:00 to 22:00", False),
        ("group g { stands: [X0] }\nrule r: g avoid A from 6:00 to 22:00", False),
        ("group g { stands: [W4] }\nrule r: g avoid P from 6:00 to 22:00", True),
        ("rule a: all avoid P from 6:00 to 18:00\nrule b: all avoid P from 18:00 to 6:00", False),
    ],
)
def test_a_stand_is_passed_over_only_while_its_way_is_closed(day, line, is_kept):
    flights = day(TURNAROUND, LANE + line)
    assert (flights["KL1"].destination == "X0") == is_kept


def test_a_flight_keeps_its_only_stand_and_waits(day):
    flights = day("KL1,A,B77W,8:00", WEST_END + "closure A from 6:00 to 22:00")
    assert flights["KL1"].destination == "W4"


def test_a_slow_lane_counts_only_for_the_flights_in_its_hours(day):
    slow = "rule r: all keep below 0.2 kt in P from 7:00 to 10:00"
    flights = day(f"{TURNAROUND} KL3,A,B738,12:00 KL4,D,B738,13:00", LANE + slow)
    assert flights["KL1"].destination != flights["KL3"].destination == "X0"
