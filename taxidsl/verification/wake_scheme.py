"""Judges a wake scheme: landings, close parallel runways, displaced thresholds and opposite directions."""

import math
from collections.abc import Iterator
from functools import partial

from taxidsl.domain import wake_schemes as tables
from taxidsl.domain.airport import Point, Runway
from taxidsl.domain.runway_use import RunwayInUse
from taxidsl.domain.scenario import Scenario
from taxidsl.verification.movement import FlownPlan
from taxidsl.verification.runway_times import RunwayMoment, too_close
from taxidsl.verification.verdict import Breach
from taxidsl.verification.wake import EXTRA_WAIT, FURTHER_ALONG, from_one_entry


def breaches(flown: FlownPlan) -> Iterator[Breach]:
    scenario, wake = flown.scenario, flown.scenario.settings.wake
    runways = scenario.airport.runways.values()
    if not scenario.operational or wake.scheme is None or not runways:
        return
    linked = {(a.name, b.name) for a in runways for b in runways if a is b or _share_their_wake(a, b)}
    longest = tables.MOST_MILES * tables.NAUTICAL_MILE / wake.approach_speed
    longest += max(tables.MOST_SECONDS, wake.minimum, *(gap for _, _, gap in wake.gaps)) + EXTRA_WAIT
    longest += max(scenario.landing_time(runway) for runway in runways)
    yield from too_close(flown, "wake", partial(_needed, scenario, linked), longest, f"under {wake.scheme}")


def _needed(
    scenario: Scenario, linked: set[tuple[str, str]], first: RunwayMoment, second: RunwayMoment
) -> float:
    ahead, behind, wake = first.movement.runway, second.movement.runway, scenario.settings.wake
    if ahead is None or behind is None or (ahead.runway.name, behind.runway.name) not in linked:
        return 0.0
    leader, follower = (tables.classes_of(each.movement.performance.aircraft) for each in (first, second))
    needed = 0.0
    if not first.is_takeoff and not second.is_takeoff:
        needed = tables.landing_miles(wake, leader, follower) * tables.NAUTICAL_MILE / wake.approach_speed
    elif first.is_takeoff and second.is_takeoff and ahead.runway.name != behind.runway.name:
        needed = from_one_entry(scenario, first.movement, second.movement)
        further = _metres_along(ahead, _abeam(behind)) - ahead.along
        if needed > wake.minimum and further > FURTHER_ALONG:
            needed += EXTRA_WAIT
    listed = tables.takeoff_seconds(wake, leader, follower)
    if not listed:
        return needed
    if first.is_takeoff and not second.is_takeoff:
        listed += scenario.landing_time(behind.runway)  # it meets the wake before it reaches its first node
    start, end = behind.runway.thresholds(behind.direction)
    if _metres_along(ahead, end) < _metres_along(ahead, start):
        return max(needed, listed + EXTRA_WAIT)
    landing = behind if first.is_takeoff else ahead
    if first.is_takeoff != second.is_takeoff and landing.runway.end_of(landing.direction).displaced > 0:
        return listed
    return needed


def _abeam(use: RunwayInUse) -> Point:
    """Returns the point of the centreline at which a take-off begins."""
    (x0, y0), (x1, y1) = use.runway.thresholds(use.direction)
    share = use.along / (use.runway.length or 1.0)
    return x0 + share * (x1 - x0), y0 + share * (y1 - y0)


def _metres_along(use: RunwayInUse, point: Point) -> float:
    (x0, y0), (x1, y1) = use.runway.thresholds(use.direction)
    return ((point[0] - x0) * (x1 - x0) + (point[1] - y0) * (y1 - y0)) / (use.runway.length or 1.0)


def _share_their_wake(one: Runway, other: Runway) -> bool:
    angle = abs(_bearing(one) - _bearing(other)) % 180
    ends = (one, other.start), (one, other.end), (other, one.start), (other, one.end)
    apart = round(min(_metres_aside(runway, point) for runway, point in ends), 3)
    return min(angle, 180 - angle) <= tables.PARALLEL_WITHIN and apart < tables.CLOSE_PARALLELS


def _bearing(runway: Runway) -> float:
    return math.degrees(math.atan2(runway.end[0] - runway.start[0], runway.end[1] - runway.start[1]))


def _metres_aside(runway: Runway, point: Point) -> float:
    """Returns how far a point lies from the runway's extended centreline."""
    (x0, y0), (x1, y1) = runway.start, runway.end
    return abs((point[0] - x0) * (y1 - y0) - (point[1] - y0) * (x1 - x0)) / (runway.length or 1.0)
