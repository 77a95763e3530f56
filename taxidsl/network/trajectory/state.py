"""Where a flight stands when a window opens: what is past, and what the model may still decide."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from taxidsl.network.trajectory.arrays import Floats
from taxidsl.network.trajectory.movement import CandidateRoute, Movement, Nodes
from taxidsl.network.trajectory.stages import is_hold, node_of
from taxidsl.network.trajectory.trajectory import Trajectory, Waypoint

_SAME_PACE = 1e-6


@dataclass(frozen=True, eq=False)
class FlightState:
    """A flight is free from `position` and `time` on: the paper's virtual node.

    `flown` is the trajectory that it has followed so far, and is `None` before its start. A delay is a time
    less the flight's own `time` and its route's timetable.
    """

    movement: Movement
    time: float
    position: float = -1.0
    flown: Trajectory | None = None

    @staticmethod
    def waiting(movement: Movement, now: float) -> "FlightState":
        """Returns the state of a flight that has not started."""
        return _waiting(movement, max(now, movement.flight.time))

    @staticmethod
    def of(trajectory: Trajectory, now: float) -> "FlightState":
        if now <= trajectory.start:
            return FlightState.waiting(trajectory.movement, now)
        return _under_way(trajectory, now)

    @cached_property
    def stage(self) -> int:
        return max(0, int(self.position))

    @cached_property
    def holding(self) -> bool:
        return self.flown is not None and is_hold(self.stage) and not self._is_at_a_required_stop

    @cached_property
    def _is_at_a_required_stop(self) -> bool:
        return bool(self.flown and is_hold(self.stage) and self.flown.route.stops_at(node_of(self.stage)))

    @cached_property
    def first_open(self) -> int:
        """Returns the stage from which the model's rows apply. A segment or stop once begun is past."""
        return self.stage if self.flown is None or self.holding else self.stage + 1

    @cached_property
    def nodes(self) -> Nodes:
        """Returns the nodes passed, and the one that the aircraft is at or heading for."""
        return self.flown.route.nodes[: node_of(self.first_open) + 1] if self.flown else ()

    @property
    def stopped_at(self) -> Nodes:
        """Returns those of the `nodes` at which the flight makes a required stop."""
        stops = self.flown.route.stops if self.flown else ()
        return tuple(self.nodes[stop.node] for stop in stops if stop.node < len(self.nodes))

    @cached_property
    def routes(self) -> tuple[CandidateRoute, ...]:
        """Returns the candidate routes that the flight can still take."""
        if self.flown is None:
            return self.movement.routes
        return tuple(
            route
            for route in self.movement.routes
            if route.begins_like(self.flown.route, len(self.nodes))
            and (not self.holding or route.may_hold[self.stage])
        )

    @cached_property
    def first_delay(self) -> tuple[float, float]:
        """Returns the least and the most delay at the start of stage `first_open`."""
        movement, flown = self.movement, self.flown
        if flown is None:
            return max(0.0, self.time - movement.flight.time), np.inf
        stage, timetable = self.stage, flown.route.timetable
        due = movement.flight.time + timetable.item(self.first_open)
        if self.holding or self._is_at_a_required_stop:
            delay = flown.times.item(self.first_open) - due
            return delay, delay
        lag = movement.lag_after(flown.holds.item(node_of(stage)))
        least = timetable.item(stage + 1) - timetable.item(stage) + lag
        most = least + movement.slack(flown.route).item(stage)
        share_left = stage + 1 - self.position
        return self.time + share_left * least - due, self.time + share_left * most - due

    @cached_property
    def held(self) -> float:
        """Returns the seconds held so far at the node where the aircraft stands."""
        return self.time - self.flown.times.item(self.stage) if self.flown and self.holding else 0.0

    @property
    def past_holds(self) -> Floats:
        """Returns the seconds held at each node that the flight has left."""
        return self.flown.holds[: node_of(self.first_open)] if self.flown else np.empty(0)

    def trajectory(self, route: CandidateRoute, delays: Floats) -> Trajectory:
        """Returns the trajectory that keeps the past, and goes on along `route` with these delays."""
        movement, flown = self.movement, self.flown
        times = movement.flight.time + route.timetable + delays[: len(route.timetable)]
        if flown is None:
            return Trajectory(movement, route, times)
        times[: self.stage + 1] = flown.times[: self.stage + 1]
        return Trajectory(movement, route, times, self._waypoints(flown, times.item(self.stage + 1)))

    def _waypoints(self, flown: Trajectory, arrival: float) -> tuple[Waypoint, ...]:
        """Returns the waypoints flown, and a new one if the aircraft changes its pace between nodes."""
        same_pace = abs(arrival - flown.times.item(self.stage + 1)) < _SAME_PACE
        has_one_here = bool(flown.waypoints) and flown.waypoints[-1].time >= self.time
        if self.holding or same_pace or has_one_here or self.position == self.stage:
            return flown.waypoints
        return (*flown.waypoints, Waypoint(self.position, self.time))


# Asking again gives the same object, so that what has been worked out for it is kept.
_waiting = lru_cache(maxsize=256)(FlightState)


@lru_cache(maxsize=256)
def _under_way(trajectory: Trajectory, now: float) -> FlightState:
    position, time = trajectory.stop_at(now) or (trajectory.position_at(now), now)
    return FlightState(trajectory.movement, time, position, trajectory)
