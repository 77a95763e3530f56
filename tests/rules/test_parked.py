"""Parked aircraft as obstacles: going round, waiting, assigning, generating, and events."""

from dataclasses import replace

import pytest

from taxidsl import InputError, loads, plan, verify
from taxidsl.domain.events import Addition, Cancellation, Change
from taxidsl.domain.flight import Flight
from taxidsl.outputs.explanations.explanation import explain
from taxidsl.prepare.generate.day import Wishes, generate
from taxidsl.rules.obstacles import Obstacles, Spot
from taxidsl.rules.parking_order import parking_order
from tests.rules.test_air import AIR, EIGHT, broken, field, verified
from tests.support import findings

ON = "stands { clearance: 4.5 m }\n"
AT_G1 = "arrival A1: B77W from 09R to G1 at 8:00\n"
NEIGHBOURS = AT_G1 + "departure D1: B77W from G1 to 09R ready 8:40 after A1\n"
AT_G2 = "arrival A2: B77W from 09R to G2 at 8:20\n"
PASSING = "departure D2: B77W from G4 to 09R ready 8:20\n"
AT_P = "arrival A1: A321 from 09R to P at 8:00\ndeparture D1: A321 from P to 09R ready 9:00 after A1\n"


def by_id(planned):
    return {flight.id: flight for flight in planned.flights}


def goes_by_d(planned, flight="D2"):
    return "q1" in {visit.node for visit in by_id(planned)[flight].visits}


@pytest.mark.parametrize("text", [NEIGHBOURS + AT_G2, AT_P + PASSING], ids=["neighbours", "through"])
def test_a_plan_made_without_the_setting_is_cautioned_and_then_rejected(text):
    careless = verified(field(text))
    assert "parked-aircraft conflict" in str(verify(field(text), careless))
    assert broken(field(text + ON), careless) == {"clearance"}


@pytest.mark.parametrize("search", ["local", "exact", "practice"])
def test_the_later_neighbour_waits_until_the_first_has_left(search):
    scenario = field(NEIGHBOURS + AT_G2 + ON).searched_by(search)
    flights = by_id(verified(scenario))
    assert flights["A2"].end > flights["D1"].start + 30
    (note,) = [each for each in findings(scenario) if each.code == "parked-in-the-way"]
    assert "A2" in note.message and "until D1 moves" in note.message


def test_a_flight_goes_round_only_while_the_aircraft_is_there():
    later = "departure D3: B77W from G3 to 09R ready 9:20\n"
    planned = verified(field(AT_P + PASSING + later + ON))
    assert goes_by_d(planned) and not goes_by_d(planned, "D3")
    assert "keeps clear of the A321 of A1 on stand P" in str(
        explain(field(AT_P + PASSING + later + ON), planned, "D2")
    )


def test_explain_names_the_aircraft_in_the_way():
    scenario = field(NEIGHBOURS + AT_G2 + ON)
    assert "the B77W on stand G1 is in the way" in str(explain(scenario, verified(scenario), "A2"))


def test_check_names_both_flights_if_nothing_frees_the_way():
    scenario = field(AT_G1 + AT_G2 + ON)
    (error,) = [each for each in findings(scenario) if each.level == "error"]
    assert error.code == "blocked-way" and "A2" in error.message and "A1" in error.message
    with pytest.raises(InputError, match="blocked-way"):
        plan(scenario)


def test_a_left_out_tow_frees_the_way():
    scenario = field(
        AT_G1 + "arrival A3: E190 from 09R to G1 at 8:15\n" + "arrival A2: E190 from 09R to G2 at 8:30\n" + ON
    )
    assert not parking_order(scenario).held_by
    verified(scenario)


def test_left_out_tows_are_said_once_with_their_count():
    lines = (f"arrival A{n}{k}: E190 from 09R to G{n} at {7 + k}:{n}0\n" for n in (1, 3, 4) for k in (1, 2))
    scenario = field("".join(lines))
    (note,) = [each.message for each in findings(scenario) if each.code == "shared-stand"]
    (caution,) = verify(scenario, plan(scenario)).cautions
    assert "a tow at 3 stands" in note and "a tow at 3 stands" in caution


def test_aircraft_that_face_each_other_across_a_pier_are_clear():
    pier = "stand N at (450 m, 930 m)\nnode n at (450 m, 1100 m)\ntaxiway: N <-> n\n"
    obstacles = Obstacles(field(pier + ON))
    assert not obstacles.at_stand(Spot("G4", "B77W"), Spot("N", "B77W"))
    assert obstacles.overlap(Spot("G1", "B77W"), Spot("G2", "E190"))
    assert not obstacles.overlap(Spot("G1", "B738"), Spot("G2", "B738"))


def test_a_type_without_a_length_has_an_estimate():
    own = "aircraft X { engines: 2 x 3CM026, takeoff_mass: 64 t, landing_mass: 60 t }"
    aircraft = field(own).aircraft
    assert aircraft["X"].overall_length == pytest.approx(38.0)
    assert all(each.length for each in aircraft.values() if each.name != "X")


def test_a_late_flight_still_keeps_clear_of_an_aircraft_that_came_in_meanwhile():
    scenario = field(AT_P + PASSING.replace("8:20", "7:55") + ON)
    planned = verified(replace(scenario, events=(Change(EIGHT - 900, "D2", start=EIGHT + 2400),)))
    assert goes_by_d(planned) and len(planned.events) == 1


def test_an_added_aircraft_sends_a_planned_flight_round():
    added = Addition(EIGHT - 60, Flight("A1", "arrival", "A321", "09L", "P", EIGHT))
    planned = verified(replace(field(PASSING.replace("8:20", "8:05") + ON), events=(added,)))
    assert goes_by_d(planned) and len(planned.events) == 1


def test_an_event_that_would_block_a_way_for_good_is_refused():
    scenario = field(NEIGHBOURS + AT_G2.replace("8:20", "9:00") + ON)
    (refusal,) = verified(replace(scenario, events=(Cancellation(EIGHT, "D1"),))).refused
    assert "A2 can never get" in refusal.reason


def test_stands_that_share_their_ground_take_two_narrow_bodies_or_one_wide_body(tmp_path):
    rows = ["id,kind,aircraft,time,registration"]
    for name, aircraft, hour in (("N", "B738", 8), ("O", "B738", 8), ("W", "B77W", 11), ("Q", "B738", 11)):
        rows += [
            f"{name}1,arrival,{aircraft},{hour}:00,{name}",
            f"{name}2,departure,{aircraft},{hour + 2}:00,{name}",
        ]
    (tmp_path / "day.csv").write_text("\n".join(rows))
    text = 'flights from "day.csv"\nconfiguration c { landing: [09R], takeoff: [09R] }\n'
    text += "pier all { stands: [G1, G2%s], for: arrivals }\n"
    with pytest.raises(InputError, match="apron-too-small"):
        field(text % "" + ON, folder=tmp_path)
    scenario = field(text % ", G4" + ON, folder=tmp_path)
    order = parking_order(scenario)
    assert not order.held_by and not order.stuck
    assert "G4" in {scenario.flights_by_id[name].destination for name in ("W1", "Q1")}


def test_a_scenario_that_adds_the_clearance_moves_an_aircraft(tmp_path):
    (tmp_path / "day.csv").write_text(
        "id,kind,aircraft,time,gate\nA1,arrival,B738,8:00,G1\nA2,arrival,B738,8:10,G2"
    )
    text = f'include "{(AIR / "field.tx").as_posix()}"\nflights from "day.csv"\n'
    text += "scenario s {\nstands { clearance: 10 m }\n}"
    before, after = (loads(text, tmp_path / "inline.tx", scenario=name) for name in (None, "s"))
    assert [flight.destination for flight in before.flights] == ["G1", "G2"]
    assert len({flight.destination for flight in after.flights} & {"G1", "G2"}) == 1


def test_made_up_and_grown_traffic_keeps_clear():
    empty = field(ON)
    day = generate(empty, Wishes(40, aircraft=("B738", "B77W")))
    assert len(day.flights) == 40
    assert not parking_order(replace(empty, flights=day.flights)).held_by
    grown = field(NEIGHBOURS + "traffic { growth: 200 % }\n" + ON)
    assert len(grown.flights) == 6 and not parking_order(grown).held_by
