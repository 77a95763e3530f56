"""Defines the records of arrays that the search's loops work on."""

from typing import NamedTuple

import numpy as np

from taxidsl.network.trajectory.arrays import Floats, Ints, Mask, Records, columns

STEP = columns(ints="segment backward start end arcs arcs_end pairs pairs_end")
"""A step goes from node `start` to node `end`. It leads on by its `arcs`, and has its near `pairs`."""
PAIR = columns(ints="second mirror")


class Surface(NamedTuple):
    """Describes the airport. Steps, arcs, pairs and nodes are numbered as in `Network` and `Proximity`.

    `present` and `corners` are over distances, and then pairs.
    """

    steps: Records
    arc_head: Ints
    pairs: Records
    present: Mask
    corners: Floats
    headway: float
    rounding: float


STEP_COST = columns("least slack extra cost_to_go time_to_go", flags="is_first is_last may_hold holds_short")
"""A flight takes `least` seconds on a step, or `slack` more. It costs `extra` to start or end with the step.

After it, so much cost and time are at least still to go. The flight `may_hold` at its end, and `holds_short`
there if that is the last such place before a runway.
"""
TURN_COST = columns("time cost")


class Aircraft(NamedTuple):
    """Describes one flight, by step and by arc, with its prices as in `Movement`.

    `distance` numbers its distance from each size of aircraft. A landing `starts_at_once`: each second that
    it starts later costs `start_delay`.
    """

    steps: Records
    turns: Records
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


class Span(NamedTuple):
    """Says when a flight may start, and by when it has to end."""

    earliest_start: float
    latest_start: float
    latest_end: float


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
    ],
    align=True,
)
IN_ORDER = columns("behind_until ahead_since stay_until", "obstacle")
"""A place in the order of a step's obstacles, with the bounds that those before and after it set."""
QUEUED = columns("priority", "label")
OBSTACLES, LIMITS = range(2)
LABELS, IN_QUEUE = range(2)


class Obstacles(NamedTuple):
    """Holds what is in the way in one search. `used` counts the `OBSTACLES` and the `LIMITS`.

    The others' legs on a segment form a list. `of_step` has each step's first obstacle, and their end.
    """

    used: Ints
    first_on_segment: Ints
    next_on_segment: Ints
    of_row: Ints
    of_step: Ints
    all: Records
    in_order: Records
    limits: Records


class Gap(NamedTuple):
    """Has room for the floors and the ceilings of one gap."""

    floors: Floats
    ceilings: Floats


class Labels(NamedTuple):
    """Holds one search's labels and the way that it finds. `used` counts `LABELS` and those `IN_QUEUE`."""

    used: Ints
    all: Records
    last_expanded: Ints
    queue: Records
    path: Ints
    times: Floats


def room_for_obstacles(segments: int, steps: int, rows: int, legs: int) -> Obstacles:
    obstacles, limits = 200_000, 1_000_000
    return Obstacles(
        used=np.zeros(2, dtype=int),
        first_on_segment=np.empty(segments, dtype=int),
        next_on_segment=np.empty(rows * legs, dtype=int),
        of_row=np.empty(rows, dtype=int),
        of_step=np.empty((steps, 2), dtype=int),
        all=np.empty(obstacles, dtype=OBSTACLE),
        in_order=np.empty(obstacles, dtype=IN_ORDER),
        limits=np.empty(limits, dtype=LIMIT),
    )


def room_for_a_gap() -> Gap:
    return Gap(np.empty((1024, 2)), np.empty((1024, 2)))


def room_for_labels(steps: int) -> Labels:
    labels = 30_000
    return Labels(
        used=np.zeros(2, dtype=int),
        all=np.empty(labels, dtype=LABEL),
        last_expanded=np.empty(steps, dtype=int),
        queue=np.empty(labels, dtype=QUEUED),
        path=np.empty(steps, dtype=int),
        times=np.empty(2 * steps + 2),
    )
