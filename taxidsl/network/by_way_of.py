"""Routes by way of the nodes where a flight has to stop."""

import math
from collections.abc import Iterator, Sequence
from itertools import permutations, product

from taxidsl.network.alternatives import beyond, varied
from taxidsl.network.graph import Route
from taxidsl.network.paths import Costs, Path, PathFinder
from taxidsl.network.trajectory.demands import RequiredStop


def itineraries(stops: Sequence[RequiredStop], no_holding: frozenset[str]) -> list[Route]:
    """Each choice of pads, in each order. A stop that has a price may be left out."""
    options = [
        [pad for pad in stop.nodes if pad not in no_holding] + [""] * (stop.price < math.inf)
        for stop in stops
    ]
    chosen = ([pad for pad in choice if pad] for choice in product(*options))
    return list(
        dict.fromkeys(order for pads in chosen if len(set(pads)) == len(pads) for order in permutations(pads))
    )


def by_way_of(
    finder: PathFinder, costs: Costs, first: Path, last: Path, pads: Route, count: int
) -> list[Path]:
    """Up to `count` paths through these nodes in turn: the cheapest, and others that differ at first."""
    best = min(
        _through(finder, costs, first, last, pads), key=lambda path: finder.cost(costs, path), default=None
    )
    if best is None:
        return []
    reached = finder.network.route(best).index(pads[0])
    others = varied(finder, costs, first, best[reached - 1 : reached], best[:reached], count)[1:]
    return [best, *(path for other in others if finder.repeat(path := other + best[reached:]) is None)]


def _through(finder: PathFinder, costs: Costs, first: Path, last: Path, pads: Route) -> Iterator[Path]:
    """For each way into the first pad: the way there and then on, and the way on and then there.

    Since no node comes twice, whichever is chosen first can cut off the other.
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
