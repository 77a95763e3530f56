"""This module finds a timetable's periods and days of the week, when its mapping does not name them."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import get_args

from taxidsl.domain.diagnostic import Diagnostic, InputError
from taxidsl.inputs.schedules import headings
from taxidsl.inputs.schedules.contents import Contents, is_date
from taxidsl.inputs.schedules.date_columns import date_columns
from taxidsl.inputs.schedules.header import Header
from taxidsl.inputs.schedules.mapping_text import names
from taxidsl.inputs.schedules.rows import quoted
from taxidsl.inputs.schedules.spec import TIMETABLE, Column, DateOrder, ScheduleSpec
from taxidsl.inputs.schedules.stamps import Unreadable, date_of
from taxidsl.inputs.schedules.timetable import DAY_NAMES, NOT_FLOWN, WEEK, weekdays_of


def with_timetable(
    spec: ScheduleSpec, header: Header, table: Sequence[Contents], day: date | None, found: list[Diagnostic]
) -> ScheduleSpec:
    """Returns the mapping with a timetable's columns added, if it asks for `dates` and its rows have none.

    A note on the guess is appended to `found`. Without `dates`, all rows are put on one `day`, and there is
    a warning if they do not all fly on it.
    """
    times = [column for column in table if column.index in header.columns("time")]
    if spec.maps("date") or header.columns("date", "day") or any(c.has_dated_times for c in times):
        return spec
    free = [column for column in table if column.index not in header.columns()]
    is_sought = bool(spec.dates or header.columns(*TIMETABLE))
    guess = {field: own for field, own in timetable_columns(free, is_sought).items() if not spec.maps(field)}
    read = [column for listed in guess.values() for column in listed]
    if not guess or _has_dates([column for column in free if column not in read], header):
        return spec
    written = {field: tuple(column.heading for column in listed) for field, listed in guess.items()}
    block = f"columns {{ {', '.join(f'{field}: {names(each)}' for field, each in written.items())} }}"
    span = header.row.span(read[0].index)
    if is_sought:
        message = f"this is taken for a timetable, by {', '.join(quoted(c.heading) for c in read)}"
        found.append(Diagnostic("guessed-column", message, span, f"CHECK: to say so, write: {block}", "note"))
        return spec.over(Column(field, each, span) for field, each in written.items())
    message = "this seems to be a timetable, and all its rows are put on one day"
    hint = f"choose the day, as in `dates: 2025-10-29`, and write: {block}; or write columns {{ date: [] }}"
    if _share_a_day(guess, day):
        found.append(Diagnostic("unread-column", message, span, hint, "note"))
    else:
        message += ", on which they do not all fly"
        found.append(Diagnostic("doubtful-mapping", message, span, hint, "warning"))
    return spec.without("date")


def timetable_columns(table: Sequence[Contents], is_sought: bool) -> dict[str, list[Contents]]:
    """Returns the columns that seem to hold a timetable's period and its days of the week, by field.

    A column with one day in each cell counts only beside a period, or if a timetable `is_sought`.
    """
    dates = [c for c in table if c.has_dates and not c.says(headings.AIRFRAME)]
    lasts = [column for column in dates if column.says(headings.LAST_DATE)]
    firsts = [column for column in dates if column.says(headings.FIRST_DATE) and column not in lasts]
    flags = [c for day in DAY_NAMES for c in table if c.heading[1:] and day.startswith(c.heading.casefold())]
    days = [c for c in table if c.says(headings.WEEKDAYS) and c.share(_weekdays) > 0.5]
    if not (firsts or lasts):
        days = [c for c in days if c.share(_names_a_pattern) or (is_sought and not c.is_numeric)]
    found = zip(TIMETABLE, (firsts[:1], lasts[:1], flags if len(flags) == 7 else days[:1]), strict=True)
    columns = {field: listed for field, listed in found if listed}
    return columns if "weekdays" in columns or len(columns) == 2 else {}


def _has_dates(table: Sequence[Contents], header: Header) -> bool:
    try:
        return bool(date_columns(table, header.row, by_side=header.turnarounds))
    except InputError:
        return True  # it has too many


def _share_a_day(guess: Mapping[str, Sequence[Contents]], day: date | None) -> bool:
    """Returns whether all the rows fly on this day or, without one, whether they could on some day."""
    common, days = {day.isoweekday()} if day else set(WEEK), guess.get("weekdays", ())
    if len(days) == 7:
        common -= {
            n + 1 for n, flags in enumerate(days) for cell in flags.values if cell.casefold() in NOT_FLOWN
        }
    elif days:
        common.intersection_update(*filter(None, map(_weekdays, days[0].distinct)))
    firsts, lasts = (
        [date_of(cell) for column in guess.get(field, ()) for cell in column.distinct if is_date(cell)]
        for field in TIMETABLE[:2]
    )
    for order in get_args(DateOrder) if common else ():
        begins = max([day or date.min, *(each.read(order) or date.max for each in firsts)])
        if begins <= min([day or date.max, *(each.read(order) or date.min for each in lasts)]):
            return True
    return False


def _names_a_pattern(cell: str) -> bool:
    """Returns whether a cell can only be days of operation: 12 could be a day of the month."""
    days = _weekdays(cell)
    return len(cell) > 2 and (len(days) > 1 or (len(days) == 1 and len(cell) == 7 and not cell.isalpha()))


def _weekdays(cell: str) -> frozenset[int]:
    try:
        return weekdays_of(cell)
    except Unreadable:
        return frozenset()
