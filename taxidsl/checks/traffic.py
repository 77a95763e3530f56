"""Flights that have no route, or that cannot be on time even with the airport to themselves."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

from taxidsl.checks.finding import Finding, listed, position_of, warning
from taxidsl.checks.spacing import spacing_findings
from taxidsl.domain.clock import clock
from taxidsl.domain.diagnostic import Diagnostic
from taxidsl.domain.flight import Flight
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.stand_use import stand_orders
from taxidsl.emissions.performance import performance_of
from taxidsl.routing import Router

# Explaining a missing route searches the whole airport, and one gap usually explains them all.
_EXPLAINED = 10


def traffic_findings(scenario: Scenario) -> Iterator[Finding]:
    router = Router(scenario)
    least = _least_times(scenario, router, scenario.flights)
    yield from _no_routes(scenario, router, [flight for flight in scenario.flights if flight.id not in least])
    yield from _unreachable_slots(scenario, least)
    yield from spacing_findings(scenario)
    yield from _rotations(scenario, least)
    yield from _closed_routes(scenario, least)


def _least_times(scenario: Scenario, router: Router, flights: tuple[Flight, ...]) -> dict[str, float]:
    """By id, for the flights that have a route."""
    alike: dict[tuple[str, ...], list[Flight]] = defaultdict(list)
    for f in flights:
        shared_end = f.destination if f.kind == "departure" else f.origin
        alike[shared_end, f.aircraft, f.mode or "", f.kind, f.origin, f.destination].append(f)
    least = {}
    for _, same in sorted(alike.items()):  # in this order, the router's searches are reused
        if (seconds := router.least_time(same[0])) is not None:
            least.update((flight.id, seconds) for flight in same)
    return least


def _no_routes(scenario: Scenario, router: Router, stranded: list[Flight]) -> Iterator[Finding]:
    alike = defaultdict(list)
    for flight in stranded:
        alike[flight.origin, flight.destination, flight.aircraft].append(flight)
    groups = list(alike.values())
    for first, *others in groups[:_EXPLAINED]:
        found = router.why_no_route(first)
        if others:
            also = (scenario.place("flight", others[0].id), f"likewise {listed(f.id for f in others)}")
            found = replace(found, related=(*found.related, also))
        yield Finding(found, _stand_of(scenario, first))
    if rest := [flight for group in groups[_EXPLAINED:] for flight in group]:
        message = f"there is no legal route either for {listed(flight.id for flight in rest)}"
        hint = "mend the routes above, and check again"
        span = scenario.place("flight", rest[0].id)
        yield Finding(Diagnostic("no-route", message, span, hint), _stand_of(scenario, rest[0]))


def _unreachable_slots(scenario: Scenario, least: Mapping[str, float]) -> Iterator[Finding]:
    for flight in scenario.flights:
        if flight.id in least and flight.slot is not None:
            warm_up = performance_of(scenario, flight).warm_up
            needed = max(least[flight.id], warm_up)
            if (late := _lateness(scenario, flight, flight.time + needed)) > 0:
                task = "warm up" if warm_up > least[flight.id] else "taxi"
                message = f"{flight.id} misses its slot by {_duration(late)} even alone: it needs {_duration(needed)} to {task}"
                hint = f"the earliest take-off is at {clock(flight.time + needed)}"
                yield _about(scenario, flight, "unreachable-slot", message, hint)


def _rotations(scenario: Scenario, least: Mapping[str, float]) -> Iterator[Finding]:
    gap = scenario.settings.separation.time
    for order in stand_orders(scenario):
        first, second = scenario.flights_by_id[order.first], scenario.flights_by_id[order.second]
        if first.id not in least or second.id not in least:
            continue
        if order.turnaround:
            there = first.time + least[first.id]
            if there > second.time or _lateness(scenario, second, there + gap + least[second.id]) > max(
                0.0, _lateness(scenario, second, second.time + least[second.id])
            ):
                message = (
                    f"{second.id} is ready at {clock(second.time)}, but {first.id} cannot bring its aircraft "
                    f"to {order.stand} before {clock(there)}"
                )
                hint = f"{second.id} will be held up: correct the times, or its `after`"
                yield _about(scenario, second, "tight-turnaround", message, hint, first)
        elif first.time > second.time + least[second.id]:
            message = (
                f"{second.id} can reach {order.stand} at {clock(second.time + least[second.id])}, "
                f"but {first.id} is not ready to leave it until {clock(first.time)}"
            )
            hint = f"{second.id} will have to wait: give one of them another stand"
            yield _about(scenario, second, "occupied-stand", message, hint, first)


def _closed_routes(scenario: Scenario, least: Mapping[str, float]) -> Iterator[Finding]:
    """Flights that lie wholly within a closure, and have no way round it."""
    airport = scenario.airport
    routers: dict[str, Router] = {}
    for number, closure in enumerate(scenario.closures):
        during = tuple(
            f
            for f in scenario.flights
            if f.id in least
            and closure.start <= f.time
            and max(f.time + least[f.id], f.slot or 0) < closure.end
        )
        if during and closure.taxiway not in routers:
            shut = airport.taxiways[closure.taxiway]
            left = tuple(segment for segment in airport.segments if (segment.start, segment.end) not in shut)
            routers[closure.taxiway] = Router(replace(scenario, airport=replace(airport, segments=left)))
        around = _least_times(scenario, routers[closure.taxiway], during) if during else {}
        for flight in (flight for flight in during if flight.id not in around):
            yield warning(
                "closed-route",
                f"{flight.id} has no way round taxiway {closure.taxiway}, which is closed until {clock(closure.end)}",
                scenario.place("flight", flight.id),
                "it will have to wait: give it another stand or runway, or shorten the closure",
                _stand_of(scenario, flight),
                (scenario.place("closure", str(number)), "the closure"),
            )


def _lateness(scenario: Scenario, flight: Flight, take_off: float) -> float:
    """How far past its slot a take-off is, if that is more than the tolerance, and otherwise 0."""
    late = 0.0 if flight.slot is None else take_off - flight.slot
    return late if late > scenario.settings.planning.slot_tolerance + 1e-6 else 0.0


def _about(
    scenario: Scenario, flight: Flight, code: str, message: str, hint: str, *others: Flight
) -> Finding:
    related = ((scenario.place("flight", other.id), f"{other.id} is here") for other in others)
    return warning(
        code, message, scenario.place("flight", flight.id), hint, _stand_of(scenario, flight), *related
    )


def _stand_of(scenario: Scenario, flight: Flight) -> tuple[float, float] | None:
    return position_of(scenario, flight.destination if flight.kind == "arrival" else flight.origin)


def _duration(seconds: float) -> str:
    minutes, rest = divmod(max(1, round(seconds)), 60)
    return f"{minutes} min {rest} s" if minutes else f"{rest} s"
