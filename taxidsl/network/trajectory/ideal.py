"""The best that a flight can still do with the airport to itself, in closed form.

This restates the model for speed. `compiler.appraisal` uses it only for flights whose model it fits.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from taxidsl.network.trajectory.arrays import Floats
from taxidsl.network.trajectory.movement import CandidateRoute
from taxidsl.network.trajectory.state import FlightState
from taxidsl.network.trajectory.trajectory import Trajectory


@dataclass(frozen=True, eq=False)
class Ideal:
    """No trajectory on `route` costs less than `floor`, or is less late than `least_late`.

    The best one spends `wait` seconds more than it needs, for a slot, a CTOT or warm engines. `solved` is
    that trajectory where the solver had to find it.
    """

    state: FlightState
    route: CandidateRoute
    floor: float
    least_late: float
    wait: float = 0.0
    solved: Trajectory | None = None

    @cached_property
    def quickest(self) -> Trajectory:
        """Returns the trajectory that ends soonest. It can always be flown, but ignores the slot."""
        return self.state.trajectory(self.route, self._least_delays())

    @cached_property
    def trajectory(self) -> Trajectory:
        """Returns the best trajectory on the route. For a flight that has not started, it can be flown.

        A departure under way may have more time to spend than slowing down absorbs, and then this only shows
        roughly where it will be.
        """
        if self.solved or not self.wait:
            return self.solved or self.quickest
        state, spent = self.state, np.ones(len(self.route.timetable))
        if state.flown:
            room = np.concatenate([[0.0], state.movement.slack(self.route)[:-1]])
            room[: state.stage + 1] = 0.0
            spent = room.cumsum() / (room.sum() or 1.0)
        return state.trajectory(self.route, self._least_delays() + self.wait * spent)

    def _least_delays(self) -> Floats:
        state = self.state
        delays = np.full(len(self.route.timetable), state.first_delay[0])
        if state.holding:
            delays[state.stage + 1 :] += state.held
            delays[state.stage + 2 :] += state.movement.lag_after(state.held)
        return delays


@lru_cache(maxsize=512)
def closed_form_ideals(state: FlightState) -> list[Ideal]:
    """Returns the ideal of each route that the flight can still take, the cheapest first."""
    held = state.movement.holding_cost(np.append(state.past_holds, state.held)) if state.flown else 0.0
    return sorted((_ideal(state, route, held) for route in state.routes), key=lambda ideal: ideal.floor)


def _ideal(state: FlightState, route: CandidateRoute, holding_cost: float) -> Ideal:
    movement, flight = state.movement, state.movement.flight
    delay = state.first_delay[0]
    start = state.flown.start if state.flown else flight.time + delay
    end = flight.time + route.duration + delay + state.held + movement.lag_after(state.held)
    waits = [max(0.0, movement.earliest_end - end)]
    if flight.slot is not None:
        waits.insert(0, max(waits[0], min(flight.slot, movement.ctot_closes) - end))

    def cost_of_waiting(wait: float) -> float:
        spent = _least_to_spend(state, wait) if state.flown else 0.0
        return spent + movement.timing_cost(start, end + wait)

    wait = min(waits, key=cost_of_waiting)
    floor = route.cost + movement.taxi * (end - start - route.duration) + holding_cost + cost_of_waiting(wait)
    if route.place_prices is not None and state.flown is not None:
        floor += Ideal(state, route, 0.0, 0.0).quickest.place_cost
    if movement.shortest_stop < 0:
        floor += movement.shortest_stop * int(route.may_hold[state.first_open :].sum())
    return Ideal(state, route, floor, movement.late_by(start, max(end, movement.earliest_end)), wait)


def _least_to_spend(state: FlightState, seconds: float) -> float:
    """Returns a lower bound on the price of taking that much longer, by slowing down or by holding."""
    movement = state.movement
    if state.holding or movement.short_stops_pay:
        return max(0.0, movement.cheapest_second) * seconds
    return min(movement.taxi * seconds, max(0.0, movement.restart + movement.hold * seconds))
