"""Why an event cannot take effect. Live events have been through no other check."""

from taxidsl.domain.events import Addition, Cancellation, Change, Closing, Event, Position, Stop
from taxidsl.domain.flight import Flight
from taxidsl.domain.scenario import BUILT_IN_MODES
from taxidsl.domain.stand_use import StandOrder
from taxidsl.planning.dispatch import Dispatch


def objection_to(event: Event, dispatch: Dispatch) -> str | None:
    scenario = dispatch.scenario
    if isinstance(event, Closing):
        if event.taxiway not in scenario.airport.taxiways:
            return f"there is no taxiway named {event.taxiway}"
        return "the closure is over before it begins" if event.end <= event.closure.start else None
    if isinstance(event, Addition):
        known = event.flight.id in scenario.flights_by_id
        return f"there already is a flight {event.flight.id}" if known else _to_flight(event.flight, dispatch)
    if event.flight not in scenario.flights_by_id:
        return f"there is no flight {event.flight}, or it was cancelled"
    # A flight that is behind its plan can still be seen after the plan has ended.
    overdue = isinstance(event, Position) and event.flight in dispatch.traffic.tracks
    if not (
        overdue or dispatch.schedule.is_waiting(event.flight) or dispatch.traffic.is_active(event.flight)
    ):
        return f"by its plan, {event.flight} has already reached its destination"
    return _to_timing(event, dispatch)


def objection_to_order(order: StandOrder, dispatch: Dispatch) -> str | None:
    """An event may not ask for an order at a stand that the past has already broken."""

    def used(flight: str, coming_in: bool) -> bool:
        track = dispatch.traffic.tracks.get(flight)
        if track is None:
            return flight in dispatch.gone
        return (track.end if coming_in else track.start) < dispatch.traffic.now

    if used(order.second, not order.turnaround) and not used(order.first, order.turnaround):
        return f"{order.first} would have to use stand {order.stand} before {order.second}, which already has"
    return None


def _to_timing(event: Change | Cancellation | Stop | Position, dispatch: Dispatch) -> str | None:
    track = dispatch.traffic.tracks.get(event.flight)
    under_way = track is not None and track.start < dispatch.traffic.now
    if isinstance(event, Position):
        if track is None:
            return f"{event.flight} has no clearance yet"
        return (
            None
            if event.node in track.course.nodes
            else f"{event.node} is not on the route of {event.flight}"
        )
    if isinstance(event, Stop):
        return None if under_way else f"{event.flight} is not under way"
    if under_way and (isinstance(event, Cancellation) or event.start is not None or event.origin is not None):
        return f"{event.flight} is already under way"
    if isinstance(event, Change):
        return _to_flight(event.applied_to(dispatch.scenario.flights_by_id[event.flight]), dispatch)
    return None


def _to_flight(flight: Flight, dispatch: Dispatch) -> str | None:
    scenario, airport = dispatch.scenario, dispatch.scenario.airport
    ends = (flight.origin, flight.kind == "arrival"), (flight.destination, flight.kind == "departure")
    for name, may_be_runway in ends:
        if name not in airport.nodes and not (may_be_runway and airport.runway_named(name)):
            return f"there is no node{' or runway' * may_be_runway} named {name}"
    if flight.aircraft not in scenario.aircraft:
        return f"there is no aircraft type {flight.aircraft}"
    if flight.mode is not None and flight.mode not in {**BUILT_IN_MODES, **scenario.modes}:
        return f"there is no way of taxiing named {flight.mode}"
    if flight.slot is not None and flight.kind != "departure":
        return f"{flight.id} is no departure, so it has no slot"
    if flight.after is not None and flight.id not in scenario.flights_by_id:
        inbound = scenario.flights_by_id.get(flight.after)
        if inbound is None or inbound.kind == "departure" or inbound.destination != flight.origin:
            return f"no arrival or tow {flight.after} brings an aircraft to {flight.origin}"
    if dispatch.schedule.router.fastest(flight) is None:
        return dispatch.schedule.router.why_no_route(flight).message
    return None
