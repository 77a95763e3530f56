"""Works out every aircraft's times from the passing orders, and what they cost. numba compiles these loops.

Each aircraft rolls at full speed, and waits at a gate until the other aircraft is through. If the orders wait
for each other in a ring there are no times. Otherwise no delay can cause a collision or a deadlock.
"""

import math
from typing import Any, NamedTuple

from taxidsl.network.trajectory.arrays import Floats, Records, columns
from taxidsl.planner.control.course import SAME_PLACE
from taxidsl.planner.control.zones import AT, CLEAR, GAP, STAND
from taxidsl.planner.kernel import kernel

NOBODY = -1


PRICES = "taxi hold restart finish lateness deviation lag full_after slowing"
LIMITS = "length rolls_from latest_start latest_end slot pad holdover"
AIRCRAFT = columns(
    f"{PRICES} {LIMITS} seen free stood locked here leaves waited room known start end lost cost",
    "started sightings barriers barriers_end next_barrier steps first_zone blocked",
)
"""An aircraft was last `seen` at some progress, having `stood` there, and can move on when it is `free`.

It is too late to give it a gate short of `locked`. `slowing` is the time that it may add to each second of
progress without a stop. The columns from `here` on are worked out: it `leaves` the last place where it has
`waited`, with `room` left for slowing down, and its times are final up to `known`, or else a zone `blocked`
it. On the way from its `start` to its `end` it has `lost` some seconds.
"""

ZONE = columns("wait tried", "key leads leader follower gates gates_end other other_end row next")
"""The `follower` obeys the gates from `gates` to `gates_end`. If it led, the `other` ones would hold.

It has to `wait` so many seconds in the zone. The other order was last `tried` at that time. `key` names the
`Zone`, and `leads` is the leader's place among its flights.
"""


class Board(NamedTuple):
    """All that the loops go by. `past` and `steps` have pairs of progress and time for each aircraft.

    `past` is where it was seen. From each of its `steps` it rolls on at full speed.
    """

    aircraft: Records
    zones: Records
    gates: Floats
    barriers: Floats
    past: Floats
    steps: Floats


@kernel
def work_out_times(board: Board) -> float:
    """Fills in the times, and returns their cost. That is infinite if the orders wait for each other."""
    aircraft, zones = board.aircraft, board.zones
    for number in range(len(aircraft)):
        _begin(board, number)
    for number in range(len(zones)):
        zone = zones[number]
        follower = aircraft[zone["follower"]]
        while (
            zone["gates"] < zone["gates_end"]
            and board.gates[zone["gates"], STAND] < follower["seen"] - SAME_PLACE
        ):
            zone["gates"] += 1
        zone["row"], zone["wait"], zone["next"] = zone["gates"], 0.0, follower["first_zone"]
        follower["first_zone"] = number
    has_moved = True
    while has_moved:
        has_moved = False
        for number in range(len(aircraft)):
            if _can_go_on(board, number) and _go_on(board, number):
                has_moved = True
    cost = 0.0
    for number in range(len(aircraft)):
        cost += aircraft[number]["cost"] if aircraft[number]["known"] == math.inf else math.inf
    return cost


@kernel
def time_at(board: Board, number: int, progress: float) -> float:
    """Returns when an aircraft reaches, or reached, this progress."""
    plane, steps, past = board.aircraft[number], board.steps, board.past
    if progress > plane["seen"]:
        step = plane["steps"] - 1
        while step > 0 and steps[number, step, 0] >= progress:
            step -= 1
        return float(steps[number, step, 1] + progress - steps[number, step, 0])
    after = plane["sightings"] - 1
    while after > 0 and past[number, after - 1, 0] >= progress:
        after -= 1
    if after <= 0:
        return float(past[number, 0, 1] - past[number, 0, 0] + progress if after == 0 else plane["start"])
    share = (progress - past[number, after - 1, 0]) / (past[number, after, 0] - past[number, after - 1, 0])
    return float(past[number, after - 1, 1] + share * (past[number, after, 1] - past[number, after - 1, 1]))


def progress_at(board: Board, number: int, time: float) -> float:
    """Returns how far an aircraft is expected to be at a time after it was last seen."""
    plane, progress = board.aircraft[number], board.aircraft[number]["length"]
    for place, leaves in board.steps[number, : plane["steps"]].tolist()[::-1]:
        if leaves <= time:
            return float(min(progress, place + time - leaves))
        progress = place
    return float(progress)


@kernel
def _opens(board: Board, leader: int, row: int) -> float:
    """Returns when an aircraft may leave the place where it waits for this gate."""
    gates = board.gates
    return time_at(board, leader, gates[row, CLEAR]) + max(
        0.001, float(gates[row, GAP] - gates[row, AT] + gates[row, STAND])
    )


@kernel
def _begin(board: Board, number: int) -> None:
    plane = board.aircraft[number]
    plane["here"], plane["known"], plane["leaves"] = plane["seen"], plane["seen"], plane["free"]
    plane["waited"], plane["room"], plane["lost"], plane["cost"] = plane["stood"], 0.0, 0.0, 0.0
    plane["steps"], plane["first_zone"], plane["blocked"] = 0, NOBODY, NOBODY
    plane["next_barrier"] = plane["barriers"]
    if not plane["started"]:
        plane["start"] = plane["free"]
    _add_step(board, number)


@kernel
def _can_go_on(board: Board, number: int) -> bool:
    plane = board.aircraft[number]
    if plane["blocked"] == NOBODY:
        return bool(plane["known"] < math.inf)
    zone = board.zones[plane["blocked"]]
    return bool(board.gates[zone["row"], CLEAR] <= board.aircraft[zone["leader"]]["known"])


@kernel
def _go_on(board: Board, number: int) -> bool:
    """Times an aircraft for as far as those ahead of it are timed, and says whether it got any further."""
    plane, known = board.aircraft[number], board.aircraft[number]["known"]
    while True:
        first, stand = _first_closed_gate(board, number)
        barrier = plane["next_barrier"]
        if barrier < plane["barriers_end"] and board.barriers[barrier, 0] < stand:
            _pass_barrier(board, number, barrier)
        elif first == NOBODY:
            _arrive(board, number)
            return True
        else:
            zone = board.zones[first]
            if board.gates[zone["row"], CLEAR] > board.aircraft[zone["leader"]]["known"]:
                plane["known"], plane["blocked"] = max(known, stand), first
                return bool(plane["known"] > known)
            zone["wait"] += _wait(board, number, stand, _opens(board, zone["leader"], zone["row"]))
            zone["row"] += 1


@kernel
def _first_closed_gate(board: Board, number: int) -> tuple[int, float]:
    """Returns the zone and the place of the first gate that may hold the aircraft up.

    A gate that is open in time now stays so, since an aircraft never makes up time.
    """
    plane, gates = board.aircraft[number], board.gates
    first, nearest, index = NOBODY, math.inf, plane["first_zone"]
    while index != NOBODY:
        zone = board.zones[index]
        if zone["row"] < zone["gates_end"] and gates[zone["row"], STAND] < nearest:
            _skip_open_gates(board, plane, zone)
            if zone["row"] < zone["gates_end"] and gates[zone["row"], STAND] < nearest:
                first, nearest = index, gates[zone["row"], STAND]
        index = zone["next"]
    return first, nearest


@kernel
def _skip_open_gates(board: Board, plane: Any, zone: Any) -> None:
    """Moves a zone's `row` on to its first gate that may hold the aircraft up."""
    gates, leader, row, end = board.gates, board.aircraft[zone["leader"]], zone["row"], zone["gates_end"]
    if gates[row, CLEAR] > leader["known"]:
        return
    # Most gates are open even to the delay that the leader has at the last one, which is quick to test.
    seen, last = leader["seen"], min(leader["known"], gates[end - 1, CLEAR])
    to_spare = plane["leaves"] - plane["here"] - time_at(board, zone["leader"], last) + last
    while row < end:
        stand, at, clear, gap = gates[row, STAND], gates[row, AT], gates[row, CLEAR], gates[row, GAP]
        if not (seen < clear <= last and clear + max(0.001 - stand, gap - at) <= to_spare) and (
            clear > leader["known"] or _opens(board, zone["leader"], row) > _passes(plane, stand)
        ):
            break
        row += 1
    zone["row"] = row


@kernel
def _passes(plane: Any, progress: float) -> float:
    """Returns when the aircraft passes this progress, if it waits nowhere beyond `here`."""
    if progress <= plane["here"] + SAME_PLACE:
        return float(plane["leaves"])
    return float(plane["leaves"] + plane["lag"] * _stopping(plane) + progress - plane["here"])


@kernel
def _stopping(plane: Any) -> float:
    """Returns the share of a full stop that the aircraft makes `here`, beyond slowing down."""
    return min(1.0, max(0.0, float(plane["waited"] - plane["room"])) / float(plane["full_after"]))


@kernel
def _wait(board: Board, number: int, stand: float, until: float) -> float:
    """Keeps the aircraft at `stand` until that time, and returns the seconds that this adds."""
    plane = board.aircraft[number]
    seconds = until - _passes(plane, stand)
    if seconds <= 0:
        return 0.0
    if stand > plane["here"] + SAME_PLACE:
        _move_to(plane, stand)
    else:
        plane["steps"] -= 1
    plane["leaves"] = until
    if plane["started"] or stand > 0:
        plane["waited"] += seconds
        plane["lost"] += seconds
    else:
        plane["start"] = until
    _add_step(board, number)
    return seconds


@kernel
def _move_to(plane: Any, progress: float) -> None:
    """Pays for the wait `here`, and rolls on."""
    stopping = _stopping(plane)
    plane["cost"] += stopping * (plane["restart"] + (plane["hold"] - plane["taxi"]) * plane["waited"])
    plane["leaves"] = _passes(plane, progress)
    rolling = max(0.0, progress - max(plane["here"], plane["rolls_from"]))
    plane["room"] = max(0.0, plane["room"] - plane["waited"]) + plane["slowing"] * rolling
    plane["here"], plane["waited"] = progress, 0.0


@kernel
def _add_step(board: Board, number: int) -> None:
    plane = board.aircraft[number]
    step = min(plane["steps"], board.steps.shape[1] - 1)  # beyond that many, the last one stands for the rest
    board.steps[number, step, 0] = plane["here"]
    board.steps[number, step, 1] = plane["leaves"] + plane["lag"] * _stopping(plane)
    plane["steps"] = step + 1


@kernel
def _pass_barrier(board: Board, number: int, index: int) -> None:
    plane, barriers = board.aircraft[number], board.barriers
    stand, since, until, at = barriers[index, 0], barriers[index, 1], barriers[index, 2], barriers[index, 3]
    if stand >= plane["seen"] - SAME_PLACE and _passes(plane, stand) + at - stand > since:
        _wait(board, number, stand, until - at + stand)
    plane["next_barrier"] += 1


@kernel
def _arrive(board: Board, number: int) -> None:
    plane = board.aircraft[number]
    _move_to(plane, plane["length"])
    start, end = plane["start"], plane["leaves"]
    late = max(0.0, start - plane["latest_start"]) + max(0.0, end - plane["latest_end"])
    if plane["holdover"] < math.inf:
        late += max(0.0, end - time_at(board, number, plane["pad"]) - plane["holdover"])
    plane["cost"] += plane["taxi"] * (end - start - plane["length"]) + plane["finish"] * end
    plane["cost"] += plane["lateness"] * late + plane["deviation"] * abs(end - plane["slot"])
    plane["end"], plane["known"], plane["blocked"] = end, math.inf, NOBODY


@kernel
def drop_open_gates(board: Board, since: float) -> None:
    """Drops the gates at the beginning of each zone that have been open `since` then."""
    for index in range(len(board.zones)):
        zone = board.zones[index]
        while zone["gates"] < zone["gates_end"]:
            leader, clear = zone["leader"], board.gates[zone["gates"], CLEAR]
            if clear > board.aircraft[leader]["seen"]:
                break
            if _seen_beyond(board, leader, clear) + board.gates[zone["gates"], GAP] > since:
                break
            zone["gates"] += 1


@kernel
def _seen_beyond(board: Board, number: int, progress: float) -> float:
    """Returns when an aircraft was first seen at this progress or further on, which it must have been."""
    sighting = 0
    while board.past[number, sighting, 0] < progress:
        sighting += 1
    return float(board.past[number, sighting, 1])


@kernel
def can_turn(board: Board, index: int) -> bool:
    """Says whether the leader of a zone could still be told to follow."""
    zone = board.zones[index]
    locked = board.aircraft[zone["leader"]]["locked"]
    return bool(
        zone["other"] < zone["other_end"] and board.gates[zone["other"], STAND] >= locked - SAME_PLACE
    )


@kernel
def turn(board: Board, index: int) -> None:
    """Lets the follower of a zone lead."""
    zone = board.zones[index]
    zone["leader"], zone["follower"] = zone["follower"], zone["leader"]
    zone["leads"] = 1 - zone["leads"]
    zone["gates"], zone["other"] = zone["other"], zone["gates"]
    zone["gates_end"], zone["other_end"] = zone["other_end"], zone["gates_end"]


@kernel
def order_by_time(board: Board, number: int) -> None:
    """Gives each of an aircraft's zones the order that makes for the shorter wait, by the present times."""
    for index in range(len(board.zones)):
        zone = board.zones[index]
        leader, follower = zone["leader"], zone["follower"]
        if number in (leader, follower) and can_turn(board, index):
            as_it_is = _longest_wait(board, leader, follower, zone["gates"], zone["gates_end"])
            if _longest_wait(board, follower, leader, zone["other"], zone["other_end"]) < as_it_is:
                turn(board, index)


@kernel
def _longest_wait(board: Board, leader: int, follower: int, first: int, end: int) -> float:
    longest = -math.inf
    for row in range(first, end):
        leaves = time_at(board, follower, board.gates[row, STAND] + SAME_PLACE)
        longest = max(longest, _opens(board, leader, row) - leaves)
    return longest


@kernel
def pace_for(board: Board, number: int, sight: float, caution: float, patience: float) -> tuple[float, float]:
    """Returns the pace at which an aircraft meets every gate in `sight` open, and the progress where it ends.

    It allows `caution` times the root of the time that another aircraft has yet to go. A gate far ahead is
    left for later, since much may change until then.
    """
    plane, gates = board.aircraft[number], board.gates
    now = plane["free"]
    pace, until, index = 0.0, 0.0, plane["first_zone"]
    while index != NOBODY:
        zone = board.zones[index]
        for row in range(zone["gates"], zone["gates_end"]):
            way = gates[row, STAND] - plane["seen"]
            if way > sight:
                break
            to_go = time_at(board, zone["leader"], gates[row, CLEAR]) - now
            opens = _opens(board, zone["leader"], row) + caution * math.sqrt(max(0.0, to_go))
            needed = (opens - now) / max(way, SAME_PLACE)
            if needed > pace and (needed - 1) * way + patience >= plane["slowing"] * way * way / sight:
                pace, until = needed, gates[row, STAND]
        index = zone["next"]
    return pace, until
