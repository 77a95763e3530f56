"""This module warns where a table's own cells or headings say that its mapping misreads it."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from taxidsl.domain.diagnostic import Diagnostic, Span
from taxidsl.domain.flight import Kind
from taxidsl.domain.text import counted
from taxidsl.inputs.schedules import guessing, headings
from taxidsl.inputs.schedules.contents import Contents
from taxidsl.inputs.schedules.fields import Fields
from taxidsl.inputs.schedules.mapping_text import name
from taxidsl.inputs.schedules.row_flights import RowFlight
from taxidsl.inputs.schedules.rows import Row, quoted
from taxidsl.inputs.schedules.spec import SIDES
from taxidsl.inputs.schedules.stamps import DAY

_UNLIKELY_STAY = 16 * 3600


def doubts_about(
    entries: Sequence[RowFlight], fields: Fields, table: Sequence[Contents]
) -> Iterator[Diagnostic]:
    """Yields a warning for each sign that these flights are not the ones that the table means."""
    header = fields.header
    taken = {*header.columns(), *(i for heading in fields.spec.read_elsewhere for i in header.find(heading))}
    free = [column for column in table if column.index not in taken]
    rows_by_time: dict[tuple[Kind, int], list[Row]] = defaultdict(list)
    for entry in entries:
        filled = (index for index in header.sources[entry.kind, "time"] if entry.row.cell(index))
        rows_by_time[entry.kind, next(filled, -1)].append(entry.row)
    rivals = guessing.movement_times(free)
    for column in table:
        for kind in SIDES:
            if rows := rows_by_time.get((kind, column.index)):
                filled_rivals = [
                    c for c in rivals if 2 * sum(bool(r.cell(c.index)) for r in rows) > len(rows)
                ]
                yield from _other_moment(column, kind, filled_rivals, fields)
    times = [column for column in table if column.index in header.columns("time") and column.sample]
    if times and not fields.spec.time_format:
        yield from _minutes(times, fields)
    if header.turnarounds:
        yield from _two_lists(entries) if fields.spec.turnarounds is None else ()
    elif not header.legs:
        yield from _other_airports(entries, free, header.row)


def _warning(message: str, span: Span, hint: str) -> Diagnostic:
    hint = f"{hint}; if it is read as meant, write: allow doubtful-mapping"
    return Diagnostic("doubtful-mapping", message, span, hint, "warning")


def _other_moment(
    read: Contents, kind: Kind, rivals: Sequence[Contents], fields: Fields
) -> Iterator[Diagnostic]:
    """Yields a warning if a time is the other kind's, or is the take-off, and a better column is unread."""
    if any(offset.field == "time" and offset.kind in (None, kind) for offset in fields.spec.offsets):
        return  # the user has allowed for it
    better = guessing.best_times(rivals, kind, or_any=read.side != _other(kind))
    if read.side == _other(kind) and not read.says("ready"):
        what = f"seems to be the time of each {_other(kind)}"
    elif kind == "departure" and read.says(headings.ON_RUNWAY) and not read.says(headings.AT_STAND):
        what = "seems to be the take-off and not the ready time"
        better = [column for column in better if not column.says(headings.ON_RUNWAY)]
    elif kind == "departure" and better and _is_a_taxi_out_later(read, better[0]):
        what = "is a taxi-out later than the block time, as a take-off is"
    else:
        return
    if better:
        message = f"the {kind}s' time is {quoted(read.heading)}, which {what}"
        hint = f"CHECK: this passes over {quoted(better[0].heading)}; to read that, write: "
        hint += f"columns {kind} {{ time: {name(better[0].heading)} }}"
        yield _warning(message, fields.header.row.span(read.index), hint)


def _is_a_taxi_out_later(read: Contents, block: Contents) -> bool:
    """Returns whether an actual time is 4 to 90 minutes after the actual block time in nearly every row."""
    foreseen = f"{headings.PLANNED}|{headings.ESTIMATED}"
    if read.says(f"{headings.AT_STAND}|{foreseen}") or block.says(foreseen):
        return False
    if block.side != "departure" or block.says("ready") or not block.says(headings.AT_STAND):
        return False
    stamps = ([column.stamp(row.cell(column.index)) for column in (block, read)] for row in read.rows[:200])
    gaps = [(later.seconds - sooner.seconds) % DAY for sooner, later in stamps if sooner and later]
    return sum(240 <= gap <= 5400 for gap in gaps) > 0.8 * len(gaps)


def _other(kind: Kind) -> Kind:
    return "arrival" if kind == "departure" else "departure"


def _minutes(times: Sequence[Contents], fields: Fields) -> Iterator[Diagnostic]:
    """Yields a warning if numbers that are read as HHMM seem to be minutes, and a note if they could be."""
    column = max(times, key=lambda each: each.time_format in ("minutes", "seconds"))
    span, said = fields.header.row.span(column.index), f"{quoted(column.heading)} is read as HHMM"
    if column.time_format in ("minutes", "seconds"):
        hint = f"if they count from midnight, write `time_format: {column.time_format}`, and if not, `hhmm`"
        message = f"{said}, and seems to hold {column.time_format}"
        yield Diagnostic("doubtful-mapping", message, span, hint, "warning")
    elif column.time_format == "hhmm" and all(each.could_be_minutes for each in times):
        hint = "CHECK: write `time_format: hhmm` to say so, or `minutes` if they count from midnight"
        yield Diagnostic("guessed-column", f"{said}, and could hold minutes", span, hint, "note")


def _two_lists(entries: Sequence[RowFlight]) -> Iterator[Diagnostic]:
    """Yields a warning if the two flights of many rows can hardly be one aircraft's."""
    pairs = [(entry.inbound, entry) for entry in entries if entry.inbound]
    arriving = {_airline(arrival) for arrival, _ in pairs}
    backwards = [departure for arrival, departure in pairs if _leaves_first(arrival, departure)]
    strangers = [
        departure
        for arrival, departure in pairs
        if _airline(departure) in arriving - {"", _airline(arrival)}
        or arrival.values["aircraft"].text != departure.values["aircraft"].text
    ]
    # Each of two lists is in its own order of time, whereas a departure on the next day breaks that order.
    clocks = [[half.time.stamp.seconds % DAY for half in pair] for pair in pairs]
    are_sorted = len(pairs) > 2 and all(a[0] <= b[0] and a[1] <= b[1] for a, b in pairwise(clocks))
    moved = [departure for _, departure in pairs if departure.time.days_added > 0]
    is_impossible = any(departure.time.stamp.date for departure in backwards)
    if is_impossible or (backwards and are_sorted) or len(backwards) >= max(2, len(pairs) / 4):
        odd, why = backwards, "would leave before it came, or nearly a day later"
    elif are_sorted and 0 < len(moved) < len(pairs):
        odd, why = moved, "would leave a day later, though each column is in its own order of time"
    elif len(strangers) >= max(2, len(pairs) / 2):
        odd, why = strangers, "would leave as another airline's, or as another type"
    else:
        return
    message = (
        f"these may be two lists side by side: in {len(odd):,} of {len(pairs):,} rows, the aircraft {why}"
    )
    hint = "if a row's flights are unrelated, write `turnarounds: no` in the mapping, and if not, `yes`"
    yield Diagnostic("doubtful-mapping", message, odd[0].time.span, hint, "warning")


def _airline(entry: RowFlight) -> str:
    code = re.match(r"([A-Z]{3}|[A-Z]{2}|[A-Z]\d|\d[A-Z]) ?\d", entry.values["id"].text)
    if code is None and "airline" in entry.values:
        return entry.values["airline"].text
    return code[1] if code else ""


def _leaves_first(arrival: RowFlight, departure: RowFlight) -> bool:
    stay = departure.time.stamp.seconds - arrival.time.stamp.seconds
    came, left = (half.time.date and half.time.date.day_first for half in (arrival, departure))
    if departure.time.stamp.date and came == left:
        return stay < 0
    return departure.time.days_added > 0 and stay > _UNLIKELY_STAY


def _other_airports(
    entries: Sequence[RowFlight], free: Sequence[Contents], header: Row
) -> Iterator[Diagnostic]:
    """Yields a warning if, by the table's origins and destinations, many flights are at other airports."""
    ends = guessing.leg_ends(free)
    if len(ends) < 2 or not set(ends["arrival"].distinct) & set(ends["departure"].distinct):
        return
    home = guessing.airports_by_use(ends.values()).most_common(1)[0][0]
    flights = [entry for entry in entries if entry.kind in ends]
    cells = {entry: [entry.row.cell(ends[kind].index).upper() for kind in SIDES] for entry in flights}
    legs = [entry for entry in flights if all(cells[entry]) and len(set(cells[entry])) == 2]
    own = [entry.row.cell(ends[entry.kind].index).upper() for entry in legs]
    away = len(own) - own.count(home)
    if len(set(own)) > 1 and away > len(flights) / 10:
        origin, destination = (name(ends[kind].heading) for kind in reversed(SIDES))
        message = (
            f"this seems to be a table of legs, and {counted(away, 'flight is', 'flights are')} not at {home}"
        )
        hint = f"give no default kind, and write: airport: {name(home)}, "
        hint += f"columns {{ origin: {origin}, destination: {destination} }}"
        yield _warning(message, header.span(ends["departure"].index), hint)
