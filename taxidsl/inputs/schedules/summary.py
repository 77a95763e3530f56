"""This module says what a schedule gave, in the figures that a person would check."""

from collections import Counter
from typing import get_args

from taxidsl.domain.clock import clock
from taxidsl.domain.diagnostic import Diagnostic, Span
from taxidsl.domain.flight import Flight, Kind
from taxidsl.domain.text import brief, counted
from taxidsl.inputs.schedules.result import Schedule
from taxidsl.inputs.schedules.spec import SIDES


def summary_of(schedule: Schedule, file: str) -> Diagnostic:
    """Returns the note that sums up a schedule, which must have flights."""
    flights = sorted((item.flight for item in schedule.flights), key=lambda flight: flight.time)
    kinds = Counter(flight.kind for flight in flights)
    counts = [counted(kinds[kind], kind) for kind in dict.fromkeys((*SIDES, *get_args(Kind)))]
    hour, most = Counter(flight.time // 3600 for flight in flights).most_common(1)[0]
    moved = sum(item.was_moved for item in schedule.flights)
    message = (
        f"{', '.join(counts if kinds['tow'] else counts[:2])}; "
        f"the first is {_when(flights[0])}, and the last {_when(flights[-1])}"
    )
    hint = (
        f"the busiest hour, from {_short(hour * 3600)}, has {counted(most, 'flight')}; "
        f"{counted(moved, 'flight is', 'flights are')} moved to another day"
    )
    if midnight := schedule.midnight:
        hint += f"; times count from midnight on {midnight.date()}"
    return Diagnostic("schedule-summary", message, Span(file), hint, "note")


def _when(flight: Flight) -> str:
    return f"{brief(flight.id)} at {_short(flight.time)}"


def _short(seconds: float) -> str:
    return clock(seconds).removesuffix(":00")
