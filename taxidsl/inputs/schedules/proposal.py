"""This module proposes a mapping, as text to paste, for a table that cannot be read without one."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from typing import get_args

from taxidsl.domain.diagnostic import InputError
from taxidsl.domain.flight import Kind
from taxidsl.domain.limits import DAYS
from taxidsl.domain.text import as_lines, counted
from taxidsl.inputs.schedules import guessing, headings
from taxidsl.inputs.schedules.contents import Contents, is_date
from taxidsl.inputs.schedules.date_columns import date_columns
from taxidsl.inputs.schedules.fields import Names
from taxidsl.inputs.schedules.guessing import SIDES, Guess
from taxidsl.inputs.schedules.rows import Row
from taxidsl.inputs.schedules.spec import MAPPED_FIELDS, DateOrder, ScheduleSpec
from taxidsl.inputs.schedules.stamps import date_of

_CHECK = "  # CHECK: "
_CALLED_OFF = re.compile(r"\b(cnx|cnl|cxl|cancel|div\b|divert)", re.IGNORECASE)


def proposal(spec: ScheduleSpec, header: Row, table: Sequence[Contents], names: Names) -> str:
    """Returns a hint that ends with a whole `flights from` statement, or "" if no column has times."""
    guess, about_kinds = guessing.turnaround_columns(table, names), list[str]()
    times = guessing.movement_times(table)
    if not times:
        return ""
    if not guess:
        guess = guessing.other_columns([column for column in table if column not in times], names)
        about_kinds = _kinds_and_times(guess, table, times)
    about_dates = list(_dates(guess, table, header))
    lines = [
        *([f"sheet: {_name(spec.sheet)}"] if spec.sheet else []),
        *about_dates,
        *_repeats(guess),
        *_stand_in(guess, names),
        *column_blocks(guess),
        *about_kinds,
        *_filters(guess, table, is_turnarounds=not about_kinds and (None, "kind") not in guess),
    ]
    advice = "paste this into the airport's file" + (
        ", and look at each CHECK" * any(_CHECK in x for x in lines)
    )
    return statement(advice, spec.written, lines)


def statement(advice: str, written: str, lines: Sequence[str]) -> str:
    """Returns the advice, followed by a `flights from` statement with these lines for the file `written`."""
    return as_lines([f"{advice}:", f"flights from {_quoted(written)} {{", *(f"  {x}" for x in lines), "}"])


def column_blocks(guess: Guess) -> Iterator[str]:
    """Yields the `columns` blocks that state a guess."""
    for kind in (None, *SIDES):
        entries = []
        for field in MAPPED_FIELDS:
            if listed := [_name(column.heading) for column in guess.get((kind, field), ())]:
                entries.append(f"{field}: " + (listed[0] if len(listed) == 1 else f"[{', '.join(listed)}]"))
        doubt = ""
        if any(column.says(headings.STAND) for column in guess.get((kind, "gate"), ())):
            doubt = f"{_CHECK}the airport lacks most of these stands, so they are taken for gates"
        if entries:
            yield f"columns {kind + ' ' if kind else ''}{{ {', '.join(entries)} }}{doubt}"


def _kinds_and_times(guess: Guess, table: Sequence[Contents], times: Sequence[Contents]) -> list[str]:
    """Adds the kind and time columns to the guess. Returns lines that give the kind if no column does."""
    kinds: Sequence[Kind] = SIDES
    lines = []
    origins, destinations = (_airports(table, words) for words in (headings.ORIGIN, headings.DESTINATION))
    if column := guessing.kind_column(table):
        guess[None, "kind"] = [column]
    elif origins and destinations:
        home = (Counter(origins.sample) + Counter(destinations.sample)).most_common(1)[0][0]
        is_all = [column.distinct == [home] for column in (destinations, origins)]
        if any(is_all):
            kinds = [SIDES[is_all.index(True)]]
            lines.append(f"defaults {{ kind: {kinds[0]} }}")
        elif all(home in (row.cell(origins.index), row.cell(destinations.index)) for row in origins.rows):
            guess[None, "kind"] = [destinations]
            lines.append(f'map kind {{ {_name(home)}: arrival, "*": departure }}')
        else:
            kinds, ends = (["departure"], origins) if home in origins.values else (["arrival"], destinations)
            lines.append(f"defaults {{ kind: {kinds[0]} }}")
            lines.append(f"keep {_name(ends.heading)} {{ is: {_name(home)} }}{_CHECK}is this your airport?")
    else:
        sides = {column.side for column in times if column.side}
        kinds = list(sides) if len(sides) == 1 else ["departure" if destinations else "arrival"]
        doubt = "" if len(sides) == 1 else f"{_CHECK}no column tells arrivals from departures"
        lines.append(f"defaults {{ kind: {kinds[0]} }}{doubt}")
    best = {kind: guessing.best_times(times, kind, or_any=True) or list(times[:1]) for kind in kinds}
    if best[kinds[0]] == best[kinds[-1]]:
        guess[None, "time"] = best[kinds[0]]
    else:
        guess |= {(kind, "time"): columns for kind, columns in best.items()}
    return lines


def _airports(table: Sequence[Contents], words: str) -> Contents | None:
    return next((c for c in table if c.says(words) and c.share(re.compile(r"\D{3,}").fullmatch) > 0.9), None)


def _columns(guess: Guess, *fields: str) -> list[Contents]:
    return [column for (_, field), columns in guess.items() if field in fields for column in columns]


def _dates(guess: Guess, table: Sequence[Contents], header: Row) -> Iterator[str]:
    """Adds the columns of the dates to the guess, and yields the mapping's lines about days and zones."""
    times = _columns(guess, "time")
    dated = [column for column in times if column.has_dated_times]
    if not dated:
        free = [column for column in table if column not in times]
        with suppress(InputError):  # reading by the proposal will ask which
            for column in date_columns(free, header, by_side=(None, "time") not in guess):
                guess[column.kind, column.field] = [c for c in table if c.heading in column.headers]
        if (None, "year") not in guess:  # the reader says what it makes of a month and a day alone
            guess |= {(None, "month"): [], (None, "day"): []}
        dated = _columns(guess, "date")
        if dated and all(c.side == "arrival" for c in times) and any(map(_has_small_hours, times[-1:])):
            yield f"day_starts: 0:00{_CHECK}write, say, 2:00 if landings are dated by their take-off"
    if any(
        (stamp := column.stamp(cell)) and stamp.offset == 0 for column in times for cell in column.sample[:1]
    ):
        yield '# The times are in UTC. To plan in local time, add for example zone: "Europe/Amsterdam"'
    if dated:
        yield from _period(dated[0])


def _has_small_hours(column: Contents) -> bool:
    return any((stamp := column.stamp(cell)) and stamp.seconds < 4 * 3600 for cell in column.distinct)


def _period(column: Contents) -> Iterator[str]:
    """Yields a `date_order` line if the dates are ambiguous, and `dates` if they span too many days."""
    written = Counter(date_of(cell) for cell in column.values.elements() if is_date(cell))
    orders = [order for order in get_args(DateOrder) if all(each.read(order) for each in written)]
    if not orders:
        return
    order = orders[-1] if column.says("mm dd") else orders[0]
    if len(orders) > 1 and any(each.day_first != each.month_first for each in written):
        yield f"date_order: {order}" + ("" if column.says("mm dd|dd mm") else f"{_CHECK}or month_first")
    days = Counter[date]({day: count for each, count in written.items() if (day := each.read(order))})
    if days and (max(days) - min(days)).days >= DAYS - 1:
        why = f"the busiest day; the file runs from {min(days)} to {max(days)}, and [FIRST, LAST] takes more"
        yield f"dates: {days.most_common(1)[0][0]}{_CHECK}{why}"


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
    known = {cell: name for cell, _ in cells.most_common() if (name := names.aircraft.find(cell))}
    commonest = _name(next(iter(known.values()), "A320"))
    if not columns:
        yield f"stand_in: {commonest}{_CHECK}no column has aircraft types, so all flights get this one"
    elif lacking := sum(count for cell, count in cells.items() if cell not in known):
        rows_lacking = counted(lacking, "row")
        yield f"stand_in: {commonest}{_CHECK}the type for {rows_lacking} whose own is missing or unknown"


def _filters(guess: Guess, table: Sequence[Contents], is_turnarounds: bool) -> Iterator[str]:
    """Yields `keep` lines that leave out codeshares, cancelled flights and rows that lack a time or an id."""
    ids, times = _columns(guess, "id"), _columns(guess, "time")
    for column in table:
        heading = _name(column.heading)
        if ids and column is not ids[0] and column.says(r"main|master|operat\w+"):
            same = sum(row.cell(column.index) == row.cell(ids[0].index) for row in column.rows)
            if len(column.rows) / 10 < same < len(column.rows):
                yield f"keep {_name(ids[0].heading)} {{ same_as: {heading} }}  # leaves out the codeshares"
        elif column.is_headed("cancell?ed|diverted"):
            yield f'keep {heading} {{ is_not: ["1", "1.0", "1.00", "true", "yes", "y"] }}'
        elif column.says("states?|status|remarks?"):
            words = sorted({word for cell in column.distinct for word in _CALLED_OFF.findall(cell)})
            if words:
                yield f"keep {heading} {{ excludes: [{', '.join(words)}] }}"
    if not is_turnarounds:
        if all(column.values[""] for column in times):
            yield "keep time { filled: yes }"
        if len(ids) == 1 and ids[0].values[""]:
            yield f"keep id {{ filled: yes }}{_CHECK}{ids[0].values['']:,} rows have no name"
    for zero in ("0:00", "00:00", "00:00:00") if times[0].says(headings.ACTUAL) else ():
        if (count := times[0].values[zero]) > max(2, len(times[0].rows) / 100):
            why = f"{count:,} rows have this time, which seems to mark a cancelled flight"
            yield f"keep {_name(times[0].heading)} {{ is_not: {_quoted(zero)} }}{_CHECK}{why}"


def _name(text: str) -> str:
    return text if re.fullmatch(r"(?!inf|nan)[A-Za-z]\w*", text, re.ASCII) else _quoted(text)


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'
