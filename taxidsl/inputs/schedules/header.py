"""This module finds a table's header, and the column of each field."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import get_args

from taxidsl.domain.diagnostic import Diagnostic, InputError, Span
from taxidsl.domain.flight import Kind
from taxidsl.inputs.schedules.headings import count_familiar
from taxidsl.inputs.schedules.rows import Row, quoted, refusal, tidy
from taxidsl.inputs.schedules.size_limits import HEADER_WITHIN
from taxidsl.inputs.schedules.spec import ASKED_FIELDS, FIELDS, LEG_ENDS, MAPPED_FIELDS, ScheduleSpec

KINDS: tuple[Kind, ...] = get_args(Kind)
_ESSENTIAL = ("id", "kind", "aircraft", "time")
_VALUE = re.compile(r".*\d:\d\d.*|[\d./-]{4,}")
_STANDARD = "id, kind, aircraft, from, to, time and slot"


def heading_key(heading: str) -> str:
    """Returns a heading without case or punctuation, so that `Flight No.` equals `flight_no`."""
    text = tidy(heading).casefold()
    return "".join(filter(str.isalnum, text)) or text


def wanted_headings(spec: ScheduleSpec) -> frozenset[str]:
    return frozenset(map(heading_key, (*FIELDS, *(h for column in spec.columns for h in column.headers))))


def count_wanted(row: Row, wanted: frozenset[str]) -> int:
    """Returns how many of the wanted headings a row holds. A header holds at least two."""
    return len(wanted.intersection(map(heading_key, row.cells)))


def header_position(rows: Sequence[Row], wanted: frozenset[str], file: str) -> int:
    """Returns the index of the row that names the columns. Raises InputError if there is none."""
    top = rows[:HEADER_WITHIN]
    if not top:
        raise refusal("missing-column", "this schedule is empty", Span(file), f"its header names {_STANDARD}")
    best = max(range(len(top)), key=lambda i: count_wanted(top[i], wanted))
    if count_wanted(top[best], wanted) >= 2:
        return best
    # The mapping says too little to go by, so the header is a row of words that look like headings.
    worded = [i for i, row in enumerate(top) if not any(_VALUE.fullmatch(tidy(cell)) for cell in row.cells)]
    scores = {i: (count_familiar(top[i]) + count_wanted(top[i], wanted), top[i].filled()) for i in worded}
    if able := [i for i in worded if top[i].filled() >= 2 or count_wanted(top[i], wanted)]:
        return max(able, key=scores.__getitem__)
    hint = f'name the columns {_STANDARD}, or map yours: flights from "…" {{ columns {{ id: Flight }} }}'
    raise refusal("missing-column", "no row names the columns", max(top, key=Row.filled).span(), hint)


@dataclass(frozen=True)
class Header:
    """A table's header. `sources` lists the columns that each field is read from, by kind and for `None`.

    In a sheet of `turnarounds`, no column tells the kind: a row has an arrival and a departure side by side.
    In a table of `legs`, a row's origin and destination tell the kind.
    """

    row: Row
    positions: Mapping[str, tuple[int, ...]]
    sources: Mapping[tuple[Kind | None, str], tuple[int, ...]]
    turnarounds: bool = False
    legs: bool = False

    def columns(self, *fields: str) -> list[int]:
        """Returns the indices of the columns that these fields are read from, or that any field is."""
        found = (indices for (_, field), indices in self.sources.items() if field in fields or not fields)
        return sorted({index for indices in found for index in indices})

    def find(self, heading: str) -> tuple[int, ...]:
        found = self.positions.get(heading_key(heading), ())
        return tuple(index for index in found if self.row.cell(index) == heading) or found


def bare_header(row: Row) -> Header:
    """Returns the row as a header that finds headings, and reads no field yet."""
    positions: dict[str, tuple[int, ...]] = {}
    for index, cell in enumerate(row.cells):
        key = heading_key(cell) or f"column{index + 1}"
        positions[key] = (*positions.get(key, ())[:8], index)
    for key, indices in list(positions.items()):
        for count, index in enumerate(indices if len(indices) > 1 else (), start=1):
            positions.setdefault(f"{key}{count}", (index,))  # "Flight 2" is the second column headed Flight
    return Header(row, positions, {})


def header_of(row: Row, spec: ScheduleSpec) -> Header:
    """Returns the row as a header. Raises InputError if a needed column is absent, or is there twice."""
    header = bare_header(row)
    sources = {
        (kind, field): tuple(i for h in _headings(spec, kind, field) for i in header.find(h)[:1])
        for kind in (None, *KINDS)
        for field in MAPPED_FIELDS
    }
    legs = any(sources[kind, end] for kind, end in LEG_ENDS.items())
    has_kind = legs or sources[None, "kind"] or any(default.field == "kind" for default in spec.defaults)
    arrives, leaves = sources["arrival", "time"], sources["departure", "time"]
    turnarounds = bool(not has_kind and arrives and leaves and arrives != leaves)
    header = replace(header, sources=sources, turnarounds=turnarounds, legs=legs)
    if errors := [*_missing_columns(header, spec), *_repeated_columns(header, spec)]:
        raise InputError(errors)
    return header


def _headings(spec: ScheduleSpec, kind: Kind | None, field: str) -> tuple[str, ...]:
    """Returns the headings that a field is read from: those mapped to it, or else its own name."""
    mapped = {c.field: c.headers for c in spec.columns if c.kind is None}
    mapped |= {c.field: c.headers for c in spec.columns if c.kind == kind}
    if field in mapped:
        return mapped[field]
    if field not in FIELDS or field in ASKED_FIELDS:
        return ()
    taken = any(heading_key(heading) == field for headings in mapped.values() for heading in headings)
    # Beside a gate column, `from` and `to` are cities.
    displaced = field in ("from", "to") and bool(mapped.get("stand"))
    return () if (taken and field not in _ESSENTIAL) or displaced else (field,)


def _missing_columns(header: Header, spec: ScheduleSpec) -> Iterator[Diagnostic]:
    named = [(heading, column.span) for column in spec.columns for heading in column.headers]
    named += [(test.column, test.span) for test in spec.filters if not _has_column(header, test.column)]
    named += [(v, test.span) for test in spec.filters if test.test == "same_as" for v in test.values]
    for heading, span in dict.fromkeys(named):
        if not header.find(heading):
            message = f"{header.row.file} has no column {quoted(heading)}"
            hint = _spelling_hint(header, heading) or f"its columns are {_listed(header)}"
            yield Diagnostic("missing-column", message, span, hint)
    given = {"id", *(c.field for c in spec.columns if c.headers), *(entry.field for entry in spec.defaults)}
    given |= {"aircraft"} if spec.stand_in else set()
    given |= {"kind"} if header.turnarounds or header.legs else set()
    for field in _ESSENTIAL:
        if field not in given and not _has_column(header, field):
            hint = f'name one so, or map yours: flights from "…" {{ columns {{ {field}: "Its heading" }} }}'
            if field == "aircraft":
                hint += ", or name one type for all: stand_in: A320"
            yield Diagnostic("missing-column", f"there is no column {field}", header.row.span(), hint)


def _repeated_columns(header: Header, spec: ScheduleSpec) -> Iterator[Diagnostic]:
    kinds = ("arrival", "departure") if header.turnarounds else (None, *KINDS)
    # A table may well have two gates. These fields only guide the assignment, so the first column will do.
    guiding = ("gate", "registration", "airline")
    fields = [field for field in MAPPED_FIELDS if field not in guiding or spec.maps(field)]
    used = [heading for kind in kinds for field in fields for heading in _headings(spec, kind, field)]
    for heading in dict.fromkeys([*used, *(test.column for test in spec.filters)]):
        if len(found := header.positions.get(heading_key(heading), ())) > 1 and not (
            heading not in FIELDS and len(header.find(heading)) == 1
        ):
            first, second = (header.row.span(index) for index in found[:2])
            message = f"two columns are named {quoted(heading)}"
            hint = f"rename one, or map them as {quoted(f'{heading} 1')} and {quoted(f'{heading} 2')}"
            yield Diagnostic("repeated-column", message, second, hint, related=((first, "the first"),))


def _has_column(header: Header, field: str) -> bool:
    return any(header.sources.get((kind, field)) for kind in KINDS)


def _spelling_hint(header: Header, heading: str) -> str:
    close = get_close_matches(heading_key(heading), header.positions, 1)
    return f"did you mean {quoted(header.row.cell(header.positions[close[0]][0]))}?" if close else ""


def _listed(header: Header) -> str:
    return ", ".join(quoted(tidy(cell)) for cell in header.row.cells[:60] if tidy(cell))
