"""Bounds what one flight may do in a window. Every big-M follows from these bounds."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from taxidsl.compiler.flight_model import FlightModel
from taxidsl.network.trajectory.arrays import Floats, Ints
from taxidsl.network.trajectory.movement import CandidateRoute, Movement
from taxidsl.network.trajectory.stages import hold_stage, node_of
from taxidsl.network.trajectory.state import FlightState
from taxidsl.network.trajectory.trajectory import Trajectory

Holds = Literal["none", "some", "all"]
"""`some` offers one hold in each run of stages where nothing else is decided."""


@dataclass(frozen=True, eq=False)
class FlightBounds:
    """The flight takes one of `routes`, loses at most `delay` seconds, and is at most `late` late.

    The delay counts from its best time alone. Where added rows move that, `ideal` says where to. With a
    `planned` trajectory it counts both ways from that instead, and the holds that it has stay on offer.
    """

    state: FlightState
    routes: tuple[CandidateRoute, ...]
    delay: float
    late: float
    holds: Holds
    ideal: Trajectory | None = None
    planned: Trajectory | None = None

    @property
    def movement(self) -> Movement:
        return self.state.movement

    @property
    def id(self) -> str:
        return self.state.movement.flight.id

    @cached_property
    def delays(self) -> tuple[Floats, Floats]:
        """Returns the least and the most delay, T, at each stage."""
        state = self.state
        first, (least, most) = state.first_open, state.first_delay
        if self._is_still_to_land:
            most = max(least, self.late)
        low, high = (np.full(self.movement.stages, bound) for bound in self._widest(least, most))
        if self.holds == "none" and not state.holding and not self._planned_holds.size:
            room = np.zeros(len(high))
            for route in self.routes:
                slack, size = self.movement.slack(route), len(route.timetable)
                room[first + 1 : size] = np.maximum(room[first + 1 : size], slack[first:-1])
            high = np.minimum(high, most + room.cumsum())
        high[first] = min(high[first], most)
        low[first + 1 :] = np.maximum(low[first + 1 :], least + state.held)
        return np.minimum(low, high), high

    @cached_property
    def _planned_holds(self) -> Ints:
        """Returns the stages of the planned trajectory's holds that are still to come."""
        stages = hold_stage(np.flatnonzero(self.planned.holds if self.planned else ()))
        return stages[stages >= self.state.first_open]

    @property
    def _is_still_to_land(self) -> bool:
        return self.movement.flight.kind == "arrival" and self.state.flown is None

    def _widest(self, least: float, most: float) -> tuple[float, float]:
        """Returns the least and the most delay at any stage, given those at the first open stage."""
        state, movement, flight = self.state, self.movement, self.movement.flight
        durations = [route.duration for route in self.routes]
        wait = max(movement.warm_up, movement.ctot_opens - flight.time)
        soonest = max(least + state.held + movement.lag * state.holding, wait - min(durations))
        if flight.slot is None:
            low, high = least, (most if self._is_still_to_land else soonest) + self.delay
            if flight.ctot is not None and not state.flown:
                low = max(least, wait - max(durations) - self.delay)
        else:
            spare = flight.slot - flight.time
            low = least if state.flown else max(least, spare - max(durations) - movement.early - self.delay)
            high = max(soonest, spare - min(durations) + movement.tolerance + self.late)
        if self.planned is not None:
            planned = self.planned.delays
            low = least if state.flown else max(least, planned.item(0) - self.delay)
            high = planned.item(-1) + self.delay + self.planned.route.duration - min(durations)
        if self.ideal is not None:
            delays = self.ideal.delays
            low = max(least, min(low, delays.item(0) - self.delay))
            high = max(high, delays.item(-1) + self.delay)
        return low, high

    def hold_stages(self, kept: Ints) -> Ints:
        """Returns the stages at which the flight may hold, given those whose times the program `kept`."""
        state = self.state
        offered = np.zeros(self.movement.stages, dtype=bool)
        offered[state.stage] = state.holding
        offered[self._planned_holds] = True
        if self.holds != "none":
            for route in self.routes:
                stages = state.first_open + np.flatnonzero(route.may_hold[state.first_open :])
                if self.holds == "some":
                    run = np.searchsorted(kept, stages, side="right")
                    stages = stages[np.diff(run, append=-1) != 0]  # the last of each run
                offered[stages] = True
        return np.flatnonzero(offered)

    def on_columns(self, model: FlightModel, kept: Ints) -> tuple[Floats, Floats]:
        """Returns the lower and upper bounds of the model's columns, narrowed and with the past fixed."""
        state, movement, column = self.state, self.movement, model.columns
        (low, high), T = self.delays, column["T"]
        least, most = np.full((2, len(model.program.cost)), [[-np.inf], [np.inf]])
        most[column["route"]] = 0.0
        most[column["route"][[movement.routes.index(route) for route in self.routes]]] = 1.0
        least[T], most[T] = low[-1], high[-1]
        least[T[: len(low)]], most[T[: len(high)]] = low, high
        most[column["late"]] = self.late + 1e-6
        visits = node_of(self.hold_stages(kept))
        longest_hold = high.item(-1) - low.item(state.first_open)
        for name, limit in (("share", 1.0), ("full", 1.0), ("beyond", longest_hold)):
            most[column[name]] = 0.0
            most[column[name][visits]] = limit
        lower, upper = np.maximum(model.program.lower, least), np.minimum(model.program.upper, most)
        if state.flown is not None:
            past = T[: state.first_open]
            lower[past] = upper[past] = state.flown.delays[: len(past)]
            model.set_holds(lower, movement, state.past_holds)
            model.set_holds(upper, movement, state.past_holds)
        return lower, upper
