"""More `stop at` rules than can be tried in every order."""

import pytest

import taxidsl
from taxidsl.network import Router
from tests.support import airport, findings

PADS = range(14)
# Two lanes run side by side from the exit to the stand, and P is the shorter.
LAYOUT = "\n".join(
    [
        "node X at (1600 m, 0 m)\nnode e at (1500 m, 0 m)\nnode w at (0 m, 0 m)\nstand S at (-100 m, 0 m)",
        *(f"node p{i} at ({100 + 100 * i} m, 0 m)\nnode q{i} at ({100 + 100 * i} m, 90 m)" for i in PADS),
        *(f"taxiway {lane.upper()}: w <-> {' <-> '.join(f'{lane}{i}' for i in PADS)} <-> e" for lane in "pq"),
        "taxiway: X <-> e\ntaxiway: w <-> S\narrival A1: B738 from X to S at 8:00\n",
    ]
)
EVERY_P = ", ".join(f"p{i}" for i in PADS)


def with_twelve(rule, more=""):
    return airport(LAYOUT + "".join(f"rule k{i}: all {rule.format(i=i)}\n" for i in range(12)) + more)


@pytest.mark.parametrize(
    ("rule", "stops"),
    [
        ("stop at [q{i}, p{i}] for 10 s", 12),
        (f"stop at [{EVERY_P}] for 10 s", 12),
        ("stop at [q{i}, p{i}] for 10 s or pay 10 min", 12),
        ("stop at [q{i}, p{i}] for 60 s or pay 1 s", 0),
    ],
    ids=["own pads", "shared pads", "worth making", "not worth making"],
)
def test_twelve_stops_are_planned_along_the_shorter_lane(rule, stops):
    scenario = with_twelve(rule)
    plan = taxidsl.plan(scenario)
    visits = plan.flights[0].visits
    assert taxidsl.verify(scenario, plan).ok
    assert not any(visit.node.startswith("q") for visit in visits)
    assert sum(visit.leave - visit.arrive > 9 for visit in visits[1:-1]) == stops


def test_stops_for_which_no_order_is_found_are_too_large_in_check_and_in_plan():
    scenario = with_twelve("stop at [p{i}] for 10 s", "rule other_lane: all stop at [q3] for 10 s")
    assert [found.code for found in findings(scenario) if found.level == "error"] == ["too-large"]
    with pytest.raises(taxidsl.InputError, match="too many stops"):
        taxidsl.plan(scenario)


def test_one_impossible_stop_among_many_is_named():
    scenario = with_twelve("stop at [p{i}] for 10 s", "rule hasty: all stop at [p13] for 10 s holdover 5 s")
    found = Router(scenario).why_no_route(scenario.flights[0])
    assert found.code == "no-route" and found.message.endswith("rule hasty leaves it no way")
