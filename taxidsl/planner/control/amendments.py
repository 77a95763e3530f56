"""What an event does to the aircraft under control."""

from dataclasses import replace

from taxidsl.domain.events import Addition, Cancellation, Change, Closing, Event, Position, Stop
from taxidsl.domain.flight import Flight
from taxidsl.network.trajectory.state import FlightState
from taxidsl.planner.control.aircraft import Aircraft
from taxidsl.planner.control.field import Field
from taxidsl.planner.control.improving import Improver
from taxidsl.planner.control.intake import Intake
from taxidsl.planner.control.rerouting import Rerouter
from taxidsl.planner.events.refusals import RefusedError, amend_schedule, is_under_way, need_possible_event
from taxidsl.rules.rulebook import Rulebook

_ROUTINE = 120.0
"""A landing time that is off the schedule by less than this is drift, and needs no new plan."""


class Amender:
    def __init__(self, field: Field, intake: Intake, improver: Improver, rerouter: Rerouter) -> None:
        self._rerouter = rerouter
        self._field, self._intake, self._improver, self._state = field, intake, improver, field.state

    def is_routine(self, event: Event) -> bool:
        """Says whether an event only gives an arrival's true landing time, close to its scheduled one."""
        if not isinstance(event, Change) or event != Change(event.time, event.flight, start=event.start):
            return False
        flight = self._state.scenario.flights_by_id.get(event.flight)
        return bool(
            flight and flight.kind == "arrival" and abs((event.start or 0.0) - flight.time) < _ROUTINE
        )

    def apply(self, event: Event) -> None:
        """Lets an event take effect, whole or not at all. Raises `RefusedError` if it cannot."""
        field, state = self._field, self._state
        if isinstance(event, Change) and event.start is not None and self.is_routine(event):
            field.publish([event.flight])
            need_possible_event(state, event)
            field.set_landing(event.flight, event.start)
            return
        field.publish(field.aircraft)
        need_possible_event(state, event)
        if isinstance(event, Stop):
            field.stop(event.flight, event.duration)
        elif not isinstance(event, Position):
            saved = field.saved()
            try:
                with state.whole_or_not_at_all():
                    self._amend(event)
            except BaseException:
                field.restore(saved)
                raise
            finally:
                field.candidates.router.follow(state.rules)
        field.orders.cost()

    def _amend(self, event: Addition | Cancellation | Change | Closing) -> None:
        field, state = self._field, self._state
        before, stranded = state.rules, len(state.stranded)
        changed = {flight.id: flight for flight in amend_schedule(state, event, field.candidates.router)}
        if isinstance(event, Change) and event.start is not None:
            field.landings.pop(event.flight, None)
        for aircraft in list(field.aircraft.values()):
            if aircraft.id not in state.trajectories:  # it was cancelled, or waits for a new clearance
                field.withdraw(aircraft.id)
        for aircraft in [each for each in field.aircraft.values() if not field.has_ended(each.id)]:
            self._intake.admit_awaited_by(aircraft.id)
            flight = aircraft.movement.flight
            if aircraft.id in changed:
                self._replace(aircraft, replace(changed[aircraft.id], mode=flight.mode))
            elif _what_binds(before, flight) != _what_binds(state.rules, flight):
                self._replace(aircraft, flight)
        self._intake.admit_due()
        if len(state.stranded) > stranded:
            raise RefusedError(list(state.stranded.values())[stranded].message)

    def _replace(self, aircraft: Aircraft, flight: Flight) -> None:
        """Gives an aircraft new candidate routes and new orders. It keeps its route if that still serves."""
        field, old, route = self._field, aircraft.movement, aircraft.course.route
        where = None
        if is_under_way(self._state, flight.id):
            position = aircraft.course.position(
                min(field.orders.row(flight.id)["locked"], aircraft.course.length - 1e-3)
            )
            where = FlightState(old, self._state.now, position, aircraft.alone)
        kept = (
            [route] if flight.destination == old.flight.destination and field.is_open(flight, route) else []
        )
        movement = field.candidates.movement(flight, where, kept)
        others = self._rerouter.open_routes(aircraft, movement) if movement else ()
        for option in (*kept, *others):
            assert movement is not None
            saved = field.saved()
            if self._improver.place(movement, option, aircraft.ready):
                field.movements[flight.id] = field.candidates.movement(flight) or movement
                return
            field.restore(saved)
        raise RefusedError(f"{flight.id} is under way, and cannot make that change safely")


def _what_binds(rules: Rulebook, flight: Flight) -> object:
    return rules.claims(flight), rules.reservations, rules.demands(flight).barred
