"""Making safe plans cheaper, within a credit of solver's work that each flight adds to.

So the work for a day is bounded by its number of flights, however overloaded the airport is.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner.candidates import Candidates
from taxidsl.planner.search.budget import SearchBudget
from taxidsl.planner.search.group import Group
from taxidsl.planner.search.local import TRIFLE, improve
from taxidsl.planner.search.refining import refine
from taxidsl.planner.search.replanning import Replanner
from taxidsl.planner.search.sequential import fit_alone
from taxidsl.planner.search.wayfinding import sees_ahead
from taxidsl.planner.state import MOST_CREDIT, PlannerState

_CREDIT_PER_FLIGHT = 2_000
_CREDIT_PER_FORESEEN_FLIGHT = 150
"""The search through time has left less to gain."""
_MOST_REFITS = 8
_MOST_DETOURED = 4


class Improver:
    def __init__(self, state: PlannerState, candidates: Candidates, replanner: Replanner) -> None:
        self._state, self._candidates, self._replanner = state, candidates, replanner
        self._traffic, self._sees_ahead = replanner.traffic, sees_ahead(state.scenario)

    def after_admitting(self, flight: str, met: Sequence[str], budget: SearchBudget) -> None:
        """Replan a new flight together with those that were in its way."""
        self._earn()
        self._improve(flight, met, budget)

    def refit_around(self, old: Sequence[Trajectory], budget: SearchBudget) -> None:
        """Those that gave way to trajectories that no longer stand, and the new ones, may now do better."""
        state, traffic, replanner = self._state, self._traffic, self._replanner
        if state.scenario.is_practice:
            return
        self._earn()
        near = (other for trajectory in old for other in traffic.near(trajectory, seconds=TRIFLE))
        flights = dict.fromkeys(party.id for party in (*old, *near) if isinstance(party, Trajectory))
        cleared = [flight for flight in flights if traffic.is_active(flight) and flight not in state.waiting]
        excess = {flight: Group(replanner, [flight]).excess for flight in cleared}
        for flight in sorted(excess, key=lambda flight: -excess[flight])[:_MOST_REFITS]:
            group = Group(replanner, [flight])
            if (
                group.excess > TRIFLE * group.second_price
                and state.credit > 0
                and not budget.is_over(improving=True)
            ):
                with self._spending():
                    outcome = fit_alone(replanner, group.states[0], budget, or_wait=False)
                if outcome.cost < group.cost - TRIFLE * group.second_price:
                    traffic.put(outcome.trajectories)
                self._improve(flight, outcome.met, budget)

    def _improve(self, flight: str, met: Sequence[str], budget: SearchBudget) -> None:
        if self._state.scenario.settings.planning.search in ("sequential", "practice"):
            return
        replanner, traffic = self._replanner, self._traffic
        flights = [name for name in (flight, *met) if traffic.is_active(name)]
        if self._sees_ahead:
            # In an overload the searches have run out, and the solver finds next to nothing in the queues.
            if self._state.searches > 0:
                refine(replanner, flight, met, budget)
            if self._state.credit > 0 and Group(replanner, [flight]).could_be_less_late:
                traffic.put([traffic.trajectories[name].crawling() for name in flights])
                self._search_widely(flight, met, budget)
            return
        self._search_widely(flight, met, budget)
        group = Group(replanner, flights[:_MOST_DETOURED])
        if group.could_be_less_late and self._state.credit > 0 and not budget.is_over(improving=True):
            # The usual candidates stay close to the cheapest route, where all may meet the same aircraft.
            widened = [self._candidates.with_more_routes(old, far=True) for old in group.trajectories]
            if widened != group.trajectories:
                traffic.put(widened)
                self._search_widely(flight, met, budget)

    def _search_widely(self, flight: str, met: Sequence[str], budget: SearchBudget) -> None:
        with self._spending():
            improve(self._replanner, flight, met, budget, self._state.credit)

    def _earn(self) -> None:
        earned = _CREDIT_PER_FORESEEN_FLIGHT if self._sees_ahead else _CREDIT_PER_FLIGHT
        self._state.credit = min(self._state.credit + earned, MOST_CREDIT)

    @contextmanager
    def _spending(self) -> Iterator[None]:
        work = self._replanner.solver.work
        yield
        self._state.credit -= self._replanner.solver.work - work
