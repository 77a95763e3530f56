"""Landings and take-offs in opposite directions on one runway are `reversal` apart."""

from collections import Counter
from collections.abc import Hashable, Iterator
from functools import cached_property

from taxidsl.domain.clock import clock
from taxidsl.domain.flight import Flight
from taxidsl.domain.runway_use import RunwayInUse
from taxidsl.rules.claims import Claim
from taxidsl.rules.runway_ends import RunwayRule


class Reversal(RunwayRule):
    """Treats each runway that is used both ways as a resource. A claim's role is its direction."""

    @property
    def applies(self) -> bool:
        return self.scenario.operational and bool(self.settings.runways.reversal)

    @property
    def longest_gap(self) -> float:
        return self.settings.runways.reversal or 0.0

    def notice(self, flight: Flight) -> float:
        return self.longest_gap if flight.kind == "arrival" and any(self.claims(flight)) else 0.0

    def claims(self, flight: Flight) -> Iterator[Claim]:
        return self.claims_by_place(flight, self._roles)

    def gap(self, leader: Claim, follower: Claim) -> float | None:
        return None if leader.role == follower.role else self.longest_gap

    def describe(self, mine: Claim, theirs: Claim, other: str, time: float) -> str:
        use = "landing" if theirs.is_at_start else "take-off"
        why = f"{self.longest_gap:g} s to change from runway {theirs.role} to {mine.role}"
        return f"the {use} of {other} at {clock(time)} ({why})"

    def excuse(self, mine: Claim, theirs: Claim, other: str) -> str:
        return f"{other} uses runway {theirs.role}, in the opposite direction"

    def _roles(self, at: RunwayInUse) -> dict[Hashable, Hashable]:
        return {at.runway.name: at.direction} if self._directions[at.runway.name] > 1 else {}

    @cached_property
    def _directions(self) -> Counter[str]:
        return Counter(runway for runway, _ in self.directions_in_use)
