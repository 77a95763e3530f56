"""Lists the (flight, node, node, stage) combinations that candidate routes really take."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from taxidsl.network.trajectory.arrays import Floats, Ints, Mask
from taxidsl.network.trajectory.movement import Movement
from taxidsl.network.trajectory.stages import SEGMENTS


@dataclass(frozen=True, eq=False)
class Steps:
    """Holds an entry for each step. A step from a node to itself is a place where the aircraft may hold.

    `start` and `end` number the `node_names`. `taken_by` says which of its flight's candidates take a step.
    `at` gives, for each flight, stage and candidate, the step, or -1 if there is none or an earlier
    candidate has the same one.
    """

    flight: Ints
    start: Ints
    end: Ints
    stage: Ints
    slack: Floats
    taken_by: Mask
    at: Ints
    node_names: tuple[str, ...]


def steps_of(movements: Sequence[Movement]) -> Steps:
    shape = len(movements), max(m.stages for m in movements), max(len(m.routes) for m in movements)
    start, end = np.full((2, *shape), -1)
    slack = np.zeros(shape)
    numbers: dict[str, int] = {}
    for flight, movement in enumerate(movements):
        for candidate, route in enumerate(movement.routes):
            node_of_stage = np.repeat([numbers.setdefault(node, len(numbers)) for node in route.nodes], 2)
            is_step = route.may_hold[:-1].copy()
            is_step[SEGMENTS] = True
            start[flight, : len(is_step), candidate] = np.where(is_step, node_of_stage[:-1], -1)
            end[flight, : len(is_step), candidate] = node_of_stage[1:]
            slack[flight, : len(node_of_stage), candidate] = movement.slack(route)
    key = np.where(start < 0, -1, start * len(numbers) + end)
    same = key[..., :, None] == key[..., None, :]
    first = (key >= 0) & (same.argmax(axis=-1) == np.arange(shape[2]))
    flights, stages, _ = np.nonzero(first)
    at = np.where(first, first.cumsum().reshape(shape) - 1, -1)
    return Steps(flights, start[first], end[first], stages, slack[first], same[first], at, tuple(numbers))
