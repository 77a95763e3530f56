"""A scenario reassigns what its change touches, and nothing else."""

import pytest

import taxidsl
from taxidsl.prepare import read_study

BOTH = "configuration west { landing: [27L], takeoff: [09R, 09L] }\n"
DAY = "KL1,A,B738,7:00 KL2,D,B738,8:00 BA3,A,E190,7:10 BA4,D,E190,9:00 AF5,A,A320,12:00 AF6,D,A320,13:00"


@pytest.fixture
def moved(write):
    """The stand and runway of each flight that the scenario gives others than the file does."""

    def flights_moved(change, more=""):
        study, found = read_study(write(DAY, f"{BOTH}{more}\nscenario s {{\n{change}\n}}"))
        assert {each.code for each in found} == {"assigned", "schedule-summary"}
        before = study["baseline"].flights_by_id
        assert study["s"].assigned.keys() == before.keys() & study["s"].flights_by_id.keys()
        flights = (f for f in study["s"].flights if before.get(f.id, f) != f)
        return {f.id: (getattr(f, f.stand_end), getattr(f, f.runway_end)) for f in flights}

    return flights_moved


def test_the_file_itself(day):
    places = [(f.origin, f.destination) for f in day(DAY, BOTH).values()]
    assert places[0::2] == [("27L", "S1"), ("27L", "S2"), ("27L", "S1")]
    assert places[1::2] == [("S1", "09R"), ("S2", "09R"), ("S1", "09R")]


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ("closure 09R from 7:50 to 8:40", {"KL2": ("S1", "09L")}),
        ("closure 09L from 7:50 to 22:00", {}),
        ("configuration late { landing: [27L], takeoff: [09L], from: 12:30 }\n"
         "configuration west { from: 5:00 }", {"AF6": ("S1", "09L")}),
        ("remove stand S2", {"BA3": ("T3", "27L"), "BA4": ("T3", "09R")}),
        ("stand S2 at (900 m, 320 m) { max_wingspan: 20 m }", {"BA3": ("T3", "27L"), "BA4": ("T3", "09R")}),
        ("pier far { stands: [T3], airlines: [AF] }", {"AF5": ("T3", "27L"), "AF6": ("T3", "09R")}),
        ("departure X: B738 from S1 to 09R ready 12:40", {"AF5": ("S2", "27L"), "AF6": ("S2", "09R")}),
        ("remove flight KL1, KL2", {}),
        ("stand far at (3500 m, 320 m)\ntaxiway: far <-> a5", {}),
        ("objective { fuel: 200 }", {}),
    ],
)  # fmt: skip
def test_only_what_the_change_touches_moves(moved, change, expected):
    assert moved(change) == expected


@pytest.mark.parametrize(
    "change", ["closure P from 11:00 to 22:00", "rule r: all avoid P from 11:00 to 22:00"]
)
def test_a_stand_that_is_cut_off_for_hours_is_left_in_those_hours(moved, change):
    assert moved(change, more="stand P1 at (0 m, 320 m)\ntaxiway P: P1 <-> a0").keys() == {"AF5", "AF6"}


def test_a_nearer_stand_is_used(moved):
    assert "P1" in {stand for stand, _ in moved("stand P1 at (0 m, 320 m)\ntaxiway: P1 <-> a0").values()}


def test_a_runway_that_opens_again_is_used(moved):
    changes = moved("remove closure 09R", more="closure 09R from 7:50 to 8:40")
    assert {flight: runway for flight, (_, runway) in changes.items()} == {"KL2": "09R"}


def test_a_flight_makes_way_if_those_that_stay_leave_no_room_and_the_rest_still_stay(write):
    rows = "KL1,A,E190,7:00 KL2,A,B738,7:05 AF3,A,B738,15:00"
    more = BOTH + "pier P { stands: [S1, S2], airlines: [KL] }\n"
    before = taxidsl.load(write(rows, more)).flights_by_id
    stand = before["KL2"].destination
    x = {"S1": 400, "S2": 900, "T3": 1800}
    narrowed = f"stand {stand} at ({x[stand]} m, 320 m) {{ max_wingspan: 30 m }}"
    beside = before["AF3"].destination
    node = {"S1": "a1", "S2": "a2", "T3": "a3"}[beside]
    a_little_nearer = f"stand N at ({x[beside]} m, 120 m) {{ max_wingspan: 36 m }}\ntaxiway: N <-> {node}"
    more += f"scenario s {{\n{narrowed}\n{a_little_nearer}\n}}"
    after = taxidsl.load(write(rows, more), scenario="s").flights_by_id
    assert (after["KL1"].destination, after["AF3"]) == (stand, before["AF3"])


def test_an_event_cannot_send_a_flight_to_the_stand_that_it_was_assigned(refusal):
    found = refusal("KL2,D,B738,8:00", f"{BOTH}event 7:00: KL2 to S1")
    assert ("same-ends", "KL2 begins and ends at S1") in found
