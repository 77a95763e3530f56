"""Flights that a file's own rules leave no way during their hours, or at any hour."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from taxidsl.domain.clock import clock
from taxidsl.domain.diagnostic import Diagnostic, InputError
from taxidsl.domain.flight import Flight
from taxidsl.domain.own_rules import DAY, OwnRule
from taxidsl.domain.scenario import Scenario
from taxidsl.network.obstacles import blamed, fewest_rules
from taxidsl.network.reach import Reach
from taxidsl.prepare.checks.finding import Finding, listed, position_of

# Finding the rules to blame takes a search for each rule.
_EXPLAINED = 10


def hours_findings(scenario: Scenario, reach: Reach, routed: Iterable[Flight]) -> Iterator[Finding]:
    """Yields a finding for those of the `routed` flights that rules with hours leave no way in time."""
    ways = _Ways(scenario)
    kept: dict[tuple[float | None, tuple[OwnRule, ...]], list[Flight]] = defaultdict(list)
    for flight in routed:
        rules = tuple(rule for rule in scenario.own_rules_of(flight) if rule.shapes_the_route)
        if any(rule.goes_by_the_clock for rule in rules):
            opens = ways.first_open(flight, rules)
            if opens is None or opens > max(flight.time + reach.ample(flight), flight.slot or 0.0):
                kept[opens, rules].append(flight)
    for number, ((opens, rules), flights) in enumerate(kept.items()):
        culprits = ways.culprits(flights[0], rules, opens) if number < _EXPLAINED else rules
        yield _finding(scenario, flights, culprits, opens)


def refuse_endless_waits(scenario: Scenario) -> None:
    """Raises `InputError` where the planner would let a flight wait for an hour that never comes.

    That takes rules whose hours fill the whole day between them, so other files cost no search.
    """
    suspects = [f for f in scenario.flights if _fill_the_day(scenario.own_rules_of(f))]
    if suspects:
        reach = Reach(replace(scenario, flights=()))
        found = hours_findings(scenario, reach, filter(reach.has_route, suspects))
        if errors := [each.diagnostic for each in found if each.diagnostic.level == "error"]:
            raise InputError(errors)


def _fill_the_day(rules: Sequence[OwnRule]) -> bool:
    timed = (rule.hours for rule in rules if rule.goes_by_the_clock and rule.shapes_the_route)
    daily = [hours for hours in timed if hours and hours.start < DAY]
    return bool(daily) and all(any(hours.end in other for other in daily) for hours in daily)


def _finding(
    scenario: Scenario, flights: list[Flight], rules: Sequence[OwnRule], opens: float | None
) -> Finding:
    first, *others = flights
    leave, related = blamed(scenario, rules)
    if others:
        related += ((scenario.place("flight", others[0].id), f"also kept: {listed(f.id for f in others)}"),)
    span, hint = scenario.place("flight", first.id), "change the hours, or make a preference with `or pay`"
    if opens is None:
        message = f"{leave} {first.id} no way from {first.origin} to {first.destination} at any hour"
        found = Diagnostic("no-route", message, span, hint, related=related)
    else:
        message, hint = f"{leave} {first.id} no way until {clock(opens)}", f"it will have to wait: {hint}"
        found = Diagnostic("closed-route", message, span, hint, "warning", related)
    return Finding(
        found, position_of(scenario, first.destination if first.kind == "arrival" else first.origin)
    )


class _Ways:
    """Finds whether a flight has a route under the rules that are in force at one moment."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self._under = lru_cache(maxsize=32)(self._reach_under)

    def first_open(self, flight: Flight, rules: Sequence[OwnRule]) -> float | None:
        """Returns the first moment from the flight's own time on at which it has a whole way, if any."""
        hours = [rule.hours for rule in rules if rule.hours and rule.goes_by_the_clock]
        # Most hours repeat, so a day shows all that there is, and a day after any that come only once.
        since = {flight.time, *(each.end for each in hours if each.start >= DAY and each.end > flight.time)}
        ends = {end for each in hours for time in since for _, end in each.spans(time, time + DAY)}
        for time in sorted({flight.time, *ends}):
            in_force = (r for r in rules if not r.goes_by_the_clock or (r.hours and time in r.hours))
            if self._under(tuple(in_force)).has_route(flight):
                return time
        return None

    def culprits(self, flight: Flight, rules: Sequence[OwnRule], opens: float | None) -> Sequence[OwnRule]:
        """Returns some of the rules that keep the flight waiting just as long, with none to spare."""
        return fewest_rules(rules, lambda some: self.first_open(flight, some) == opens)

    def _reach_under(self, rules: tuple[OwnRule, ...]) -> Reach:
        lasting = tuple(replace(rule, hours=None) if rule.goes_by_the_clock else rule for rule in rules)
        return Reach(replace(self._scenario, own_rules=lasting, flights=()))
