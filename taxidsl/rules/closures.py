"""An aircraft is off closed pavement before the closure starts, or enters it after the closure ends.

A closed runway also has no landing or take-off. It may be crossed.
"""

from collections.abc import Iterator
from functools import cached_property

from taxidsl.domain.airport import Closure
from taxidsl.domain.clock import clock
from taxidsl.domain.flight import Flight
from taxidsl.network.trajectory.demands import Area
from taxidsl.rules.claims import Claim, Extent, Reservation
from taxidsl.rules.rule import Detour
from taxidsl.rules.runway_ends import RunwayRule, pavement_in_strip
from taxidsl.rules.runways import RunwayRole, role_on

_REACH = 3600.0
"""A closure may matter to a flight until this long after its slot or its ready time."""

_TAXIING = RunwayRole("taxiing", "")


class Closures(RunwayRule):
    code = "closure"

    @property
    def applies(self) -> bool:
        return bool(self.scenario.closures)

    def reservations(self) -> Iterator[Reservation]:
        for closure in self.scenario.closures:
            claim = Claim(self.name, closure.taxiway, closure)
            yield Reservation(claim, closure.start, closure.end, closure.announced)

    def claims(self, flight: Flight) -> Iterator[Claim]:
        scenario = self.scenario
        yield from (Claim(self.name, name, _TAXIING, "inside", area) for name, area in self._pavement.items())
        for name, strip in self._strips.items():
            for node, runway in self.runways_of(flight):
                if runway is not scenario.airport.closed_runway(name):
                    continue
                if scenario.operational:
                    yield Claim(self.name, name, *role_on(scenario, runway, flight), strip, node)
                else:
                    extent: Extent = "start" if flight.kind == "arrival" else "end"
                    yield Claim(self.name, name, _TAXIING, extent, node=node)

    def gap(self, leader: Claim, follower: Claim) -> float | None:
        if isinstance(leader.role, RunwayRole):
            return None if isinstance(follower.role, RunwayRole) else leader.role.after
        seconds: float = follower.role.before
        return seconds

    def detours(self, flight: Flight) -> Iterator[Detour]:
        """Yields a way round all closed pavement and, in case there is none, one round each taxiway."""
        names = dict.fromkeys(closure.taxiway for closure in self._within_reach(flight))
        each = [self._pavement[name].steps for name in names]
        routes = max(1, self.settings.planning.routes - 1)
        if len(each) > 1:
            yield Detour(frozenset().union(*each), routes)
        yield from (Detour(steps, routes) for steps in each)

    def describe(self, mine: Claim, theirs: Claim, other: str, time: float) -> str:
        return f"the closure of {theirs.resource} {_period(theirs.role)}"

    def excuse(self, mine: Claim, theirs: Claim, other: str) -> str:
        sort = "runway" if theirs.resource in self._strips else "taxiway"
        return f"{sort} {theirs.resource} is closed {_period(theirs.role)}"

    @cached_property
    def _pavement(self) -> dict[str, Area]:
        airport = self.scenario.airport
        names = dict.fromkeys(closure.taxiway for closure in self.scenario.closures)
        return {name: Area(dict.fromkeys(sorted(airport.closed_steps(name)), (0.0, 1.0))) for name in names}

    @cached_property
    def _strips(self) -> dict[str, Area]:
        """Returns the strips of the closed runways, by the name that the closure gives."""
        runways = {name: self.scenario.airport.closed_runway(name) for name in self._pavement}
        return {name: pavement_in_strip(self.scenario, shut) for name, shut in runways.items() if shut}

    def _within_reach(self, flight: Flight) -> Iterator[Closure]:
        """Yields the closures that the flight could run into, also after waiting for one of them to end."""
        until = max(flight.time, flight.slot or 0.0) + _REACH
        for closure in sorted(self.scenario.closures, key=lambda closure: closure.start):
            if closure.end > flight.time and closure.start < until:
                yield closure
                until = max(until, closure.end + _REACH)


def _period(closure: Closure) -> str:
    return f"from {clock(closure.start)} to {clock(closure.end)}"
