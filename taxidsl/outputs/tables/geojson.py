"""Writes tracks, and emissions by segment, as GeoJSON (RFC 7946) with one feature a line."""

import json
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import pairwise
from typing import Any

import pandas as pd

from taxidsl.domain.airport import Airport, Point
from taxidsl.domain.geo import to_geographic
from taxidsl.domain.plan import FlightPlan, Plan
from taxidsl.domain.scenario import Scenario
from taxidsl.outputs.tables import exported

Feature = tuple[list[Point], dict[str, Any]]
"""A line in local metres, and its properties."""


def tracks(scenario: Scenario, plan: Plan, origin: Point) -> str:
    """Returns a line for each flight, with the time at each point. Where it stands, the point comes twice."""
    features = []
    for flight, row in zip(plan.flights, _records(exported.flights(scenario, plan)), strict=True):
        times, line = zip(*_timed_points(scenario.airport, flight), strict=True)
        features.append((list(line), row | {"times_s": times}))
    return _collection(features, origin, scenario.airport.credit)


def segments(scenario: Scenario, plan: Plan, origin: Point) -> str:
    """Returns a line for each segment and hour, with the columns of the `segments` table."""
    table = exported.segments(scenario, plan)
    nodes, rows = scenario.airport.nodes, _records(table.filter(regex="^(?!start_|end_)"))
    features = (([(nodes[row[end]].x, nodes[row[end]].y) for end in ("start", "end")], row) for row in rows)
    return _collection(features, origin, scenario.airport.credit)


def _timed_points(airport: Airport, flight: FlightPlan) -> Iterator[tuple[float, Point]]:
    first = airport.nodes[flight.visits[0].node]
    yield flight.start, (first.x, first.y)
    for here, there in pairwise(flight.visits):
        a, b = airport.nodes[here.node], airport.nodes[there.node]
        for time, share in there.via:
            yield time, (a.x + share * (b.x - a.x), a.y + share * (b.y - a.y))
        for time in dict.fromkeys((there.arrive, there.leave)):
            yield time, (b.x, b.y)


def _records(table: pd.DataFrame) -> list[dict[str, Any]]:
    return list(table.astype(object).where(table.notna(), None).to_dict("records"))


def _collection(features: Iterable[Feature], origin: Point, credit: str) -> str:
    @cache
    def position(point: Point) -> Point:
        latitude, longitude = to_geographic(origin, *point)
        return round(longitude, 7), round(latitude, 7)

    def written(feature: Feature) -> str:
        geometry = {"type": "LineString", "coordinates": list(map(position, feature[0]))}
        fields = {"type": "Feature", "properties": feature[1], "geometry": geometry}
        return json.dumps(fields, separators=(",", ":"), allow_nan=False)

    rows = ",\n".join(map(written, features))
    owed = f'"attribution": {json.dumps(credit)}, ' if credit else ""
    return f'{{"type": "FeatureCollection", "format": {exported.FORMAT}, {owed}"features": [\n{rows}\n]}}\n'
