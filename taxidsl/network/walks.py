"""Searches in plain Python, for any kind of node. They serve a map under repair as well as an airport."""

import heapq
import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from typing import TypeVar

Node = TypeVar("Node", bound=str | int)


def links_of(steps: Iterable[tuple[Node, Node]]) -> dict[Node, list[Node]]:
    """Returns the nodes that these steps lead to from each node."""
    links = defaultdict(list)
    for start, end in steps:
        links[start].append(end)
    return dict(links)


def joined_to(
    roots: Iterable[Node], links: Mapping[Node, list[Node]], within: Collection[Node] | None = None
) -> set[Node]:
    """Returns the roots and all that their links lead to, whatever the turns, without leaving `within`."""
    reached = set(roots)
    frontier = list(reached)
    while frontier:
        for node in links.get(frontier.pop(), ()):
            if node not in reached and (within is None or node in within):
                reached.add(node)
                frontier.append(node)
    return reached


def routes_from(
    roots: Iterable[Node], links: Mapping[Node, Iterable[Node]], cost: Callable[[tuple[Node, ...]], float]
) -> Iterator[tuple[Node, ...]]:
    """Yields a route to each step that it can reach, cheapest first. No route passes a node twice.

    `cost` prices the last step of two or three nodes, and is infinite for a forbidden move. Only the
    cheapest route to a step is continued, so a place that needs a dearer one to turn round can be missed.
    """
    queue: list[tuple[float, tuple[Node, ...]]] = [(0.0, (root,)) for root in sorted(roots)]
    reached: set[tuple[Node, ...]] = set()
    while queue:
        so_far, route = heapq.heappop(queue)
        if route[-2:] in reached:
            continue
        reached.add(route[-2:])
        if len(route) > 1:
            yield route
        for node in links.get(route[-1], ()):
            if (route[-1], node) not in reached and node not in route:
                further = so_far + cost((*route[-2:], node))
                if further < math.inf:
                    heapq.heappush(queue, (further, (*route, node)))
