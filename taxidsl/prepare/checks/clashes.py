"""Slots and landing times that cannot all be kept if a runway is for one aircraft at a time."""

from collections.abc import Iterator
from typing import NamedTuple

from taxidsl.domain.clock import clock
from taxidsl.domain.diagnostic import Diagnostic
from taxidsl.domain.flight import Flight
from taxidsl.domain.runway_use import RunwayInUse, usual_runway
from taxidsl.domain.scenario import Scenario
from taxidsl.prepare.checks.finding import Finding, position_of
from taxidsl.rules.runway_rules import RunwayRules, RunwayUse


class _Booking(NamedTuple):
    """A landing at its time or a take-off at its slot. `place` is the node or runway that it names."""

    time: float
    flight: Flight
    place: str
    at: RunwayInUse
    use: RunwayUse

    @property
    def lands(self) -> bool:
        return self.flight.kind == "arrival"

    def __str__(self) -> str:
        verb = "lands on" if self.lands else "takes off from"
        return f"{self.flight.id} {verb} {self.at.direction} at {clock(self.time)}"


def clash_findings(scenario: Scenario) -> Iterator[Finding]:
    """Yields a note for each flight that follows another too soon for the operational rules.

    The time that it takes to enter or leave the runway is not counted.
    """
    operational, settings = scenario.ruled_by("operational"), scenario.settings
    rules = RunwayRules(operational)
    bookings = sorted(_bookings(operational, rules), key=lambda booking: (booking.time, not booking.lands))
    for number, second in enumerate(bookings):
        for first in (bookings[earlier] for earlier in reversed(range(number))):
            if second.time - first.time >= rules.longest_gap:
                break
            takeoffs = (not first.lands) + (not second.lands)
            at_most = second.time - first.time + takeoffs * settings.planning.slot_tolerance
            needed = rules.gap(first.use, second.use)
            if needed is not None and at_most < needed:
                is_alike = (first.place, first.lands) == (second.place, second.lands)
                if not (is_alike and at_most < settings.separation.time):  # `spacing` warns of those
                    yield _clash(scenario, first, second, needed)
                break


def _bookings(scenario: Scenario, rules: RunwayRules) -> Iterator[_Booking]:
    for flight in scenario.flights:
        time = flight.time if flight.kind == "arrival" else flight.slot
        if time is not None and (at := usual_runway(scenario, flight)):
            yield _Booking(time, flight, getattr(flight, flight.runway_end), at, rules.use(flight))


def _clash(scenario: Scenario, first: _Booking, second: _Booking, needed: float) -> Finding:
    is_one_runway = first.at.runway.name == second.at.runway.name
    towards = ", towards each other" if is_one_runway and first.at.direction != second.at.direction else ""
    needs = "the runway needs" if is_one_runway else "their runways need"
    if scenario.operational:
        hint = "one of them will be late: move a time, or use another runway"
    else:
        hint = "the paper's rules allow this; under `planning { rules: operational }` one of them waits"
    note = Diagnostic(
        "runway-clash",
        f"{first} and {second}{towards}, where {needs} {needed:g} s between them",
        scenario.place("flight", second.flight.id),
        hint,
        "note",
        ((scenario.place("flight", first.flight.id), f"{first.flight.id} is here"),),
    )
    return Finding(note, position_of(scenario, second.place))
