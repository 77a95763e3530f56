"""Sets up the search for a flight, and turns what it finds into nodes and times."""

import math
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from taxidsl.domain.airport import Step
from taxidsl.domain.flight import Flight
from taxidsl.network.router import Router
from taxidsl.network.trajectory.arrays import Floats
from taxidsl.network.trajectory.movement import CandidateRoute, Movement, Nodes
from taxidsl.network.trajectory.prices import Prices
from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner.conflicts.index import Table
from taxidsl.planner.conflicts.traffic import Traffic
from taxidsl.planner.kernel import compiling
from taxidsl.planner.through_time.blocked_times import Blocks
from taxidsl.planner.through_time.flight_arrays import aircraft_of, surface_of
from taxidsl.planner.through_time.labels import cheapest_way
from taxidsl.planner.through_time.search_records import (
    LABELS,
    STEP_COST,
    Aircraft,
    Obstacles,
    Span,
    room_for_a_gap,
    room_for_labels,
    room_for_obstacles,
)
from taxidsl.planner.through_time.step_obstacles import mark_those_met
from taxidsl.rules.claims import Reservation

_COMMON = 20
"""The geometry of a size that fewer flights have is left until two of them meet."""
_KEPT = 96
"""This many flights' arrays are kept ready."""


class Way(NamedTuple):
    nodes: Nodes
    times: Floats


class TimeSearch:
    """Finds flights' ways through the traffic. `labels` counts its work, the same on every machine."""

    def __init__(self, router: Router, traffic: Traffic) -> None:
        self._router, self._traffic, self._network = router, traffic, router.network
        scenario = traffic.rules.scenario
        self._surface = surface_of(self._network, traffic.proximity, scenario.settings.separation.time)
        self._blocks = Blocks(traffic, router)
        self._aircraft: dict[tuple[Flight, bool, frozenset[Step]], Aircraft] = {}
        self._obstacles: dict[tuple[int, ...], Obstacles] = {}
        self._gap, self._labels = room_for_a_gap(), room_for_labels(len(self._network.steps))
        compiling.expect(len(scenario.flights))
        self.labels, self.is_ready = 0, False

    def get_ready(self, trajectory: Trajectory, prices: Prices) -> None:
        """Loads the compiled search, and the geometry for the common sizes of aircraft."""
        rules = self._traffic.rules
        sizes = Counter(rules.size(flight.aircraft) for flight in rules.scenario.flights)
        for pair in combinations_with_replacement([size for size in sizes if sizes[size] >= _COMMON], 2):
            self._traffic.proximity.polygons(rules.distance(*pair))
        if compiling.is_on:
            self.cheapest(trajectory.movement, prices, Span(0.0, 0.0, 0.0))
            self.met_by(trajectory, prices)
            self._traffic.encounter(trajectory, trajectory)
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
        request = self._blocks.request(movement, span, aircraft.steps, along, foreseen, ignoring, cutoff)
        if along:
            # numpy copies bytes many times as fast as records.
            steps, path = aircraft.steps.view(np.uint8).copy().view(STEP_COST), self._blocks.path(along)
            steps["is_first"] = steps["is_last"] = False
            steps["is_first"][path[0]] = steps["is_last"][path[-1]] = True
            aircraft = aircraft._replace(steps=steps)
        table, obstacles = self._table_without({movement.flight.id, *ignoring}, aircraft)
        labels, search = self._labels, compiling(cheapest_way)
        legs = search(self._surface, table, aircraft, request, obstacles, self._gap, labels)
        self.labels += labels.used.item(LABELS)
        compiling.work += labels.used.item(LABELS)
        if not legs:
            return None
        return Way(self._network.route(labels.path[:legs].tolist()), labels.times[: 2 * legs + 2].copy())

    def met_by(self, trajectory: Trajectory, prices: Prices) -> list[str]:
        """Returns the planned flights that the trajectory runs into, in the order that it meets them."""
        movement, flights = trajectory.movement, self._traffic.index.flights
        aircraft, met_at = self._aircraft_of(movement, prices), np.full(len(flights), np.inf)
        span = Span(trajectory.start, trajectory.start, trajectory.end)
        request = self._blocks.request(movement, span, aircraft.steps, trajectory.route, (), (), math.inf)
        table, obstacles = self._table_without({trajectory.id}, aircraft)
        path = self._blocks.path(trajectory.route)
        mark = compiling(mark_those_met)
        mark(self._surface, table, aircraft, request, obstacles, path, trajectory.times, met_at)
        rows = np.argsort(met_at, kind="stable")[: np.isfinite(met_at).sum()]
        return [flights[row] or "" for row in rows.tolist()]

    def _table_without(self, names: Collection[str], aircraft: Aircraft) -> tuple[Table, Obstacles]:
        """Returns the table without these flights, and room for its obstacles. It readies their geometry."""
        index, proximity = self._traffic.index, self._traffic.proximity
        flights, shape = index.table.flights.copy(), index.table.legs.shape
        flights["legs"][[index.row_of[name] for name in names if name in index.row_of]] = 0
        for size in set(flights["size"][flights["legs"] > 0].tolist()):
            proximity.polygons(proximity.distances[aircraft.distance[size]])
        if shape not in self._obstacles:
            self._obstacles = {shape: room_for_obstacles(proximity.count, len(self._network.steps), *shape)}
        return Table(flights, index.table.legs), self._obstacles[shape]

    def _aircraft_of(self, movement: Movement, prices: Prices) -> Aircraft:
        key = movement.flight, movement.may_crawl, self._router.access(movement.flight).demands.barred
        aircraft = self._aircraft.pop(key, None) or aircraft_of(movement, prices, self._router, self._traffic)
        self._aircraft[key] = aircraft
        if len(self._aircraft) > _KEPT:
            del self._aircraft[next(iter(self._aircraft))]
        return aircraft
