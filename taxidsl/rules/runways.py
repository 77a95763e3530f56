"""Runways are shared pavement: a landing or a take-off has its runway, and any that cross it, to itself."""

from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

import shapely

from taxidsl.domain.airport import Runway, Step
from taxidsl.domain.clock import clock
from taxidsl.domain.flight import Flight
from taxidsl.domain.scenario import Scenario
from taxidsl.network.trajectory.demands import Area
from taxidsl.rules.claims import Claim, Extent
from taxidsl.rules.rule import Detour
from taxidsl.rules.runway_ends import RunwayRule, pavement_in_strip


class RunwayRole(NamedTuple):
    """What an aircraft does on a runway, which it has `before` seconds ahead and keeps for `after` more."""

    what: str
    runway: str
    before: float = 0.0
    after: float = 0.0


def role_on(scenario: Scenario, runway: Runway, flight: Flight) -> tuple[RunwayRole, Extent]:
    """Returns the role and the extent of the claim that the flight's landing or take-off makes."""
    if flight.kind == "arrival":
        return RunwayRole("landing", runway.name, before=scenario.landing_time(runway)), "from the start"
    return RunwayRole("take-off", runway.name, after=scenario.takeoff_time(runway)), "to the end"


class Runways(RunwayRule):
    """Treats each runway as a resource, and also each pair of runways that cross."""

    code = "runway"

    @property
    def applies(self) -> bool:
        return self.scenario.operational and bool(self.scenario.airport.runways)

    @property
    def longest_gap(self) -> float:
        scenario, runways = self.scenario, self.scenario.airport.runways.values()
        return max(map(scenario.landing_time, runways)) + max(map(scenario.takeoff_time, runways))

    def no_holding(self) -> Collection[str]:
        """Returns the nodes in every strip, since an event can bring any runway into use."""
        shares = (entry for strip in self._strips.values() for entry in strip.shares.items())
        return {step[end] for step, span in shares for end in (0, 1) if span[end] == end}

    def no_stopping(self) -> Iterable[Area]:
        return self._strips.values()

    def no_slowing(self) -> Collection[Step]:
        return {step for name in self._in_use for step in self._strips[name].shares}

    def notice(self, flight: Flight) -> float:
        roles = (role_on(self.scenario, runway, flight)[0] for _, runway in self.runways_of(flight))
        return max((role.before for role in roles), default=0.0)

    def detours(self, flight: Flight) -> Iterator[Detour]:
        own = {runway.name for _, runway in self.runways_of(flight)}
        yield from (Detour(self._strips[name].steps, routes=1) for name in self._in_use if name not in own)

    def claims(self, flight: Flight) -> Iterator[Claim]:
        for node, runway in self.runways_of(flight):
            pairs = (pair for pair in self._crossing_pairs if runway.name in pair)
            role, extent = role_on(self.scenario, runway, flight)
            for resource in (runway.name, *pairs):
                yield Claim(self.name, resource, role, extent, self._strips[runway.name], node)
        for name in self._in_use:
            yield Claim(self.name, name, RunwayRole("crossing", name), "inside", self._strips[name])

    def gap(self, leader: Claim, follower: Claim) -> float | None:
        first, second = leader.role, follower.role
        if first.what == second.what == "crossing":
            return None
        if leader.resource != first.runway and first.runway == second.runway:
            return None  # their own runway's resource speaks for these two
        seconds: float = first.after + second.before
        return seconds

    def describe(self, mine: Claim, theirs: Claim, other: str, time: float) -> str:
        if theirs.role.what == "crossing":
            return f"{other} (crossing runway {theirs.role.runway})"
        why = f"runway {theirs.role.runway} is taken"
        if mine.role.what == "crossing":
            why = f"to cross runway {theirs.role.runway}"
        elif mine.role.runway != theirs.role.runway:
            why = f"on runway {theirs.role.runway}, which crosses {mine.role.runway}"
        return f"the {theirs.role.what} of {other} at {clock(time)} ({why})"

    def excuse(self, mine: Claim, theirs: Claim, other: str) -> str:
        use = f"runway {theirs.role.runway} is taken by the {theirs.role.what} of {other}"
        return use if mine.role.what != "crossing" else f"it has to cross, and {use}"

    @cached_property
    def _strips(self) -> dict[str, Area]:
        runways = self.scenario.airport.runways
        return {name: pavement_in_strip(self.scenario, runway) for name, runway in runways.items()}

    @cached_property
    def _in_use(self) -> list[str]:
        if self.for_any_flight:
            return sorted(self.scenario.airport.runways)
        return sorted({runway.name for f in self.scenario.flights for _, runway in self.runways_of(f)})

    @cached_property
    def _crossing_pairs(self) -> list[tuple[str, str]]:
        runways = self.scenario.airport.runways
        lines = {name: shapely.LineString([runways[name].start, runways[name].end]) for name in self._in_use}
        return [(a, b) for a in lines for b in lines if a < b and lines[a].distance(lines[b]) < 1e-3]
