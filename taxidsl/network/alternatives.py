"""Routes other than the cheapest, for a flight that has to keep out of someone's way."""

import numpy as np

from taxidsl.network.paths import Costs, Path, PathFinder

# A detour is worth less the longer it takes: 1 / e as much for each this many seconds.
_PATIENCE = 40.0
_LONGEST_DETOUR = 600.0
_POOL_PER_ROUTE = 20
# Each round makes the pavement already used this much dearer.
_TOLLS = (1.15, 1.15, 1.3, 1.3, 2.0, 4.0)
# A far route has this share of its length, or more, on pavement that each of the others leaves alone.
_FAR = 0.2


def varied(finder: PathFinder, costs: Costs, first: Path, last: Path, best: Path, count: int) -> list[Path]:
    """Returns up to `count` paths, `best` first. Where there are no more than that, it returns them all.

    Wherever the flight meets someone on its best route, there should be a cheap way round. So each further
    route is the one that most lowers the price of avoiding a metre of the best.
    """
    chosen, steps = [best], np.array(best)
    if count < 2:
        return chosen
    pool = finder.detours(costs, first, last, best, _LONGEST_DETOUR, _POOL_PER_ROUTE * count)
    taken = np.zeros((len(pool), len(costs.step)), dtype=bool)
    for row, (_, path) in zip(taken, pool, strict=True):
        row[list(path)] = True
    worth = ~taken[:, steps] * np.exp(-np.array([extra for extra, _ in pool]) / _PATIENCE)[:, None]
    while pool and len(chosen) < count:
        gain = worth @ finder.network.length[steps]
        if gain.max() <= 0:
            break
        chosen.append(pool[gain.argmax()][1])
        worth = np.maximum(worth - worth[gain.argmax()], 0.0)
    while len(chosen) < count and (other := _any_other(finder, costs, first, last, chosen)):
        chosen.append(other)
    return chosen


def far_apart(
    finder: PathFinder, costs: Costs, first: Path, last: Path, best: Path, count: int
) -> list[Path]:
    """Returns up to `count` paths, `best` first, that share as little as they can, whatever that costs."""
    network, chosen = finder.network, [best]
    tolled, path = costs.step.copy(), best
    for toll in _TOLLS * max(1, count - 2):
        if len(chosen) >= count:
            break
        tolled[np.union1d(path, network.opposite[list(path)])] *= toll
        path = finder.cheapest(Costs(tolled.copy(), costs.arc), first, last) or best
        if all(_share_apart(finder, path, other) >= _FAR for other in chosen):
            chosen.append(path)
    return chosen if path in chosen or len(chosen) >= count else [*chosen, path]


def _share_apart(finder: PathFinder, path: Path, other: Path) -> float:
    length = finder.network.length
    return float(length[list(set(path) - set(other))].sum() / length[list(path)].sum())


def _any_other(finder: PathFinder, costs: Costs, first: Path, last: Path, known: list[Path]) -> Path | None:
    """Returns a path that leaves the known ones after some shared beginning, as in Yen's method."""
    network = finder.network
    for shared in dict.fromkeys(path[:i] for path in known for i in range(len(path))):
        taken = [path[len(shared)] for path in known if path[: len(shared)] == shared and path != shared]
        if not shared:
            found = finder.cheapest(costs, tuple(step for step in first if step not in taken), last)
        elif len(network.onward[network.steps[shared[-1]][1]]) > len(set(taken)):
            rest = finder.cheapest(beyond(finder, costs, shared).without(taken), shared[-1:], last)
            found = rest and shared[:-1] + rest
        else:
            continue
        if found and found not in known:
            return found
    return None


def beyond(finder: PathFinder, costs: Costs, flown: Path) -> Costs:
    """Returns the costs for going on from the last step `flown`, without coming back to a node."""
    returning = finder.network.entering(finder.network.route(flown))
    return costs.without([step for step in returning if step != flown[-1]])
