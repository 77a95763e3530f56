import pytest

import taxidsl
from taxidsl.language.formatter import formatted

TURNING = """
configuration morning { landing: [27L], takeoff: [27R], from: 6:00 }
configuration evening { landing: [09L], takeoff: [09R], from: 15:00 }
"""


def runways(flights):
    return [getattr(flight, flight.runway_end) for flight in flights.values()]


def test_configurations_follow_the_clock_and_come_round_each_day(day):
    rows = "A1,A,B738,5:00 A2,A,B738,6:00 D3,D,E190,14:00 D4,D,E190,15:00 A5,A,B738,31:00"
    assert runways(day(rows, TURNING)) == ["09L", "27L", "27R", "09R", "27L"]


def test_a_stated_runway_is_kept(day):
    rows = "A1,A,B738,7:00,09R A2,A,B738,8:00,"
    assert runways(day(rows, TURNING, header="id,kind,aircraft,time,runway")) == ["09R", "27L"]


def test_two_runways_share_landings_that_come_together(day):
    both = "configuration both { landing: [27L, 27R] }"
    assert runways(day("A1,A,B738,7:00 A2,A,B738,7:00:20 A3,A,B738,9:00", both)) == ["27L", "27R", "27L"]


def test_a_closed_runway_is_passed_over(day):
    both = "configuration both { landing: [27L, 27R] }\nclosure 27L from 6:00 to 8:00"
    assert runways(day("A1,A,B738,7:00 A3,A,B738,9:00", both)) == ["27R", "27L"]


def test_without_a_configuration_all_fly_one_way(day):
    assert len({name[:2] for name in runways(day("A1,A,B738,7:00 D2,D,E190,8:00 D3,D,E190,9:00", ""))}) == 1


def test_a_scenario_changes_the_configuration_or_keeps_the_stands(write):
    more = TURNING + (
        'scenario "east" { remove configuration morning }\n'
        'scenario "swap" { configuration morning { landing: [27R], takeoff: [27L], from: 6:00 } }\n'
        'scenario "slow" { separation { time: 40 s } }\n'
    )
    path = write("A1,A,B738,7:00 D2,D,E190,8:00", more)
    assert runways(taxidsl.load(path, scenario="east").flights_by_id) == ["09L", "09R"]
    assert runways(taxidsl.load(path, scenario="swap").flights_by_id) == ["27R", "27L"]
    assert taxidsl.load(path, scenario="slow").flights == taxidsl.load(path).flights


@pytest.mark.parametrize(
    ("more", "code"),
    [
        ("configuration c { landing: [28] }", "unknown-node"),
        ("configuration c { landing: [S1] }", "unknown-node"),
        ("configuration c { from: 6:00 }", "missing-key"),
        ("configuration c { landing: [27L] }\nconfiguration d { landing: [27R] }", "bad-value"),
    ],
)
def test_a_wrong_configuration(refusal, more, code):
    assert [found for found, _ in refusal("A1,A,B738,7:00", more)] == [code]


def test_formatting_keeps_names_that_look_like_quantities():
    text = "configuration c { landing: [27L, 9m] }\npier P { stands: [1s], airlines: [4t] }\n"
    assert formatted(text) == text


def test_a_busy_day_of_landings_alone_uses_both_runways(day, monkeypatch):
    rows = "A1,A,B738,7:00 A2,A,B738,7:00:20"
    assert len(set(runways(day(rows, "")))) == 1
    for module in ("assignment.runway_choice", "generate.runways_in_use"):
        monkeypatch.setattr(f"taxidsl.prepare.{module}.FLIGHTS_A_RUNWAY", 1)
    assert set(runways(day(rows, ""))) in ({"27L", "27R"}, {"09L", "09R"})


def test_a_runway_that_has_to_be_backtracked_takes_a_smaller_share(day):
    entered_halfway = """
node m at (3800 m, 200 m)
taxiway M: a5 <-> m
runway 18/36 { from: (3800 m, -1300 m), to: (3800 m, 1300 m), nodes: [m] }
configuration both { takeoff: [27L, 18] }
"""
    rows = " ".join(f"D{number},D,B738,7:00,T3" for number in range(24))
    taken = runways(day(rows, entered_halfway, header="id,kind,aircraft,time,stand"))
    assert 0 < 2 * taken.count("18") < taken.count("27L")


@pytest.mark.parametrize("shut", ["closure 27R", "closure N", "rule r: all avoid N"])
def test_a_flight_is_not_given_a_runway_that_it_would_wait_hours_for(day, shut):
    rows = "A1,A,B738,7:00 A2,A,B738,7:00:20 " + " ".join(f"D{n},D,E190,9:00" for n in range(3))
    both = "configuration both { landing: [27R, 27L], takeoff: [27R, 27L] }\nstands { occupancy: off }\n"
    assert set(runways(day(rows, f"{both}{shut} from 6:00 to 22:00"))) == {"27L"}


def test_without_a_configuration_a_closure_brings_in_another_runway_into_the_same_wind(day):
    rows = "A1,A,B738,7:00 A2,A,B738,23:00"
    usual, _ = runways(day(rows, ""))
    other = usual[:2] + {"L": "R", "R": "L"}[usual[2]]
    assert runways(day(rows, f"closure {usual} from 6:00 to 22:00")) == [other, usual]


def test_where_every_runway_is_closed_the_first_to_open_is_taken(day):
    for first, last in ("09L", "09R"), ("09R", "09L"):
        closed = f"closure {first} from 6:00 to 8:00\nclosure {last} from 6:00 to 22:00"
        assert runways(day("A1,A,B738,7:00", closed))[0] in (first, {"09L": "27R", "09R": "27L"}[first])


def test_a_wake_gap_sends_the_follower_to_the_other_runway(day):
    def second(leader):
        rows = f"D1,D,{leader},7:00,7:20,W4 D2,D,E190,7:00,7:21:30,S1"
        both = "configuration both { takeoff: [09R, 09L] }"
        return runways(day(rows, both, header="id,kind,aircraft,time,slot,stand"))[1]

    assert (second("B738"), second("A388")) == ("09R", "09L")
