"""A file's own rules that do nothing, or less than they seem to, and stops that cannot be made."""

from collections.abc import Iterator
from dataclasses import replace

from taxidsl.domain.clock import clock
from taxidsl.domain.diagnostic import Diagnostic
from taxidsl.domain.flight import Flight
from taxidsl.domain.own_rules import (
    AtMost,
    Avoid,
    AvoidTurn,
    Counts,
    KeepBelow,
    OneWay,
    OwnRule,
    Place,
    StopAt,
)
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.substances import by_fuel
from taxidsl.network.reach import Reach
from taxidsl.prepare.checks.finding import Finding, listed, position_of, warning
from taxidsl.rules.rulebook import Rulebook

_ON_THE_GROUND = 3600.0
"""A flight may still be taxiing this long after its slot or its own time."""

Reason = tuple[str, str]
"""Why a rule is idle, and a hint."""


def own_rule_findings(scenario: Scenario) -> Iterator[Finding]:
    for rule in scenario.own_rules:
        if reason := _concerns_nobody(scenario, rule) or _changes_nothing(scenario, rule):
            yield warning(
                "idle-rule", f"rule {rule.name} {reason[0]}", scenario.place("rule", rule.name), reason[1]
            )
        elif isinstance(rule.form, OneWay):
            yield from _partly_one_way(scenario, rule.name, rule.form)


def _concerns_nobody(scenario: Scenario, rule: OwnRule) -> Reason | None:
    """Says why no flight falls under the rule, if none does. A file without flights is not judged."""
    members = [f for f in scenario.flights if rule.group.has(f, scenario.aircraft[f.aircraft])]
    if scenario.flights and not members:
        hint = "a flight is in a group only if it fits all of the group's keys"
        return f"concerns nobody: no flight is in the group {rule.group.name}", hint
    if members and rule.hours and not any(_is_about(flight, rule) for flight in members):
        hours = f"from {clock(rule.hours.start)} to {clock(rule.hours.end)}"
        times = sorted(flight.time for flight in members)
        hint = f"their times run from {clock(times[0])} to {clock(times[-1])}"
        return f"concerns nobody: none of its flights is due {hours}", hint
    return None


def _is_about(flight: Flight, rule: OwnRule) -> bool:
    until = max(flight.time, flight.slot or 0.0) + _ON_THE_GROUND if rule.goes_by_the_clock else flight.time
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
    if isinstance(form, AvoidTurn):
        one, other = (
            airport.taxiways.get(name, frozenset()) for name in (form.from_taxiway, form.onto_taxiway)
        )
        reached = {step[1] for step in one if step in airport.steps}
        if reached.isdisjoint(step[0] for step in other if step in airport.steps):
            hint = "a turn is made at a node that both taxiways have"
            return f"does nothing: {form.from_taxiway} does not lead onto {form.onto_taxiway}", hint
    if isinstance(form, Avoid | AtMost | KeepBelow | Counts) and not _has_pavement(
        scenario, form.place, nodes_count=not isinstance(form, KeepBelow)
    ):
        hint = "list taxiways, or nodes that a segment joins, or draw the corners round some pavement"
        return f"does nothing: no segment lies in {form.place.name}", hint
    return None


def _has_pavement(scenario: Scenario, place: Place, nodes_count: bool) -> bool:
    from taxidsl.verification.pavement import Pavement  # late, since its package loads numpy

    pavement = Pavement(scenario.airport, place)
    lies_in_it = pavement.parts_of if nodes_count else pavement.has_some_of
    return bool(place.taxiways) or any(lies_in_it(*step) for step in scenario.airport.steps)


def _partly_one_way(scenario: Scenario, name: str, form: OneWay) -> Iterator[Finding]:
    steps, covered = scenario.airport.steps, {*form.against, *(step[::-1] for step in form.against)}
    left = sorted(scenario.airport.taxiways.get(form.taxiway, frozenset()) - covered)
    if two_way := [(a, b) for a, b in left if a < b and (a, b) in steps and (b, a) in steps]:
        message = f"rule {name} leaves part of {form.taxiway} two-way: {listed(map(' <-> '.join, two_way))}"
        hint = "its direction stops where the taxiway forks or has a gap; another rule can cover the rest"
        note = Diagnostic("partly-one-way", message, scenario.place("rule", name), hint, "note")
        yield Finding(note, position_of(scenario, two_way[0][0]))


def why_no_stop(scenario: Scenario, flight: Flight) -> str:
    """Returns a hint for a flight without a route, if a holdover or a pad's position is the reason."""
    for rule in scenario.own_rules_of(flight):
        if not isinstance(rule.form, StopAt) or rule.price is not None:
            continue
        if Rulebook(scenario).pace.no_holding.issuperset(rule.form.nodes):
            return (
                f"no flight may hold at {listed(rule.form.nodes)}, so close to a runway: choose another pad"
            )
        lasting = replace(rule, form=replace(rule.form, holdover=None))
        rules = tuple(lasting if other is rule else other for other in scenario.own_rules)
        if lasting != rule and Reach(replace(scenario, own_rules=rules, flights=())).has_route(flight):
            return f"the holdover of rule {rule.name} is shorter than the taxi from any of its pads"
    return ""
