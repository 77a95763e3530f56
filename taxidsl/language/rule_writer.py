"""Writes a file's own rules as .tx text, with their groups and areas."""

from typing import assert_never

from taxidsl.domain import own_rules as forms
from taxidsl.domain.own_rules import BUILT_IN_GROUPS, EVERYONE, Group, OwnRule, Place
from taxidsl.domain.scenario import Scenario
from taxidsl.language import keys, spelling
from taxidsl.language.spelling import entries, name, number, time


def rule_lines(scenario: Scenario) -> tuple[list[str], list[str]]:
    """Returns the lines for the groups and areas that are in use, and the lines for the rules."""
    rules = scenario.own_rules
    used = [*(rule.group for rule in rules), *(pool.group for pool in scenario.pools)]
    used += [rule.form.leaders for rule in rules if isinstance(rule.form, forms.KeepBehind)]
    groups = dict.fromkeys(group for group in used if group not in BUILT_IN_GROUPS.values())
    with_a_place = forms.Avoid, forms.AtMost, forms.KeepBelow, forms.Counts
    spoken_of = (rule.form.place for rule in rules if isinstance(rule.form, with_a_place))
    not_taxiways = (place for place in spoken_of if place != Place(place.name, taxiways=(place.name,)))
    areas = dict.fromkeys([*scenario.areas, *not_taxiways])
    lines = [f"rule {name(rule.name)}: {rule_text(rule)}" for rule in rules]
    return [*map(_group, groups), *map(_area, areas)], lines


def _group(group: Group) -> str:
    given = {key: getattr(group, key) for key in keys.GROUP if getattr(group, key) is not None}
    return f"group {name(group.name)} {{ {', '.join(entries(given or {'flights': ['*']}, keys.GROUP))} }}"


def _area(area: Place) -> str:
    listed = {key: getattr(area, key) for key in ("taxiways", "nodes") if getattr(area, key)}
    items = entries(listed, keys.AREA)
    if area.corners:
        items.append(f"corners: [{', '.join(map(spelling.point, area.corners))}]")
    return f"area {name(area.name)} {{ {', '.join(items)} }}"


def rule_text(rule: OwnRule) -> str:
    """Returns a rule as it is written after its name and the colon."""
    hours = f" from {time(rule.hours.start)} to {time(rule.hours.end)}" if rule.hours else ""
    price = "" if rule.price is None else f" or pay {_amount(rule.price, 'price')}"
    return _form(rule) + hours + price


def _form(rule: OwnRule) -> str:
    who = name(rule.group.name)
    match rule.form:
        case forms.Avoid(place):
            return f"{who} avoid {name(place.name)}"
        case forms.AvoidTurn(one, other):
            return f"{who} avoid turn {name(one)} -> {name(other)}"
        case forms.OneWay(taxiway, first, last):
            return f"{who} use {name(taxiway)} only from {name(first)} to {name(last)}"
        case forms.AtMost(count, place):
            return f"at most {count} of {who} in {name(place.name)}"
        case forms.KeepBelow(speed, place):
            return f"{who} keep below {_amount(speed, 'speed')} in {name(place.name)}"
        case forms.StopAt(nodes, seconds, holdover):
            limit = "" if holdover is None else f" holdover {_amount(holdover, 'holdover')}"
            return f"{who} stop at {_one_or_more(nodes)} for {_amount(seconds, 'stop')}{limit}"
        case forms.Priority(factor):
            return f"{who} have priority {number(factor)}"
        case forms.Counts(substance, factor, place):
            whose = "" if rule.group == EVERYONE else f" of {who}"
            return f"{substance}{whose} counts {number(factor)} x in {name(place.name)}"
        case forms.KeepBehind(seconds, leaders):
            return f"{who} keep {_amount(seconds, 'interval')} behind {name(leaders.name)}"
        case forms.UseRunway(runways):
            return f"{who} use runway {_one_or_more(runways)}"
        case forms.UseFullLength():
            return f"{who} use full length"
        case _:
            assert_never(rule.form)


def _one_or_more(names: tuple[str, ...]) -> str:
    return name(names[0]) if len(names) == 1 else f"[{', '.join(map(name, names))}]"


def _amount(value: float, key: str) -> str:
    return spelling.quantity(value, keys.RULE[key].units)
