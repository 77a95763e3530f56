"""Judges whether a plan has the right flights and events, and is sound enough to be judged further."""

import math
from collections.abc import Iterator
from dataclasses import astuple, replace
from itertools import pairwise

from taxidsl.domain.airport import Airport
from taxidsl.domain.events import Addition, Closing, Event
from taxidsl.domain.flight import Flight
from taxidsl.domain.plan import FlightPlan, Plan
from taxidsl.domain.scenario import BUILT_IN_MODES, Scenario
from taxidsl.verification import tolerance
from taxidsl.verification.verdict import Breach

_LONGEST_TIME = 1e11


def under_its_rules(scenario: Scenario, plan: Plan) -> Scenario:
    """Returns the scenario under the operational rules if either the file or the plan asks for them."""
    return scenario.ruled_by("operational" if plan.rules == "operational" else None)


def as_flown(scenario: Scenario, plan: Plan) -> Scenario:
    """Returns the scenario with the flights of the plan's period, as its tugs and its events leave them."""
    scenario = under_its_rules(scenario, plan).assigned_as(plan.assigned)
    if plan.is_recorded:
        scenario = replace(scenario, airport=_as_used(scenario.airport, plan))
    tugs = {flight.id: flight.tug for flight in plan.flights if flight.tug is not None}
    sound = (event for event in plan.events if not _fault(scenario, event))
    return scenario.between(*plan.period).towed_by(tugs).after(sound)


def _as_used(airport: Airport, plan: Plan) -> Airport:
    """Returns the airport with each one-way segment made two-way that a flight took the wrong way."""
    wrong = {step for flight in plan.flights for step in pairwise(flight.route) if step not in airport.steps}
    if not wrong:
        return airport
    segments = (
        replace(each, two_way=True) if (each.end, each.start) in wrong else each for each in airport.segments
    )
    return replace(airport, segments=tuple(segments))


def event_breaches(scenario: Scenario, plan: Plan) -> Iterator[Breach]:
    for event in plan.events:
        if fault := _fault(scenario, event):
            yield _about(event, fault)
    recorded = {*plan.events, *(refusal.event for refusal in plan.refused)}
    in_period = scenario.between(*plan.period).flights_by_id
    last = max((flight.end for flight in plan.flights if flight.visits), default=-math.inf)
    for event in scenario.events:
        concerns = event.time < last if event.flight_id is None else event.flight_id in in_period
        if concerns and event not in recorded:
            yield _about(event, f"the plan neither applies nor refuses this {type(event).__name__.lower()}")


def _about(event: Event, message: str) -> Breach:
    flights = () if event.flight_id is None else (event.flight_id,)
    place = event.taxiway if isinstance(event, Closing) else ""
    return Breach("event", flights, place, event.time, message)


def _fault(scenario: Scenario, event: Event) -> str:
    values = (event.time, *astuple(event.flight if isinstance(event, Addition) else event))
    if any(isinstance(value, float) and not abs(value) < _LONGEST_TIME for value in values):
        return "an event of the plan has a time that is not a number"
    if isinstance(event, Addition):
        flight = event.flight
        if flight.aircraft not in scenario.aircraft:
            return f"the plan adds a flight of the unknown type {flight.aircraft}"
        if flight.mode and flight.mode not in scenario.modes and flight.mode not in BUILT_IN_MODES:
            return f"the plan adds a flight with the unknown mode {flight.mode}"
    return ""


def match_flights(scenario: Scenario, plan: Plan) -> tuple[list[tuple[Flight, FlightPlan]], list[Breach]]:
    """Returns the flights that can be followed over the ground, and what is wrong with the plan's list."""
    matched, breaches, seen = [], [], set()
    for planned in plan.flights:
        if plan.flown is None and planned.pushback is not None:  # a plan has to allow the usual time
            planned = replace(planned, pushback=None)
        flight = scenario.flights_by_id.get(planned.id)
        if planned.id in seen:
            breaches.append(_at_start(planned, "repeated-flight", "it is in the plan more than once"))
        elif flight is None:
            cancelled = planned.id in scenario.cancelled
            why = "it was cancelled" if cancelled else "there is no such flight in this period"
            breaches.append(_at_start(planned, "unknown-flight", why))
        else:
            breaches += _identity(scenario, flight, planned)
            faults = list(_malformed(scenario.airport, planned)) or list(_bad_pushback(flight, planned))
            breaches += faults
            if not faults:
                matched.append((flight, planned))
        seen.add(planned.id)
    breaches += (_missing(flight) for flight in scenario.flights if flight.id not in seen)
    return matched, breaches


def _missing(flight: Flight) -> Breach:
    message = f"this {flight.kind} is missing from the plan"
    return Breach("missing-flight", (flight.id,), flight.origin, flight.time, message, under="missing")


def _at_start(planned: FlightPlan, rule: str, message: str) -> Breach:
    if not planned.visits:
        return Breach(rule, (planned.id,), "", None, message)
    return Breach(rule, (planned.id,), planned.visits[0].node, planned.start, message)


def _identity(scenario: Scenario, flight: Flight, planned: FlightPlan) -> Iterator[Breach]:
    if planned.kind != flight.kind:
        yield _at_start(planned, "wrong-flight", f"its kind is {flight.kind}, not {planned.kind}")
    named = scenario.aircraft.get(planned.aircraft)
    if named is None or named.name != scenario.aircraft[flight.aircraft].name:
        yield _at_start(planned, "wrong-flight", f"its type is {flight.aircraft}, not {planned.aircraft}")


def _malformed(airport: Airport, planned: FlightPlan) -> Iterator[Breach]:
    if len(planned.visits) < 2:
        yield _at_start(planned, "route", "a route needs at least two nodes")
    before = None
    for visit in planned.visits:
        if visit.node not in airport.nodes:
            yield Breach("route", (planned.id,), visit.node, visit.arrive, "there is no such node")
        if not (abs(visit.arrive) < _LONGEST_TIME and abs(visit.leave) < _LONGEST_TIME):
            yield Breach("times", (planned.id,), visit.node, None, "a time is not a number of seconds")
            return
        if visit.leave < visit.arrive or (before is not None and visit.arrive < before):
            yield Breach("times", (planned.id,), visit.node, visit.arrive, "its times run backwards")
        elif visit.via and not _in_order(before, visit.via, visit.arrive):
            message = "`via` must lie between the two nodes, with times and shares that never go back"
            yield Breach("via", (planned.id,), visit.node, visit.arrive, message)
        before = visit.leave


def _bad_pushback(flight: Flight, planned: FlightPlan) -> Iterator[Breach]:
    if not planned.pushback:
        return
    stood = planned.visits[1].stops
    moving = planned.visits[1].arrive - planned.start - sum(stood)
    if flight.kind == "arrival":
        yield _at_start(planned, "times", "an arrival has no pushback")
    elif not 0 <= planned.pushback <= moving + (len(stood) + 2) * tolerance.TIME:
        message = f"its pushback takes {planned.pushback:g} s of a first segment that has {moving:.3f} s"
        yield _at_start(planned, "times", f"{message} besides its stops")


def _in_order(left: float | None, via: tuple[tuple[float, float], ...], arrived: float) -> bool:
    if left is None:
        return False
    return all(t <= u and s <= z for (t, s), (u, z) in pairwise(((left, 0.0), *via, (arrived, 1.0))))
