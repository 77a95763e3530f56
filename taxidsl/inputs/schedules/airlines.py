"""This module names a flight whose airline and number stand in two columns."""

import re
from collections.abc import Sequence
from typing import get_args
from unicodedata import normalize

from taxidsl.domain.diagnostic import Diagnostic
from taxidsl.domain.flight import Kind
from taxidsl.inputs.schedules import headings
from taxidsl.inputs.schedules.contents import Contents
from taxidsl.inputs.schedules.header import Header, heading_key
from taxidsl.inputs.schedules.rows import quoted
from taxidsl.inputs.schedules.spec import Column, ScheduleSpec

_NUMBER = re.compile(r"0*([1-9][,.' ]\d{3}|\d+[A-Z]?)(?:\.0+)?", re.ASCII | re.IGNORECASE)
_CODE = re.compile(r"[A-Z\d]{2,3}", re.ASCII | re.IGNORECASE)


def with_airline(name: str, airline: str) -> str:
    """Returns KL101 for 0101 and KL, or `Air France 101`. A name that is no bare number is unchanged."""
    number, airline = _NUMBER.fullmatch(normalize("NFKC", name)), normalize("NFKC", airline)
    if number is None or not any(map(str.isalpha, airline)):
        return name
    digits = re.sub(r"\W", "", number[1])
    return f"{airline.upper()}{digits}" if _CODE.fullmatch(airline) else f"{airline} {digits}"


def airline_column(ids: Contents | None, table: Sequence[Contents]) -> Contents | None:
    """Returns the column with the airlines of these ids, if some are bare numbers or there are no ids."""
    if ids and (not any(map(_NUMBER.fullmatch, ids.distinct)) or _count_the_rows(ids)):
        return None
    side, beside = (ids.side, ids.index) if ids else (None, 0)
    able = [c for c in table if c is not ids and c.side in (None, side) and c.says(headings.AIRLINE)]
    able = [column for column in able if column.sample and column.share(str.isdigit) < 0.5]

    def rank(column: Contents) -> tuple[bool, bool, int]:
        has_codes = column.share(lambda cell: _CODE.fullmatch(cell) and cell.isupper()) >= 0.5
        return not has_codes, column.side != side, abs(column.index - beside)

    return min(able, key=rank, default=None)


def with_airlines(
    spec: ScheduleSpec, header: Header, table: Sequence[Contents], found: list[Diagnostic]
) -> ScheduleSpec:
    """Returns the mapping with the airlines' column, if it names none. A note is appended to `found`."""
    if spec.maps("airline"):
        return spec
    ids = [column for column in table if column.index in header.columns("id")]
    if all(map(_count_the_rows, ids)):
        if ids and (unread := airline_column(None, table)):
            message = f"the ids count the rows, so the airlines in {quoted(unread.heading)} are not read"
            hint = f"if they are flight numbers, write: columns {{ airline: {quoted(unread.heading)} }}"
            found.append(Diagnostic("unread-column", message, header.row.span(unread.index), hint, "note"))
        return spec.without("airline")
    if header.columns("airline"):
        return spec
    chosen: dict[Kind, Contents] = {}
    for kind in get_args(Kind):
        airlines = (airline_column(each, table) for each in ids if each.index in header.sources[kind, "id"])
        if column := next(filter(None, airlines), None):
            chosen[kind] = column
    for column in dict.fromkeys(chosen.values()):
        heading = quoted(column.heading)
        message = f"the airlines are read from {heading}, and put before the flights' numbers"
        hint = f"CHECK: to say so, write: columns {{ airline: {heading} }}, or [] to keep the bare numbers"
        found.append(Diagnostic("guessed-column", message, header.row.span(column.index), hint, "note"))
    return spec.over(Column("airline", (c.heading,), header.row.span(), kind) for kind, c in chosen.items())


def _count_the_rows(ids: Contents) -> bool:
    """Returns whether a column headed `id` holds 1, 2, 3 and so on, which are no flight numbers."""
    counted = [str(n + 1) for n in range(len(ids.distinct))]
    return heading_key(ids.heading) == "id" and len(counted) > 2 and ids.distinct == counted
