"""This module puts the times of a schedule on one line, as seconds since its first midnight."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from difflib import get_close_matches
from itertools import compress
from zoneinfo import ZoneInfo, available_timezones

from taxidsl.domain.diagnostic import Diagnostic, InputError, Span
from taxidsl.domain.limits import DAYS
from taxidsl.inputs.schedules.rows import quoted, refusal
from taxidsl.inputs.schedules.spec import DateOrder, ScheduleSpec
from taxidsl.inputs.schedules.stamps import DAY, Stamp, WrittenDate

_ANY_DAY = date(2000, 1, 1)
_ORDERS: tuple[DateOrder, ...] = ("day_first", "month_first")


@dataclass(frozen=True, slots=True)
class CellTime:
    """The time in one cell. `date` is its own date, or else that of `dated_by`, another cell of its row.

    `reckoned` is the clock time that is compared with `day_starts`: its own, or that of the time which it
    goes with. `planned` is the time at which it was due, on the same scale as the stamp's. The stamp is
    `days_added` days later than the cell says.
    """

    stamp: Stamp
    date: WrittenDate | None
    text: str
    span: Span
    dated_by: "CellTime | None" = None
    reckoned: float = math.inf
    planned: float = 0.0
    days_added: int = 0

    def error(self, code: str, cause: str, hint: str) -> Diagnostic:
        return Diagnostic(code, f"row {self.span.line}: {quoted(self.text)} {cause}", self.span, hint)


@dataclass(frozen=True, slots=True)
class Calendar:
    """What a mapping says about days and time zones, parsed and checked."""

    zone: ZoneInfo | None
    day: date | None
    day_starts: float
    order: DateOrder | None
    dates: tuple[date, date] | None = None
    written_in: ZoneInfo | None = None


@dataclass(frozen=True, slots=True)
class Timeline:
    """The `seconds` of each time in a schedule, and whether each is on one of the `wanted` dates.

    If there are dates, the seconds count from `midnight`. `early` is a time that has moved that back a day.
    """

    seconds: list[float]
    wanted: list[bool]
    midnight: datetime | None = None
    early: CellTime | None = None


def calendar_of(spec: ScheduleSpec, file: str) -> Calendar:
    zone = written_in = day = None
    if spec.zone is not None:
        zone = _zone(spec.zone, spec.spans.get("zone") or Span(file))
    if spec.written_in is not None:
        written_in = _zone(spec.written_in, spec.spans.get("written_in") or Span(file))
    if spec.day is not None:
        day = _date(spec.day, spec.spans.get("day") or Span(file))
    dates = _dates(spec.dates, spec.spans.get("dates") or Span(file)) if spec.dates else None
    return Calendar(zone, day, spec.day_starts or 0.0, spec.date_order, dates, written_in)


def timeline_of(moments: Sequence[CellTime], calendar: Calendar) -> Timeline:
    """Returns the seconds that really pass until each time, so that a clock change alters no gap.

    Raises InputError if a time or the order of day and month is ambiguous.
    """
    if not moments:
        return Timeline([], [])
    _refuse_mixtures(moments, calendar)
    first, *others = (_timeline(moments, calendar, order) for order in _possible_orders(moments, calendar))
    if any((other.seconds, other.wanted) != (first.seconds, first.wanted) for other in others):
        doubtful = next(m for m in moments if m.date and m.date.day_first != m.date.month_first)
        hint = "write the year first, or add `date_order: day_first` or `month_first` to the mapping"
        cause = "could have the day or the month first"
        raise InputError([(doubtful.dated_by or doubtful).error("ambiguous-time", cause, hint)])
    return replace(first, midnight=None) if others else first  # the gaps are certain, but the date is not


def _date(text: str, span: Span) -> date:
    with suppress(ValueError):
        if 1900 < (day := date.fromisoformat(text)).year < 3000:
            return day
    raise refusal("bad-mapping", f"{quoted(text)} is not a date", span, "write it as 2025-10-29")


def _dates(texts: Sequence[str], span: Span) -> tuple[date, date]:
    first, last = _date(texts[0], span), _date(texts[-1], span)
    if len(texts) > 2 or not 0 <= (last - first).days < DAYS:
        message = f"dates is one date, or the first and the last of at most {DAYS} days"
        raise refusal("bad-mapping", message, span, "for example: dates: [2025-10-29, 2025-10-31]")
    return first, last


def _zone(name: str, span: Span) -> ZoneInfo:
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        known = sorted(available_timezones())
        close = [zone for zone in known if zone.lower().endswith(f"/{name.lower()}")]
        close = close or get_close_matches(name, known, 1)
        hint = f"did you mean {close[0]}?" if close else "use a name such as Europe/Amsterdam or UTC"
        raise refusal("bad-mapping", f"there is no time zone named {quoted(name)}", span, hint) from None


def _refuse_mixtures(moments: Sequence[CellTime], calendar: Calendar) -> None:
    """Raises InputError if some times lack a date or a UTC offset that they need."""
    undated = [] if calendar.day else [m for m in moments if m.date is None]
    local = [m for m in moments if m.stamp.offset is None and not calendar.written_in]
    errors = []
    hint = "add the date, or name the day in the mapping, as in `day: 2025-10-29`"
    if len(undated) < len(moments):
        errors += [m.error("ambiguous-time", "has no date, though other times have", hint) for m in undated]
    elif calendar.dates:
        errors.append(undated[0].error("ambiguous-time", "has no date for `dates` to go by", hint))
    elif calendar.zone and (
        shifted := [m for m in undated if m.stamp.offset is not None or calendar.written_in]
    ):
        errors.append(shifted[0].error("ambiguous-time", f"needs a date to be put in {calendar.zone}", hint))
    if calendar.zone is None and len(local) < len(moments):
        hint = 'add it, or name the time zone in the mapping, as in `zone: "Europe/Amsterdam"`'
        errors += [m.error("ambiguous-time", "has no UTC offset, though others have", hint) for m in local]
    if errors:
        raise InputError(errors)


def _possible_orders(moments: Sequence[CellTime], calendar: Calendar) -> list[DateOrder]:
    """Returns the orders of day and month under which every date exists. Raises InputError if none does."""
    dated = [(m, m.date) for m in moments if m.date]
    if all(written.day_first == written.month_first for _, written in dated):
        return ["day_first"]
    orders = (calendar.order,) if calendar.order else _ORDERS
    misfits = {order: [m for m, written in dated if written.read(order) is None] for order in orders}
    if possible := [order for order in orders if not misfits[order]]:
        return possible
    order = min(orders, key=lambda order: len(misfits[order]))
    cause = f"does not have the {order.replace('_', ' ')}"
    cells = dict.fromkeys(m.dated_by or m for m in misfits[order])
    raise InputError(cell.error("bad-time", cause, "write all dates in one order") for cell in cells)


def _timeline(moments: Sequence[CellTime], calendar: Calendar, order: DateOrder) -> Timeline:
    """Returns the timeline under one order of day and month."""
    instants, errors = [], []
    for moment in moments:
        instant = _instant(moment, calendar, order)
        if instant.utcoffset() != instant.replace(fold=1).utcoffset():
            skipped = instant.astimezone(UTC).astimezone(instant.tzinfo).time() != instant.time()
            cause = (
                f"{'does not occur' if skipped else 'occurs twice'} in {instant.tzinfo}: the clocks change"
            )
            errors.append(moment.error("ambiguous-time", cause, "add its UTC offset, as in 02:30+01:00"))
        instants.append(instant)
    if errors:
        raise InputError(errors)
    earliest = min(instants, key=datetime.timestamp)
    zone = calendar.zone or earliest.tzinfo
    day, early, wanted = earliest.astimezone(zone).date(), None, [True] * len(moments)
    if calendar.dates:
        first, last = calendar.dates
        wanted = [first <= at.astimezone(calendar.zone or at.tzinfo).date() <= last for at in instants]
        zone = calendar.zone or min(compress(instants, wanted), default=earliest).tzinfo
        day = calendar.day or first
    elif calendar.day:
        day = calendar.day
    else:
        stated = min(filter(None, (m.date.read(order) for m in moments if m.date)), default=_ANY_DAY)
        if day < stated and (soonest := moments[instants.index(earliest)]).stamp.seconds < 0:
            early = soonest
        if moments[0].date is None or (calendar.zone is None and moments[0].stamp.offset is None):
            day = min(day, stated)  # 25:10 stays 25:10, even when it is the earliest time
    midnight = datetime.combine(day, time(), zone)
    seconds = [round(instant.timestamp() - midnight.timestamp(), 3) for instant in instants]
    return Timeline(seconds, wanted, midnight if calendar.day or moments[0].date else None, early)


def _instant(moment: CellTime, calendar: Calendar, order: DateOrder) -> datetime:
    stamp = moment.stamp
    day = moment.date.read(order) if moment.date else calendar.day
    zone: tzinfo = (calendar.written_in or calendar.zone or UTC) if day else UTC
    if stamp.offset is not None:
        zone = timezone(timedelta(seconds=stamp.offset))
    overnight = moment.reckoned < calendar.day_starts
    return datetime.combine(day or _ANY_DAY, time(), zone) + timedelta(
        seconds=stamp.seconds + DAY * overnight
    )
