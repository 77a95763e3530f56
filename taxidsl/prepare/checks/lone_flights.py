"""Finds flights that have no route, or that cannot be on time even with the airport to themselves."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from taxidsl.domain.airport import Closure, Point, Runway
from taxidsl.domain.clock import clock
from taxidsl.domain.diagnostic import Diagnostic
from taxidsl.domain.emissions.performance import performance_of
from taxidsl.domain.flight import Flight
from taxidsl.domain.runway_use import destinations, origins, runway_at
from taxidsl.domain.scenario import Scenario
from taxidsl.network.reach import Reach
from taxidsl.network.turnarounds import stand_orders
from taxidsl.prepare.checks.clashes import spacing_findings
from taxidsl.prepare.checks.finding import Finding, about_two, listed, position_of, warning
from taxidsl.prepare.checks.rule_hours import hours_findings
from taxidsl.prepare.checks.runway_limits import distance_findings, short_of_runway

# Explaining a missing route searches the whole airport, and one gap usually explains them all.
_EXPLAINED = 10


def traffic_findings(scenario: Scenario) -> Iterator[Finding]:
    if not scenario.flights:
        return
    reach, lacking = Reach(scenario), short_of_runway(scenario)
    yield from distance_findings(scenario, lacking)
    flights = [f for f in scenario.flights if f.id not in lacking or not lacking[f.id].stated]
    routed = {flight.id: flight for flight in flights if reach.has_route(flight)}
    yield from _no_routes(scenario, reach, [flight for flight in flights if flight.id not in routed])
    for flight in routed.values():
        yield from _unreachable_slot(scenario, reach, flight)
    yield from spacing_findings(scenario)
    for order in stand_orders(scenario):
        if order.first in routed and order.second in routed:
            judge = _tight_turnaround if order.turnaround else _occupied_stand
            yield from judge(scenario, reach, routed[order.first], routed[order.second])
    for number, closure in enumerate(scenario.closures):
        during = tuple(flight for flight in routed.values() if _lies_within(closure, reach, flight))
        yield from _closed_routes(scenario, number, during)
    yield from hours_findings(scenario, reach, routed.values())


def _no_routes(scenario: Scenario, reach: Reach, stranded: list[Flight]) -> Iterator[Finding]:
    alike = defaultdict(list)
    for flight in stranded:
        rules = tuple(rule.name for rule in scenario.own_rules_of(flight) if rule.shapes_the_route)
        blocked = reach.rules.no_way_for(flight)
        alike[flight.origin, flight.destination, flight.aircraft, rules, blocked].append(flight)
    groups = list(alike.values())
    for first, *others in groups[:_EXPLAINED]:
        found = reach.router.why_no_route(first)
        if others:
            also = (scenario.place("flight", others[0].id), f"likewise {listed(f.id for f in others)}")
            found = replace(found, related=(*found.related, also))
        yield Finding(found, _stand_of(scenario, first))
    if rest := [flight for group in groups[_EXPLAINED:] for flight in group]:
        message = f"there is no legal route either for {listed(flight.id for flight in rest)}"
        hint = "mend the routes above, and check again"
        span = scenario.place("flight", rest[0].id)
        yield Finding(Diagnostic("no-route", message, span, hint), _stand_of(scenario, rest[0]))


def _unreachable_slot(scenario: Scenario, reach: Reach, flight: Flight) -> Iterator[Finding]:
    """Yields a warning if the flight misses its slot or the window of its CTOT, even alone."""
    planning = scenario.settings.planning
    limits = (flight.slot, planning.slot_tolerance, "slot"), (flight.ctot, planning.ctot_late, "CTOT")
    booked = [(due + grace, due, word) for due, grace, word in limits if due is not None]
    if not booked:
        return
    latest, due, word = min(booked)
    waits = [(performance_of(scenario, flight).warm_up, "warm up")]
    if flight.ctot is not None:
        waits.append((flight.ctot - planning.ctot_early - flight.time, "wait for its CTOT"))
    if flight.slot is not None:
        waits.append((flight.slot - planning.slot_tolerance - flight.time, "wait for its slot"))
    allowed = latest + 1e-6 - flight.time
    if max(reach.ample(flight), max(waits)[0]) > allowed:
        needed, task = max((reach.least(flight), "taxi"), *waits)
        if needed > allowed:
            take_off = flight.time + needed
            message = f"{flight.id} misses its {word} by {_duration(take_off - due)} even alone"
            hint = f"it needs {_duration(needed)} to {task}, and can take off at {clock(take_off)}"
            span = scenario.place("flight", flight.id)
            yield warning("unreachable-slot", message, span, hint, _stand_of(scenario, flight))


def _tight_turnaround(scenario: Scenario, reach: Reach, first: Flight, second: Flight) -> Iterator[Finding]:
    allowed = second.time - first.time
    if reach.ample(first) > allowed and reach.least(first) > allowed:
        message = (
            f"{second.id} is ready at {clock(second.time)}, but {first.id} cannot bring its aircraft "
            f"to {second.origin} before {clock(first.time + reach.least(first))}"
        )
        hint = f"{second.id} will be held up: correct the times, or its `after`"
        stand = getattr(second, second.stand_end)
        yield about_two(scenario, (first, second), stand, "warning", "tight-turnaround", message, hint)


def _occupied_stand(scenario: Scenario, reach: Reach, first: Flight, second: Flight) -> Iterator[Finding]:
    if first.time > second.time and first.time > (there := second.time + reach.least(second)):
        message = (
            f"{second.id} can reach {second.destination} at {clock(there)}, "
            f"but {first.id} is not ready to leave it until {clock(first.time)}"
        )
        hint = f"{second.id} will have to wait: give one of them another stand"
        stand = getattr(second, second.stand_end)
        yield about_two(scenario, (first, second), stand, "warning", "occupied-stand", message, hint)


def _lies_within(closure: Closure, reach: Reach, flight: Flight) -> bool:
    """Tells whether the flight would be over before the closure is, so that waiting makes it late."""
    starts_within = closure.start <= flight.time < closure.end
    return starts_within and max(flight.time + reach.ample(flight), flight.booked_takeoff or 0) < closure.end


def _closed_routes(scenario: Scenario, number: int, during: tuple[Flight, ...]) -> Iterator[Finding]:
    if not during:
        return
    airport, closure = scenario.airport, scenario.closures[number]
    shut = airport.closed_steps(closure.taxiway)
    left = tuple(segment for segment in airport.segments if (segment.start, segment.end) not in shut)
    around = Reach(replace(scenario, airport=replace(airport, segments=left), flights=during))
    runway = airport.closed_runway(closure.taxiway)
    closed = f"{'runway' if runway else 'taxiway'} {closure.taxiway}, closed until {clock(closure.end)}"
    for flight in during:
        if (runway and _flies_from(scenario, flight, runway)) or not around.has_route(flight):
            yield warning(
                "closed-route",
                f"{flight.id} has no way round {closed}",
                scenario.place("flight", flight.id),
                "it will have to wait: give it another stand or runway, or shorten the closure",
                _stand_of(scenario, flight),
                (scenario.place("closure", str(number)), "the closure"),
            )


def _flies_from(scenario: Scenario, flight: Flight, runway: Runway) -> bool:
    nodes = origins(scenario, flight) if flight.kind == "arrival" else destinations(scenario, flight)
    return any((use := runway_at(scenario, flight, node)) and use.runway == runway for node in nodes)


def _stand_of(scenario: Scenario, flight: Flight) -> Point | None:
    return position_of(scenario, getattr(flight, flight.stand_end))


def _duration(seconds: float) -> str:
    minutes, rest = divmod(max(1, round(seconds)), 60)
    return f"{minutes} min {rest} s" if minutes else f"{rest} s"
