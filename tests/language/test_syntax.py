import random

import pytest

from taxidsl import loads
from taxidsl.domain.aircraft import GRAVITY, KNOT
from taxidsl.domain.settings import Settings
from tests.language.samples import EVERYTHING, FIELD, codes

NAMES = [
    *("24", "18R.V1", "CFM56-7B26", "01P10IA025", "1e3", "30s", "06/24", "a_b", "-5", "a-", "2x4", "inf"),
    *("Zürich", "東京", "द्वार", "node7", "atlas", "node", "at", "from", "to", "ready", "taxiway", "x", "on"),
]


@pytest.mark.parametrize("name", NAMES)
def test_a_name_serves_everywhere(name):
    scenario = loads(f"""
        airport {name}
        stand {name} at (0 m, 0 m)
        node far at (100 m, 0 m)
        taxiway {name}: {name}->far<->{name}
        runway r {{ from: (0 m, 0 m), to: (1 km, 0 m), nodes: [{name}, far] }}
        engine {name} {{ rated_thrust: 9 kN
          at 7% {{ fuel: 1 kg/s, NOx: 1 g/kg, CO: 1 g/kg, HC: 1 g/kg }}
          at 9% {{ fuel: 2 kg/s, NOx: 1 g/kg, CO: 1 g/kg, HC: 1 g/kg }} }}
        mode {name} {{ engines: 1 }}
        aircraft {name} {{ engines: 2 x {name}, takeoff_mass: 9 t, landing_mass: 8 t, mode: {name} }}
        departure {name}: {name} from {name} to far ready 6:00 using {name}
        closure {name} from 1:00 to 2:00
        event 5:00: {name} cancelled
    """)
    (flight,), aircraft = scenario.flights, scenario.aircraft[name]
    assert {flight.id, flight.origin, flight.mode, aircraft.mode, aircraft.engine.name} == {name}
    assert [segment.steps for segment in scenario.airport.segments] == [
        ((name, "far"),),
        (("far", name), (name, "far")),
    ]


@pytest.mark.parametrize(
    ("written", "name"),
    [('"Gate 1"', "Gate 1"), ('"a # b { c"', "a # b { c"), ('"a ""b"""', 'a "b"'), (r'"a\n\"', "a\\n\\")],
)
def test_quoted_names(written, name):
    assert list(loads(f"node {written} at (0 m, 0 m)  # it's \"here").airport.nodes) == [name]


@pytest.mark.parametrize("engines", ["2 x 8CM051", "2x 8CM051", "2x8CM051", "2 × 8CM051", '2 x "8CM051"'])
def test_engine_counts(engines):
    aircraft = loads(f"aircraft A320 {{ engines: {engines} }}").aircraft["A320"]
    assert (aircraft.engine_count, aircraft.engine.name) == (2, "8CM051")


@pytest.mark.parametrize(
    ("key", "written", "value"),
    [
        *(("wingspan", f"1 {u}", v) for u, v in {"m": 1, "km": 1000, "ft": 0.3048, "NM": 1852}.items()),
        *(("takeoff_mass", f"2{u}", v) for u, v in {"kg": 2, "t": 2000, "lb": 0.90718474}.items()),
        *(("max_speed", f"36 {u}", v) for u, v in {"kt": 36 * KNOT, "m/s": 36, "km/h": 10}.items()),
        *(("acceleration", f".5 {u}", v) for u, v in {"g0": GRAVITY / 2, "m/s2": 0.5, "m/s²": 0.5}.items()),
        ("acceleration", "1 ft/s^2", 0.3048),
        ("turn_rate", "600 deg/min", 10),
        ("turn_rate", "9°/s", 9),
        ("wingspan", "+3.5e1m", 35),
    ],
)
def test_units(key, written, value):
    assert getattr(loads(f"aircraft A320 {{{key}:{written}}}").aircraft["A320"], key) == pytest.approx(value)


def test_the_documented_defaults_are_exactly_the_defaults():
    scenario = loads("""
        mode taxi { friction: 0.015 }
        mode hold { thrust: 3% }
        mode breakaway { full_after: 5s }
        mode turn { thrust: 8 %, above: 30 deg, at_most: 120 deg }
        separation { time: 0.5 min, distance: 46 m }
        planning { window: 60 s, advance: 15 s, routes: 3, slot_tolerance: 10 s }
        objective { fuel: 1, UHC: 1 }
    """)
    assert scenario.settings == Settings()


@pytest.mark.parametrize(
    "block",
    [
        "separation { time: 20 s, distance: 50 m, }",
        "separation {\n  time: 20 s  # why\n\n  # more\n  distance: 50 m\n}",
        "separation\n{\n\ttime : 20 s,\n\tdistance: 50 m }",
        "separation { distance: 50 m }\nseparation{time:20s}\nseparation {}",
    ],
)
def test_keys_are_split_by_commas_line_ends_or_blocks(block):
    separation = loads(block).settings.separation
    assert (separation.time, separation.distance) == (20, 50)


@pytest.mark.parametrize(("time", "seconds"), [("6:05", 21900), ("06:05:09", 21909), ("25:10", 90600)])
def test_times(time, seconds):
    assert loads(f"{FIELD}tow T: B738 from B12 to B14 ready {time}").flights[0].time == seconds


def test_a_keyword_ends_at_a_word_boundary():
    assert codes("nodeA1 at (0 m, 0 m)") == ["unknown-statement"]
    assert codes(f"{FIELD}tow T: B738 fromB12 to B14 ready 6:00") == ["syntax"]


def test_order_does_not_matter():
    statements = []
    for line in EVERYTHING.splitlines(keepends=True):
        statements += [line] if line[0].isalpha() or not statements else [statements.pop() + line]
    random.Random(1).shuffle(statements)
    first, second = loads(EVERYTHING), loads("".join(statements))
    assert set(first.flights) == set(second.flights)
    assert set(first.airport.segments) == set(second.airport.segments)
    for part in ("aircraft", "settings", "modes", "events", "closures"):
        assert getattr(first, part) == getattr(second, part)


@pytest.mark.parametrize(
    "broken",
    [
        "separation {\n  runway 60 s\n  time: 30 s\n}",
        "separation { time: 30 s\nplanning { routes: 2 }",
        "aircraft X {\n  mode tow\n}",
        "aircraft X\n  wingspan: 30 m\n\n  # why\n  wake: heavy\n}",
        "taxiway B: B12 <->\n  <-> a1",
        "runway X { nodes: [a1,\n",
        'scenario "s" {\nobjective { fuel 2 }\nclosure A to 5:00\n}',
        "a { " * 50,
    ],
)
def test_a_syntax_error_hides_and_causes_no_other(broken):
    assert codes(f"{FIELD}{broken}\ntow T: B738 from B12 to B41 ready 6:00")[1:] == ["unknown-node"]
