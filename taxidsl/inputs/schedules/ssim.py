"""This module turns an SSIM file into a table of one airport's flights on some dates."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from taxidsl.domain.diagnostic import Diagnostic, InputError, Span
from taxidsl.domain.flight import Kind
from taxidsl.inputs.schedules import size_limits
from taxidsl.inputs.schedules.account import RowAccount
from taxidsl.inputs.schedules.flight_ids import numbered
from taxidsl.inputs.schedules.proposal import statement
from taxidsl.inputs.schedules.rows import Row, quoted, refusal
from taxidsl.inputs.schedules.spec import ScheduleSpec
from taxidsl.inputs.schedules.ssim_records import (
    EPOCH,
    SsimLeg,
    SsimRecord,
    designator,
    is_ssim,
    leg_of,
    leg_records,
)
from taxidsl.inputs.schedules.timeline import Calendar

__all__ = ["is_ssim", "ssim_rows"]

_HEADINGS = ["id", "kind", "aircraft", "time", "after", "airline", "service", "station", "terminal"]
_STARTS = {"arrival": [2, 54, 72, 57, 2, 2, 13, 36, 70], "departure": [2, 36, 72, 43, 2, 2, 13, 54, 52]}
_SURFACE = ("BUS", "TRN", "TRS", "RFS", "LMO", "LCH", "HOV")
_LONGEST_LEG = timedelta(days=11)


@dataclass(frozen=True, eq=False)
class _Movement:
    leg: SsimLeg
    kind: Kind
    time: datetime


def ssim_rows(text: str, file: str, spec: ScheduleSpec, calendar: Calendar, account: RowAccount) -> list[Row]:
    """Returns a header and a row for each flight. A row has the line number of its leg's record."""
    records = leg_records(text, file)
    airport = (spec.airport or "").upper()
    stations = Counter(record.field(at, at + 2) for record in records for at in (37, 55))
    if not records:
        raise refusal("bad-schedule", "this SSIM file has no flight legs", Span(file))
    if airport not in stations or calendar.dates is None:
        raise _missing_choice_error(records, stations, spec, file)
    movements: list[_Movement] = []
    errors: list[Diagnostic] = []
    for record in records:
        count, reason = len(movements), _why_no_flight(record, airport)
        try:
            movements += () if reason else _movements(leg_of(record), airport, calendar, *calendar.dates)
        except InputError as error:
            errors += error.diagnostics
        if len(movements) == count:
            account.leave_out(_row(record, [], "arrival"), reason or "not flown on these dates")
        if len(movements) >= size_limits.ROWS:
            message = f"these dates have more than {size_limits.ROWS:,} flights"
            raise refusal("too-large", message, spec.spans.get("dates") or Span(file), "choose fewer")
    if errors:
        raise InputError(errors)
    movements.sort(key=lambda movement: movement.time)
    names = dict(zip(movements, numbered([(each.leg.flight, True) for each in movements]), strict=True))
    inbound = dict(_turnarounds(movements))
    rows = [Row(file, 0, _HEADINGS, "", lambda _, cells: [0] * len(cells))]
    for movement in movements:
        record, starts = movement.leg.record, _STARTS[movement.kind]
        cells = [names[movement], movement.kind, record.field(73, 75), movement.time.isoformat()]
        cells += [
            names[inbound[movement]] if movement in inbound else "",
            record.field(3, 5),
            record.field(14, 14),
        ]
        cells += [record.field(starts[-2] + 1, starts[-2] + 3), record.field(starts[-1] + 1, starts[-1] + 2)]
        rows.append(_row(record, cells, movement.kind))
    return rows


def _row(record: SsimRecord, cells: list[str], kind: Kind) -> Row:
    return Row(record.file, record.number, cells, record.text, lambda *_: _STARTS[kind])


def _why_no_flight(record: SsimRecord, airport: str) -> str:
    """Returns why a leg gives no flight at this airport, or "" if it may give one."""
    if airport not in (record.field(37, 39), record.field(55, 57)):
        return "between other airports"
    if record.is_duplicate:
        return "flown under another number, as a codeshare"
    return "by road, rail or water" if record.field(73, 75) in _SURFACE else ""


def _movements(
    leg: SsimLeg, airport: str, calendar: Calendar, first: date, last: date
) -> Iterator[_Movement]:
    ends: tuple[tuple[Kind, int, datetime], ...] = (
        ("departure", 37, leg.leaves),
        ("arrival", 55, leg.arrives),
    )
    for kind, at, time in ends:
        if leg.record.field(at, at + 2) == airport:
            for day in leg.days(first - _LONGEST_LEG, last + _LONGEST_LEG):
                instant = time + (day - EPOCH)
                if first <= instant.astimezone(calendar.zone or instant.tzinfo).date() <= last:
                    yield _Movement(leg, kind, instant)


def _turnarounds(movements: Sequence[_Movement]) -> Iterator[tuple[_Movement, _Movement]]:
    """Yields each departure that is an arrival's onward flight or next leg, paired with that arrival."""
    departures: dict[str, list[_Movement]] = defaultdict(list)
    for movement in movements:
        if movement.kind == "departure":
            departures[movement.leg.flight].append(movement)
    taken = set()
    for arrival in reversed([movement for movement in movements if movement.kind == "arrival"]):
        record = arrival.leg.record
        if has_onward := bool(record.field(141, 144)):
            onward = designator(
                record.field(138, 140) or record.field(3, 5), record.field(141, 144), record.field(146, 146)
            )
        else:
            onward = arrival.leg.flight
        layover = record.field(145, 145) if has_onward else record.field(148, 148)
        since = arrival.time + timedelta(int(layover) if layover in tuple("123456789") else 0)
        later = departures[onward]
        for departure in later[
            bisect_right(later, since - timedelta(seconds=1), key=lambda each: each.time) :
        ][:4]:
            other = departure.leg.record
            fits = (has_onward or other.field(12, 13) > record.field(12, 13)) and departure not in taken
            if fits and other.field(73, 75) == record.field(73, 75) and departure.time - since < timedelta(1):
                taken.add(departure)
                yield departure, arrival
                break


def _missing_choice_error(
    records: Sequence[SsimRecord], stations: Counter[str], spec: ScheduleSpec, file: str
) -> InputError:
    """Returns the error for a mapping that lacks a usable `airport` or `dates`, with values to try."""
    busiest = [station for station, _ in stations.most_common(8)]
    if spec.airport and spec.airport.upper() not in stations:
        message = f"no flight of {file} comes to or leaves {quoted(spec.airport)}"
        hint = f"give the airport's IATA code; the file's busiest are {', '.join(busiest)}"
        return refusal("bad-mapping", message, spec.spans.get("airport") or Span(file), hint)
    airport = (spec.airport or busiest[0]).upper()
    leg = leg_of(
        next(record for record in records if airport in (record.field(37, 39), record.field(55, 57)))
    )
    since = leg.first if leg.first > date.min else min(leg.last, date.today())
    lines = [
        f"airport: {airport}  # CHECK: the file's busiest are {', '.join(busiest)}",
        f"dates: {next(leg.days(since, leg.last), since)}  # CHECK: one date, or [FIRST, LAST]",
    ]
    hint = statement(
        "paste this into the airport's file, and look at each CHECK", spec.written or file, lines
    )
    message = "an SSIM file has a season of many airports: the mapping has to give `airport` and `dates`"
    return refusal("bad-mapping", message, spec.span or Span(file), hint)
