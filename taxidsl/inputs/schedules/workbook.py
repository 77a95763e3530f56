"""This module reads the rows of an .xlsx workbook as text."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from datetime import date, datetime, time, timedelta
from functools import cached_property
from itertools import accumulate, islice
from pathlib import Path
from typing import Any

import openpyxl
from defusedxml.ElementTree import fromstring
from openpyxl.utils.datetime import MAC_EPOCH, to_excel

from taxidsl.domain.diagnostic import InputError, Span
from taxidsl.inputs.schedules import size_limits
from taxidsl.inputs.schedules.rows import Number, Number1904, Row, quoted, refusal, tidy
from taxidsl.inputs.schedules.sheet_size import SheetSize, size_of, strings_with_text
from taxidsl.inputs.schedules.spec import ScheduleSpec

_BETWEEN_CELLS = " | "
_BOOK, _LINKS = "xl/workbook.xml", "xl/_rels/workbook.xml.rels"
_LINK_ID = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"
_STRINGS = "xl/sharedStrings.xml"
_SHEET = re.compile(r"xl/worksheets/[^/]+\.xml")


def workbook_rows(data: bytes, file: str, spec: ScheduleSpec, fit: Callable[[Row], int]) -> list[Row]:
    """Returns the filled rows of the sheet that the mapping names, or else of the best by `fit`."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl remarks on styles and extensions, which do not matter
            book = _Book(data, file)
            title = _chosen_sheet(book, spec, fit)
            book.check_size(title)
            return list(islice(book.rows(title), size_limits.ROWS + 1))
    except InputError:
        raise
    except Exception as error:  # a damaged workbook raises whatever zipfile, zlib or the XML parser does
        message = "this is not an .xlsx workbook, or it is damaged"
        raise refusal("bad-schedule", message, Span(file), "save it again as .xlsx or CSV") from error


class _Book:
    """An open workbook. Opening or reading it raises InputError if it is too large."""

    def __init__(self, data: bytes, file: str) -> None:
        self.data, self.file = data, file
        # zipfile never unpacks more than the size that a member declares.
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(member.file_size for member in archive.infolist()) > size_limits.UNPACKED_BYTES:
            raise self._too_large(f"unpacks to more than {size_limits.UNPACKED_BYTES // 2**20} MB")
        self._sizes = _sizes_of_sheets(archive)
        # Opening reads all of a sheet that does not state its size, so do not if no sheet could be taken.
        if (excesses := [_exceeded_limit(size) for size in self._sizes.values()]) and all(excesses):
            raise self._too_large(excesses[0])
        self.formulas = self._open(data_only=False)
        self.visible = [sheet.title for sheet in self.formulas.worksheets if sheet.sheet_state == "visible"]

    @cached_property
    def results(self) -> Any:
        return self._open(data_only=True)

    def check_size(self, title: str) -> None:
        size = self._sizes.get(title)
        if size and (excess := _exceeded_limit(size)):
            raise self._too_large(excess)

    def rows(self, title: str) -> Iterator[Row]:
        results = None
        for number, cells in self._numbered(self.formulas, title):
            texts = [self._text(cell) for cell in cells]
            if any(cell.data_type == "f" for cell in cells):
                results = results or self._numbered(self.results, title)
                worked_out = next(found for at, found in results if at == number)
                # A formula that was never worked out stays as its text, and so cannot pass for an empty cell.
                texts = [
                    text if cell.value is None and cell.data_type == "n" else self._text(cell)
                    for text, cell in zip(texts, worked_out, strict=True)
                ]
            while texts and not texts[-1].strip():
                texts.pop()
            if texts:
                yield Row(self.file, number, texts, _BETWEEN_CELLS.join(texts), _starts)

    def _open(self, *, data_only: bool) -> Any:
        stream = io.BytesIO(self.data)
        return openpyxl.load_workbook(stream, read_only=True, data_only=data_only, keep_links=False)

    def _numbered(self, book: Any, title: str) -> Iterator[tuple[int, Any]]:
        sheet = book[title]
        sheet.reset_dimensions()  # some writers state too few rows, and the rest would be lost
        count = 0
        for number, cells in enumerate(sheet.iter_rows(), start=1):
            count += len(cells) or 1
            if count > size_limits.CELLS:
                raise self._too_large(_exceeded_limit(SheetSize(0, count)))
            yield number, cells

    def _text(self, cell: Any) -> str:
        value = cell.value
        if value is None:
            return ""
        if isinstance(value, datetime) and value.year <= 1904:  # 25:10 is kept as the calendar's first day
            value = timedelta(days=to_excel(value, self.formulas.epoch))
        if isinstance(value, timedelta):
            minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
            return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
        if isinstance(value, datetime) and value.time() == time() and "h" not in cell.number_format.lower():
            value = value.date()
        if isinstance(value, date | time):
            return str(value)
        if isinstance(value, int | float) and not isinstance(value, bool):
            number = Number1904 if self.formulas.epoch == MAC_EPOCH else Number
            return number(str(value).removesuffix(".0"))
        return tidy(str(value))

    def _too_large(self, how: str) -> InputError:
        hint = "save the day's flights in a file of their own"
        return refusal("too-large", f"this workbook {how}", Span(self.file), hint)


def _starts(_: str, cells: list[str]) -> list[int]:
    return list(accumulate((len(cell) + len(_BETWEEN_CELLS) for cell in cells), initial=0))


def _sizes_of_sheets(archive: zipfile.ZipFile) -> dict[str, SheetSize]:
    """Returns the size of each sheet, by its title."""
    names = archive.namelist()
    has_text = strings_with_text(archive.read(_STRINGS)) if _STRINGS in names else []
    sheets = [name for name in names if _SHEET.fullmatch(name)]
    titles = _titles(archive) if {_BOOK, _LINKS} <= set(names) else {}
    return {titles.get(Path(name).name, name): size_of(archive.read(name), has_text) for name in sheets}


def _titles(archive: zipfile.ZipFile) -> dict[str, str]:
    """Returns each sheet's title, by the name of its file in the archive."""
    links = [link for link in fromstring(archive.read(_LINKS)) if link.get("Type", "").endswith("/worksheet")]
    files = {link.get("Id"): Path(link.get("Target", "")).name for link in links}
    sheets = fromstring(archive.read(_BOOK)).iterfind(".//{*}sheet")
    return {files.get(sheet.get(_LINK_ID), ""): sheet.get("name") for sheet in sheets}


def _exceeded_limit(size: SheetSize) -> str:
    """Returns the words for the limit that a sheet exceeds, or "" if it is within them all."""
    if size.cells > size_limits.CELLS:
        return f"has more than {size_limits.CELLS:,} cells"
    return f"has more than {size_limits.ROWS:,} rows" if size.rows > size_limits.ROWS else ""


def _chosen_sheet(book: _Book, spec: ScheduleSpec, fit: Callable[[Row], int]) -> str:
    """Returns the title of the sheet to read. Raises InputError if it is missing, or several would do."""
    titles: list[str] = [sheet.title for sheet in book.formulas.worksheets]
    if spec.sheet is not None:
        for title in titles:
            if tidy(title).casefold() == tidy(spec.sheet).casefold():
                return title
        if not spec.borrowed:
            message = f"{book.file} has no sheet named {quoted(spec.sheet)}"
            hint = f"its sheets are {', '.join(map(quoted, titles))}"
            raise refusal("unknown-sheet", message, spec.spans.get("sheet") or Span(book.file), hint)
    fits = {
        t: max(map(fit, islice(book.rows(t), size_limits.HEADER_WITHIN)), default=0) for t in book.visible
    }
    headed = [title for title in fits if fits[title] == max(fits.values()) > 0]
    if len(headed) > 1:
        message = f"several sheets hold flights: {', '.join(map(quoted, headed))}"
        hint = f"choose one after `flights from`, as in {{ sheet: {quoted(headed[0])} }}"
        raise refusal("unknown-sheet", message, spec.span or Span(book.file), hint)
    return (headed or book.visible or titles)[0]
