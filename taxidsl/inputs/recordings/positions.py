"""Reads a CSV or Parquet file of recorded positions into one track for each aircraft or vehicle."""

import csv
import gzip
import re
import zlib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from io import TextIOWrapper
from itertools import chain, islice, pairwise
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from taxidsl.domain import limits
from taxidsl.domain.airport import Airport
from taxidsl.domain.geo import local_arrays
from taxidsl.domain.text import either
from taxidsl.files.source import encoding_of
from taxidsl.inputs.import_notes import plain
from taxidsl.inputs.recordings.track import Track
from taxidsl.inputs.source_files import opening, refusal, wrong_format

HEADINGS = {
    "time": "time timestamp datetime timeutc utc unixtime epoch ts t",
    "latitude": "latitude lat latitudedeg latdeg",
    "longitude": "longitude lon lng long longitudedeg londeg",
    "id": "icao24 icao hex hexident modes address targetaddress registration trackid tracknumber id flightid",
    "callsign": "callsign flight targetid ident",
    "aircraft": "typecode aircrafttype actype aircraft",
    "onground": "onground isonground ground",
    "target": "targettype",
}
"""Each field is read from the first of these headings that the file has, whatever their case and spacing."""

_EXPECTED = "a recording of tracks"
_BLOCK_CHARACTERS = 16_000_000
_BLOCK_ROWS = 250_000
_HEADER_WITHIN = 20
# Positions farther than this from the layout are in the air, and say nothing about the ground.
_MARGIN = 4000.0
_VEHICLES = ("2", "2.0", "vehicle", "ground vehicle")  # ASTERIX's codes: 0 is unknown, and 1 an aircraft
_FALSE = ("false", "0", "0.0", "no", "n", "f")
_YEAR_2200 = 7.3e9


@dataclass(frozen=True)
class Recording:
    """`rows` counts the rows of the file, and `skipped` those that are in no track, by reason."""

    table: pl.DataFrame
    rows: int
    skipped: Mapping[str, int]

    def tracks(self) -> Iterator[Track]:
        """Yields each target's positions in the order of time."""
        table = self.table
        times, x, y, airborne = (table[name].to_numpy() for name in ("time", "x", "y", "airborne"))
        firsts = np.flatnonzero(
            np.diff(table["id"].to_physical().to_numpy().astype(int), prepend=-1)
        ).tolist()
        for first, last in pairwise((*firsts, table.height)):
            places = np.column_stack([x[first:last], y[first:last]]).astype(float)
            labels = {field: table[field].slice(first, last - first) for field in ("callsign", "aircraft")}
            yield Track(table["id"][first], times[first:last], places, airborne[first:last], labels)


def read_positions(path: Path, airport: Airport, named: Mapping[str, str]) -> Recording:
    """Returns the file's positions near the airport, in its metres. `named` gives some fields' headings.

    Raises `InputError` if the file is no recording, or has no usable position near the airport.
    """
    skipped, rows, kept = Counter[str](), 0, []
    try:
        for block, length in _blocks(path, named):
            rows += length
            skipped["rows with a stray quotation mark"] += length - block.height
            kept.append(_usable(block, airport, skipped))
    except (
        pl.exceptions.PolarsError,
        pl.exceptions.PanicException,
        EOFError,
        zlib.error,
        gzip.BadGzipFile,
    ) as e:
        raise refusal(
            path, "damaged-source", f"this file is damaged or cut short: {plain(str(e), 120)}"
        ) from None
    if rows == skipped.total():
        reasons = "; ".join(f"{reason}: {count:,}" for reason, count in (+skipped).items())
        hint = "times are Unix times or ISO 8601, such as 2025-10-29 08:15:00Z, and positions are degrees"
        raise refusal(path, "wrong-format", f"no row can be used ({reasons or 'there is none'})", hint=hint)
    table = pl.concat(kept)
    # A clock that is wrong for a moment must not move the first day.
    middle = pl.col("time").quantile(0.5, "nearest")
    table = table.filter((pl.col("time") - middle).abs() < (limits.DAYS / 2 - 1) * 86_400)
    skipped["rows from months before or after the others"] = rows - skipped.total() - table.height
    table = table.sort(pl.col("id").to_physical(), "time", maintain_order=True)
    return Recording(table, rows, +skipped)


def has_positions(path: Path) -> bool:
    """Returns whether a file is Parquet, or has headings for a latitude and a longitude."""
    if opening(path).startswith("PAR1"):
        return True
    try:
        with _text(path) as file:
            start = file.read(20_000)
    except (EOFError, zlib.error, gzip.BadGzipFile):
        return True  # reading it says what is wrong
    found = {_bare(cell) for cell in re.split(r"[,;\t|\n]", start)}
    return all(found & set(HEADINGS[field].split()) for field in ("latitude", "longitude"))


def _blocks(path: Path, named: Mapping[str, str]) -> Iterator[tuple[pl.DataFrame, int]]:
    """Yields a part of the file at a time, with a column for each field, and how many rows it came from."""
    if not opening(path).startswith("PAR1"):
        yield from _csv_blocks(path, named)
        return
    table = pl.scan_parquet(path, glob=False)
    headings = table.collect_schema().names()
    columns = _columns(headings, named)
    _check_columns(path, headings, columns, named, 1)
    table = table.select(pl.nth(index).alias(field) for field, index in columns.items())
    for start in range(0, table.select(pl.len()).collect().item(), _BLOCK_ROWS):
        block = table.slice(start, _BLOCK_ROWS).collect()
        yield block, block.height


def _text(path: Path) -> TextIOWrapper:
    file: Any = gzip.open(path) if opening(path).startswith("\x1f\x8b") else path.open("rb")  # noqa: SIM115
    encoding = encoding_of(file.read(4096))
    file.seek(0)
    is_wide = encoding.startswith(("utf-16", "utf-32"))
    return TextIOWrapper(file, encoding if is_wide else "utf-8-sig", errors="replace")


def _csv_blocks(path: Path, named: Mapping[str, str]) -> Iterator[tuple[pl.DataFrame, int]]:
    with _text(path) as file:
        top = list(islice(iter(lambda: file.readline(100_000), ""), _HEADER_WITHIN))
        readings = [
            (number, separator, next(csv.reader([line.replace("\0", "")], delimiter=separator), []))
            for number, line in enumerate(top, 1)
            for separator in ",;\t|"
        ]
        if not any(_columns(cells, named) for _, _, cells in readings):
            raise wrong_format(path, _EXPECTED)
        number, separator, headings = max(readings, key=lambda each: len(_columns(each[2], named)))
        columns = _columns(headings, named)
        _check_columns(path, headings, columns, named, number)
        header = separator.join(map(str, range(len(headings)))) + "\n"
        for lines in chain([top[number:]], iter(lambda: file.readlines(_BLOCK_CHARACTERS), [])):
            lines = [line for line in lines if line.strip(f" \n{separator}")]
            # A quotation mark that is never closed would swallow the rows after it.
            sound = [line for line in lines if '"' not in line or line.count('"') % 2 == 0]
            block = _parsed((header + "".join(sound)).encode(), separator)
            yield block.select(pl.nth(index).alias(field) for field, index in columns.items()), len(lines)


def _parsed(data: bytes, separator: str) -> pl.DataFrame:
    try:
        return pl.read_csv(data, separator=separator, infer_schema=False, truncate_ragged_lines=True)
    except pl.exceptions.ComputeError:  # a quotation mark in the middle of a cell
        if b'"' not in data:
            raise
        return _parsed(data.replace(b'"', b""), separator)


def _bare(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading.casefold())


def _columns(headings: Sequence[str], named: Mapping[str, str]) -> dict[str, int]:
    """Returns the position of each field's column, for the fields that have one."""
    bare, columns = [_bare(heading) for heading in headings], {}
    for field, usual in HEADINGS.items():
        wanted = map(_bare, [named[field]] if field in named else usual.split())
        if (found := next((name for name in wanted if name in bare), None)) is not None:
            columns[field] = bare.index(found)
    return columns


def _check_columns(
    path: Path, headings: Sequence[str], columns: Mapping[str, int], named: Mapping[str, str], line: int
) -> None:
    needed = ["time", "latitude", "longitude", *([] if "callsign" in columns else ["id"]), *named]
    if missing := [field for field in dict.fromkeys(needed) if field not in columns]:
        lacks = either([f'"{plain(named[field])}"' if field in named else field for field in missing])
        has = plain(", ".join(headings), 200)
        hint = f"its headings are {has}; name one with --column {missing[0]}=HEADING"
        message = f"this is not {_EXPECTED}: it has no column for {lacks}"
        raise refusal(path, "wrong-format", message, line=line, hint=hint)


def _usable(block: pl.DataFrame, airport: Airport, skipped: Counter[str]) -> pl.DataFrame:
    """Returns the rows that can be used, with their places in metres, and counts the others in `skipped`."""

    def text(field: str) -> pl.Expr:
        cells = pl.col(field).cast(pl.String) if field in block.columns else pl.lit(None, pl.String)
        return cells.str.strip_chars().replace(["", "NULL", "null", "NA", "nan", "NaN", "None"], None)

    def number(field: str) -> pl.Expr:
        return text(field).str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)

    def keep(table: pl.DataFrame, reason: str, test: pl.Expr) -> pl.DataFrame:
        kept = table.filter(test)
        skipped[reason] += table.height - kept.height
        return kept

    table = block.with_columns(
        _seconds(block["time"]).alias("time"),
        latitude=number("latitude"),
        longitude=number("longitude"),
        id=pl.coalesce(text("id"), text("callsign")).cast(pl.Categorical),
        callsign=text("callsign").cast(pl.Categorical),
        aircraft=text("aircraft").cast(pl.Categorical),
        airborne=text("onground").str.to_lowercase().is_in(_FALSE).fill_null(False),
        is_vehicle=text("target").str.to_lowercase().is_in(_VEHICLES).fill_null(False),
    )
    table = keep(table, "rows whose time cannot be read", pl.col("time").is_between(0, _YEAR_2200))
    table = keep(
        table,
        "rows without a position",
        (pl.col("latitude").abs() <= 90) & (pl.col("longitude").abs() <= 360),
    )
    table = keep(table, "rows that name no aircraft", pl.col("id").is_not_null())
    table = keep(table, "rows of vehicles", ~pl.col("is_vehicle"))
    assert airport.origin is not None
    x, y, up = local_arrays(airport.origin, table["latitude"].to_numpy(), table["longitude"].to_numpy())
    table = table.with_columns(x=pl.Series(x, dtype=pl.Float32), y=pl.Series(y, dtype=pl.Float32), up=up)
    xs, ys = zip(*((node.x, node.y) for node in airport.nodes.values()), strict=True)
    is_near = pl.col("x").is_between(min(xs) - _MARGIN, max(xs) + _MARGIN) & (pl.col("up") > -1e5)
    table = keep(
        table,
        "rows far from the airport",
        is_near & pl.col("y").is_between(min(ys) - _MARGIN, max(ys) + _MARGIN),
    )
    return table.select("id", "time", "x", "y", "airborne", "callsign", "aircraft")


def _seconds(cells: pl.Series) -> pl.Series:
    """Returns Unix seconds, from dates with times or from counts of seconds or of their thousandths."""
    if cells.dtype == pl.Datetime:
        return cells.dt.epoch("ms") / 1000
    text = cells.cast(pl.String).str.strip_chars().str.replace(",", ".", literal=True)
    seconds = text.cast(pl.Float64, strict=False)
    for _ in ("milliseconds", "microseconds", "nanoseconds"):
        seconds = seconds.zip_with(seconds < 1e11, seconds / 1000)
    if seconds.has_nulls():
        text = text.str.replace("T", " ", literal=True).str.replace(r" ?(Z|UTC)$", "")
        text = text.str.replace(r"^(\d?\d:)", "1970-01-01 ${1}")
        for layout in ("%Y-%m-%d %H:%M:%S%.f%#z", "%Y-%m-%d %H:%M:%S%.f"):
            stamps = text.str.to_datetime(layout, time_unit="ms", time_zone="UTC", strict=False)
            seconds = seconds.fill_null(stamps.dt.epoch("ms") / 1000)
    return seconds
