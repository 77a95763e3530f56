"""This module chooses the rows of a table that are flights."""

import re
from collections.abc import Sequence

from taxidsl.inputs.schedules.account import RowAccount
from taxidsl.inputs.schedules.contents import is_time
from taxidsl.inputs.schedules.fields import Fields
from taxidsl.inputs.schedules.rows import Row
from taxidsl.inputs.schedules.spec import Filter, ScheduleSpec

_FAILURES = {
    "is": "is not",
    "is_not": "is",
    "contains": "does not contain",
    "excludes": "contains",
    "same_as": "differs from",
}


def select(rows: Sequence[Row], fields: Fields, spec: ScheduleSpec, account: RowAccount) -> list[Row]:
    """Returns the rows to read, and enters the others in `account`, except for titles and ruled lines."""
    header = fields.header.row
    kept: list[Row] = []
    for row in rows:
        if row.number <= header.number:
            if row is not header and _like_a_flight(row, fields):
                account.leave_out(row, "above the header")
        elif row.cells == header.cells:
            account.leave_out(row, "repeating the header")
        elif re.match(r"#( |$)", row.cell(0)):
            account.leave_out(row, "beginning with #")
        elif failed := next((test for test in spec.filters if not fields.passes(row, test)), None):
            account.leave_out(row, _why_filtered(failed), failed.span)
        elif not all(re.fullmatch(r"[-=:\s]*", cell) for cell in map(row.cell, range(len(row.cells)))):
            kept.append(row)
    return kept


def _like_a_flight(row: Row, fields: Fields) -> bool:
    if fields.header.turnarounds:
        return row.filled() >= 3 and any(is_time(row.cell(i)) for i in fields.header.columns("time"))
    return row.filled() >= 3 and fields.kind(row) is not None


def _why_filtered(test: Filter) -> str:
    if test.test == "filled":
        return f"where {test.column} is {'empty' if test.values == ('yes',) else 'filled'}"
    return f"where {test.column} {_FAILURES[test.test]} {' or '.join(test.values)}"
