"""This module estimates a worksheet's size from its XML, some twenty times faster than reading it.

Each count errs low, so nothing within the limits is refused. Reading then counts exactly.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from openpyxl.utils import column_index_from_string

from taxidsl.inputs.schedules import size_limits

_ROOT = re.compile(rb"<(\w+:)?worksheet\b")
_STRING_END = re.compile(rb"</(?:\w+:)?si>|<(?:\w+:)?si\s*/>")
_TEXT = re.compile(rb"<(?:\w+:)?t(?: [^>]*)?> *\w")
_COLUMN = re.compile(rb'[^>]* r="([A-Z]{1,3})\d')


class SheetSize(NamedTuple):
    """The number of rows that are not empty, and of cells from column A to each row's last."""

    rows: int
    cells: int


def strings_with_text(xml: bytes) -> list[bool]:
    """Returns, for each of a workbook's shared strings, whether it is sure not to be blank."""
    return [_TEXT.search(item) is not None for item in _STRING_END.split(xml)]


def size_of(xml: bytes, has_text: list[bool]) -> SheetSize:
    """Returns the size of a worksheet. It stops counting once a limit is passed."""
    root = _ROOT.search(xml, 0, 4096)
    tag = b"<" + ((root and root[1]) or b"")
    # An empty row counts as a cell.
    written = max(sum(xml.count(tag + name + end) for end in (b" ", b">", b"/")) for name in (b"c", b"row"))
    if written > size_limits.CELLS:
        return SheetSize(0, written)
    filled = re.compile(
        tag + rb"c( [^>]*)?>(?:" + tag + rb"v>(-?\w+)|" + tag + rb"is>" + _TEXT.pattern + rb")"
    )
    rows = cells = 0
    for start, end in _rows(xml, b"</" + tag[1:] + b"row>"):
        last = xml.rfind(tag + b"c ", start, end)
        if last >= 0 and (column := _COLUMN.match(xml, last)):
            cells += column_index_from_string(column[1].decode())
        rows += any(_has_text(cell, has_text) for cell in filled.finditer(xml, start, end))
        if rows > size_limits.ROWS or cells > size_limits.CELLS:
            break
    return SheetSize(rows, cells)


def _rows(xml: bytes, closing: bytes) -> Iterator[tuple[int, int]]:
    start = 0
    while (end := xml.find(closing, start)) >= 0:
        yield start, end
        start = end + len(closing)


def _has_text(cell: re.Match[bytes], has_text: list[bool]) -> bool:
    if not re.search(rb"""\bt=["']s["']""", cell[1] or b""):
        return True
    number = int(cell[2]) if cell[2] and cell[2].isdigit() else len(has_text)
    return number < len(has_text) and has_text[number]
