"""Routes by way of the nodes where a flight has to stop."""

import math
from collections.abc import Iterator, Sequence
from itertools import permutations, product

import numpy as np

from taxidsl.network.alternatives import beyond, varied
from taxidsl.network.graph import Route
from taxidsl.network.paths import Costs, Path, PathFinder
from taxidsl.network.trajectory.demands import RequiredStop

_MOST_ITINERARIES = 64
"""Three stops with two pads each can be made in 48 ways. Each further stop multiplies that by 8 or more."""
# At each stop, `nearest_pads_first` looks at so many part-made routes, and goes on with so many of them.
_TRIED, _KEPT = 24, 6
# It ranks them with this share of the way still to go. Below 1, the nearer of two pads on one way wins.
_AHEAD = 0.9


def can_try_all(stops: Sequence[RequiredStop]) -> bool:
    """Tells whether there are few enough `itineraries` to search each of them."""
    choices = math.prod(len(stop.nodes) + (stop.price < math.inf) for stop in stops)
    return len(stops) < 2 or choices * math.factorial(len(stops)) <= _MOST_ITINERARIES


def itineraries(stops: Sequence[RequiredStop]) -> list[Route]:
    """Returns each choice of pads in each order. A stop that has a price may be left out."""
    options = [[*stop.nodes, ""] if stop.price < math.inf else stop.nodes for stop in stops]
    chosen = ([pad for pad in choice if pad] for choice in product(*options))
    orders = (order for pads in chosen if len(set(pads)) == len(pads) for order in permutations(pads))
    return list(dict.fromkeys(orders))


def nearest_pads_first(
    finder: PathFinder, costs: Costs, first: Path, last: Path, stops: Sequence[RequiredStop], count: int
) -> list[Path]:
    """Returns up to `count` paths that make the stops, cheapest first. It may miss the best, or all.

    This is a beam search: it adds one stop at a time, and goes on only with the cheapest few beginnings.
    """
    to_go = finder.shared_tree(costs, last, True).cost
    finished: list[tuple[float, Path]] = []
    begun: list[tuple[float, Path, list[RequiredStop]]] = [(0.0, (), sorted(stops, key=_most_pressing))]
    while begun:
        begun.sort(key=lambda each: each[0] + _AHEAD * to_go[each[1][-1]] if each[1] else 0.0)
        tried, begun, kept = begun[:_TRIED], [], 0
        for spent, path, left in tried:
            if kept == _KEPT or (path and finder.repeat(path)):
                continue
            tree = finder.tree(beyond(finder, costs, path), path[-1:]) if path else finder.tree(costs, first)
            spent -= tree.cost[path[-1]] if path else 0.0
            open_steps = set(np.flatnonzero(np.isfinite(tree.cost)).tolist()).difference(path)
            ways_in = [open_steps.intersection(finder.network.entering(stop.nodes)) for stop in left]
            missed = sum(stop.price for stop, steps in zip(left, ways_in, strict=True) if not steps)
            if missed == math.inf or open_steps.isdisjoint(last):
                continue
            kept += 1
            for step in open_steps.intersection(last):
                price = sum(stop.price for stop in left)
                finished.append((spent + tree.cost[step] + price, path[:-1] + tree.path_to(step)))
            for step in sorted(set().union(*ways_in)):
                made = next(number for number, steps in enumerate(ways_in) if step in steps)
                cost = spent + tree.cost[step] + left[made].seconds
                begun.append((cost, path[:-1] + tree.path_to(step), left[:made] + left[made + 1 :]))
    legal = (path for cost, path in sorted(finished) if cost < math.inf and not finder.repeat(path))
    return list(dict.fromkeys(legal))[:count]


def _most_pressing(stop: RequiredStop) -> tuple[float, int]:
    """Orders the stops that one pad could serve: the dearest to miss first, then that with fewest pads."""
    return -stop.price, len(stop.nodes)


def by_way_of(
    finder: PathFinder, costs: Costs, first: Path, last: Path, pads: Route, count: int
) -> list[Path]:
    """Returns up to `count` paths through the pads in turn: the cheapest, and others that begin otherwise."""
    paths = _through(finder, costs, first, last, pads)
    best = min(paths, key=lambda path: finder.cost(costs, path), default=None)
    if best is None:
        return []
    reached = finder.network.route(best).index(pads[0])
    others = varied(finder, costs, first, best[reached - 1 : reached], best[:reached], count)[1:]
    return [best, *(path for other in others if finder.repeat(path := other + best[reached:]) is None)]


def _through(finder: PathFinder, costs: Costs, first: Path, last: Path, pads: Route) -> Iterator[Path]:
    """Yields paths through the pads in turn, for each step that leads into the first pad.

    No node comes twice, so the way there can cut off the way on. Then the way on is chosen first.
    """
    if not pads:
        yield from filter(None, [finder.cheapest(costs, first, last)])
        return
    for step in finder.network.entering(pads[:1]):
        there = finder.cheapest(costs, first, (step,))
        if there is None:
            continue
        onward = list(_through(finder, beyond(finder, costs, there), (step,), last, pads[1:]))
        yield from (there[:-1] + path for path in onward if len(path) > 1)
        for path in () if onward else _through(finder, costs, (step,), last, pads[1:]):
            later = finder.network.entering(finder.network.route(path)[2:])
            other = finder.cheapest(costs.without(later), first, (step,))
            if other and len(path) > 1 and finder.repeat(other[:-1] + path) is None:
                yield other[:-1] + path
