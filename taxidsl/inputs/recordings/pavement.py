"""Holds an airport's layout as arrays, and finds the route that a track follows over it."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from taxidsl.domain.airport import Airport, Runway
from taxidsl.inputs.recordings.track import Fixes, Floats, lengths

STAND_WITHIN = 250.0
"""An aircraft that parks farther than this many metres from every stand is given none."""

_SAMPLE = 15.0
# A metre of pavement costs 1, and 1 more for each `_NEAR` metres between it and the track, up to `_FAR`.
_NEAR, _FAR = 3.0, 150.0
# Each metre between the route's end and the track's costs this much, so that no route gains by ending short.
_OFF_RUNWAY_END, _OFF_STAND = 4.0, 30.0
# Each metre of the track that a step skips costs this much, so that no route cuts across a detour.
_SKIPPED = 10.0


class Pavement:
    """Matches tracks to one airport. A route is the cheapest path, where pavement near the track is cheap."""

    def __init__(self, airport: Airport) -> None:
        self.airport = airport
        self._names = list(airport.nodes)
        self._number = {name: number for number, name in enumerate(self._names)}
        self._places = np.array([(node.x, node.y) for node in airport.nodes.values()])
        self._is_stand = np.array([node.is_stand for node in airport.nodes.values()])
        self._stands = KDTree(self._places[self._is_stand])
        steps = np.array([(self._number[start], self._number[end]) for start, end in airport.steps])
        self._starts, self._ends = steps.T
        # Both directions of a segment share their samples.
        segments, self._segment_of = np.unique(np.sort(steps), axis=0, return_inverse=True)
        first, last = self._places[segments[:, 0]], self._places[segments[:, 1]]
        self._lengths = lengths(last - first)
        self._counts = np.ceil(self._lengths / _SAMPLE).astype(int).clip(1, 1000)
        self._owner = np.repeat(np.arange(len(segments)), self._counts)
        shares = np.concatenate([(np.arange(count) + 0.5) / count for count in self._counts])
        self._samples = first[self._owner] + shares[:, None] * (last - first)[self._owner]
        self._any = KDTree(self._samples)
        self._lanes = KDTree(self._samples[~self._is_stand[segments].any(axis=1)[self._owner]])

    def to_stand(self, place: Floats) -> float:
        """Returns the metres from a place to the nearest stand."""
        return float(self._stands.query(place)[0])

    def to_lane(self, place: Floats) -> float:
        """Returns the metres from a place to the nearest segment that does not end at a stand."""
        return float(self._lanes.query(place)[0])

    def to_pavement(self, places: Floats) -> Floats:
        """Returns roughly the metres from each place to the nearest segment."""
        return np.asarray(self._any.query(places)[0])

    def places_of(self, route: tuple[str, ...]) -> Floats:
        return self._places[[self._number[name] for name in route]]

    def routes(self, fixes: Fixes, runway: Runway, is_arrival: bool) -> Iterator[tuple[str, ...]]:
        """Yields a route from each stand near the first fix to the runway near the last, the best first.

        An arrival's fixes are given backwards, and so are its routes.
        """
        # The search starts from one more node, which is joined to all of the runway's.
        source, doors = len(self._names), [self._number[name] for name in dict.fromkeys(runway.nodes)]
        tails, heads = (self._starts, self._ends) if is_arrival else (self._ends, self._starts)
        is_open = ~self._is_stand[tails]
        door_costs = _OFF_RUNWAY_END * lengths(self._places[doors] - fixes.places[-1])
        costs = np.append(self._costs(fixes)[is_open], door_costs) + 1e-6
        links = np.append(tails[is_open], [source] * len(doors)), np.append(heads[is_open], doors)
        graph = csr_array((costs, np.array(links, dtype=np.int32)), shape=(source + 1, source + 1))
        totals, onward = dijkstra(graph, indices=source, return_predecessors=True)
        off = lengths(self._places - fixes.places[0])
        totals = totals[:-1] + _OFF_STAND * off
        stands = np.flatnonzero(self._is_stand & (off <= STAND_WITHIN) & np.isfinite(totals))
        for node in stands[np.argsort(totals[stands])]:
            route = []
            while node != source:
                route.append(self._names[node])
                node = onward[node]
            yield tuple(route)

    def _costs(self, fixes: Fixes) -> Floats:
        """Returns the cost of each step. Gaps in the track are bridged by straight lines."""
        # Noise must not lengthen the track while the aircraft stands.
        is_moving = fixes.speeds(fixes.times, 10.0) > 1.0
        is_moving[[0, -1]] = True
        places = fixes.places[is_moving]
        covered = np.append(0.0, lengths(np.diff(places, axis=0)).cumsum())
        metres = np.append(np.arange(0.0, covered[-1], 6.0), covered[-1])
        line = KDTree(Fixes(covered, places).at(metres))
        away = _near(line, self._samples)[0].clip(max=_FAR)
        beside = self._lengths * (1 + np.bincount(self._owner, away) / self._counts / _NEAR)
        reached = np.append(metres, np.nan)[_near(line, self._places)[1]]
        skipped = np.abs(reached[self._ends] - reached[self._starts]) - 1.5 * self._lengths[self._segment_of]
        return np.asarray(beside[self._segment_of] + _SKIPPED * np.fmax(skipped - 30, 0.0))


def _near(line: KDTree, places: Floats) -> tuple[Floats, NDArray[np.int_]]:
    """Returns each place's distance from the line and the nearest point's index, as `KDTree.query` does."""
    away, nearest = np.full(len(places), np.inf), np.full(len(places), line.n)
    (west, south), (east, north), (x, y) = line.mins - _FAR, line.maxes + _FAR, places.T
    inside = (x > west) & (x < east) & (y > south) & (y < north)
    away[inside], nearest[inside] = line.query(places[inside], distance_upper_bound=_FAR)
    return away, nearest
