"""Works out how a flight can get through one gap between a step's obstacles.

With `exit` as the time at the step's end and `taken` as the seconds on it, each limit is a *floor*,
exit ≥ time + weight × taken, or a *ceiling* of the same form. Together they leave a convex polygon.
"""

import math

from taxidsl.network.trajectory.arrays import Floats, Records
from taxidsl.planner.kernel import kernel
from taxidsl.planner.through_time.search_records import Gap, Obstacles

_TIME, _WEIGHT = 0, 1
SLACK = 1e-7
"""This many seconds are put down to floating-point noise."""


@kernel
def gather(
    obstacles: Obstacles, into: Gap, step: int, gap: int, earliest: float, latest: float, most: float
) -> tuple[int, int]:
    """Fills in the floors and ceilings for entering between two times, and returns their counts."""
    first, end, in_order = obstacles.of_step[step, 0], obstacles.of_step[step, 1], obstacles.in_order
    if gap > 0:
        earliest = max(earliest, in_order[first + gap - 1]["behind_until"] - most)
    if first + gap < end:
        latest = min(latest, in_order[first + gap]["ahead_since"])
    if earliest > latest + SLACK:
        return 0, 0
    into.floors[0, _TIME], into.floors[0, _WEIGHT] = earliest, 1.0
    into.ceilings[0, _TIME], into.ceilings[0, _WEIGHT] = latest, 1.0
    floors = ceilings = 1
    place = first + gap - 1
    while place >= first and in_order[place]["behind_until"] > earliest:
        behind = obstacles.all[in_order[place]["obstacle"]]["behind"]
        floors = _copy(obstacles.limits, behind, into.floors, floors, earliest, math.inf)
        place -= 1
    place = first + gap
    while place < end and in_order[place]["ahead_since"] < latest + most:
        ahead = obstacles.all[in_order[place]["obstacle"]]["ahead"]
        ceilings = _copy(obstacles.limits, ahead, into.ceilings, ceilings, -math.inf, latest + most)
        place += 1
    if max(floors, ceilings) == len(into.floors):  # some may be missing
        return 0, 0
    return floors, ceilings


@kernel
def _copy(limits: Records, number: int, into: Floats, count: int, since: float, until: float) -> int:
    """Appends the limits that lie between two times, as no others can bind. Returns the new count."""
    while number >= 0 and count < len(into):
        limit = limits[number]
        if since < limit["time"] < until:
            into[count, _TIME], into[count, _WEIGHT] = limit["time"], 1 - limit["share"]
            count += 1
        number = limit["next"]
    return count


@kernel
def durations(gap: Gap, floors: int, ceilings: int, least: float, most: float) -> tuple[float, float]:
    """Returns the least and the most seconds on the step. If there is no way, the first is greater."""
    for floor in range(floors):
        for ceiling in range(ceilings):
            room = gap.ceilings[ceiling, _TIME] - gap.floors[floor, _TIME] + SLACK
            narrowing = gap.floors[floor, _WEIGHT] - gap.ceilings[ceiling, _WEIGHT]
            if narrowing > 0:
                most = min(most, room / narrowing)
            elif narrowing < 0:
                least = max(least, room / narrowing)
            elif room < 0:
                return math.inf, 0.0
    return least, most


@kernel
def exits(gap: Gap, floors: int, ceilings: int, least: float, most: float) -> tuple[float, float]:
    """Returns the earliest and the latest time at the step's end, for the possible `durations`."""
    earliest, latest = -math.inf, math.inf
    for floor in range(floors):
        earliest = max(earliest, gap.floors[floor, _TIME] + gap.floors[floor, _WEIGHT] * least)
    for ceiling in range(ceilings):
        latest = min(latest, gap.ceilings[ceiling, _TIME] + gap.ceilings[ceiling, _WEIGHT] * most)
    return earliest, max(earliest, latest)


@kernel
def nearest_duration(
    gap: Gap, floors: int, ceilings: int, least: float, most: float, exit_time: float, wanted: float
) -> float:
    """Returns the seconds on the step that are nearest to `wanted` and allow leaving at `exit_time`."""
    taken = wanted
    for ceiling in range(ceilings):
        if gap.ceilings[ceiling, _WEIGHT] > 1e-6:
            room = exit_time - gap.ceilings[ceiling, _TIME]
            taken = max(taken, room / gap.ceilings[ceiling, _WEIGHT])
    for floor in range(floors):
        if gap.floors[floor, _WEIGHT] > 1e-6:
            taken = min(taken, (exit_time - gap.floors[floor, _TIME]) / gap.floors[floor, _WEIGHT])
    return min(max(taken, least), most)
