"""The operators that solve the model for a flight together with those in its way.

They are slow, but they choose the routes, orders and times of a whole group at once, and only they can move
aircraft that are under way.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from taxidsl.compiler.bounds import FlightBounds
from taxidsl.network.trajectory.state import FlightState
from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner.candidates import Candidates
from taxidsl.planner.parameters import PARAMETERS
from taxidsl.planner.search.moves import Move
from taxidsl.planner.solving.group import Group
from taxidsl.planner.solving.replanning import Replanner
from taxidsl.planner.state import PlannerState
from taxidsl.planner.wayfinding import Wayfinder

Bounder = Callable[[Group, Trajectory, FlightState], FlightBounds]
"""Returns what a solve lets one member of a group do, given its standing trajectory and where it is."""


class ModelRepair:
    """The operators `retime` and `rescue`."""

    def __init__(
        self, state: PlannerState, candidates: Candidates, finder: Wayfinder, replanner: Replanner
    ) -> None:
        self._state, self._candidates, self._finder, self._replanner = state, candidates, finder, replanner
        self._traffic = replanner.traffic

    def retime(self, flight: str, alone: bool = False) -> Iterator[Move]:
        """Yields solves in which each flight stays near its plan, and makes no new stop."""
        sizes = [1] if alone else PARAMETERS.group_sizes
        return self._ever_wider("retime", flight, sizes, self._near_its_plan)

    def rescue(self, flight: str) -> Iterator[Move]:
        """Yields solves for a late flight, in which all may stop, crawl, lose minutes and take far routes."""
        if self._traffic.trajectories[flight].late > 0:
            yield from self._ever_wider(
                "rescue", flight, PARAMETERS.group_sizes, self._with_holds, self._set_free
            )

    def _ever_wider(
        self,
        operator: str,
        flight: str,
        sizes: Sequence[int],
        bound: Bounder,
        prepare: Callable[[Trajectory], Trajectory] = lambda standing: standing,
    ) -> Iterator[Move]:
        """Yields a solve for each size of group. Whoever is in the way of one solve joins the next."""
        if flight in self._state.waiting:
            return  # its plan may change many times yet, and each change would need a new model
        if self._traffic.lands_in_a_queue(self._traffic.trajectories[flight]):
            return  # nothing that happens on the taxiways lets it land sooner
        ideal = self._replanner.ideal(self._traffic.state_of(self._traffic.trajectories[flight]))
        involved, tried = dict.fromkeys([flight, *self._finder.met_by(ideal.trajectory)]), 0

        def solve(flights: Sequence[str]) -> Sequence[Trajectory]:
            group = Group(self._replanner, [prepare(self._traffic.trajectories[name]) for name in flights])
            bounds = [bound(group, *member) for member in zip(group.trajectories, group.states, strict=True)]
            cutoff = group.cost - PARAMETERS.least_gain_s * group.trajectories[0].movement.second_price
            work = self._state.credit * PARAMETERS.share_of_credit
            outcome = self._replanner.solve(bounds, self._replanner.limits(cutoff, improving=True, work=work))
            involved.update(dict.fromkeys(outcome.met))
            return outcome.trajectories

        for size in sizes:
            flights = [name for name in involved if self._traffic.is_active(name)][:size]
            if len(flights) > tried:
                tried = len(flights)
                yield Move(operator, size, flights, solve)

    def _near_its_plan(self, group: Group, standing: Trajectory, state: FlightState) -> FlightBounds:
        holds = self._replanner.holds(standing.movement, needed=False)
        reach = min(PARAMETERS.reach_s, group.most_delay(state))
        bounds = self._replanner.bounds(state, reach, standing.late, holds, group.routes(state))
        return replace(bounds, planned=standing)

    def _with_holds(self, group: Group, standing: Trajectory, state: FlightState) -> FlightBounds:
        late = group.most_late(state) if group.could_be_less_late else standing.late
        holds = self._replanner.holds(standing.movement, needed=True)
        lost = standing.end - self._replanner.ideal(state).trajectory.end
        if standing.movement.flight.slot is not None:
            lost = standing.end - standing.start - standing.route.duration
        delay = PARAMETERS.solve_delay_s + max(0.0, lost)
        return self._replanner.bounds(state, delay, late, holds, group.routes(state))

    def _set_free(self, standing: Trajectory) -> Trajectory:
        # The usual candidates stay close to the cheapest route, where all may meet the same aircraft.
        return self._candidates.with_more_routes(standing.crawling(), far=True)
