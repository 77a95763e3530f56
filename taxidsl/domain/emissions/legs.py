"""Works out the time and the extra mass that each segment of a route takes, before any holding."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from taxidsl.domain.airport import Step
from taxidsl.domain.amounts import NOTHING, Amounts
from taxidsl.domain.emissions.performance import Performance, performance_of
from taxidsl.domain.flight import Flight
from taxidsl.domain.runway_use import runway_at
from taxidsl.domain.scenario import Scenario

TURN_ROUND = 180.0
"""An aircraft turns through this many degrees at the end of a backtrack."""


class Leg(NamedTuple):
    """`least` and `most` bound the time on the segment (Eqs. 22, 27).

    They include the turn at its first node, or the start of the flight, and a backtrack's turn on the runway.
    `extra` is the mass beyond the taxi rate for all of that time. `rolling` is its length at the top speed.
    """

    least: float
    most: float
    extra: Amounts
    rolling: float


def legs_of(
    scenario: Scenario, flight: Flight, route: Sequence[str], pushback: float | None = None
) -> list[Leg]:
    """Returns a leg for each segment of a route. `pushback` is the real one's seconds, if they are known."""
    airport, performance = scenario.airport, performance_of(scenario, flight)
    legs = []
    for i, (start, end) in enumerate(pairwise(route)):
        length = airport.length(start, end)
        speed = min(performance.max_speed, airport.steps[start, end].max_speed)
        if i == 0:
            delay, extra = setting_off(scenario, flight, performance, (start, end), speed, length, pushback)
        else:
            angle = airport.turn(route[i - 1], start, end)
            delay, extra = performance.turn_time(angle), performance.turn_extra(angle)
        rolling, crawling = length / speed, length / min(performance.min_speed, speed)
        legs.append(Leg(rolling + delay, crawling + delay, extra, rolling))
    if legs and turns_round(scenario, flight, (route[-2], route[-1]), at_end=True):
        least, most, extra, rolling = legs[-1]
        delay = performance.turn_time(TURN_ROUND)
        legs[-1] = Leg(least + delay, most + delay, extra + performance.turn_extra(TURN_ROUND), rolling)
    return legs


def extras_of(legs: Sequence[Leg]) -> Amounts:
    return sum((leg.extra for leg in legs if leg.extra is not NOTHING), NOTHING)


def turns_round(scenario: Scenario, flight: Flight, step: Step, at_end: bool) -> bool:
    """Returns whether a route's last step (`at_end`) or its first is a backtrack that needs a turn.

    That is a departure's last step, or an arrival's first, along its runway and against its direction.
    """
    airport = scenario.airport
    if not airport.paved or flight.kind != ("departure" if at_end else "arrival"):
        return False
    if step not in airport.along_runways:
        return False
    use = runway_at(scenario, flight, step[1] if at_end else step[0])
    if use is None or use.runway.name != airport.along_runways[step]:
        return False
    start, end = (use.runway.along(use.direction, airport.nodes[node]) for node in step)
    return end < start


def setting_off(
    scenario: Scenario,
    flight: Flight,
    performance: Performance,
    step: Step,
    speed: float,
    length: float,
    pushback: float | None = None,
) -> tuple[float, Amounts]:
    """Returns the seconds and the mass that starting adds to a route's first step."""
    if flight.kind == "arrival":
        if turns_round(scenario, flight, step, at_end=False):
            return performance.turn_time(TURN_ROUND), performance.turn_extra(TURN_ROUND)
        gain, extra = performance.braking(scenario.airport.nodes[step[0]].exit_speed or 0.0, speed, length)
        return -gain, extra
    if pushback is None:
        pushback = scenario.pushback_of(flight)
    # The engines are off in a pushback, so its seconds are given back.
    extra = performance.start + performance.start_up - performance.taxi * pushback
    if engine_start := scenario.engine_start_of(flight, pushback):
        extra += performance.starting * engine_start
    return performance.lag + pushback, extra
