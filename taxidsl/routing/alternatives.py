"""Routes that really differ from the cheapest, for a flight that has to keep out of someone's way."""

import numpy as np

from taxidsl.routing.paths import Costs, Path, PathFinder

# Each round makes the pavement already used this much dearer: a light toll finds the parallel taxiway,
# and a heavy one the long way round.
_TOLLS = (1.15, 1.15, 1.3, 1.3, 2.0, 4.0)
# A route differs if this share of it, or more, is on pavement that each chosen route leaves alone.
_DIFFERENT = 0.2


def varied(finder: PathFinder, costs: Costs, first: Path, last: Path, best: Path, count: int) -> list[Path]:
    """Up to `count` paths, `best` first. Where there are no more than that, all of them."""
    network, chosen, alike = finder.network, [best], []
    tolled, path = costs.step.copy(), best
    for toll in _TOLLS * max(1, count - 2):
        if len(chosen) >= count:
            break
        tolled[np.union1d(path, network.opposite[list(path)])] *= toll
        path = finder.cheapest(Costs(tolled.copy(), costs.arc), first, last) or best
        if all(_share_apart(finder, path, other) >= _DIFFERENT for other in chosen):
            chosen.append(path)
        elif path not in chosen and path not in alike:
            alike.append(path)
    chosen = [*chosen, *alike][:count]
    while len(chosen) < count and (other := _any_other(finder, costs, first, last, chosen)):
        chosen.append(other)
    return chosen


def _share_apart(finder: PathFinder, path: Path, other: Path) -> float:
    length = finder.network.length
    return float(length[list(set(path) - set(other))].sum() / length[list(path)].sum())


def _any_other(finder: PathFinder, costs: Costs, first: Path, last: Path, known: list[Path]) -> Path | None:
    """A path that leaves the known ones after some shared beginning, as in Yen's method."""
    network = finder.network
    for shared in dict.fromkeys(path[:i] for path in known for i in range(len(path))):
        taken = [path[len(shared)] for path in known if path[: len(shared)] == shared and path != shared]
        if not shared:
            found = finder.cheapest(costs, tuple(step for step in first if step not in taken), last)
        elif network.graph.out_degree(network.steps[shared[-1]][1]) > len(set(taken)):
            rest = finder.cheapest(beyond(finder, costs, shared).without(taken), shared[-1:], last)
            found = rest and shared[:-1] + rest
        else:
            continue
        if found and found not in known:
            return found
    return None


def beyond(finder: PathFinder, costs: Costs, flown: Path) -> Costs:
    """The costs for going on from the last step flown, without coming back to a node."""
    returning = finder.network.entering(finder.network.route(flown))
    return costs.without([step for step in returning if step != flown[-1]])
