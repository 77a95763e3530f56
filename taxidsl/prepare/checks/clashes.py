"""Finds slots and landing times that are too close together for all of them to be kept."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from taxidsl.domain.clock import clock
from taxidsl.domain.flight import Flight
from taxidsl.domain.runway_use import RunwayInUse, usual_runway
from taxidsl.domain.scenario import Scenario
from taxidsl.prepare.checks.finding import Finding, about_two
from taxidsl.rules.runway_rules import RunwayRules, RunwayUse

Timed = tuple[float, Flight]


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
                if not (is_alike and at_most < settings.separation.time):  # `spacing_findings` has those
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
    message = f"{first} and {second}{towards}, where {needs} {needed:g} s between them"
    pair = first.flight, second.flight
    return about_two(scenario, pair, second.place, "note", "runway-clash", message, hint)


def spacing_findings(scenario: Scenario) -> Iterator[Finding]:
    """Yields a warning for slots, or runway exits, that are closer in time than the separation."""
    slots: dict[str, list[Timed]] = defaultdict(list)
    exits: dict[str, list[Timed]] = defaultdict(list)
    for flight in scenario.flights:
        if flight.kind == "arrival":
            exits[flight.origin].append((flight.time, flight))
        elif flight.slot is not None:
            slots[flight.destination].append((flight.slot, flight))
    separation, tolerance = scenario.settings.separation.time, scenario.settings.planning.slot_tolerance
    for place, timed in slots.items():
        for first, second, gap in _too_close(timed, separation, tolerance):
            message = f"the slots of {first.id} and {second.id} at {place} are {gap:.0f} s apart"
            allow = f"{separation:g} s between take-offs, with {tolerance:g} s of tolerance each"
            hint = f"slots must allow {allow}"
            yield about_two(scenario, (first, second), place, "warning", "close-slots", message, hint)
    for place, timed in exits.items():
        for first, second, gap in _too_close(timed, separation, 0.0):
            message = f"{first.id} and {second.id} leave the runway at {place} {gap:.0f} s apart"
            hint = f"the separation is {separation:g} s: move one of them, or use another exit"
            yield about_two(scenario, (first, second), place, "warning", "close-exits", message, hint)


def _too_close(
    timed: list[Timed], separation: float, tolerance: float
) -> Iterator[tuple[Flight, Flight, float]]:
    """Yields neighbours that cannot keep the separation, with the seconds between their times.

    Each flight goes as early as it may, so a run of slots can use up a tolerance that is enough for any two.
    """
    timed = sorted(timed, key=lambda item: item[0])
    gone = timed[0][0] - tolerance
    for (before, first), (due, second) in pairwise(timed):
        gone = max(gone + separation, due - tolerance)
        if gone > due + tolerance + 1e-6:
            yield first, second, due - before
            gone = due + tolerance
