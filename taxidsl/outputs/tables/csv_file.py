"""Writes every CSV file, and keeps users' text from running as a formula in a spreadsheet."""

import csv
import re

import pandas as pd

# A spreadsheet may also split a line at semicolons or tabs, and so start a cell in the middle of a name.
_FORMULA = re.compile(r"(^|[;\t\r\n])(?=[\s\"]*[=+\-@＝＋－＠'])")


def as_csv(table: pd.DataFrame, *, for_alaqs: bool = False) -> str:
    """Returns a table as CSV, with an apostrophe before any cell or heading that looks like a formula.

    Cells are separated by commas, and text is quoted. Open-ALAQS wants semicolons, and takes quotes for part
    of a name, so `for_alaqs` quotes only a name that could not be read back without them.
    """

    def guarded(cell: object) -> object:
        if not isinstance(cell, str):
            return cell
        # Without quotes, a spreadsheet may start a new cell at a comma too.
        return ",".join(map(as_text, cell.split(","))) if for_alaqs else as_text(cell)

    safe = table.rename(columns=guarded)
    for column in safe.select_dtypes(exclude="number"):
        safe[column] = safe[column].map(guarded)
    separator, quoting = (";", csv.QUOTE_MINIMAL) if for_alaqs else (",", csv.QUOTE_NONNUMERIC)
    return str(safe.to_csv(index=False, sep=separator, quoting=quoting, lineterminator="\n"))


def as_text(name: str) -> str:
    """Returns the name with an apostrophe wherever a spreadsheet would take it for the start of a formula."""
    return _FORMULA.sub(r"\1'", name)
