"""Why an event cannot take effect. Live events have been through no other check."""

from taxidsl.domain.flight import DETAILS, Flight, unfit_details
from taxidsl.domain.scenario import BUILT_IN_MODES, Scenario
from taxidsl.language.type_names import type_hint
from taxidsl.network import Router
from taxidsl.network.no_route import blocked_way
from taxidsl.network.turnarounds import StandOrder, broken_turnarounds, stand_orders
from taxidsl.planner.state import PlannerState


class RefusedError(Exception):
    """The event cannot take effect, and has changed nothing."""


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
