"""The (aircraft, node, node, stage) combinations that candidate routes really take."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from taxidsl.model.movement import Floats, Ints, Mask, Movement


@dataclass(frozen=True, eq=False)
class Steps:
    """One entry for each step. A step from a node to itself is a place where the aircraft may hold.

    `taken_by` says which of its aircraft's candidates take a step. `at` gives, for each aircraft, stage and
    candidate, the step, or -1 if there is none or an earlier candidate has the same one.
    """

    aircraft: Ints
    start: Ints
    end: Ints
    stage: Ints
    slack: Floats
    taken_by: Mask
    at: Ints
    names: tuple[str, ...]


def steps_of(movements: Sequence[Movement]) -> Steps:
    shape = len(movements), max(m.stages for m in movements), max(len(m.courses) for m in movements)
    start, end = np.full((2, *shape), -1)
    slack = np.zeros(shape)
    numbers: dict[str, int] = {}
    for a, movement in enumerate(movements):
        for c, course in enumerate(movement.courses):
            nodes = np.repeat([numbers.setdefault(node, len(numbers)) for node in course.nodes], 2)
            used = course.may_hold[:-1].copy()
            used[1::2] = True
            start[a, : len(used), c] = np.where(used, nodes[:-1], -1)
            end[a, : len(used), c] = nodes[1:]
            slack[a, : len(nodes), c] = course.slack
    key = np.where(start < 0, -1, start * len(numbers) + end)
    same = key[..., :, None] == key[..., None, :]
    first = (key >= 0) & (same.argmax(axis=-1) == np.arange(shape[2]))
    aircraft, stage, _ = np.nonzero(first)
    at = np.where(first, first.cumsum().reshape(shape) - 1, -1)
    return Steps(aircraft, start[first], end[first], stage, slack[first], same[first], at, tuple(numbers))
