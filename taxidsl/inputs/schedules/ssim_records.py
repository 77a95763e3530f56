"""This module parses the flight legs of an IATA SSIM file, as chapter 7 of that manual lays them out."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta, timezone

from taxidsl.domain.diagnostic import InputError, Span
from taxidsl.inputs.schedules.rows import quoted, refusal
from taxidsl.inputs.schedules.stamps import Unreadable, date_of

RECORD = 200
EPOCH = date(2000, 1, 1)
_LEG = re.compile(r"3.{13}\d\d[A-Z]{3}\d\d\d\d[A-Z]{3}\d\d[1-7 ]{7}", re.IGNORECASE)
_OPEN_ENDED = "00XXX00"
_HINT = "each field of an SSIM record has its own columns: look for a character too many or too few before it"


@dataclass(frozen=True, slots=True)
class SsimRecord:
    """One line of an SSIM file. A field's positions count from 1 and include the last, as in the manual.

    A leg's `carrier` is the record above it, which gives the time mode and the period of the file's validity.
    """

    file: str
    number: int
    text: str
    carrier: "SsimRecord | None" = None
    is_duplicate: bool = False

    def field(self, first: int, last: int) -> str:
        return self.text[first - 1 : last].strip().upper()

    def matching(self, first: int, last: int, pattern: str, what: str) -> str:
        if not re.fullmatch(pattern, found := self.field(first, last), re.ASCII):
            raise self.error(first, last, what)
        return found

    def error(self, first: int, last: int, what: str) -> InputError:
        span = Span(self.file, self.number, first, last - first + 1, self.text.ljust(last))
        message = f"row {self.number}: {quoted(self.field(first, last))} is not {what}"
        return refusal("bad-row", message, span, _HINT)


@dataclass(frozen=True, slots=True)
class SsimLeg:
    """A flight leg that repeats over a period. `leaves` and `arrives` are its local times on `EPOCH`."""

    record: SsimRecord
    flight: str
    first: date
    last: date
    weekdays: str
    every: int
    leaves: datetime
    arrives: datetime

    def days(self, since: date, until: date) -> Iterator[date]:
        """Yields the days from `since` to `until` on which the leg is flown."""
        for ordinal in range(max(since, self.first).toordinal(), min(until, self.last).toordinal() + 1):
            day = date.fromordinal(ordinal)
            if str(day.isoweekday()) in self.weekdays and (day - self.first).days // 7 % self.every == 0:
                yield day


def is_ssim(text: str) -> bool:
    top = text[: 20 * RECORD].lstrip()
    return top.upper().startswith("1AIRLINE STANDARD SCHEDULE") or any(map(_LEG.match, top.split("\n")))


def leg_records(text: str, file: str) -> list[SsimRecord]:
    """Returns the records of flight legs, each marked with its carrier and whether it is a codeshare."""
    lines = text.split("\n")
    if len(lines[0]) >= 2 * RECORD and not any(map(str.strip, lines[1:])):
        lines = [lines[0][at : at + RECORD] for at in range(0, len(lines[0]), RECORD)]
    legs: list[SsimRecord] = []
    carrier = None
    for number, line in enumerate(lines, start=1):
        record = SsimRecord(file, number, line.rstrip(), carrier)
        if not record.text:
            continue
        sort = record.matching(1, 1, "[0-5]", "a type of SSIM record")
        if sort == "2":
            record.matching(2, 2, "[UL]", "a time mode, U or L")
            carrier = replace(record, carrier=None)
        elif sort == "3" and carrier is None:
            message = "no carrier record says whether these times are in UTC or local"
            hint = "keep the line that begins with 2U or 2L above its flights"
            raise refusal("bad-schedule", message, Span(file, number, 1, 1, record.text), hint)
        elif sort == "3":
            record.matching(37, 39, "[A-Z]{3}", "an airport's code")
            record.matching(55, 57, "[A-Z]{3}", "an airport's code")
            legs.append(replace(record, is_duplicate=record.field(149, 149) in ("L", "Z")))
        elif (
            sort == "4"
            and record.field(31, 33) == "050"
            and legs
            and legs[-1].field(2, 13) == record.field(2, 13)
        ):
            legs[-1] = replace(legs[-1], is_duplicate=True)
    return legs


def leg_of(record: SsimRecord) -> SsimLeg:
    """Returns the leg that a record describes. Raises InputError at a faulty field."""
    first, last = _date(record, 15, date.min), _date(record, 22, date.max)
    if last < first and _OPEN_ENDED not in record.field(15, 28):
        raise record.error(15, 28, "a period: it ends before it begins")
    leaves, arrives = _time(record, 44, 48, 40), _time(record, 58, 66, 62)
    # The period is that of this leg's departure, whereas both variations count from the flight's first leg.
    variations = record.matching(193, 194, r"[\dAJ]{0,2}", "a date variation").replace("J", "A")
    if len(variations) == 2:
        departure, arrival = (-1 if each == "A" else int(each) for each in variations)
        arrives += timedelta(arrival - departure)
    if len(variations) < 2 or arrives < leaves:
        arrives -= timedelta((arrives - leaves).days)
    return SsimLeg(
        record,
        designator(
            record.matching(3, 5, r"\w{2,3}", "an airline's code"),
            record.matching(6, 9, r"\d+", "a flight number"),
            record.field(2, 2),
        ),
        first,
        last,
        record.matching(29, 35, "[1-7][1-7 ]*", "days of the week"),
        int(record.matching(36, 36, "[1-9]?", "a frequency rate") or 1),
        leaves,
        arrives,
    )


def designator(airline: str, number: str, suffix: str) -> str:
    """Returns a flight's name, such as KL12, without the zeros that pad its number."""
    return f"{airline}{number.lstrip('0') or '0'}{suffix}"


def _date(record: SsimRecord, at: int, open_end: date) -> date:
    """Returns one end of a period. An open one is that of the file's validity, or else `open_end`."""
    text = record.matching(at, at + 6, r"\d\d[A-Z]{3}\d\d", "a date")
    if text == _OPEN_ENDED and record.carrier and record.carrier.field(at, at + 6):
        return _date(record.carrier, at, open_end)
    try:
        return open_end if text == _OPEN_ENDED else date_of(text).day_first or open_end
    except Unreadable:
        raise record.error(at, at + 6, "a date") from None


def _time(record: SsimRecord, at: int, variation_at: int, passengers_at: int) -> datetime:
    """Returns the aircraft's local time on `EPOCH`, or the passengers' time if that field is blank."""
    at = at if record.field(at, at + 3) else passengers_at
    clock = record.matching(at, at + 3, r"([01]\d|2[0-3])[0-5]\d|2400", "a time")
    variation = record.matching(variation_at, variation_at + 4, r"[-+][01]\d[0-5]\d", "a difference from UTC")
    offset = timedelta(hours=int(variation[:3]), minutes=int(variation[0] + variation[3:]))
    since_midnight = timedelta(hours=int(clock[:2]), minutes=int(clock[2:]))
    in_utc = record.carrier is not None and record.carrier.field(2, 2) == "U"
    local = since_midnight + offset if in_utc else since_midnight
    return datetime.combine(EPOCH, time(), timezone(offset)) + local
