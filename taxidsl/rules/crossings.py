"""`separation.runway`: a visit to a runway's node keeps that long from each take-off and landing on it."""

from collections.abc import Collection, Iterable, Iterator
from functools import cached_property

from taxidsl.domain.clock import clock
from taxidsl.domain.flight import Flight
from taxidsl.domain.own_rules import Place
from taxidsl.domain.runway_use import origins
from taxidsl.network.trajectory.demands import Area
from taxidsl.rules.claims import Claim
from taxidsl.rules.own import area_of
from taxidsl.rules.rule import Detour
from taxidsl.rules.runway_ends import RunwayRule


class Crossings(RunwayRule):
    code = "runway"

    @property
    def applies(self) -> bool:
        return self.settings.separation.runway is not None

    @property
    def longest_gap(self) -> float:
        return self.settings.separation.runway or 0.0

    def no_holding(self) -> Collection[str]:
        return self.scenario.airport.runways_at

    def no_stopping(self) -> Iterable[Area]:
        return self._nodes_of.values()

    def notice(self, flight: Flight) -> float:
        return self.longest_gap if flight.kind == "arrival" else 0.0

    def detours(self, flight: Flight) -> Iterator[Detour]:
        starts = origins(self.scenario, flight)
        for area in self._nodes_of.values():
            onward = (step for step, shares in area.shares.items() if shares[0] == 0)
            yield Detour(frozenset(step for step in onward if step[0] not in starts), routes=1)

    def claims(self, flight: Flight) -> Iterator[Claim]:
        for runway, area in self._nodes_of.items():
            yield Claim(self.name, runway, "crossing", "passing", area)
        for node, runway in self.runways_by_node(flight):
            if flight.kind == "arrival":
                yield Claim(self.name, runway, "landing", "start", node=node)
            else:
                yield Claim(self.name, runway, "take-off", "end", node=node)

    def gap(self, leader: Claim, follower: Claim) -> float | None:
        return self.longest_gap if (leader.role == "crossing") != (follower.role == "crossing") else None

    def describe(self, mine: Claim, theirs: Claim, other: str, time: float) -> str:
        if theirs.role == "crossing":
            return f"{other} (crossing runway {theirs.resource})"
        return f"the {theirs.role} of {other} at {clock(time)} on runway {theirs.resource}"

    @cached_property
    def _nodes_of(self) -> dict[str, Area]:
        """Returns each runway's nodes as an area, made of the ends of the steps that meet there."""
        airport, runways = self.scenario.airport, self.scenario.airport.runways
        return {name: area_of(airport, Place(name, nodes=runways[name].nodes)) for name in runways}
