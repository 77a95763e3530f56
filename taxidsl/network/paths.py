"""Finds the cheapest path that repeats no node. A path is a route given as the numbers of its steps."""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from taxidsl.network.graph import Network
from taxidsl.network.trajectory.arrays import Floats
from taxidsl.network.trajectory.demands import turns_of

Path = tuple[int, ...]

# Undoing loops can branch without end on a contrived layout. Real ones need a handful of searches.
_MOST_SEARCHES = 2000
_LEAST_COST = 1e-9


@dataclass(frozen=True, eq=False)
class Costs:
    """Holds the cost of each step and of each turning arc. One that may not be used costs infinity."""

    step: Floats
    arc: Floats

    def without(self, steps: Sequence[int], arcs: Sequence[int] = ()) -> "Costs":
        step, arc = self.step.copy(), self.arc.copy()
        step[list(steps)] = arc[list(arcs)] = np.inf
        return Costs(step, arc)


@dataclass(frozen=True, eq=False)
class Tree:
    """Holds each step's least cost from a search's roots, its own included, and the step before it."""

    cost: Floats
    parent: NDArray[np.int32]

    def back_from(self, step: int) -> list[int]:
        path, parent, root = [], self.parent.data, len(self.cost)
        while step < root:
            path.append(step)
            step = parent[step]
        return path

    def path_to(self, step: int) -> Path:
        return tuple(reversed(self.back_from(step)))


class PathFinder:
    def __init__(self, network: Network) -> None:
        self.network = network
        self._reached = [node for _, node in network.steps]
        self._forward = _Arcs(network.tail, network.head, len(network.steps))
        self._backward = _Arcs(network.head, network.tail, len(network.steps))
        self.shared_tree = lru_cache(maxsize=128)(self.tree)

    def tree(self, costs: Costs, roots: Path, backward: bool = False) -> Tree:
        return (self._backward if backward else self._forward).search(costs, roots)

    def cheapest(self, costs: Costs, first: Path, last: Path, backward: bool = False) -> Path | None:
        """Returns the cheapest path from one of the `first` steps to one of the `last`, if there is one.

        Flights share the search tree of the end that is searched from, so search from the runway.
        """
        tree = self.shared_tree(costs, last if backward else first, backward)
        found = self._walk(tree, first, last, backward)
        if found is None or self.repeat(found[1]) is None:
            return found and found[1]
        return self._without_loops(costs, first, last, found)

    def detours(
        self, costs: Costs, first: Path, last: Path, best: Path, longest: float, count: int
    ) -> list[tuple[float, Path]]:
        """Returns up to `count` paths by way of steps that `best` leaves out, each with its extra cost."""
        there, onward = self.shared_tree(costs, first, False), self.shared_tree(costs, last, True)
        through = there.cost + onward.cost - np.where(np.isfinite(costs.step), costs.step, 0.0)
        extra = through - through.min()
        order = np.argsort(extra, kind="stable")
        seen, found = set(best), []
        for step in order[extra[order] < longest].tolist():
            if step not in seen:
                path = (*there.back_from(step)[:0:-1], *onward.back_from(step))
                seen.update(path)
                if self.repeat(path) is None:
                    found.append((extra.item(step), path))
                if len(found) == count:
                    break
        return found

    def cost(self, costs: Costs, path: Path) -> float:
        arcs = self.network.arcs(turns_of(self.network.route(path)))
        return float(costs.step[list(path)].sum() + costs.arc[arcs].sum())

    def repeat(self, path: Sequence[int]) -> tuple[int, int] | None:
        """Returns two steps by which the path comes to the same node, or `None` if it repeats no node."""
        steps = self.network.steps
        if len({steps[path[0]][0], *map(self._reached.__getitem__, path)}) > len(path):
            return None  # as for nearly all paths
        seen = {steps[path[0]][0]: path[0]}
        for step in path:
            node = steps[step][1]
            if node in seen:
                return seen[node], step
            seen[node] = step
        return None

    def _without_loops(self, costs: Costs, first: Path, last: Path, found: tuple[float, Path]) -> Path | None:
        """Returns the cheapest path that repeats no node, by banning each of a loop's two ways in."""
        queue: list[tuple[float, Path, Path]] = [(*found, ())]
        tried: set[Path] = set()
        while queue and len(tried) < _MOST_SEARCHES:
            _, path, banned = heapq.heappop(queue)
            clash = self.repeat(path)
            if clash is None:
                return path
            for bans in {tuple(sorted((*banned, step))) for step in clash} - tried:
                tried.add(bans)
                if other := self._walk(self.tree(costs.without(bans), first), first, last, False):
                    heapq.heappush(queue, (*other, bans))
        return next((path for _, path, _ in sorted(queue) if self.repeat(path) is None), None)

    @staticmethod
    def _walk(tree: Tree, first: Path, last: Path, backward: bool) -> tuple[float, Path] | None:
        ends = first if backward else last
        cost, end = min(((tree.cost.item(step), step) for step in ends), default=(np.inf, 0))
        if cost == np.inf:
            return None
        return cost, tuple(tree.back_from(end)) if backward else tree.path_to(end)


class _Arcs:
    """Holds the arcs in one direction for scipy, with an extra state that leads to a search's roots."""

    def __init__(self, tail: NDArray[np.int32], head: NDArray[np.int32], size: int) -> None:
        self._order = np.argsort(tail, kind="stable")
        self._head = head[self._order]
        self._starts = np.searchsorted(tail[self._order], np.arange(size + 1))
        self._size = size

    def search(self, costs: Costs, roots: Path) -> Tree:
        size, first = self._size, np.array(roots, dtype=np.int32)
        weights = np.concatenate([costs.arc[self._order] + costs.step[self._head], costs.step[first]])
        starts = np.append(self._starts, len(weights)).astype(np.int32)
        heads = np.concatenate([self._head, first])
        graph = csr_array((np.maximum(weights, _LEAST_COST), heads, starts), shape=(size + 1, size + 1))
        cost, parent = dijkstra(graph, indices=size, return_predecessors=True)
        return Tree(cost[:size], parent)
