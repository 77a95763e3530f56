"""This module reconciles the schedules of several `flights from` statements."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from taxidsl.domain.diagnostic import Diagnostic, Span
from taxidsl.inputs.schedules.result import Schedule, ScheduledFlight
from taxidsl.inputs.schedules.spec import ScheduleSpec
from taxidsl.inputs.schedules.stamps import DAY


def aware_of_each_other(stated: Sequence[tuple[Path, ScheduleSpec]]) -> list[tuple[Path, ScheduleSpec]]:
    """Returns the mappings, each told which columns the others read, so that none reports those as unread."""
    read: dict[Path, dict[str, None]] = {}
    for path, spec in stated:
        read.setdefault(path, {}).update(dict.fromkeys(h for column in spec.columns for h in column.headers))
    return [(path, replace(spec, read_elsewhere=tuple(read[path]))) for path, spec in stated]


def in_step(stated: Sequence[tuple[Path, ScheduleSpec]], schedules: Sequence[Schedule]) -> list[Schedule]:
    """Returns the schedules, moved so that all those from one file count from the same first midnight."""
    if len(schedules) < 2:
        return list(schedules)
    unsettled = [
        (at, path, spec, schedule.midnight)
        for at, ((path, spec), schedule) in enumerate(zip(stated, schedules, strict=True))
        if schedule.midnight and not spec.day and not spec.dates
    ]
    moved = list(schedules)
    for at, path, spec, midnight in unsettled:
        first = min(other for _, file, _, other in unsettled if file == path)
        later = midnight.timestamp() - first.timestamp()
        flights = tuple(_later(item, later) for item in moved[at].flights)
        moved[at] = replace(moved[at], flights=flights, midnight=first)
        if (soonest := min(other for *_, other in unsettled).date()) != first.date():
            message = f"the times of {path} count from {first.date()}, and another schedule's from {soonest}"
            hint = f"their first days are planned as one; to keep them apart, give each `day: {soonest}`"
            note = Diagnostic("first-midnight", message, spec.span or Span(str(path)), hint, "note")
            moved[at] = replace(moved[at], diagnostics=(*moved[at].diagnostics, note))
    by_id = {item.flight.id: item for schedule in moved for item in schedule.flights}
    return [
        replace(
            schedule,
            flights=tuple(_overnight(item, by_id.get(item.flight.after or "")) for item in schedule.flights),
        )
        for schedule in moved
    ]


def _overnight(item: ScheduledFlight, inbound: ScheduledFlight | None) -> ScheduledFlight:
    """Returns the flight, a day later if its bare clock time is before the arrival in its own row."""
    if inbound is None or item.has_own_date or not 0 < inbound.flight.time - item.flight.time < DAY:
        return item
    own, other = item.spans["time"], inbound.spans["time"]
    is_same_row = (own.file, own.line) == (other.file, other.line)
    return replace(_later(item, DAY), was_moved=True) if is_same_row else item


def _later(item: ScheduledFlight, seconds: float) -> ScheduledFlight:
    return replace(item, flight=item.flight.later_by(seconds))
