"""This module opens the files that are imported. It limits their size, and says where they are faulty."""

import json
import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ParseError
from xml.parsers.expat import ErrorString

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from taxidsl.domain.airport import Point
from taxidsl.domain.diagnostic import Diagnostic, InputError, Span
from taxidsl.files.source import read_text
from taxidsl.inputs.import_notes import plain

MEGABYTE = 1_000_000
LARGEST = 200 * MEGABYTE
_DEEPEST = 50
PBF = r"\A.{0,8}OSMHeader"
_GAP = r"[ \t\xc2\xa0]+"  # with the bytes of a no-break space
# The file's own first lines, or else the first row of an airport that was cut from one.
APTDAT = (
    rf"\A\s*[AI][ \t]*[\r\n]\s*\d{{3,4}}\b|(?:\A|[\r\n])[ \t]*1[67]?{_GAP}-?[\d.]+(?:{_GAP}\d){{2}}{_GAP}\w"
)

# What the start of a file gives away: a pattern, what the file is, and what to do with it.
_SIGNS = (
    (r"\A\x1f\x8b|\ABZh|\A\xfd7zXZ|\A7z\xbc", "a compressed file", "unpack it first"),
    (r"\APK\x03\x04", "a zip archive or a workbook", "unpack it, or use `taxidsl import engines`"),
    (r"\A\xd0\xcf\x11\xe0", "an old Excel workbook", "save it as .xlsx or .csv"),
    (PBF, "an OpenStreetMap PBF extract", "use `taxidsl import osm`"),
    (r"<osm\b|\"elements\"|\"FeatureCollection\"", "OpenStreetMap data", "use `taxidsl import osm`"),
    (r"<groundnet\b", "a FlightGear ground network", "use `taxidsl import groundnet`"),
    (r"<threshold>", "a FlightGear threshold file", "import the groundnet.xml file that goes with it"),
    (r"%SECTION%", "a GM benchmark file", "use `taxidsl import gm`"),
    (APTDAT, "an X-Plane apt.dat", "use `taxidsl import aptdat`"),
    (r"UID No", "the engine databank", "use `taxidsl import engines`"),
    (r"(?i)<html\b", "a web page", "the download may have failed: open the file and look"),
)


def refusal(
    path: Path, code: str, message: str, *, line: int = 1, column: int = 1, hint: str = ""
) -> InputError:
    return InputError([Diagnostic(code, message, Span(str(path), line, column), hint)])


@contextmanager
def parsing(path: Path, what: str, line: int = 1) -> Iterator[None]:
    """Turns a ValueError within the block into an InputError, which says that `what` cannot be read."""
    try:
        yield
    except ValueError as error:
        raise refusal(path, "damaged-source", f"{what} cannot be read: {error}", line=line) from None


def unknown_airport(path: Path, message: str, usable: Sequence[str]) -> InputError:
    more = f" and {len(usable) - 20:,} more" if len(usable) > 20 else ""
    hint = f"with a taxi network: {', '.join(map(plain, usable[:20])) or 'none'}{more}"
    return refusal(path, "unknown-airport", message, hint=hint)


def wrong_format(path: Path, expected: str) -> InputError:
    """Returns the error for a file that is not what was `expected`, with what it looks like instead."""
    start = opening(path)
    if not start.strip():
        return refusal(path, "wrong-format", f"this file is empty, and not {expected}")
    for pattern, what, hint in _SIGNS:
        if what != expected and re.search(pattern, start, re.DOTALL):
            return refusal(path, "wrong-format", f"this looks like {what}, not {expected}", hint=hint)
    return refusal(path, "wrong-format", f"this is not {expected}")


def opening(path: Path) -> str:
    """Returns the start of a file, a character for each byte. Zero bytes are dropped, so UTF-16 reads too."""
    check_size(path, math.inf)
    with path.open("rb") as file:
        return file.read(8192).replace(b"\0", b"").decode("latin-1").lstrip("\xef\xbb\xbf\xfe\xff")


def check_size(path: Path, largest: float = LARGEST) -> None:
    if not path.exists():
        raise refusal(path, "missing-file", f"there is no file {path}")
    if not path.is_file():
        raise refusal(path, "wrong-format", "this is not an ordinary file")
    size = path.stat().st_size
    if size > largest:
        message = f"this file has {size / MEGABYTE:,.0f} MB, and the limit is {largest / MEGABYTE:,.0f} MB"
        raise refusal(path, "too-large", message, hint="cut it down to one airport")


def text_of(path: Path) -> str:
    check_size(path)
    return read_text(path, limit=LARGEST)


def xml_elements(path: Path, root: str, tags: set[str], expected: str) -> Iterator[Element]:
    """Yields each complete element with one of these tags, and then empties it to save memory."""
    check_size(path)
    if not opening(path).lstrip().startswith("<"):
        raise wrong_format(path, expected)
    try:
        with path.open("rb") as file:
            yield from _complete_elements(iterparse(file, ("start", "end")), path, root, tags, expected)
    except DefusedXmlException:
        raise refusal(path, "unsafe-xml", "this XML declares entities, which are not read") from None
    except ParseError as error:
        line, column = error.position
        message = f"this XML is damaged or cut short: {ErrorString(error.code)}"
        raise refusal(path, "damaged-source", message, line=line, column=column + 1) from None
    except (LookupError, ValueError) as error:
        raise refusal(path, "damaged-source", f"this XML cannot be decoded: {plain(str(error))}") from None


def _complete_elements(
    events: Iterator[tuple[str, Element]], path: Path, root: str, tags: set[str], expected: str
) -> Iterator[Element]:
    depth = 0
    for event, element in events:
        if depth == 0 and element.tag != root:
            raise wrong_format(path, expected)
        depth += 1 if event == "start" else -1
        if depth > _DEEPEST:
            raise refusal(path, "unsafe-xml", f"this XML is nested more than {_DEEPEST} deep")
        if event == "end" and element.tag in tags:
            yield element
            element.clear()


def json_of(path: Path) -> Any:
    try:
        return json.loads(text_of(path))
    except json.JSONDecodeError as error:
        message = f"this JSON is damaged or cut short: {error.msg}"
        raise refusal(path, "damaged-source", message, line=error.lineno, column=error.colno) from None
    except (RecursionError, ValueError):
        message = "this JSON is nested too deep, or has endless numbers"
        raise refusal(path, "damaged-source", message) from None


def number(value: object) -> float:
    """Returns the value as a finite number. Raises ValueError, for `parsing` to locate, if it is not one."""
    try:
        if math.isfinite(found := float(str(value))):
            return found
    except ValueError:
        pass
    raise ValueError(
        "a number is missing" if value in (None, "") else f"'{plain(str(value))}' is not a number"
    )


def position(latitude: object, longitude: object) -> Point:
    """Returns a latitude and a longitude as numbers. Raises ValueError if they are not on the Earth."""
    north, east = number(latitude), number(longitude)
    if abs(north) > 90 or abs(east) > 180:
        raise ValueError(f"{north:g}, {east:g} is not a latitude and a longitude")
    return north, east
