"""A candidate route with a time for every stage."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from taxidsl.network.trajectory.arrays import Floats
from taxidsl.network.trajectory.movement import CandidateRoute, Movement
from taxidsl.network.trajectory.stages import HOLDS, SEGMENTS, is_hold, node_of, segment_stage

STANDSTILL = 1e-11
"""The advance in position from the beginning of a forced stop to its end, which keeps positions rising."""


class Waypoint(NamedTuple):
    """Marks where and when the pace changed within a stage, as when a flight is replanned on its way."""

    position: float
    time: float


@dataclass(frozen=True, eq=False)
class Trajectory:
    """Times a route. Stage k begins at `times[k]`: a hold on reaching its node, a segment on leaving it."""

    movement: Movement
    route: CandidateRoute
    times: Floats
    waypoints: tuple[Waypoint, ...] = ()

    @cached_property
    def id(self) -> str:
        return self.movement.flight.id

    @cached_property
    def start(self) -> float:
        return self.times.item(0)

    @cached_property
    def end(self) -> float:
        return self.times.item(-1)

    @property
    def late(self) -> float:
        return self.movement.late_by(self.start, self.end)

    @property
    def is_early(self) -> bool:
        """Tells whether the flight ends before its slot or CTOT allows, or before its engines are warm."""
        return self.end < self.movement.earliest_end - 1e-4

    @cached_property
    def holds(self) -> Floats:
        """Returns the seconds held at each node, with 0 where a rule makes the flight stop."""
        holds = self.times[SEGMENTS] - self.times[HOLDS]
        for stop in self.route.stops:
            holds[stop.node] = 0.0
        return holds

    @property
    def place_cost(self) -> float:
        """Returns the extra cost of slowing down and holding where emissions count for more."""
        prices = self.route.place_prices
        if prices is None:
            return 0.0
        restarts = np.minimum(self.holds / self.movement.full_after, 1.0)
        return float(prices.second[:-1] @ np.diff(self.delays) + prices.restart @ restarts)

    @property
    def outlasts_holdover(self) -> bool:
        delays = self.delays
        return any(delays[-1] - delays[segment_stage(s.node)] > s.to_spare + 1e-4 for s in self.route.stops)

    @property
    def delays(self) -> Floats:
        """Returns the model's T: how much later each stage begins than it would with no time lost."""
        return self.times - self.movement.flight.time - self.route.timetable

    @cached_property
    def cost(self) -> float:
        """Returns this flight's part of the objective that the file states."""
        movement = self.movement
        taxiing = self.route.cost + movement.taxi * (self.end - self.start - self.route.duration)
        return (
            taxiing
            + self.place_cost
            + movement.holding_cost(self.holds)
            + movement.timing_cost(self.start, self.end)
        )

    @cached_property
    def knots(self) -> tuple[Floats, Floats]:
        """Returns the positions and the times between which the pace is steady."""
        positions = np.arange(len(self.times), dtype=float)
        if not self.waypoints:
            return positions, self.times
        where, when = np.array(self.waypoints).T
        places = where.astype(int) + 1
        return np.insert(positions, places, where), np.insert(self.times, places, when)

    def time_at(self, positions: Floats) -> Floats:
        return np.interp(positions, *self.knots)

    def when(self, position: float) -> float:
        return float(np.interp(position, *self.knots))

    def position_at(self, time: float) -> float:
        """Returns the flight's position at this time, which is -1 before its start."""
        if time <= self.start:
            return -1.0
        if time >= self.end:
            return len(self.times) - 1.0
        positions, times = self.knots
        stage = int(self.times.searchsorted(time, side="right")) - 1
        # Rounding must not carry it into the next stage, which may be a node where nobody can hold.
        return min(float(np.interp(time, times, positions)), stage + 1 - 100 * STANDSTILL)

    def stop_at(self, now: float) -> Waypoint | None:
        """Returns the end of the forced stop that is under way, if there is one."""
        return self.waypoints[-1] if self.waypoints and self.waypoints[-1].time > now else None

    def crawling(self) -> "Trajectory":
        """Returns this trajectory for a flight that may crawl when it is planned again."""
        movement = self.movement.crawling()
        return self if movement is self.movement else replace(self, movement=movement)

    def shifted(self, seconds: float) -> "Trajectory":
        """Returns this trajectory `seconds` later, for a flight that has not started."""
        return replace(self, times=self.times + seconds, waypoints=())

    def delayed(self, now: float, seconds: float) -> "Trajectory":
        """Returns this trajectory with the rest `seconds` later: the flight starts later, or stops `now`."""
        if now <= self.start:
            return self.shifted(seconds)
        stop = self.stop_at(now)
        position, since = stop or (self.position_at(now), now)
        stage, times = int(position), self.times.copy()
        times[stage + 1 :] += seconds
        if stop:
            waypoints = (*self.waypoints[:-1], Waypoint(position, since + seconds))
        elif is_hold(stage):
            earlier = (waypoint for waypoint in self.waypoints if waypoint.position < stage)
            waypoints = (*earlier, Waypoint(stage + 0.5, now + seconds))
        else:
            standing = Waypoint(position, now), Waypoint(position + STANDSTILL, now + seconds)
            waypoints = (*self.waypoints, *standing)
        if is_hold(stage) and not self.route.stops_at(node_of(stage)):
            # A longer hold may need more of a break-away.
            held = self.holds.item(node_of(stage))
            times[stage + 2 :] += self.movement.lag_after(held + seconds) - self.movement.lag_after(held)
        return replace(self, times=times, waypoints=waypoints)
