"""The tables that `export` writes, and their CSV form."""

import csv
import re
from collections.abc import Callable, Mapping

import pandas as pd

from taxidsl.domain.airport import Airport
from taxidsl.domain.geo import to_geographic
from taxidsl.domain.plan import EMISSION_KEYS, Plan
from taxidsl.domain.scenario import Scenario
from taxidsl.outputs.tables import frames
from taxidsl.outputs.tables.hotspots import hotspots

FORMAT = 1

# A spreadsheet may also split a line at semicolons or tabs, and so start a cell in the middle of a name.
_FORMULA = re.compile(r"(^|[;\t\r\n])(?=[\s\"]*[=+\-@＝＋－＠'])")
_SEGMENT_COLUMNS = {
    **dict.fromkeys(("start", "end", "taxiway"), "string"),
    **dict.fromkeys(("hour", "movements"), "int64"),
    **dict.fromkeys(("length_m", "delay_s", *EMISSION_KEYS), "float64"),
}


def flights(scenario: Scenario, plan: Plan) -> pd.DataFrame:
    table = frames.flights(plan).reset_index()
    lengths = [sum(map(scenario.airport.length, f.route, f.route[1:])) for f in plan.flights]
    table.insert(table.columns.get_loc("start_s"), "length_m", pd.Series(lengths, dtype="float64").round(3))
    return table


def visits(scenario: Scenario, plan: Plan) -> pd.DataFrame:
    return _with_places(frames.visits(plan).reset_index(), scenario.airport, {"node": ""})


def segments(scenario: Scenario, plan: Plan) -> pd.DataFrame:
    rows = (
        (
            *(spot.start, spot.end, spot.taxiway, spot.hour, spot.movements),
            *(round(scenario.airport.length(spot.start, spot.end), 3), round(spot.delay, 3)),
            *(spot.emissions[key] for key in EMISSION_KEYS),
        )
        for spot in hotspots(scenario, plan)
    )
    table = frames.table(rows, _SEGMENT_COLUMNS)
    return _with_places(table, scenario.airport, {"start": "start_", "end": "end_"})


TABLES: Mapping[str, Callable[[Scenario, Plan], pd.DataFrame]] = {
    "flights": flights,
    "visits": visits,
    "segments": segments,
}


def _with_places(table: pd.DataFrame, airport: Airport, prefixes: Mapping[str, str]) -> pd.DataFrame:
    """Latitude and longitude are added only where the airport's origin is known."""
    rows = {name: (round(node.x, 3), round(node.y, 3)) for name, node in airport.nodes.items()}
    places = pd.DataFrame(list(rows.values()), index=list(rows), columns=["x_m", "y_m"], dtype="float64")
    if airport.origin is not None and rows:
        degrees = [to_geographic(airport.origin, node.x, node.y) for node in airport.nodes.values()]
        places[["latitude", "longitude"]] = pd.DataFrame(degrees, index=places.index).round(7)
    for column, prefix in prefixes.items():
        table = table.join(places.add_prefix(prefix), on=column)
    return table


def as_csv(table: pd.DataFrame) -> str:
    """Text is quoted, and gets an apostrophe where a spreadsheet would run it as a formula."""
    safe = {
        column: table[column].map({text: as_text(text) for text in table[column].dropna().unique()})
        for column in table.select_dtypes("string")
    }
    return str(table.assign(**safe).to_csv(index=False, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n"))


def as_text(name: str) -> str:
    return _FORMULA.sub(r"\1'", name)
