"""Combines all the rules of a scenario, so that they can be asked as one."""

import math
from collections.abc import Callable, Iterator
from functools import cache, cached_property, lru_cache, reduce
from importlib import import_module
from inspect import getmembers, isclass
from typing import Any, NamedTuple

from taxidsl.domain import registry
from taxidsl.domain.flight import Flight
from taxidsl.domain.own_rules import Hours
from taxidsl.domain.scenario import Scenario
from taxidsl.network.trajectory.demands import Area, Demands, Nodes, Pace
from taxidsl.rules.claims import FULL, Claim, Occupation, Reservation
from taxidsl.rules.rule import Detour, Rule


class Clash(NamedTuple):
    """Two claims that must not overlap, with the gap if `mine` goes first, and if `theirs` does."""

    mine: Occupation
    theirs: Occupation
    gap_ahead: float
    gap_behind: float


class Rulebook:
    """Combines the answers of the rules that apply. An event that changes the scenario needs a new one."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        rules = (each(scenario, name) for name, each in rule_classes().items())
        self.rules = {rule.name: rule for rule in rules if rule.applies}
        self.claims = lru_cache(maxsize=512)(self._claims)
        self.occupations = lru_cache(maxsize=2048)(self._occupations)
        self.notice = lru_cache(maxsize=512)(self._notice)
        self.distance = cache(self._distance)
        self.size = cache(self._size)

    @cached_property
    def families(self) -> tuple[Callable[[Any], Any], ...]:
        return tuple(family for rule in self.rules.values() for family in rule.families)

    @cached_property
    def pace(self) -> Pace:
        rules = self.rules.values()
        return Pace(
            no_holding=frozenset(node for rule in rules for node in rule.no_holding()),
            no_slowing=frozenset(step for rule in rules for step in rule.no_slowing()),
            lowest=max(rule.lowest_pace() for rule in rules),
        )

    @cached_property
    def no_stopping(self) -> tuple[Area, ...]:
        return tuple(area for rule in self.rules.values() for area in rule.no_stopping())

    @cached_property
    def reservations(self) -> tuple[Reservation, ...]:
        return tuple(reservation for rule in self.rules.values() for reservation in rule.reservations())

    @cached_property
    def longest_gap(self) -> float:
        """Returns the seconds after which a flight that has ended can hold nobody up."""
        return max(rule.longest_gap for rule in self.rules.values()) + 1.0

    @cached_property
    def sizes(self) -> tuple[float, ...]:
        return tuple(sorted(set(map(self.size, self.scenario.aircraft))))

    def demands(self, flight: Flight) -> Demands:
        return _together(*(demands for rule in self.rules.values() for demands in rule.demands(flight)))

    def detours(self, flight: Flight) -> list[Detour]:
        return [detour for rule in self.rules.values() for detour in rule.detours(flight)]

    def waits_for(self, flight: str) -> list[str]:
        return [other for rule in self.rules.values() for other in rule.waits_for(flight)]

    def no_way_for(self, flight: Flight) -> tuple[str, Flight] | None:
        return next(filter(None, (rule.no_way_for(flight) for rule in self.rules.values())), None)

    def capacity(self, claim: Claim) -> int | None:
        return self.rules[claim.rule].capacity(claim.resource)

    def hours(self, claim: Claim) -> Hours | None:
        return self.rules[claim.rule].hours(claim.resource)

    def reach(self, claim: Claim) -> float:
        """Returns the seconds beyond which no other claim can matter to this one."""
        return self._reach[claim.rule] if self.capacity(claim) is None else math.inf

    @cached_property
    def _reach(self) -> dict[str, float]:
        rules = self.rules.items()
        return {name: math.inf if rule.fixes_the_order else rule.longest_gap + 1.0 for name, rule in rules}

    def gaps(self, mine: Claim, theirs: Claim) -> tuple[float, float] | None:
        """Returns the gap if `mine` goes first and the gap if `theirs` does, or None if they may overlap."""
        if theirs.role is FULL:
            return 0.0, 0.0
        rule = self.rules[mine.rule]
        ahead, behind = rule.gap(mine, theirs), rule.gap(theirs, mine)
        return None if ahead is None or behind is None else (ahead, behind)

    def clashes(self, mine: tuple[Occupation, ...], theirs: tuple[Occupation, ...]) -> Iterator[Clash]:
        for one in mine:
            subject = one.claim.subject
            for other in theirs:
                if subject == other.claim.subject and (gaps := self.gaps(one.claim, other.claim)):
                    yield Clash(one, other, *gaps)

    def keeping_apart(self, size: float, other_size: float) -> list[str]:
        """Returns the names of the rules that ask for a distance between aircraft of these sizes."""
        return [name for name, rule in self.rules.items() if rule.distance(size, other_size) > 0]

    def _notice(self, flight: Flight) -> float:
        return max(rule.notice(flight) for rule in self.rules.values())

    def _claims(self, flight: Flight) -> tuple[Claim, ...]:
        return tuple(claim for rule in self.rules.values() for claim in rule.claims(flight))

    def _occupations(self, flight: Flight, nodes: Nodes) -> tuple[Occupation, ...]:
        return tuple(occupation for claim in self.claims(flight) for occupation in claim.along(nodes))

    def _size(self, aircraft: str) -> float:
        return max(rule.size(self.scenario.aircraft[aircraft]) for rule in self.rules.values())

    def _distance(self, size: float, other_size: float) -> float:
        return max(rule.distance(size, other_size) for rule in self.rules.values())


def rule_classes() -> dict[str, type[Rule]]:
    """Returns the class of each rule in the registry, by its name."""
    classes = {}
    for name in registry.RULES:
        module = import_module(f"{__package__}.{name}")
        own = (each for _, each in getmembers(module, isclass) if each.__module__ == module.__name__)
        classes[name] = next(each for each in own if issubclass(each, Rule))
    return classes


@lru_cache(maxsize=256)
def _together(*parts: Demands) -> Demands:
    """Merges demands. Equal parts give the same object each time, which is quick to look up."""
    return reduce(Demands.together_with, parts, Demands())
