"""Offers the rules about runways to code that picks times and runways before there is a plan.

Generating, growing, assigning and checking all ask `RunwayRules`. It states no rule: it works out its answers
from the claims and gaps of every `RunwayRule` in the registry, so a new one needs no change here or in them.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from taxidsl.domain.airport import Runway
from taxidsl.domain.flight import Flight
from taxidsl.domain.scenario import Scenario
from taxidsl.rules.claims import Claim
from taxidsl.rules.rulebook import rule_classes
from taxidsl.rules.runway_ends import RunwayRule

Period = tuple[float, float]


@dataclass(frozen=True, slots=True)
class Need:
    """A flight's need of one resource, in seconds from its landing or take-off.

    It makes one of the `claims`. There are several where the planner has a choice of entry or exit.
    """

    resource: Hashable
    claims: frozenset[Claim]
    since: float
    until: float


@dataclass(frozen=True, eq=False)
class RunwayUse:
    """A landing or a take-off that has no time yet, with the runway `crossings` on its way."""

    needs: tuple[Need, ...]
    crossings: tuple[Need, ...]


class RunwayRules:
    """Answers for any flight at the scenario's airport, whether or not the scenario has that flight."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        classes = {name: each for name, each in rule_classes().items() if issubclass(each, RunwayRule)}
        all_open = replace(scenario, closures=())  # they link no two flights, and `closed_times` has them
        rules = (each(all_open, name, for_any_flight=True) for name, each in classes.items())
        self._rules = {rule.name: rule for rule in rules if rule.applies}
        self.longest_gap = max(rule.longest_gap for rule in self._rules.values())
        # Equal things are kept as one object, because comparing them is slow.
        self._use = cache(self._make_use)
        self._one_of = cache(frozenset[Claim])
        self._least_gap = cache(self._find_least_gap)

    def use(self, flight: Flight, times: Mapping[str, float] | None = None) -> RunwayUse:
        """Returns the flight's landing or take-off.

        `times` says when it passes each node of its route, counted from its moment on the runway. Without
        them, it crosses nothing and takes no time to enter or leave.
        """
        claims = tuple(claim for rule in self._rules.values() for claim in rule.claims(flight))
        return self._use(claims, tuple((times or {}).items()))

    def gap(self, leader: RunwayUse, follower: RunwayUse) -> float | None:
        """Returns how many seconds after the leader the follower may come, or None if no rule links them.

        Where there is a choice of entries, it assumes the best one.
        """
        gaps = [
            first.until + gap - second.since
            for first in leader.needs
            for second in follower.needs
            if (gap := self._between(first, second)) is not None
        ]
        return max(gaps, default=None)

    def in_the_way(self, user: RunwayUse, other: RunwayUse) -> Iterator[Period]:
        """Yields the times for `other`, counted from `user`'s, at which it would cross too near to `user`."""
        for crossing in other.crossings:
            for need in user.needs:
                ahead, behind = self._between(crossing, need), self._between(need, crossing)
                if ahead is not None and behind is not None:
                    yield need.since - ahead - crossing.until, need.until + behind - crossing.since

    def closed_times(self, runway: Runway | None) -> list[Period]:
        """Returns the periods in which the runway is closed, by rising start."""
        airport, closures = self._scenario.airport, self._scenario.closures if runway else ()
        return sorted((c.start, c.end) for c in closures if airport.closed_runway(c.taxiway) == runway)

    def _between(self, first: Need, second: Need) -> float | None:
        return self._least_gap(first.claims, second.claims) if first.resource == second.resource else None

    def _find_least_gap(self, first: frozenset[Claim], second: frozenset[Claim]) -> float | None:
        pairs = ((one, other) for one in first for other in second if one.rule == other.rule)
        gaps = (self._rules[one.rule].gap(one, other) for one, other in pairs)
        return min((gap for gap in gaps if gap is not None), default=None)

    def _make_use(self, claims: tuple[Claim, ...], timed: tuple[tuple[str, float], ...]) -> RunwayUse:
        route = tuple(node for node, _ in timed)
        time_by_position = np.repeat([time for _, time in timed], 2)

        def periods(claim: Claim) -> Iterator[Period]:
            for _, first, last in replace(claim, node=None).along(route) if route and claim.area else ():
                since, until = np.interp([first, last], range(2 * len(route)), time_by_position).tolist()
                yield since, until

        at_runway: dict[Hashable, list[Claim]] = defaultdict(list)
        for claim in claims:
            if claim.is_at_start or claim.is_at_end:
                at_runway[claim.subject].append(claim)
        own = {subject: next(periods(made[0]), (0.0, 0.0)) for subject, made in at_runway.items()}
        needs = [Need(made[0].resource, self._one_of(tuple(made)), *own[s]) for s, made in at_runway.items()]
        crossings = [
            Need(claim.resource, self._one_of((claim,)), *period)
            for claim in claims
            for period in periods(claim)
            if not (claim.is_at_start or claim.is_at_end) and period != own.get(claim.subject)
        ]
        return RunwayUse(tuple(needs), tuple(crossings))
