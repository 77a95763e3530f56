"""The airport as a graph whose states are steps, so that a turn is an arc with a cost of its own."""

from collections.abc import Collection, Iterable, Sequence
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from taxidsl.domain.airport import Airport, Step

Route = tuple[str, ...]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]


def taxi_graph(airport: Airport) -> Any:
    """A networkx digraph, with each segment's length and limits on its edges."""
    graph = nx.DiGraph()
    graph.add_nodes_from(airport.nodes)
    graph.add_edges_from(
        (*step, {"length": airport.length(*step), "speed": s.max_speed, "span": _span(airport, step)})
        for step, s in airport.steps.items()
    )
    return graph


def _span(airport: Airport, step: Step) -> float:
    return min(airport.steps[step].max_wingspan, *(airport.nodes[node].max_wingspan for node in step))


def may_turn(airport: Airport, before: str, node: str, after: str, at_most: float) -> bool:
    """Rule 1's turn limit, from which the node next to a stand is exempt."""
    nodes = airport.nodes
    return nodes[before].is_stand or nodes[after].is_stand or airport.turn(before, node, after) <= at_most


class Network:
    """Steps are numbered. Arc `i` turns by `angle[i]` from step `tail[i]` into step `head[i]`."""

    def __init__(self, airport: Airport, at_most: float) -> None:
        self.graph = graph = taxi_graph(airport)
        self.steps: list[Step] = list(graph.edges)
        self.number = {step: i for i, step in enumerate(self.steps)}
        self.length, self.speed, self.span = (
            np.array([value for *_, value in graph.edges.data(key)], dtype=float)
            for key in ("length", "speed", "span")
        )
        self.opposite = np.array(
            [self.number.get((b, a), i) for i, (a, b) in enumerate(self.steps)], dtype=int
        )
        arcs = [
            (i, self.number[node, after], airport.turn(before, node, after))
            for i, (before, node) in enumerate(self.steps)
            if not airport.nodes[node].is_stand
            for after in graph.succ[node]
            if after != before and may_turn(airport, before, node, after, at_most)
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
