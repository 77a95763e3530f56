"""This module turns an SSIM file into a table of one airport's flights on some dates."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from taxidsl.domain.diagnostic import Diagnostic, InputError, Span
from taxidsl.domain.flight import Kind
from taxidsl.inputs.schedules import size_limits
from taxidsl.inputs.schedules.account import RowAccount, too_many_flights
from taxidsl.inputs.schedules.flight_ids import numbered
from taxidsl.inputs.schedules.mapping_text import CHECK, statement
from taxidsl.inputs.schedules.questions import airport_line, unknown_airport
from taxidsl.inputs.schedules.rows import Row, refusal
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
_SURFACE_SERVICES = ("U", "V")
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
    distinct: dict[tuple[str, Kind, datetime], _Movement] = {}
    errors: list[Diagnostic] = []
    # Of two records for one leg, the one that names an onward flight is read.
    for record in sorted(records, key=lambda record: not record.field(141, 144)):
        reason, own = _why_no_flight(record, airport), list[_Movement]()
        try:
            own += () if reason else _movements(leg_of(record), airport, calendar, *calendar.dates)
        except InputError as error:
            errors += error.diagnostics
        if not own:
            account.leave_out(_row(record, [], "arrival"), reason or "not flown on these dates")
        for each in own:
            if distinct.setdefault((each.leg.flight, each.kind, each.time), each) is not each:
                account.leave_out(_row(record, [], "arrival"), "repeating another record's leg")
        if len(distinct) >= size_limits.ROWS:
            raise too_many_flights(spec, file)
    if errors:
        raise InputError(errors)
    movements = sorted(distinct.values(), key=lambda each: (each.time, each.leg.record.number))
    account.notes += _doubles(movements)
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


def _doubles(movements: Sequence[_Movement]) -> Iterator[Diagnostic]:
    """Yields a note if two records may be one leg: one route, with one number and day or one time."""
    seen: dict[tuple[object, ...], _Movement] = {}
    pairs = []
    for each in movements:
        record = each.leg.record
        route = each.kind, record.field(37, 39), record.field(55, 57)
        same_number = (*route, each.leg.flight, each.time.date())
        same_times = (*route, each.time, each.leg.arrives - each.leg.leaves, record.field(73, 75))
        firsts = [seen.setdefault(key, each) for key in (same_number, same_times)]
        pairs += [(first, each) for first in firsts if first is not each][:1]
    if pairs:
        first, second = (_row(each.leg.record, [], each.kind).span() for each in pairs[0])
        message = (
            f"in {len(pairs):,} of the flights, another record has the same route, and either the same "
            "number and day or the same times and type: each may be one flight that is listed twice"
        )
        hint = "both are planned; if they are one flight, delete a record, or leave it out with `keep`"
        yield Diagnostic("repeated-flight", message, second, hint, "note", ((first, "the other record"),))


def _row(record: SsimRecord, cells: list[str], kind: Kind) -> Row:
    return Row(record.file, record.number, cells, record.text, lambda *_: _STARTS[kind])


def _why_no_flight(record: SsimRecord, airport: str) -> str:
    """Returns why a leg gives no flight at this airport, or "" if it may give one."""
    if airport not in (record.field(37, 39), record.field(55, 57)):
        return "between other airports"
    if record.is_duplicate:
        return "flown under another number, as a codeshare"
    is_surface = record.field(73, 75) in _SURFACE or record.field(14, 14) in _SURFACE_SERVICES
    return "by road, rail or water" if is_surface else ""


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
    if spec.airport and spec.airport.upper() not in stations:
        return unknown_airport(spec, stations, file)
    airport = (spec.airport or stations.most_common(1)[0][0]).upper()
    leg = leg_of(
        next(record for record in records if airport in (record.field(37, 39), record.field(55, 57)))
    )
    since = leg.first if leg.first > date.min else min(leg.last, date.today())
    lines = [] if spec.airport else [airport_line(stations)]
    if not spec.dates:
        lines.append(f"dates: {next(leg.days(since, leg.last), since)}{CHECK}one date, or [FIRST, LAST]")
    hint = statement(spec, file, lines)
    message = "an SSIM file has a season of many airports: the mapping has to give `airport` and `dates`"
    return refusal("bad-mapping", message, spec.span or Span(file), hint)
