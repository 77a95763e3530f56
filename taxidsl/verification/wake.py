"""Judges the gap from a take-off to the next take-off or landing on its runway."""

from bisect import bisect_right
from collections.abc import Iterator
from operator import attrgetter

from taxidsl.domain.scenario import Scenario
from taxidsl.domain.wake_schemes import MOST_SECONDS, classes_of, takeoff_seconds
from taxidsl.verification import tolerance
from taxidsl.verification.movement import FlownPlan, PlannedMovement
from taxidsl.verification.runway_times import RunwayMoment, runway_uses
from taxidsl.verification.verdict import Breach

# ICAO Doc 4444, 5.8.3: a follower that enters further along lifts off nearer to the leader's wake.
FURTHER_ALONG, EXTRA_WAIT = 150.0, 60.0


def breaches(flown: FlownPlan) -> Iterator[Breach]:
    scenario, wake = flown.scenario, flown.scenario.settings.wake
    longest = max(wake.minimum, wake.landing, MOST_SECONDS, *(gap for _, _, gap in wake.gaps)) + EXTRA_WAIT
    for runway, uses in runway_uses(scenario.airport, flown.movements).items():
        for i, first in enumerate(uses):
            if first.is_takeoff:
                soon_after = uses[i + 1 : bisect_right(uses, first.time + longest, key=attrgetter("time"))]
                yield from flown.first_of(_too_soon(scenario, runway, first, soon_after))


def _too_soon(
    scenario: Scenario, runway: str, first: RunwayMoment, later: list[RunwayMoment]
) -> Iterator[Breach]:
    for second in later:
        if needed := unkept_gap(scenario, first, second):
            gap = second.time - first.time
            message = f"on {runway}, {second} comes {gap:.3f} s after {first}; {needed:g} s is needed"
            yield Breach("wake", (first.movement.id, second.movement.id), second.node, second.time, message)


def unkept_gap(scenario: Scenario, takeoff: RunwayMoment, later: RunwayMoment) -> float:
    """Returns the seconds that should lie between a take-off and a later use, or 0 if they are kept."""
    wake, gap = scenario.settings.wake, later.time - takeoff.time
    leader, follower = takeoff.movement, later.movement
    if not later.is_takeoff:
        inside = leader.flight.slot is None and tolerance.TIME < gap < wake.landing - tolerance.TIME
        return wake.landing if inside else 0.0
    if not scenario.operational and leader.flight.slot is not None and follower.flight.slot is not None:
        return 0.0
    needed = _between_takeoffs(scenario, leader, follower)
    # Two take-offs in one instant may be read in either order.
    kept_the_other_way = -gap >= _between_takeoffs(scenario, follower, leader) - tolerance.TIME
    return 0.0 if gap >= needed - tolerance.TIME or kept_the_other_way else needed


def from_one_entry(scenario: Scenario, leader: PlannedMovement, follower: PlannedMovement) -> float:
    """Returns the seconds between two take-offs that begin at the same place."""
    wake = scenario.settings.wake
    ahead, behind = classes_of(leader.performance.aircraft), classes_of(follower.performance.aircraft)
    if wake.scheme != "recat_eu" or not scenario.operational or (ahead.icao, behind.icao) in wake.given:
        return wake.gap(ahead.icao, behind.icao)
    return max(takeoff_seconds(wake, ahead, behind) or 0.0, wake.minimum)


def _between_takeoffs(scenario: Scenario, leader: PlannedMovement, follower: PlannedMovement) -> float:
    wake, ahead, behind = scenario.settings.wake, leader.runway, follower.runway
    gap = from_one_entry(scenario, leader, follower)
    if not scenario.operational or gap <= wake.minimum or ahead is None or behind is None:
        return gap
    is_further = ahead.direction == behind.direction and behind.along - ahead.along > FURTHER_ALONG
    return gap + EXTRA_WAIT if is_further else gap
