from dataclasses import replace

import pytest

from taxidsl import loads
from taxidsl.prepare import read_study
from taxidsl.prepare.checks import study_findings
from taxidsl.prepare.checks.unit_slips import engine_findings
from tests.support import CASES, findings

pytestmark = pytest.mark.usefixtures("folder")


def scenario(text):
    return loads(f'include "field.tx"\n{text}\n')


def codes(text):
    return [finding.code for finding in findings(scenario(text))]


def departures(*slots):
    return "\n".join(f"departure D{i}: B738 from S1 to west ready 5:00 slot {s}" for i, s in enumerate(slots))


@pytest.mark.parametrize("case", ["alone", "bypass", "crossing", "head_on", "queue"])
def test_sound_airports_have_no_findings(case):
    assert findings(loads((CASES / f"{case}.tx").read_text(), CASES / f"{case}.tx")) == []


@pytest.mark.parametrize(
    ("addition", "obstacle"),
    [
        ("node d at (400 m, 60 m)\ntaxiway: S3 <-> d", "gap"),
        ("taxiway: b -> S3", "one-way"),
        ("taxiway: S3 <-> S2", "through stand S2"),
        ("taxiway: S3 <-> b { max_wingspan: 30 m }", "max_wingspan"),
        ("node d at (400 m, 60 m)\ntaxiway: S3 <-> d <-> c", "turn at c"),
    ],
)
def test_no_route_names_the_obstacle(addition, obstacle):
    text = f"stand S3 at (400 m, 0 m)\n{addition}\ndeparture D1: B738 from S3 to west ready 6:00"
    first = findings(scenario(text))[0]
    assert (first.level, first.code) == ("error", "no-route")
    assert obstacle in first.message


def test_many_missing_routes_are_all_accounted_for():
    text = "\n".join(
        f"stand X{i} at ({100 * i} m, -300 m)\narrival A{i}: B738 from east to X{i} at {i}:00"
        for i in range(18)
    )
    errors = [finding for finding in findings(scenario(text)) if finding.level == "error"]
    assert len(errors) == 11
    assert errors[-1].message.endswith("A10, A11, A12, A13, A14 and 3 more")


def test_a_slot_is_unreachable_only_past_its_tolerance():
    # 400 m at 16 kt, and the lag of a break-away, take 54.6 s.
    assert codes(departures("5:00:45")) == []
    assert codes(departures("5:00:44")) == ["unreachable-slot"]


def test_warming_up_can_miss_a_slot():
    text = "mode one { engines: 1, warm_up: 5 min }\n" + departures("5:03") + " using one"
    assert "to warm up" in findings(scenario(text))[0].hint


def test_slots_may_use_their_tolerance_but_only_once():
    assert codes(departures("6:00:00", "6:00:10")) == ["runway-clash"]
    assert codes(departures("6:00:00", "6:00:09")) == ["close-slots"]
    assert codes(departures("6:00:00", "6:00:15", "6:00:30")) == ["close-slots", *["runway-clash"] * 2]


def test_exits_a_full_separation_apart_or_at_other_nodes_pass():
    first = "arrival A1: B738 from east to S1 at 6:00\n"
    assert codes(first + "arrival A2: B738 from east to S2 at 6:00:30") == ["runway-clash"]
    assert codes(first + "arrival A2: B738 from west to S2 at 6:00:05") == ["runway-clash"]


def test_rotations_and_closures_that_work_pass():
    rotation = (
        "arrival A1: B738 from east to S1 at 6:00\ndeparture D1: B738 from S1 to west ready 6:40 after A1\n"
    )
    assert codes(rotation + "stands { occupancy: on }\narrival A2: B738 from east to S1 at 6:39") == []
    assert codes(rotation + "closure W from 5:00 to 6:40") == []


def test_a_stand_for_arrivals_only_is_no_dead_end():
    assert codes("stand S3 at (2000 m, 0 m)\ntaxiway: c -> S3") == []


def test_opposite_one_way_segments_are_no_repeat():
    assert codes("node d at (2200 m, 100 m)\ntaxiway: c -> d\ntaxiway: d -> c") == []


def test_a_node_on_another_segment_is_a_crossing_at_that_node():
    text = "stand S3 at (900 m, 0 m)\nnode d at (900 m, 100 m)\ntaxiway: S3 <-> d"
    found = {each.diagnostic.code: each.position for each in study_findings({"baseline": scenario(text)})}
    assert found == {"cut-off": (900, 0), "crossing-segments": (900, 100)}


@pytest.mark.parametrize(
    "slip",
    [
        "aircraft B738 { takeoff_mass: 174200 kg, landing_mass: 146300 kg }",
        "aircraft B738 { landing_mass: 66000 lb }",
        "aircraft B738 { wingspan: 117 m }",
        "aircraft B738 { hold_flow: 1500 kg/h }",
        "aircraft B738 { max_speed: 30 m/s }",
        "aircraft B738 { acceleration: 0.7 g0 }",
        "stand S3 at (2000 m, 0 m) { max_wingspan: 36 km }\ntaxiway: c <-> S3",
        "node d at (12 km, 100 m)\ntaxiway: c <-> d",
        "mode hold { thrust: 0.03 % }",
        "mode one { engines: 1, warm_up: 3 s }",
        "constants { SOx: 0.5 kg/kg }",
        "departure D1: B738 from S1 to west ready 6:00 slot 18:10",
    ],
)
def test_unit_slips(slip):
    (found,) = findings(scenario(slip))
    assert (found.code, found.span.file) == ("unit-slip", "airport.tx")


def test_an_engine_in_the_wrong_unit_is_blamed_once():
    points = "\n".join(f"at {t} % {{ fuel: 0.2 kg/s, NOx: 5 g/kg, CO: 9 g/kg, HC: 1 g/kg }}" for t in (7, 30))
    text = f"engine E {{ rated_thrust: 117 N\n{points} }}\naircraft B738 {{ engines: 2 x E }}"
    (found,) = findings(scenario(text))
    assert found.message == "the rated_thrust of engine E is 0.117 kN, where 1 to 650 kN is usual"


def test_fuel_flows_in_pounds():
    def engine(factor):
        flows = ((7, 408 * factor), (30, 1216 * factor))
        points = (f"at {t} % {{ fuel: {f} kg/h, NOx: 5 g/kg, CO: 9 g/kg, HC: 1 g/kg }}\n" for t, f in flows)
        return f"engine E {{ rated_thrust: 117 kN\n{''.join(points)} }}\naircraft B738 {{ engines: 2 x E }}"

    assert findings(scenario(engine(1))) == []
    (found,) = findings(scenario(engine(2.2)))
    assert found.code == "unit-slip" and "the fuel of engine E at 30 %" in found.message


def test_pounds_show_in_every_built_in_turbofan_and_kilograms_in_no_engine():
    plain = scenario("")
    span = plain.place("airport", "")
    for engine in {aircraft.engine for aircraft in plain.aircraft.values()}:
        assert not any("the fuel of" in each.diagnostic.message for each in engine_findings(engine, span))
        if engine.bypass_ratio:
            points = tuple(replace(point, fuel=2.2 * point.fuel) for point in engine.points[:2])
            (found,) = engine_findings(replace(engine, points=points), span)
            assert f"the fuel of engine {engine.name}" in found.diagnostic.message
            (unstated,) = engine_findings(replace(engine, points=points, bypass_ratio=0.0), span)
            assert f"the fuel of engine {engine.name}" in unstated.diagnostic.message


def test_pounds_that_a_turbojet_could_burn_are_a_note_without_a_bypass_ratio():
    flows = ((7, 0.09 * 2.2), (30, 0.26 * 2.2))
    points = "".join(
        f"at {t} % {{ fuel: {f:.3f} kg/s, NOx: 5 g/kg, CO: 9 g/kg, HC: 1 g/kg }}\n" for t, f in flows
    )
    text = f"engine E {{ rated_thrust: 120 kN\n{points} }}\naircraft B738 {{ engines: 2 x E }}"
    assert [(found.code, found.level) for found in findings(scenario(text))] == [("unit-slip", "note")]
    assert findings(scenario(text.replace("120 kN", "120 kN, bypass_ratio: 1"))) == []


@pytest.mark.parametrize(("leaves_as", "expected"), [("E190", ["changed-type"]), ("B738", []), ("738", [])])
def test_an_aircraft_that_leaves_as_another_type(leaves_as, expected):
    arrival = "arrival A1: B738 from east to S1 at 8:00"
    assert codes(f"{arrival}\ndeparture D1: {leaves_as} from S1 to west ready 9:00 after A1") == expected


def test_a_scenario_adds_only_its_own_findings():
    text = f"""include "field.tx"
        node d at (900 m, 0 m)
        {departures("5:00:44")}
        scenario cheap {{ objective {{ fuel: 5 }} }}
        scenario works {{ closure W from 4:00 to 7:00 }}"""
    found = [finding.diagnostic for finding in study_findings(read_study("airport.tx", text=text)[0])]
    assert [finding.code for finding in found] == ["unreachable-slot", "unused-node", "closed-route"]
    assert found[-1].message.startswith('in scenario "works", D0 has no way round taxiway W')
