"""`GROUP use full length`: a departure of the group does not take off from an intersection."""

from collections.abc import Callable, Iterator
from functools import cache, cached_property

from taxidsl.domain import runway_use
from taxidsl.domain.flight import Flight
from taxidsl.domain.own_rules import UseFullLength
from taxidsl.network.trajectory.demands import Demands
from taxidsl.rules.own import OwnRules


class FullLength(OwnRules):
    forms = (UseFullLength,)

    def demands(self, flight: Flight) -> Iterator[Demands]:
        if flight.kind == "departure" and any(self.concerning(flight)):
            yield Demands(barred_ends=self._intersections(flight.aircraft, flight.destination))

    @cached_property
    def _intersections(self) -> Callable[[str, str], frozenset[str]]:
        return cache(self._find_intersections)

    def _find_intersections(self, aircraft: str, destination: str) -> frozenset[str]:
        """Returns the intersections among the nodes at which a departure to there could take off."""
        scenario, flight = self.scenario, Flight("", "departure", aircraft, "", destination, 0.0)
        nodes = runway_use.fallback_destinations(scenario, flight)
        places = ((node, runway_use.runway_at(scenario, flight, node)) for node in nodes)
        return frozenset(
            node
            for node, at in places
            if at and at.along > self._start(aircraft, at) + runway_use.INTERSECTION
        )

    def _start(self, aircraft: str, at: runway_use.RunwayInUse) -> float:
        """Returns how far along its runway a take-off with the full length begins."""
        airport, flown = self.scenario.airport, self.scenario.aircraft[aircraft]

        def first(fallback: bool) -> float:
            nodes = runway_use.usable_nodes(airport, at.runway, at.direction, flown, False, fallback)
            return max(
                0.0, min((at.runway.along(at.direction, airport.nodes[n]) for n in nodes), default=0.0)
            )

        entry = first(fallback=False)
        return entry if entry <= runway_use.FIRST_ENTRY_WITHIN else first(fallback=True)
