"""Slots and runway exits that follow each other more closely than the separation allows."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from taxidsl.domain.flight import Flight
from taxidsl.domain.scenario import Scenario
from taxidsl.prepare.checks.finding import Finding, position_of, warning

Timed = tuple[float, Flight]


def spacing_findings(scenario: Scenario) -> Iterator[Finding]:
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
            yield _pair(scenario, "close-slots", message, hint, place, first, second)
    for place, timed in exits.items():
        for first, second, gap in _too_close(timed, separation, 0.0):
            message = f"{first.id} and {second.id} leave the runway at {place} {gap:.0f} s apart"
            hint = f"the separation is {separation:g} s: move one of them, or use another exit"
            yield _pair(scenario, "close-exits", message, hint, place, first, second)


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


def _pair(
    scenario: Scenario, code: str, message: str, hint: str, place: str, first: Flight, second: Flight
) -> Finding:
    earlier = scenario.place("flight", first.id), f"{first.id} is here"
    span = scenario.place("flight", second.id)
    return warning(code, message, span, hint, position_of(scenario, place), earlier)
