"""This module names a flight whose airline and number stand in two columns."""

import re
from collections.abc import Sequence

from taxidsl.domain.diagnostic import Diagnostic
from taxidsl.inputs.schedules import headings
from taxidsl.inputs.schedules.contents import Contents
from taxidsl.inputs.schedules.fields import Fields
from taxidsl.inputs.schedules.rows import quoted
from taxidsl.inputs.schedules.spec import SIDES, Column, ScheduleSpec

_NUMBER = re.compile(r"0*(\d+[A-Z]?)(?:\.0+)?", re.ASCII | re.IGNORECASE)
_CODE = re.compile(r"(?!\d+$)[A-Z\d]{2,3}", re.ASCII | re.IGNORECASE)


def with_airline(name: str, airline: str) -> str:
    """Returns KL101 for 0101 and KL. A name that is no bare number, or has no airline code, is unchanged."""
    number = _NUMBER.fullmatch(name)
    return f"{airline.upper()}{number[1]}" if number and _CODE.fullmatch(airline) else name


def airline_column(ids: Contents, table: Sequence[Contents]) -> Contents | None:
    """Returns the column with the airlines of these ids, if some of them are bare numbers."""
    if not any(map(_NUMBER.fullmatch, ids.distinct)) or _count_the_rows(ids):
        return None
    able = [c for c in table if c is not ids and c.side in (None, ids.side) and c.says(headings.AIRLINE)]
    able = [column for column in able if column.sample and column.share(str.isdigit) < 0.5]

    def rank(column: Contents) -> tuple[bool, bool, int]:
        return column.share(_CODE.fullmatch) < 0.5, column.side != ids.side, abs(column.index - ids.index)

    return min(able, key=rank, default=None)


def with_airlines(
    spec: ScheduleSpec, fields: Fields, table: Sequence[Contents], found: list[Diagnostic]
) -> ScheduleSpec:
    """Returns the mapping with the airlines' column, if it names none. Notes are appended to `found`."""
    header, chosen = fields.header, []
    for kind in (*SIDES, None):
        ids = [column for column in table if column.index in header.sources[kind, "id"]]
        read = [column for column in table if column.index in header.sources[kind, "airline"]]
        airlines = (airline_column(each, read if spec.maps("airline") else table) for each in ids)
        if column := next(filter(None, airlines), None):
            chosen.append((kind, column))
    notes = {column: _note(column, fields) for _, column in chosen}
    found += filter(None, notes.values())
    if spec.maps("airline"):
        return spec
    if any(column.index in header.columns("id") and _count_the_rows(column) for column in table):
        return spec.without("airline")
    return spec.over(Column("airline", (c.heading,), header.row.span(), kind) for kind, c in chosen)


def _note(column: Contents, fields: Fields) -> Diagnostic | None:
    """Returns a note if the column was guessed, or if it holds names where codes are needed."""
    span, heading = fields.header.row.span(column.index), quoted(column.heading)
    if names := [cell for cell in column.distinct if not _CODE.fullmatch(fields.mapped(cell, ("airline",)))]:
        message = f"{quoted(names[0])} in {heading} is no airline's code, so its flights keep bare numbers"
        hint = (
            "piers and guessed turnarounds cannot tell such airlines apart; "
            f"give each its code: map airline {{ {quoted(names[0])}: XX }}"
        )
        return Diagnostic("unread-column", message, span, hint, "note")
    if column.index in fields.header.columns("airline"):
        return None
    message = f"the airlines are read from {heading}, and put before the flights' numbers"
    hint = f"CHECK: to say so, write: columns {{ airline: {heading} }}, or [] to keep the bare numbers"
    return Diagnostic("guessed-column", message, span, hint, "note")


def _count_the_rows(ids: Contents) -> bool:
    """Returns whether the ids are 1, 2, 3 and so on, which are no flight numbers."""
    return len(ids.distinct) > 2 and ids.distinct == [str(n + 1) for n in range(len(ids.distinct))]
