"""Setting up the search for a flight, and turning what it finds into nodes and times."""

import math
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from itertools import combinations_with_replacement, pairwise
from typing import NamedTuple

import numpy as np

from taxidsl.conflicts.index import Table
from taxidsl.conflicts.traffic import Traffic
from taxidsl.domain.flight import Flight
from taxidsl.routing.router import Router
from taxidsl.routing.through_time import arrays
from taxidsl.routing.through_time.aircraft import aircraft_of, pavement_of
from taxidsl.routing.through_time.arrays import Aircraft, Pavement, Request, Workspace
from taxidsl.routing.through_time.blocks import Blocks
from taxidsl.routing.through_time.kernel import compiled, kernel
from taxidsl.routing.through_time.labels import cheapest_way
from taxidsl.routing.through_time.obstacles import begin, mark_those_met
from taxidsl.rules.claims import Reservation
from taxidsl.trajectory.arrays import Floats, Ints, Mask
from taxidsl.trajectory.movement import Movement, Nodes
from taxidsl.trajectory.prices import Prices
from taxidsl.trajectory.trajectory import Trajectory

_MOST_LABELS = 30_000
_COMMON = 20
_KEPT = 96
"""How many flights' arrays are kept ready."""
# Compiling takes seconds the first time, and loading the result most of one, so small days do without.
_WORTH_COMPILING = 3_000
"""Steps times flights."""


class Way(NamedTuple):
    nodes: Nodes
    times: Floats


class Span(NamedTuple):
    """When a flight may start, and by when it has to end."""

    earliest_start: float
    latest_start: float
    latest_end: float


@kernel
def _run(
    pavement: Pavement,
    table: Table,
    aircraft: Aircraft,
    request: Request,
    space: Workspace,
    path: Ints,
    times: Floats,
    met_at: Floats,
) -> int:
    """Search, or else check the `times` of a `path`. It is one function so that it is compiled once."""
    begin(table, request, space, pavement.headway)
    if len(path) == 0:
        return cheapest_way(pavement, table, aircraft, request, space)
    mark_those_met(pavement, table, aircraft, request, space, path, times, met_at)
    return 0


class TimeSearch:
    """`labels` counts those made so far: a measure of work that is the same on every machine."""

    def __init__(self, router: Router, traffic: Traffic) -> None:
        self._router, self._traffic, self._network = router, traffic, router.network
        scenario = traffic.rules.scenario
        self._pavement = pavement_of(self._network, traffic.proximity, scenario.settings.separation.time)
        self._blocks = Blocks(traffic, self._network)
        self._aircraft: dict[tuple[Flight, bool], Aircraft] = {}
        self._space: Workspace | None = None
        is_large = len(self._network.steps) * max(len(scenario.flights), 10) >= _WORTH_COMPILING
        self._run: Callable[..., int] = compiled(_run) if is_large else _run
        self.labels, self.is_ready = 0, False

    def get_ready(self, movement: Movement, prices: Prices) -> None:
        """Load the compiled search, and the geometry for the scheduled sizes of aircraft."""
        rules = self._traffic.rules
        sizes = Counter(rules.size(flight.aircraft) for flight in rules.scenario.flights)
        for pair in combinations_with_replacement([size for size in sizes if sizes[size] >= _COMMON], 2):
            self._traffic.proximity.polygons(rules.distance(*pair))
        self.cheapest(movement, prices, Span(0.0, 0.0, 0.0))
        self.is_ready = True

    def cheapest(
        self,
        movement: Movement,
        prices: Prices,
        span: Span,
        foreseen: Sequence[Reservation] = (),
        ignoring: Collection[str] = (),
        cutoff: float = math.inf,
        along: Nodes = (),
    ) -> Way | None:
        """The cheapest way that keeps clear of the traffic, of the rules' reservations, and of `foreseen`.

        With `along`, it takes that route.
        """
        aircraft = self._aircraft_of(movement, prices)
        allowed: Mask = np.isfinite(aircraft.cost_to_go)
        if along:
            allowed = np.zeros(len(allowed), dtype=bool)
            allowed[self._path(along)] = True
        request = self._blocks.request(movement, allowed, *span, cutoff, foreseen, ignoring)
        legs, space = self._call(
            movement, aircraft, request, ignoring, np.empty(0, dtype=int), np.empty(0), np.empty(0)
        )
        self.labels += space.used.item(arrays.LABELS)
        if not legs:
            return None
        return Way(self._network.route(space.path[:legs].tolist()), space.times[: 2 * legs + 2].copy())

    def met_by(self, trajectory: Trajectory, prices: Prices) -> list[str]:
        """The standing flights that it runs into, the first first. Quicker than asking the traffic."""
        movement, flights = trajectory.movement, self._traffic.index.flights
        aircraft, met_at = self._aircraft_of(movement, prices), np.full(len(flights), np.inf)
        span = Span(trajectory.start, trajectory.start, trajectory.end)
        request = self._blocks.request(movement, aircraft.is_first, *span, math.inf, (), ())
        self._call(
            movement, aircraft, request, (), self._path(trajectory.route.nodes), trajectory.times, met_at
        )
        return [
            flights[row] or ""
            for row in np.argsort(met_at, kind="stable")[: np.isfinite(met_at).sum()].tolist()
        ]

    def _call(
        self,
        movement: Movement,
        aircraft: Aircraft,
        request: Request,
        ignoring: Collection[str],
        *check: Ints | Floats,
    ) -> tuple[int, Workspace]:
        index, proximity = self._traffic.index, self._traffic.proximity
        legs = index.table.legs.copy()
        legs[
            [
                row
                for row, flight in enumerate(index.flights)
                if flight == movement.flight.id or flight in ignoring
            ]
        ] = 0
        for size in set(index.table.size[legs > 0].tolist()):
            proximity.polygons(proximity.distances[aircraft.distance[size]])
        if (
            self._space is None
            or len(self._space.next_on_segment) != index.table.segment.size
            or len(self._space.obstacle_of_row) != len(legs)
        ):
            self._space = arrays.workspace(
                proximity.count, len(self._network.steps), index.table.segment.shape, _MOST_LABELS
            )
        return self._run(
            self._pavement, index.table._replace(legs=legs), aircraft, request, self._space, *check
        ), self._space

    def _aircraft_of(self, movement: Movement, prices: Prices) -> Aircraft:
        key = movement.flight, movement.may_crawl
        aircraft = self._aircraft.pop(key, None) or aircraft_of(
            movement, prices, self._router, self._traffic, self._pavement
        )
        self._aircraft[key] = aircraft
        if len(self._aircraft) > _KEPT:
            del self._aircraft[next(iter(self._aircraft))]
        return aircraft

    def _path(self, nodes: Nodes) -> Ints:
        return np.array([self._network.number[step] for step in pairwise(nodes)], dtype=int)
