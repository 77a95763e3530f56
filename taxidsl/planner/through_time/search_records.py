"""Defines the records of arrays that the search's loops work on."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from taxidsl.network.trajectory.arrays import Floats, Ints, Mask

Records = NDArray[Any]


class Surface(NamedTuple):
    """Describes the airport. Steps, segments and nodes are numbered as in `Network` and `Proximity`.

    Step s leads on by the arcs from `first_arc[s]` to `first_arc[s + 1]`, and a segment's near pairs are
    found from `first_pair` in the same way. `present` and `corners` are over distances, and then pairs.
    """

    segment: Ints
    backward: Ints
    ends: Ints
    first_arc: Ints
    arc_head: Ints
    first_pair: Ints
    pair_second: Ints
    mirror: Ints
    present: Mask
    corners: Floats
    headway: float
    rounding: float


class Aircraft(NamedTuple):
    """Describes one flight, with its prices as in `Movement`.

    By step: `least` and `slack` in seconds, the `extra` cost of starting or ending with it, and the least
    cost and time that are still to go after it. `turn_time` and `turn_cost` are by arc, and `may_hold` by
    node. A stop at the end of a step that `holds_short` is the last before a runway. `distance` numbers its
    distance from each size of aircraft.

    A landing `starts_at_once`: each second that it starts later costs `start_delay`.
    """

    least: Floats
    slack: Floats
    extra: Floats
    is_first: Mask
    is_last: Mask
    cost_to_go: Floats
    time_to_go: Floats
    turn_time: Floats
    turn_cost: Floats
    may_hold: Mask
    holds_short: Mask
    distance: Ints
    pushes_back: bool
    pushing: float
    starts_at_once: bool
    start_delay: float
    scheduled: float
    slot: float
    latest_end: float
    taxi: float
    hold: float
    restart: float
    finish: float
    deviation: float
    lateness: float
    lag: float
    full_after: float


IN_AREA, PASSING, AT_START, AT_END = range(4)
BLOCK = np.dtype([("kind", int), ("place", int), ("owner", int), ("since", float), ("until", float)])
"""For a time, a block keeps the flight out of area `place`, or from starting or ending at that node."""


class Request(NamedTuple):
    """Asks for a way that takes only `allowed` steps and arcs, and costs less than `cutoff`.

    `stops` has the seconds for which it has to stop after each step.
    `areas[area, step]` has the shares between which a step is in an area. `open_ends` lists the spans of time
    in which some destination is not blocked.
    """

    allowed: Mask
    allowed_arcs: Mask
    stops: Floats
    blocks: Records
    areas: Floats
    open_ends: Floats
    earliest_start: float
    latest_start: float
    latest_end: float
    cutoff: float


OBSTACLE = np.dtype(
    [
        ("owner", int),
        ("ahead", int),  # the first of the limits that hold if the flight passes ahead of it
        ("behind", int),  # and if it passes behind it
        ("since", float),  # the earliest limit for passing ahead
        ("until", float),  # the latest limit for passing behind
        ("stay", float),  # having passed ahead, until when the flight may stay at the step's end
        ("key", float),  # the order of obstacles on a step
    ]
)
LIMIT = np.dtype([("share", float), ("time", float), ("next", int)])
"""The flight is at this share of the step no later, or no earlier, than this time."""

LABEL = np.dtype(
    [
        ("step", int),
        ("gap", int),  # it passes behind this many of the step's obstacles, and ahead of the rest
        ("parent", int),
        ("sibling", int),  # the label of the same step that was expanded before it
        ("holds", bool),  # it is its parent after a full stop
        ("earliest", float),  # it can be at the step's end at any time from `earliest` to `latest`
        ("latest", float),
        ("stay", float),  # until when it could stand there before somebody comes
        ("cost", float),  # at `earliest`
        ("dearer_from", float),  # until then each second more costs `early_rate`, and after it `late_rate`
        ("early_rate", float),
        ("late_rate", float),
        ("least", float),  # the seconds on the step at full speed, with its turn and any break-away
    ]
)
OBSTACLES, LIMITS, LABELS, QUEUED = range(4)


class Workspace(NamedTuple):
    """Holds one search's memory. `used` counts the `OBSTACLES`, `LIMITS`, `LABELS` and `QUEUED`."""

    used: Ints
    first_on_segment: Ints
    next_on_segment: Ints
    obstacle_of_row: Ints
    first_obstacle: Ints
    obstacle_count: Ints
    obstacles: Records
    in_order: Ints
    behind_until: Floats
    ahead_since: Floats
    stay_until: Floats
    limits: Records
    floors: Floats
    ceilings: Floats
    labels: Records
    last_expanded: Ints
    queue: Ints
    priority: Floats
    path: Ints
    times: Floats


def workspace(segments: int, steps: int, table_shape: tuple[int, ...], labels: int) -> Workspace:
    (rows, legs), obstacles, limits = table_shape, 200_000, 1_000_000
    return Workspace(
        used=np.zeros(4, dtype=int),
        first_on_segment=np.empty(segments, dtype=int),
        next_on_segment=np.empty(rows * legs, dtype=int),
        obstacle_of_row=np.empty(rows, dtype=int),
        first_obstacle=np.empty(steps, dtype=int),
        obstacle_count=np.empty(steps, dtype=int),
        obstacles=np.empty(obstacles, dtype=OBSTACLE),
        in_order=np.empty(obstacles, dtype=int),
        behind_until=np.empty(obstacles),
        ahead_since=np.empty(obstacles),
        stay_until=np.empty(obstacles),
        limits=np.empty(limits, dtype=LIMIT),
        floors=np.empty((1024, 2)),
        ceilings=np.empty((1024, 2)),
        labels=np.empty(labels, dtype=LABEL),
        last_expanded=np.empty(steps, dtype=int),
        queue=np.empty(labels, dtype=int),
        priority=np.empty(labels),
        path=np.empty(steps, dtype=int),
        times=np.empty(2 * steps + 2),
    )
