"""Finds the places at which a scenario alters the baseline's layout or rules."""

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from taxidsl.domain.airport import Airport, Point, Runway, Segment, Step
from taxidsl.domain.events import Closing
from taxidsl.domain.own_rules import Place
from taxidsl.domain.runway_pavement import as_drawn
from taxidsl.domain.scenario import Scenario
from taxidsl.outputs.pages.report.own_rules_data import place_of

Line = tuple[Point, Point]
"""A straight piece of the map. A spot has the same point twice."""
Sort = Literal["built", "removed", "closed", "changed"]

_RULE_BLOCKS = ("separation", "wake", "runways")


class Alteration(NamedTuple):
    sort: Sort
    name: str
    lines: list[Line]


def alterations(before: Scenario, after: Scenario) -> list[Alteration]:
    """Returns what was built, removed, closed or changed, each with the lines that it has on the map."""
    old, new = as_drawn(before.airport), as_drawn(after.airport)
    found = [*_segments(old, new), *_stands(old, new), *_runways(old, new), *_closures(before, after)]
    for one, other in ((after, before), (before, after)):
        for rule in one.own_rules:
            if rule not in other.own_rules:
                lines = _lines_in(one.airport, place_of(rule))
                found.append(Alteration("changed", f"rule {rule.name}", lines))
    merged: dict[tuple[Sort, str], list[Line]] = {}
    for sort, name, lines in found:
        merged.setdefault((sort, name), []).extend(lines)
    return [Alteration(sort, name, lines) for (sort, name), lines in merged.items() if lines]


def has_other_rules(before: Scenario, after: Scenario) -> bool:
    """Returns whether the rules differ, which they can do without a place on the map."""
    if before.operational != after.operational or before.own_rules != after.own_rules:
        return True
    return any(getattr(before.settings, block) != getattr(after.settings, block) for block in _RULE_BLOCKS)


def line_of(airport: Airport, step: Step) -> Line:
    start, end = airport.nodes[step[0]], airport.nodes[step[1]]
    return (start.x, start.y), (end.x, end.y)


def _segments(old: Airport, new: Airport) -> Iterator[Alteration]:
    """Yields the segments that differ. One whose node has moved is both removed and built."""

    def by_line(airport: Airport) -> dict[frozenset[Point], tuple[Line, Segment]]:
        lines = ((line_of(airport, (each.start, each.end)), each) for each in airport.segments)
        return {frozenset(line): (line, segment) for line, segment in lines}

    was, now = by_line(old), by_line(new)
    for key, (line, segment) in (was | now).items():
        sort: Sort = "built" if key not in was else "removed" if key not in now else "changed"
        if was.get(key) != now.get(key):
            yield Alteration(sort, segment.taxiway or "", [line])


def _stands(old: Airport, new: Airport) -> Iterator[Alteration]:
    """Yields the stands that come or go, and any node that has other limits or another place."""
    for name, node in {**old.nodes, **new.nodes}.items():
        sort: Sort = "built" if name not in old.nodes else "removed" if name not in new.nodes else "changed"
        if old.nodes.get(name) != new.nodes.get(name) and (node.is_stand or sort == "changed"):
            yield Alteration(sort, name, [((node.x, node.y), (node.x, node.y))])


def _runways(old: Airport, new: Airport) -> Iterator[Alteration]:
    """Yields the runways that differ, other than by an exit whose taxiway the map shows anyway."""
    shared = old.nodes.keys() & new.nodes.keys()

    def facts(runway: Runway) -> object:
        ends = [runway.end_of(direction) for direction in runway.directions]
        ways = [nodes and shared.intersection(nodes) for end in ends for nodes in (end.entries, end.exits)]
        times = runway.strip, runway.landing, runway.takeoff
        return runway.start, runway.end, times, [end.displaced for end in ends], ways

    for name, runway in {**old.runways, **new.runways}.items():
        sort: Sort = (
            "built" if name not in old.runways else "removed" if name not in new.runways else "changed"
        )
        if sort != "changed" or facts(old.runways[name]) != facts(runway):
            yield Alteration(sort, name, [(runway.start, runway.end)])


def _closures(before: Scenario, after: Scenario) -> Iterator[Alteration]:
    was, now = (each.after(e for e in each.events if isinstance(e, Closing)) for each in (before, after))
    sides: list[tuple[Sort, Scenario, Scenario]] = [("closed", now, was), ("changed", was, now)]
    for sort, one, other in sides:
        for closure in one.closures:
            if closure not in other.closures:
                runway = one.airport.closed_runway(closure.taxiway)
                lines = _lines_in(one.airport, Place("", taxiways=(closure.taxiway,)))
                yield Alteration(sort, closure.taxiway, [(runway.start, runway.end)] if runway else lines)


def _lines_in(airport: Airport, place: Place) -> list[Line]:
    paved: Iterable[Step] = (step for name in place.taxiways for step in airport.taxiways.get(name, ()))
    steps = sorted({(min(step), max(step)) for step in paved} | {(node, node) for node in place.nodes})
    outline = zip(place.corners, (*place.corners[1:], *place.corners[:1]), strict=True)
    return [*(line_of(airport, step) for step in steps), *outline]
