"""What rules ask of one flight's route, whatever the other flights do."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from taxidsl.domain.airport import Step
from taxidsl.network.trajectory.stages import hold_stage, segment_stage

Nodes = tuple[str, ...]
Turn = tuple[str, str, str]
"""The node before, the node of the turn, and the node after."""


@dataclass(frozen=True, eq=False)
class Area:
    """An area is part of the pavement. `shares` gives, for each step, from where to where it lies inside."""

    shares: Mapping[Step, tuple[float, float]]

    @cached_property
    def steps(self) -> frozenset[Step]:
        return frozenset(self.shares)

    @cached_property
    def _nodes(self) -> frozenset[str]:
        return frozenset(start for start, _ in self.shares)

    def passages(self, nodes: Nodes) -> list[tuple[float, float]]:
        """Returns the positions at which a route enters and leaves the area, each time that it does."""
        passages: list[tuple[float, float]] = []
        if self._nodes.isdisjoint(nodes):
            return passages
        for leg, step in enumerate(pairwise(nodes)):
            if step in self.shares:
                enters, leaves = (segment_stage(leg) + share for share in self.shares[step])
                if passages and passages[-1][1] == hold_stage(leg) and enters == segment_stage(leg):
                    enters = passages.pop()[0]
                passages.append((enters, leaves))
        return passages


def turns_of(nodes: Nodes) -> list[Turn]:
    return list(zip(nodes, nodes[1:], nodes[2:], strict=False))


class Toll(NamedTuple):
    """Each passage through the `area`, and each of the `turns`, costs as much as `seconds` of taxiing."""

    seconds: float
    area: Area | None = None
    turns: frozenset[Turn] = frozenset()

    def on(self, nodes: Nodes) -> float:
        passages = len(self.area.passages(nodes)) if self.area else 0
        return self.seconds * (passages + len(self.turns.intersection(turns_of(nodes))))


class SpeedLimit(NamedTuple):
    steps: frozenset[Step]
    speed: float


class RequiredStop(NamedTuple):
    """A flight holds at one of the `nodes`, or pays as much as for `price` seconds of taxiing."""

    nodes: Nodes
    seconds: float
    holdover: float = math.inf
    price: float = math.inf


class Surcharge(NamedTuple):
    """What is emitted of a substance in the `area` counts `extra` times more."""

    area: Area
    substance: str
    extra: float


class Demands(NamedTuple):
    """Holds all that the rules ask of one flight's route. `priority` multiplies all of its prices.

    The flight does not land or take off at the nodes of `barred_ends`, though it may pass them.
    """

    barred: frozenset[Step] = frozenset()
    barred_turns: frozenset[Turn] = frozenset()
    tolls: tuple[Toll, ...] = ()
    speed_limits: tuple[SpeedLimit, ...] = ()
    stops: tuple[RequiredStop, ...] = ()
    surcharges: tuple[Surcharge, ...] = ()
    priority: float = 1.0
    barred_ends: frozenset[str] = frozenset()

    def allowed_ends(self, nodes: Nodes) -> Nodes:
        return tuple(node for node in nodes if node not in self.barred_ends)

    def together_with(self, other: "Demands") -> "Demands":
        return Demands(
            self.barred | other.barred,
            self.barred_turns | other.barred_turns,
            self.tolls + other.tolls,
            self.speed_limits + other.speed_limits,
            self.stops + other.stops,
            self.surcharges + other.surcharges,
            self.priority * other.priority,
            self.barred_ends | other.barred_ends,
        )


class Pace(NamedTuple):
    """Says where nobody may hold, and what counts as crawling.

    Unless `lowest` is 0, a flight crawls below that share of its top speed, and on the steps of `no_slowing`
    below the top speed itself.
    """

    no_holding: frozenset[str]
    no_slowing: frozenset[Step]
    lowest: float
