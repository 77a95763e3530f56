"""Finds those of a file's own rules that do nothing, or less than they seem to."""

from collections.abc import Iterator

from taxidsl.domain.clock import clock
from taxidsl.domain.diagnostic import Diagnostic
from taxidsl.domain.flight import Flight
from taxidsl.domain.own_rules import (
    AvoidTurn,
    Counts,
    FormWithPlace,
    KeepBehind,
    KeepBelow,
    OneWay,
    OwnRule,
    UseFullLength,
)
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.substances import by_fuel
from taxidsl.prepare.checks.finding import Finding, listed, position_of, warning
from taxidsl.rules.avoiding import turns_between
from taxidsl.rules.own import area_of

_ON_THE_GROUND = 3600.0
"""A flight may still be taxiing this long after its slot or its own time."""

Reason = tuple[str, str]
"""A reason says why a rule is idle, and comes with a hint."""


def own_rule_findings(scenario: Scenario) -> Iterator[Finding]:
    for rule in scenario.own_rules:
        if reason := _concerns_nobody(scenario, rule) or _changes_nothing(scenario, rule):
            lack, hint = reason
            yield warning("idle-rule", f"rule {rule.name} {lack}", scenario.place("rule", rule.name), hint)
        elif isinstance(rule.form, OneWay):
            yield from _partly_one_way(scenario, rule.name, rule.form)


def _concerns_nobody(scenario: Scenario, rule: OwnRule) -> Reason | None:
    """Says why no flight falls under the rule, if none does. A file without flights is not judged."""
    if isinstance(rule.form, UseFullLength):
        return None  # every imported airport has one for heavies, and many days have no heavies
    leaders = [rule.form.leaders] if isinstance(rule.form, KeepBehind) else []
    for group in (*leaders, rule.group):
        members = [f for f in scenario.flights if group.has(f, scenario.aircraft[f.aircraft])]
        if scenario.flights and not members:
            hint = "a flight is in a group only if it fits all of the group's keys"
            return f"concerns nobody: no flight is in the group {group.name}", hint
    if members and rule.hours and not any(_is_about(flight, rule) for flight in members):
        hours = f"from {clock(rule.hours.start)} to {clock(rule.hours.end)}"
        times = sorted(flight.time for flight in members)
        hint = f"their times run from {clock(times[0])} to {clock(times[-1])}"
        return f"concerns nobody: none of its flights is due {hours}", hint
    return None


def _is_about(flight: Flight, rule: OwnRule) -> bool:
    until = flight.time
    if rule.goes_by_the_clock:
        until = max(until, flight.booked_takeoff or 0.0) + _ON_THE_GROUND
    return rule.hours is None or any(rule.hours.spans(flight.time, until))


def _has_weight(scenario: Scenario, substance: str) -> bool:
    """Tells whether the objective weighs a substance. Fuel also counts through what follows from it."""
    terms = [substance, *(each.name for each in by_fuel() if substance == "fuel")]
    return any(getattr(scenario.settings.objective, term) for term in terms)


def _changes_nothing(scenario: Scenario, rule: OwnRule) -> Reason | None:
    airport, form = scenario.airport, rule.form
    if isinstance(form, Counts) and not _has_weight(scenario, form.substance):
        hint = f"give it one, as in `objective {{ fuel: 1, {form.substance}: 1 }}`"
        return f"does nothing: {form.substance} has no weight in the objective", hint
    if isinstance(form, AvoidTurn) and not turns_between(airport, form.from_taxiway, form.onto_taxiway):
        hint = "a turn is made at a node that both taxiways have"
        return f"does nothing: {form.from_taxiway} does not lead onto {form.onto_taxiway}", hint
    if isinstance(form, FormWithPlace) and not form.place.taxiways:
        # A speed limit needs some length of a segment. For the other rules, a node is enough.
        shares = area_of(airport, form.place).shares.values()
        if not any(enters < leaves or not isinstance(form, KeepBelow) for enters, leaves in shares):
            hint = "list taxiways, or nodes that a segment joins, or draw the corners round some pavement"
            return f"does nothing: no segment lies in {form.place.name}", hint
    return None


def _partly_one_way(scenario: Scenario, name: str, form: OneWay) -> Iterator[Finding]:
    steps, covered = scenario.airport.steps, {*form.against, *(step[::-1] for step in form.against)}
    left = sorted(scenario.airport.taxiways.get(form.taxiway, frozenset()) - covered)
    if two_way := [(a, b) for a, b in left if a < b and (a, b) in steps and (b, a) in steps]:
        message = f"rule {name} leaves part of {form.taxiway} two-way: {listed(map(' <-> '.join, two_way))}"
        hint = "its direction stops where the taxiway forks or has a gap; another rule can cover the rest"
        note = Diagnostic("partly-one-way", message, scenario.place("rule", name), hint, "note")
        yield Finding(note, position_of(scenario, two_way[0][0]))
