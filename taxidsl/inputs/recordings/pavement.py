"""Holds an airport's layout as arrays, and finds the route that a track follows over it."""

from collections.abc import Mapping

import numpy as np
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

    def routes(self, fixes: Fixes, runway: Runway, is_arrival: bool) -> list[tuple[str, ...]]:
        """Returns a route from each stand near the first fix to the runway near the last, the best first.

        An arrival's fixes are given backwards, and so are its routes.
        """
        # The search starts from one more node, which is joined to all of the runway's.
        source, doors = len(self._names), [self._number[name] for name in dict.fromkeys(runway.nodes)]
        tails, heads = (self._starts, self._ends) if is_arrival else (self._ends, self._starts)
        is_open = ~self._is_stand[tails]
        door_costs = _OFF_RUNWAY_END * lengths(self._places[doors] - fixes.places[-1])
        costs = np.append(self._costs(fixes)[self._segment_of.ravel()][is_open], door_costs) + 1e-6
        links = np.append(tails[is_open], [source] * len(doors)), np.append(heads[is_open], doors)
        graph = csr_array((costs, np.array(links, dtype=np.int32)), shape=(source + 1, source + 1))
        totals, onward = dijkstra(graph, indices=source, return_predecessors=True)
        off = lengths(self._places - fixes.places[0])
        totals = totals[:-1] + _OFF_STAND * off
        stands = np.flatnonzero(self._is_stand & (off <= STAND_WITHIN) & np.isfinite(totals))
        following = dict(enumerate(onward.tolist()))
        return [self._walk(stand, following) for stand in stands[np.argsort(totals[stands])].tolist()]

    def _walk(self, node: int, following: Mapping[int, int]) -> tuple[str, ...]:
        route = []
        while node < len(self._names):
            route.append(self._names[node])
            node = following[node]
        return tuple(route)

    def _costs(self, fixes: Fixes) -> Floats:
        """Returns the cost of each segment. Gaps in the track are bridged by straight lines."""
        covered = np.append(0.0, lengths(np.diff(fixes.places, axis=0)).cumsum())
        line = Fixes(covered, fixes.places).at(np.append(np.arange(0.0, covered[-1], 6.0), covered[-1]))
        low, high = line.min(axis=0) - _FAR, line.max(axis=0) + _FAR
        is_near = ((self._samples > low) & (self._samples < high)).all(axis=1)
        away = np.full(len(self._samples), _FAR)
        away[is_near] = (
            KDTree(line).query(self._samples[is_near], distance_upper_bound=_FAR)[0].clip(max=_FAR)
        )
        return np.asarray(self._lengths * (1 + np.bincount(self._owner, away) / self._counts / _NEAR))
