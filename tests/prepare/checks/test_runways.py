import pytest

from taxidsl.network import Router
from taxidsl.network.reach import Reach
from taxidsl.prepare import load
from tests.support import findings, reference
from tests.verification.runway_field import LAYOUT, STRIP, operational, paper


def codes(scenario):
    return [finding.code for finding in findings(scenario)]


def test_pads_ends_crossings_and_aprons_joined_by_the_runway_are_no_mistakes():
    layout = STRIP.replace("[r]", "[r, pad, c]")
    text = """
    node pad at (300 m, 0 m)
    node c at (900 m, 0 m)
    stand Cargo at (900 m, -300 m)
    stand Far at (1700 m, -300 m)
    taxiway: c <-> Cargo
    taxiway: a <-> Far
    runway 18/36 { from: (5 km, 0 m), to: (5 km, 2 km) }
    departure D1: B738 from Cargo to 27 ready 8:00
    """
    assert codes(operational(text, layout)) == []
    assert {"unused-node", "runway-crossing"} <= set(codes(paper(text, layout)))


@pytest.mark.parametrize(("strip", "expected"), [(90, ["inside-strip"]), (60, [])])
def test_a_parallel_taxiway_inside_the_strip(strip, expected):
    text = "node b at (0 m, 70 m)\nnode c at (900 m, 70 m)\ntaxiway P: b <-> c <-> a\n"
    text += f"runways {{ strip: {strip} m }}"
    assert codes(operational(text, STRIP)) == expected
    assert codes(paper(text, STRIP)) == []


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("departure D1: B738 from S to r ready 8:00", ["short-runway"]),
        (
            "departure D1: B738 from S to r ready 8:00\naircraft B738 { takeoff_distance: 1900 m }",
            ["runway-too-short"],
        ),
        (
            "arrival A1: B738 from 09 to S at 8:00\naircraft B738 { landing_distance: 2200 m }",
            ["runway-too-short"],
        ),
        ("arrival A1: B738 from 27 to S at 8:00\naircraft B738 { landing_distance: 2200 m }", []),
    ],
)
def test_too_little_runway(text, expected):
    square = STRIP.replace("(1600 m, 200 m)", "(1800 m, 200 m)")
    assert codes(operational(text, square.replace("[r] }", "[r], end 09 { displaced: 300 m } }"))) == expected


def test_a_flight_from_a_closed_runway_has_to_wait():
    (found,) = findings(
        operational("departure D1: B738 from S1 to 09 ready 8:00\nclosure 27 to 9:00", LAYOUT)
    )
    assert found.message == "D1 has no way round runway 27, closed until 09:00:00"


def test_the_screen_counts_a_turn_round_and_leaves_added_pavement_to_the_router():
    flight = "departure D1: B738 from S to 09 ready 8:00\n"
    backtracking = operational(flight, STRIP)
    reach = Reach(backtracking)
    assert reach.has_route(backtracking.flights[0]) and "router" in vars(reach)
    drawn = STRIP.replace("[r]", "[r, w]").replace("(1600 m, 200 m)", "(1800 m, 200 m)")
    scenario = operational(flight + "node w at (0 m, 0 m)\ntaxiway: r <-> w", drawn)
    assert Reach(scenario).ample(scenario.flights[0]) == pytest.approx(
        Router(scenario).least_time(scenario.flights[0])
    )


def test_the_operational_benchmark_has_no_errors():
    found = findings(load(reference("schiphol/operational.tx")))
    assert [finding for finding in found if finding.level == "error" or finding.code == "inside-strip"] == []


@pytest.mark.parametrize(
    ("ready", "after", "waits"), [("10:00", "", True), ("10:01", "", False), ("12:00", "after A1", True)]
)
def test_a_guessed_turnaround_keeps_nobody_waiting_for_over_an_hour(ready, after, waits):
    text = f"""
    stands {{ occupancy: on }}
    arrival A1: B738 from 09 to S1 at 8:00
    arrival A2: E190 from 09 to S1 at 9:00
    departure D1: B738 from S1 to 09 ready {ready} {after}
    """
    assert ("occupied-stand" in codes(operational(text))) == waits
    assert "occupied-stand" in codes(paper(text))
