"""Bringing flights under control: when they fall due, or when the controller takes over from the planner."""

from collections.abc import Iterator
from dataclasses import replace

from taxidsl.domain.flight import Flight
from taxidsl.network.trajectory.movement import CandidateRoute, Movement
from taxidsl.planner.causes import strand
from taxidsl.planner.control.field import Field
from taxidsl.planner.control.improving import Improver

_LONGEST_WAIT_FOR_A_TUG = 120.0
"""A flight taxis by itself if its tug is expected to be held up for longer than this."""


class Intake:
    def __init__(self, field: Field, improver: Improver) -> None:
        self._field, self._improver, self._state = field, improver, field.state

    def take_over(self) -> None:
        """Puts the flights that the planner has cleared on the board, each where its plan has it now."""
        field, cleared = self._field, self._state.cleared()
        self._state.trajectories.clear()
        for planned in sorted(cleared.values(), key=lambda each: each.start):
            field.movements[planned.id], field.planned[planned.id] = planned.movement, planned
            field.add(planned.id, planned.start)
            field.told[planned.id] = planned.start
            self._improver.place(planned.movement, planned.route, planned.movement.flight.time, anyway=True)

    def admit_due(self) -> None:
        """Clears the flights that have come into the controller's sight."""
        state, manner = self._state, self._field.manner
        furthest = min(max(manner.sees_arrivals_s, manner.sees_departures_s), state.scenario.foresight)
        for flight in state.due_before(state.now + furthest):
            sight = manner.sees_arrivals_s if flight.kind == "arrival" else manner.sees_departures_s
            if flight.id in state.waiting and flight.time < state.now + max(
                sight, state.rules.notice(flight)
            ):
                self.admit(flight.id)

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
        if intended and intended.movement.flight == flight and field.is_open(flight, intended.route):
            field.planned[flight.id] = intended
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
