"""Works out, for the rules about runways, where a flight takes off or lands and what lies in a strip."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from functools import cached_property

import numpy as np

from taxidsl.domain.airport import Runway
from taxidsl.domain.flight import Flight
from taxidsl.domain.runway_use import RunwayInUse, fallback_destinations, fallback_origins, runway_at
from taxidsl.domain.scenario import Scenario
from taxidsl.network.trajectory.arrays import Floats
from taxidsl.network.trajectory.demands import Area
from taxidsl.rules.claims import Claim, Extent
from taxidsl.rules.rule import Rule

_EDGE = 1e-6
"""A node on the very edge of a strip is outside it."""

CLEARLY_AHEAD = 1.0
"""A flight that escapes a gap by going first is first by these seconds, so that the order is plain."""


class RunwayRule(Rule):
    """A rule about landings and take-offs. Its claims at the start or end of a route are about those.

    `RunwayRules` builds it `for_any_flight`. It must then not save work by looking at the scenario's flights.
    """

    def __init__(self, scenario: Scenario, name: str, for_any_flight: bool = False) -> None:
        super().__init__(scenario, name)
        self.for_any_flight = for_any_flight
        self._places: dict[tuple[str, str, str], dict[str, RunwayInUse | None]] = {}

    def places(self, flight: Flight) -> dict[str, RunwayInUse | None]:
        """Returns each node at which the flight could land or take off, with the runway that it has there."""
        if flight.kind == "tow":
            return {}
        key = flight.kind, flight.aircraft, getattr(flight, flight.runway_end)
        if key not in self._places:
            nodes_of = fallback_origins if flight.kind == "arrival" else fallback_destinations
            nodes = nodes_of(self.scenario, flight)
            self._places[key] = {node: runway_at(self.scenario, flight, node) for node in nodes}
        return self._places[key]

    def runways_by_node(self, flight: Flight) -> list[tuple[str, str]]:
        """Returns each of the flight's `places` that is on a runway, with that runway's name.

        Under the paper's rules, a node comes once for every runway that lists it.
        """
        places, listing = self.places(flight), self.scenario.airport.runways_at
        if self.scenario.operational:
            return [(node, place.runway.name) for node, place in places.items() if place]
        return [(node, runway) for node in places for runway in listing.get(node, ())]

    def runways_of(self, flight: Flight) -> list[tuple[str | None, Runway]]:
        """Returns the flight's runway at each node, or one entry with no node if it is the same at all."""
        places = self.places(flight)
        found: list[tuple[str | None, Runway]] = [(node, at.runway) for node, at in places.items() if at]
        if len(found) == len(places) and len({runway.name for _, runway in found}) == 1:
            return [(None, found[0][1])]
        return found

    def claims_by_place(
        self, flight: Flight, roles_at: Callable[[RunwayInUse], Mapping[Hashable, Hashable]]
    ) -> Iterator[Claim]:
        """Yields claims on the instant of the flight's landing or take-off.

        `roles_at` gives its role by resource at one place. What is the same at every place is claimed once.
        """
        extent: Extent = "start" if flight.kind == "arrival" else "end"
        roles = {node: roles_at(at) if at else {} for node, at in self.places(flight).items()}
        for resource in dict.fromkeys(resource for by_resource in roles.values() for resource in by_resource):
            by_node = {node: here[resource] for node, here in roles.items() if resource in here}
            if len(by_node) == len(roles) and len(set(by_node.values())) == 1:
                yield Claim(self.name, resource, next(iter(by_node.values())), extent)
            else:
                yield from (Claim(self.name, resource, role, extent, node=n) for n, role in by_node.items())

    @cached_property
    def directions_in_use(self) -> frozenset[tuple[str, str]]:
        """Returns each runway and direction in which a flight could land or take off."""
        if self.for_any_flight:
            runways = self.scenario.airport.runways.values()
            return frozenset((runway.name, way) for runway in runways for way in runway.directions)
        places = (at for flight in self.scenario.flights for at in self.places(flight).values())
        return frozenset((at.runway.name, at.direction) for at in places if at)


def pavement_in_strip(scenario: Scenario, runway: Runway) -> Area:
    """Returns the pavement that lies within the strip's width of the runway's centreline."""
    nodes, steps = scenario.airport.nodes, list(scenario.airport.steps)
    width = scenario.strip_of(runway) - _EDGE
    start, end = complex(*runway.start), complex(*runway.end)
    places = np.array([complex(nodes[node].x, nodes[node].y) for step in steps for node in step])
    places = (places - start) * np.exp(-1j * np.angle(end - start))  # along the runway, and across it
    origin, way = places[::2], places[1::2] - places[::2]
    beside = _between(origin.real, way.real, 0.0, runway.length)
    across = _between(origin.imag, way.imag, -width, width)
    parts = [
        np.array([np.maximum(beside[0], across[0]), np.minimum(beside[1], across[1])]),
        _in_circle(origin, way, width),
        _in_circle(origin - runway.length, way, width),
    ]
    # A strip is convex, so the parts of one step that lie in it join up.
    shares = np.array([np.where(part[0] <= part[1], part, [[np.inf], [-np.inf]]) for part in parts])
    first, last = np.maximum(shares[:, 0].min(axis=0), 0.0), np.minimum(shares[:, 1].max(axis=0), 1.0)
    return Area({steps[i]: (first.item(i), last.item(i)) for i in np.flatnonzero(first < last).tolist()})


def _between(origin: Floats, way: Floats, low: float, high: float) -> Floats:
    """Returns the first and last share for which `origin` + share × `way` lies between two values."""
    way = np.where(np.abs(way) < 1e-12, 1e-12, way)
    return np.sort([(low - origin) / way, (high - origin) / way], axis=0)


def _in_circle(origin: np.ndarray, way: np.ndarray, radius: float) -> Floats:
    """Returns the first and last share of each line within `radius` of zero. A miss has first > last."""
    length = np.maximum(np.abs(way), 1e-12)
    turned = origin * way.conj() / length
    half = np.sqrt(np.maximum(radius**2 - turned.imag**2, 0.0)) - (np.abs(turned.imag) > radius)
    return np.array([(-turned.real - half) / length, (-turned.real + half) / length])
