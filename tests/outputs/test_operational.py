"""Explanations and exports under the operational rules."""

import csv
import io
import json

import pandas as pd
import pytest

from taxidsl.outputs.explanations.explanation import explain
from taxidsl.verification import verify
from tests.verification.plans import TEN, beside, field, fly, invoke, plan_of, saved, visit_at
from tests.verification.runway_field import LAYOUT, STRIP, operational

D1, FULL = "departure D1: B738 from S1 to 09 ready 9:58\n", "S1 a0 r0"
A1, IN = "arrival A1: B738 from 09 to S3 at 10:00\n", "r3 a3 S3"
BACKTRACK, BACK = "departure D1: B738 from S to 09 ready 9:00\n", "S a r 09.start"


def told(scenario, flight, alone, *others):
    """Each delay of a safe plan, and then its causes."""
    plan = plan_of(beside(flight, alone), *others, rules="operational")
    assert verify(scenario, plan).ok, str(verify(scenario, plan))
    delays = explain(scenario, plan, flight.id).delays
    return [words for delay in delays for words in (delay.text, *(cause.text for cause in delay.causes))]


def test_a_departure_waits_for_a_landing_and_is_not_said_to_cross():
    scenario = operational(D1.replace("9:58", "9:59") + A1)
    landing, alone = fly(scenario, "A1", IN), fly(scenario, "D1", FULL)
    planned = fly(scenario, "D1", FULL, start=alone.start + 45)
    assert told(scenario, planned, alone, landing) == [
        "waits at stand S1",
        "gives way to the landing of A1 at 10:00:00 (runway 09/27 is taken) at a0",
    ]


def test_a_late_landing_names_the_take_off_on_the_runway_that_crosses():
    scenario = operational("departure D1: B738 from N to 18 ready 9:00\n" + A1)
    leaving = fly(scenario, "D1", "N n", end=TEN - 60)
    assert told(scenario, fly(scenario, "A1", IN, start=TEN + 30), fly(scenario, "A1", IN), leaving) == [
        "lands late",
        "gives way to the take-off of D1 at 09:59:00 (on runway 18/36, which crosses 09/27) at r3 on E",
    ]


def test_a_long_wait_names_its_beginning_and_its_end():
    others = "departure D0: B77W from S2 to 09 ready 9:00\n"
    scenario = operational(D1.replace("9:58", "9:59") + A1 + others)
    heavy = fly(scenario, "D0", "S2 a1 a0 r0", end=TEN + 180)
    planned, alone = fly(scenario, "D1", FULL, end=TEN + 300), fly(scenario, "D1", FULL)
    assert told(scenario, planned, alone, heavy, fly(scenario, "A1", IN))[1:] == [
        "gives way to the take-off of D0 at 10:03:00 (a wake gap of 120 s) at r0",
        "without the wait, it would have met the landing of A1 at 10:00:00 (runway 09/27 is taken) at a0",
    ]


def test_holding_short_to_cross_where_no_node_is_listed():
    scenario = operational("arrival A2: B738 from a2 to H at 9:59\n" + A1)
    route, landing = "a2 edge x H", fly(scenario, "A1", IN)
    alone = fly(scenario, "A2", route)
    vacated = TEN + (visit_at(landing, "a3").arrive - TEN) * 90 / 200
    held = vacated - visit_at(alone, "edge").arrive
    planned = fly(scenario, "A2", route, holds={"edge": held})
    assert told(scenario, planned, alone, landing) == [
        f"holds short of runway 09/27 at edge on C for {held:.1f} s",
        "gives way to the landing of A1 at 10:00:00 (to cross runway 09/27) at edge on C",
    ]
    clearance = explain(scenario, plan_of(planned, rules="operational"), "A2").clearance
    assert (
        clearance
        == "taxi to stand H via C; hold short of runway 09; when cleared, cross runway 09; continue via C"
    )


def test_a_stand_that_is_not_free():
    scenario = operational("departure D1: E190 from S3 to 27 ready 10:02\n" + A1)
    leaving, alone = fly(scenario, "D1", "S3 a3 a4 r4"), fly(scenario, "A1", IN)
    planned = fly(scenario, "A1", IN, start=TEN + 500)
    assert "(the stand is not free)" in told(scenario, planned, alone, leaving)[-1]


def test_wingtips():
    lanes = """
        stand P at (0 m, 0 m)\nstand Q at (0 m, 60 m)\nnode p at (500 m, 0 m)\nnode q at (500 m, 60 m)
        taxiway: p <-> P\ntaxiway: q <-> Q\nseparation { distance: 50 m }"""
    scenario = operational(
        "arrival A1: B77W from p to P at 10:00\narrival A2: B77W from q to Q at 10:00", lanes
    )
    planned, alone = fly(scenario, "A2", "q Q", start=TEN + 10), fly(scenario, "A2", "q Q")
    assert (
        "A1 (to keep their wingtips clear)" in told(scenario, planned, alone, fly(scenario, "A1", "p P"))[1]
    )


def test_an_aircraft_that_starts_its_engines_in_the_lane_is_in_the_way():
    apron = """
        stand P at (0 m, 400 m)\nnode lane at (0 m, 0 m)\nnode R at (500 m, 0 m)\ntaxiway: P <-> lane <-> R
        stand Q at (-200 m, -30 m)\nnode q at (200 m, -30 m)\ntaxiway: q <-> Q
        stands { pushback: 240 s, engine_start: 150 s }"""
    scenario = operational(
        "departure D: B738 from P to R ready 10:00\narrival A: B738 from q to Q at 10:02", apron
    )
    planned, alone = fly(scenario, "A", "q Q", slower={"Q": 10}), fly(scenario, "A", "q Q")
    assert told(scenario, planned, alone, fly(scenario, "D", "P lane R"))[1].startswith("gives way to D (to ")


def test_a_backtrack_is_cleared_as_one_and_a_run_along_a_runway_is_no_crossing():
    scenario = operational(BACKTRACK, STRIP)
    plan = plan_of(fly(scenario, "D1", BACK), rules="operational")
    assert (
        explain(scenario, plan, "D1").clearance
        == "taxi to holding point, runway 09; when cleared, enter and backtrack runway 09"
    )
    scenario = operational("tow T: B738 from S1 to S2 ready 9:00", LAYOUT)
    plan = plan_of(fly(scenario, "T", "S1 a0 r0 r1 a1 S2"), rules="operational")
    assert explain(scenario, plan, "T").clearance == "tow to stand S2 via runway 09"


def test_exports_have_the_added_pavement_even_if_only_the_plan_asks_for_the_rules(tmp_path):
    plan = plan_of(fly(field(BACKTRACK, STRIP).ruled_by("operational"), "D1", BACK), rules="operational")
    files = saved(tmp_path, BACKTRACK, plan, STRIP)

    def export(*arguments):
        return invoke("export", *files, *arguments, "--origin", "52,4").stdout

    last = list(csv.DictReader(io.StringIO(export("visits"))))[-1]
    assert (last["node"], float(last["x_m"]), float(last["latitude"])) == ("09.start", 0, 52)
    assert json.loads(export("tracks"))["features"][0]["geometry"]["coordinates"][-1] == [4, 52]
    export("flights", "-o", tmp_path / "flights.parquet")
    assert pd.read_parquet(tmp_path / "flights.parquet")["length_m"][0] == pytest.approx(2282.8, abs=0.1)
    export("segments", "-o", tmp_path / "segments.geojson")
    features = json.loads((tmp_path / "segments.geojson").read_text())["features"]
    assert sum(f["properties"]["fuel_kg"] for f in features) == pytest.approx(plan.totals["fuel_kg"])
