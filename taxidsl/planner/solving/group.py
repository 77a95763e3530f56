"""Some flights that are solved for together, and how far a cheaper plan could take each of them."""

import math
from collections.abc import Sequence

from taxidsl.network.trajectory.movement import CandidateRoute
from taxidsl.network.trajectory.state import FlightState
from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner.solving.replanning import Replanner


class Group:
    """Some safe trajectories. `excess` is what they cost above their ideals, and so the most to be gained."""

    def __init__(self, replanner: Replanner, trajectories: Sequence[Trajectory]) -> None:
        self._appraiser, self.trajectories = replanner.appraiser, trajectories
        replanner.compile([trajectory.movement for trajectory in trajectories])
        self.states = [replanner.traffic.state_of(trajectory) for trajectory in trajectories]
        best = [replanner.ideal(state) for state in self.states]
        self.cost = sum(map(self._appraiser.cost, trajectories))
        self.excess = max(0.0, self.cost - sum(ideal.floor for ideal in best))
        self.late = sum(trajectory.late for trajectory in trajectories)
        self.could_be_less_late = self.late > sum(ideal.least_late for ideal in best) + 1e-4

    def most_late(self, state: FlightState) -> float:
        """Returns how late a flight could be in a cheaper plan for the group."""
        return self._appraiser.ideals(state)[0].least_late + self.excess / state.movement.lateness

    def most_delay(self, state: FlightState) -> float:
        """Returns how many seconds a flight could lose in a cheaper plan for the group, which may be any."""
        movement, price = state.movement, state.movement.cheapest_second
        if movement.flight.kind != "arrival" and movement.flight.slot is None and state.flown is None:
            price = min(price, movement.finish)
        is_amended = self._appraiser.ideals(state)[0].solved is not None
        return self.excess / price if price > 0 and not is_amended else math.inf

    def routes(self, state: FlightState) -> tuple[CandidateRoute, ...]:
        """Returns the routes that a flight could take in a cheaper plan for the group."""
        ideals = self._appraiser.ideals(state)
        return tuple(ideal.route for ideal in ideals if ideal.floor <= ideals[0].floor + self.excess + 1e-9)
