"""This module proposes a mapping, as text to paste, for a table that cannot be read without one."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date

from taxidsl.domain.clock import clock
from taxidsl.domain.diagnostic import InputError
from taxidsl.domain.flight import Kind
from taxidsl.domain.text import counted
from taxidsl.inputs.schedules import guessing, headings, mapping_text, questions
from taxidsl.inputs.schedules.contents import Contents, is_date
from taxidsl.inputs.schedules.date_columns import date_columns
from taxidsl.inputs.schedules.fields import Names
from taxidsl.inputs.schedules.guessing import Guess
from taxidsl.inputs.schedules.mapping_text import CHECK, name
from taxidsl.inputs.schedules.rows import Row, quoted
from taxidsl.inputs.schedules.spec import LEG_ENDS, MAPPED_FIELDS, SIDES, ScheduleSpec
from taxidsl.inputs.schedules.stamps import date_of
from taxidsl.inputs.schedules.timetable_columns import timetable_columns

_CALLED_OFF = re.compile(r"\b(cnx|cnl|cxl|cancel|div\b|divert)", re.IGNORECASE)
_DESIGNATOR = re.compile(r"([A-Z]{2,3}|[A-Z]\d|\d[A-Z]) ?\d{1,4}[A-Z]{0,2}")
_RIVALS_SHOWN = 4


def proposed_lines(spec: ScheduleSpec, header: Row, table: Sequence[Contents], names: Names) -> list[str]:
    """Returns the lines of a mapping for this table, or none if no column has times."""
    times = guessing.movement_times(table)
    if not times:
        return []
    guess = {} if spec.airport else guessing.turnaround_columns(table, names)
    is_turnarounds, about_kinds = bool(guess), list[str]()
    if not guess:
        guess = guessing.other_columns([column for column in table if column not in times], names)
        kinds, about_kinds = _kinds(guess, table, times, spec)
        _add_times(guess, kinds, times)
    for kind in (None, *SIDES):
        if (kind, "slot") in guess:  # one booked take-off is enough, and a note offers the other
            guess.pop((kind, "ctot"), None)
    _complete_ids(guess, table, names)
    about_dates = list(_dates(guess, table, header, spec))
    return [
        *about_dates,
        *_formats(guess, spec),
        *_repeats(guess),
        *([] if spec.stand_in else _stand_in(guess, names)),
        *about_kinds,
        *column_blocks(guess, table),
        *_filters(guess, table, is_turnarounds),
    ]


def column_blocks(guess: Guess, table: Sequence[Contents]) -> Iterator[str]:
    """Yields the `columns` blocks that state a guess. A doubtful field has its own, marked CHECK."""
    for kind in (None, *SIDES):
        label = f"columns {kind}" if kind else "columns"
        sure, doubtful = [], []
        for field in MAPPED_FIELDS:
            if columns := guess.get((kind, field)):
                entry = f"{field}: {mapping_text.names([column.heading for column in columns])}"
                if doubts := "; ".join(_doubts(kind, field, guess, table)):
                    doubtful.append(f"{label} {{ {entry} }}{CHECK}{doubts}")
                else:
                    sure.append(entry)
        if sure:
            yield f"{label} {{ {', '.join(sure)} }}"
        yield from doubtful


def _doubts(kind: Kind | None, field: str, guess: Guess, table: Sequence[Contents]) -> Iterator[str]:
    """Yields the reasons for a person to look at the guess for one field."""
    first, *others = guess[kind, field]
    if field == "time":
        yield from _doubts_about_time(kind, guess, table)
    elif field == "id" and others:
        yield f"{counted(first.values[''], 'row has', 'rows have')} no {quoted(first.heading)}"
    elif field == "id" and not first.says("|".join(headings.FLIGHT)) and not first.side:
        yield "its cells look like flights' names"
    elif field == "airline" and not _columns(guess, "id"):
        yield "no column names the flights, so each gets its airline and the number of its row"
    elif field == "gate" and first.says(headings.STAND):
        yield "the airport lacks most of these stands, so they are taken for gates"
    elif field == "origin" and not (first.says(headings.ORIGIN) or first.side):
        yield "or is this the destination?"


def _doubts_about_time(kind: Kind | None, guess: Guess, table: Sequence[Contents]) -> Iterator[str]:
    first, *planned = guess[kind, "time"]
    rivals = [column for column in guessing.movement_times(table) if column not in _columns(guess, "time")]
    if rivals := [column for column in rivals if not kind or column.side in (None, kind)]:
        more = f" and {len(rivals) - _RIVALS_SHOWN} more" if rivals[_RIVALS_SHOWN:] else ""
        yield f"passes over {', '.join(quoted(column.heading) for column in rivals[:_RIVALS_SHOWN])}{more}"
    if planned and any(row.cell(planned[0].index) and not row.cell(first.index) for row in first.rows):
        yield f"a row without {quoted(first.heading)} is taken to fly as planned"
    if (kind or first.side) == "departure" and first.says(headings.ON_RUNWAY):
        yield "this seems to be the take-off, so allow for taxiing: offsets departure { time: -15 min }"
    if _columns(guess, "origin") and not first.side:
        yield "is this the time at your airport?"


def _kinds(
    guess: Guess, table: Sequence[Contents], times: Sequence[Contents], spec: ScheduleSpec
) -> tuple[Sequence[Kind], list[str]]:
    """Returns the table's kinds of flight, and the lines that tell them. Their columns join the guess."""
    ends, sides = guessing.leg_ends(table), {column.side for column in times if column.side}
    if column := guessing.kind_column(table):
        guess[None, "kind"] = [column]
    if len(ends) < 2 or (column and not spec.airport):
        if column:
            return SIDES, []
        kind: Kind = min(sides) if len(sides) == 1 else "departure" if "arrival" in ends else "arrival"
        doubt = "" if len(sides) == 1 else f"{CHECK}no column tells arrivals from departures"
        return [kind], [f"defaults {{ kind: {kind} }}{doubt}"]
    airports = guessing.airports_by_use(ends.values())
    home = (spec.airport or airports.most_common(1)[0][0]).upper()
    for kind in SIDES if not spec.airport else ():
        if [cell.upper() for cell in ends[kind].distinct] == [home]:
            return [kind], [f"defaults {{ kind: {kind} }}"]
    guess |= {(None, LEG_ENDS[kind]): [column] for kind, column in ends.items()}
    lines = [f"airport: {name(home)}"]
    if not (spec.airport or questions.only_airport(airports, len(table[0].rows))):
        lines = [questions.airport_line(airports)]
    if len(sides) == 1 and all(column.side for column in times):
        return list(sides), [*lines, f"defaults {{ kind: {min(sides)} }}{CHECK}the others have no time here"]
    return SIDES, lines


def _complete_ids(guess: Guess, table: Sequence[Contents], names: Names) -> None:
    """Takes cells like KL1001 for the ids if no heading tells them, and registrations for missing ids."""
    read = [column for columns in guess.values() for column in columns]
    able = [c for c in table if c not in read and c.share(_DESIGNATOR.fullmatch) > 0.8]
    able = [column for column in able if column.share(names.places.find) < 0.5]
    if able and not _columns(guess, "id"):
        guess[None, "id"] = able[:1]
    if (None, "id") in guess and _has_gaps(guess[None, "id"]):
        guess[None, "id"] += guess.get((None, "registration"), [])


def _add_times(guess: Guess, kinds: Sequence[Kind], times: Sequence[Contents]) -> None:
    best = {kind: guessing.best_times(times, kind, or_any=True) or list(times[:1]) for kind in kinds}
    is_plain = not any(c.says(f"{headings.PLANNED}|{headings.ACTUAL}|{headings.ESTIMATED}") for c in times)
    is_shared = best[kinds[0]] == best[kinds[-1]]
    if is_shared and is_plain and len(kinds) == 2 and (None, "origin") in guess and len(times) > 1:
        guess |= {("departure", "time"): [times[0]], ("arrival", "time"): [times[-1]]}  # in a leg's order
    elif is_shared:
        guess[None, "time"] = best[kinds[0]]
    else:
        guess |= {(kind, "time"): columns for kind, columns in best.items()}


def _columns(guess: Guess, *fields: str) -> list[Contents]:
    return [column for (_, field), columns in guess.items() if field in fields for column in columns]


def _dates(guess: Guess, table: Sequence[Contents], header: Row, spec: ScheduleSpec) -> Iterator[str]:
    """Adds the columns of the dates to the guess, and yields the mapping's lines about them."""
    times = _columns(guess, "time")
    dated = [column for column in times if column.has_dated_times]
    if not dated:
        free = [column for column in table if column not in times]
        timetable = timetable_columns(free, is_sought=bool(spec.dates))
        free = [column for column in free if not any(column in listed for listed in timetable.values())]
        with suppress(InputError):  # reading by the proposal will ask which
            for column in date_columns(free, header, by_side=(None, "time") not in guess):
                guess[column.kind, column.field] = [c for c in table if c.heading in column.headers]
        if (None, "year") not in guess:  # the reader says what it makes of a month and a day alone
            guess |= {(None, "month"): [], (None, "day"): []}
        dated = _columns(guess, "date")
        if timetable and not _columns(guess, "date", "day"):
            guess |= {(None, field): columns for field, columns in timetable.items()}
            yield from () if spec.dates else [timetable_dates(timetable.get("first_date", ()))]
    for line in questions.date_lines(dated[0], spec.date_order) if dated else ():
        yield from () if spec.dates and line.startswith("dates") else [line]


def timetable_dates(starts: Sequence[Contents]) -> str:
    """Returns a `dates` line for a timetable: the day on which most of its periods begin, or today."""
    cells = [cell for column in starts for cell, _ in column.values.most_common() if is_date(cell)]
    written = date_of(cells[0]) if cells else None
    day = (written.day_first or written.month_first) if written else date.today()
    return f"dates: {day}{CHECK}the day to take from this timetable, or [FIRST, LAST]"


def _formats(guess: Guess, spec: ScheduleSpec) -> Iterator[str]:
    """Yields the lines that say what bare numbers mean, and which zone the times are in."""
    times = _columns(guess, "time")
    first = times[0]
    if first.time_format in ("minutes", "seconds") and not spec.time_format:
        stamp = first.stamp(first.sample[0])
        example = f", so {first.sample[0]} is {clock(stamp.seconds)}" if stamp else ""
        yield f"time_format: {first.time_format}{CHECK}since midnight{example}"
    elif all(column.could_be_minutes for column in times) and not spec.time_format:
        yield f"time_format: hhmm{CHECK}or minutes, if these are minutes since midnight"
    in_utc = any((stamp := c.stamp(cell)) and stamp.offset == 0 for c in times for cell in c.sample[:1])
    if not (in_utc or spec.written_in) and all(column.says(headings.UTC) for column in times):
        yield "written_in: UTC"
        in_utc = True
    if in_utc and not spec.zone:
        yield '# The times are in UTC. To plan in local time, add for example zone: "Europe/Amsterdam"'


def _repeats(guess: Guess) -> Iterator[str]:
    if has_repeats(guess):
        yield "number_repeats: on"


def has_repeats(guess: Guess) -> bool:
    """Returns whether any id occurs twice in the guessed columns of ids."""
    names = sum((column.values for column in _columns(guess, "id")), Counter[str]())
    return any(name and count > 1 for name, count in names.items())


def _stand_in(guess: Guess, names: Names) -> Iterator[str]:
    columns = _columns(guess, "aircraft")
    rows = columns[0].rows if columns else ()
    cells = Counter(next(filter(None, (row.cell(c.index) for c in columns)), "") for row in rows)
    known = {cell: found for cell, _ in cells.most_common() if (found := names.aircraft.find(cell))}
    commonest = name(next(iter(known.values()), "A320"))
    if not columns:
        yield f"stand_in: {commonest}{CHECK}no column has aircraft types, so all flights get this one"
    elif lacking := sum(count for cell, count in cells.items() if cell not in known):
        rows_lacking = counted(lacking, "row")
        yield f"stand_in: {commonest}{CHECK}the type for {rows_lacking} whose own is missing or unknown"


def _filters(guess: Guess, table: Sequence[Contents], is_turnarounds: bool) -> Iterator[str]:
    """Yields `keep` lines that leave out codeshares, cancelled flights and rows that lack a time or an id."""
    ids = _columns(guess, "id")
    for column in table:
        heading = name(column.heading)
        if ids and column not in ids and column.says(r"main|master|operat\w+"):
            same = sum(row.cell(column.index) == row.cell(ids[0].index) for row in column.rows)
            if len(column.rows) / 10 < same < len(column.rows):
                yield f"keep {name(ids[0].heading)} {{ same_as: {heading} }}{CHECK}leaves out the codeshares"
        elif column.is_headed("cancell?ed|diverted"):
            yield f'keep {heading} {{ is_not: ["1", "1.0", "1.00", "true", "yes", "y"] }}{CHECK}not flown'
        elif column.says("states?|status|remarks?"):
            words = sorted({word for cell in column.distinct for word in _CALLED_OFF.findall(cell)})
            if words:
                yield f"keep {heading} {{ excludes: [{', '.join(words)}] }}{CHECK}not flown"
    for field in ("time", "id") if not is_turnarounds else ():
        if any(_has_gaps(columns) for (_, each), columns in guess.items() if each == field):
            yield f"keep {field} {{ filled: yes }}{CHECK}leaves out the rows that have no {field}"


def _has_gaps(columns: Sequence[Contents]) -> bool:
    return any(not any(row.cell(column.index) for column in columns) for row in columns[0].rows)
