"""This module reads the times of one row, and uses the row's other cells to put each on its day."""

import math
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from typing import TypeVar

from taxidsl.domain.diagnostic import Diagnostic
from taxidsl.domain.flight import Kind
from taxidsl.inputs.schedules import headings
from taxidsl.inputs.schedules.fields import Fields, Value
from taxidsl.inputs.schedules.rows import Row, quoted
from taxidsl.inputs.schedules.spec import DATE_PARTS
from taxidsl.inputs.schedules.stamps import (
    DAY,
    Ambiguous,
    Stamp,
    Unreadable,
    WrittenDate,
    date_from,
    date_of,
    month_of,
    stamp_of,
    whole_number,
)
from taxidsl.inputs.schedules.timeline import CellTime

Parsed = TypeVar("Parsed")

_TIME_HINT = "write it like 6:05, 6:05:30 PM, 25:10, 2025-10-29 06:05 or 2025-10-29T06:05+01:00"
_NUMBER_HINT = "say in the mapping what a bare number is: `time_format: minutes`, or hhmm, seconds or unix"
_DATE_HINT = "write it like 2025-10-29, or map its parts: columns { year: …, month: …, day: … }"
_FORMULA_HINT = "the formula has no stored result: open the workbook and save it again"
_EARLIEST = 6 * 3600
"""No flight is earlier than this, whereas some are three times as late."""
_BEFORE_READY = 3600
"""A CTOT may lie this long before the ready time, even across midnight."""
_WESTWARD = 3 * 3600
"""By the local clocks, a westward flight may land up to this long before it left, on the same day."""


def time_of(
    row: Row, fields: Fields, kind: Kind, inbound: CellTime | None, on: date | None, errors: list[Diagnostic]
) -> CellTime | None:
    """Returns a flight's time, or None if it is missing or faulty. Faults are appended to `errors`.

    If the mapping lists several times, the row's date belongs to the last readable one, the planned time.
    `on` is the date of a timetable's row.
    """
    day = _day(row, fields, kind, on, errors)
    cells = list(fields.cells(row, kind, "time"))
    if not cells or (stamp := _parsed(cells[0][1], stamp_of, _TIME_HINT, errors)) is None:
        return None
    (column, value), header = cells[0], fields.header
    if header.legs and kind == "arrival":
        inbound = _start_of_leg(row, fields, on)
    if inbound and day and day.span != (inbound.dated_by or inbound).span and _has_own_date(fields):
        inbound = None
    says_its_day = stamp.date or stamp.seconds > DAY or headings.is_planned(header.row.cell(column))
    if len(cells) > 1 and not (says_its_day or _has_actual_date(row, fields, kind)):
        for other, planned in reversed(cells[1:]):
            if written := _parsed(planned, stamp_of, "", []):
                due = _dated(written, planned, day, inbound)
                days = days_off(stamp.seconds, written.seconds, headings.is_planned(header.row.cell(other)))
                return _on_day_of(due, stamp, value, due.days_added + days)
    return _dated(stamp, value, day, inbound)


def _start_of_leg(row: Row, fields: Fields, on: date | None) -> CellTime | None:
    """Returns the time after which a leg must land, if it is dated by its departure from another airport."""
    if fields.header.sources["arrival", "time"] == fields.header.sources["departure", "time"]:
        return None
    for _, value in reversed(list(fields.cells(row, "departure", "time"))):
        if stamp := _parsed(value, stamp_of, "", []):
            start = _dated(stamp, value, _day(row, fields, "departure", on, []), None)
            return replace(start, planned=stamp.seconds - _WESTWARD) if start.date else None
    return None


def slot_of(value: Value | None, ready: CellTime | None, errors: list[Diagnostic]) -> CellTime | None:
    """Returns a flight's slot or CTOT. One without a date is put near its ready time: 00:05 after 23:55."""
    if value is None or (stamp := _parsed(value, stamp_of, _TIME_HINT, errors)) is None or ready is None:
        return None
    if stamp.date:
        return _dated(stamp, value, None, None)
    days = round((ready.stamp.seconds - stamp.seconds) / DAY)
    if stamp.seconds >= DAY > ready.stamp.seconds:
        return replace(_on_day_of(ready, stamp, value, 0), reckoned=math.inf)  # it says its day itself
    if 0 < ready.stamp.seconds - (stamp.seconds + DAY * days) <= _BEFORE_READY:
        return _on_day_of(ready, stamp, value, days)
    return _on_day_of(ready, stamp, value, max(days, min(0, math.floor(ready.stamp.seconds / DAY))))


def days_off(actual: float, planned: float, is_surely_planned: bool) -> int:
    """Returns the days to add to a clock time so that it comes near the planned one.

    A column that may hold some other time moves it only where the two lie close on either side of midnight.
    """
    days = -math.floor((actual - planned + _EARLIEST) / DAY)
    return days if is_surely_planned or abs(actual + DAY * days - planned) <= _EARLIEST else 0


def _dated(stamp: Stamp, value: Value, day: CellTime | None, inbound: CellTime | None) -> CellTime:
    """Returns the time with a date: its own, the first that puts it after `inbound`, or that of `day`."""
    if stamp.date:
        return CellTime(stamp, stamp.date, value.text, value.span, planned=stamp.seconds)
    if inbound and stamp.seconds <= DAY:
        days = math.ceil((min(inbound.stamp.seconds, inbound.planned) - stamp.seconds) / DAY)
        moment = _on_day_of(inbound, stamp, value, max(0, days))
        return replace(moment, planned=moment.stamp.seconds)
    day = day or inbound
    return CellTime(
        stamp, day.date if day else None, value.text, value.span, day, stamp.seconds, stamp.seconds
    )


def _on_day_of(anchor: CellTime, stamp: Stamp, value: Value, days: int) -> CellTime:
    """Returns the time on the date of `anchor`, plus `days`."""
    moved = replace(stamp, seconds=stamp.seconds + DAY * days)
    dated_by = anchor.dated_by or anchor
    return replace(anchor, stamp=moved, text=value.text, span=value.span, dated_by=dated_by, days_added=days)


def _has_actual_date(row: Row, fields: Fields, kind: Kind) -> bool:
    for column, _ in fields.cells(row, kind, "date", "day"):
        return headings.says(fields.header.row.cell(column), headings.ACTUAL)
    return False


def _has_own_date(fields: Fields) -> bool:
    sources = fields.header.sources
    return any(sources["arrival", field] != sources["departure", field] for field in ("date", "day"))


def _day(row: Row, fields: Fields, kind: Kind, on: date | None, errors: list[Diagnostic]) -> CellTime | None:
    """Returns the midnight of the row's date, from one cell or from three, or None if it has none."""
    if on:
        return CellTime(Stamp(0), WrittenDate(on, on), str(on), row.span())
    if value := fields.value(row, kind, "date"):
        found = _parsed(value, date_of, _DATE_HINT, errors)
    elif value := fields.value(row, kind, "day"):
        year, month = (fields.value(row, kind, part) for part in DATE_PARTS[:2])
        if year is None or month is None:
            message = f"row {row.number} has a day, but no {'month' if year else 'year'}"
            hint = "fill it in, or give a default, as in: defaults { year: 2025 }"
            errors.append(Diagnostic("missing-cell", message, value.span, hint))
            return None
        years = _parsed(year, lambda text: whole_number(text, "year"), "", errors)
        months = _parsed(month, month_of, "", errors)
        if years is None or months is None:
            return None
        found = _parsed(value, lambda text: date_from(years, months, whole_number(text, "day")), "", errors)
    return CellTime(Stamp(0), found, value.text, value.span) if value and found else None


def _parsed(
    value: Value, parse: Callable[[str], Parsed], hint: str, errors: list[Diagnostic]
) -> Parsed | None:
    try:
        return parse(value.text)
    except Unreadable as cause:
        code = "ambiguous-time" if isinstance(cause, Ambiguous) else "bad-time"
        message = f"row {value.span.line}: {quoted(value.text)} {cause}"
        if value.text[0] == "=":
            hint = _FORMULA_HINT
        elif hint == _TIME_HINT and value.text.isdigit():
            hint = _NUMBER_HINT
        errors.append(Diagnostic(code, message, value.span, hint))
        return None
