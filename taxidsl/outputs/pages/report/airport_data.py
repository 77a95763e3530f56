"""Gathers the airport as the report's scripts read it. They refer to a node by its number in the list."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

from taxidsl.domain.airport import Airport, Node, Point, Runway, Segment
from taxidsl.domain.scenario import Scenario
from taxidsl.outputs.pages.html_file import Data


def as_shown(scenario: Scenario, routes: Iterable[Sequence[str]] = ()) -> Airport:
    """Returns the airport to draw: with each runway's strip, and only the added pavement that routes use."""
    airport = scenario.airport
    steps = {step for route in routes for step in pairwise(route)}
    visited = {node for step in steps for node in step}
    nodes = {name: node for name, node in airport.nodes.items() if node.runway is None or name in visited}
    segments = tuple(s for s in airport.segments if s.runway is None or not steps.isdisjoint(s.steps))
    runways = {
        name: replace(
            runway, nodes=tuple(n for n in runway.nodes if n in nodes), strip=scenario.strip_of(runway)
        )
        for name, runway in airport.runways.items()
    }
    return replace(airport, nodes=nodes, segments=segments, runways=runways)


def airport_data(airport: Airport) -> Data:
    numbers = node_numbers(airport)
    return {
        "nodes": [_node(node) for node in airport.nodes.values()],
        "segments": [_segment(segment, numbers) for segment in airport.segments],
        "runways": [_runway(runway) for runway in airport.runways.values()],
        "credit": airport.credit,
    }


def node_numbers(airport: Airport) -> dict[str, int]:
    return {name: i for i, name in enumerate(airport.nodes)}


def spot(point: Point) -> Data:
    return {"x": round(point[0], 3), "y": round(point[1], 3)}


def _node(node: Node) -> Data:
    limits = _limits(max_wingspan=node.max_wingspan)
    return {"name": node.name, **spot((node.x, node.y)), "stand": node.is_stand, **limits}


def _segment(segment: Segment, numbers: dict[str, int]) -> Data:
    return {
        "from": numbers[segment.start],
        "to": numbers[segment.end],
        "taxiway": segment.taxiway,
        "one_way": not segment.two_way,
        **({"runway": segment.runway} if segment.runway else {}),
        **_limits(max_speed=segment.max_speed, max_wingspan=segment.max_wingspan),
    }


def _runway(runway: Runway) -> Data:
    """Returns a runway's data. Each direction's name is at the threshold where its rolls begin."""
    first, second = (*runway.directions, "")[:2]
    ends = [
        {"name": name, **spot(point), "displaced": runway.end_of(name).displaced}
        for name, point in zip((first, second), runway.thresholds(first), strict=True)
    ]
    return {"name": runway.name, "ends": ends, "strip": runway.strip}


def _limits(**limits: float) -> Data:
    return {key: round(limit, 2) for key, limit in limits.items() if math.isfinite(limit)}
