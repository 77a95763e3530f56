"""Reduces each recorded flight to the times that a calibration compares with the model's."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from taxidsl.domain.emissions.performance import performance_of
from taxidsl.domain.flight import Flight
from taxidsl.domain.plan import FlightPlan
from taxidsl.domain.runway_use import usual_runway
from taxidsl.domain.scenario import Scenario
from taxidsl.inputs.import_notes import Notes, plain
from taxidsl.inputs.recordings.track import Floats
from taxidsl.inputs.schedules.account import RowAccount
from taxidsl.inputs.schedules.file_formats import sheet_of
from taxidsl.inputs.schedules.header import heading_key
from taxidsl.inputs.schedules.headings import says
from taxidsl.inputs.schedules.rows import Number, Row
from taxidsl.inputs.schedules.size_limits import HEADER_WITHIN
from taxidsl.inputs.schedules.spec import ScheduleSpec
from taxidsl.inputs.schedules.timeline import calendar_of
from taxidsl.inputs.source_files import refusal
from taxidsl.network.reach import Reach

TABLE_HEADINGS = {
    "taxi_out": "taxiout taxiouttime axot deptaxi taxitime taxi",
    "taxi_in": "taxiin taxiintime axit arrtaxi taxitime taxi",
    "off_block": "aobt offblock offblocktime actualoffblocktime",
    "takeoff": "atot takeoff takeofftime actualtakeofftime wheelsoff",
    "landing": "aldt landing landingtime actuallandingtime touchdown wheelson",
    "in_block": "aibt inblock onblock inblocktime onblocktime actualinblocktime",
}
"""A schedule gives each taxi time in one column, or as the time between two."""

_FIELDS = {"departure": ("taxi_out", "off_block", "takeoff"), "arrival": ("taxi_in", "landing", "in_block")}
_UNIT = re.compile(r"(s|secs?|seconds|mins?|minutes)?")
_LONGEST = 3 * 3600.0
_DAY = 86_400


@dataclass(frozen=True, eq=False)
class Observation:
    """A flight covered `metres` of its `route` in these `seconds`, without its stops.

    `stops` has the metres at which it stopped, and `stood` their seconds together. A schedule gives only the
    two ends, so `is_tracked` is false.
    """

    flight: Flight
    route: tuple[str, ...]
    metres: Floats
    seconds: Floats
    stops: tuple[float, ...] = ()
    stood: float = 0.0
    is_tracked: bool = True


def marks_of(scenario: Scenario, route: tuple[str, ...]) -> Floats:
    """Returns how many metres along a route each of its nodes lies."""
    return np.cumsum([0.0, *(scenario.airport.length(*step) for step in pairwise(route))])


def tracked(scenario: Scenario, flight: Flight, flown: FlightPlan) -> Observation:
    """Returns what a flight of a flown plan shows. A stop takes with it the time lost in moving off again."""
    marks, performance = marks_of(scenario, flown.route), performance_of(scenario, flight)
    points = [(flown.start, 0.0)]
    for visit, (start, end) in zip(flown.visits[1:], pairwise(marks), strict=True):
        points += [(time, start + share * (end - start)) for time, share in visit.via]
        points += [(visit.arrive, end), (visit.leave, end)]
    metres, seconds, stops, owed = [0.0], [0.0], [], 0.0
    for (before, was), (time, where) in pairwise(points):
        if where > was:
            repaid = min(owed, (time - before) / 2)
            metres.append(where)
            seconds.append(seconds[-1] + time - before - repaid)
            owed -= repaid
        elif time > before:
            stops.append(where)
            owed = performance.lag * performance.breakaway_share(time - before)
    stood = flown.end - flown.start - seconds[-1]
    return Observation(flight, flown.route, np.array(metres), np.array(seconds), tuple(stops), stood)


def tabled(scenario: Scenario, path: Path, named: Mapping[str, str], notes: Notes) -> list[Observation]:
    """Returns what a schedule's taxi times show, for the flights that met the least traffic.

    `scenario` has that schedule's flights. Each is taken to have used its fastest route.
    """
    times = dict(_taxi_times(scenario, path, named))
    notes.left_out.count("flights without a usable taxi time", len(scenario.flights) - len(times))
    router, found = Reach(scenario).router, []
    routes: dict[tuple[str | None, ...], tuple[str, ...] | None] = {}
    for kind in _FIELDS:
        flights = [flight for flight in times if flight.kind == kind]
        starts = np.array([flight.time for flight in flights])
        ends = np.sort(starts + [times[flight] for flight in flights])
        ahead = np.searchsorted(np.sort(starts), starts) - np.searchsorted(ends, starts, "right")
        quiet = np.quantile(ahead, 0.25) if flights else 0
        notes.left_out.count(
            f"{kind}s that began behind more than {quiet:.0f} others", int((ahead > quiet).sum())
        )
        for flight in (flight for flight, others in zip(flights, ahead, strict=True) if others <= quiet):
            key = flight.aircraft, flight.origin, flight.destination, flight.mode
            if key not in routes:
                routes[key] = router.fastest(flight)
            if route := routes[key]:
                metres, seconds = marks_of(scenario, route)[[0, -1]], np.array([0.0, times[flight]])
                found.append(Observation(flight, route, metres, seconds, is_tracked=False))
    return found


def _taxi_times(scenario: Scenario, path: Path, named: Mapping[str, str]) -> Iterator[tuple[Flight, float]]:
    """Yields each flight whose row has a taxi time, with that time less its take-off or landing roll."""
    spec = ScheduleSpec()
    rows = sheet_of(path, spec, calendar_of(spec, str(path)), RowAccount(str(path))).rows
    header = max(rows[:HEADER_WITHIN], key=lambda row: len(_columns(row, named)))
    columns = _columns(header, named)
    can_tell = any(whole in columns or {start, end} <= set(columns) for whole, start, end in _FIELDS.values())
    if (unknown := [heading for field, heading in named.items() if field not in columns]) or not can_tell:
        lacks = f'column "{plain(unknown[0])}"' if unknown else "taxi times, and no latitudes and longitudes"
        hint = "name a column, as in --column taxi_out=HEADING, or two, such as off_block and takeoff"
        raise refusal(path, "wrong-format", f"this file has no {lacks}", line=header.number, hint=hint)
    by_number = {row.number: row for row in rows}
    for flight in scenario.flights:
        place = scenario.place("flight", flight.id)
        row = by_number.get(place.line) if Path(place.file) == path else None
        if row is None or flight.kind == "tow":
            continue
        seconds = _seconds_in(row, header, *(columns.get(field) for field in _FIELDS[flight.kind]))
        if use := usual_runway(scenario, flight):
            seconds -= (scenario.landing_time if flight.kind == "arrival" else scenario.takeoff_time)(
                use.runway
            )
        if 0 < seconds < _LONGEST:
            yield flight, seconds


def _columns(header: Row, named: Mapping[str, str]) -> dict[str, int]:
    keys, columns = [heading_key(cell) for cell in header.cells], dict[str, int]()
    for field, usual in TABLE_HEADINGS.items():
        for wanted in [heading_key(named[field])] if field in named else usual.split():
            for index, key in enumerate(keys):
                if key.startswith(wanted) and _UNIT.fullmatch(key.removeprefix(wanted)):
                    columns.setdefault(field, index)
    return columns


def _seconds_in(row: Row, header: Row, whole: int | None, start: int | None, end: int | None) -> float:
    """Returns a row's taxi time, or NaN. A plain number is minutes, unless its heading says seconds."""
    if whole is not None and (cell := row.cell(whole).replace(",", ".")):
        if re.fullmatch(r"\d+(\.\d+)?", cell):
            return float(cell) * (1 if says(header.cell(whole), "s|secs?|seconds") else 60)
        return _clock_in(cell) if ":" in cell else np.nan
    if start is None or end is None:
        return np.nan
    return (_clock_in(row.cell(end)) - _clock_in(row.cell(start))) % _DAY


def _clock_in(cell: str) -> float:
    """Returns the seconds since midnight of a time such as `8:05`, `805` or `2025-10-29 08:05:30`, or NaN."""
    if isinstance(cell, Number) and "." in cell:
        return float(cell) % 1 * _DAY
    found = re.search(r"(\d\d?):(\d\d)(?::(\d\d))?", cell) or re.fullmatch(r"(\d{0,2}?)([0-5]?\d)()", cell)
    if found is None:
        return np.nan
    hours, minutes, seconds = (int(part or 0) for part in found.groups())
    if half := re.search(r"(?i)\b([ap])\.?m\b", cell):
        hours = hours % 12 + 12 * (half[1].lower() == "p")
    return 3600.0 * hours + 60 * minutes + seconds
