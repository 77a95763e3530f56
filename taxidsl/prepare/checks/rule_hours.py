"""Finds flights for which a file's own rules leave no way, during their hours or at any hour."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from taxidsl.domain.clock import clock
from taxidsl.domain.diagnostic import Diagnostic, InputError
from taxidsl.domain.flight import Flight
from taxidsl.domain.own_rules import DAY, OwnRule
from taxidsl.domain.scenario import Scenario
from taxidsl.network.no_route import blamed, fewest_rules
from taxidsl.network.reach import Reach
from taxidsl.prepare.checks.finding import Finding, listed, position_of

# Finding the rules to blame takes a search for each rule.
_EXPLAINED = 10

Rules = Sequence[OwnRule]


def hours_findings(scenario: Scenario, reach: Reach, routed: Iterable[Flight]) -> Iterator[Finding]:
    """Yields a finding for those of the `routed` flights that rules with hours leave no way in time."""

    @lru_cache(maxsize=32)
    def reach_under(rules: Rules) -> Reach:
        lasting = tuple(replace(rule, hours=None) if rule.goes_by_the_clock else rule for rule in rules)
        return Reach(replace(scenario, own_rules=lasting, flights=()))

    def first_open(flight: Flight, rules: Rules) -> float | None:
        moments = _in_force_from(flight.time, rules)
        return next((time for time, in_force in moments if reach_under(in_force).has_route(flight)), None)

    def to_blame(flight: Flight, rules: Rules, opens: float | None) -> Rules:
        return fewest_rules(rules, lambda some: first_open(flight, some) == opens)

    kept: dict[tuple[float | None, Rules], list[Flight]] = defaultdict(list)
    for flight in routed:
        rules = tuple(rule for rule in scenario.own_rules_of(flight) if rule.shapes_the_route)
        if any(rule.goes_by_the_clock for rule in rules):
            opens = first_open(flight, rules)
            if opens is None or opens > max(flight.time + reach.ample(flight), flight.booked_takeoff or 0.0):
                kept[opens, rules].append(flight)
    for number, ((opens, some), flights) in enumerate(kept.items()):
        culprits = to_blame(flights[0], some, opens) if number < _EXPLAINED else some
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


def _fill_the_day(rules: Rules) -> bool:
    timed = (rule.hours for rule in rules if rule.goes_by_the_clock and rule.shapes_the_route)
    daily = [hours for hours in timed if hours and hours.start < DAY]
    return bool(daily) and all(any(hours.end in other for other in daily) for hours in daily)


def _finding(scenario: Scenario, flights: list[Flight], rules: Rules, opens: float | None) -> Finding:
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
    return Finding(found, position_of(scenario, getattr(first, first.stand_end)))


def _in_force_from(start: float, rules: Rules) -> Iterator[tuple[float, Rules]]:
    """Yields `start` and each later moment at which a rule's hours end, with the rules that hold then."""
    hours = [rule.hours for rule in rules if rule.hours and rule.goes_by_the_clock]
    # Most hours repeat, so a day shows all that there is, and a day after any that come only once.
    since = {start, *(each.end for each in hours if each.start >= DAY and each.end > start)}
    ends = {end for each in hours for time in since for _, end in each.spans(time, time + DAY)}
    for time in sorted({start, *ends}):
        yield time, tuple(r for r in rules if not r.goes_by_the_clock or (r.hours and time in r.hours))
