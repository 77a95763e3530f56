"""This module tells whether leaving a column unread would merge the flights of different days."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress

from taxidsl.inputs.schedules import headings
from taxidsl.inputs.schedules.contents import Contents
from taxidsl.inputs.schedules.rows import Row
from taxidsl.inputs.schedules.stamps import DAY, Unreadable, date_of, month_of, whole_number

_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_YEARLESS = re.compile(rf"\d\d?[-/ ]?{_MONTH}|{_MONTH}[-/ ]?\d\d?|\d\d?\.\d\d?\.", re.IGNORECASE)
_WEEKDAY = re.compile(r"(mon|tue|wed|thu|fri|sat|sun)(day|s|sday|nesday|rs?|rsday|urday)?\.?", re.IGNORECASE)
_CLOCK = re.compile(r"[ ,]+\d\d?:\d\d.*")
_NO_DAY = re.compile(r"day|night|evening|daily|[1-7.\-_ ]{3,7}", re.IGNORECASE)
"""What else a column headed Day holds: the time of day, or a timetable's days of operation."""


def day_of(cell: str) -> object:
    """Returns a key that is equal for all the ways of writing one day."""
    with suppress(Unreadable):
        written = date_of(cell)
        return written.day_first or written.month_first
    if weekday := _WEEKDAY.fullmatch(cell):
        return weekday[1].lower()
    return tuple(re.findall(r"[1-9]\d*|[^\W\d]+", _CLOCK.sub("", cell).casefold().removesuffix(".0")))


def holds_part(column: Contents, part: str) -> bool:
    """Returns whether most cells could be this part of a date. Y, M and D also head a cabin's seat counts."""

    def fits(cell: str) -> bool:
        with suppress(Unreadable):
            number = month_of(cell) if part == "month" else whole_number(cell, part)
            return number <= {"year": 99, "month": 12, "day": 31}[part] or (part == "year" and number > 1900)
        return False

    return column.share(fits) > 0.5


def names_days(column: Contents) -> bool:
    """Returns whether a column tells days apart, by dates, weekdays or months."""
    if (
        column.has_dates
        or column.share(lambda cell: _YEARLESS.fullmatch(cell) or _WEEKDAY.fullmatch(cell)) > 0.5
    ):
        return True
    if column.says("dates?"):
        return column.share(re.compile(r"\d").search) > 0.5
    if len(headings.words_of(column.heading)) < 2:
        return False
    if column.is_headed(headings.MONTH):
        return holds_part(column, "month")
    return column.is_headed(f"{headings.DAY}|{headings.WEEKDAY}") and column.share(_NO_DAY.fullmatch) <= 0.5


def merges_days(columns: Sequence[Contents], planned_on: Callable[[Row], int]) -> bool:
    """Returns whether rows that these columns put on different days would be planned on one."""
    found = defaultdict(set)
    for row in columns[0].rows:
        if all(cells := [row.cell(column.index) for column in columns]):
            found[planned_on(row)].add(tuple(cells))
    return any(len({tuple(map(day_of, cells)) for cells in written}) > 1 for written in found.values())


def day_by_the_clock(times: Sequence[Contents], day_starts: float) -> Callable[[Row], int]:
    """Returns a function that gives an undated row's day: 1 for 24:30, or for a time before `day_starts`."""

    def planned_on(row: Row) -> int:
        for column in times:
            if stamp := column.stamp(row.cell(column.index)):
                return int(stamp.seconds // DAY) + (stamp.seconds < day_starts)
        return 0

    return planned_on
