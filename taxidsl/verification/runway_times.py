"""Lists when each runway has a take-off or a landing."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from operator import attrgetter
from typing import NamedTuple

from taxidsl.domain.airport import Airport
from taxidsl.domain.clock import clock
from taxidsl.verification import tolerance
from taxidsl.verification.movement import FlownPlan, PlannedMovement
from taxidsl.verification.verdict import Breach


class RunwayMoment(NamedTuple):
    time: float
    node: str
    movement: PlannedMovement

    @property
    def is_takeoff(self) -> bool:
        return self.movement.flight.kind == "departure"

    def __str__(self) -> str:
        what = "take-off" if self.is_takeoff else "landing"
        return f"the {what} of {self.movement.id} at {clock(self.time)}"


_time = attrgetter("time")


def runway_uses(airport: Airport, movements: Sequence[PlannedMovement]) -> dict[str, list[RunwayMoment]]:
    """Returns each runway's take-offs and landings by time. A take-off node on no runway counts as one."""
    uses: dict[str, list[RunwayMoment]] = defaultdict(list)
    for movement in movements:
        if movement.flight.kind == "tow":
            continue
        use = _moment(movement)
        runways = runways_of(airport, use.node)
        if airport.paved and movement.runway:  # by the geometry, whether or not the node is listed
            runways = [f"runway {movement.runway.runway.name}"]
        if use.is_takeoff and not runways:
            runways = [use.node]
        for runway in runways:
            uses[runway].append(use)
    return {place: sorted(found, key=_time) for place, found in uses.items()}


def _moment(movement: PlannedMovement) -> RunwayMoment:
    visit = movement.visits[0] if movement.flight.kind == "arrival" else movement.visits[-1]
    return RunwayMoment(visit.arrive, visit.node, movement)


Needed = Callable[[RunwayMoment, RunwayMoment], float]
"""Returns the seconds that must lie between a landing or take-off and a later one, which may be 0."""


def too_close(flown: FlownPlan, code: str, needed: Needed, longest: float, why: str) -> Iterator[Breach]:
    """Yields a breach for each landing or take-off that another follows too soon.

    `longest` is the most that can be `needed`, and `why` ends the message. Of two flights in the same
    instant, each counts as following the other.
    """
    moments = sorted((_moment(each) for each in flown.movements if each.flight.kind != "tow"), key=_time)

    def behind(first: RunwayMoment, later: Sequence[RunwayMoment]) -> Iterator[Breach]:
        for second in later:
            gap, least = second.time - first.time, needed(first, second)
            if gap < least - tolerance.TIME:
                message = f"{second} comes {gap:.3f} s after {first}; {least:g} s is needed {why}"
                yield Breach(code, (first.movement.id, second.movement.id), second.node, second.time, message)

    for i, first in enumerate(moments):
        since = bisect_left(moments, first.time, key=_time)
        until = bisect_right(moments, first.time + longest, key=_time)
        yield from flown.first_of(behind(first, moments[since:i] + moments[i + 1 : until]))


def runways_of(airport: Airport, node: str) -> list[str]:
    return [f"runway {name}" for name in airport.runways_at.get(node, ())]


def within(uses: Sequence[RunwayMoment], low: float, high: float) -> Sequence[RunwayMoment]:
    """Returns the take-offs and landings between two times, by more than rounding could account for."""
    first = bisect_right(uses, low + tolerance.TIME, key=_time)
    return uses[first : bisect_left(uses, high - tolerance.TIME, key=_time)]
