"""Finds the flights and blocked times in the way on one step. Each is passed ahead of or behind.

The limits are the rows of `conflicts.taxiways`, with the other flight's times filled in.
"""

import math
from typing import Any

from taxidsl.network.trajectory.arrays import Floats, Ints, Records
from taxidsl.planner.conflicts.index import Table
from taxidsl.planner.kernel import kernel
from taxidsl.planner.through_time.search_records import (
    AT_END,
    AT_START,
    LIMITS,
    OBSTACLES,
    PASSING,
    Aircraft,
    Obstacles,
    Request,
    Surface,
)

_AHEAD, _BEHIND = 1.0, -1.0
_TOLERANCE = 1e-4
_ANOTHER_MEETING = 60.0
"""A flight has to be away from a step for this many seconds, for others to pass in between."""


@kernel
def begin(table: Table, request: Request, obstacles: Obstacles, headway: float) -> None:
    """Forgets the last search, and lists who is on each segment while the flight could be."""
    obstacles.used[OBSTACLES] = obstacles.used[LIMITS] = 0
    obstacles.first_on_segment.fill(-1)
    obstacles.of_row.fill(-1)
    obstacles.of_step.fill(-1)
    since, until = request.earliest_start - headway, request.latest_end + headway
    for row in range(len(table.flights)):
        for number in range(table.flights[row]["legs"]):
            leg = table.legs[row, number]
            if leg["goes"] >= since and leg["comes"] <= until:
                entry = row * table.legs.shape[1] + number
                obstacles.next_on_segment[entry] = obstacles.first_on_segment[leg["segment"]]
                obstacles.first_on_segment[leg["segment"]] = entry


@kernel
def has_room(obstacles: Obstacles, blocks: int) -> bool:
    """Returns whether there is room for the obstacles of one more step, given the number of blocks."""
    more = len(obstacles.of_row) + blocks
    limits = 20 * len(obstacles.next_on_segment) + 2 * more
    return bool(
        obstacles.used[OBSTACLES] + more < len(obstacles.all)
        and obstacles.used[LIMITS] + min(limits, len(obstacles.limits) // 2) < len(obstacles.limits)
    )


@kernel
def collect(
    surface: Surface, table: Table, aircraft: Aircraft, request: Request, obstacles: Obstacles, step: int
) -> None:
    """Works out a step's obstacles, once for each search, and puts them in order of time."""
    if obstacles.of_step[step, 0] >= 0:
        return
    first, here, mine = obstacles.used[OBSTACLES], surface.steps[step], aircraft.steps[step]
    for pair in range(here["pairs"], here["pairs_end"]):
        entry = obstacles.first_on_segment[surface.pairs[pair]["second"]]
        while entry >= 0:
            row, number = entry // table.legs.shape[1], entry % table.legs.shape[1]
            other, leg = table.flights[row], table.legs[row, number]
            distance = aircraft.distance[other["size"]]
            if surface.present[distance, pair]:
                obstacles.of_row[row] = _meeting(obstacles, len(request.blocks), first, row, leg)
                obstacle = obstacles.all[obstacles.of_row[row]]
                pushing = (
                    aircraft.pushing if mine["is_first"] else 1.0,
                    other["pushing"] if number == 0 else 1.0,
                )
                _keep_distance(
                    surface, obstacles, obstacle, here, mine["least"], distance, pair, leg, pushing
                )
                _take_turns_at_nodes(
                    table, obstacles, obstacle, here, mine, row, number, aircraft.pushes_back, surface.headway
                )
            entry = obstacles.next_on_segment[entry]
    _keep_out_of_blocks(request, obstacles, step, here, mine)
    obstacles.of_step[step, 0], obstacles.of_step[step, 1] = first, obstacles.used[OBSTACLES]
    _sort(obstacles, first, obstacles.used[OBSTACLES], mine["least"])


@kernel
def _meeting(obstacles: Obstacles, blocks: int, first: int, row: int, leg: Any) -> int:
    """Returns the obstacle that another flight's leg belongs to. A flight that comes by twice makes two."""
    latest: int = obstacles.of_row[row]
    if latest >= first:
        for number in range(obstacles.used[OBSTACLES] - 1, first - 1, -1):
            obstacle = obstacles.all[number]
            apart = max(obstacle["since"] - leg["goes"], leg["comes"] - obstacle["until"])
            if obstacle["owner"] == row and apart < _ANOTHER_MEETING:
                return number
        if not has_room(obstacles, blocks):
            return latest
    return _new_obstacle(obstacles, row)


@kernel
def _keep_distance(
    surface: Surface,
    obstacles: Obstacles,
    obstacle: Any,
    here: Any,
    least: float,
    distance: int,
    pair: int,
    leg: Any,
    pushing: tuple[float, float],
) -> None:
    """Adds the limits that keep the flight away from another's leg. `pushing` has the share of each."""
    corners, mirror = surface.corners, surface.pairs[pair]["mirror"]
    mine, theirs = here["backward"], leg["backward"]
    enters, taken = leg["enters"], leg["exits"] - leg["enters"]
    for corner in range(corners.shape[4]):
        share = corners[distance, pair, mine, theirs, corner, 0]
        other = corners[distance, pair, mine, theirs, corner, 1]
        time = enters + other * taken * pushing[1] - leg["ahead"]
        _limit(obstacles, obstacle, _AHEAD, share, time - surface.rounding, least)
        other = corners[distance, mirror, theirs, mine, corner, 0]
        share = corners[distance, mirror, theirs, mine, corner, 1]
        time = leg["goes"] if other == 1 else enters + other * taken + leg["behind"]
        _limit(obstacles, obstacle, _BEHIND, share * pushing[0], time + surface.rounding, least)


@kernel
def _take_turns_at_nodes(
    table: Table,
    obstacles: Obstacles,
    obstacle: Any,
    here: Any,
    mine: Any,
    row: int,
    number: int,
    pushes_back: bool,
    headway: float,
) -> None:
    """Adds the limits that keep the headway at the step's last node, and at a route's first node."""
    leg = table.legs[row, number]
    for my_end in range(0 if mine["is_first"] else 1, 2):
        node = here["end"] if my_end else here["start"]
        for their_end in range(2):
            if node == (leg["end"] if their_end else leg["start"]):
                comes = leg["exits"] if their_end else leg["comes"]
                goes = leg["goes"] if their_end else leg["enters"]
                if table.flights[row]["pushback"] and number + their_end == 1:
                    comes = table.legs[row, 0]["enters"]
                reaches = 0 if mine["is_first"] and pushes_back else my_end
                _limit(obstacles, obstacle, _AHEAD, float(my_end), comes - headway, mine["least"])
                _limit(obstacles, obstacle, _BEHIND, float(reaches), goes + headway, mine["least"])


@kernel
def _keep_out_of_blocks(request: Request, obstacles: Obstacles, step: int, here: Any, mine: Any) -> None:
    for number in range(len(request.blocks)):
        block = request.blocks[number]
        if block["kind"] == AT_START:
            applies = mine["is_first"] and (block["place"] < 0 or block["place"] == here["start"])
            enters = leaves = 0.0
        elif block["kind"] == AT_END:
            applies = mine["is_last"] and (block["place"] < 0 or block["place"] == here["end"])
            enters = leaves = 1.0
        else:
            enters, leaves = request.areas[block["place"], step, 0], request.areas[block["place"], step, 1]
            applies = enters <= leaves
            if block["kind"] == PASSING:
                applies, enters = leaves == 1 and not mine["is_last"], 1.0
        if applies:
            obstacle = obstacles.all[_new_obstacle(obstacles, block["owner"])]
            _limit(obstacles, obstacle, _AHEAD, leaves, block["since"], 0.0)
            _limit(obstacles, obstacle, _BEHIND, enters, block["until"], 0.0)


@kernel
def _new_obstacle(obstacles: Obstacles, owner: int) -> int:
    number: int = obstacles.used[OBSTACLES]
    obstacles.used[OBSTACLES] += 1
    obstacle = obstacles.all[number]
    obstacle["owner"], obstacle["ahead"], obstacle["behind"] = owner, -1, -1
    obstacle["since"], obstacle["until"], obstacle["stay"] = math.inf, -math.inf, math.inf
    return number


@kernel
def _limit(obstacles: Obstacles, obstacle: Any, side: float, share: float, time: float, least: float) -> None:
    """Adds a limit to an obstacle, unless an existing one implies it. It replaces one that it implies."""
    if side == _AHEAD:
        obstacle["since"] = min(obstacle["since"], time)
        if share == 1:
            obstacle["stay"] = min(obstacle["stay"], time)
    else:
        obstacle["until"] = max(obstacle["until"], time)
    first = other = obstacle["ahead"] if side == _AHEAD else obstacle["behind"]
    while other >= 0:
        limit = obstacles.limits[other]
        further = side * (share - limit["share"])
        looser = side * (time - limit["time"]) - further * least
        if further <= 0 and looser >= 0:
            return
        if further >= 0 and looser <= 0:
            limit["share"], limit["time"] = share, time
            return
        other = limit["next"]
    number = obstacles.used[LIMITS]
    obstacles.used[LIMITS] += 1
    limit = obstacles.limits[number]
    limit["share"], limit["time"], limit["next"] = share, time, first
    if side == _AHEAD:
        obstacle["ahead"] = number
    else:
        obstacle["behind"] = number


@kernel
def _sort(obstacles: Obstacles, first: int, end: int, least: float) -> None:
    """Sorts a step's obstacles by when the flight would meet them, and bounds the gaps between them."""
    in_order = obstacles.in_order
    for number in range(first, end):
        obstacle = obstacles.all[number]
        ahead, behind = obstacles.limits[obstacle["ahead"]], obstacles.limits[obstacle["behind"]]
        obstacle["key"] = ahead["time"] + behind["time"] - (ahead["share"] + behind["share"]) * least
        place = number
        while place > first and obstacles.all[in_order[place - 1]["obstacle"]]["key"] > obstacle["key"]:
            in_order[place]["obstacle"] = in_order[place - 1]["obstacle"]
            place -= 1
        in_order[place]["obstacle"] = number
    until, since, stay = -math.inf, math.inf, math.inf
    for place in range(first, end):
        until = max(until, obstacles.all[in_order[place]["obstacle"]]["until"])
        in_order[place]["behind_until"] = until
    for place in range(end - 1, first - 1, -1):
        obstacle = obstacles.all[in_order[place]["obstacle"]]
        since, stay = min(since, obstacle["since"]), min(stay, obstacle["stay"])
        in_order[place]["ahead_since"], in_order[place]["stay_until"] = since, stay


@kernel
def mark_those_met(
    surface: Surface,
    table: Table,
    aircraft: Aircraft,
    request: Request,
    obstacles: Obstacles,
    path: Ints,
    times: Floats,
    met_at: Floats,
) -> None:
    """Notes in `met_at`, for each row of the table, the first time that a timed path runs into it."""
    begin(table, request, obstacles, surface.headway)
    limits = obstacles.limits
    for leg in range(len(path)):
        step, enters, exits = path[leg], times[2 * leg + 1], times[2 * leg + 2]
        if not has_room(obstacles, len(request.blocks)):
            return
        collect(surface, table, aircraft, request, obstacles, step)
        for number in range(obstacles.of_step[step, 0], obstacles.of_step[step, 1]):
            obstacle = obstacles.all[number]
            goes_on_in_time = times[2 * leg + 3] <= obstacle["stay"] + _TOLERANCE
            is_ahead = goes_on_in_time and _keeps(limits, obstacle["ahead"], enters, exits, _AHEAD)
            is_clear = is_ahead or _keeps(limits, obstacle["behind"], enters, exits, _BEHIND)
            if obstacle["owner"] >= 0 and not is_clear:
                met_at[obstacle["owner"]] = min(met_at[obstacle["owner"]], enters)


@kernel
def _keeps(limits: Records, number: int, enters: float, exits: float, side: float) -> bool:
    while number >= 0:
        limit = limits[number]
        if side * (enters + limit["share"] * (exits - enters) - limit["time"]) > _TOLERANCE:
            return False
        number = limit["next"]
    return True
