"""This module reports columns that are not read, though they seem to matter."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from difflib import get_close_matches

from taxidsl.domain.diagnostic import Diagnostic, InputError
from taxidsl.inputs.schedules import headings
from taxidsl.inputs.schedules.contents import Contents
from taxidsl.inputs.schedules.fields import Fields
from taxidsl.inputs.schedules.guessing import are_turnarounds, id_columns, movement_times, type_columns
from taxidsl.inputs.schedules.header import Header, heading_key
from taxidsl.inputs.schedules.row_times import days_off
from taxidsl.inputs.schedules.rows import quoted
from taxidsl.inputs.schedules.spec import ASKED_FIELDS, Column, ScheduleSpec


def without_cities(
    spec: ScheduleSpec, fields: Fields, table: Sequence[Contents], found: list[Diagnostic]
) -> ScheduleSpec:
    """Returns the mapping without `from` and `to` if they hold other airports, and not places on this one.

    Raises InputError if the user has mapped such a column.
    """
    header = fields.header
    ends = [column for column in table if column.index in header.columns("from", "to") and column.sample]
    cells = [fields.mapped(cell, ("from", "to", "stand", "runway")) for c in ends for cell in c.sample]
    known = sum(cell in fields.names.places.names for cell in cells)
    cities = sum(bool(re.match(r"[^\W\d]{3}\D*$|[^\W\d]{4}", cell)) for cell in cells)
    if not cells or known > len(cells) / 5 or cities < len(cells) * 0.8:
        return spec
    which = " and ".join(quoted(column.heading) for column in ends)
    message = f"{which} seem{'s' * (len(ends) == 1)} to hold airports or cities, such as {quoted(cells[0])}"
    hint = "`from` and `to` are stands, nodes or runways of this airport"
    if mapped := [column for column in spec.columns if column.field in ("from", "to") and column.headers]:
        hint += ": leave them out of the mapping, and they are assigned"
        raise InputError([Diagnostic("bad-mapping", message, mapped[0].span, hint)])
    span = header.row.span(ends[0].index)
    found.append(
        Diagnostic(
            "unread-column",
            f"{message}, and {'is' if len(ends) == 1 else 'are'} not read",
            span,
            hint,
            "note",
        )
    )
    return replace(spec, columns=(*spec.columns, Column("from", (), span), Column("to", (), span)))


def unread(spec: ScheduleSpec, fields: Fields, table: Sequence[Contents]) -> Iterator[Diagnostic]:
    """Yields a diagnostic for each unread column that seems to hold slots, stands, runways, ids or times."""
    header = fields.header
    taken = {*header.columns(), *(i for heading in spec.read_elsewhere for i in header.find(heading))}
    free = [column for column in table if column.index not in taken]
    if not spec.columns and not header.columns("slot"):
        yield from _slots(free, header)
    for column in free:
        field = "ctot" if column.says(headings.CTOT) and column.has_times else heading_key(column.heading)
        if field in ASKED_FIELDS and column.sample and not spec.maps(field):
            hint = f"map it: columns {{ {field}: {quoted(column.heading)} }}, or [] to leave it unread"
            yield _note(column, header, f"may hold each flight's `{field}`", hint)
    for field, column in _places(free, fields):
        if not any(each.field == field and not each.headers for each in spec.columns):
            hint = f"map it: columns {{ {field}: {quoted(column.heading)} }}, or [] to leave it unread"
            yield _note(column, header, f"seems to hold {field}s", hint)
    if not header.columns("id") and not spec.maps("id") and (names := next(iter(id_columns(free)), None)):
        hint = f"the rows are numbered; to name the flights, write: columns {{ id: {quoted(names.heading)} }}"
        yield _note(names, header, "seems to name the flights", hint)
    if spec.stand_in and not header.columns("aircraft") and not spec.maps("aircraft"):
        for column in type_columns(free, fields.names)[:1]:
            hint = f"map it: columns {{ aircraft: {quoted(column.heading)} }}, or [] to leave it unread"
            yield _note(column, header, "seems to hold aircraft types", hint)
    times = [column for column in table if column.index in header.columns("time")]
    for column in times if len(times) > 1 else ():
        if headings.is_planned(column.heading) and not column.has_dated_times:
            yield from _unreadable(column)
    if len(times) == 1:
        yield from _other_times(times[0], movement_times(free), fields)


def _note(column: Contents, header: Header, what: str, hint: str) -> Diagnostic:
    message = f"the column {quoted(column.heading)} {what}, and is not read"
    return Diagnostic("unread-column", message, header.row.span(column.index), hint, "note")


def _slots(free: Sequence[Contents], header: Header) -> Iterator[Diagnostic]:
    for column in free:
        key, heading = heading_key(column.heading), quoted(column.heading)
        hint = f"rename it to slot, or map it: columns {{ slot: {heading} }}"
        if key.startswith("slot") or key.endswith("slot") or get_close_matches(key, ["slot"], 1, 0.75):
            message = f"the column {heading} is not read"
            yield Diagnostic("unused-column", message, header.row.span(column.index), hint, "warning")
        elif column.says(headings.SLOT) and column.has_times:
            yield _note(column, header, "seems to hold slots", hint)


def _places(free: Sequence[Contents], fields: Fields) -> Iterator[tuple[str, Contents]]:
    """Yields each column that could give a stand or a runway to flights that lack one, with that field."""
    header, names = fields.header, fields.names
    for field, words, is_known, ends in (
        (
            "stand",
            f"{headings.STAND}|{headings.GATE}",
            names.is_stand,
            {"arrival": "to", "departure": "from"},
        ),
        ("runway", headings.RUNWAY, names.is_runway, {"arrival": "from", "departure": "to"}),
    ):
        lacking = {
            kind
            for (kind, each), sources in header.sources.items()
            if each == field and kind in ends and not sources and not header.sources[kind, ends[kind]]
        }
        for column in free if lacking else ():
            # Small numbers are in many columns, so they pass for places only under a heading that says so.
            by_values = (
                column.share(is_known) >= 0.8 and column.share(re.compile(r"[1-9]\d?").fullmatch) < 0.8
            )
            is_short = column.share(lambda cell: len(cell) < 12 and ":" not in cell) > 0.5
            by_heading = column.says(words) and is_short and not column.says(headings.TIME)
            if (by_values or by_heading) and column.side in (None, *lacking):
                yield field, column


def _other_times(read: Contents, others: Sequence[Contents], fields: Fields) -> Iterator[Diagnostic]:
    """Yields notes on unread times: a turnaround's other half, or a planned time on another day."""
    for other in others:
        if {read.side, other.side} == {"arrival", "departure"}:
            arrives, leaves = (read, other) if read.side == "arrival" else (other, read)
            if not fields.header.columns("kind", "origin", "destination") and are_turnarounds(
                arrives, leaves
            ):
                hint = (
                    f"for both flights, give no kind, and write: columns arrival {{ time: "
                    f"{quoted(arrives.heading)} }} columns departure {{ time: {quoted(leaves.heading)} }}"
                )
                yield _note(other, fields.header, f"seems to hold each aircraft's {other.side}", hint)
        elif headings.is_planned(other.heading) and not (
            headings.is_planned(read.heading) or read.has_dated_times
        ):
            rows = _over_midnight(read, other)
            if rows:
                what = f"puts {len(rows):,} of the times on another day, first in row {rows[0]}"
                hint = f"map both: columns {{ time: [{quoted(read.heading)}, {quoted(other.heading)}] }}"
                yield _note(other, fields.header, what, hint)


def _unreadable(planned: Contents) -> Iterator[Diagnostic]:
    """Yields a note if some planned times cannot be read, and so cannot tell the day of the actual ones."""
    if wrong := {cell for cell in planned.distinct if not planned.stamp(cell)}:
        rows = [row for row in planned.rows if row.cell(planned.index) in wrong]
        message = f"{quoted(planned.heading)} is not a time in {len(rows):,} of the rows"
        hint = "there it cannot show whether the flight crossed midnight"
        yield Diagnostic("unread-column", message, rows[0].span(planned.index), hint, "note")


def _over_midnight(actual: Contents, planned: Contents) -> list[int]:
    numbers = []
    for row in actual.rows:
        was, due = actual.stamp(row.cell(actual.index)), planned.stamp(row.cell(planned.index))
        if was and due and days_off(was.seconds, due.seconds, is_surely_planned=True):
            numbers.append(row.number)
    return numbers
