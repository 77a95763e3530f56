"""This module parses the many ways in which people and programs write a date or a time."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta

from taxidsl.inputs.schedules.rows import Number, Number1904
from taxidsl.inputs.schedules.spec import DateOrder, TimeFormat

DAY = 86400
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?P<month>{'|'.join(_MONTHS)})[a-z]*\.?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_DATES = [
    re.compile(rf"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]? )?{form}(?:$|,? (?:at )?|t)", re.ASCII)
    for form in (
        r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
        r"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)",
        r"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?(?P<year>\d{4}|\d\d(?= \d))",
        rf"(?P<one>\d\d?)[-/](?P<other>\d\d?)[-/]{_YEAR}",
        rf"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?{_MONTH}[-/, ]*{_YEAR}",
        rf"{_MONTH} (?P<day>\d\d?)(?:st|nd|rd|th)?,? {_YEAR}",
    )
]
_CLOCK = re.compile(
    r"(?:(?P<hour>\d{1,3})(?:[:.hu](?P<minute>[0-5]\d)(?:[:.](?P<second>[0-5]\d(?:[.,]\d+)?))?|(?= ?[ap]))"
    r"|(?P<packed>\d?\d[0-5]\d|\d\d[0-5]\d[0-5]\d))"
    r" ?(?:(?P<half>[ap])\.? ?(?:m\.?)?|h|hrs|uhr|lt?)?"
    r" ?(?:\(?\+(?P<days>\d)\)?|(?P<utc>z|utc|gmt)?"
    r" ?(?:(?P<sign>[-+−])(?P<east>0?\d|1[0-4]):?(?P<past>00|30|45)?)?)",
    re.ASCII,
)
_PACKED = re.compile(r"(\d{1,4})(?:[.,]0)?|(\d{3,4})[.,]0+", re.ASCII)
_UNIX = re.compile(r"(1\d{9})(?:\d{3}){0,3}(?:[.,]\d+)?", re.ASCII)
"""These are the seconds, or thousandths or smaller parts of them, of the years from 2001 to 2033."""
_NUMBER = re.compile(r"\d{1,19}(?:[.,]\d+)?", re.ASCII)
_GROUPED = re.compile(r"[12][.,' ]\d[0-5]\d", re.ASCII)
_DECIMAL = re.compile(r"\d{1,5}[.,]\d+(?:e-\d\d?)?", re.ASCII)
_EXCEL_EPOCH = date(1899, 12, 30)
_EXCEL_EPOCH_1904 = date(1904, 1, 1)
_EXCEL_DAYS = range(25_000, 75_000)


class Unreadable(ValueError):
    """A cell cannot be parsed. The text completes a sentence about the cell, as in `is not a time`."""


class Ambiguous(Unreadable):
    """A cell can be parsed in two ways."""

    pass


@dataclass(frozen=True, slots=True)
class WrittenDate:
    """A date in both of its readings, which differ for one such as 01/02/2025. An impossible one is None."""

    day_first: date | None
    month_first: date | None

    def read(self, order: DateOrder) -> date | None:
        return self.day_first if order == "day_first" else self.month_first


@dataclass(frozen=True, slots=True)
class Stamp:
    """A parsed time: `seconds` since midnight, with its date and its `offset` in seconds east of UTC."""

    seconds: float
    date: WrittenDate | None = None
    offset: int | None = None


def stamp_of(cell: str) -> Stamp:
    """Returns the time in a cell, with any date and UTC offset. Raises Unreadable if there is none."""
    if serial := _excel_time(cell):
        return serial
    written, rest = _leading_date(cell.lower())
    match = _CLOCK.fullmatch(rest)
    if match is None:
        raise Unreadable("is a date without a time" if written and not rest else "is not a time")
    offset = 0 if match["utc"] else None
    if match["sign"]:
        offset = (3600 * int(match["east"]) + 60 * int(match["past"] or 0)) * (
            1 if match["sign"] == "+" else -1
        )
    return Stamp(_seconds(match) + DAY * int(match["days"] or 0), written, offset)


def format_of(cells: Sequence[str]) -> TimeFormat | None:
    """Returns what the bare numbers in a column of times mean, where the mapping does not say."""
    if any(map(_UNIX.fullmatch, cells)):
        return "unix"
    return "hhmm" if _are_packed(cells) or _have_thousands_separators(cells) else None


def _have_thousands_separators(cells: Sequence[str]) -> bool:
    """Returns whether cells such as 1,115 are 11:15. As shares of a day, they would be odd seconds."""
    filled = [cell for cell in cells if cell]
    if any(isinstance(cell, Number) or not _GROUPED.fullmatch(cell) for cell in filled):
        return False
    return any(cell[1] in "' " or int(cell[2:]) % 25 for cell in filled)


def as_clock(cell: str, time_format: TimeFormat | None) -> str:
    """Returns a time that is one number as text that `stamp_of` reads, and any other cell as it is."""
    if time_format == "hhmm":
        return _unpacked(cell)
    if time_format is None or not _NUMBER.fullmatch(cell):
        return cell
    number = float(cell.replace(",", "."))
    if time_format == "unix":
        while number >= 1e11:
            number /= 1000
        return datetime.fromtimestamp(number, UTC).isoformat() if number >= 1e8 else f"{cell} s"
    minutes, seconds = divmod(round(number * (60 if time_format == "minutes" else 1)), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"


def _are_packed(cells: Iterable[str]) -> bool:
    """Returns whether a column writes hours and minutes as one number, so that 5 means 00:05."""
    past_the_hours = False
    for cell in cells:
        if ":" in cell:
            return False
        if match := _PACKED.fullmatch(cell):
            past_the_hours |= int(match[1] or match[2]) > 24 or len(match[1] or "") > 2
    return past_the_hours


def _unpacked(cell: str) -> str:
    """Returns a packed time as four digits: `5` gives `0005`, and `615.0` gives `0615`."""
    if re.fullmatch(r"[12][.,' ]\d{3}", cell, re.ASCII):
        return cell[0] + cell[2:]  # it has been given a thousands separator
    match = _PACKED.fullmatch(cell)
    return (match[1] or match[2]).zfill(4) if match else cell


def date_of(cell: str) -> WrittenDate:
    """Returns the date at the start of a cell, and ignores any time. Raises Unreadable if there is none."""
    if re.fullmatch(r"\d{5}([.,]\d+)?", cell, re.ASCII) and int(cell[:5]) in _EXCEL_DAYS:
        return _excel_date(int(cell[:5]), cell)
    written, _ = _leading_date(f"{cell.lower().removesuffix('.0')} 0")
    if written is None:
        raise Unreadable("is not a date")
    return written


def month_of(cell: str) -> int:
    """Returns the number of a month that is written as a number or a name."""
    if cell[:3].lower() in _MONTHS:
        return _MONTHS.index(cell[:3].lower()) + 1
    return whole_number(cell, "month")


def whole_number(cell: str, what: str) -> int:
    if not re.fullmatch(r"\d{1,4}([.,]0+)?", cell, re.ASCII):
        raise Unreadable(f"is not a {what}")
    return int(re.split("[.,]", cell)[0])


def date_from(year: int, month: int, day: int) -> WrittenDate:
    found = _date(year + 2000 * (year < 100), month, day)
    if found is None:
        raise Unreadable(f"is not a day of month {month} in {year}")
    return WrittenDate(found, found)


def _seconds(match: re.Match[str]) -> float:
    if packed := match["packed"]:
        packed = packed.zfill(4)
        hour, minute, second = int(packed[:2]), int(packed[2:4]), float(packed[4:] or 0)
    else:
        hour, minute = int(match["hour"]), int(match["minute"] or 0)
        second = float((match["second"] or "0").replace(",", "."))
    if match["half"]:
        if hour > 12 or (hour == 0 and match["half"] == "p"):
            raise Unreadable("is not a time")
        hour = hour % 12 + 12 * (match["half"] == "p")
    return 3600 * hour + 60 * minute + second


def _excel_time(cell: str) -> Stamp | None:
    """Returns the time that a decimal number means to Excel, which counts in days, or None for other text."""
    if not _DECIMAL.fullmatch(cell):
        return None
    days = float(cell.replace(",", "."))
    like_a_clock = not isinstance(cell, Number) and re.fullmatch(r"\d\d?\.[0-5]\d", cell)
    if int(days) in _EXCEL_DAYS:
        return Stamp(round(days % 1 * DAY), _excel_date(int(days), cell))
    if like_a_clock and (days >= 2 or len(cell) == 5):
        return None
    if days < 2 and (isinstance(cell, Number) or len(cell) > 4):
        return Stamp(round(days * DAY))
    raise Ambiguous("could be hours and minutes, or a decimal number")


def _excel_date(days: int, cell: str) -> WrittenDate:
    day = (_EXCEL_EPOCH_1904 if isinstance(cell, Number1904) else _EXCEL_EPOCH) + timedelta(days)
    return WrittenDate(day, day)


def _leading_date(text: str) -> tuple[WrittenDate | None, str]:
    """Returns the date at the start of the text, or None, and the rest of the text."""
    match = next(filter(None, (form.match(text) for form in _DATES)), None)
    if match is None:
        return None, text
    parts = match.groupdict()
    year = int(parts["year"]) + (2000 if len(parts["year"]) == 2 else 0)
    if "one" in parts:
        one, other = int(parts["one"]), int(parts["other"])
        written = WrittenDate(_date(year, other, one), _date(year, one, other))
    else:
        month = int(parts["month"]) if parts["month"].isdigit() else _MONTHS.index(parts["month"]) + 1
        day = _date(year, month, int(parts["day"]))
        written = WrittenDate(day, day)
    if written.day_first is None and written.month_first is None:
        raise Unreadable("has a date that does not exist")
    return written, text[match.end() :]


def _date(year: int, month: int, day: int) -> date | None:
    try:
        return date(year, month, day) if 1900 < year < 3000 else None
    except ValueError:
        return None
