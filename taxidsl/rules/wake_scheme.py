"""Under a wake scheme, landings keep their distance, and close parallel runways share their wake.

So do a landing and a take-off over a displaced threshold, and two flights in opposite directions. The rule
`wake` has the gap between two take-offs in one direction of one runway.
"""

import cmath
import math
from collections.abc import Callable, Hashable, Iterator
from functools import cache, cached_property, partial
from itertools import combinations
from typing import NamedTuple

from taxidsl.domain import wake_schemes as tables
from taxidsl.domain.airport import Runway
from taxidsl.domain.clock import clock
from taxidsl.domain.flight import Flight
from taxidsl.domain.runway_use import INTERSECTION, RunwayInUse
from taxidsl.rules.claims import Claim
from taxidsl.rules.runway_ends import CLEARLY_AHEAD, RunwayRule
from taxidsl.rules.wake import EXTRA_WAIT, wake_gap


class _Use(NamedTuple):
    """A landing or a take-off. `heading` is a unit vector, and `entry` is where a take-off begins.

    A landing crosses its threshold `before` seconds ahead of its first node.
    """

    lands: bool
    wake_class: tables.WakeClass
    runway: str
    heading: complex
    entry: complex = 0j
    before: float = 0.0
    is_displaced: bool = False


class WakeScheme(RunwayRule):
    """Treats each runway as a resource, and also each pair of close parallel runways."""

    code = "wake"

    @property
    def applies(self) -> bool:
        scenario = self.scenario
        return scenario.operational and bool(self.settings.wake.scheme and scenario.airport.runways)

    @property
    def longest_gap(self) -> float:
        wake, runways = self.settings.wake, self.scenario.airport.runways.values()
        listed = max(tables.MOST_SECONDS, wake.minimum, *(gap for *_, gap in wake.gaps))
        before = max(map(self.scenario.landing_time, runways))
        return max(listed + EXTRA_WAIT + before, self._flown_in(tables.MOST_MILES))

    def claims(self, flight: Flight) -> Iterator[Claim]:
        return self.claims_by_place(flight, partial(self._roles, flight))

    def gap(self, leader: Claim, follower: Claim) -> float | None:
        first, second = leader.role, follower.role
        if leader.resource != first.runway and first.runway == second.runway:
            return None  # their own runway's resource speaks for these two
        seconds = self._seconds(first, second)
        return max(seconds, CLEARLY_AHEAD) if seconds or self._seconds(second, first) else None

    def describe(self, mine: Claim, theirs: Claim, other: str, time: float) -> str:
        use = "landing" if theirs.role.lands else "take-off"
        seconds = self.gap(theirs, mine) or self.gap(mine, theirs)
        return f"the {use} of {other} at {clock(time)} (a wake gap of {seconds:.0f} s{_why(mine, theirs)})"

    def excuse(self, mine: Claim, theirs: Claim, other: str) -> str:
        gap = "distance on approach" if mine.role.lands and theirs.role.lands else "wake gap"
        return f"it has to keep its {gap} from {other}{_why(mine, theirs)}"

    @cached_property
    def _seconds(self) -> Callable[[_Use, _Use], float]:
        return cache(self._seconds_between)

    def _seconds_between(self, first: _Use, second: _Use) -> float:
        wake, classes = self.settings.wake, (first.wake_class, second.wake_class)
        gaps = [0.0]
        if first.lands and second.lands:
            gaps.append(self._flown_in(tables.landing_miles(wake, *classes)))
        if not first.lands and not second.lands and first.runway != second.runway:
            further = ((second.entry - first.entry) / first.heading).real
            gaps.append(wake_gap(self.scenario, *classes, enters_further=further > INTERSECTION))
        if listed := tables.takeoff_seconds(wake, *classes):
            # A take-off's wake has to be gone when the landing reaches the threshold, and not its exit.
            before = 0.0 if first.lands else second.before
            if _are_opposite(first, second):
                gaps.append(listed + EXTRA_WAIT + before)
            elif first.lands != second.lands and (first.is_displaced or second.is_displaced):
                gaps.append(listed + before)
        return max(gaps)

    def _flown_in(self, miles: float) -> float:
        return round(miles * tables.NAUTICAL_MILE / self.settings.wake.approach_speed, 3)

    def _roles(self, flight: Flight, at: RunwayInUse) -> dict[Hashable, Hashable]:
        runway, lands = at.runway, flight.kind == "arrival"
        start, end = (complex(*point) for point in runway.thresholds(at.direction))
        heading = cmath.rect(1.0, cmath.phase(end - start))
        use = _Use(lands, tables.classes_of(self.scenario.aircraft[flight.aircraft]), runway.name, heading)
        if lands:
            is_displaced = runway.end_of(at.direction).displaced > 0
            use = use._replace(before=self.scenario.landing_time(runway), is_displaced=is_displaced)
        beside = use if lands else use._replace(entry=start + at.along * heading)
        return {runway.name: use, **{pair: beside for pair in self._close_pairs if runway.name in pair}}

    @cached_property
    def _close_pairs(self) -> list[tuple[str, str]]:
        runways, in_use = self.scenario.airport.runways, sorted({name for name, _ in self.directions_in_use})
        return [(a, b) for a, b in combinations(in_use, 2) if _are_close_parallels(runways[a], runways[b])]


def _are_opposite(one: _Use, other: _Use) -> bool:
    return (one.heading / other.heading).real < 0


def _why(mine: Claim, theirs: Claim) -> str:
    """Returns words to add where it is not plain why two flights share a wake."""
    if mine.role.runway != theirs.role.runway:
        return f", on the close parallel runway {theirs.role.runway}"
    if _are_opposite(mine.role, theirs.role):
        return ", in the opposite direction"
    return ", over a displaced threshold" if mine.role.lands != theirs.role.lands else ""


def _are_close_parallels(one: Runway, other: Runway) -> bool:
    """Tells whether two runways are nearly parallel, with an end of one near the other's extended line."""
    sideways = []
    for base, beside in ((one, other), (other, one)):
        origin = complex(*base.start)
        turn = cmath.rect(1.0, -cmath.phase(complex(*base.end) - origin))
        start, end = ((complex(*point) - origin) * turn for point in (beside.start, beside.end))
        if abs((end - start).imag) > beside.length * math.sin(math.radians(tables.PARALLEL_WITHIN)):
            return False
        sideways += [abs(start.imag), abs(end.imag)]
    return round(min(sideways), 3) < tables.CLOSE_PARALLELS
