"""Works out whom each of a file's own rules concerns, and which pavement lies in its place."""

from collections.abc import Callable, Iterator
from functools import cache, cached_property, partial
from typing import Any, ClassVar

import shapely

from taxidsl.domain.airport import Airport, Step
from taxidsl.domain.flight import Flight
from taxidsl.domain.own_rules import OwnRule, Place
from taxidsl.network.trajectory.demands import Area
from taxidsl.rules.claims import Claim
from taxidsl.rules.rule import Rule


class OwnRules(Rule):
    """Plans by the file's own rules that have one of its `forms`. A claim's resource is the rule's name."""

    forms: ClassVar[tuple[type, ...]]

    @property
    def applies(self) -> bool:
        return bool(self.stated)

    @cached_property
    def stated(self) -> list[OwnRule]:
        return [rule for rule in self.scenario.own_rules if isinstance(rule.form, self.forms)]

    def concerning(self, flight: Flight) -> Iterator[tuple[OwnRule, Any]]:
        """Yields each of these rules that concerns the flight, with its form."""
        aircraft = self.scenario.aircraft[flight.aircraft]
        return ((rule, rule.form) for rule in self.stated if rule.concerns(flight, aircraft))

    @cached_property
    def area(self) -> Callable[[Place], Area]:
        """Returns a function that gives the pavement in a place, and works each out once."""
        return cache(partial(area_of, self.scenario.airport))

    def code_of(self, claim: Claim) -> str:
        return str(claim.resource)

    def named(self, name: object) -> OwnRule:
        return next(rule for rule in self.stated if rule.name == name)


def area_of(airport: Airport, place: Place) -> Area:
    """Returns the pavement in a place. A step that enters it twice counts from first entry to last exit."""
    parts = [(step, (0.0, 1.0)) for name in place.taxiways for step in sorted(airport.taxiways.get(name, ()))]
    nodes = set(place.nodes)
    for start, end in airport.steps if nodes else ():
        if start in nodes or end in nodes:
            parts.append(((start, end), (float(start not in nodes), float(end in nodes))))
    shares: dict[Step, tuple[float, float]] = {}
    for step, (first, last) in (*parts, *_inside_polygon(airport, place)):
        known = shares.get(step, (first, last))
        shares[step] = min(known[0], first), max(known[1], last)
    return Area(shares)


def _inside_polygon(airport: Airport, place: Place) -> Iterator[tuple[Step, tuple[float, float]]]:
    if not place.corners or not airport.steps:
        return
    steps, polygon = list(airport.steps), shapely.Polygon(place.corners)
    lines = shapely.linestrings([[(airport.nodes[n].x, airport.nodes[n].y) for n in step] for step in steps])
    for number in shapely.intersects(lines, polygon).nonzero()[0].tolist():
        points = shapely.points(shapely.get_coordinates(lines[number].intersection(polygon)))
        shares = shapely.line_locate_point(lines[number], points, normalized=True).round(9)
        if shares.size:
            yield steps[number], (float(shares.min()), float(shares.max()))
