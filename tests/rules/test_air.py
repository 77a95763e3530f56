"""Wake schemes, reversal, rules between groups, and calculated take-off times."""

import csv
import io
from dataclasses import replace
from itertools import permutations
from pathlib import Path

import pytest
from typer.testing import CliRunner

from taxidsl import InputError, load, loads, plan, verify
from taxidsl.apps.cli import app
from taxidsl.domain.events import Change
from taxidsl.language.writer import write
from taxidsl.outputs.explanations.explanation import explain
from taxidsl.outputs.formats import plan_file
from taxidsl.prepare.generate.day import Wishes, generate
from taxidsl.rules.runway_rules import RunwayRules
from tests.support import findings

AIR = Path(__file__).parent / "air"
ON = "wake { scheme: icao }\nrunways { reversal: 5 min }\n"
EIGHT = 8 * 3600


def field(text, name="field", folder=AIR):
    return loads(f'include "{(AIR / name).as_posix()}.tx"\n{text}', folder / "inline.tx")


def moments(planned):
    """Returns the seconds after 8:00 at which each flight lands or takes off."""
    return {f.id: round((f.start if f.kind == "arrival" else f.end) - EIGHT, 2) for f in planned.flights}


def verified(scenario):
    planned = plan(scenario)
    verdict = verify(scenario, planned)
    assert verdict.ok, str(verdict)
    assert {late.flight for late in verdict.late} == {flight.id for flight in planned.late}
    return planned


def broken(scenario, planned):
    return {breach.rule for breach in verify(scenario, planned).breaches}


@pytest.mark.parametrize(
    ("name", "expected", "code", "why"),
    [
        ("landing-wake", {"H": 600, "L": 792}, "wake", "distance on approach from H"),
        ("close-parallels", {"M": 610, "H": 670}, "wake", "close parallel runway 09L/27R"),
        ("displaced-threshold", {"H": 600, "L": 780}, "wake", "displaced threshold"),
        ("head-on", {"IN": 1295, "OUT": 1595}, "reversal", "opposite direction"),
    ],
)
def test_the_settings_keep_flights_apart_and_without_them_the_verifier_cautions(name, expected, code, why):
    off, on = field("", name), field(ON, name)
    planned, careless = verified(on), verified(off)
    assert moments(planned) == expected
    (late,) = planned.late
    assert why in late.cause
    assert code in {cause.rule for delay in explain(on, planned, late.id).delays for cause in delay.causes}
    assert broken(on, careless) == {code}
    assert "caution: rules that are off would forbid 1 " in str(verify(off, careless))
    assert "caution" not in str(verify(off, planned))
    assert "runway-clash" in {finding.code for finding in findings(on)}


@pytest.mark.parametrize(
    ("wake", "leader", "follower", "seconds"),
    [
        ("scheme: icao", "B77W from 09R", "A320 from 09R", 120),
        ("scheme: icao", "A320 from 09R", "B77W from 09R", 72),
        ("scheme: icao, approach_speed: 120 kt", "B77W from 09R", "B763 from 09R", 120),
        ("scheme: icao", "A320 from 09R", "C172 from 27L", 180),
        ("scheme: recat_eu", "B77W from 09R", "A320 from 09R", 96),
        ("scheme: recat_eu", "B77W from 09R", "B77W from 09R", 72),
        ("scheme: recat_eu", "B77W from 09R", "E190 from 09R", 120),
        ("scheme: icao", "B77W to 09R", "A320 from 09R", 165),
        ("scheme: icao", "B77W to 27L", "A320 from 27L", 90),
        ("scheme: icao", "B77W from 09R", "A320 to 27L", 180),
        ("scheme: icao", "B77W to a0", "A320 to b0", 180),
        ("scheme: icao", "B77W to b0", "A320 to a0", 120),
        ("scheme: recat_eu", "B77W to a0", "A320 to a0", 100),
        ("scheme: recat_eu, medium_after_heavy: 120 s", "B77W to a0", "A320 to a0", 120),
        ("scheme: icao, medium_after_heavy: 90 s", "B77W to b0", "A320 to a0", 90),
    ],
)
def test_the_gaps_of_the_schemes(wake, leader, follower, seconds):
    def statement(name, flight):
        aircraft, word, runway = flight.split()
        if word == "from":
            return f"arrival {name}: {flight} to G1 at 8:00\n"
        return f"departure {name}: {aircraft} from G1 to {runway} ready 8:00\n"

    scenario = field(f"wake {{ {wake} }}\n{statement('A', leader)}{statement('B', follower)}")
    rules = RunwayRules(scenario)
    assert rules.gap(*map(rules.use, scenario.flights)) == seconds
    assert loads(write(scenario)) == scenario


@pytest.mark.parametrize(("metres", "late"), [(759, ["M"]), (760, [])])
def test_parallel_runways_share_their_wake_below_760_m(metres, late):
    scenario = loads(
        f"""{ON}planning {{ rules: operational }}
        node a at (2500 m, 0 m)
        node b at (2500 m, {metres} m)
        stand S at (2500 m, -300 m)
        stand N at (2500 m, 1100 m)
        taxiway: a <-> S
        taxiway: b <-> N
        runway 09R/27L {{ from: (0 m, 0 m), to: (3000 m, 0 m), nodes: [a] }}
        runway 09L/27R {{ from: (3000 m, {metres} m), to: (0 m, {metres} m), nodes: [b] }}
        arrival H: B77W from 09R to S at 8:00
        arrival M: A320 from 09L to N at 8:01:30"""
    )
    careless = plan(scenario.with_settings("wake", scheme=None))
    assert [flight.id for flight in verified(scenario).late] == late
    assert verify(scenario, careless).ok != bool(late)


def test_types_have_their_recat_class_and_keep_it_when_lightened():
    expected = {"A388": "A", "B77W": "B", "A332": "B", "B763": "C", "B752": "C", "A320": "D", "E190": "E"}
    expected |= {"AT76": "E", "C172": "F", "B738": "E"}
    scenario = field("aircraft B752 { takeoff_mass: 90 t }\naircraft B738 { recat: E }")
    for each in (scenario, loads(write(scenario))):
        assert {name: each.aircraft[name].recat_class for name in expected} == expected


def star(flights, settings):
    """Returns an airport on which each flight has a stand and a runway node of its own."""
    lines = [settings, "planning { rules: operational, search: exact, window: 2 h, advance: 1 h }"]
    for number, flight in enumerate(flights):
        x, y = 2000 + 60 * number, 400 * (number % 2)
        lines += [f"node r{number} at ({x} m, {y} m)", f"stand s{number} at ({x} m, {2.5 * y - 300} m)"]
        lines += [f"taxiway: r{number} <-> s{number}", flight.format(f"r{number}", f"s{number}")]
    for name, y, nodes in (("09R/27L", 0, "r0, r2"), ("09L/27R", 400, "r1")):
        lines.append(f"runway {name} {{ from: (0 m, {y} m), to: (4500 m, {y} m), nodes: [{nodes}] }}")
    return loads("\n".join([*lines, "separation { distance: 0 m }", "runways { strip: 20 m }"]))


# Each case has its gaps written out by hand: a row for each leader, and a column for each follower.
LANDINGS = [
    "arrival F0: A388 from 09R to {1} at 8:00",
    "arrival F1: C172 from 09L to {1} at 8:00:20",
    "arrival F2: A320 from 09R to {1} at 8:00:30",
]
BOTH_WAYS = [
    "arrival F0: A320 from 09R to {1} at 8:00",
    "arrival F1: A320 from 27R to {1} at 8:00:10",
    "arrival F2: A320 from 27L to {1} at 8:00:30",
]


@pytest.mark.parametrize(
    ("flights", "settings", "gaps"),
    [
        (LANDINGS, "wake { scheme: icao }", [[0, 192, 168], [72, 0, 72], [72, 120, 0]]),
        (LANDINGS, "wake { scheme: recat_eu }", [[0, 192, 120], [72, 0, 72], [72, 120, 0]]),
        (BOTH_WAYS, ON, [[0, 72, 300], [72, 0, 72], [300, 72, 0]]),
    ],
)
def test_exact_equals_an_enumeration_of_the_orders_of_landing(flights, settings, gaps):
    scenario = star(flights, settings)

    def lateness(order):
        times = {}
        for follower in order:
            behind = (time + gaps[leader][follower] for leader, time in times.items())
            times[follower] = max([scenario.flights[follower].time, *behind])
        return sum(times.values()) - sum(flight.time for flight in scenario.flights)

    least = min(map(lateness, permutations(range(3))))
    assert sum(flight.late for flight in verified(scenario).flights) == pytest.approx(least, abs=0.01)


ROUTES = """
departure A: A320 from G1 to a0 via BERGI ready 8:00 slot 8:10
departure B: A320 from G3 to b0 via SPY ready 8:00 slot 8:11
group north { routes: [BERGI, SPY] }
group left { runways: [09L], kind: departure }
group right { runways: ["09R/27L"] }
"""


@pytest.mark.parametrize(
    ("rule", "gap"),
    [
        ("north keep 2 min behind north", 120),
        ("left keep 75 s behind right", 75),
        ("right keep 5 min behind left", 60),
    ],
)
def test_a_group_keeps_its_interval_behind_another(rule, gap):
    scenario = field(f"{ROUTES}rule sid: {rule}")
    planned = verified(scenario)
    assert moments(planned)["B"] - moments(planned)["A"] == gap
    assert broken(scenario, plan(field(ROUTES))) == ({"interval"} if gap > 60 else set())
    assert loads(write(scenario)) == scenario
    assert [flight.cause.startswith("rule sid keeps it") for flight in planned.late] == [True] * (gap > 80)


def test_use_runway_limits_assignment_and_check_names_a_flight_that_breaks_it(tmp_path):
    (tmp_path / "day.csv").write_text("id,kind,aircraft,time\nH,departure,B77W,8:00\nM,departure,A320,9:00")
    rule = "group heavies { wake: heavy }\nrule long: heavies use runway 09R\n"
    for takeoff in ("09L, 09R", "09L"):
        text = f'{rule}flights from "day.csv"\nconfiguration east {{ landing: [09R], takeoff: [{takeoff}] }}'
        assert [flight.destination for flight in field(text, folder=tmp_path).flights] == ["09R", "09L"]
    stated = "departure H: B77W from G1 to 09L ready 8:00"
    (error,) = (finding for finding in findings(field(rule + stated)) if finding.level == "error")
    assert error.message.startswith("H ") and "rule long" in error.message and "09R" in error.hint
    assert broken(field(rule + stated), plan(field(stated))) == {"use-runway"}
    with pytest.raises(InputError, match="rule long"):
        plan(field(rule + stated))


@pytest.mark.parametrize(("first_entry", "backtracks"), [(300, False), (700, True)])
def test_use_full_length_forbids_an_intersection(first_entry, backtracks):
    text = f"""planning {{ rules: operational }}
        stand S at (1200 m, 400 m)
        node t at (1200 m, 200 m)
        node u at ({first_entry} m, 200 m)
        node first at ({first_entry} m, 0 m)
        node middle at (1200 m, 0 m)
        taxiway A: S <-> t <-> u <-> first
        taxiway B: t <-> middle
        runway 09/27 {{ from: (0 m, 0 m), to: (4500 m, 0 m), nodes: [first, middle] }}
        departure H: B77W from S to 09 ready 8:00
        """
    free, ruled = loads(text), loads(text + "rule whole: departures use full length")
    short, whole = verified(free), verified(ruled)
    assert short.flights[0].route[-1] == "middle"
    assert ruled.airport.nodes[whole.flights[0].route[-1]].x == (0 if backtracks else first_entry)
    assert broken(ruled, short) == {"full-length"}
    assert "rule whole: departures use full length" in str(explain(ruled, whole, "H"))
    assert loads(write(ruled)) == ruled


def test_taxiways_may_still_be_called_runway_and_full():
    text = "node x at (0 m, 0 m)\nnode y at (90 m, 0 m)\n"
    text += "taxiway {0}: x <-> y\nrule r: all use {0} only from x to y"
    assert [loads(text.format(name)).own_rules[0].form.taxiway for name in ("runway", "full")] == [
        "runway",
        "full",
    ]


@pytest.mark.parametrize("search", ["sequential", "local", "exact", "practice"])
def test_a_ctot_is_a_window_that_a_flight_enters_as_soon_as_it_can(search):
    scenario = field(
        f"""planning {{ search: {search} }}
        departure WAITS: A320 from G1 to a0 ready 8:00 ctot 9:00
        departure FREE: A320 from G3 to b0 ready 8:00 ctot 8:01
        departure MISSES: A320 from G4 to b0 ready 8:20 ctot 8:05"""
    )
    planned = verified(scenario)
    waits, free, misses = (
        next(f for f in planned.flights if f.id == name) for name in scenario.flights_by_id
    )
    lining_up = 10 if search == "practice" else 0  # a controller releases it from a stop
    assert 3300 <= waits.end - EIGHT <= 3300 + lining_up and free.start == EIGHT
    assert misses.late == pytest.approx(misses.end - EIGHT - 900) and "CTOT cannot be made" in misses.cause
    assert planned.late == (misses,) and planned.totals["slot_deviation_s"] == 0
    if search != "practice":
        assert waits.end - waits.start == pytest.approx(waits.unimpeded.end - waits.unimpeded.start, abs=0.01)
        assert "allows a take-off from 08:55:00 to 09:10:00" in str(explain(scenario, planned, "WAITS"))
    assert broken(scenario.with_settings("planning", ctot_early=60.0), planned) == {"early"}


def test_a_departure_whose_window_is_closing_goes_first():
    scenario = field(
        """departure FIRST: B77W from G3 to b0 ready 8:00
        departure PRESSED: A320 from G4 to b0 ready 8:00:30 ctot 7:53"""
    )
    planned = verified(scenario)
    assert not planned.late and moments(planned)["PRESSED"] < moments(planned)["FIRST"]


@pytest.mark.parametrize("when", ["7:50", "8:01"])
def test_an_event_gives_a_ctot_and_a_route_even_under_way(when):
    scenario = field(f"departure D: A320 from G1 to a0 ready 8:00\nevent {when}: D ctot 8:20 via SPY")
    planned = verified(scenario)
    assert moments(planned) == {"D": 900} and not planned.refused
    assert plan_file.loads(plan_file.dumps(planned)).events == scenario.events
    assert loads(write(scenario)) == scenario


def test_an_arrival_cannot_be_given_a_ctot():
    scenario = field("arrival A: A320 from 09R to G1 at 8:00")
    (refusal,) = plan(replace(scenario, events=(Change(0.0, "A", ctot=EIGHT),))).refused
    assert "no departure" in refusal.reason


@pytest.mark.parametrize("times", ["ready 8:20 ctot 8:05", "ready 8:00 slot 8:10 ctot 8:30"])
def test_check_warns_of_a_window_that_cannot_be_kept(times):
    scenario = field(f"departure D: A320 from G1 to a0 {times}")
    assert "unreachable-slot" in {finding.code for finding in findings(scenario)}
    assert verified(scenario).late


def test_a_made_up_day_can_be_landed():
    scenario = field(f"{ON}rule gap: departures keep 100 s behind arrivals")
    day = generate(scenario, Wishes(400, landing=("09R",), takeoff=("09L", "27L"), aircraft=("B77W", "A320")))
    made = replace(scenario, flights=day.flights)
    assert not [finding for finding in findings(made) if finding.code == "runway-clash"]
    assert not verified(made.between(EIGHT, EIGHT + 3600)).late


def test_the_start_up_sequence_is_exported(tmp_path):
    file, stored = tmp_path / "day.tx", tmp_path / "plan.json"
    file.write_text(write(field(ROUTES + "departure C: A320 from G4 to b0 ready 8:00 ctot 8:30")))
    stored.write_text(plan_file.dumps(plan(load(file))))
    table = CliRunner().invoke(app, ["export", str(file), str(stored), "sequence"]).stdout
    columns = "flight", "route", "runway", "start_up_order", "takeoff_order", "takeoff_s", "ctot_s"
    assert [[row[column] for column in columns] for row in csv.DictReader(io.StringIO(table))] == [
        ["A", "BERGI", "09R", "1", "1", "29400.0", ""],
        ["B", "SPY", "09L", "2", "1", "29460.0", ""],
        ["C", "", "09L", "3", "2", "30300.0", "30600.0"],
    ]


def test_a_schedule_carries_ctots_and_routes(tmp_path):
    (tmp_path / "day.csv").write_text(
        "id,kind,aircraft,from,to,time,ctot,via\nD,departure,A320,G1,09R,8:00,8:20,SPY"
    )
    (flight,) = field('flights from "day.csv" { columns { ctot: ctot, via: via } }', folder=tmp_path).flights
    assert (flight.ctot, flight.via, flight.slot) == (EIGHT + 1200, "SPY", None)


def test_a_scenario_that_adds_use_runway_moves_the_flights_that_were_assigned_another(tmp_path):
    (tmp_path / "day.csv").write_text("id,kind,aircraft,time\nH,departure,B77W,8:00")
    file = tmp_path / "day.tx"
    file.write_text(
        f"""{write(field(""))}
        flights from "day.csv"
        configuration east {{ landing: [09R], takeoff: [09L, 09R] }}
        scenario long {{ rule long: departures use runway 09R }}"""
    )
    assert [load(file, scenario=name).flights[0].destination for name in (None, "long")] == ["09L", "09R"]
