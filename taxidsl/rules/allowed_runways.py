"""`GROUP use runway R`: a flight of the group lands or takes off only there."""

from collections.abc import Iterator

from taxidsl.domain.flight import Flight
from taxidsl.domain.own_rules import UseRunway
from taxidsl.domain.runway_use import fallback_destinations, fallback_origins, runway_at
from taxidsl.network.trajectory.demands import Demands
from taxidsl.rules.own import OwnRules


class AllowedRunways(OwnRules):
    forms = (UseRunway,)

    def demands(self, flight: Flight) -> Iterator[Demands]:
        nodes_of = fallback_origins if flight.kind == "arrival" else fallback_destinations
        for _, form in self.concerning(flight) if flight.kind != "tow" else ():
            barred = set()
            for node in nodes_of(self.scenario, flight):
                at = runway_at(self.scenario, flight, node)
                if at is None or not form.allows(at.runway.name, at.direction):
                    barred.add(node)
            yield Demands(barred_ends=frozenset(barred))
