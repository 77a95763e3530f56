"""This module finds the column of airlines, and names a flight by its airline and its number."""

import re
from collections.abc import Sequence
from dataclasses import replace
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
    number, airline = _NUMBER.fullmatch(normalize("NFKC", name)), airline_name(airline)
    if number is None or not airline:
        return name
    digits = re.sub(r"\W", "", number[1])
    return f"{airline}{digits}" if _CODE.fullmatch(airline) else f"{airline} {digits}"


def airline_name(cell: str) -> str:
    """Returns the airline in a cell, with a code in capitals, or "" if the cell has no letter."""
    airline = normalize("NFKC", cell)
    if not any(map(str.isalpha, airline)):
        return ""
    return airline.upper() if _CODE.fullmatch(airline) else airline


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
    """Returns the mapping with the airlines' column, if it names none. A note is appended to `found`.

    Such a column renames no flight, because the file's events and its stored plans go by the ids.
    """
    if spec.maps("airline") or any(default.field == "airline" for default in spec.defaults):
        return spec
    chosen: dict[Kind, Contents] = {}
    for kind in get_args(Kind):
        ids = [column for column in table if column.index in header.sources[kind, "id"]]
        numbers = [column for column in ids if not _count_the_rows(column)]
        airlines = [airline_column(each, table) for each in numbers] or [airline_column(None, table)]
        if column := next(filter(None, airlines), None):
            chosen[kind] = column
    if header.columns("airline"):
        chosen = {
            kind: column for kind, column in chosen.items() if column.index in header.columns("airline")
        }
    for column in dict.fromkeys(chosen.values()):
        heading = quoted(column.heading)
        message = f"piers and turnarounds go by the airlines in {heading}, and the flights keep their ids"
        hint = f"CHECK: for ids such as KL101, write: columns {{ airline: {heading} }}, or [] to read none"
        found.append(Diagnostic("guessed-column", message, header.row.span(column.index), hint, "note"))
    columns = (Column("airline", (c.heading,), header.row.span(), kind) for kind, c in chosen.items())
    return replace(spec if header.columns("airline") else spec.over(columns), bare_ids=True)


def _count_the_rows(ids: Contents) -> bool:
    """Returns whether a column headed `id` holds 1, 2, 3 and so on, which are no flight numbers."""
    counted = [str(n + 1) for n in range(len(ids.distinct))]
    return heading_key(ids.heading) == "id" and len(counted) > 2 and ids.distinct == counted
