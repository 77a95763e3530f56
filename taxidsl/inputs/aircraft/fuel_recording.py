"""This module imports a flight recorder's table, as the fuel that its type burns standing and rolling."""

import math
import re
from collections.abc import Iterator, Mapping
from itertools import dropwhile
from pathlib import Path
from statistics import median
from typing import NamedTuple

from taxidsl.domain.aircraft import KNOT, AircraftType
from taxidsl.domain.emissions.curves import engine_rate
from taxidsl.domain.emissions.performance import ICAO_IDLE
from taxidsl.domain.settings import Constants
from taxidsl.inputs.import_notes import Imported, Notes, plain
from taxidsl.inputs.schedules.csv_text import csv_rows
from taxidsl.inputs.schedules.rows import Row
from taxidsl.inputs.source_files import number, opening, refusal, text_of, wrong_format
from taxidsl.language import keys
from taxidsl.language.resolve.fleet import built_in
from taxidsl.language.spelling import comment, entries, name

_FORMAT = "a recording of fuel flow"
_POUND = 0.45359237
_SPEED, _FLOW, _TYPE = r"gr(ou)?nd ?sp(ee)?d|\bgs\b", r"fuel ?flow|\bff\d?\b", r"\btype\b|\btypecode\b"
_SPEED_UNITS = {r"\b(kts?|kn|knots)\b": KNOT, r"\b(km ?h|kph)\b": 1 / 3.6, r"\b(m ?s|mps)\b": 1.0}
_FLOW_UNITS = {r"\bkg ?hr?\b": 1 / 3600, r"\bkg ?s(ec)?\b": 1.0, r"\b(lbs? ?hr?|pph)\b": _POUND / 3600}
_STANDING, _SLOWEST, _FASTEST = 1 * KNOT, 3 * KNOT, 30 * KNOT
_FEWEST = 10
_RUNNING = 0.4
"""Below this share of its flow at 7 % thrust, an engine is off or still starting."""


class _Sample(NamedTuple):
    speed: float
    flows: list[float]


def import_recording(path: Path) -> Imported:
    """Returns an `aircraft` block with the median flows, which omit break-aways, as the model adds those."""
    if opening(path).startswith(("PK", "\x1f\x8b")):
        raise wrong_format(path, _FORMAT)
    notes, table = Notes(), csv_rows(text_of(path), str(path), _headings_in)
    rows = list(dropwhile(lambda row: _headings_in(row) < 2, table))
    if not rows:
        hint = "head its columns as in `type, ground speed (kt), fuel flow (kg/h)`"
        raise refusal(path, "wrong-format", f"this is not {_FORMAT}: no row has its headings", hint=hint)
    header, *body = rows
    aircraft = _type_of(path, header, body, built_in().aircraft)
    samples = [sample for sample in _samples(path, header, body, notes) if sample.speed <= _FASTEST]
    idle = engine_rate(aircraft.engine, ICAO_IDLE, Constants()).fuel
    running = [sample for sample in samples if min(sample.flows) >= _RUNNING * idle]
    if len(running) < _FEWEST:
        message = f"fewer than {_FEWEST} rows show the {aircraft.name} taxiing with its engines running"
        raise refusal(path, "damaged-source", message, hint="check the units in the headings")
    scale = aircraft.engine_count / _engines_recorded(running, aircraft, idle, notes)
    standing = [sum(sample.flows) * scale for sample in running if sample.speed < _STANDING]
    rolling = [sum(sample.flows) * scale for sample in running if sample.speed >= _SLOWEST]
    hold, taxi = (median(flows) if len(flows) >= _FEWEST else None for flows in (standing, rolling))
    if hold is None and taxi is None:
        raise refusal(path, "damaged-source", f"fewer than {_FEWEST} rows show it standing, or rolling")
    for how, flow, flows in (("standing", hold, standing), ("rolling", taxi, rolling)):
        if flow is not None:
            notes.result.say(
                f"the {aircraft.name} burns {flow:.3f} kg/s {how}, the median of {len(flows):,} rows"
            )
    if hold and taxi and taxi < hold:
        notes.assumed.say("rolling burns as much as standing, though the recording has less")
        taxi = hold
    fuel = {key: round(flow, 4) for key, flow in (("hold_flow", hold), ("taxi_flow", taxi)) if flow}
    lines = [line for text in notes.header(path, ()) for line in comment(text)]
    block = f"aircraft {name(aircraft.name)} {{ {', '.join(entries(fuel, keys.AIRCRAFT))} }}"
    return Imported("\n".join([*lines, "", block, ""]), notes.summary())


def _words(heading: str) -> str:
    return " ".join(re.findall(r"[a-z0-9]+", heading.lower()))


def _columns(header: Row, pattern: str) -> list[int]:
    return [index for index, cell in enumerate(header.cells) if re.search(pattern, _words(cell))]


def _headings_in(row: Row) -> int:
    return sum(bool(_columns(row, pattern)) for pattern in (_SPEED, _FLOW))


def _type_of(path: Path, header: Row, body: list[Row], types: Mapping[str, AircraftType]) -> AircraftType:
    """Returns the recorded aircraft type, from a `type` column or else from the file's name."""
    stated = {row.cell(column).upper() for column in _columns(header, _TYPE) for row in body} - {""}
    words = [word for word in _words(path.stem).upper().split() if word in types]
    # Beside A320, a word such as 330 in a file's name is more likely a flight's number than a second type.
    common = [word for word in words if word not in built_in().rare_codes]
    named = {types[code].name for code in stated or common or words if code in types}
    if len(named) != 1:
        message = "the recording is of several types" if named else "the recording names no built-in type"
        hint = "give it a column `type` with one, or put the type in its name, as in A320.csv"
        raise refusal(path, "damaged-source", message, line=header.number, hint=hint)
    return types[named.pop()]


def _samples(path: Path, header: Row, body: list[Row], notes: Notes) -> Iterator[_Sample]:
    columns = [(column, _unit(path, header, column, _SPEED_UNITS)) for column in _columns(header, _SPEED)[:1]]
    columns += [(column, _unit(path, header, column, _FLOW_UNITS)) for column in _columns(header, _FLOW)]
    unread = 0
    for row in body:
        try:
            speed, *flows = (number(row.cell(column).replace(",", ".")) * unit for column, unit in columns)
        except ValueError:
            unread += 1
        else:
            yield _Sample(speed, flows)
    notes.left_out.count("rows without a number for the speed or the flow", unread)


def _unit(path: Path, header: Row, column: int, units: Mapping[str, float]) -> float:
    for pattern, unit in units.items():
        if re.search(pattern, _words(header.cells[column])):
            return unit
    hint = "add one: kt, km/h or m/s for a speed, and kg/h, kg/s or lb/h for a flow"
    message = f"the heading {plain(header.cells[column])} has no unit"
    place = header.span(column)
    raise refusal(path, "damaged-source", message, line=place.line, column=place.column, hint=hint)


def _engines_recorded(running: list[_Sample], aircraft: AircraftType, idle: float, notes: Notes) -> int:
    """Returns how many engines the recorded flows cover. For one column, the databank's idle flow decides."""
    columns, count = len(running[0].flows), aircraft.engine_count
    if columns > 1:
        notes.assumed.say(f"each of the {columns} flows is one engine's")
        return columns
    flow = median(sample.flows[0] for sample in running)
    engines = min((1, count), key=lambda engines: abs(math.log(flow / (engines * idle))))
    whose = "one engine's" if engines == 1 else f"that of all {count} engines"
    notes.assumed.say(f"the flow is {whose}, going by the databank's {idle:.3f} kg/s for one at idle")
    return engines
