"""Giving each flight a provisional plan well before it needs a clearance."""

from collections.abc import Iterator, Sequence

from taxidsl.network.trajectory.movement import Movement
from taxidsl.planner.candidates import Candidates
from taxidsl.planner.conflicts.index import bookings_of
from taxidsl.planner.conflicts.traffic import Traffic
from taxidsl.planner.state import PlannerState
from taxidsl.planner.strategies import Sequential
from taxidsl.planner.wayfinding import Wayfinder
from taxidsl.rules.claims import Reservation


class Forecaster:
    """Decides when each known flight gets its provisional plan, and keeps runways free for later landings."""

    def __init__(
        self,
        state: PlannerState,
        candidates: Candidates,
        traffic: Traffic,
        finder: Wayfinder,
        strategy: Sequential,
    ) -> None:
        self._state, self._candidates, self._traffic = state, candidates, traffic
        self._finder, self._strategy = finder, strategy

    def look_ahead(self) -> None:
        """Gives a provisional plan to each known flight whose turn has come."""
        state = self._state
        known = state.due_before(state.now + state.scenario.foresight)
        unplanned = [self._candidates.of_waiting(f) for f in known if f.id not in state.trajectories]
        self._finder.foreseen = list(self._landings(unplanned))
        for movement in sorted(unplanned, key=self._when_to_plan):
            if self._when_to_plan(movement) <= state.now + state.scenario.settings.planning.window:
                self._plan(movement, ())

    def _when_to_plan(self, movement: Movement) -> float:
        """Returns when a flight gets its plan. Arrivals come well before departures, which can wait."""
        flight, foresight = movement.flight, self._state.scenario.foresight
        due = flight.time - self._state.rules.notice(flight)
        if flight.kind == "arrival":
            return min(due, flight.time + movement.routes[0].duration - foresight)
        return due - foresight / 2

    def _landings(self, movements: Sequence[Movement]) -> Iterator[Reservation]:
        """Yields reservations that keep the runway free for each of these landings, one after another."""
        rules, index, held = self._state.rules, self._traffic.index, list(self._state.rules.reservations)
        for movement in (movement for movement in movements if movement.flight.kind == "arrival"):
            ideal, wait = self._finder.ideal(movement).trajectory, 0.0
            claims = [b for b in bookings_of(rules, ideal) if b.occupation.claim.is_at_start]
            taken = []
            for mine in claims:
                claim = mine.occupation.claim
                since = mine.start - rules.reach(claim)
                others = [
                    (o.claim, o.start, o.end)
                    for o in held
                    if o.end >= since and o.claim.subject == claim.subject
                ]
                others += [
                    (b.occupation.claim, b.start, b.end)
                    for b in index.bookings(claim, since)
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

    def _plan(self, movement: Movement, on_the_way: tuple[str, ...]) -> None:
        state, flight = self._state, movement.flight.id
        if flight in state.trajectories or flight in on_the_way:
            return
        for awaited in state.rules.waits_for(flight):
            if awaited in state.waiting:
                self._plan(self._candidates.of_waiting(state.waiting[awaited]), (*on_the_way, flight))
        self._finder.foreseen = [landing for landing in self._finder.foreseen if landing.flight != flight]
        if trajectory := self._strategy.provisional(movement):  # or else the solver finds one when it is due
            self._traffic.put([trajectory])
            self._strategy.after_foreseeing(flight)
