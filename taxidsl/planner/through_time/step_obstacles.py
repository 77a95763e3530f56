"""Finds the flights and blocked times in the way on one step. Each is passed ahead of or behind.

The limits are the rows of `conflicts.taxiways`, with the other flight's times filled in.
"""

import math

from taxidsl.network.trajectory.arrays import Floats, Ints
from taxidsl.planner.conflicts.index import Table
from taxidsl.planner.kernel import kernel
from taxidsl.planner.through_time.search_records import (
    AT_END,
    AT_START,
    LIMITS,
    OBSTACLES,
    PASSING,
    Aircraft,
    Request,
    Surface,
    Workspace,
)

_TOLERANCE = 1e-4
_ANOTHER_MEETING = 60.0
"""A flight has to be away from a step for this many seconds, for others to pass in between."""


@kernel
def begin(table: Table, request: Request, space: Workspace, headway: float) -> None:
    """Forgets the last search, and lists who is on each segment while the flight could be."""
    space.used[:] = 0
    space.first_on_segment[:] = -1
    space.obstacle_of_row[:] = -1
    space.first_obstacle[:] = -1
    space.last_expanded[:] = -1
    since, until = request.earliest_start - headway, request.latest_end + headway
    for row in range(len(table.legs)):
        for leg in range(table.legs[row]):
            if table.goes[row, leg] >= since and table.comes[row, leg] <= until:
                entry, segment = row * table.segment.shape[1] + leg, table.segment[row, leg]
                space.next_on_segment[entry] = space.first_on_segment[segment]
                space.first_on_segment[segment] = entry


@kernel
def has_room(table: Table, request: Request, space: Workspace) -> bool:
    """Returns whether the workspace has room for the obstacles of one more step."""
    obstacles = len(table.legs) + len(request.blocks)
    limits = 20 * len(space.next_on_segment) + 2 * obstacles
    return bool(
        space.used[OBSTACLES] + obstacles < len(space.obstacles)
        and space.used[LIMITS] + min(limits, len(space.limits) // 2) < len(space.limits)
    )


@kernel
def collect(
    surface: Surface, table: Table, aircraft: Aircraft, request: Request, space: Workspace, step: int
) -> None:
    """Works out a step's obstacles, once for each search, and puts them in order of time."""
    if space.first_obstacle[step] >= 0:
        return
    first = space.first_obstacle[step] = space.used[OBSTACLES]
    segment = surface.segment[step]
    for pair in range(surface.first_pair[segment], surface.first_pair[segment + 1]):
        entry = space.first_on_segment[surface.pair_second[pair]]
        while entry >= 0:
            row, leg = divmod(entry, table.segment.shape[1])
            if surface.present[aircraft.distance[table.size[row]], pair]:
                space.obstacle_of_row[row] = _meeting(table, request, space, first, row, leg)
                _keep_distance(surface, table, aircraft, space, step, pair, row, leg)
                _take_turns_at_nodes(surface, table, aircraft, space, step, row, leg)
            entry = space.next_on_segment[entry]
    _keep_out_of_blocks(surface, aircraft, request, space, step)
    space.obstacle_count[step] = space.used[OBSTACLES] - first
    _sort(space, first, space.used[OBSTACLES], aircraft.least[step])


@kernel
def _meeting(table: Table, request: Request, space: Workspace, first: int, row: int, leg: int) -> int:
    """Returns the obstacle that another flight's leg belongs to. A flight that comes by twice makes two."""
    latest: int = space.obstacle_of_row[row]
    if latest < first:
        return _new_obstacle(space, row)
    for number in range(space.used[OBSTACLES] - 1, first - 1, -1):
        obstacle = space.obstacles[number]
        apart = max(obstacle["since"] - table.goes[row, leg], table.comes[row, leg] - obstacle["until"])
        if obstacle["owner"] == row and apart < _ANOTHER_MEETING:
            return number
    return _new_obstacle(space, row) if has_room(table, request, space) else latest


@kernel
def _keep_distance(
    surface: Surface,
    table: Table,
    aircraft: Aircraft,
    space: Workspace,
    step: int,
    pair: int,
    row: int,
    leg: int,
) -> None:
    obstacle, least, corners = space.obstacle_of_row[row], aircraft.least[step], surface.corners
    distance, mirror = aircraft.distance[table.size[row]], surface.mirror[pair]
    mine, theirs = surface.backward[step], table.backward[row, leg]
    enters, taken = table.enters[row, leg], table.exits[row, leg] - table.enters[row, leg]
    for corner in range(corners.shape[4]):
        share = corners[distance, pair, mine, theirs, corner, 0]
        other = corners[distance, pair, mine, theirs, corner, 1]
        time = enters + other * taken * (table.pushing[row] if leg == 0 else 1.0) - table.ahead[row, leg]
        _limit(space, obstacle, True, share, time - surface.rounding, least)
        other = corners[distance, mirror, theirs, mine, corner, 0]
        share = corners[distance, mirror, theirs, mine, corner, 1]
        time = table.goes[row, leg] if other == 1 else enters + other * taken + table.behind[row, leg]
        share *= aircraft.pushing if aircraft.is_first[step] else 1.0
        _limit(space, obstacle, False, share, time + surface.rounding, least)


@kernel
def _take_turns_at_nodes(
    surface: Surface, table: Table, aircraft: Aircraft, space: Workspace, step: int, row: int, leg: int
) -> None:
    """Adds the limits that keep the headway at the step's last node, and at a route's first node."""
    obstacle, least = space.obstacle_of_row[row], aircraft.least[step]
    for my_end in range(0 if aircraft.is_first[step] else 1, 2):
        node = surface.ends[surface.segment[step], my_end ^ surface.backward[step]]
        for their_end in range(2):
            if surface.ends[table.segment[row, leg], their_end ^ table.backward[row, leg]] == node:
                comes = table.exits[row, leg] if their_end else table.comes[row, leg]
                goes = table.goes[row, leg] if their_end else table.enters[row, leg]
                if table.pushback[row] and leg + their_end == 1:
                    comes = table.enters[row, 0]
                reaches = 0 if aircraft.is_first[step] and aircraft.pushes_back else my_end
                _limit(space, obstacle, True, float(my_end), comes - surface.headway, least)
                _limit(space, obstacle, False, float(reaches), goes + surface.headway, least)


@kernel
def _keep_out_of_blocks(
    surface: Surface, aircraft: Aircraft, request: Request, space: Workspace, step: int
) -> None:
    is_first, is_last = aircraft.is_first[step], aircraft.is_last[step]
    for number in range(len(request.blocks)):
        block = request.blocks[number]
        if block["kind"] == AT_START or block["kind"] == AT_END:
            end = 1 if block["kind"] == AT_END else 0
            node = surface.ends[surface.segment[step], end ^ surface.backward[step]]
            applies = (is_last if end else is_first) and (block["place"] < 0 or block["place"] == node)
            enters = leaves = float(end)
        else:
            enters, leaves = request.areas[block["place"], step, 0], request.areas[block["place"], step, 1]
            applies = enters <= leaves
            if block["kind"] == PASSING:
                applies, enters = leaves == 1 and not is_last, 1.0
        if applies:
            obstacle = _new_obstacle(space, block["owner"])
            _limit(space, obstacle, True, leaves, block["since"], 0.0)
            _limit(space, obstacle, False, enters, block["until"], 0.0)


@kernel
def _new_obstacle(space: Workspace, owner: int) -> int:
    number: int = space.used[OBSTACLES]
    space.used[OBSTACLES] += 1
    obstacle = space.obstacles[number]
    obstacle["owner"], obstacle["ahead"], obstacle["behind"] = owner, -1, -1
    obstacle["since"], obstacle["until"], obstacle["stay"] = math.inf, -math.inf, math.inf
    return number


@kernel
def _limit(space: Workspace, number: int, ahead: bool, share: float, time: float, least: float) -> None:
    """Adds a limit to an obstacle, unless an existing one implies it. It replaces one that it implies."""
    obstacle, sign = space.obstacles[number], 1.0 if ahead else -1.0
    if ahead:
        obstacle["since"] = min(obstacle["since"], time)
        if share == 1:
            obstacle["stay"] = min(obstacle["stay"], time)
    else:
        obstacle["until"] = max(obstacle["until"], time)
    first = other = obstacle["ahead"] if ahead else obstacle["behind"]
    while other >= 0:
        limit = space.limits[other]
        further = sign * (share - limit["share"])
        looser = sign * (time - limit["time"]) - further * least
        if further <= 0 and looser >= 0:
            return
        if further >= 0 and looser <= 0:
            limit["share"], limit["time"] = share, time
            return
        other = limit["next"]
    limit = space.limits[space.used[LIMITS]]
    limit["share"], limit["time"], limit["next"] = share, time, first
    if ahead:
        obstacle["ahead"] = space.used[LIMITS]
    else:
        obstacle["behind"] = space.used[LIMITS]
    space.used[LIMITS] += 1


@kernel
def _sort(space: Workspace, first: int, end: int, least: float) -> None:
    """Sorts a step's obstacles by when the flight would meet them, and bounds the gaps between them."""
    for number in range(first, end):
        obstacle = space.obstacles[number]
        ahead, behind = space.limits[obstacle["ahead"]], space.limits[obstacle["behind"]]
        obstacle["key"] = ahead["time"] + behind["time"] - (ahead["share"] + behind["share"]) * least
        place = number
        while place > first and space.obstacles[space.in_order[place - 1]]["key"] > obstacle["key"]:
            space.in_order[place] = space.in_order[place - 1]
            place -= 1
        space.in_order[place] = number
    until, since, stay = -math.inf, math.inf, math.inf
    for place in range(first, end):
        until = space.behind_until[place] = max(until, space.obstacles[space.in_order[place]]["until"])
    for place in range(end - 1, first - 1, -1):
        obstacle = space.obstacles[space.in_order[place]]
        since = space.ahead_since[place] = min(since, obstacle["since"])
        stay = space.stay_until[place] = min(stay, obstacle["stay"])


@kernel
def mark_those_met(
    surface: Surface,
    table: Table,
    aircraft: Aircraft,
    request: Request,
    space: Workspace,
    path: Ints,
    times: Floats,
    met_at: Floats,
) -> None:
    """Notes in `met_at`, for each row of the table, the first time that a timed path runs into it."""
    begin(table, request, space, surface.headway)
    for leg in range(len(path)):
        step, enters, exits = path[leg], times[2 * leg + 1], times[2 * leg + 2]
        if not has_room(table, request, space):
            return
        collect(surface, table, aircraft, request, space, step)
        first = space.first_obstacle[step]
        for number in range(first, first + space.obstacle_count[step]):
            obstacle = space.obstacles[number]
            goes_on_in_time = times[2 * leg + 3] <= obstacle["stay"] + _TOLERANCE
            is_ahead = goes_on_in_time and _keeps(space, obstacle["ahead"], enters, exits, 1.0)
            is_clear = is_ahead or _keeps(space, obstacle["behind"], enters, exits, -1.0)
            if obstacle["owner"] >= 0 and not is_clear:
                met_at[obstacle["owner"]] = min(met_at[obstacle["owner"]], enters)


@kernel
def _keeps(space: Workspace, number: int, enters: float, exits: float, sign: float) -> bool:
    while number >= 0:
        limit = space.limits[number]
        if sign * (enters + limit["share"] * (exits - enters) - limit["time"]) > _TOLERANCE:
            return False
        number = limit["next"]
    return True
