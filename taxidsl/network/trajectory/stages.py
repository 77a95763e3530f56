"""A route as a run of stages: the hold at its first node, the segment after it, the next hold, and so on.

A *position* is a stage plus the share of it that is done. So a flight reaches node i at the position
`hold_stage(i)`, leaves it at `segment_stage(i)`, and is halfway to the next at `segment_stage(i) + 0.5`.
"""

from typing import TypeVar

from taxidsl.network.trajectory.arrays import Ints

Index = TypeVar("Index", int, Ints)

HOLDS = slice(0, None, 2)
"""Picks the holds out of an array over stages. There is one for each node."""
SEGMENTS = slice(1, None, 2)
"""Picks the segments out of an array over stages. The last node has one too, which takes no time."""

START = 1
"""The position at which a flight leaves its first node."""


def hold_stage(node: Index) -> Index:
    return 2 * node


def segment_stage(node: Index) -> Index:
    return 2 * node + 1


def node_of(stage: Index) -> Index:
    """Returns the number of the node at which a stage begins."""
    return stage // 2


def is_hold(stage: int) -> bool:
    return stage % 2 == 0


def stage_count(nodes: int) -> int:
    return 2 * nodes
