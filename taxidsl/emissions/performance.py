"""How one aircraft taxis: its speeds, and the time and mass that each action costs."""

import math
from dataclasses import dataclass
from functools import lru_cache

from taxidsl.domain.aircraft import GRAVITY, AircraftType, TaxiMode
from taxidsl.domain.amounts import NOTHING, Amounts
from taxidsl.domain.flight import Flight, Kind
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.settings import Actions, Constants
from taxidsl.emissions.curves import engine_rate


@dataclass(frozen=True, slots=True)
class Performance:
    """`taxi`, `hold`, `turning` and `starting` are rates; `start`, `restart` and `idling` are extra masses.

    `starting` is that of the taxiing engines alone, at the end of a pushback.
    `idling` is what the engines that are off for taxiing emit while they warm up or cool down, and
    `warm_up` is how long after `ready` they allow a take-off.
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

    def breakaway_share(self, held: float) -> float:
        """How much of a full break-away follows a hold (Eqs. 8, 9, 25, 26)."""
        return min(held / self.actions.full_after, 1.0)

    def turn_time(self, angle: float) -> float:
        """Eq. 24."""
        return angle / self.aircraft.turn_rate if angle > self.actions.turn_above else 0.0

    def turn_extra(self, angle: float) -> Amounts:
        """The higher thrust in a turn, and regaining speed after it (Eq. 12)."""
        if angle <= self.actions.turn_above:
            return NOTHING
        slowed = max(0.0, 1 - self.aircraft.turn_speed / self.max_speed) * min(angle / 90, 1.0)
        return (self.turning - self.taxi) * self.turn_time(angle) + self.start * slowed

    def braking(self, exit_speed: float, speed: float, length: float) -> tuple[float, Amounts]:
        """The seconds gained, and the extra mass, in slowing to `speed` on a high-speed exit.

        The braking has to end within the exit's segment, which caps the speed that it can start from.
        """
        deceleration = self.aircraft.deceleration
        excess = max(0.0, min(exit_speed, math.sqrt(speed**2 + 2 * deceleration * length)) - speed)
        return excess**2 / (2 * deceleration * speed), (self.hold - self.taxi) * (excess / deceleration)


def performance_of(scenario: Scenario, flight: Flight) -> Performance:
    aircraft, settings = scenario.aircraft[flight.aircraft], scenario.settings
    return _performance(aircraft, flight.kind, scenario.mode_of(flight), settings.actions, settings.constants)


def thrust_for(acceleration: float, mass: float, rated_thrust: float, friction: float) -> float:
    """The share of the running engines' rated thrust that gives an acceleration (Eq. 2)."""
    return (acceleration + friction * GRAVITY) * mass / rated_thrust


@lru_cache(maxsize=1024)
def _performance(
    aircraft: AircraftType, kind: Kind, mode: TaxiMode, actions: Actions, constants: Constants
) -> Performance:
    running = mode.running(aircraft.engine_count)
    mass = aircraft.takeoff_mass if kind == "departure" else aircraft.landing_mass
    speed = mode.max_speed or aircraft.max_speed

    def thrust(acceleration: float) -> float:
        rated = running * aircraft.engine.rated_thrust
        return thrust_for(acceleration, mass, rated, actions.friction) if running else 0.0

    def rate(share: float) -> Amounts:
        return engine_rate(aircraft.engine, share, constants) * running + mode.tug + mode.apu

    taxi_thrust = max(actions.hold_thrust, thrust(0.0))
    breakaway_thrust = min(1.0, thrust(aircraft.acceleration))
    taxi, hold = rate(taxi_thrust), rate(actions.hold_thrust)
    start = (rate(breakaway_thrust) - taxi) * (speed / aircraft.acceleration)
    stopped = aircraft.engine_count - running
    idle_for = {"departure": mode.warm_up, "arrival": mode.cool_down, "tow": 0.0}[kind]
    return Performance(
        aircraft=aircraft,
        actions=actions,
        max_speed=speed,
        min_speed=min(aircraft.min_speed, speed),
        lag=speed / (2 * aircraft.acceleration),
        taxi_thrust=taxi_thrust,
        breakaway_thrust=breakaway_thrust,
        taxi=taxi,
        hold=hold,
        turning=rate(max(actions.turn_thrust, taxi_thrust)),
        starting=engine_rate(aircraft.engine, actions.hold_thrust, constants) * running,
        start=start,
        restart=start + (hold - taxi) * (speed / aircraft.deceleration),
        idling=engine_rate(aircraft.engine, actions.hold_thrust, constants) * (stopped * idle_for),
        warm_up=mode.warm_up if stopped and kind == "departure" else 0.0,
    )
