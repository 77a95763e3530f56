"""Works out how a flight can get through one gap between a step's obstacles.

With `exit` as the time at the step's end and `taken` as the seconds on it, each limit is a *floor*,
exit ≥ time + weight × taken, or a *ceiling* of the same form. Together they leave a convex polygon.
"""

import math

from taxidsl.network.trajectory.arrays import Floats
from taxidsl.planner.kernel import kernel
from taxidsl.planner.through_time.search_records import Workspace

_TIME, _WEIGHT = 0, 1
SLACK = 1e-7
"""This many seconds are put down to floating-point noise."""


@kernel
def gather(
    space: Workspace, step: int, gap: int, earliest: float, latest: float, most: float
) -> tuple[int, int]:
    """Fills in the floors and ceilings for entering between two times, and returns their counts."""
    first, end = space.first_obstacle[step], space.first_obstacle[step] + space.obstacle_count[step]
    if gap > 0:
        earliest = max(earliest, space.behind_until[first + gap - 1] - most)
    if first + gap < end:
        latest = min(latest, space.ahead_since[first + gap])
    if earliest > latest + SLACK:
        return 0, 0
    space.floors[0, _TIME], space.floors[0, _WEIGHT] = earliest, 1.0
    space.ceilings[0, _TIME], space.ceilings[0, _WEIGHT] = latest, 1.0
    floors = ceilings = 1
    place = first + gap - 1
    while place >= first and space.behind_until[place] > earliest:
        behind = space.obstacles[space.in_order[place]]["behind"]
        floors = _copy(space, behind, space.floors, floors, earliest, math.inf)
        place -= 1
    place = first + gap
    while place < end and space.ahead_since[place] < latest + most:
        ahead = space.obstacles[space.in_order[place]]["ahead"]
        ceilings = _copy(space, ahead, space.ceilings, ceilings, -math.inf, latest + most)
        place += 1
    if max(floors, ceilings) == len(space.floors):  # some may be missing
        return 0, 0
    return floors, ceilings


@kernel
def _copy(space: Workspace, number: int, into: Floats, count: int, since: float, until: float) -> int:
    """Appends the limits that lie between two times, as no others can bind. Returns the new count."""
    while number >= 0 and count < len(into):
        limit = space.limits[number]
        if since < limit["time"] < until:
            into[count, _TIME], into[count, _WEIGHT] = limit["time"], 1 - limit["share"]
            count += 1
        number = limit["next"]
    return count


@kernel
def durations(space: Workspace, floors: int, ceilings: int, least: float, most: float) -> tuple[float, float]:
    """Returns the least and the most seconds on the step. If there is no way, the first is greater."""
    for floor in range(floors):
        for ceiling in range(ceilings):
            room = space.ceilings[ceiling, _TIME] - space.floors[floor, _TIME] + SLACK
            narrowing = space.floors[floor, _WEIGHT] - space.ceilings[ceiling, _WEIGHT]
            if narrowing > 0:
                most = min(most, room / narrowing)
            elif narrowing < 0:
                least = max(least, room / narrowing)
            elif room < 0:
                return math.inf, 0.0
    return least, most


@kernel
def exits(space: Workspace, floors: int, ceilings: int, least: float, most: float) -> tuple[float, float]:
    """Returns the earliest and the latest time at the step's end, for the possible `durations`."""
    earliest, latest = -math.inf, math.inf
    for floor in range(floors):
        earliest = max(earliest, space.floors[floor, _TIME] + space.floors[floor, _WEIGHT] * least)
    for ceiling in range(ceilings):
        latest = min(latest, space.ceilings[ceiling, _TIME] + space.ceilings[ceiling, _WEIGHT] * most)
    return earliest, max(earliest, latest)


@kernel
def nearest_duration(
    space: Workspace, floors: int, ceilings: int, least: float, most: float, exit_time: float, wanted: float
) -> float:
    """Returns the seconds on the step that are nearest to `wanted` and allow leaving at `exit_time`."""
    taken = wanted
    for ceiling in range(ceilings):
        if space.ceilings[ceiling, _WEIGHT] > 1e-6:
            room = exit_time - space.ceilings[ceiling, _TIME]
            taken = max(taken, room / space.ceilings[ceiling, _WEIGHT])
    for floor in range(floors):
        if space.floors[floor, _WEIGHT] > 1e-6:
            taken = min(taken, (exit_time - space.floors[floor, _TIME]) / space.floors[floor, _WEIGHT])
    return min(max(taken, least), most)
