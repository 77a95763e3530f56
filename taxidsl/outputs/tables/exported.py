"""Builds the tables that `export` writes, which add lengths and places to a plan's own figures."""

from collections import Counter
from collections.abc import Callable, Mapping

import pandas as pd

from taxidsl.domain.airport import Airport
from taxidsl.domain.emissions.ledger import reported
from taxidsl.domain.geo import to_geographic
from taxidsl.domain.plan import EMISSION_KEYS, Plan
from taxidsl.domain.scenario import Scenario
from taxidsl.outputs.flown import flown
from taxidsl.outputs.tables import frames
from taxidsl.outputs.tables.hotspots import hotspots

FORMAT = 1

_SEGMENT_COLUMNS = {
    **dict.fromkeys(("start", "end", "taxiway"), "string"),
    **dict.fromkeys(("hour", "movements"), "int64"),
    **dict.fromkeys(("length_m", "delay_s", *EMISSION_KEYS), "float64"),
}
_SEQUENCE_COLUMNS = {
    **dict.fromkeys(("flight", "aircraft", "stand", "route", "runway", "entry"), "string"),
    **dict.fromkeys(("start_up_order", "takeoff_order"), "int64"),
    **dict.fromkeys(("ready_s", "start_up_s", "takeoff_s", "ctot_s", "slot_s", "late_s"), "float64"),
}


def flights(scenario: Scenario, plan: Plan) -> pd.DataFrame:
    """Returns a row for each flight, with the length of its route."""
    table = frames.flights(plan).reset_index()
    lengths = [sum(map(scenario.airport.length, f.route, f.route[1:])) for f in plan.flights]
    table.insert(table.columns.get_loc("start_s"), "length_m", pd.Series(lengths, dtype="float64").round(3))
    return table


def visits(scenario: Scenario, plan: Plan) -> pd.DataFrame:
    """Returns a row for each node of each route, with the node's place."""
    return _with_places(frames.visits(plan).reset_index(), scenario.airport, {"node": ""})


def segments(scenario: Scenario, plan: Plan) -> pd.DataFrame:
    """Returns a row for each segment and hour, with its traffic, delay and emissions."""
    rows = []
    for spot in hotspots(scenario, plan):
        start, end = spot.segment.start, spot.segment.end
        figures = spot.movements, round(scenario.airport.length(start, end), 3), round(spot.delay, 3)
        masses = reported(spot.emitted, scenario.settings.constants)
        rows.append((start, end, spot.segment.taxiway, spot.hour, *figures, *masses.values()))
    table = frames.table(rows, _SEGMENT_COLUMNS)
    return _with_places(table, scenario.airport, {"start": "start_", "end": "end_"})


def sequence(scenario: Scenario, plan: Plan) -> pd.DataFrame:
    """Returns a row for each departure in the order of starting up, with its place on its runway."""
    departures = [each for each in flown(scenario, plan).movements if each.flight.kind == "departure"]
    places, taken = {}, Counter[str]()
    for movement in sorted(departures, key=lambda each: each.planned.end):
        pavement = movement.runway.runway.name if movement.runway else movement.flight.destination
        taken[pavement] += 1
        places[movement.id] = taken[pavement]
    rows = []
    for number, movement in enumerate(sorted(departures, key=lambda each: each.planned.start), start=1):
        flight, planned = movement.flight, movement.planned
        runway = movement.runway.direction if movement.runway else None
        names = flight.id, flight.aircraft, flight.origin, flight.via, runway, planned.route[-1]
        times = flight.time, planned.start, planned.end, flight.ctot, flight.slot, planned.late
        rows.append((*names, number, places[flight.id], *times))
    return frames.table(rows, _SEQUENCE_COLUMNS)


TABLES: Mapping[str, Callable[[Scenario, Plan], pd.DataFrame]] = {
    "flights": flights,
    "visits": visits,
    "segments": segments,
    "sequence": sequence,
}


def _with_places(table: pd.DataFrame, airport: Airport, prefixes: Mapping[str, str]) -> pd.DataFrame:
    """Adds the place of each node in the columns named, in degrees too if the airport's origin is known."""
    rows = {name: (round(node.x, 3), round(node.y, 3)) for name, node in airport.nodes.items()}
    places = pd.DataFrame(list(rows.values()), index=list(rows), columns=["x_m", "y_m"], dtype="float64")
    if airport.origin is not None and rows:
        degrees = [to_geographic(airport.origin, node.x, node.y) for node in airport.nodes.values()]
        places[["latitude", "longitude"]] = pd.DataFrame(degrees, index=places.index).round(7)
    for column, prefix in prefixes.items():
        table = table.join(places.add_prefix(prefix), on=column)
    return table
