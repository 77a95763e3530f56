"""This module imports the ICAO engine emissions databank, from EASA's workbook or a CSV of its main sheet."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import dropwhile
from pathlib import Path

from taxidsl.domain.aircraft import Engine, EnginePoint
from taxidsl.domain.diagnostic import InputError
from taxidsl.domain.substances import by_thrust
from taxidsl.inputs.import_notes import Imported, Notes, plain
from taxidsl.inputs.schedules.csv_text import csv_rows
from taxidsl.inputs.schedules.rows import Row
from taxidsl.inputs.schedules.spec import ScheduleSpec
from taxidsl.inputs.schedules.workbook import workbook_rows
from taxidsl.inputs.source_files import check_size, number, opening, refusal, text_of, wrong_format
from taxidsl.language.writer import write_engines

_CREDIT = (
    "Figures from the ICAO Aircraft Engine Emissions Databank, which EASA hosts.",
    "The databank's terms apply to this file too. Engines are named by their UID, as model names repeat.",
)
_FORMAT = "the engine databank"
_MODES = {"Idle": 0.07, "App": 0.30, "C/O": 0.85, "T/O": 1.00}
_FUEL_FLOW = "Fuel Flow {} (kg/sec)"
_SUMMARY = re.compile(r"\b((sub)?totals?|totaal|sum|average|mean)\b", re.IGNORECASE)
_SOOT = "nvPM EImass_SL {} (mg/kg)"
_FIGURES = (_FUEL_FLOW, *(substance.databank for substance in by_thrust() if substance.required))
_COLUMNS = ("UID No", "Rated Thrust (kN)", *(figure.format(mode) for figure in _FIGURES for mode in _MODES))

# Shares of the highest smoke number at each mode, by words in the engine's description. They are those of
# EUROCONTROL's Open-ALAQS, which cites ICAO Doc 9889, table D-1.
_SMOKE_SHARES = (
    ("Aviadvigatel", (0.3, 0.8, 1.0, 1.0)),
    (r"\bCF34", (0.3, 0.3, 0.4, 1.0)),
    ("Textron Lycoming", (0.3, 0.6, 1.0, 1.0)),
    (r"CFM.*\bDAC", (1.0, 0.3, 0.3, 0.3)),
    ("", (0.3, 0.3, 0.9, 1.0)),
)


@dataclass(frozen=True, slots=True)
class _EngineRow:
    row: Row
    columns: Mapping[str, int]

    def text(self, column: str) -> str:
        return self.row.cell(self.columns[_key(column)]) if _key(column) in self.columns else ""

    def figure(self, column: str) -> float | None:
        if not (text := self.text(column)):
            return None
        # No figure here reaches a thousand, so a comma can only be a decimal one.
        if not 0 <= (value := number(text.replace(",", "."))) < 1000:
            raise ValueError(f"an impossible {column}")
        return value

    def needed(self, column: str) -> float:
        value = self.figure(column)
        if value is None or (value == 0 and " EI " not in column):
            raise ValueError(f"no {column}")
        return value

    @property
    def model(self) -> str:
        parts = map(self.text, ("Manufacturer", "Engine Identification", "Combustor Description"))
        return plain(", ".join(filter(None, parts)), 200)


def import_engines(path: Path) -> Imported:
    notes = Notes()
    engines = read_engines(path, notes)
    models = {engine.name: model for engine, model in engines.items()}
    return Imported(write_engines(engines, notes.header(path, _CREDIT), models), notes.summary())


def read_engines(path: Path, notes: Notes) -> dict[Engine, str]:
    """Returns each usable engine, with a line that describes its model."""
    engines: dict[str, tuple[Engine, _EngineRow]] = {}
    unusable: dict[str, list[str]] = defaultdict(list)
    for record in _engine_rows(path):
        name = plain(record.text("UID No"))
        try:
            if _SUMMARY.search(name):
                raise ValueError("a total or an average in place of a UID")
            if not name or name in engines:
                raise ValueError("a UID that is missing, or used above")
            engines[name] = _engine(name, record), record
        except ValueError as error:
            unusable[str(error)].append(name or f"row {record.row.number}")
    if not engines:
        reason = next((f": the first has {reason}" for reason in unusable), "")
        raise refusal(path, "damaged-source", f"there is no usable engine in this file{reason}")
    for reason, names in unusable.items():
        notes.left_out.name(f"rows with {reason}", names)
    records = {name: record for name, (_, record) in engines.items()}
    _note_assumptions(records, notes)
    latest, soot = {name: _latest(name, records) for name in records}, _soot(path, records)
    notes.result.say(f"engines: {len(engines):,}")
    notes.result.count("of those, marked as superseded", sum(new != old for old, new in latest.items()))
    notes.result.count("with measured nvPM", len(soot.keys() & engines.keys()))
    described = {}
    for name, (engine, record) in engines.items():
        if name in soot:
            points = (replace(at, nvPM=mass) for at, mass in zip(engine.points, soot[name], strict=True))
            engine = replace(engine, points=tuple(points))
        described[engine] = record.model + (f"; superseded by {latest[name]}" if latest[name] != name else "")
    return described


def _key(heading: str) -> str:
    return re.sub(r"[^a-z0-9]", "", heading.lower())


def _headings_in(row: Row) -> int:
    return len(set(map(_key, row.cells)).intersection(map(_key, _COLUMNS)))


def _is_header(row: Row) -> bool:
    return _headings_in(row) > len(_COLUMNS) // 3


def _rows(path: Path) -> Iterator[Row]:
    if opening(path).startswith("PK"):
        check_size(path)
        try:
            return iter(workbook_rows(path.read_bytes(), str(path), ScheduleSpec(), _is_header))
        except InputError:
            message = "this workbook is damaged, too large, or has more than one sheet of gaseous emissions"
            raise refusal(path, "damaged-source", message, hint="save that sheet as CSV") from None
    if "uid" not in opening(path).lower():
        raise wrong_format(path, _FORMAT)
    return csv_rows(text_of(path), str(path), _headings_in)


def _engine_rows(path: Path) -> Iterator[_EngineRow]:
    rows = dropwhile(lambda row: not _is_header(row), _rows(path))
    if (header := next(rows, None)) is None:
        raise refusal(path, "wrong-format", f"this is not {_FORMAT}: no row has its headings, such as UID No")
    columns = _columns(header)
    if missing := [column for column in _COLUMNS if _key(column) not in columns]:
        message = f"these columns are missing: {', '.join(missing)}"
        raise refusal(path, "damaged-source", message, line=header.number)
    return (_EngineRow(row, columns) for row in rows)


def _columns(header: Row) -> dict[str, int]:
    return {_key(cell): index for index, cell in reversed(list(enumerate(header.cells)))}


def _engine(name: str, record: _EngineRow) -> Engine:
    """Returns the engine in a row, in SI units. Raises ValueError if a figure is missing or impossible."""
    points = []
    for (mode, thrust), smoke in zip(_MODES.items(), _smoke(record), strict=True):
        fuel, indices = record.needed(_FUEL_FLOW.format(mode)), {}
        for substance in by_thrust():
            read = record.needed if substance.required else record.figure
            if substance.databank and (grams := read(substance.databank.format(mode))) is not None:
                indices[substance.name] = grams / 1000
        points.append(EnginePoint(thrust, fuel, smoke=smoke, **indices))
    thrust, bypass = 1000 * record.needed("Rated Thrust (kN)"), record.figure("B/P Ratio") or 0.0
    if (kind := record.text("Eng Type").upper()) not in ("TF", "MTF", ""):
        raise ValueError("an Eng Type other than TF or MTF")
    return Engine(name, thrust, tuple(points), bypass, mixed_exhaust=kind == "MTF")


def _soot(path: Path, records: Mapping[str, _EngineRow]) -> dict[str, list[float]]:
    """Returns the measured nvPM by UID and mode, in kg/kg. A workbook has it on a sheet of its own."""
    found, listed = {}, list(records.values())
    if opening(path).startswith("PK"):
        with suppress(InputError, StopIteration):  # older issues of the databank have no such sheet
            rows = workbook_rows(path.read_bytes(), str(path), ScheduleSpec(), _heads_soot)
            header = next(filter(_heads_soot, rows))
            columns = _columns(header)
            listed = [_EngineRow(row, columns) for row in rows if row.number > header.number]
    for record in listed:
        with suppress(ValueError):
            figures = [number(record.text(_SOOT.format(mode)).replace(",", ".")) * 1e-6 for mode in _MODES]
            if all(0 <= figure <= 1 for figure in figures):
                found[plain(record.text("UID No"))] = figures
    return found


def _heads_soot(row: Row) -> bool:
    return {_key("UID No"), _key(_SOOT.format("Idle"))} <= set(map(_key, row.cells))


def _smoke(record: _EngineRow) -> list[float]:
    """Returns the smoke number at each mode. One that is missing is a share of the engine's highest."""
    measured = [record.figure(f"SN {mode}") for mode in _MODES]
    highest = record.figure("SN Max") or max(filter(None, measured), default=0.0)
    if max(highest, *(value or 0.0 for value in measured)) > 100:
        raise ValueError("a smoke number over 100")
    shares = next(shares for words, shares in _SMOKE_SHARES if re.search(words, record.model))
    return [round(s * highest, 3) if m is None else m for m, s in zip(measured, shares, strict=True)]


def _note_assumptions(records: Mapping[str, _EngineRow], notes: Notes) -> None:
    smoke = {name: [r.text(f"SN {mode}") for mode in (*_MODES, "Max")] for name, r in records.items()}
    filled = [name for name, texts in smoke.items() if any(texts) and not all(texts[:-1])]
    notes.assumed.name("engines with missing smoke numbers, scaled from their highest", filled)
    notes.assumed.name("engines with no smoke number, taken as 0", [n for n in smoke if not any(smoke[n])])
    no_bypass = [name for name, record in records.items() if not record.text("B/P Ratio")]
    notes.assumed.name("engines with no bypass ratio, taken as 0", no_bypass)
    no_type = [name for name, record in records.items() if not record.text("Eng Type")]
    notes.assumed.name("engines with no Eng Type, taken to have separate exhausts", no_type)


def _latest(name: str, records: Mapping[str, _EngineRow]) -> str:
    """Returns the UID at the end of the chain of rows that supersede this one."""
    seen = {name, ""}
    while name in records and (newer := plain(records[name].text("Superseded by UID No"))) not in seen:
        seen.add(name := newer)
    return name
