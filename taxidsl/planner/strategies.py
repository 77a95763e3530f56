"""The values of the `search` setting. Each says how a flight gets its plan, and how that is improved."""

from collections.abc import Sequence
from functools import partial

from taxidsl.network.trajectory.movement import Movement
from taxidsl.network.trajectory.state import FlightState
from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner.candidates import Candidates
from taxidsl.planner.parameters import PARAMETERS
from taxidsl.planner.search.loop import Search
from taxidsl.planner.search.model_repair import ModelRepair
from taxidsl.planner.search.moves import Operator
from taxidsl.planner.search.reinsertion import Reinsertion
from taxidsl.planner.solving.alone import first_gap, fit_alone
from taxidsl.planner.solving.exact import prove
from taxidsl.planner.solving.replanning import Replanner
from taxidsl.planner.state import PlannerState
from taxidsl.planner.wayfinding import Wayfinder, sees_ahead


class Sequential:
    """Plans each flight round those that were planned before it. The other strategies build on this one."""

    name = "sequential"

    def __init__(
        self, state: PlannerState, candidates: Candidates, finder: Wayfinder, replanner: Replanner
    ) -> None:
        self._state, self._finder, self._replanner = state, finder, replanner
        self._traffic = replanner.traffic
        self._search = Search(state, finder, replanner)
        self._reinsertion = Reinsertion(state, finder, replanner)
        self._model = ModelRepair(state, candidates, finder, replanner)

    def provisional(self, movement: Movement) -> Trajectory | None:
        """Returns a first plan for a flight that is not yet due, without the solver, if there is one."""
        ideal = self._finder.ideal(movement).trajectory
        if not self._finder.foreseen and not self._traffic.met_by(ideal):
            return ideal
        return self._finder.cheapest(movement) or first_gap(self._traffic, ideal)

    def clearance(self, movement: Movement, provisional: Trajectory | None) -> Sequence[Trajectory]:
        """Returns the plan for a flight that is due, or none: the provisional one if the model allows it."""
        replanner, now = self._replanner, self._state.now
        state = FlightState.waiting(movement, now)
        if provisional is None or not replanner.appraiser.allows(provisional, now):
            return fit_alone(replanner, state).trajectories
        # The search through time knows neither the user's terms, nor stops that pay by themselves, nor where
        # losing time counts for more.
        is_badly_placed = provisional.place_cost > PARAMETERS.worth_moving_s * movement.second_price
        if (
            replanner.ideal(state).solved
            or (movement.short_stops_pay and replanner.holding)
            or is_badly_placed
        ):
            solved = fit_alone(replanner, state, or_wait=False)
            if solved.cost < replanner.appraiser.cost(provisional):
                return solved.trajectories
        return [provisional]

    def after_foreseeing(self, flight: str) -> None:
        """Is called when a flight has been given its provisional plan."""

    def after_clearing(self, flight: str) -> None:
        """Is called when a flight has been given its first clearance."""

    def after_an_event(self, flights: Sequence[str]) -> None:
        """Is called with the cleared flights that an event has moved, or may have made room for."""
        self._search.earn()
        self._search.improve(flights, self._operators())

    def proves_optimal(self) -> bool:
        """Is called at the end of a window, and says whether no plan for it can be cheaper."""
        return False

    def _operators(self) -> list[Operator]:
        return [self._reinsertion.reroute, partial(self._model.retime, alone=True)]


class Local(Sequential):
    """Also changes who goes first, by the large-neighbourhood search."""

    name = "local"

    def after_foreseeing(self, flight: str) -> None:
        self._search.earn()
        if sees_ahead(self._state.scenario):  # or else it is about to be cleared
            self._search.improve([flight], self._operators())

    def after_clearing(self, flight: str) -> None:
        self._search.improve([flight], self._operators())

    def _operators(self) -> list[Operator]:
        reinsertion, model = self._reinsertion, self._model
        return [
            reinsertion.land_in_turn,
            reinsertion.go_first,
            model.retime,
            model.rescue,
            reinsertion.reroute,
        ]


class Exact(Local):
    """Also solves each window until it is proved optimal, however much work that takes."""

    def proves_optimal(self) -> bool:
        return prove(self._replanner)
