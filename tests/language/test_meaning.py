import math
import pickle

import pyproj
import pytest

from taxidsl import loads
from taxidsl.domain import geo
from taxidsl.domain.aircraft import KNOT
from taxidsl.domain.airport import Closure, Node, RunwayEnd, Segment
from taxidsl.domain.events import Cancellation, Change, Closing, Stop
from taxidsl.domain.flight import Flight
from taxidsl.domain.settings import Actions, Planning, Separation, Stands, Weights
from taxidsl.prepare import load, read_study
from tests.language.samples import EVERYTHING
from tests.support import CASES, reference


@pytest.fixture(scope="module")
def study():
    scenarios, found = read_study("all.tx", text=EVERYTHING)
    assert found == []
    return scenarios


def test_the_layout(study):
    airport = study["baseline"].airport
    assert (airport.name, airport.origin) == ('Two "Long" Piers', (52.3086, 4.7639))
    assert airport.nodes["B12"] == Node("B12", 0, 0, is_stand=True, max_wingspan=36, pushback=90)
    assert airport.nodes["24.S4"].exit_speed == 30 * KNOT
    assert (airport.nodes["geo"].x, airport.nodes["geo"].y) == pytest.approx((0, 111.27), abs=0.01)
    assert airport.segments[0] == Segment("B12", "a1")
    assert airport.segments[-1] == Segment("24.S4", "a1", "S4", False, 10 * KNOT, 65)
    assert airport.runways["06/24"].ends == (
        RunwayEnd("24", ("24.S7",), ("24.S4",)),
        RunwayEnd("06", None, ()),
    )


def test_engines_and_types(study):
    aircraft = study["baseline"].aircraft
    jet = aircraft["Jet"]
    assert aircraft["J2"] is jet
    assert (jet.engine_count, jet.wake, jet.mode, jet.takeoff_distance) == (2, "heavy", "1s", 2000)
    low, high = jet.engine.points
    assert (low.thrust, low.smoke, low.PM) == (0.07, 2, None)
    assert (high.thrust, high.fuel, high.HC, high.PM) == pytest.approx((0.3, 0.338, 1e-4, 8e-5))
    assert jet.engine.mixed_exhaust


def test_ways_of_taxiing(study):
    modes = study["baseline"].modes
    assert (modes["1s"].running(4), modes["1s"].warm_up, modes["1s"].cool_down) == (2, 180, 120)
    assert (modes["tow"].engines, modes["tow"].max_speed) == (0, 8 * KNOT)
    tug, apu = modes["towbarless"].tug, modes["towbarless"].apu
    assert (tug.fuel, tug.NOx, tug.PM, apu.fuel, apu.CO) == pytest.approx((0.02, 6e-4, 2e-5, 0.03, 0))


def test_settings(study):
    scenario = study["baseline"]
    settings = scenario.settings
    assert settings.actions == Actions(0.02, 0.04, 6, 0.09, 25, 130)
    assert settings.planning == Planning(120, 20, 4, 15, "exact", False, "towbarless")
    assert settings.objective == Weights(NOx=2, taxi_time=0.5, delay=3)
    assert settings.stands == Stands(30, True, 1500)
    gaps = [settings.wake.gap(*pair.split()) for pair in ("heavy medium", "medium heavy", "heavy light")]
    assert gaps == [100, 70, 120]
    assert (settings.constants.SOx, settings.typical.NOx, settings.disturbances.seed) == (0.001, 0.4, 7)
    assert scenario.allowed == {"unused-node", "unused-stand"}
    assert scenario.place("setting", "hold.thrust").text == "mode hold { thrust: 4 % }"


def test_flights_and_events(study):
    scenario = study["baseline"]
    assert scenario.flights[:2] == (
        Flight("A1", "arrival", "73H", "06", "B12", 18630, mode="1s"),
        Flight("D1", "departure", "J1", "B12", "24.S7", 21900, 22500, after="A1"),
    )
    assert scenario.closures == (Closure("A", 36000, 91800),)
    assert scenario.events == (
        Change(18000, "A1", start=19200, destination="Gate #14"),
        Change(21600, "D1", start=22200, slot=22800, origin="a1"),
        Stop(22320, "D1", 120),
        Closing(22380, "S4", 22380, 24300),
        Cancellation(23400, "D2"),
    )
    assert scenario.place("event", "4").text == "event 6:30: D2 cancelled"


def test_a_scenario_changes_only_what_it_names(study):
    assert list(study) == ["baseline", "fuel 200"]
    base, changed = study.values()
    assert changed.settings.objective == Weights(fuel=200)
    assert changed.settings.separation == Separation(40, 50, 60)
    assert (changed.modes["1s"].warm_up, changed.modes["1s"].cool_down) == (300, 120)
    assert (changed.aircraft["J1"].max_speed, base.aircraft["J1"].max_speed) == (25 * KNOT, 18 * KNOT)
    assert changed.closures == (*base.closures, Closure("S4", 32400, 39600))
    assert changed.events == (Cancellation(14400, "T1"), *base.events)
    assert changed.place("event", "1") == base.place("event", "0")
    assert pickle.loads(pickle.dumps(changed)) == changed


def test_degrees_need_no_origin_even_across_the_date_line():
    airport = loads("node a at (16.69 S, 179.999 E)\nnode b at (179.999° W, 16.69°S)").airport
    _, _, metres = pyproj.Geod(ellps="WGS84").inv(179.999, -16.69, -179.999, -16.69)
    assert airport.length("a", "b") == pytest.approx(metres, abs=0.001)
    assert airport.nodes["b"].x > airport.nodes["a"].x


@pytest.mark.parametrize("origin", [(52.3, 4.76), (-33.9, 151.2), (0.0, -78.4), (78.2, 15.5)])
@pytest.mark.parametrize("bearing", [0, 70, 200])
def test_geo_agrees_with_the_geodesic(origin, bearing):
    longitude, latitude, _ = pyproj.Geod(ellps="WGS84").fwd(origin[1], origin[0], bearing, 8000)
    x, y = geo.to_local(origin, latitude, longitude)
    angle = math.radians(bearing)
    assert (x, y) == pytest.approx((8000 * math.sin(angle), 8000 * math.cos(angle)), abs=0.008)
    assert geo.to_geographic(origin, x, y) == pytest.approx((latitude, longitude), abs=1e-9)


@pytest.mark.parametrize(
    "case", sorted(set(CASES.glob("*.tx")) - {CASES / "common.tx"}), ids=lambda p: p.stem
)
def test_the_cases_load(case):
    scenario = load(case)
    assert scenario.flights
    assert scenario.aircraft["B738"].takeoff_mass == 79016


def test_the_benchmark_loads():
    scenario = load(reference("schiphol/schiphol.tx"))
    assert (len(scenario.airport.nodes), len(scenario.flights)) == (1017, 1245)
