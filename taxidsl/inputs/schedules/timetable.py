"""This module reads a timetable, whose rows each fly on some days of the week over a period."""

import re
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple, get_args

from taxidsl.domain.diagnostic import Diagnostic, InputError, Span
from taxidsl.inputs.schedules.fields import Fields
from taxidsl.inputs.schedules.rows import Row, quoted, refusal
from taxidsl.inputs.schedules.spec import TIMETABLE, DateOrder
from taxidsl.inputs.schedules.stamps import Unreadable, date_of

WEEK = frozenset(range(1, 8))
DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
NOT_FLOWN = ("", "0", "0.0", "n", "no", "false", ".", "_")
_OPEN_ENDS = re.compile(r"00xxx00|open|ufn|9999.*|.*9999", re.IGNORECASE)
_HINTS = {
    "weekdays": "write the days like 1234567, ..34..., M.W.F.., Mon-Fri or daily, where 1 is Monday",
    **dict.fromkeys(TIMETABLE[:2], "write it like 2025-10-29, or leave the cell empty for an open end"),
}


class Period(NamedTuple):
    """A row flies from the `first` date to the `last`, on these `weekdays`. Monday is 1."""

    first: date
    last: date
    weekdays: frozenset[int]

    def days(self, since: date, until: date) -> Iterator[date]:
        """Yields the days from `since` to `until` on which the row flies."""
        start = max(since, self.first)
        for count in range((min(until, self.last) - start).days + 1):
            if (day := start + timedelta(count)).isoweekday() in self.weekdays:
                yield day


def weekdays_of(cell: str) -> frozenset[int]:
    """Returns the days of the week that a cell names. Raises Unreadable if it names none."""
    text = cell.casefold()
    if text in ("daily", "dly", "every day"):
        return WEEK
    places = text
    if text.isdigit() and "0" in text[1:]:
        places = text.zfill(7)  # a spreadsheet drops leading zeros
    for pattern in ("1234567", "1111111", "mtwtfss", "yyyyyyy", "xxxxxxx"):
        if len(places) == 7 and all(c in (due, *".-_0n") for c, due in zip(places, pattern, strict=True)):
            return frozenset(day for day in WEEK if places[day - 1] == pattern[day - 1])
    if excepted := re.fullmatch(r"(?:daily )?(?:except|exc?|x) ?([^ex].*)", text):
        return WEEK - weekdays_of(excepted[1])
    text = re.sub(r"[a-z]+", _number_of_day, text.removesuffix(".0"))
    text = re.sub(r"(?<![\d-])([1-7]) ?[-–] ?([1-7])(?![\d-])", _run_of_days, text)
    digits = re.findall(r"[1-7]", text)
    if not re.fullmatch(r"[1-7 .,;/+&_-]+", text) or not digits or len(set(digits)) < len(digits):
        raise Unreadable("does not name days of the week")
    return frozenset(map(int, digits))


def _number_of_day(word: re.Match[str]) -> str:
    fitting = [str(n + 1) for n, day in enumerate(DAY_NAMES) if day.startswith(word[0]) and len(word[0]) > 1]
    return fitting[0] if fitting else {"to": "-", "and": ","}.get(word[0], word[0])


def _run_of_days(ends: re.Match[str]) -> str:
    first, last = int(ends[1]), int(ends[2])
    return "".join(str((first + step - 1) % 7 + 1) for step in range((last - first) % 7 + 1))


def periods_of(rows: Sequence[Row], fields: Fields) -> dict[int, Period]:
    """Returns each row's period, by the row's number. Raises InputError for cells that cannot be read."""
    order, periods, errors = _date_order(rows, fields), {}, list[Diagnostic]()
    for row in rows:
        try:
            first = _end(row, fields, "first_date", order) or date.min
            last = _end(row, fields, "last_date", order) or date.max
            if last < first:
                raise refusal("bad-time", f"row {row.number}: the period ends before it begins", row.span())
            periods[row.number] = Period(first, last, _weekdays(row, fields))
        except InputError as error:
            errors += error.diagnostics
    if errors:
        raise InputError(errors)
    return periods


def _date_order(rows: Sequence[Row], fields: Fields) -> DateOrder:
    """Returns the order of day and month in the periods. Raises InputError if both orders would do."""
    if fields.spec.date_order:
        return fields.spec.date_order
    written = {}
    for row in rows:
        for field in TIMETABLE[:2]:
            if value := fields.value(row, None, field):
                try:
                    written[date_of(value.text)] = value
                except Unreadable:
                    continue  # reading the row reports it
    orders = [order for order in get_args(DateOrder) if all(each.read(order) for each in written)]
    for each, value in written.items() if len(orders) > 1 else ():
        if each.day_first != each.month_first:
            message = f"row {value.span.line}: {quoted(value.text)} could have the day or the month first"
            hint = "write the year first, or add `date_order: day_first` or `month_first` to the mapping"
            raise refusal("ambiguous-time", message, value.span, hint)
    return orders[0] if orders else "day_first"


def _end(row: Row, fields: Fields, field: str, order: DateOrder) -> date | None:
    value = fields.value(row, None, field)
    if value is None or _OPEN_ENDS.fullmatch(value.text):
        return None
    try:
        if day := date_of(value.text).read(order):
            return day
        raise Unreadable(f"does not have the {order.replace('_', ' ')}")
    except Unreadable as cause:
        raise _error(row, field, value.text, value.span, cause) from None


def _weekdays(row: Row, fields: Fields) -> frozenset[int]:
    columns = fields.header.sources[None, "weekdays"]
    if len(columns) in (0, 7):
        return WEEK - {n + 1 for n, index in enumerate(columns) if row.cell(index).casefold() in NOT_FLOWN}
    value = fields.value(row, None, "weekdays")
    text = value.text if value else ""
    try:
        return weekdays_of(text)
    except Unreadable as cause:
        raise _error(row, "weekdays", text, value.span if value else row.span(columns[0]), cause) from None


def _error(row: Row, field: str, text: str, span: Span, cause: Unreadable) -> InputError:
    return InputError(
        [Diagnostic("bad-time", f"row {row.number}: {quoted(text)} {cause}", span, _HINTS[field])]
    )
