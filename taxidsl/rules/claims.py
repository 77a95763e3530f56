"""Rules between flights are made of claims on something that the flights have to share."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from taxidsl.network.trajectory.arrays import Floats
from taxidsl.network.trajectory.demands import Area, Nodes, Turn, turns_of
from taxidsl.network.trajectory.stages import START, hold_stage, segment_stage

NEVER = 1e9
"""The gap of an order that is not allowed."""


Extent = Literal["start", "end", "inside", "passing", "from the start", "to the end", "turning"]


@dataclass(frozen=True, slots=True)
class Claim:
    """A flight's need of a `resource` of some `rule`. The rule alone knows what its `role` means.

    | `extent`         | It lasts                                                      |
    |------------------|---------------------------------------------------------------|
    | `start`, `end`   | for that instant                                              |
    | `inside`         | whenever the flight is in the `area`                          |
    | `passing`        | at each node of the `area` between the ends of its route      |
    | `from the start` | from its start until it has left the `area`                   |
    | `to the end`     | from when it enters the `area` for the last time, to its end  |
    | `turning`        | at the node of each of the `turns`                            |

    With a `node`, the claim is only made by routes that start there, or end there.
    """

    rule: str
    resource: Hashable
    role: Any
    extent: Extent = "inside"
    area: Area | None = field(default=None, compare=False, repr=False)
    node: str | None = None
    turns: frozenset[Turn] = field(default=frozenset(), compare=False, repr=False)
    subject: tuple[str, Hashable] = field(init=False, compare=False, repr=False)
    """The rule and the resource. Two claims concern each other only if these are the same."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "subject", (self.rule, self.resource))

    @property
    def is_at_start(self) -> bool:
        return self.extent in ("start", "from the start")

    @property
    def is_at_end(self) -> bool:
        return self.extent in ("end", "to the end")

    def along(self, nodes: Nodes) -> Iterator["Occupation"]:
        """Yields each stretch of a route on which it makes this claim."""
        if self.node is not None and self.node != nodes[0 if self.is_at_start else -1]:
            return
        end = hold_stage(len(nodes) - 1)
        passages = self.area.passages(nodes) if self.area else []
        if self.is_at_start:
            yield Occupation(self, START, passages[0][1] if passages and passages[0][0] == START else START)
        elif self.is_at_end:
            yield Occupation(self, passages[-1][0] if passages and passages[-1][1] == end else end, end)
        elif self.extent == "turning":
            for node, turn in enumerate(turns_of(nodes), start=1):
                if turn in self.turns:
                    yield Occupation(self, hold_stage(node), segment_stage(node))
        elif self.extent == "inside":
            yield from (Occupation(self, first, last) for first, last in passages)
        else:
            for node in range(1, len(nodes) - 1):
                if any(first <= hold_stage(node) <= last for first, last in passages):
                    yield Occupation(self, hold_stage(node), segment_stage(node))


class Occupation(NamedTuple):
    """A claim as one route makes it: from its `first` position to its `last`."""

    claim: Claim
    first: float
    last: float


FULL = "full"
"""The role of a claim that stands for all the flights that fill a resource."""


@dataclass(frozen=True, slots=True)
class Reservation:
    """A claim at fixed times: a closure, a landing that is still to be planned, or a resource that is full.

    A flight that has made its own claim when the reservation is `announced` may finish it. `flight` is the
    one for which it is held.
    """

    claim: Claim
    start: float
    end: float
    announced: float = -math.inf
    flight: str | None = None

    @property
    def occupation(self) -> Occupation:
        return Occupation(self.claim, 0, 1)

    def time_at(self, positions: Floats) -> Floats:
        """Returns the time at each position, where 0 is the reservation's start and 1 is its end."""
        return np.where(positions == 0, self.start, self.end)

    def when(self, position: float) -> float:
        return self.end if position else self.start
