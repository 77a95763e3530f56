"""Which rows are flights, and an account of those that are left out."""

import re
from collections import defaultdict
from collections.abc import Sequence

from taxidsl.domain.diagnostic import Diagnostic, Span
from taxidsl.schedules.fields import Fields
from taxidsl.schedules.spec import Filter, ScheduleSpec
from taxidsl.schedules.table import Row

_FAILURES = {
    "is": "is not",
    "is_not": "is",
    "contains": "does not contain",
    "excludes": "contains",
    "same_as": "differs from",
}


def select(rows: Sequence[Row], fields: Fields, spec: ScheduleSpec) -> tuple[list[Row], list[Diagnostic]]:
    """The rows to read, and a warning that counts the others by reason. A title needs no mention."""
    header = fields.header.row
    kept: list[Row] = []
    left_out: dict[tuple[str, Span | None], list[Row]] = defaultdict(list)
    for row in rows:
        if row.number <= header.number:
            if row is not header and _like_a_flight(row, fields):
                left_out["above the header", None].append(row)
        elif row.cells == header.cells:
            left_out["repeating the header", None].append(row)
        elif re.match(r"#( |$)", row.cell(0)):
            left_out["beginning with #", None].append(row)
        elif failed := next((test for test in spec.filters if not fields.passes(row, test)), None):
            left_out[_failure(failed), failed.span].append(row)
        elif not all(re.fullmatch(r"[-=:\s]*", cell) for cell in map(row.cell, range(len(row.cells)))):
            kept.append(row)
    if not left_out:
        return kept, []
    count = sum(map(len, left_out.values()))
    related = tuple(
        (span or some[0].span(), f"{len(some):,} {reason} ({_numbers(some)})")
        for (reason, span), some in left_out.items()
    )
    verb = "is" if count == 1 else "are"
    message = f"{count:,} of the {count + len(kept):,} rows of {header.file} {verb} left out"
    hint = "if that is as meant, write: allow skipped-rows"
    return kept, [Diagnostic("skipped-rows", message, spec.span or header.span(), hint, "warning", related)]


def _like_a_flight(row: Row, fields: Fields) -> bool:
    return row.filled() >= 3 and fields.kind(row) is not None


def _failure(test: Filter) -> str:
    if test.test == "filled":
        return f"where {test.column} is {'empty' if test.values == ('yes',) else 'filled'}"
    return f"where {test.column} {_FAILURES[test.test]} {' or '.join(test.values)}"


def _numbers(rows: Sequence[Row]) -> str:
    listed = ", ".join(str(row.number) for row in rows[:5])
    return f"row {listed}" if len(rows) == 1 else f"rows {listed}{', …' if len(rows) > 5 else ''}"
