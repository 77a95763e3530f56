"""The time and the extra mass that each segment of a route takes, before any holding."""

from collections.abc import Sequence
from dataclasses import dataclass

from taxidsl.domain.amounts import Amounts
from taxidsl.domain.flight import Flight
from taxidsl.domain.scenario import Scenario
from taxidsl.emissions.performance import Performance, performance_of


@dataclass(frozen=True, slots=True)
class Leg:
    """`least` and `most` bound the time on the segment (Eqs. 22, 27).

    They include the turn at its first node, or the start of the flight. `extra` is the mass beyond the taxi
    rate for all of that time.
    """

    least: float
    most: float
    extra: Amounts


def legs_of(scenario: Scenario, flight: Flight, route: Sequence[str]) -> list[Leg]:
    airport, performance = scenario.airport, performance_of(scenario, flight)
    legs = []
    for i in range(len(route) - 1):
        start, end = route[i], route[i + 1]
        length = airport.length(start, end)
        speed = min(performance.max_speed, airport.steps[start, end].max_speed)
        if i == 0:
            delay, extra = _setting_off(scenario, flight, performance, start, speed, length)
        else:
            angle = airport.turn(route[i - 1], start, end)
            delay, extra = performance.turn_time(angle), performance.turn_extra(angle)
        legs.append(Leg(length / speed + delay, length / min(performance.min_speed, speed) + delay, extra))
    return legs


def _setting_off(
    scenario: Scenario, flight: Flight, performance: Performance, origin: str, speed: float, length: float
) -> tuple[float, Amounts]:
    if flight.kind == "arrival":
        gain, extra = performance.braking(scenario.airport.nodes[origin].exit_speed or 0.0, speed, length)
        return -gain, extra
    pushback = scenario.pushback_of(flight)  # with the engines off, so its seconds are given back
    return performance.lag + pushback, performance.start - performance.taxi * pushback
