"""The operational rules, each on a small field where the paper's rules let something unsafe happen."""

from itertools import pairwise
from pathlib import Path

import pytest

from taxidsl import load, loads, plan, verify
from taxidsl.domain.clock import clock
from taxidsl.domain.emissions.legs import legs_of
from tests.support import airport
from tests.verification.runway_field import operational

FIELDS = Path(__file__).parent / "runways"
TEN = 36_000


def planned(name, **options):
    """The flights under the operational rules, having checked that the paper's plan breaks them."""
    scenario = load(FIELDS / f"{name}.tx")
    assert not verify(scenario, plan(scenario), rules="operational").ok
    return {flight.id: flight for flight in plan(scenario, rules="operational", **options).flights}


@pytest.mark.parametrize("search", ["sequential", "local", "exact"])
def test_of_two_take_offs_towards_each_other_one_is_later(search):
    first, second = sorted(planned("head-on-take-offs", search=search).values(), key=lambda f: f.end)
    assert second.end - first.end >= 60 - 0.002
    assert (first.late, second.late > 0, first.id in second.cause) == (0, True, True)


def test_a_take_off_and_a_landing_have_the_runway_in_turn():
    departure, arrival = planned("same-instant").values()
    # The strip reaches halfway along both of their 180 m links.
    vacated = (arrival.start + arrival.visits[1].arrive) / 2
    entered = (departure.visits[-2].leave + departure.end) / 2
    assert (arrival.late, entered) == (0, pytest.approx(vacated, abs=0.002))


def test_slots_give_way_to_the_wake_gap():
    heavy, medium = planned("wake-with-slots").values()
    assert medium.end - heavy.end >= 180 - 0.002 or heavy.end - medium.end >= 60 - 0.002
    assert sum(flight.late > 0 for flight in (heavy, medium)) == 1


@pytest.mark.parametrize(("name", "gap"), [("wake-intersection", 180), ("wake-class", 240)])
def test_a_follower_that_enters_further_along_waits_a_minute_longer(name, gap):
    heavy, medium = planned(name, search="sequential").values()
    assert medium.end - heavy.end == pytest.approx(gap, abs=0.002)


def test_a_follower_that_enters_further_back_keeps_the_usual_gap():
    field = (FIELDS / "wake-intersection.tx").read_text().split("departure")[0]
    flights = "departure H: B77W from S2 to mid ready 10:00\ndeparture M: A320 from S1 to 09 ready 10:01:10"
    heavy, medium = plan(loads(field + flights), rules="operational", search="sequential").flights
    assert medium.end - heavy.end == pytest.approx(120, abs=0.002)


def test_take_offs_on_crossing_runways_do_not_overlap():
    first, second = sorted(planned("intersecting").values(), key=lambda flight: flight.end)
    assert second.end - first.end > 45


def test_a_take_off_and_a_tow_along_the_runway_take_turns():
    tow, departure = planned("along-runway").values()
    assert tow.visits[2].arrive > departure.end + 45 or departure.end > tow.visits[3].leave


def test_an_aircraft_waits_clear_of_the_runway():
    holds = {visit.node for visit in planned("hold-on-runway")["A1"].visits if visit.leave > visit.arrive}
    assert holds
    assert not holds & {"r2", "r4"}


def test_an_arrival_that_cannot_leave_the_runway_lands_later_and_others_use_it_meanwhile():
    flights = plan(load(FIELDS / "kept-on-runway.tx"), rules="operational").flights
    assert [(flight.id, flight.start, flight.cause) for flight in flights if flight.late] == [
        ("A1", TEN + 600, "taxiway E is closed from 09:00:00 to 10:10:00")
    ]


def test_nobody_is_late_who_need_not_be():
    assert plan(load(FIELDS / "needlessly-late.tx"), rules="operational").late == ()


# Arrivals from X cross runway 09/27 by way of the holding position h.
CROSSING = """
planning { rules: operational }
node X at (0 m, -900 m)
node g at (0 m, -500 m)
node h at (0 m, -100 m)
node r at (0 m, 0 m)
node a at (0 m, 200 m)
node e at (1500 m, 0 m)
stand S1 at (0 m, 400 m)
stand S2 at (1500 m, 400 m)
runway 09/27 { from: (-500 m, 0 m), to: (2500 m, 0 m), nodes: [r, e] }
taxiway: X -> g -> h -> r -> a -> S1
taxiway: e -> S2
arrival C: B738 from X to S1 at 10:00
"""


def landings(count):
    return "".join(f"arrival L{n}: B738 from e to S2 at 10:0{2 + n}\n" for n in range(count))


@pytest.mark.parametrize(("count", "stops"), [(1, False), (5, True)])
def test_a_short_wait_is_an_easier_pace_and_a_long_one_a_stop_at_the_holding_position(count, stops):
    scenario = airport(CROSSING + landings(count))
    result = plan(scenario)
    crossing = result.flights[0]
    assert not result.late
    assert [visit.node for visit in crossing.visits if visit.leave > visit.arrive] == (["h"] if stops else [])
    legs = legs_of(scenario, scenario.flights[0], crossing.route)
    for leg, (here, there) in zip(legs, pairwise(crossing.visits), strict=True):
        assert there.arrive - here.leave <= 2 * leg.least + 0.002


def test_landings_that_are_still_to_be_planned_keep_their_runway_free():
    """First come, first served would let C cross, since it is planned before them."""
    assert plan(airport(CROSSING + landings(3)), search="sequential").late == ()


def test_a_closed_runway_has_no_landing_and_may_be_crossed():
    crossing, landing = plan(airport(CROSSING + landings(1) + "closure 09 from 9:00 to 11:00")).flights
    assert (crossing.end, landing.start) == (crossing.unimpeded.end, TEN + 3600 + 45)
    assert landing.cause.startswith("runway 09 is closed from 09:00:00 to 11:00:00")


def test_wide_aircraft_on_parallel_taxiways_keep_their_wings_clear():
    text = """node X1 at (0 m, 0 m)
    node X2 at (900 m, 60 m)
    stand S1 at (900 m, 0 m)
    stand S2 at (0 m, 60 m)
    taxiway: X1 -> S1
    taxiway: X2 -> S2
    arrival A1: TYPE from X1 to S1 at 10:00
    arrival A2: TYPE from X2 to S2 at 10:00"""
    narrow, wide = (plan(loads(text.replace("TYPE", t)), rules="operational") for t in ("B738", "B77W"))
    assert (len(narrow.late), len(wide.late)) == (0, 1)


def test_an_overloaded_runway_gives_a_queue_in_which_every_late_flight_has_its_cause():
    field = (FIELDS / "wake-with-slots.tx").read_text().split("separation")[0]
    flights = "".join(
        f"departure D{n}: B738 from S{n % 3 + 1} to 09 ready 9:50 slot 10:00\n" for n in range(12)
    )
    result = plan(loads(field + flights), rules="operational")
    takeoffs = sorted(flight.end for flight in result.flights)
    assert [round(later - time) for time, later in pairwise(takeoffs)] == [60] * 11
    assert len(result.late) == 11
    assert all("wake gap" in flight.cause for flight in result.late)


def test_a_landing_that_comes_into_a_full_stream_takes_its_turn_and_does_not_wait_for_the_end():
    field = (FIELDS / "same-instant.tx").read_text().partition("separation")[0]
    stands = "".join(
        f"stand P{n} at ({100 * n} m, 400 m)\nnode p{n} at ({100 * n} m, 500 m)\ntaxiway: P{n} <-> p{n}\n"
        for n in range(14)
    )
    lane = " <-> ".join(f"p{n}" for n in range(13, -1, -1))
    landings = "".join(f"arrival A{n}: B738 from 09 to P{n} at {clock(TEN + 60 * n)}\n" for n in range(13))
    scenario = loads(
        f"{field}{stands}taxiway: a4 <-> {lane}\n{landings}planning {{ rules: operational }}\n"
        "arrival NEW: B738 from 09 to P13 at 11:00\nevent 10:00:30: NEW at 10:01:40\n"
    )

    result = plan(scenario)
    assert verify(scenario, result).ok
    assert 0 < max(flight.late for flight in result.flights) < 90


def test_a_landing_follows_a_take_off_by_the_times_of_both():
    text = """departure D1: B738 from S1 to 09 ready 9:00 slot 10:00
    arrival A1: B738 from 09 to S3 at 10:01:25
    runways { takeoff: 40 s, landing: 50 s }"""
    departure, arrival = plan(operational(text)).flights
    assert arrival.start - departure.end == pytest.approx(90, abs=0.002)
