"""This module finds one airport's rows in an apt.dat, which may hold the whole world."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, islice
from pathlib import Path

from taxidsl.inputs.import_notes import plain
from taxidsl.inputs.source_files import (
    APTDAT,
    MEGABYTE,
    check_size,
    opening,
    refusal,
    unknown_airport,
    wrong_format,
)

_HEADERS = ("1", "16", "17")
_WANTED = {*_HEADERS, "15", "99", "100", "101", "102", "1100", "1110", "1201", "1202", "1203", "1205", "1206"}
_WANTED |= {"1300", "1301", "1302"}
PAINTED = ("111", "112", "113", "114", "115", "116")
# A point of a painted line from which it goes on as a runway's holding position: style 4, or 54.
HOLD_LINE = re.compile(r"\s*(?:111|112\s+\S+\s+\S+)\s+\S+\s+\S+\s+5?4(?:\s|$)")
_VERSION = re.compile(r"\s*\d{3,4}\s+([^\s\d.-].*)")
LARGEST_APTDAT = 2000 * MEGABYTE
_LONGEST_LINE = 100_000
_MOST_ROWS = 500_000


@dataclass(slots=True)
class AirportRows:
    """One airport's `rows`, with their line numbers. It `is_closed` if row 99 or another airport follows."""

    code: str
    name: str
    line: int
    rows: list[tuple[int, list[str]]] = field(default_factory=list)
    is_closed: bool = False

    @property
    def has_network(self) -> bool:
        return any(row[0] == "1202" and row[4:5] != ["runway"] for _, row in self.rows)

    def detail(self, key: str) -> str:
        return next((" ".join(row[2:]) for _, row in self.rows if row[:2] == ["1302", key]), "")


def find_airport(path: Path, code: str | None) -> tuple[str, AirportRows]:
    """Returns the file's licence notice, and the airport with this code or else the only usable one."""
    check_size(path, LARGEST_APTDAT)
    if not re.search(APTDAT, opening(path)):
        raise wrong_format(path, "an X-Plane apt.dat")
    lines = _lines(path)
    first = list(islice(lines, 2))
    is_whole = first[0][1].strip() in ("A", "I")
    version = _VERSION.match(first[-1 if is_whole else 0][1])
    entries = _airports(path, chain(first, lines), is_whole)
    entry = _chosen(path, entries, code)
    if not entry.has_network:
        message = f"{plain(entry.code)} has no taxi network: no row 1202 is a taxiway"
        hint = "painted lines and pavement are not a network; try OpenStreetMap or another scenery"
        raise refusal(path, "no-network", message, line=entry.line, hint=hint)
    return version[1] if version else "", entry


def _lines(path: Path) -> Iterator[tuple[int, str]]:
    """Yields the filled lines with their numbers. Bytes that are not UTF-8 are read as Windows text."""
    with path.open("rb") as raw:
        wide = raw.peek(2)[:2] in (b"\xff\xfe", b"\xfe\xff")
        encoding, errors = ("utf-16", "replace") if wide else ("utf-8-sig", "surrogateescape")
        file = io.TextIOWrapper(raw, encoding, errors)
        for number, line in enumerate(iter(partial(file.readline, _LONGEST_LINE), ""), 1):
            if len(line) == _LONGEST_LINE:
                message = f"this line has over {_LONGEST_LINE:,} characters"
                raise refusal(path, "too-large", message, line=number)
            if not line.isspace():
                yield number, line if line.isascii() else re.sub("[\udc80-\udcff]", _as_windows, line)


def _as_windows(stray: re.Match[str]) -> str:
    return stray[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")


def _airports(path: Path, lines: Iterator[tuple[int, str]], is_whole: bool) -> Iterator[AirportRows]:
    """Yields each airport. Row 99 ends only an airport, because people join files end to end."""
    entry, number, line, is_hold = None, 1, "", False
    for number, line in lines:
        kind = line.split(maxsplit=1)[0]
        was_hold, is_hold = is_hold, kind in PAINTED and HOLD_LINE.match(line) is not None
        if kind not in _WANTED and not is_hold and not (was_hold and kind in PAINTED):
            continue
        row = line.split()
        if entry and kind in (*_HEADERS, "99"):
            entry.is_closed = True
            yield entry
        if kind == "99":
            entry = None
        elif kind in _HEADERS:
            entry = AirportRows("".join(row[4:5]), " ".join(row[5:]), number)
        elif entry:
            entry.rows.append((number, row))
            if len(entry.rows) > _MOST_ROWS:
                raise refusal(path, "too-large", f"this airport has over {_MOST_ROWS:,} rows", line=number)
    # A download breaks off anywhere, and an editor cuts between lines.
    if entry and is_whole and not line.endswith("\n"):
        hint = "if nothing is missing, add a last line with 99 on it"
        message = "the file ends in the middle of a line, and without row 99: it is cut short"
        raise refusal(path, "damaged-source", message, line=number, hint=hint)
    if entry:
        yield entry


def _chosen(path: Path, entries: Iterator[AirportRows], code: str | None) -> AirportRows:
    """Returns the airport with this code or, without a code, the only one that could be meant."""
    usable: list[str] = []
    chosen, total = None, 0
    for entry in entries:
        if code and code.upper() in (entry.code.upper(), *map(entry.detail, ("icao_code", "iata_code"))):
            return entry
        total += 1
        usable += [entry.code] if entry.has_network else []
        chosen = entry if chosen is None or entry.has_network else chosen
    if code:
        raise unknown_airport(path, f"there is no airport {plain(code)} here", sorted(usable))
    if len(usable) > 1:
        message = f"this file has {total:,} airports: choose one with --airport"
        raise unknown_airport(path, message, sorted(usable))
    if chosen is None or (total > 1 and not usable):
        raise refusal(path, "no-network", "no airport in this file has a taxi network")
    return chosen
