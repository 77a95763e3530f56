"""The airport as a graph whose states are steps, so that a turn is an arc with a cost of its own."""

from collections.abc import Collection, Iterable, Sequence
from typing import Any

import networkx as nx
import numpy as np

from taxidsl.domain.airport import Airport, Step
from taxidsl.rules.route import may_go_on

Route = tuple[str, ...]


def taxi_graph(airport: Airport) -> Any:
    """A networkx digraph, with each segment's length and speed limit on its edges."""
    graph = nx.DiGraph()
    graph.add_nodes_from(airport.nodes)
    graph.add_edges_from(
        (*step, {"length": airport.length(*step), "speed": s.max_speed}) for step, s in airport.steps.items()
    )
    return graph


class Network:
    """Steps are numbered. Arc `i` turns by `angle[i]` from step `tail[i]` into step `head[i]`."""

    def __init__(self, airport: Airport, at_most: float) -> None:
        self.graph = graph = taxi_graph(airport)
        self.steps: list[Step] = list(graph.edges)
        self.number = {step: i for i, step in enumerate(self.steps)}
        self.length, self.speed = (
            np.array([value for *_, value in graph.edges.data(key)], dtype=float)
            for key in ("length", "speed")
        )
        self.opposite = np.array(
            [self.number.get((b, a), i) for i, (a, b) in enumerate(self.steps)], dtype=int
        )
        arcs = [
            (i, self.number[node, after], airport.turn(before, node, after))
            for i, (before, node) in enumerate(self.steps)
            for after in graph.succ[node]
            if may_go_on(airport, before, node, after, at_most)
        ]
        table = np.array(arcs, dtype=float).reshape(-1, 3)
        self.tail, self.head, self.angle = (
            table[:, 0].astype(np.int32),
            table[:, 1].astype(np.int32),
            table[:, 2],
        )

    def leaving(self, nodes: Iterable[str]) -> list[int]:
        return [self.number[node, after] for node in nodes for after in self.graph.succ[node]]

    def entering(self, nodes: Iterable[str]) -> list[int]:
        return [self.number[before, node] for node in nodes for before in self.graph.pred[node]]

    def numbers(self, steps: Collection[Step]) -> list[int]:
        return [self.number[step] for step in steps if step in self.number]

    def route(self, path: Sequence[int]) -> Route:
        return (self.steps[path[0]][0], *(self.steps[step][1] for step in path))
