"""Slots and landing times that cannot all be kept if a runway is for one aircraft at a time."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from taxidsl.domain.clock import clock
from taxidsl.domain.diagnostic import Diagnostic
from taxidsl.domain.flight import Flight
from taxidsl.domain.runway_use import RunwayInUse, destinations, origins, runway_at
from taxidsl.domain.scenario import Scenario
from taxidsl.prepare.checks.finding import Finding, position_of


class _Booking(NamedTuple):
    """`time` is a slot or an arrival's time, and `place` the node or the runway that the flight names."""

    time: float
    flight: Flight
    place: str
    use: RunwayInUse

    @property
    def lands(self) -> bool:
        return self.flight.kind == "arrival"

    def __str__(self) -> str:
        verb = "lands on" if self.lands else "takes off from"
        return f"{self.flight.id} {verb} {self.use.direction} at {clock(self.time)}"


def clash_findings(scenario: Scenario) -> Iterator[Finding]:
    """Between neighbours in time on one runway. The time that it takes to enter or leave is not counted."""
    bookings = sorted(_bookings(scenario), key=lambda booking: (booking.time, not booking.lands))
    for name in scenario.airport.runways:
        for first, second in pairwise(booking for booking in bookings if booking.use.runway.name == name):
            gap, needed = second.time - first.time, _needed(scenario, first, second)
            leeway = scenario.settings.planning.slot_tolerance * sum(not b.lands for b in (first, second))
            has_warning = (first.place, first.lands) == (second.place, second.lands) and (
                gap + leeway < scenario.settings.separation.time
            )
            if gap + leeway < needed and not has_warning:
                yield _clash(scenario, first, second, needed)


def _bookings(scenario: Scenario) -> Iterator[_Booking]:
    for flight in scenario.flights:
        lands = flight.kind == "arrival"
        if (time := flight.time if lands else flight.slot) is None:
            continue
        nodes = origins(scenario, flight) if lands else destinations(scenario, flight)
        if nodes and (use := runway_at(scenario, flight, nodes[0])):
            yield _Booking(time, flight, flight.origin if lands else flight.destination, use)


def _needed(scenario: Scenario, first: _Booking, second: _Booking) -> float:
    runway = first.use.runway
    seconds = 0.0 if first.lands else scenario.takeoff_time(runway)
    if second.lands:
        return seconds + scenario.landing_time(runway)
    if first.lands:
        return seconds
    classes = (scenario.aircraft[booking.flight.aircraft].wake_class for booking in (first, second))
    return max(seconds, scenario.settings.wake.gap(*classes))


def _clash(scenario: Scenario, first: _Booking, second: _Booking, needed: float) -> Finding:
    towards = ", towards each other" if first.use.direction != second.use.direction else ""
    if scenario.operational:
        hint = "one of them will be late: move a time, or use another runway"
    else:
        hint = "the paper's rules allow this; under `planning { rules: operational }` one of them waits"
    note = Diagnostic(
        "runway-clash",
        f"{first} and {second}{towards}, where the runway needs {needed:g} s between them",
        scenario.place("flight", second.flight.id),
        hint,
        "note",
        ((scenario.place("flight", first.flight.id), f"{first.flight.id} is here"),),
    )
    return Finding(note, position_of(scenario, second.place))
