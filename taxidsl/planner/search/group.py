"""Some standing flights that are replanned together, and how far that could take each of them."""

from collections.abc import Iterable, Sequence

from taxidsl.network.trajectory.movement import CandidateRoute
from taxidsl.network.trajectory.state import FlightState
from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner.search.replanning import Replanner


class Group:
    """`excess` is what the trajectories cost above their ideals, and so the most that can be gained."""

    def __init__(self, replanner: Replanner, flights: Iterable[str]) -> None:
        self._traffic, self._appraiser = replanner.traffic, replanner.appraiser
        self.trajectories = [self._traffic.trajectories[flight] for flight in flights]
        self.states = [self._traffic.state_of(trajectory) for trajectory in self.trajectories]
        best = [replanner.ideal(state) for state in self.states]
        self.cost = sum(map(self._appraiser.cost, self.trajectories))
        self.excess = max(0.0, self.cost - sum(ideal.floor for ideal in best))
        self.late = sum(trajectory.late for trajectory in self.trajectories)
        self.could_be_less_late = self.late > sum(ideal.least_late for ideal in best) + 1e-4

    @property
    def second_price(self) -> float:
        """What a second of delay costs these flights, on average."""
        return sum(trajectory.movement.second_price for trajectory in self.trajectories) / len(
            self.trajectories
        )

    def most_late(self, state: FlightState) -> float:
        """How late a flight could be in a cheaper plan. One's lateness may count for more than another's."""
        return self._appraiser.ideals(state)[0].least_late + self.excess / state.movement.lateness

    def routes(self, state: FlightState) -> tuple[CandidateRoute, ...]:
        """The routes that a cheaper plan for the group could use."""
        ideals = self._appraiser.ideals(state)
        return tuple(ideal.route for ideal in ideals if ideal.floor <= ideals[0].floor + self.excess + 1e-9)

    def adopt(self, trajectories: Sequence[Trajectory]) -> None:
        """Put new trajectories in place, and then give back each old one that is as good and still fits."""
        traffic, cost = self._traffic, self._appraiser.cost
        traffic.put(trajectories)
        for old, new in zip(self.trajectories, trajectories, strict=True):
            if cost(old) <= cost(new) + 1e-6 and not traffic.met_by(old):
                traffic.put([old])
