"""Each action and way of taxiing, on an engine whose figures can be followed with a pencil.

An engine burns `thrust` kg/s. The aircraft taxis at 5 % thrust and 10 m/s, and breaks away at 25 %.
"""

from dataclasses import replace

import pytest

from taxidsl.domain.aircraft import GRAVITY, AircraftType, Engine, EnginePoint, TaxiMode
from taxidsl.domain.airport import Airport, Node, Segment
from taxidsl.domain.amounts import Amounts
from taxidsl.domain.emissions.curves import engine_rate
from taxidsl.domain.emissions.ledger import ledger, reported
from taxidsl.domain.emissions.legs import legs_of
from taxidsl.domain.emissions.performance import performance_of
from taxidsl.domain.flight import Flight
from taxidsl.domain.plan import Visit
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.settings import Actions, Constants, Settings, Stands

ENGINE = Engine(
    "plain",
    rated_thrust=100_000.0,
    points=(
        EnginePoint(0.07, fuel=0.07, NOx=0.004, CO=0.025, HC=0.0024, PM=1e-4),
        EnginePoint(0.30, fuel=0.30, NOx=0.0063, CO=0.002, HC=0.0001, PM=1e-4),
    ),
)
TWIN = AircraftType(
    "twin", ENGINE, 2, 80_000.0, 64_000.0, max_speed=10.0, turn_speed=5.0, acceleration=0.5, deceleration=1.0
)
NODES = (Node("S", 0, 0, is_stand=True), Node("a", 0, 100), Node("R", 1000, 100, exit_speed=20.0))
AIRPORT = Airport("", {n.name: n for n in NODES}, (Segment("S", "a"), Segment("a", "R")))
SCENARIO = Scenario(AIRPORT, {"twin": TWIN}, settings=Settings(Actions(friction=0.125 / GRAVITY)))
DEPARTURE = Flight("D", "departure", "twin", "S", "R", 0.0)
ARRIVAL = Flight("A", "arrival", "twin", "R", "S", 0.0)
START, RESTART = (0.5 - 0.1) * 20, (0.5 - 0.1) * 20 + (0.06 - 0.1) * 10
TURN = (0.16 - 0.1) * 9 + 0.5 * START


def using(mode, flight=DEPARTURE):
    return performance_of(replace(SCENARIO, modes={mode.name: mode}), replace(flight, mode=mode.name))


def fuel_of(*visits, scenario=SCENARIO):
    return sum(entry.emitted.fuel for entry in ledger(scenario, DEPARTURE, visits))


def test_curves_are_extended_and_never_negative():
    idle, high = (engine_rate(ENGINE, thrust, Constants()) for thrust in (0.03, 0.38))
    assert (idle.fuel, idle.CO / idle.fuel, idle.PM / idle.fuel) == pytest.approx((0.03, 0.029, 1e-4))
    assert (high.fuel, high.CO, high.HC) == pytest.approx((0.38, 0, 0))


def test_a_third_point_takes_over_above_the_second():
    climb = EnginePoint(0.85, fuel=1.4, NOx=0.02, CO=0.0009, HC=0.0001)
    rate = engine_rate(replace(ENGINE, points=(*ENGINE.points, climb)), 0.41, Constants())
    assert (rate.fuel, rate.CO / rate.fuel) == pytest.approx((0.52, 0.00178))


def test_thrust_follows_mass():
    out, back = performance_of(SCENARIO, DEPARTURE), performance_of(SCENARIO, ARRIVAL)
    assert (out.taxi_thrust, out.breakaway_thrust, back.taxi_thrust) == pytest.approx((0.05, 0.25, 0.04))


def test_thrust_stays_between_idle_and_full():
    light = replace(TWIN, takeoff_mass=10_000.0, acceleration=50.0)
    performance = performance_of(replace(SCENARIO, aircraft={"twin": light}), DEPARTURE)
    assert (performance.taxi_thrust, performance.breakaway_thrust) == (0.03, 1.0)


def test_breaking_away():
    performance = performance_of(SCENARIO, DEPARTURE)
    assert (performance.lag, performance.start.fuel, performance.restart.fuel) == pytest.approx(
        (10, START, RESTART)
    )
    assert [performance.breakaway_share(held) for held in (0, 2, 5, 60)] == [0, 0.4, 1, 1]


@pytest.mark.parametrize(
    ("angle", "seconds", "fuel"),
    [(30, 0, 0), (45, 4.5, 0.06 * 4.5 + START / 4), (90, 9, TURN), (120, 12, 0.06 * 12 + START / 2)],
)
def test_turning(angle, seconds, fuel):
    performance = performance_of(SCENARIO, DEPARTURE)
    assert (performance.turn_time(angle), performance.turn_extra(angle).fuel) == pytest.approx(
        (seconds, fuel)
    )


def test_bounds_of_a_segment_include_lag_and_turn():
    legs = legs_of(SCENARIO, DEPARTURE, ["S", "a", "R"])
    assert [(leg.least, leg.most) for leg in legs] == [(20, 60), (109, 509)]


@pytest.mark.parametrize(("held", "share"), [(0, 0), (2, 0.4), (60, 1)])
def test_each_second_is_charged_once(held, share):
    fuel = fuel_of(Visit("S", 0, 0), Visit("a", 20, 20 + held), Visit("R", 200 + held, 200 + held))
    assert fuel == pytest.approx(0.1 * 200 + 0.06 * held + START + TURN + share * RESTART)


def test_a_forced_stop_costs_as_much_as_a_hold():
    held = fuel_of(Visit("S", 0, 0), Visit("a", 20, 80), Visit("R", 260, 260))
    stopped = fuel_of(Visit("S", 0, 0), Visit("a", 20, 20), Visit("R", 260, 260, ((100, 0.5), (160, 0.5))))
    assert stopped == pytest.approx(held)


def test_pushback_takes_time_and_emits_nothing():
    pushed = replace(SCENARIO, settings=replace(SCENARIO.settings, stands=Stands(pushback=90.0)))
    assert legs_of(pushed, DEPARTURE, ["S", "a"])[0].least == 110
    assert fuel_of(Visit("S", 0, 0), Visit("a", 110, 110), scenario=pushed) == pytest.approx(0.1 * 20 + START)


def test_a_high_speed_exit():
    # Slowing from 20 to 10 m/s takes 10 s at idle, over 150 m that would have taken 15 s.
    leg = legs_of(SCENARIO, ARRIVAL, ["R", "a"])[0]
    assert (leg.least, leg.extra.fuel) == pytest.approx((100 - 5, (0.06 - 0.08) * 10))


def test_braking_ends_within_the_exit():
    performance = performance_of(SCENARIO, ARRIVAL)
    assert performance.braking(40.0, 10.0, 150.0) == performance.braking(20.0, 10.0, 1000.0)
    assert performance.braking(8.0, 10.0, 150.0) == (0.0, Amounts())


def test_one_engine_works_twice_as_hard_and_the_other_warms_up():
    mode = TaxiMode("single", engines=1, warm_up=180.0, cool_down=120.0)
    out, back = using(mode), using(mode, ARRIVAL)
    assert (out.taxi_thrust, out.breakaway_thrust, out.hold.fuel) == pytest.approx((0.1, 0.5, 0.03))
    assert (out.idling.fuel, out.warm_up) == pytest.approx((0.03 * 180, 180))
    assert (back.idling.fuel, back.warm_up) == pytest.approx((0.03 * 120, 0))


@pytest.mark.parametrize(("kind", "thrust"), [("departure", 0.05), ("arrival", 0.04), ("tow", 0.04)])
def test_only_a_departure_has_its_takeoff_mass(kind, thrust):
    performance = using(TaxiMode("own power"), replace(DEPARTURE, kind=kind))
    assert (performance.taxi_thrust, performance.taxi.fuel) == pytest.approx((thrust, 2 * thrust))


def test_a_share_of_the_engines_is_rounded_up():
    assert [TaxiMode("half", engine_share=0.5).running(count) for count in (1, 2, 3, 4)] == [1, 1, 2, 2]


def test_behind_a_tug_only_the_tug_and_the_apu_emit():
    mode = TaxiMode("tug", engines=0, max_speed=4.0, warm_up=300.0, tug=Amounts(0.02), apu=Amounts(0.03))
    performance = using(mode)
    assert performance.taxi == performance.hold == Amounts(0.05)
    assert performance.start == performance.turn_extra(90) == Amounts()
    assert (performance.max_speed, performance.idling.fuel) == pytest.approx((4, 2 * 0.03 * 300))


def test_reported_units():
    assert reported(Amounts(10, 0.1, 0.2, 0.3, 0.4), Constants()) == pytest.approx(
        {"fuel_kg": 10, "CO2_kg": 31.6, "NOx_g": 100, "CO_g": 200, "HC_g": 300, "PM_g": 400, "SOx_g": 12}
    )
