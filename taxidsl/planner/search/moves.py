"""What an operator offers to the search."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from taxidsl.network.trajectory.trajectory import Trajectory


class Move(NamedTuple):
    """One way to plan a group of flights again.

    `repair` does the work, and leaves the standing plans as they are. It returns new trajectories that the
    model and the traffic allow, or none. Moves of one `operator` and `size` are judged together.
    """

    operator: str
    size: int
    flights: Sequence[str]
    repair: Callable[[Sequence[str]], Sequence[Trajectory]]


Operator = Callable[[str], Iterator[Move]]
"""Yields the moves that might make the named flight cheaper, the quickest first."""
