"""Each operating rule, on an airport where breaking it would be cheaper."""

import pytest

from taxidsl import InputError, plan, verify
from tests.support import airport

TEN = 36_000

# Two taxiways that cross without a node.
CROSSING = """
node X1 at (-500 m, 0 m)
node X2 at (0 m, -500 m)
stand S1 at (500 m, 0 m)
stand S2 at (0 m, 500 m)
taxiway: X1 -> S1
taxiway: X2 -> S2
arrival A1: B738 from X1 to S1 at 10:00
arrival A2: B738 from X2 to S2 at 10:00
"""

# Stands north of runway 09/27, and a second runway's exit X south of it. Taxiway W goes round its west end.
FIELD = """
stand S1 at (0 m, 500 m)
stand S2 at (2000 m, 500 m)
node a at (0 m, 400 m)
node m at (1000 m, 400 m)
node b at (2000 m, 400 m)
node c at (3000 m, 400 m)
node u at (1000 m, 800 m)
node r0 at (0 m, 0 m)
node r1 at (1000 m, 0 m)
node r2 at (2000 m, 0 m)
node r3 at (3000 m, 0 m)
node X at (0 m, -400 m)
node w at (-300 m, 0 m)
runway 09/27 { from: (-50 m, 0 m), to: (3050 m, 0 m), nodes: [r0, r1, r2, r3] }
taxiway: S1 <-> a
taxiway: S2 <-> b
taxiway A: a <-> m <-> b LIMIT
taxiway B: b <-> c <-> r3
taxiway U: a <-> u <-> b
taxiway C: X -> r0 <-> a
taxiway D: r1 <-> m
taxiway E: r2 <-> b
taxiway W: X -> w -> a
"""


def field(text, limit=""):
    return FIELD.replace("LIMIT", limit) + text


def kept(free, ruled, rule):
    """The plan that keeps a rule, having checked that the cheaper one without the rule breaks it."""
    cheap, scenario = plan(airport(free)), airport(ruled)
    planned = plan(scenario)
    assert rule in " ".join(breach.rule for breach in verify(scenario, cheap).breaches)
    assert planned.totals["objective"] > cheap.totals["objective"]
    return {flight.id: flight for flight in planned.flights}


def test_distance_holds_on_segments_that_share_no_node():
    flights = kept(CROSSING + "separation { distance: 0 m }", CROSSING, "distance")
    assert abs(flights["A1"].end - flights["A2"].end) < 30


def test_distance_holds_between_parallel_taxiways():
    parallel = CROSSING.replace("X2 at (0 m, -500 m)", "X2 at (0 m, 30 m)").replace(
        "(0 m, 500 m)", "(-100 m, 30 m)"
    )
    parallel = parallel.replace("S2 at 10:00", "S2 at 10:00:50")
    kept(parallel + "separation { distance: 0 m }", parallel, "distance")


def test_a_crossing_keeps_clear_of_a_take_off_by_going_round():
    text = field(
        "departure D: B738 from S2 to r3 ready 9:50 slot 10:01:00\narrival A: B738 from X to S1 at 10:00\n"
    )
    text += "planning { routes: 1 }\n"
    flights = kept(text, text + "separation { runway: 60 s }", "runway")
    assert flights["A"].route == ("X", "w", "a", "S1")


def test_a_crossing_keeps_clear_of_a_landing():
    text = field("arrival L: B738 from r3 to S2 at 10:01:40\narrival A: B738 from X to S1 at 10:00\n")
    flights = kept(text, text + "separation { runway: 60 s }", "runway")
    assert not flights["L"].late


def test_nobody_stops_on_a_runway():
    text = """
    node X at (0 m, -60 m)
    node r at (0 m, 0 m)
    node a at (0 m, 60 m)
    stand S at (0 m, 200 m)
    runway 09/27 { from: (-900 m, 0 m), to: (900 m, 0 m), nodes: [r] }
    taxiway: X -> r -> a
    taxiway T: a -> S
    closure T from 9:00 to 10:10
    arrival A1: B738 from X to S at 10:00
    arrival A2: B738 from X to S at 10:02
    """
    free, scenario = plan(airport(text)), airport(text + "separation { runway: 60 s }")
    assert any("runway" in breach.rule for breach in verify(scenario, free).breaches)
    (late,) = plan(scenario).late
    assert (late.id, late.visits[1].arrive) == ("A2", late.visits[1].leave)


@pytest.mark.parametrize(("aircraft", "entry", "exit_"), [("B738", "r2", "r1"), ("B77W", "r3", "r1")])
def test_a_flight_that_names_a_runway_gets_an_entry_or_exit_for_its_type(aircraft, entry, exit_):
    text = f"departure D: {aircraft} from S2 to 27 ready 10:00\narrival A: {aircraft} from 27 to S2 at 11:00"
    departure, arrival = plan(airport(field(text))).flights
    assert (departure.route[-1], arrival.route[0]) == (entry, exit_)


def test_departures_without_slots_keep_their_wake_gap_at_their_stands():
    text = field("departure H: B77W from S2 to r3 ready 10:00\ndeparture M: B738 from S2 to r3 ready 10:01\n")
    flights = kept(text + "wake { minimum: 0 s, medium_after_heavy: 0 s }", text, "wake")
    heavy, medium = flights["H"], flights["M"]
    assert (heavy.start, medium.end - heavy.end) == (TEN, pytest.approx(120, abs=0.002))
    assert medium.emissions["fuel_kg"] == pytest.approx(medium.unimpeded.emissions["fuel_kg"], abs=0.001)


def test_the_runway_is_sequenced_so_that_the_medium_goes_first():
    text = "departure H: B77W from S2 to r3 ready 10:00\ndeparture M: B738 from S2 to r3 ready 10:00:05"
    heavy, medium = plan(airport(field(text))).flights
    assert heavy.end - medium.end == pytest.approx(60, abs=0.002)


def test_a_wide_aircraft_goes_round_a_narrow_taxiway():
    text = """tow T: B77W from S1 to S2 ready 10:00
    tow N: B738 from S1 to S2 ready 11:00
    typical { taxi_time: 1 min }"""
    flights = kept(field(text), field(text, "{ max_wingspan: 36 m }"), "wingspan")
    assert ("u" in flights["T"].route, "u" in flights["N"].route) == (True, False)


def test_a_closure_is_gone_round_while_it_lasts():
    text = field("arrival A: B738 from r0 to S2 at 10:00\narrival B: B738 from r0 to S2 at 11:00\n")
    text += "planning { routes: 1 }\n"
    flights = kept(text, text + "closure A from 9:30 to 10:30", "closure")
    assert ("u" in flights["A"].route, "u" in flights["B"].route) == (True, False)


def test_two_closures_are_gone_round_together():
    text = field("""node v at (1000 m, 1200 m)
    taxiway V: a -> v -> b
    planning { routes: 1 }
    closure A from 9:30 to 10:30
    closure U from 9:30 to 10:30
    arrival A: B738 from r0 to S2 at 10:00""")
    assert "v" in plan(airport(text)).flights[0].route


def test_a_closure_with_no_way_round_is_named_as_the_cause():
    text = field("departure D: B738 from S2 to r3 ready 10:00 slot 10:10\nclosure B from 9:00 to 23:00")
    (late,) = plan(airport(text)).late
    assert late.cause == "taxiway B is closed from 09:00:00 to 23:00:00"


def test_a_pushback_blocks_the_lane():
    text = field(
        "departure D: B738 from S2 to r3 ready 10:00 slot 10:05\narrival A: B738 from r2 to S1 at 10:00\n"
    )
    scenario = airport(text + "stands { pushback: 90 s }")
    departure, arrival = plan(scenario).flights
    lane = next(visit for visit in arrival.visits if visit.node == "b")
    assert departure.visits[1].arrive - departure.start > 90
    assert departure.start - lane.leave >= 30 - 0.002 or lane.arrive - departure.visits[1].leave >= 30 - 0.002
    assert not verify(scenario, plan(airport(text))).ok


@pytest.mark.parametrize("search", ["sequential", "exact"])
def test_nobody_passes_close_to_an_aircraft_that_starts_its_engines_in_the_lane(search):
    """A would pass 30 m from the lane while an even pace still has D near its stand."""
    text = """stand S1 at (0 m, 150 m)
    node lane at (0 m, 0 m)
    node R at (0 m, -600 m)
    node X at (-200 m, -30 m)
    stand S2 at (200 m, -30 m)
    taxiway: S1 -> lane -> R
    taxiway: X -> S2
    planning { rules: operational }
    stands { pushback: 4 min, engine_start: 3 min }
    departure D: B738 from S1 to R ready 10:00
    arrival A: B738 from X to S2 at 10:01:20"""
    departure, arrival = plan(airport(text), search=search).flights
    passes = (arrival.start + arrival.end) / 2
    assert not departure.start + 60 < passes < departure.start + 240


def test_an_arrival_waits_until_its_stand_is_vacated():
    text = field(
        "arrival A: B738 from r0 to S2 at 10:00\ndeparture D: E190 from S2 to r3 ready 10:10 slot 10:15\n"
    )
    flights = kept(text, text + "stands { occupancy: on }", "stand")
    assert flights["A"].end >= flights["D"].start + 30


def test_an_aircraft_cannot_leave_before_it_has_come_in():
    text = field("arrival A: B738 from r0 to S2 at 10:00\ntow T: B738 from S2 to S1 ready 10:00:30")
    flights = kept(text + "\n", text + " after A", "stand")
    assert flights["T"].start >= flights["A"].end + 30 - 0.002


SWAP = """stand S1 at (0 m, 0 m)
stand S2 at (500 m, 0 m)
taxiway: S1 <-> S2
stands { occupancy: on }
tow T1: B738 from S1 to S2 ready 10:00
tow T2: E190 from S2 to S1 ready 10:00"""


def test_two_tows_that_cannot_swap_stands_get_a_diagnostic():
    with pytest.raises(InputError, match=r"inline.tx:5:\d+: error\[stand-deadlock\]: T1 .*at stand S"):
        plan(airport(SWAP))


def test_a_flight_that_no_limit_lets_through_gets_a_diagnostic():
    text = field("tow T: B77W from S1 to S2 ready 10:00").replace("500 m)", "500 m) { max_wingspan: 36 m }")
    with pytest.raises(InputError, match=r"T has no legal route .* max_wingspan of 36 m"):
        plan(airport(text))


def test_engines_have_to_warm_up_before_the_take_off():
    text = field(
        "departure D: B738 from S2 to r3 ready 10:00 using one\nmode one { engines: 1, warm_up: WARM }"
    )
    flights = kept(text.replace("WARM", "0 s"), text.replace("WARM", "10 min"), "warm")
    assert flights["D"].end == pytest.approx(TEN + 600, abs=0.002)


def test_a_way_of_taxiing_is_chosen_by_type_or_by_flight():
    text = """mode towed { engines: 0, max_speed: 5 m/s
      tug { fuel: 36 kg/h, NOx: 30 g/kg } }
    aircraft B738 { mode: towed }
    arrival A: B738 from r2 to S2 at 10:00
    arrival B: B738 from r2 to S2 at 11:00 using all_engines"""
    towed, own = plan(airport(field(text))).flights
    assert (towed.end - towed.start, towed.emissions["fuel_kg"]) == pytest.approx((100, 1.0))
    assert own.end - own.start < 70
    assert own.emissions["fuel_kg"] > 5
