"""Lists when each runway has a take-off or a landing."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple

from taxidsl.domain.airport import Airport
from taxidsl.domain.clock import clock
from taxidsl.verification import tolerance
from taxidsl.verification.movement import PlannedMovement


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
        visit = movement.visits[0] if movement.flight.kind == "arrival" else movement.visits[-1]
        use = RunwayMoment(visit.arrive, visit.node, movement)
        runways = runways_of(airport, visit.node)
        if airport.paved and movement.runway:  # by the geometry, whether or not the node is listed
            runways = [f"runway {movement.runway.runway.name}"]
        if use.is_takeoff and not runways:
            runways = [visit.node]
        for runway in runways:
            uses[runway].append(use)
    return {place: sorted(found, key=_time) for place, found in uses.items()}


def runways_of(airport: Airport, node: str) -> list[str]:
    return [f"runway {name}" for name in airport.runways_at.get(node, ())]


def within(uses: Sequence[RunwayMoment], low: float, high: float) -> Sequence[RunwayMoment]:
    """Returns the take-offs and landings between two times, by more than rounding could account for."""
    first = bisect_right(uses, low + tolerance.TIME, key=_time)
    return uses[first : bisect_left(uses, high - tolerance.TIME, key=_time)]
