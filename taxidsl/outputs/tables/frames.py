"""Turns a plan into pandas tables and an xarray dataset. Times are seconds from the first midnight."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from taxidsl.domain.plan import EMISSION_KEYS, FlightPlan, Plan, seconds_held
from taxidsl.domain.substances import TABLE
from taxidsl.outputs.summary import percent_over

if TYPE_CHECKING:
    import xarray as xr

_FLIGHT_COLUMNS = {
    **dict.fromkeys(("flight", "kind", "aircraft", "origin", "destination"), "string"),
    **dict.fromkeys(("start_s", "end_s", "taxi_time_s", "hold_time_s", "late_s"), "float64"),
    "cause": "string",
    **dict.fromkeys(EMISSION_KEYS, "float64"),
    **{f"unimpeded_{key}": "float64" for key in ("taxi_time_s", *EMISSION_KEYS)},
}
_VISIT_COLUMNS = {"flight": "string", "stage": "int64", "node": "string"} | dict.fromkeys(
    ("arrive_s", "leave_s", "hold_time_s"), "float64"
)
_WINDOW_COLUMNS = {
    "start_s": "float64",
    "seconds": "float64",
    "status": "string",
    "flights": "int64",
    "solves": "int64",
    "gap": "float64",
}


def table(rows: Iterable[Sequence[object]], columns: Mapping[str, str]) -> pd.DataFrame:
    """Returns the rows as a DataFrame. `columns` gives each column's dtype, which holds even with no rows."""
    return pd.DataFrame(list(rows), columns=list(columns)).astype(columns)


def flights(plan: Plan) -> pd.DataFrame:
    """Returns each flight's times and masses beside its unimpeded ones, indexed by flight."""
    return table(map(_flight_row, plan.flights), _FLIGHT_COLUMNS).set_index("flight")


def _flight_row(flight: FlightPlan) -> tuple[object, ...]:
    alone, route = flight.unimpeded, flight.route
    held = seconds_held(flight.visits)
    return (
        *(flight.id, flight.kind, flight.aircraft, route[0], route[-1], flight.start, flight.end),
        *(round(flight.end - flight.start, 3), round(held, 3), flight.late, flight.cause),
        *_masses(flight.emissions),
        round(alone.end - alone.start, 3) if alone else math.nan,
        *_masses(alone.emissions if alone else {}),
    )


def _masses(emissions: Mapping[str, float]) -> list[float]:
    return [emissions.get(key, math.nan) for key in EMISSION_KEYS]


def visits(plan: Plan) -> pd.DataFrame:
    """Returns the times at each node, indexed by flight and by stage, which counts a route's nodes from 0."""
    rows = (
        (flight.id, stage, visit.node, visit.arrive, visit.leave, round(visit.leave - visit.arrive, 3))
        for flight in plan.flights
        for stage, visit in enumerate(flight.visits)
    )
    return table(rows, _VISIT_COLUMNS).set_index(["flight", "stage"])


def windows(plan: Plan) -> pd.DataFrame:
    """Returns a row for each planning window that needed work."""
    return table(
        ((w.start, w.seconds, w.status, w.flights, w.solves, w.gap) for w in plan.windows), _WINDOW_COLUMNS
    )


def totals(plan: Plan) -> pd.DataFrame:
    """Returns the planned and unimpeded totals, indexed by quantity, such as `fuel_kg`."""
    rows = (
        (key, value, plan.unimpeded.get(key), percent_over(value, plan.unimpeded.get(key)))
        for key, value in plan.totals.items()
    )
    columns = {"quantity": "string"} | dict.fromkeys(("planned", "unimpeded", "percent_over"), "float64")
    return table(rows, columns).set_index("quantity")


def dataset(plan: Plan) -> "xr.Dataset":
    """Returns masses by flight and substance, and nodes and times by flight and stage, padded at the end."""
    import xarray as xr

    shape = len(plan.flights), max((len(flight.visits) for flight in plan.flights), default=0)
    node, arrive, leave = np.full(shape, "", dtype=object), np.full(shape, np.nan), np.full(shape, np.nan)
    for row, flight in enumerate(plan.flights):
        used = row, slice(len(flight.visits))
        node[used] = flight.route
        arrive[used] = [visit.arrive for visit in flight.visits]
        leave[used] = [visit.leave for visit in flight.visits]
    listed, by_stage, by_substance = flights(plan), ("flight", "stage"), ("flight", "substance")
    return xr.Dataset(
        {
            "emissions": (by_substance, listed[list(EMISSION_KEYS)].to_numpy()),
            "unimpeded": (by_substance, listed[[f"unimpeded_{key}" for key in EMISSION_KEYS]].to_numpy()),
            "node": (by_stage, node),
            "arrive": (by_stage, arrive, {"units": "s"}),
            "leave": (by_stage, leave, {"units": "s"}),
        },
        coords={
            "flight": [flight.id for flight in plan.flights],
            "kind": ("flight", [flight.kind for flight in plan.flights]),
            "aircraft": ("flight", [flight.aircraft for flight in plan.flights]),
            "stage": np.arange(shape[1]),
            "substance": [substance.name for substance in TABLE],
            "unit": ("substance", [substance.unit for substance in TABLE]),
        },
        attrs={"airport": plan.airport},
    )
