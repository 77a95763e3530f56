"""Why an event cannot take effect. Live events have been through no other check."""

from taxidsl.domain.events import Addition, Cancellation, Change, Closing, Event, Stop
from taxidsl.domain.flight import DETAILS, Flight, unfit_details
from taxidsl.domain.scenario import BUILT_IN_MODES, Scenario
from taxidsl.language.type_names import type_hint
from taxidsl.network import Router
from taxidsl.network.no_route import blocked_way
from taxidsl.network.turnarounds import StandOrder, broken_turnarounds, stand_orders
from taxidsl.planner.state import PlannerState
from taxidsl.rules.rulebook import Rulebook


class RefusedError(Exception):
    """The event cannot take effect, and has changed nothing."""


def need_possible_event(state: PlannerState, event: Event) -> None:
    """Raises `RefusedError` if the event's flight or taxiway does not exist, or it is badly timed."""
    airport = state.scenario.airport
    if isinstance(event, Cancellation | Change | Stop):
        need_flight(state, event.flight)
    match event:
        case Addition() if event.flight.id in state.scenario.flights_by_id:
            raise RefusedError(f"there already is a flight {event.flight.id}")
        case Cancellation() if is_under_way(state, event.flight):
            raise RefusedError(f"{event.flight} is already under way")
        case Change() if is_under_way(state, event.flight) and (event.start, event.origin) != (None, None):
            raise RefusedError(f"{event.flight} is already under way")
        case Stop() if not is_under_way(state, event.flight):
            raise RefusedError(f"{event.flight} is not under way")
        case Closing() if event.taxiway not in airport.taxiways and not airport.closed_runway(event.taxiway):
            raise RefusedError(f"there is no taxiway or runway named {event.taxiway}")
        case Closing() if event.end <= event.closure.start:
            raise RefusedError("the closure is over before it begins")


def amend_schedule(state: PlannerState, event: Event, router: Router) -> list[Flight]:
    """Changes the schedule and the rules, and returns the changed flights that are under way.

    The other changed flights wait for a new clearance. An event may change more flights than it names.
    Raises `RefusedError` if the new schedule cannot be flown.
    """
    before = state.scenario
    if isinstance(event, Cancellation):
        state.withdraw(event.flight)
        state.tugs.pop(event.flight, None)
    after = before.after([event])
    changed = [flight for flight in after.flights if before.flights_by_id.get(flight.id) is not flight]
    for flight in changed:
        need_sound_flight(flight, before, router)
    need_possible_stands(state, before, after)
    state.rules = Rulebook(after)
    router.follow(state.rules)
    need_free_ways(state)
    under_way = [flight for flight in changed if is_under_way(state, flight.id)]
    for flight in changed:
        if state.has_gone(flight.id) or (flight.id != event.flight_id and flight in under_way):
            raise RefusedError(f"{flight.id} has already left with that aircraft")
        if flight not in under_way:
            state.withdraw(flight.id)
            state.enter(flight)
    return under_way


def need_flight(state: PlannerState, flight: str, even_if_overdue: bool = False) -> None:
    """Raises `RefusedError` unless the flight exists, and is still to come or under way."""
    if flight not in state.scenario.flights_by_id:
        raise RefusedError(f"there is no flight {flight}, or it was cancelled")
    if flight in state.stranded:
        raise RefusedError(f"{flight} could not be given a clearance")
    trajectory = state.trajectories.get(flight)
    if flight not in state.waiting and (
        trajectory is None or (trajectory.end <= state.now and not even_if_overdue)
    ):
        raise RefusedError(f"by its plan, {flight} has already reached its destination")


def is_under_way(state: PlannerState, flight: str) -> bool:
    return flight in state.trajectories and state.trajectories[flight].start < state.now


def need_sound_flight(flight: Flight, scenario: Scenario, router: Router) -> None:
    """Raises `RefusedError` if a file could not have this flight. `scenario` is as before the event."""
    airport = scenario.airport
    ends = (flight.origin, flight.kind == "arrival"), (flight.destination, flight.kind == "departure")
    for name, may_be_runway in ends:
        if name not in airport.nodes and not (may_be_runway and airport.runway_named(name)):
            raise RefusedError(f"there is no {'node or runway' if may_be_runway else 'node'} named {name}")
    if flight.aircraft not in scenario.aircraft:
        hint = type_hint(flight.aircraft, scenario.aircraft)
        raise RefusedError(f"there is no aircraft type {flight.aircraft}" + (f": {hint}" if hint else ""))
    if flight.mode is not None and flight.mode not in {**BUILT_IN_MODES, **scenario.modes}:
        raise RefusedError(f"there is no way of taxiing named {flight.mode}")
    for name in unfit_details(flight.kind):
        if getattr(flight, name) is not None:
            raise RefusedError(
                f"{flight.id} is no {DETAILS[name].kinds[0]}, so it has no {DETAILS[name].word}"
            )
    if flight.after is not None and flight.id not in scenario.flights_by_id:
        inbound = scenario.flights_by_id.get(flight.after)
        if inbound is None or inbound.kind == "departure" or inbound.destination != flight.origin:
            raise RefusedError(f"no arrival or tow {flight.after} brings an aircraft to {flight.origin}")
    if router.fastest(flight) is None:
        raise RefusedError(router.why_no_route(flight).message)


def need_possible_stands(state: PlannerState, before: Scenario, after: Scenario) -> None:
    """Raises `RefusedError` if a flight loses its aircraft, or an order at a stand is already broken."""
    known_faults = set(broken_turnarounds(before))
    for fault in broken_turnarounds(after):
        if fault not in known_faults:
            raise RefusedError(fault)
    known_orders = set(stand_orders(before))
    for order in stand_orders(after):
        if order not in known_orders and _is_too_late_for(state, order):
            first, stand, second = order.first, order.stand, order.second
            raise RefusedError(f"{first} would have to use stand {stand} before {second}, which already has")


def need_free_ways(state: PlannerState) -> None:
    """Raises `RefusedError` if, by the state's new rules, a parked aircraft blocks a flight for good."""
    for flight in state.scenario.flights if state.scenario.settings.stands.clearance else ():
        if blocked := blocked_way(state.rules, flight):
            raise RefusedError(blocked.message)


def _is_too_late_for(state: PlannerState, order: StandOrder) -> bool:
    def has_used_it(flight: str, coming_in: bool) -> bool:
        trajectory = state.trajectories.get(flight)
        if trajectory is None:
            return state.has_gone(flight)
        return (trajectory.end if coming_in else trajectory.start) < state.now

    return has_used_it(order.second, not order.turnaround) and not has_used_it(order.first, order.turnaround)
