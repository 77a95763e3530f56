"""Today's practice: what a saving is measured against."""

from dataclasses import replace

import pytest

from taxidsl import plan, verify
from taxidsl.network import Router
from taxidsl.planner.control.messages import Advice
from taxidsl.simulation import fly
from taxidsl.simulation import plan_day as unverified
from taxidsl.simulation.crew import Crew
from taxidsl.simulation.habits import EXACT_CREWS
from tests.planner.random_airports import disturbed, operational, scenario
from tests.planner.random_rules import ruled
from tests.support import airport

FIELD = """
airport "Queue"
stand S1 at (0 m, 400 m)
stand S2 at (300 m, 400 m)
stand S3 at (600 m, 400 m)
stand FAR at (-2000 m, 400 m)
node z at (-2000 m, 300 m)
node a at (0 m, 300 m)
node b at (300 m, 300 m)
node c at (600 m, 300 m)
node d at (900 m, 300 m)
node e at (1000 m, 300 m)
node hold at (1100 m, 200 m)
node R at (1100 m, 0 m)
taxiway: FAR <-> z
taxiway: S1 <-> a
taxiway: S2 <-> b
taxiway: S3 <-> c
taxiway A: z <-> a <-> b <-> c <-> d <-> e <-> hold <-> R
runway 09/27 { from: (-2400 m, 0 m), to: (1150 m, 0 m), nodes: [R] }
planning { rules: operational }
"""
THREE = """
departure H: B77W from S3 to 27 ready 10:00
departure M: B738 from S2 to 27 ready 10:00:01
departure N: B738 from S1 to 27 ready 10:00:02
"""


def by_id(result):
    return {flight.id: flight for flight in result.flights}


def holds(flight):
    return [visit.node for visit in flight.visits if visit.leave > visit.arrive or visit.stops]


def test_departures_leave_when_ready_and_queue_with_their_engines_running():
    field = airport(FIELD + THREE)
    today, planned = plan(field, search="practice"), plan(field)
    assert today.totals["stand_wait_s"] == 0
    assert [flight.id for flight in sorted(today.flights, key=lambda flight: flight.end)] == ["H", "M", "N"]
    assert holds(by_id(today)["M"])[-1] == "R"  # short of the strip, on the way to that node
    assert sum(len(visit.stops) for visit in by_id(today)["N"].visits) > 1  # it moves up as the queue does
    assert planned.totals["stand_wait_s"] > 0
    assert planned.totals["fuel_kg"] < today.totals["fuel_kg"]
    assert today.unimpeded["fuel_kg"] == planned.unimpeded["fuel_kg"]
    assert {window.status for window in today.windows} == {"practice"}


def test_it_is_what_exact_crews_fly_and_nobody_is_advised_a_speed(monkeypatch):
    field, advice, receive = airport(FIELD + THREE).searched_by("practice"), set(), Crew.receive
    monkeypatch.setattr(Crew, "receive", lambda crew, new: advice.add(new.advice) or receive(crew, new))
    exact = replace(field, settings=replace(field.settings, crews=EXACT_CREWS))
    assert plan(field).flights == fly(exact, seed=7).flights
    assert advice == {Advice()}
    for planned in plan(field).flights:
        assert planned.route == Router(field).fastest(field.flights_by_id[planned.id])


def test_the_queue_is_in_the_order_of_reaching_the_runway_and_not_of_leaving():
    flights = (
        "departure FIRST: B77W from FAR to 27 ready 10:00\ndeparture NEAR: B738 from S3 to 27 ready 10:04:40"
    )
    today = plan(airport(FIELD + flights), search="practice")
    assert by_id(today)["NEAR"].end < by_id(today)["FIRST"].end
    assert today.totals["stand_wait_s"] == 0


def test_a_departure_waits_on_its_stand_only_while_its_lane_is_taken():
    flights = "stand S4 at (-60 m, 400 m)\ntaxiway: S4 <-> a\nstands { pushback: 240 s }\n"
    flights += "departure A: B738 from S1 to 27 ready 10:00\ndeparture B: B738 from S4 to 27 ready 10:01"
    first, second = plan(airport(FIELD + flights), search="practice").flights
    assert first.start == 36_000
    assert second.start == pytest.approx(first.visits[1].leave + 30, abs=0.1)


def test_an_early_departure_waits_for_its_slot_at_the_runway_and_lets_an_earlier_slot_by():
    late = "departure LATE: B738 from S3 to 27 ready 10:00 slot 10:15\n"
    (alone,) = plan(airport(FIELD + late), search="practice").flights
    assert (alone.start, holds(alone)) == (36_000, ["R"])
    both = plan(
        airport(FIELD + late + "departure SOON: B738 from S1 to 27 ready 10:02 slot 10:08"), search="practice"
    )
    assert not both.late


@pytest.mark.parametrize(("closed_until", "goes_round"), [("10:01:00", False), ("10:03:00", True)])
def test_a_flight_is_sent_round_only_if_that_gains_a_minute(closed_until, goes_round):
    ways = "node p at (500 m, 190 m)\ntaxiway B: a <-> p <-> hold\n"
    ways += f"taxiway X: a <-> hold\nclosure X to {closed_until}\n"
    (flight,) = plan(
        airport(FIELD + ways + "departure D: B738 from S1 to 27 ready 10:00"), search="practice"
    ).flights
    assert (flight.route != ("S1", "a", "hold", "R")) == goes_round


def test_each_runway_has_a_queue_of_its_own():
    second = """
    node N at (300 m, 1000 m)
    stand S5 at (300 m, 900 m)
    taxiway: S5 <-> N
    runway 08/26 { from: (-3400 m, 1000 m), to: (350 m, 1000 m), nodes: [N] }
    departure OTHER: B738 from S5 to 26 ready 10:01:30
    """
    other = by_id(plan(airport(FIELD + THREE + second), search="practice"))["OTHER"]
    assert other.end == pytest.approx(other.unimpeded.end, abs=0.01)


def test_a_closure_sends_a_flight_round():
    bypass = (
        "node p at (300 m, 150 m)\ntaxiway B: a <-> p <-> hold\ntaxiway X: a <-> hold\nclosure X to 12:00\n"
    )
    (flight,) = plan(
        airport(FIELD + bypass + "departure A: B738 from S1 to 27 ready 10:00"), search="practice"
    ).flights
    assert flight.end < 36_300


DRAWS = [
    *((scenario, seed) for seed in range(1, 9)),
    *((operational, seed) for seed in (1, 2, 3, 4, 5, 6, 47)),  # in the last, two tows swap stands
    *((ruled, seed) for seed in (1, 2, 3, 4, 7)),
]


@pytest.mark.parametrize(("kind", "seed"), DRAWS, ids=lambda value: getattr(value, "__name__", value))
def test_it_never_deadlocks(kind, seed):
    drawn = kind(seed, flights=8).searched_by("practice")
    planned = unverified(drawn)
    assert verify(drawn, planned).ok
    assert len(planned.flights) == len(drawn.flights)


@pytest.mark.parametrize("seed", [101, 102, 106])
def test_it_takes_disturbances(seed):
    drawn = disturbed(seed, operational, flights=5).searched_by("practice")
    assert verify(drawn, unverified(drawn)).ok
