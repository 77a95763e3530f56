"""This module finds the dates of a schedule whose times have none, when its mapping names no date column."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date

from taxidsl.domain.diagnostic import Diagnostic, InputError
from taxidsl.domain.limits import DAYS
from taxidsl.inputs.schedules import headings
from taxidsl.inputs.schedules.contents import Contents, is_date
from taxidsl.inputs.schedules.day_names import day_by_the_clock, day_of, holds_part, merges_days, names_days
from taxidsl.inputs.schedules.header import Header
from taxidsl.inputs.schedules.rows import Row, quoted
from taxidsl.inputs.schedules.spec import DATE_PARTS, SIDES, TIMETABLE, Column, Default, ScheduleSpec
from taxidsl.inputs.schedules.stamps import Unreadable, month_of

_OTHERS = f"{headings.BOOKKEEPING}|{headings.PERIOD}|{headings.AIRFRAME}"
"""The headings of dates that are not a flight's own."""
_PARTS = dict(zip(DATE_PARTS, (headings.YEAR, headings.MONTH, headings.DAY), strict=True))


def with_dates(
    spec: ScheduleSpec, header: Header, table: Sequence[Contents], found: list[Diagnostic]
) -> ScheduleSpec:
    """Returns the mapping with the date columns added. Notes on the choice are appended to `found`."""
    times = [column for column in table if column.index in header.columns("time") and column.sample]
    if (
        spec.maps("date")
        or header.columns("day", *TIMETABLE)
        or any(column.has_dated_times for column in times)
    ):
        return spec
    taken = header.columns()
    free = [column for column in table if column.index not in taken]
    if headed := [column for column in table if column.index in header.columns("date")]:
        found += _rival_date_notes(headed[0], free, header.row)
        return spec
    columns = date_columns(free, header.row, by_side=header.turnarounds or _has_sides(free))
    read = [c for c in free if any(c.heading in column.headers for column in columns)]
    planned_first = sorted(times, key=lambda column: not headings.is_planned(column.heading))
    planned_on = day_by_the_clock(planned_first, spec.day_starts or 0.0)
    is_settled = bool(read) and _are_redundant(read, spec, planned_on)
    dated = spec.over(columns)
    if columns and not is_settled and (year := _year(dated, read, header.row)) is not None:
        mapping = ", ".join(f"{column.field}: {quoted(column.headers[0])}" for column in columns)
        message = f"the dates are read from {', '.join(quoted(c.heading) for c in read)}"
        message += f", as if in {year[0].value}" if year else ""
        hint = "if they are not the flights' dates, write: columns { date: [] }"
        if not any(column.kind for column in columns):
            hint = f"to say so, write: columns {{ {mapping} }}; {hint}"
        passed = [quoted(column.heading) for column in free if column.has_dates and column not in read]
        hint = f"CHECK: this passes over {', '.join(passed)}; {hint}" if passed else f"CHECK: {hint}"
        found.append(Diagnostic("guessed-column", message, header.row.span(read[0].index), hint, "note"))
        return replace(dated, defaults=(*year, *spec.defaults))
    found += _unread_date_notes(free, header.row, planned_on, is_mapped=bool(spec.columns))
    return spec


def _are_redundant(read: Sequence[Contents], spec: ScheduleSpec, planned_on: Callable[[Row], int]) -> bool:
    """Returns whether the times fall on the right days even without these date columns."""
    if len(read) == 1 and len(_days(read[0])) == 1:
        return spec.day is not None or not all(map(is_date, read[0].values))
    if any(len(_days(column)) > 1 for column in read):
        return not (_has_sides(read) or merges_days(read, planned_on))
    return spec.day is not None


def date_columns(free: Sequence[Contents], header: Row, by_side: bool) -> list[Column]:
    """Returns the columns that date the flights: one for all, one for each kind, or a year, month and day.

    Raises InputError when two columns could be meant, and they disagree.
    """
    whole = [c for c in free if c.has_dates and not c.says(_OTHERS) and _could_date_the_rows(c)]
    whole = [column for column in whole if column.says(headings.DATE)] or whole
    whole = [column for column in whole if column.is_headed(headings.DATE) or column.side] or whole
    parts = {
        part: [c for c in free if c.is_headed(words) and (holds_part(c, part) or not c.sample)]
        for part, words in _PARTS.items()
    }
    if len(parts["month"]) == len(parts["day"]) == 1 and not any(c.says(headings.DATE) for c in whole):
        return [Column(part, (some[0].heading,), header.span()) for part, some in parts.items() if some]
    if by_side and _has_sides(whole):
        sides = ((side, _agreed_column([c for c in whole if c.side == side], header)) for side in SIDES)
        return [Column("date", (column.heading,), header.span(), side) for side, column in sides]
    return [Column("date", (_agreed_column(whole, header).heading,), header.span())] if whole else []


def _could_date_the_rows(column: Contents) -> bool:
    """Returns whether a column may date the flights: it is headed so, or is full and spans few days."""
    if column.says(headings.DATE) or column.side:
        return True
    days = [day for day in _days(column) if isinstance(day, date)]
    return (max(days) - min(days)).days <= DAYS and "" not in column.values


def _rival_date_notes(read: Contents, free: Sequence[Contents], header: Row) -> Iterator[Diagnostic]:
    """Yields a note for each unread column whose dates differ from those that are read."""
    for column in free:
        if column.has_dates and not column.says(headings.BOOKKEEPING) and _differ(read, column):
            message = f"the column {quoted(column.heading)} has other dates than the one that is read"
            which = f"{column.side} " if column.side else ""
            hint = f"choose in the mapping: columns {which}{{ date: {quoted(column.heading)} }}"
            yield Diagnostic("unread-column", message, header.span(column.index), hint, "note")


def _differ(one: Contents, other: Contents) -> bool:
    pairs = {(row.cell(one.index), row.cell(other.index)) for row in one.rows}
    return any(first and second and day_of(first) != day_of(second) for first, second in pairs)


def _has_sides(columns: Sequence[Contents]) -> bool:
    return {column.side for column in columns if column.has_dates} >= set(SIDES)


def _agreed_column(columns: Sequence[Contents], header: Row) -> Contents:
    """Returns the date column to read. Raises InputError if the candidates put flights on different days."""
    first, *others = [column for column in columns if len(_days(column)) > 1] or columns
    for other in others if len(_days(first)) > 1 else ():
        if _differ(first, other):
            message = f"the flights' dates could be in {quoted(first.heading)} or in {quoted(other.heading)}"
            hint = f"choose in the mapping: columns {{ date: {quoted(first.heading)} }}, or [] for neither"
            raise InputError([Diagnostic("ambiguous-time", message, header.span(first.index), hint)])
    return first


def _days(column: Contents) -> set[object]:
    """Returns the distinct dates in a column, or its distinct names of days if it has no readable date."""
    days = set(map(day_of, column.distinct))
    return {day for day in days if isinstance(day, date)} or days


def _year(spec: ScheduleSpec, read: Sequence[Contents], header: Row) -> list[Default] | None:
    """Returns the default year that months and days need, if any, or None if a guess could change gaps."""
    if not spec.maps("day") or spec.maps("year") or any(entry.field == "year" for entry in spec.defaults):
        return []
    months = set()
    for cell in next(column for column in read if column.is_headed(headings.MONTH)).distinct:
        with suppress(Unreadable):
            months.add(month_of(cell))
    stated = spec.day or next(iter(spec.dates), None)
    if {12, 1} <= months or (not stated and ({2, 3} <= months or spec.zone)):
        return None
    return [Default("year", (stated or "2000")[:4], header.span())]


def _unread_date_notes(
    free: Sequence[Contents], header: Row, planned_on: Callable[[Row], int], is_mapped: bool
) -> Iterator[Diagnostic]:
    """Yields a note or a warning for each column that seems to hold dates and is not read."""
    has_month = any(c.is_headed(headings.MONTH) and holds_part(c, "month") for c in free)
    for column in free:
        is_part = any(column.is_headed(words) and holds_part(column, part) for part, words in _PARTS.items())
        has_days = names_days(column) or (is_part and has_month and column.is_headed(headings.DAY))
        if not (column.sample and (is_part or has_days or column.says(headings.DATE))):
            continue
        message, span = f"the column {quoted(column.heading)} is not read", header.span(column.index)
        hint = f"map it: columns {{ date: {quoted(column.heading)} }}, or [] if the flights have no dates"
        if is_part or (column.is_headed(f"{headings.DAY}|{headings.WEEKDAY}") and not column.has_dates):
            hint = (
                "map the date's parts, as in columns { month: Month, day: Day } defaults { year: 2025 }; "
                "or choose one day with `keep`; or write columns { date: [] }"
            )
        elif not column.has_dates:
            hint = "write its dates like 2025-10-29, or say that the flights have none: columns { date: [] }"
        # Dates that can be read come here only if they are not the flights', or would change nothing.
        if has_days and not (column.has_dates or column.says(_OTHERS)) and merges_days([column], planned_on):
            message += ", so the flights of all its values are put on one day"
            yield Diagnostic("unused-column", message, span, hint, "warning")
        elif column.is_headed("date") and not (is_mapped or column.has_dates):
            yield Diagnostic("unused-column", message, span, hint, "warning")
        else:
            yield Diagnostic("unread-column", message, span, hint, "note")
