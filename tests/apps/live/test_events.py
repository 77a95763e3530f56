"""Each kind of event, through the planner that can be stepped."""

import pytest

from taxidsl import Planner, event, plan, verify
from tests.planner.test_rules import TEN, field
from tests.support import airport

TWO = field(
    "departure D: B738 from S2 to r3 ready 10:00 slot 10:10\narrival A: B738 from r0 to S2 at 10:20\n"
)
FILE = field("arrival A: B738 from r0 to S2 at 10:00\narrival B: B738 from r0 to S2 at 10:00:30\n")


def flights_of(text):
    result = plan(airport(text))
    assert not result.refused
    return {flight.id: flight for flight in result.flights}


def flown(text, *events):
    scenario = airport(text)
    planner = Planner(scenario)
    for fields in events:
        planner.submit(event(fields))
    planner.advance_to(30 * 3600)
    return planner.plan(), verify(scenario, planner.plan())


def test_a_flight_becomes_ready_late():
    late = flights_of(TWO + "event 10:02: D ready 10:09")["D"]
    assert (late.start, late.late > 0) == (TEN + 540, True)


@pytest.mark.parametrize("time", ["10:15", "10:25"])
def test_a_flight_lands_early_or_late(time):
    assert flights_of(TWO + f"event 10:12: A at {time}")["A"].start == TEN + 60 * int(time[3:])


def test_a_flight_is_cancelled_and_its_clearance_withdrawn():
    planner = Planner(airport(TWO + "event 10:02: D cancelled"))
    updates = planner.advance_to(TEN + 3600)
    assert [update.withdrawn for update in updates] == [(), ("D",), ()]
    assert [flight.id for flight in planner.plan().flights] == ["A"]


def test_an_arrival_gets_another_stand_on_its_way_and_keeps_its_past():
    before, after = flights_of(TWO)["A"], flights_of(TWO + "event 10:20:20: A to S1")["A"]
    assert after.route == ("r0", "a", "S1")
    assert after.visits[0] == before.visits[0]


def test_a_departure_gets_another_runway_and_slot():
    changed = flights_of(TWO + "event 10:01: D to r2 slot 10:12")["D"]
    assert (changed.route[-1], changed.end) == ("r2", TEN + 720)


def test_a_slot_that_moves_after_the_start_is_still_met():
    assert flights_of(TWO + "event 10:08: D slot 10:13")["D"].end == pytest.approx(TEN + 780, abs=0.002)


def test_an_event_is_unknown_until_its_time():
    usual, shut = flights_of(TWO)["A"], flights_of(TWO + "event 10:20:30: closure A to 11:00")["A"]
    assert ("m" in usual.route, "u" in shut.route) == (True, True)
    assert shut.visits[1] == usual.visits[1]


def test_an_aircraft_may_leave_a_taxiway_that_closes_under_it():
    assert flights_of(TWO + "event 10:21:30: closure A to 11:00")["A"].visits == flights_of(TWO)["A"].visits


def test_the_one_behind_a_brief_stop_slows_down():
    result = plan(airport(FILE + "event 10:01:40: A stops for 20 s"))
    assert not result.incidents
    assert result.flights[1].end >= result.flights[0].end + 30 - 0.002


def test_the_one_behind_a_long_stop_is_stopped_and_that_is_reported():
    result = plan(airport(FILE + "event 10:01:40: A stops for 10 min"))
    assert [(incident.time, incident.flights) for incident in result.incidents] == [(TEN + 100, ("B",))]


def test_one_further_back_that_can_still_wait_at_a_node_is_not_stopped():
    third = "arrival C: B738 from r0 to S2 at 10:01:30\n"
    result = plan(airport(FILE + third + "event 10:01:40: A stops for 10 min"))
    assert [incident.flights for incident in result.incidents] == [("B",)]


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"type": "cancel", "time": "10:09", "flight": "D"}, "already under way"),
        ({"type": "cancel", "time": "10:11", "flight": "D"}, "already reached"),
        ({"type": "stop", "time": "10:01", "flight": "D", "seconds": 9}, "not under way"),
        ({"type": "cancel", "time": "10:01", "flight": "Z"}, "no flight Z"),
        ({"type": "change", "time": "10:01", "flight": "A", "to": "S9"}, "no node named S9"),
        ({"type": "change", "time": "10:01", "flight": "A", "to": "X"}, "no legal route"),
        ({"type": "change", "time": "10:22", "flight": "A", "to": "S1"}, "no legal route from m"),
        ({"type": "change", "time": "10:01", "flight": "A", "slot": "11:00"}, "no departure"),
        ({"type": "closure", "time": "10:01", "taxiway": "Z", "end": "11:00"}, "no taxiway"),
        ({"type": "position", "time": "10:21", "flight": "A", "node": "u"}, "not on the route"),
    ],
)
def test_an_event_that_cannot_take_effect_is_refused_and_changes_nothing(fields, reason):
    text = TWO.replace("taxiway U: a <-> u <-> b", "")
    result, verdict = flown(text, fields)
    assert reason in result.refused[0].reason
    assert verdict.ok
    assert result.flights == flown(text)[0].flights


def position(flight, time, node, share):
    return {"type": "position", "time": time, "flight": flight, "node": node, "share": share}


def test_a_report_that_agrees_with_the_plan_changes_nothing():
    assert flown(FILE, position("A", "10:00:24", "r0", 0.5))[0].flights == flown(FILE)[0].flights


def test_a_report_behind_the_plan_delays_the_flight():
    text = field("arrival A: B738 from r0 to S2 at 10:00")
    result, verdict = flown(text, position("A", "10:00:34", "r0", 0.5))
    assert verdict.ok, str(verdict)
    assert result.flights[0].visits[1].via[0] == (TEN + 34, 0.5)
    assert result.flights[0].end == pytest.approx(flown(text)[0].flights[0].end + 9.7, abs=0.05)


def test_an_aircraft_seen_twice_in_one_place_has_stopped():
    text = field("arrival A: B738 from r0 to S2 at 10:00")
    result, verdict = flown(text, position("A", "10:00:24", "r0", 0.5), position("A", "10:00:50", "r0", 0.5))
    assert verdict.ok, str(verdict)
    assert result.flights[0].visits[1].stops == [26]


def test_a_follower_stays_behind_an_aircraft_that_turns_out_to_be_slow():
    result, verdict = flown(FILE, position("A", "10:02:00", "a", 0.3))
    assert (verdict.ok, result.incidents) == (True, ())
    assert result.flights[1].end >= result.flights[0].end + 30 - 0.002


def test_an_aircraft_that_keeps_reporting_from_its_stand_just_leaves_later():
    start = flights_of(TWO)["D"].start
    result, verdict = flown(TWO, *(position("D", round(start) + second, "S2", 0) for second in range(1, 31)))
    assert verdict.ok, str(verdict)
    assert not result.refused + result.incidents
    assert result.flights[0].start >= start + 28


def test_reports_during_and_after_a_stop_leave_the_stop_as_it_was():
    text = field("arrival A: B738 from r0 to S2 at 10:00\nevent 10:00:20: A stops for 60 s")
    result, verdict = flown(text, position("A", "10:00:50", "r0", 0.38), position("A", "10:01:45", "r0", 0.8))
    assert verdict.ok, str(verdict)
    assert [time - TEN for time, _ in result.flights[0].visits[1].via] == [20, 80, 105]


def test_a_flight_can_be_seen_after_its_plan_has_ended():
    text = field("arrival A: B738 from r0 to S2 at 10:00")
    end = flights_of(text)["A"].end
    result, verdict = flown(text, position("A", end + 10, "b", 0.5))
    assert verdict.ok, str(verdict)
    assert result.flights[0].end > end + 10


OCCUPIED = field("""stands { occupancy: on }
departure D: E190 from S2 to r3 ready 9:50 slot 9:58
arrival A: B738 from r0 to S2 at 10:00
""")


@pytest.mark.parametrize("time", ["9:52", "9:54:30"])
def test_an_arrival_waits_for_a_departure_that_is_delayed_on_its_stand(time):
    flights = flights_of(OCCUPIED.replace("at 10:00", "at 9:53") + f"event {time}: D ready 10:30 slot 10:35")
    assert flights["A"].end >= flights["D"].start + 30 - 0.002


def test_a_departure_cannot_be_moved_to_a_stand_that_has_since_been_taken():
    text = OCCUPIED.replace("from S2 to r3 ready 9:50 slot 9:58", "from S1 to r3 ready 10:15")
    result = plan(airport(text + "event 10:10: D from S2"))
    assert "before A, which already has" in result.refused[0].reason
