"""Crossings, and the spacing of take-offs."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from operator import attrgetter
from typing import NamedTuple

from taxidsl.domain.airport import Airport
from taxidsl.domain.clock import clock
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.settings import Wake
from taxidsl.verification import tolerance
from taxidsl.verification.movement import Movement
from taxidsl.verification.verdict import Breach


class RunwayUse(NamedTuple):
    time: float
    node: str
    movement: Movement

    @property
    def is_takeoff(self) -> bool:
        return self.movement.flight.kind == "departure"

    def __str__(self) -> str:
        return (
            f"the {'take-off' if self.is_takeoff else 'landing'} of {self.movement.id} at {clock(self.time)}"
        )


_time = attrgetter("time")


def runway_uses(airport: Airport, movements: Sequence[Movement]) -> dict[str, list[RunwayUse]]:
    """The take-offs and landings of each runway, by time. A take-off node on no runway counts as one."""
    uses: dict[str, list[RunwayUse]] = defaultdict(list)
    for movement in movements:
        if movement.flight.kind != "tow":
            visit = movement.visits[0 if movement.flight.kind == "arrival" else -1]
            use = RunwayUse(visit.arrive, visit.node, movement)
            for place in runways_of(airport, visit.node) or ([visit.node] if use.is_takeoff else []):
                uses[place].append(use)
    return {place: sorted(found, key=_time) for place, found in uses.items()}


def runways_of(airport: Airport, node: str) -> list[str]:
    return [f"runway {name}" for name in airport.runways_at.get(node, ())]


def within(uses: Sequence[RunwayUse], low: float, high: float) -> Sequence[RunwayUse]:
    """The uses between two times, by more than rounding could account for."""
    first = bisect_right(uses, low + tolerance.TIME, key=_time)
    return uses[first : bisect_left(uses, high - tolerance.TIME, key=_time)]


def crossing_breaches(scenario: Scenario, movements: Sequence[Movement]) -> Iterator[Breach]:
    airport, needed = scenario.airport, scenario.settings.separation.runway
    if needed is None:
        return
    uses = runway_uses(airport, movements)
    crossings = (
        (m, visit) for m in movements for visit in m.visits[1:-1] if visit.node in airport.runways_at
    )
    for movement, visit in crossings:
        for runway in runways_of(airport, visit.node):
            if (held := visit.leave - visit.arrive) > tolerance.TIME:
                message = f"it stops on {runway} for {held:.3f} s"
                yield movement.breach("runway", visit.node, visit.arrive, message)
            near = within(uses.get(runway, ()), visit.arrive - needed, visit.leave + needed)
            if use := next((use for use in near if use.movement is not movement), None):
                gap = abs(use.time - visit.arrive)
                message = f"{movement.id} crosses {runway} {gap:.3f} s from {use}; {needed:g} s is needed"
                yield Breach("runway", (movement.id, use.movement.id), visit.node, visit.arrive, message)


def longest_gap(wake: Wake) -> float:
    return max(wake.minimum, wake.landing, *(gap for _, _, gap in wake.gaps))


def wake_breaches(scenario: Scenario, movements: Sequence[Movement]) -> Iterator[Breach]:
    longest = longest_gap(scenario.settings.wake)
    for runway, uses in runway_uses(scenario.airport, movements).items():
        for i, first in enumerate(uses):
            if not first.is_takeoff:
                continue
            for second in uses[i + 1 : bisect_right(uses, first.time + longest, key=_time)]:
                if needed := unkept_gap(scenario, first, second):
                    gap = second.time - first.time
                    message = f"on {runway}, {second} comes {gap:.3f} s after {first}; {needed:g} s is needed"
                    flights = first.movement.id, second.movement.id
                    yield Breach("wake", flights, second.node, second.time, message)
                    break


def unkept_gap(scenario: Scenario, takeoff: RunwayUse, later: RunwayUse) -> float:
    """The seconds that should lie between the two, or 0 where all is well."""
    wake, gap = scenario.settings.wake, later.time - takeoff.time
    leader, follower = takeoff.movement, later.movement
    if not later.is_takeoff:
        inside = leader.flight.slot is None and tolerance.TIME < gap < wake.landing - tolerance.TIME
        return wake.landing if inside else 0.0
    if leader.flight.slot is not None and follower.flight.slot is not None:
        return 0.0
    ahead, behind = leader.performance.aircraft.wake_class, follower.performance.aircraft.wake_class
    kept = gap >= wake.gap(ahead, behind) - tolerance.TIME or -gap >= wake.gap(behind, ahead) - tolerance.TIME
    return 0.0 if kept else wake.gap(ahead, behind)
