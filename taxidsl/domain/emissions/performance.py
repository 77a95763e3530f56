"""Describes how one aircraft taxis: its speeds, and the time and mass that each action costs."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from taxidsl.domain.aircraft import GRAVITY, AircraftType, TaxiMode
from taxidsl.domain.amounts import NOTHING, Amounts
from taxidsl.domain.emissions.curves import engine_rate, thrust_at
from taxidsl.domain.emissions.sizes import apu_rate, start_up_mass
from taxidsl.domain.flight import Flight, Kind
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.settings import Actions, Constants, Emissions

ICAO_IDLE = 0.07
"""The reference method counts every second of taxiing at this share of rated thrust."""


@dataclass(frozen=True, slots=True)
class Performance:
    """`taxi`, `hold`, `turning` and `starting` are rates; `start`, `restart` and `idling` are extra masses.

    `starting` is that of the taxiing engines alone, at the end of a pushback.
    `idling` is what the engines that are off for taxiing emit while they warm up or cool down, and
    `warm_up` is how long after `ready` they allow a take-off. `waiting` is the rate of a departure that is
    ready and still on its stand, and `start_up` the mass of starting its engines.
    """

    aircraft: AircraftType
    actions: Actions
    max_speed: float
    min_speed: float
    lag: float
    taxi_thrust: float
    breakaway_thrust: float
    taxi: Amounts
    hold: Amounts
    turning: Amounts
    starting: Amounts
    start: Amounts
    restart: Amounts
    idling: Amounts
    warm_up: float
    waiting: Amounts
    start_up: Amounts

    def breakaway_share(self, held: float) -> float:
        """Returns the share of a full break-away that follows a hold this long (Eqs. 8, 9, 25, 26)."""
        return min(held / self.actions.full_after, 1.0)

    def turn_time(self, angle: float) -> float:
        """Returns the seconds that a turn through this angle adds (Eq. 24)."""
        return angle / self.aircraft.turn_rate if angle > self.actions.turn_above else 0.0

    def turn_extra(self, angle: float) -> Amounts:
        """Returns the extra mass of a turn's higher thrust, and of regaining speed after it (Eq. 12)."""
        if angle <= self.actions.turn_above:
            return NOTHING
        slowed = max(0.0, 1 - self.aircraft.turn_speed / self.max_speed) * min(angle / 90, 1.0)
        return (self.turning - self.taxi) * self.turn_time(angle) + self.start * slowed

    def braking(self, exit_speed: float, speed: float, length: float) -> tuple[float, Amounts]:
        """Returns the seconds gained, and the extra mass, in slowing to `speed` on a high-speed exit.

        The braking has to end within the exit's segment, which caps the speed that it can start from.
        """
        deceleration = self.aircraft.deceleration
        excess = max(0.0, min(exit_speed, math.sqrt(speed**2 + 2 * deceleration * length)) - speed)
        return excess**2 / (2 * deceleration * speed), (self.hold - self.taxi) * (excess / deceleration)


def performance_of(scenario: Scenario, flight: Flight) -> Performance:
    aircraft, settings = scenario.aircraft[flight.aircraft], scenario.settings
    counting = settings.actions, settings.constants, settings.emissions, settings.stands.apu
    mode = scenario.mode_of(flight)
    speed = mode.max_speed or settings.planning.speed_of(flight.kind) or aircraft.max_speed
    return _performance(aircraft, flight.kind, mode, speed, *counting)


def thrust_for(acceleration: float, mass: float, rated_thrust: float, friction: float) -> float:
    """Returns the share of the running engines' rated thrust that gives an acceleration (Eq. 2)."""
    return (acceleration + friction * GRAVITY) * mass / rated_thrust


class _Thrusts(NamedTuple):
    """Each engine that runs gives these shares of its rated thrust."""

    hold: float
    taxi: float
    turn: float
    breakaway: float


def _thrusts(aircraft: AircraftType, kind: Kind, running: int, actions: Actions) -> _Thrusts:
    engine, count = aircraft.engine, aircraft.engine_count
    mass = aircraft.takeoff_mass if kind == "departure" else aircraft.landing_mass

    def needed(acceleration: float) -> float:
        rated = running * engine.rated_thrust
        return thrust_for(acceleration, mass, rated, actions.friction) if running else 0.0

    hold = actions.hold_thrust
    if known := aircraft.hold_flow or aircraft.taxi_flow:
        hold = thrust_at(engine, known / count)
    taxi = max(hold, needed(0.0))
    if aircraft.taxi_flow:
        known_thrust = thrust_at(engine, aircraft.taxi_flow / count)
        taxi = known_thrust if running == count else max(known_thrust, taxi)
    breakaway = min(1.0, needed(aircraft.acceleration))
    return _Thrusts(hold, taxi, max(actions.turn_thrust, taxi), max(breakaway, taxi) if known else breakaway)


@lru_cache(maxsize=1024)
def _performance(
    aircraft: AircraftType,
    kind: Kind,
    mode: TaxiMode,
    speed: float,
    actions: Actions,
    constants: Constants,
    emissions: Emissions,
    apu_at_stand: bool,
) -> Performance:
    running, departs = mode.running(aircraft.engine_count), kind == "departure"
    if emissions.method == "icao":
        thrusts = _Thrusts(ICAO_IDLE, ICAO_IDLE, ICAO_IDLE, ICAO_IDLE)
    else:
        thrusts = _thrusts(aircraft, kind, running, actions)

    def one_engine(share: float) -> Amounts:
        return engine_rate(aircraft.engine, share, constants, emissions.nvPM)

    def rate(share: float) -> Amounts:
        return one_engine(share) * running + mode.tug + mode.apu

    taxi, hold = rate(thrusts.taxi), rate(thrusts.hold)
    start = (rate(thrusts.breakaway) - taxi) * (speed / aircraft.acceleration)
    stopped = aircraft.engine_count - running
    idle_for = {"departure": mode.warm_up, "arrival": mode.cool_down, "tow": 0.0}[kind]
    return Performance(
        aircraft=aircraft,
        actions=actions,
        max_speed=speed,
        min_speed=min(aircraft.min_speed, speed),
        lag=speed / (2 * aircraft.acceleration),
        taxi_thrust=thrusts.taxi,
        breakaway_thrust=thrusts.breakaway,
        taxi=taxi,
        hold=hold,
        turning=rate(thrusts.turn),
        starting=one_engine(thrusts.hold) * running,
        start=start,
        restart=start + (hold - taxi) * (speed / aircraft.deceleration),
        idling=one_engine(thrusts.hold) * (stopped * idle_for),
        warm_up=mode.warm_up if stopped and departs else 0.0,
        waiting=apu_rate(aircraft) if apu_at_stand and departs else NOTHING,
        start_up=start_up_mass(aircraft) if emissions.start_up and departs else NOTHING,
    )
