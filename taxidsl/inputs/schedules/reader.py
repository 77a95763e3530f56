"""This module turns a file into flights: it chooses rows, reads each, and puts their times on one line."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from typing import Any, get_args

from taxidsl.domain.clock import clock
from taxidsl.domain.diagnostic import Diagnostic, InputError, Span
from taxidsl.domain.flight import DETAILS, TIME_DETAILS, Flight, Kind, unfit_details
from taxidsl.domain.limits import DAYS
from taxidsl.inputs.schedules import size_limits
from taxidsl.inputs.schedules.account import RowAccount, stand_in_note, too_many_flights
from taxidsl.inputs.schedules.airlines import airline_name, with_airline, with_airlines
from taxidsl.inputs.schedules.contents import Contents, contents_of
from taxidsl.inputs.schedules.date_columns import with_dates
from taxidsl.inputs.schedules.doubts import doubts_about
from taxidsl.inputs.schedules.fields import Fields, Names
from taxidsl.inputs.schedules.file_formats import sheet_of
from taxidsl.inputs.schedules.fitting import fit_mapping, table_of
from taxidsl.inputs.schedules.flight_ids import listed_twice, numbered
from taxidsl.inputs.schedules.header import header_of
from taxidsl.inputs.schedules.known_sources import with_known_places
from taxidsl.inputs.schedules.midnight import doubtful_midnight
from taxidsl.inputs.schedules.result import Schedule, ScheduledFlight
from taxidsl.inputs.schedules.row_flights import RowFlight, flights_in_row
from taxidsl.inputs.schedules.rows import Row, quoted, refusal
from taxidsl.inputs.schedules.selection import select
from taxidsl.inputs.schedules.spec import SIDES, TIMETABLE, ScheduleSpec, Sources
from taxidsl.inputs.schedules.stamps import DAY
from taxidsl.inputs.schedules.timeline import Timeline, calendar_of, timeline_of
from taxidsl.inputs.schedules.timetable import periods_of
from taxidsl.inputs.schedules.timetable_columns import with_timetable
from taxidsl.inputs.schedules.turnarounds import changed_stands, changes_stand, joined_rows, with_tows
from taxidsl.inputs.schedules.unread import unread, without_cities

_SHOWN = 20
_NAMED = ("aircraft", "origin", "destination")
_UNREGISTERED = re.compile(r"unk(nown)?|tb[cn]|blocked|private|[\W0xz]*", re.IGNORECASE)

Times = dict[RowFlight, dict[str, float]]
"""This holds the times of each entry that becomes a flight, by the fields of `Flight`."""


class Reading:
    """A schedule that is being read. Creating it chooses the `rows`, and `schedule` makes flights of them.

    The first step is quick, so a caller can refuse too many flights before the slow one. `by_headings` is set
    when a borrowed mapping did not fit, so that the file is read without it.
    """

    def __init__(self, path: Path, spec: ScheduleSpec, names: Names, sources: Sources) -> None:
        self.rows: list[Row] = []
        self.by_headings = False
        self._file, self._spec, self._account = str(path), spec, RowAccount(str(path))
        self._found: list[Diagnostic] = []
        self._at: Span | None = None
        try:
            self._choose_rows(path, names, sources)
        except InputError as error:
            self._found += error.diagnostics

    def _choose_rows(self, path: Path, names: Names, sources: Sources) -> None:
        spec = self._spec
        sheet = sheet_of(path, spec, calendar_of(spec, self._file), self._account)
        table = table_of(sheet, spec, self._file)
        self._code_page, self._is_ssim, self._above = sheet.code_page, sheet.is_ssim, table.above
        header, self._spec, self.by_headings, self._source, notes = fit_mapping(table, spec, names, sources)
        self._found += [*self._account.notes, *notes]
        # A borrowed mapping's days and zone hold even where its columns do not.
        own = replace(
            spec, written_in=self._spec.written_in, date_order=self._spec.date_order or spec.date_order
        )
        self._calendar = calendar_of(own, self._file)
        self._fields = Fields(header, self._spec, names)
        self.rows = select(sheet.rows, self._fields, self._account)
        self._at = spec.span or header.row.span()
        if not self.rows and self._account.is_empty():
            message = "there are no rows below the header"
            self._found.append(Diagnostic("empty-schedule", message, header.row.span(), level="warning"))

    def repeats(self, other: "Reading") -> bool:
        """Returns whether both readings take the same times from the same rows."""
        if not self.rows or [row.text for row in self.rows] != [row.text for row in other.rows]:
            return False
        return self._fields.header.columns("time") == other._fields.header.columns("time")

    def schedule(self, taken: Collection[str] = ()) -> Schedule:
        """Returns the flights and all diagnostics. An id that the reader makes up avoids those `taken`."""
        found, used = list(self._found), {row.number for row in self.rows}
        schedule = Schedule()
        try:
            schedule = self._read_rows(taken, used, found) if self.rows else schedule
        except InputError as error:
            found += error.diagnostics
        if self._at:
            found += self._account.warnings(used, self._at)
        return replace(schedule, diagnostics=tuple(_abridged(found)))

    def _read_rows(self, taken: Collection[str], used: set[int], found: list[Diagnostic]) -> Schedule:
        table = contents_of(self._fields.header.row, self.rows, self._above)
        spec, fields = self._final_mapping(table, found)
        entries = list(_row_flights(self.rows, self._days(fields), fields, found))
        found += [*_unused_details(entries), *_doubtful_ids(entries, self._code_page)]
        if not (self._is_ssim or self._source):
            found += doubts_about(entries, fields, table)
        _refuse_doubtful_midnight(entries, spec)
        if fields.header.turnarounds:
            read, entries = entries, with_tows(entries)
            found += joined_rows(read, entries)
        timeline = timeline_of(
            [m for e in entries for m in (e.time, *e.other_times.values())], self._calendar
        )
        times, outside = _times(entries, timeline, spec, bool(self._calendar.dates), found)
        if fields.header.columns(*TIMETABLE):
            self._count_unflown(used, {entry.row.number for entry in times}, found)
        else:
            for entry in outside:
                self._account.leave_out(entry.row, "outside the dates", spec.spans.get("dates"))
            used -= {entry.row.number for entry in outside} - {entry.row.number for entry in times}
        found += stand_in_note((entry.replaced for entry in times), spec, self._file)
        found += [*changed_stands(list(times)), *_early_midnight(timeline)]
        if spec.number_repeats:
            found += listed_twice({entry: own["time"] for entry, own in times.items()})
        # An aircraft that came by a flight which is left out is simply there.
        gone = {entry.values["id"].text for entry in outside}
        if self._is_ssim:
            gone |= {entry.values["after"].text for entry in times if "after" in entry.values}
        gone -= {entry.values["id"].text for entry in times}
        return Schedule(tuple(_flights(times, spec, taken, gone)), midnight=timeline.midnight)

    def _final_mapping(
        self, table: Sequence[Contents], found: list[Diagnostic]
    ) -> tuple[ScheduleSpec, Fields]:
        """Returns the final mapping and fields, with the columns that only the chosen rows can settle."""
        spec, header, names = self._spec, self._fields.header, self._fields.names
        if not self._is_ssim:
            spec = with_timetable(spec, header, table, self._calendar.day, found)
            spec = with_airlines(spec, header, table, found)
            header = header_of(header.row, spec)
        spec = without_cities(with_dates(spec, header, table, found), self._fields, table, found)
        if self._source:
            spec = with_known_places(spec, self._source, self._fields, self.rows, found)
        if header.columns(*TIMETABLE) and spec.number_repeats is None:
            spec = replace(spec, number_repeats=True)
        fields = Fields(header_of(header.row, spec), spec, names, self.rows)
        if not self._is_ssim:
            found += unread(spec if self._source else self._spec, fields, table)
        return spec, fields

    def _days(self, fields: Fields) -> dict[int, list[date]] | None:
        """Returns the dates on which each row of a timetable begins, or None if the table is no timetable."""
        if not fields.header.columns(*TIMETABLE):
            return None
        if self._calendar.dates is None:
            span = next(column.span for column in fields.spec.columns if column.field in TIMETABLE)
            hint = "add, for example, `dates: 2025-10-29` or `dates: [2025-10-29, 2025-10-31]`"
            raise refusal("bad-mapping", "a timetable needs `dates` to say which days to take", span, hint)
        # A row of the days before may land or leave on the first date, and a zone may move one back.
        since, until = self._calendar.dates[0] - timedelta(2), self._calendar.dates[1] + timedelta(1)
        days, count = {}, 0
        for number, period in periods_of(self.rows, fields).items():
            days[number] = list(period.days(since, until))
            if (count := count + len(days[number])) > size_limits.ROWS:
                raise too_many_flights(fields.spec, self._file)
        return days

    def _count_unflown(self, used: set[int], flown: Collection[int], found: Sequence[Diagnostic]) -> None:
        """Moves the rows of a timetable that gave neither a flight nor an error out of `used`."""
        faulty = {each.span.line for each in found if each.level == "error" and each.span.file == self._file}
        for row in self.rows:
            if row.number not in flown and row.number not in faulty:
                self._account.leave_out(row, "not flown on these dates", self._spec.spans.get("dates"))
                used.discard(row.number)


def _row_flights(
    rows: Iterable[Row], days: Mapping[int, list[date]] | None, fields: Fields, found: list[Diagnostic]
) -> Iterator[RowFlight]:
    for count, row in enumerate(rows, start=1):
        try:
            for day in [None] if days is None else days[row.number]:
                yield from flights_in_row(row, count, fields, day)
        except InputError as error:
            found += error.diagnostics


def _unused_details(entries: Sequence[RowFlight]) -> Iterator[Diagnostic]:
    for name, detail in DETAILS.items():
        if spans := [entry.unused[name] for entry in entries if name in entry.unused]:
            others = " and ".join(f"{kind}s" for kind in get_args(Kind) if kind not in detail.kinds)
            message = f"the {detail.word}s of {others} are not read: there are {len(spans):,}"
            why = "; an arrival leaves the runway at its time" if name in TIME_DETAILS else ""
            yield Diagnostic("unused-column", message, spans[0], detail.restriction + why, "warning")


def _doubtful_ids(entries: Sequence[RowFlight], code_page: str | None) -> Iterator[Diagnostic]:
    """Yields a warning if a guessed code page may have garbled an id, which no later check would notice."""
    ids = (entry.values["id"] for entry in entries)
    if code_page and (name := next((name for name in ids if not name.text.isascii()), None)):
        message = f"the file is not UTF-8; read as {code_page}, this id is {quoted(name.text)}"
        yield Diagnostic(
            "guessed-encoding",
            message,
            name.span,
            "if that is wrong, give the mapping an `encoding`",
            "warning",
        )


def _refuse_doubtful_midnight(entries: Sequence[RowFlight], spec: ScheduleSpec) -> None:
    if spec.day_starts is not None or any(entry.time.date for entry in entries):
        return
    if (
        spec.turnarounds is False and len({entry.kind for entry in entries}) > 1
    ):  # each list has its own order
        for kind in SIDES:
            _refuse_doubtful_midnight([entry for entry in entries if entry.kind == kind], spec)
        return
    entries = [entry for entry in entries if entry.inbound is None]
    at = doubtful_midnight([entry.time.planned for entry in entries], [entry.kind for entry in entries])
    if at is not None:
        before, moment = entries[at - 1].time, entries[at].time
        hint = (
            f"write {clock(moment.planned + DAY)} for the next day, add a date column, or say in the "
            "mapping when the day starts: `day_starts: 4:00`, or `0:00` if it is all one day"
        )
        earlier = before.text if before.planned == before.stamp.seconds else clock(before.planned)
        cause = f"follows {earlier}, and could be on the same day or the next"
        raise InputError([moment.error("ambiguous-time", cause, hint)])


def _times(
    entries: Sequence[RowFlight],
    timeline: Timeline,
    spec: ScheduleSpec,
    has_dates: bool,
    found: list[Diagnostic],
) -> tuple[Times, list[RowFlight]]:
    """Returns each flight's times in seconds, and the flights outside the mapping's `dates`."""
    placed = zip(timeline.seconds, timeline.wanted, strict=True)
    offsets = {(offset.kind, offset.field): offset.seconds for offset in spec.offsets}
    times: Times = {}
    outside = []
    for entry in entries:
        time, is_wanted = next(placed)
        time += offsets.get((entry.kind, "time"), offsets.get((None, "time"), 0.0))
        own = {"time": time}
        for name in entry.other_times:
            word = DETAILS[name].word
            own[name] = next(placed)[0] + offsets.get((entry.kind, word), offsets.get((None, word), 0.0))
        if not is_wanted or (has_dates and time < 0):
            outside.append(entry)
        elif time < 0:
            hint = "set `day` in the mapping to an earlier date, or leave the row out with `dates` or `keep`"
            found.append(entry.time.error("bad-time", "comes before the first midnight", hint))
        elif max(own.values()) > DAYS * DAY:
            cause = f"is more than {DAYS} days after the first midnight"
            hint = "look for a wrong year, here or in another row, or choose some days with `dates`"
            found.append(entry.time.error("too-large", cause, hint))
        else:
            times[entry] = own
    return times, outside


def _early_midnight(timeline: Timeline) -> Iterator[Diagnostic]:
    """Yields a note if one early flight has moved the schedule's first midnight back a day."""
    if timeline.early:
        cause = "is on the evening before its planned time, so all times count from the midnight before that"
        hint = (
            "06:00 on the schedule's first day is planned as 30:00; `dates` or `keep` can leave the row out"
        )
        yield replace(timeline.early.error("first-midnight", cause, hint), level="note")


def _flights(
    times: Times, spec: ScheduleSpec, taken: Collection[str], gone: Collection[str]
) -> Iterator[ScheduledFlight]:
    """Yields the finished flights, with unique ids. An `after` that names a flight in `gone` is dropped."""
    written = [(entry.values["id"].text, bool(spec.number_repeats) or entry.borrowed) for entry in times]
    ids = dict(zip(times, numbered(written, taken), strict=True))
    known = set(ids.values())
    by_cell = {
        entry.number: name for entry, name in ids.items() if entry.number and entry.kind != "departure"
    }
    for entry, own in times.items():
        names = {name: value.text for name, value in entry.values.items()}
        after = None if names.get("after") in gone else names.get("after")
        if after in by_cell:  # it names a bare number, which has since been given its airline
            likely = with_airline(after, names.get("airline", ""))
            after = likely if likely in known and likely != ids[entry] else by_cell[after]
        if entry.inbound:
            after = None if changes_stand(entry) else ids.get(entry.inbound)
        values: dict[str, Any] = {name: names.get(name) for name in (*_NAMED, *DETAILS)} | own
        values |= dict.fromkeys(unfit_details(entry.kind)) | {"after": after}  # a tow is made of a departure
        flight = Flight(ids[entry], entry.kind, **values)
        spans = dict.fromkeys(Flight.__slots__, entry.values["id"].span)
        spans |= {name: value.span for name, value in entry.values.items()}
        registration, gate = names.get("registration", ""), names.get("gate", "")
        registration = "" if _UNREGISTERED.fullmatch(registration) else registration
        time = entry.time
        was_moved = time.days_added != 0 or time.reckoned < (spec.day_starts or 0.0)
        has_own_date, airline = time.stamp.date is not None, airline_name(names.get("airline", ""))
        yield ScheduledFlight(flight, spans, registration, gate, has_own_date, was_moved, airline)


def _abridged(found: Iterable[Diagnostic]) -> Iterator[Diagnostic]:
    """Yields the first diagnostics of each sort and counts the rest, as one wrong column spoils every row."""
    sorts = defaultdict(list)
    for diagnostic in found:
        sorts[diagnostic.code, diagnostic.hint if diagnostic.code == "missing-cell" else ""].append(
            diagnostic
        )
    for alike in sorts.values():
        yield from alike[: _SHOWN - 1]
        for last in alike[_SHOWN - 1 : _SHOWN]:
            more = len(alike) - _SHOWN
            yield replace(last, message=f"{last.message} (and {more:,} more like it)") if more else last
