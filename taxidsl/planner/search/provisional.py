"""Provisional plans: searching through time for each flight well before it needs a clearance.

The search finds routes and a safe first plan. The model then chooses, reorders and retimes, when the flight
is admitted.
"""

from collections.abc import Iterator, Sequence

from taxidsl.network.trajectory.movement import Movement
from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner.candidates import Candidates
from taxidsl.planner.conflicts.index import bookings_of
from taxidsl.planner.search.budget import SearchBudget
from taxidsl.planner.search.practice import Practice
from taxidsl.planner.search.reordering import Reorderer
from taxidsl.planner.search.replanning import Replanner
from taxidsl.planner.search.waiting import first_gap
from taxidsl.planner.search.wayfinding import Wayfinder, sees_ahead
from taxidsl.planner.state import PlannerState
from taxidsl.rules.claims import Reservation


class Forecaster:
    def __init__(self, state: PlannerState, candidates: Candidates, replanner: Replanner) -> None:
        self._state, self._candidates, self._traffic = state, candidates, replanner.traffic
        self._finder = Wayfinder(state, candidates, replanner.traffic)
        self.reorderer = Reorderer(state, self._finder, replanner)
        self.practice = Practice(state, self._finder, replanner.traffic)

    def get_ready(self) -> None:
        self._finder.get_ready()

    def look_ahead(self, budget: SearchBudget) -> None:
        """Give a provisional plan to each known flight whose turn has come."""
        state = self._state
        known = state.due_before(state.now + state.scenario.foresight)
        unplanned = [self._candidates.of_waiting(f) for f in known if f.id not in state.trajectories]
        self._finder.foreseen = list(self._landings(unplanned))
        for movement in sorted(unplanned, key=self._when_to_plan):
            if self._when_to_plan(movement) <= state.now + state.scenario.settings.planning.window:
                self._plan(movement, budget, ())

    def _when_to_plan(self, movement: Movement) -> float:
        """Arrivals go in the order in which they reach their stands, and ahead of those that wait there."""
        flight, foresight = movement.flight, self._state.scenario.foresight
        due = flight.time - self._state.rules.notice(flight)
        if flight.kind == "arrival":
            return min(due, flight.time + movement.routes[0].duration - foresight)
        return due - foresight / 2

    def _landings(self, movements: Sequence[Movement]) -> Iterator[Reservation]:
        """Each landing keeps its runway free from the start, after those before it."""
        rules, index, held = self._state.rules, self._traffic.index, list(self._state.rules.reservations)
        for movement in (movement for movement in movements if movement.flight.kind == "arrival"):
            ideal, wait = self._finder.ideal(movement).trajectory, 0.0
            claims = [b for b in bookings_of(rules, ideal) if b.occupation.claim.is_at_start]
            taken = []
            for mine in claims:
                claim = mine.occupation.claim
                others = [(o.claim, o.start, o.end) for o in held if o.claim.subject == claim.subject]
                others += [
                    (b.occupation.claim, b.start, b.end)
                    for b in index.bookings(claim)
                    if b.occupation.claim.is_at_start
                ]
                for theirs, start, end in others:
                    if gaps := rules.gaps(claim, theirs):
                        taken.append((start - gaps[0] - mine.end, end + gaps[1] - mine.start))
            for since, until in sorted(taken):
                if since < wait - 1e-6:
                    wait = max(wait, until)
            mine_now = [
                Reservation(b.occupation.claim, b.start + wait, b.end + wait, flight=ideal.id) for b in claims
            ]
            held += mine_now
            yield from mine_now

    def _plan(self, movement: Movement, budget: SearchBudget, on_the_way: tuple[str, ...]) -> None:
        state, flight = self._state, movement.flight.id
        if flight in state.trajectories or flight in on_the_way:
            return
        for awaited in state.rules.waits_for(flight):
            if awaited in state.waiting:
                self._plan(self._candidates.of_waiting(state.waiting[awaited]), budget, (*on_the_way, flight))
        self._finder.foreseen = [landing for landing in self._finder.foreseen if landing.flight != flight]
        trajectory = self._any_way(movement)
        if trajectory is None:
            return  # admission has stronger means
        self._traffic.put([trajectory])
        if state.scenario.is_practice:
            self.practice.after_planning(trajectory)
            return
        reorders = sees_ahead(state.scenario) and state.scenario.settings.planning.search != "sequential"
        if reorders and not budget.is_over(improving=True):
            self.reorderer.after_planning(trajectory)

    def _any_way(self, movement: Movement) -> Trajectory | None:
        """The search's way. Or, if there are too many to look through, the first gap at full speed."""
        ideal = self._finder.ideal(movement).trajectory
        if self._state.scenario.is_practice and (way := self.practice.way(movement)):
            return way
        if not self._finder.foreseen and not self._traffic.met_by(ideal):
            return ideal
        return self._finder.cheapest(movement) or first_gap(self._traffic, ideal)
