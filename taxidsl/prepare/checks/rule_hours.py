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
from taxidsl.prepare.checks.finding import Finding, listed, position_of
from taxidsl.prepare.checks.screening import shapes_the_route
from taxidsl.prepare.checks.taxi_times import TaxiTimes

# Finding the rules to blame takes a search for each rule.
_EXPLAINED = 10


def hours_findings(scenario: Scenario, times: TaxiTimes, routed: Iterable[Flight]) -> Iterator[Finding]:
    """The `routed` flights have a way while no rule's hours hold."""
    ways = _Ways(scenario)
    kept: dict[tuple[float | None, tuple[OwnRule, ...]], list[Flight]] = defaultdict(list)
    for flight in routed:
        rules = tuple(filter(shapes_the_route, scenario.own_rules_of(flight)))
        if any(rule.goes_by_the_clock for rule in rules):
            opens = ways.first_open(flight, rules)
            if opens is None or opens > max(flight.time + times.ample(flight), flight.slot or 0.0):
                kept[opens, rules].append(flight)
    for number, ((opens, rules), flights) in enumerate(kept.items()):
        culprits = ways.culprits(flights[0], rules, opens) if number < _EXPLAINED else rules
        yield _finding(scenario, flights, [rule.name for rule in culprits], opens)


def refuse_endless_waits(scenario: Scenario) -> None:
    """Raises `InputError` where the planner would let a flight wait for an hour that never comes.

    That takes rules whose hours fill the whole day between them, so other files cost no search.
    """
    suspects = [f for f in scenario.flights if _fill_the_day(scenario.own_rules_of(f))]
    if suspects:
        times = TaxiTimes(replace(scenario, flights=()))
        found = hours_findings(scenario, times, filter(times.has_route, suspects))
        if errors := [each.diagnostic for each in found if each.diagnostic.level == "error"]:
            raise InputError(errors)


def _fill_the_day(rules: Sequence[OwnRule]) -> bool:
    timed = (rule.hours for rule in rules if rule.goes_by_the_clock and shapes_the_route(rule))
    daily = [hours for hours in timed if hours and hours.start < DAY]
    return bool(daily) and all(any(hours.end in other for other in daily) for hours in daily)


def _finding(scenario: Scenario, flights: list[Flight], names: list[str], opens: float | None) -> Finding:
    first, *others = flights
    leave = (
        f"rule {names[0]} leaves" if len(names) == 1 else f"the rules {' and '.join(names)} together leave"
    )
    related = [(scenario.place("rule", name), f"rule {name} is here") for name in names]
    if others:
        related.append((scenario.place("flight", others[0].id), f"also kept: {listed(f.id for f in others)}"))
    span, hint = scenario.place("flight", first.id), "change the hours, or make a preference with `or pay`"
    if opens is None:
        message = f"{leave} {first.id} no way from {first.origin} to {first.destination} at any hour"
        found = Diagnostic("no-route", message, span, hint, related=tuple(related))
    else:
        message, hint = f"{leave} {first.id} no way until {clock(opens)}", f"it will have to wait: {hint}"
        found = Diagnostic("closed-route", message, span, hint, "warning", tuple(related))
    return Finding(
        found, position_of(scenario, first.destination if first.kind == "arrival" else first.origin)
    )


class _Ways:
    """Routes under the rules as they stand at one moment."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self._under = lru_cache(maxsize=32)(self._times_under)

    def first_open(self, flight: Flight, rules: Sequence[OwnRule]) -> float | None:
        """The first moment from the flight's own time on at which it has a whole way."""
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
        """Some of the rules that keep the flight just as long, with none to spare."""
        for rule in tuple(rules):
            others = [other for other in rules if other is not rule]
            if self.first_open(flight, others) == opens:
                rules = others
        return rules

    def _times_under(self, rules: tuple[OwnRule, ...]) -> TaxiTimes:
        lasting = tuple(replace(rule, hours=None) if rule.goes_by_the_clock else rule for rule in rules)
        return TaxiTimes(replace(self._scenario, own_rules=lasting, flights=()))
