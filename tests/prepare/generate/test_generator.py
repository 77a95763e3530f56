from collections import Counter, defaultdict
from functools import cache
from itertools import pairwise

import pytest

from taxidsl import loads
from taxidsl.domain.diagnostic import InputError
from taxidsl.domain.runway_use import distance_of, runway_at
from taxidsl.language.writer import write_flights
from taxidsl.network import Router
from taxidsl.prepare import load
from taxidsl.prepare.generate import Wishes, generate
from tests.support import CASES, ROOT, findings

# One runway, with a parallel taxiway. Tests add stands, which join at m.
FIELD = """
airport "Field"
node w at (0 m, 200 m)
node m at (1500 m, 200 m)
node e at (3000 m, 200 m)
node rw at (0 m, 0 m)
node re at (3000 m, 0 m)
taxiway A: rw <-> w <-> m <-> e <-> re
runway 09/27 { from: (0 m, 0 m), to: (3000 m, 0 m), nodes: [rw, re] }
"""
NORTH_SOUTH = """
node rn at (3300 m, 1500 m)
node rs at (3300 m, -1500 m)
node n at (3000 m, 1500 m)
taxiway N: e <-> n <-> rn
runway 18/36 { from: (3300 m, 1500 m), to: (3300 m, -1500 m), nodes: [rn, rs] }
"""
OPERATIONAL = "planning { rules: operational }\nstands { pushback: 240 s, engine_start: 150 s }\n"


def stands(count, block=""):
    lines = (f"stand S{i} at ({1300 + 20 * i} m, 400 m) {block}\ntaxiway: S{i} <-> m\n" for i in range(count))
    return "".join(lines)


@cache
def day(text, count=80, **wishes):
    """The scenario with the generated flights read back from their text, and the day."""
    generated = generate(loads(text), Wishes(count, **wishes))
    return loads(text + write_flights(generated.flights)), generated


def stand_of(flight):
    return flight.destination if flight.kind == "arrival" else flight.origin


def runway_time(flight):
    return flight.time if flight.slot is None else flight.slot


@pytest.mark.parametrize("count", [1, 2, 3, 11, 40])
@pytest.mark.parametrize("number_of_stands", [1, 6])
def test_the_count_is_exact(count, number_of_stands):
    scenario, _ = day(FIELD + stands(number_of_stands), count)
    kinds = Counter(flight.kind for flight in scenario.flights)
    assert kinds == Counter(arrival=count - count // 2, departure=count // 2)


def test_the_seed_decides_the_day():
    scenario = loads(FIELD + stands(6))
    days = [generate(scenario, Wishes(30, seed)).flights for seed in (1, 1, 2, -1)]
    assert days[0] == days[1]
    assert len(set(days)) == 3


def test_slots_leave_five_to_ten_minutes_to_spare():
    scenario, _ = day(FIELD + stands(6) + "stands { pushback: 2 min }\n")
    router = Router(scenario)
    spare = [f.slot - f.time - router.least_time(f) for f in scenario.flights if f.kind == "departure"]
    assert 300 <= min(spare) < 360 < 540 < max(spare) <= 600


def test_a_slot_allows_for_warming_up():
    cold = "mode cold { engines: 1, warm_up: 20 min }\nplanning { mode: cold }\n"
    scenario, _ = day(FIELD + stands(6) + cold, 20)
    assert min(f.slot - f.time for f in scenario.flights if f.kind == "departure") >= 1200 + 300


@pytest.mark.parametrize("count", [80, 300])
def test_a_stand_holds_one_aircraft_which_leaves_as_it_came(count):
    scenario, _ = day(FIELD + stands(6), count)
    router, uses = Router(scenario), defaultdict(list)
    for flight in scenario.flights:
        uses[stand_of(flight)].append(flight)
    for first, second in (pair for flights in uses.values() for pair in pairwise(flights)):
        assert first.kind != second.kind
        if first.kind == "arrival":
            on_stand = second.time - first.time - router.least_time(first)
            assert second.aircraft == first.aircraft
            assert on_stand >= 25 * 60 - 1
            assert second.after == (first.id if on_stand >= 30 * 60 else None)
        else:
            assert second.time + router.least_time(second) >= first.slot - router.least_time(first) + 180


def test_one_runway_keeps_wake_and_mixed_mode_spacing():
    scenario, generated = day(FIELD + stands(20), 400)
    assert generated.landing == generated.takeoff
    wake, gaps = scenario.settings.wake, defaultdict(list)
    for leader, follower in pairwise(sorted(scenario.flights, key=runway_time)):
        gap = runway_time(follower) - runway_time(leader)
        gaps[leader.kind, follower.kind].append(gap)
        if leader.kind == follower.kind:
            assert gap >= wake.gap(*(scenario.aircraft[f.aircraft].wake_class for f in (leader, follower)))
    assert {kinds: min(found) for kinds, found in gaps.items()} == {
        ("arrival", "arrival"): 90,
        ("arrival", "departure"): 50,
        ("departure", "arrival"): 105,
        ("departure", "departure"): 80,
    }


@pytest.mark.parametrize(("east", "dependent"), [("3000 m", False), ("3600 m", True)])
def test_runways_that_cross_are_spaced_as_one(east, dependent):
    field = FIELD.replace("to: (3000 m", f"to: ({east}") + NORTH_SOUTH + stands(20)
    scenario, _ = day(field, 300, landing=("27",), takeoff=("18",))
    closest = min(later - time for time, later in pairwise(sorted(map(runway_time, scenario.flights))))
    assert (closest >= 50) == dependent


def test_no_departure_is_in_the_exit_of_an_arrival():
    scenario, _ = day(FIELD + stands(20), 100, landing=("rw",), takeoff=("rw",))
    flights = sorted(scenario.flights, key=runway_time)
    gaps = [b.slot - a.time for a, b in pairwise(flights) if (a.kind, b.kind) == ("arrival", "departure")]
    assert min(gaps) > 2 * 1700 / 8.24  # to m and back, at 16 kt


def test_arrivals_come_in_banks_and_the_night_is_quiet():
    scenario, _ = day(FIELD + stands(20), 200)
    hours = Counter(round(f.time / 3600) for f in scenario.flights if f.kind == "arrival")
    assert hours[8] > 1.4 * hours[17] > 0
    assert sum(hours[hour] for hour in range(6)) <= 3


def test_types_fit_their_stands():
    wide = "stand W at (1900 m, 400 m) { max_wingspan: 65 m }\ntaxiway: W <-> m\n"
    scenario, _ = day(FIELD + stands(5, "{ max_wingspan: 36 m }") + wide, 120)
    spans = [(stand_of(f), scenario.aircraft[f.aircraft].wingspan) for f in scenario.flights]
    assert {stand for stand, span in spans if span > 36} == {"W"}
    assert max(span for _, span in spans) <= 65


def test_a_short_runway_gets_no_heavy_types():
    scenario, _ = day(FIELD.replace("3000 m", "2000 m") + stands(6))
    assert {scenario.aircraft[f.aircraft].wake_class for f in scenario.flights} == {"medium"}


def runs(scenario):
    """Each flight with the metres that it has beyond its distance, on its fastest route."""
    router = Router(scenario)
    for flight in scenario.flights:
        landing = flight.kind == "arrival"
        place = runway_at(scenario, flight, router.fastest(flight)[0 if landing else -1])
        yield place.run(landing) - distance_of(scenario.aircraft[flight.aircraft], landing)


@pytest.mark.parametrize("rules", ["", OPERATIONAL])
def test_every_take_off_and_landing_has_its_distance(rules):
    one_entry = FIELD.replace("w at (0 m", "w at (600 m").replace(
        "re] }", "re], end 27 { displaced: 900 m } }"
    )
    for wishes in {}, {"landing": ("27",), "takeoff": ("09",)}:
        scenario, generated = day(one_entry + stands(6) + rules, 60, **wishes)
        assert min(runs(scenario)) >= 0
        assert not any("estimated distance" in note for note in generated.notes)
    classes = {scenario.aircraft[f.aircraft].wake_class for f in scenario.flights}
    assert ("heavy" in classes) == bool(rules)  # only by backtracking


def test_a_type_that_was_asked_for_but_lacks_its_distance_is_named():
    scenario, generated = day(FIELD.replace("3000 m", "2200 m") + stands(3), 10, aircraft=("B77W", "A320"))
    assert {flight.aircraft for flight in scenario.flights} == {"A320"}
    assert generated.notes[-1].endswith("no stand: B77W.")


def test_an_estimate_shuts_no_airport_but_a_stated_distance_does():
    short = FIELD.replace("1500 m", "700 m").replace("3000 m", "1500 m") + stands(3) + OPERATIONAL
    scenario, generated = day(short, 10)
    assert {scenario.aircraft[f.aircraft].wake_class for f in scenario.flights} == {"medium"}
    assert "No type has its estimated distance" in generated.notes[-1]
    with pytest.raises(InputError, match="no aircraft can taxi"):
        day(short + "aircraft A320 { takeoff_distance: 1600 m }\n", 10)


def test_a_backtrack_has_the_runway_to_itself():
    far_end = FIELD.replace("rw <-> w <-> m", "w <-> m").replace("[rw, re]", "[re]").replace("node rw", "#")
    scenario, _ = day(far_end + stands(20) + OPERATIONAL, 120, landing=("09",), takeoff=("09",))
    flights = sorted(scenario.flights, key=runway_time)
    gaps = [b.slot - runway_time(a) for a, b in pairwise(flights) if b.slot]
    assert 3000 / 8.24 < min(gaps) < 3000 / 8.24 + 120


def test_pushbacks_into_one_lane_take_turns():
    scenario, _ = day(FIELD + stands(20) + OPERATIONAL, 200)
    slots = sorted(flight.slot for flight in scenario.flights if flight.slot)
    assert min(later - slot for slot, later in pairwise(slots)) > 240
    assert not {finding.code for finding in findings(scenario)} & {"runway-clash", "shared-stand"}


def test_no_departure_has_to_pass_a_pushback():
    passed = "stand W at (0 m, 400 m)\ntaxiway: W <-> w\n"
    scenario, _ = day(FIELD + stands(8) + passed + OPERATIONAL, 300, landing=("09",), takeoff=("09",))
    slots = [(flight.slot, flight.origin) for flight in scenario.flights if flight.slot]
    gaps = [later - slot for (slot, _), (later, stand) in pairwise(sorted(slots)) if stand == "W"]
    assert min(gaps) > 240


def test_nothing_uses_a_closed_runway():
    scenario, _ = day(FIELD + stands(6) + OPERATIONAL + "closure 09/27 from 10:00 to 12:00\n")
    assert not [f for f in scenario.flights if 10 * 3600 <= runway_time(f) <= 12 * 3600]


def test_the_files_own_types_fly_unless_others_are_named():
    scenario = load(ROOT / "airports" / "demo.tx")
    assert {f.aircraft for f in generate(scenario, Wishes(40)).flights} == {"B738", "E190"}
    assert {f.aircraft for f in generate(scenario, Wishes(9, aircraft=("A320",))).flights} == {"A320"}


def test_stands_that_are_cut_off_are_named_and_left_empty():
    odd = "stand X at (0 m, 900 m)\nstand Y at (1900 m, 400 m)\ntaxiway: m -> Y\n"
    scenario, generated = day(FIELD + stands(3) + odd, 30)
    assert {stand_of(flight) for flight in scenario.flights} == {"S0", "S1", "S2"}
    assert "X, Y" in generated.notes[1]


def test_one_usable_stand_among_many_is_found():
    islands = "".join(f"stand X{i} at ({50 * i} m, 900 m)\n" for i in range(61))
    scenario, _ = day(FIELD + islands + stands(1), 6)
    assert {stand_of(flight) for flight in scenario.flights} == {"S0"}


def test_one_way_taxiways_decide_the_direction():
    _, generated = day(
        FIELD.replace("rw <-> w <-> m <-> e <-> re", "rw -> w -> m -> e -> re") + stands(3), 10
    )
    assert (generated.landing, generated.takeoff) == (("27",), ("27",))


def test_a_busy_day_gets_more_runways():
    generated = generate(load(ROOT / "airports" / "schiphol.tx"), Wishes(800))
    assert len({*generated.landing, *generated.takeoff}) == 4


def test_a_stand_with_the_name_of_the_runway_is_not_taken_for_it():
    twin = "stand 27 at (1900 m, 400 m)\ntaxiway: 27 <-> m\n"
    scenario, _ = day(FIELD + stands(2) + twin, 20, landing=("27",), takeoff=("27",))
    assert {f.origin if f.kind == "arrival" else f.destination for f in scenario.flights} == {"rw", "re"}


def test_nothing_moves_while_the_only_taxiway_is_closed():
    scenario, _ = day(FIELD + stands(6) + "closure A from 10:00 to 12:00\n")
    assert not [f for f in scenario.flights if 10 * 3600 <= runway_time(f) <= 12 * 3600]
    assert not {finding.code for finding in findings(scenario)} & {"closed-route", "unreachable-slot"}


def test_too_many_flights_run_on_past_midnight():
    scenario, generated = day(FIELD + stands(1), 200)
    assert len(scenario.flights) == 200
    assert scenario.flights[-1].time > 48 * 3600
    assert "past midnight" in generated.notes[-1]


def test_an_airport_without_runways_uses_the_nodes_of_its_own_flights():
    generated = generate(load(CASES / "bypass.tx"), Wishes(10))
    assert (generated.landing, generated.takeoff) == (("X",), ("R",))


@pytest.mark.parametrize(
    ("text", "wishes", "message"),
    [
        (FIELD, {}, "has no stands"),
        (FIELD + "stand X at (0 m, 900 m)", {}, "no aircraft can taxi"),
        (FIELD + stands(2, "{ max_wingspan: 5 m }"), {}, "no aircraft can taxi"),
        (FIELD.replace("runway", "#") + stands(2), {}, "has no runway"),
        (FIELD + stands(2), {"landing": ("36",)}, "no runway direction or taxiway node named 36"),
        (FIELD + stands(2), {"aircraft": ("B7388",)}, "no aircraft type B7388"),
    ],
)
def test_what_cannot_be_done_is_said(text, wishes, message):
    with pytest.raises(InputError, match=message):
        generate(loads(text), Wishes(10, **wishes))
