"""Sets up the search for a flight, and turns what it finds into nodes and times."""

import math
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import combinations_with_replacement, pairwise
from typing import NamedTuple, cast

import numpy as np

from taxidsl.domain.airport import Step
from taxidsl.domain.flight import Flight
from taxidsl.network.router import Router
from taxidsl.network.trajectory.arrays import Floats, Ints, Mask
from taxidsl.network.trajectory.movement import CandidateRoute, Movement, Nodes
from taxidsl.network.trajectory.prices import Prices
from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner.conflicts.index import Table
from taxidsl.planner.conflicts.traffic import Traffic
from taxidsl.planner.kernel import Function, compiled
from taxidsl.planner.through_time.blocked_times import Blocks
from taxidsl.planner.through_time.flight_arrays import aircraft_of, surface_of
from taxidsl.planner.through_time.labels import cheapest_way
from taxidsl.planner.through_time.search_records import LABELS, Aircraft, Workspace, workspace
from taxidsl.planner.through_time.step_obstacles import mark_those_met
from taxidsl.rules.claims import Reservation

_MOST_LABELS = 30_000
_COMMON = 20
"""The geometry of a size that fewer flights have is left until two of them meet."""
_KEPT = 96
"""This many flights' arrays are kept ready."""
# Compiling takes seconds the first time, and loading the result most of one, so small plans do without.
_WORTH_COMPILING = 8_000
"""The search is compiled after this many labels."""
_LABELS_PER_FLIGHT = 200


class Way(NamedTuple):
    nodes: Nodes
    times: Floats


class Span(NamedTuple):
    """Says when a flight may start, and by when it has to end."""

    earliest_start: float
    latest_start: float
    latest_end: float


class TimeSearch:
    """Finds flights' ways through the traffic. `labels` counts its work, the same on every machine."""

    def __init__(self, router: Router, traffic: Traffic) -> None:
        self._router, self._traffic, self._network = router, traffic, router.network
        scenario = traffic.rules.scenario
        self._surface = surface_of(self._network, traffic.proximity, scenario.settings.separation.time)
        self._blocks = Blocks(traffic, router)
        self._aircraft: dict[tuple[Flight, bool, frozenset[Step]], Aircraft] = {}
        self._spaces: dict[tuple[int, ...], Workspace] = {}
        self._is_large = len(scenario.flights) * _LABELS_PER_FLIGHT >= _WORTH_COMPILING
        self.labels, self.is_ready = 0, False

    def get_ready(self, trajectory: Trajectory, prices: Prices) -> None:
        """Loads the compiled search, and the geometry for the common sizes of aircraft."""
        rules = self._traffic.rules
        sizes = Counter(rules.size(flight.aircraft) for flight in rules.scenario.flights)
        for pair in combinations_with_replacement([size for size in sizes if sizes[size] >= _COMMON], 2):
            self._traffic.proximity.polygons(rules.distance(*pair))
        if self._is_large:
            self.cheapest(trajectory.movement, prices, Span(0.0, 0.0, 0.0))
            self.met_by(trajectory, prices)
        self.is_ready = True

    def cheapest(
        self,
        movement: Movement,
        prices: Prices,
        span: Span,
        foreseen: Sequence[Reservation] = (),
        ignoring: Collection[str] = (),
        cutoff: float = math.inf,
        along: CandidateRoute | None = None,
    ) -> Way | None:
        """Returns the cheapest way that is clear of the traffic, closures and `foreseen`, if there is one.

        With `along`, it takes that route and makes its stops.
        """
        aircraft = self._aircraft_of(movement, prices)
        allowed: Mask = np.isfinite(aircraft.cost_to_go)
        stops = np.zeros(len(allowed))
        if along:
            allowed, path = np.zeros(len(allowed), dtype=bool), self._path(along.nodes)
            allowed[path] = True
            steps = np.arange(len(allowed))
            aircraft = aircraft._replace(is_first=steps == path[0], is_last=steps == path[-1])
            stops[[path[stop.node - 1] for stop in along.stops]] = [stop.seconds for stop in along.stops]
        request = self._blocks.request(
            movement, allowed, stops, aircraft.time_to_go, *span, cutoff, foreseen, ignoring
        )
        table, space = self._table_without({movement.flight.id, *ignoring}, aircraft)
        legs = self._compiled_if_large(cheapest_way)(self._surface, table, aircraft, request, space)
        self.labels += space.used.item(LABELS)
        if not legs:
            return None
        return Way(self._network.route(space.path[:legs].tolist()), space.times[: 2 * legs + 2].copy())

    def met_by(self, trajectory: Trajectory, prices: Prices) -> list[str]:
        """Returns the planned flights that the trajectory runs into, in the order that it meets them."""
        movement, flights = trajectory.movement, self._traffic.index.flights
        aircraft, met_at = self._aircraft_of(movement, prices), np.full(len(flights), np.inf)
        span = Span(trajectory.start, trajectory.start, trajectory.end)
        request = self._blocks.request(
            movement, aircraft.is_first, aircraft.least, aircraft.time_to_go, *span, math.inf, (), ()
        )
        table, space = self._table_without({trajectory.id}, aircraft)
        path = self._path(trajectory.route.nodes)
        mark = self._compiled_if_large(mark_those_met)
        mark(self._surface, table, aircraft, request, space, path, trajectory.times, met_at)
        rows = np.argsort(met_at, kind="stable")[: np.isfinite(met_at).sum()]
        return [flights[row] or "" for row in rows.tolist()]

    def _compiled_if_large(self, loop: Function) -> Function:
        is_worth_it = self._is_large or self.labels >= _WORTH_COMPILING
        return cast(Function, compiled(loop)) if is_worth_it else loop

    def _table_without(self, flights: Collection[str], aircraft: Aircraft) -> tuple[Table, Workspace]:
        """Returns the table without these flights, and a workspace. It also readies the geometry."""
        index, proximity = self._traffic.index, self._traffic.proximity
        legs, shape = index.table.legs.copy(), index.table.segment.shape
        legs[[index.row_of[flight] for flight in flights if flight in index.row_of]] = 0
        for size in set(index.table.size[legs > 0].tolist()):
            proximity.polygons(proximity.distances[aircraft.distance[size]])
        if shape not in self._spaces:
            self._spaces = {shape: workspace(proximity.count, len(self._network.steps), shape, _MOST_LABELS)}
        return index.table._replace(legs=legs), self._spaces[shape]

    def _aircraft_of(self, movement: Movement, prices: Prices) -> Aircraft:
        key = movement.flight, movement.may_crawl, self._router.access(movement.flight).demands.barred
        aircraft = self._aircraft.pop(key, None) or aircraft_of(
            movement, prices, self._router, self._traffic, self._surface
        )
        self._aircraft[key] = aircraft
        if len(self._aircraft) > _KEPT:
            del self._aircraft[next(iter(self._aircraft))]
        return aircraft

    def _path(self, nodes: Nodes) -> Ints:
        return np.array([self._network.number[step] for step in pairwise(nodes)], dtype=int)
