"""Bringing flights under control: when they fall due, or when the controller takes over from the planner."""

from collections.abc import Iterator
from dataclasses import replace

from taxidsl.domain.flight import Flight
from taxidsl.network.trajectory.movement import CandidateRoute, Movement
from taxidsl.planner.causes import strand
from taxidsl.planner.control.course import Course
from taxidsl.planner.control.field import Field
from taxidsl.planner.control.improving import Improver

_LONGEST_WAIT_FOR_A_TUG = 120.0
"""A flight taxis by itself if its tug is expected to be held up for longer than this."""


class Intake:
    def __init__(self, field: Field, improver: Improver) -> None:
        self._field, self._improver, self._state = field, improver, field.state

    def take_over(self, since: float) -> None:
        """Puts the flights that the planner has cleared on the board, where their plans had them then."""
        field, state = self._field, self._state
        gone = {
            name: old
            for name, old in state.recently_gone.items()
            if old.end + state.rules.longest_gap > since
        }
        cleared = sorted((gone | state.cleared()).values(), key=lambda each: each.start)
        state.trajectories.clear()
        state.recorded = {}
        for planned in cleared:
            name, course = planned.id, Course.along(planned.route, 0.0, ())
            field.movements[name], field.planned[name], field.told[name] = (
                planned.movement,
                planned,
                planned.start,
            )
            field.add(name, planned.start)
            row = field.orders.row(name)
            row["start"] = planned.start
            if planned.start < since:
                positions, times = planned.knots
                past = zip(course.progress(positions).tolist(), times.tolist(), strict=True)
                for progress, time in dict.fromkeys(pair for pair in past if pair[1] < since):
                    field.record(name, progress, time)
                if planned.end >= since:
                    field.record(name, course.reached(planned, since), since)
                stop = planned.stop_at(since)
                row["locked"], row["free"] = row["seen"], stop.time if stop else row["free"]
            self._improver.take_over(planned)

    def admit_due(self) -> None:
        """Clears the flights that have come into the controller's sight."""
        state, manner = self._state, self._field.manner
        furthest = min(max(manner.sees_arrivals_s, manner.sees_departures_s), state.scenario.foresight)
        for flight in state.due_before(state.now + furthest):
            if flight.id in state.waiting and self._is_in_sight(flight):
                self._admit_earlier_slots(flight)
                if flight.id in state.waiting:
                    self.admit(flight.id)

    def _is_in_sight(self, flight: Flight) -> bool:
        """Says whether a flight is near enough to be cleared. It waits for the adviser's plan if it can."""
        field, manner = self._field, self._field.manner
        to_go = flight.time - self._state.now
        if to_go < self._state.rules.notice(flight) + field.advance:
            return True
        sight = manner.sees_arrivals_s if flight.kind == "arrival" else manner.sees_departures_s
        return to_go < sight and (field.adviser is None or field.intended(flight.id) is not None)

    def _admit_earlier_slots(self, flight: Flight) -> None:
        """In practice, admits the departures with earlier slots too, so that this one leaves them room."""
        state, slot = self._state, flight.slot or flight.ctot
        for other in state.due_before(slot) if slot and self._field.adviser is None else ():
            if (
                other.id in state.waiting
                and other is not flight
                and slot
                and (other.slot or other.ctot or slot) < slot
            ):
                self.admit(other.id)

    def admit(self, name: str) -> None:
        """Gives a waiting flight a route and its orders, or marks it as stranded if none lets it through."""
        state, field = self._state, self._field
        flight = state.waiting.pop(name)
        self.admit_awaited_by(name)
        if flight.after not in state.stranded:
            ready = field.landings.get(name, flight.time)
            for movement, route in self._options(self._with_or_without_its_tug(flight)):
                saved = field.saved()
                field.add(name, ready)
                if self._improver.place(movement, route, ready):
                    field.movements[name] = movement
                    return
                field.restore(saved)
        strand(state, flight)

    def admit_awaited_by(self, flight: str) -> None:
        """Admits the flights that have to free this one's stand or its way, or bring its aircraft."""
        for awaited in self._state.rules.waits_for(flight):
            if awaited in self._state.waiting:
                self.admit(awaited)

    def _options(self, flight: Flight) -> Iterator[tuple[Movement, CandidateRoute]]:
        """Yields the routes to try, the best first: the planner's, the candidates, and far ones."""
        field, intended = self._field, self._field.intended(flight.id)
        field.planned.update({flight.id: intended} if intended else {})
        if intended and intended.movement.flight == flight and field.is_open(flight, intended.route):
            yield intended.movement, intended.route
        for far in (False, True):
            if movement := field.candidates.movement(flight, far=far):
                by_time = sorted(movement.routes, key=lambda route: route.duration + route.toll)
                yield from (
                    (movement, route) for route in (movement.routes if field.manner.saves_fuel else by_time)
                )

    def _with_or_without_its_tug(self, flight: Flight) -> Flight:
        """Returns the flight as it will move: behind its tug, if that comes in time."""
        state, field = self._state, self._field
        tug = state.tugs.get(flight.id)
        if tug is None:
            return flight
        if field.adviser is not None:
            tug = field.adviser.tug_of(flight.id)
        intended = field.intended(flight.id)
        latest = (intended.start if intended else flight.time) + _LONGEST_WAIT_FOR_A_TUG
        jobs = [each for each in field.aircraft.values() if tug and state.tugs.get(each.id) == tug]
        earlier = [each for each in jobs if each.ready <= flight.time]
        if tug and all(
            field.orders.row(each.id)["end"]
            + field.tug_gap(tug, each.course.route.nodes[-1], self._origin(flight))
            <= latest
            for each in earlier
        ):
            state.tugs[flight.id] = tug
            return flight
        del state.tugs[flight.id]
        state.missed_tugs.append(flight.id)
        return replace(flight, mode=None)

    def _origin(self, flight: Flight) -> str:
        route = self._field.candidates.router.fastest(flight)
        return route[0] if route else flight.origin
