"""Routes in a controller's words."""

import pytest

from taxidsl.outputs.explanations.explanation import explain
from tests.support import airport
from tests.verification.plans import fly, plan_of

# A straight lane from stand S to runway 18/36. Each test names its pieces.
LANE = """
stand S at (0 m, 0 m)\nnode a at (30 m, 0 m)\nnode b at (120 m, 0 m)\nnode c at (600 m, 0 m)
node d at (640 m, 0 m)\nnode e at (1200 m, 0 m)\nnode hold at (1400 m, 0 m)\nnode 18.x at (1500 m, 0 m)
runway 18/36 { from: (1500 m, 0 m), to: (1500 m, -3000 m), nodes: [18.x] }
planning { rules: operational }
"""
PIECES = ("S <-> a", "a <-> b", "b <-> c", "c <-> d", "d <-> e", "e <-> hold <-> 18.x")
ROUTE = "S a b c d e hold 18.x"


def said(names, more="", lane=LANE, **how):
    taxiways = "".join(
        f"taxiway {name.strip('-')}: {piece}\n" for name, piece in zip(names.split(), PIECES, strict=True)
    )
    scenario = airport(f"{lane}{taxiways}{more}\ndeparture D1: E190 from S to 18 ready 10:00")
    return explain(scenario, plan_of(fly(scenario, "D1", ROUTE, **how), rules="operational"), "D1").clearance


@pytest.mark.parametrize(
    ("names", "more", "via"),
    [
        ("- V V P7 V U", "", "V"),
        ("- V V P7 W U", "", "V, W"),
        ("- V V - W U", "", "V, W"),
        ("- 12 V V V U", "", "V"),
        ("- L V V W U", "", "L, V, W"),
        ("- V P7 P7 V U", "", "V, P7, V"),
        ("- V V P7 V U", "node f at (620 m, 90 m)\ntaxiway V: c <-> f <-> d", "V, P7, V"),
        ("- V V - V U", "node f at (620 m, 90 m)\ntaxiway V: c <-> f <-> d", "V, an unnamed taxiway, V"),
        ("- V V P7 W U", "node f at (620 m, 400 m)\ntaxiway W: b <-> f <-> e", "V, P7, W"),
        ("- V V V U U", "", "V, U"),
    ],
)
def test_a_sliver_goes_unsaid_unless_it_tells_two_ways_apart(names, more, via):
    assert said(names, more) == f"taxi to holding point U, runway 18, via {via}"


def test_only_a_hold_at_the_runway_is_a_hold_short():
    assert said("- V V V V U", holds={"hold": 30}).endswith("via V; hold short of runway 18")
    assert said("- V V V V U", holds={"c": 30}).endswith("via V")


def test_an_entry_without_a_name_is_told_by_the_runway_that_it_leaves():
    longer = LANE.replace("from: (1500 m, 0 m)", "from: (1500 m, 500 m)")
    assert said("- V V V V -", lane=longer) == (
        "taxi to holding point, runway 18, via V; intersection departure, 3,000 m available"
    )


def test_a_crossed_runway_goes_by_the_direction_in_use():
    scenario = airport(
        f"{LANE}stand T at (1700 m, 0 m)\ntaxiway V: S <-> a <-> e <-> 18.x\ntaxiway W: 18.x <-> T\n"
        "tow T1: E190 from S to T ready 10:00\narrival A1: E190 from 36 to T at 9:00"
    )
    plan = plan_of(fly(scenario, "T1", "S a e 18.x T"), fly(scenario, "A1", "18.x T"), rules="operational")
    assert explain(scenario, plan, "T1").clearance == "tow to stand T via V; cross runway 36; continue via W"
