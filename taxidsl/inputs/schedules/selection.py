"""This module chooses the rows of a table that are flights."""

import re
from collections.abc import Sequence

from taxidsl.inputs.schedules.account import RowAccount
from taxidsl.inputs.schedules.contents import is_time
from taxidsl.inputs.schedules.fields import Fields
from taxidsl.inputs.schedules.rows import Row
from taxidsl.inputs.schedules.spec import Filter

_FAILURES = {
    "is": "is not",
    "is_not": "is",
    "contains": "does not contain",
    "excludes": "contains",
    "same_as": "differs from",
}


def select(rows: Sequence[Row], fields: Fields, account: RowAccount) -> list[Row]:
    """Returns the rows to read, and enters the others in `account`.

    Titles, ruled lines and stray cells beside the table are not counted.
    """
    header = fields.header.row
    headed = [index for index in range(len(header.cells)) if header.written(index)]
    inside = sorted({*headed, *fields.header.columns()})
    kept: list[Row] = []
    for row in rows:
        if row.number <= header.number:
            if row is not header and _like_a_flight(row, fields):
                account.leave_out(row, "above the header")
        elif row.cells == header.cells:
            account.leave_out(row, "repeating the header")
        elif re.match(r"#( |$)", row.cell(0)):
            account.leave_out(row, "beginning with #")
        elif not all(re.fullmatch(r"[-=:\s]*", row.cell(index)) for index in inside):
            kept += [row] if _is_kept(row, fields, account) else []
        elif row.filled() >= 3 and any(":" in cell and is_time(cell.strip()) for cell in row.cells):
            account.leave_out(row, "beside the table")
    return kept


def _is_kept(row: Row, fields: Fields, account: RowAccount) -> bool:
    """Returns whether any flight of the row is at this airport and passes `keep`, and counts the others."""
    failures = [fields.failed_test(row, kind) for kind in fields.kinds(row)]
    if not failures:
        account.leave_out(row, f"with no {fields.kind(row) or 'flight'} at {fields.spec.airport}")
    for failed in filter(None, failures):
        account.leave_out(row, _why_filtered(failed), failed.span)
    return None in failures


def _like_a_flight(row: Row, fields: Fields) -> bool:
    if fields.header.turnarounds or fields.header.legs:
        return row.filled() >= 3 and any(is_time(row.cell(i)) for i in fields.header.columns("time"))
    return row.filled() >= 3 and fields.kind(row) is not None


def _why_filtered(test: Filter) -> str:
    if test.test == "filled":
        return f"where {test.column} is {'empty' if test.values == ('yes',) else 'filled'}"
    return f"where {test.column} {_FAILURES[test.test]} {' or '.join(test.values)}"
