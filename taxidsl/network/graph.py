"""The airport as a graph whose states are steps, so that a turn is an arc with a cost of its own."""

from collections.abc import Collection, Iterable, Sequence
from functools import cached_property

import numpy as np

from taxidsl.domain.airport import Airport, Step
from taxidsl.network.trajectory.demands import Turn
from taxidsl.rules.route import may_go_on

Route = tuple[str, ...]


class Network:
    """Holds the legal moves, by numbered steps. Arc `i` turns by `angle[i]` from `tail[i]` into `head[i]`."""

    def __init__(self, airport: Airport, at_most: float) -> None:
        self.onward: dict[str, list[str]] = {node: [] for node in airport.nodes}
        for start, end in airport.steps:
            self.onward[start].append(end)
        self.steps: list[Step] = [(start, end) for start, ends in self.onward.items() for end in ends]
        self.number = {step: i for i, step in enumerate(self.steps)}
        self._entering: dict[str, list[int]] = {node: [] for node in airport.nodes}
        for step in airport.steps:
            self._entering[step[1]].append(self.number[step])
        self.length = np.array([airport.length(*step) for step in self.steps], dtype=float)
        self.speed = np.array([airport.steps[step].max_speed for step in self.steps], dtype=float)
        self.opposite = np.array([self.number.get((b, a), i) for i, (a, b) in enumerate(self.steps)], int)
        arcs = [
            (i, self.number[node, after], airport.turn(before, node, after))
            for i, (before, node) in enumerate(self.steps)
            for after in self.onward[node]
            if may_go_on(airport, before, node, after, at_most)
        ]
        table = np.array(arcs, dtype=float).reshape(-1, 3)
        self.tail, self.head = table[:, 0].astype(np.int32), table[:, 1].astype(np.int32)
        self.angle = table[:, 2]

    def leaving(self, nodes: Iterable[str]) -> list[int]:
        return [self.number[node, after] for node in nodes for after in self.onward[node]]

    def entering(self, nodes: Iterable[str]) -> list[int]:
        return [step for node in nodes for step in self._entering[node]]

    def numbers(self, steps: Collection[Step]) -> list[int]:
        return [self.number[step] for step in steps if step in self.number]

    def arcs(self, turns: Collection[Turn]) -> list[int]:
        return [self._arc_number[turn] for turn in turns if turn in self._arc_number]

    @cached_property
    def _arc_number(self) -> dict[Turn, int]:
        pairs = zip(self.tail.tolist(), self.head.tolist(), strict=True)
        return {(*self.steps[tail], self.steps[head][1]): arc for arc, (tail, head) in enumerate(pairs)}

    def route(self, path: Sequence[int]) -> Route:
        return (self.steps[path[0]][0], *(self.steps[step][1] for step in path))
