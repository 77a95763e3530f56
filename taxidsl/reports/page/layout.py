"""The airport, as the page's script reads it. Nodes are referred to by their number in the list."""

import math

from taxidsl.domain.airport import Airport, Node, Point, Runway, Segment
from taxidsl.reports.page.document import Data


def airport_data(airport: Airport) -> Data:
    numbers = node_numbers(airport)
    return {
        "nodes": [_node(node) for node in airport.nodes.values()],
        "segments": [_segment(segment, numbers) for segment in airport.segments],
        "runways": [_runway(runway) for runway in airport.runways.values()],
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
        **_limits(max_speed=segment.max_speed, max_wingspan=segment.max_wingspan),
    }


def _runway(runway: Runway) -> Data:
    """Each direction's name goes at the threshold where its rolls begin, as it is painted."""
    first, second = (*runway.directions, "")[:2]
    start, end = runway.thresholds(first)
    return {"name": runway.name, "ends": [{"name": first, **spot(start)}, {"name": second, **spot(end)}]}


def _limits(**limits: float) -> Data:
    return {key: round(limit, 2) for key, limit in limits.items() if math.isfinite(limit)}
