"""`B keep T behind A`: a flight of B that lands or takes off after one of A does so at least T later."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from taxidsl.domain.clock import clock
from taxidsl.domain.flight import Flight
from taxidsl.domain.own_rules import KeepBehind, OwnRule
from taxidsl.rules.claims import Claim
from taxidsl.rules.runway_ends import CLEARLY_AHEAD, RunwayRule


class _Part(NamedTuple):
    """Says which of a rule's two groups a flight is in. It may be in both."""

    leads: bool
    follows: bool


class Intervals(RunwayRule):
    """Treats each such rule as a resource, under its name."""

    @property
    def applies(self) -> bool:
        return bool(self._stated)

    @property
    def longest_gap(self) -> float:
        return max(CLEARLY_AHEAD, *(form.seconds for _, form in self._stated.values()))

    def notice(self, flight: Flight) -> float:
        followed = (claim for claim in self.claims(flight) if claim.role.follows and claim.is_at_start)
        return max((self._seconds(claim) for claim in followed), default=0.0)

    def claims(self, flight: Flight) -> Iterator[Claim]:
        aircraft = self.scenario.aircraft[flight.aircraft]
        for rule, form in self._stated.values() if flight.kind != "tow" else ():
            part = _Part(form.leaders.has(flight, aircraft), rule.concerns(flight, aircraft))
            if any(part):
                yield Claim(self.name, rule.name, part, "start" if flight.kind == "arrival" else "end")

    def gap(self, leader: Claim, follower: Claim) -> float | None:
        if leader.role.leads and follower.role.follows:
            return self._seconds(leader)
        return CLEARLY_AHEAD if follower.role.leads and leader.role.follows else None

    def code_of(self, claim: Claim) -> str:
        return str(claim.resource)

    def describe(self, mine: Claim, theirs: Claim, other: str, time: float) -> str:
        use = "landing" if theirs.is_at_start else "take-off"
        return f"the {use} of {other} at {clock(time)} ({self._seconds(mine):g} s by rule {mine.resource})"

    def excuse(self, mine: Claim, theirs: Claim, other: str) -> str:
        return f"rule {mine.resource} keeps it {self._seconds(mine):g} s from {other}"

    def _seconds(self, claim: Claim) -> float:
        return self._stated[str(claim.resource)][1].seconds

    @cached_property
    def _stated(self) -> dict[str, tuple[OwnRule, KeepBehind]]:
        rules = self.scenario.own_rules
        return {rule.name: (rule, rule.form) for rule in rules if isinstance(rule.form, KeepBehind)}
