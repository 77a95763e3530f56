"""Take-offs from one runway keep their wake gap, and stay out of a landing's last seconds."""

from collections.abc import Callable, Iterator
from functools import cache, cached_property, partial
from typing import NamedTuple

from taxidsl.domain.clock import clock
from taxidsl.domain.flight import Flight
from taxidsl.domain.runway_use import INTERSECTION
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.wake_schemes import MOST_SECONDS, WakeClass, classes_of, takeoff_seconds
from taxidsl.rules.claims import Claim
from taxidsl.rules.runway_ends import RunwayRule

EXTRA_WAIT = 60.0
"""A follower waits this much longer at an intersection, or in the opposite direction (ICAO Doc 4444, 5.8)."""


class _TakeOff(NamedTuple):
    wake_class: WakeClass
    has_slot: bool
    direction: str = ""
    along: float = 0.0


_LANDING = "landing"


def wake_gap(
    scenario: Scenario, leader: WakeClass, follower: WakeClass, enters_further: bool = False
) -> float:
    """Returns the seconds between the take-offs of two aircraft of these wake classes."""
    wake = scenario.settings.wake
    gap = wake.gap(leader.icao, follower.icao)
    if scenario.operational and wake.scheme == "recat_eu" and (leader.icao, follower.icao) not in wake.given:
        gap = max(wake.minimum, takeoff_seconds(wake, leader, follower) or 0.0)
    return gap + EXTRA_WAIT if enters_further and scenario.operational and gap > wake.minimum else gap


class Wake(RunwayRule):
    """Keeps the wake gaps. Under the paper's rules, slots are taken to be far enough apart already."""

    @property
    def applies(self) -> bool:
        unslotted = (flight.kind == "departure" and flight.slot is None for flight in self.scenario.flights)
        return self.scenario.operational or self.for_any_flight or any(unslotted)

    @property
    def longest_gap(self) -> float:
        wake, extra = self.settings.wake, EXTRA_WAIT if self.scenario.operational else 0.0
        listed = [gap for *_, gap in wake.gaps] + ([MOST_SECONDS] if wake.scheme else [])
        return max(wake.minimum, wake.landing, *(gap + extra for gap in listed))

    def claims(self, flight: Flight) -> Iterator[Claim]:
        places, runways = self.places(flight), self.runways_by_node(flight)
        if flight.kind == "arrival":
            yield from (Claim(self.name, runway, _LANDING, "start", node=node) for node, runway in runways)
            return
        # A node on no runway counts as a runway of its own.
        runways += [(node, f"@{node}") for node in places if node not in dict(runways)]
        for node, runway in runways:
            role = _TakeOff(classes_of(self.scenario.aircraft[flight.aircraft]), flight.slot is not None)
            if self.scenario.operational and (use := places[node]):
                role = role._replace(direction=use.direction, along=use.along)
            yield Claim(self.name, runway, role, "end", node=node)

    def gap(self, leader: Claim, follower: Claim) -> float | None:
        wake, first, second = self.settings.wake, leader.role, follower.role
        if first is _LANDING:
            return None if second is _LANDING or second.has_slot else 0.0
        if second is _LANDING:
            return None if first.has_slot else wake.landing
        if first.has_slot and second.has_slot and not self.scenario.operational:
            return None
        is_further = first.direction == second.direction and second.along - first.along > INTERSECTION
        return self._between_takeoffs(first.wake_class, second.wake_class, is_further)

    @cached_property
    def _between_takeoffs(self) -> Callable[[WakeClass, WakeClass, bool], float]:
        return cache(partial(wake_gap, self.scenario))

    def describe(self, mine: Claim, theirs: Claim, other: str, time: float) -> str:
        use = "landing" if theirs.role is _LANDING else "take-off"
        seconds = self.gap(theirs, mine) or self.gap(mine, theirs)
        is_mixed = _LANDING in (mine.role, theirs.role)
        why = f"to stay {seconds:g} s apart" if is_mixed else f"a wake gap of {seconds:g} s"
        return f"the {use} of {other} at {clock(time)} ({why})"

    def excuse(self, mine: Claim, theirs: Claim, other: str) -> str:
        if mine.role is _LANDING or theirs.role is _LANDING:
            return ""
        return f"it has to keep its wake gap from {other}"
