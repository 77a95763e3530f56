"""This module reads a schedule's file into rows, and tells its format from its content."""

from itertools import islice
from pathlib import Path
from typing import NamedTuple

from taxidsl.domain.diagnostic import Span
from taxidsl.files.source import read_bytes
from taxidsl.inputs.schedules import size_limits, ssim
from taxidsl.inputs.schedules.account import RowAccount
from taxidsl.inputs.schedules.code_pages import decoded
from taxidsl.inputs.schedules.csv_text import csv_rows
from taxidsl.inputs.schedules.header import count_wanted, wanted_headings
from taxidsl.inputs.schedules.headings import count_familiar
from taxidsl.inputs.schedules.rows import Row, refusal
from taxidsl.inputs.schedules.spec import ScheduleSpec
from taxidsl.inputs.schedules.timeline import Calendar

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


class Sheet(NamedTuple):
    """The rows of a file that are not empty, with the file's code page if that had to be guessed."""

    rows: list[Row]
    code_page: str | None = None
    is_ssim: bool = False


def sheet_of(path: Path, spec: ScheduleSpec, calendar: Calendar, account: RowAccount) -> Sheet:
    """Returns the rows of a CSV, .xlsx or SSIM file. Raises InputError if it is unreadable or too large."""
    data, file, wanted = read_bytes(path, spec.span, size_limits.FILE_BYTES), str(path), wanted_headings(spec)
    code_page, is_ssim = None, False
    if data.startswith(_OLD_OFFICE):
        message = "this is an .xls workbook, or one with a password"
        raise refusal("bad-schedule", message, Span(file), "save it as .xlsx without a password, or as CSV")
    if data.startswith(_ZIP):
        from taxidsl.inputs.schedules.workbook import workbook_rows  # openpyxl is slow to import

        # A header that the mapping fits goes before one that merely has familiar headings.
        rows = workbook_rows(
            data,
            file,
            spec,
            lambda row: 2 if count_wanted(row, wanted) >= 2 else int(count_familiar(row) >= 3),
        )
    else:
        text, code_page = decoded(data, spec, file)
        if is_ssim := ssim.is_ssim(text):
            rows = ssim.ssim_rows(text, file, spec, calendar, account)
        else:
            every_row = csv_rows(text, file, lambda row: count_wanted(row, wanted))
            rows = list(islice(every_row, size_limits.ROWS + 1))
    if len(rows) > size_limits.ROWS:
        message = f"this schedule has more than {size_limits.ROWS:,} rows"
        raise refusal("too-large", message, rows[-1].span(), "save fewer days in it")
    return Sheet(rows, code_page, is_ssim)
