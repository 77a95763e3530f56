"""This module splits CSV text into rows."""

import csv
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice

from taxidsl.domain.diagnostic import InputError, Span
from taxidsl.inputs.schedules.rows import Row, refusal
from taxidsl.inputs.schedules.size_limits import HEADER_WITHIN

_SEPARATORS = ",;\t|"
_QUOTE_HINT = 'close the quotation, and write a " inside one as ""'


def csv_rows(text: str, file: str, score: Callable[[Row], int]) -> Iterator[Row]:
    """Yields the rows that are not empty, split at the separator that gives the header the best `score`."""
    lines = text.split("\n")
    if stated := re.fullmatch(r'"?sep=(.)"?[,;\s]*', lines[0], re.IGNORECASE):
        return _rows(["", *lines[1:]], file, stated[1])

    def fit(separator: str) -> tuple[int, int]:
        best = (0, 0)
        with suppress(InputError):
            for row in islice(_rows(lines, file, separator), HEADER_WITHIN):
                best = max(best, (score(row), len(row.cells)))
        return best

    return _rows(lines, file, max(_SEPARATORS, key=fit))


def _rows(lines: list[str], file: str, separator: str) -> Iterator[Row]:
    padding = re.compile(rf'" +(?={re.escape(separator)}|$)')
    # Strict, or an unclosed quotation would swallow the rest of the file without a word.
    reader = csv.reader(
        (padding.sub('"', line) + "\n" for line in lines),
        delimiter=separator,
        skipinitialspace=True,
        strict=True,
    )
    read = 0
    try:
        for cells in reader:
            number, read = read + 1, reader.line_num
            if any(map(str.strip, cells)):
                row = Row(file, number, cells, lines[number - 1], _starts, may_shift=True)
                if read > number:
                    _refuse_swallowed_rows(row, separator)
                yield row
    except csv.Error as error:
        cause = "a cell that is far too long" if "limit" in str(error) else "a stray quotation mark"
        span = Span(file, read + 1, 1, len(lines[read]), lines[read])
        raise refusal("bad-row", f"row {read + 1} has {cause}", span, _QUOTE_HINT) from None


def _refuse_swallowed_rows(row: Row, separator: str) -> None:
    """Raises InputError if two stray quotation marks have turned the rows between them into one cell."""
    for cell in row.cells:
        if "\n" in cell and cell.count(separator) >= max(3, len(row.cells) - 1):
            message = f"a quotation in row {row.number} runs on over the rows below it"
            raise refusal("bad-row", message, row.span(), _QUOTE_HINT)


def _starts(line: str, cells: list[str]) -> list[int]:
    """Returns the position in the line at which each cell's text begins."""
    starts, at = [], 0
    for cell in cells:
        while line.startswith(" ", at):
            at += 1
        in_quotes = line.startswith('"', at)
        starts.append(at + in_quotes)
        at += len(cell) + (2 + cell.count('"') if in_quotes else 0)
        while line.startswith(" ", at):
            at += 1
        at += 1
    return starts
