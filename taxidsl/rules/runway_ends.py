"""What the rules about runways share: where a flight takes off or lands, and the strips."""

from collections.abc import Iterator

import numpy as np

from taxidsl.domain.airport import Runway
from taxidsl.domain.flight import Flight
from taxidsl.domain.runway_use import fallback_destinations, fallback_origins, runway_at
from taxidsl.domain.scenario import Scenario
from taxidsl.network.trajectory.arrays import Floats
from taxidsl.network.trajectory.demands import Area

_EDGE = 1e-6
"""A node on the very edge of a strip is outside it."""


def runway_nodes(scenario: Scenario, flight: Flight) -> tuple[str, ...]:
    """Every node at which the flight could land or take off."""
    if flight.kind == "tow":
        return ()
    return (fallback_origins if flight.kind == "arrival" else fallback_destinations)(scenario, flight)


def runways_by_node(scenario: Scenario, flight: Flight) -> Iterator[tuple[str, str]]:
    """Each of those nodes with its runway. Under the paper's rules, that is every runway that lists it."""
    for node in runway_nodes(scenario, flight):
        if not scenario.operational:
            yield from ((node, runway) for runway in scenario.airport.runways_at.get(node, ()))
        elif use := runway_at(scenario, flight, node):
            yield node, use.runway.name


def runways_of(scenario: Scenario, flight: Flight) -> list[tuple[str | None, Runway]]:
    """The runway that the flight uses from each node, or from any (`None`) where that is always the same."""
    uses = {node: runway_at(scenario, flight, node) for node in runway_nodes(scenario, flight)}
    found: list[tuple[str | None, Runway]] = [(node, use.runway) for node, use in uses.items() if use]
    if len(found) == len(uses) and len({runway.name for _, runway in found}) == 1:
        return [(None, found[0][1])]
    return found


def strip_of(scenario: Scenario, runway: Runway) -> Area:
    """The pavement within the strip's width of the centreline. That shape is convex: a step is in it once."""
    nodes, steps, width = (
        scenario.airport.nodes,
        list(scenario.airport.steps),
        scenario.strip_of(runway) - _EDGE,
    )
    start, end = complex(*runway.start), complex(*runway.end)
    places = np.array([[complex(nodes[node].x, nodes[node].y) for node in step] for step in steps]).reshape(
        -1, 2
    )
    places = (places - start) * np.exp(-1j * np.angle(end - start))  # along the runway, and across it
    origin, way = places[:, 0], places[:, 1] - places[:, 0]
    beside, across = (
        _between(origin.real, way.real, 0.0, runway.length),
        _between(origin.imag, way.imag, -width, width),
    )
    parts = [
        np.array([np.maximum(beside[0], across[0]), np.minimum(beside[1], across[1])]),
        _in_circle(origin, way, width),
        _in_circle(origin - runway.length, way, width),
    ]
    shares = np.array([np.where(part[0] <= part[1], part, [[np.inf], [-np.inf]]) for part in parts])
    first, last = np.maximum(shares[:, 0].min(axis=0), 0.0), np.minimum(shares[:, 1].max(axis=0), 1.0)
    return Area({steps[i]: (first.item(i), last.item(i)) for i in np.flatnonzero(first < last).tolist()})


def _between(origin: Floats, way: Floats, low: float, high: float) -> Floats:
    """From which share to which `origin` + share × `way` lies between two values."""
    way = np.where(np.abs(way) < 1e-12, 1e-12, way)
    return np.sort([(low - origin) / way, (high - origin) / way], axis=0)


def _in_circle(origin: np.ndarray, way: np.ndarray, radius: float) -> Floats:
    """From which share to which a line is within `radius` of zero. If never, the first is greater."""
    length = np.maximum(np.abs(way), 1e-12)
    turned = origin * way.conj() / length
    half = np.sqrt(np.maximum(radius**2 - turned.imag**2, 0.0)) - (np.abs(turned.imag) > radius)
    return np.array([(-turned.real - half) / length, (-turned.real + half) / length])
