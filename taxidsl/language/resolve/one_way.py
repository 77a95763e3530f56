"""Works out which steps of a taxiway go against a rule such as `all use A only from a1 to a9`."""

import heapq
from collections import defaultdict
from collections.abc import Mapping
from itertools import combinations, pairwise

from taxidsl.domain.airport import Airport, Step
from taxidsl.domain.diagnostic import Diagnostic
from taxidsl.domain.own_rules import DAY, Hours, OneWay, OwnRule
from taxidsl.domain.scenario import Scenario
from taxidsl.language.diagnostics.findings import Findings
from taxidsl.language.resolve.blocks import Places

Neighbours = Mapping[str, list[str]]


class UnclearDirectionError(ValueError):
    """A taxiway has no single way between a rule's two nodes. The message says why."""


def steps_against(airport: Airport, taxiway: str, first: str, last: str) -> tuple[Step, ...]:
    """Returns the steps that go against the shortest way along a taxiway from `first` to `last`.

    That direction carries on beyond both nodes, until the taxiway ends, forks or has gone round. Branches
    stay two-way. Raises `UnclearDirectionError` if there is no single such way.
    """
    beside: dict[str, list[str]] = defaultdict(list)
    for start, end in sorted(airport.taxiways[taxiway]):
        beside[start].append(end)
    line = _shortest(airport, beside, first, last)
    line = _carried_on(beside, _carried_on(beside, line)[::-1])[::-1]
    if ends := _loop_beside(beside, line):
        raise UnclearDirectionError(f"it has two ways between {ends[0]} and {ends[1]}")
    return tuple((end, start) for start, end in pairwise(line))


def _shortest(airport: Airport, beside: Neighbours, first: str, last: str) -> list[str]:
    queue, came_from, distances = [(0.0, first, first)], dict[str, str](), dict[str, float]()
    while queue:
        distance, node, before = heapq.heappop(queue)
        if node == last and node in distances and distance - distances[node] < 0.001:
            raise UnclearDirectionError(f"it has two equally long ways from {first} to {last}")
        if node not in came_from:
            came_from[node], distances[node] = before, distance
            for after in beside[node]:
                heapq.heappush(queue, (distance + airport.length(node, after), after, node))
    if last not in came_from:
        raise UnclearDirectionError(f"{first} and {last} are on parts of it that do not join")
    line = [last]
    while line[-1] != first:
        line.append(came_from[line[-1]])
    return line[::-1]


def _carried_on(beside: Neighbours, line: list[str]) -> list[str]:
    line, passed = list(line), set(line)
    while line[0] != line[-1]:
        onward = [node for node in beside[line[-1]] if node != line[-2]]
        if len(onward) != 1 or (onward[0] in passed and onward[0] != line[0]):
            break
        line.append(onward[0])
        passed.add(onward[0])
    return line


def _loop_beside(beside: Neighbours, line: list[str]) -> tuple[str, str] | None:
    """Returns two nodes of the line that the rest of the taxiway also joins, if there are any."""
    covered, reached_from = {*pairwise(line), *pairwise(line[::-1])}, {node: node for node in line}
    waiting = list(line)
    while waiting:
        node = waiting.pop()
        for after in (after for after in beside[node] if (node, after) not in covered):
            if after not in reached_from:
                reached_from[after] = reached_from[node]
                waiting.append(after)
            elif reached_from[after] != reached_from[node]:
                return reached_from[after], reached_from[node]
    return None


def report_contrary(rules: list[OwnRule], scenario: Scenario, places: Places, findings: Findings) -> None:
    """Reports one-way rules that send the same flights opposite ways, and so close a taxiway."""
    one_way = [(r, r.form) for r in rules if isinstance(r.form, OneWay) and r.price is None]
    for (one, mine), (other, theirs) in combinations(one_way, 2):
        if mine.taxiway != theirs.taxiway or {step[::-1] for step in mine.against}.isdisjoint(theirs.against):
            continue
        if _share_hours(one.hours, other.hours) and (whom := _common(scenario, one, other)):
            message = f"the rules {one.name} and {other.name} send {whom} opposite ways on {mine.taxiway}"
            hint = "give them other hours or other groups; to close a taxiway, use `avoid`"
            related = ((places["rule", one.name], f"rule {one.name} is here"),)
            where = places["rule", other.name]
            findings.add(Diagnostic("contrary-rules", message, where, hint, related=related))


def _share_hours(one: Hours | None, other: Hours | None) -> bool:
    if one is None or other is None:
        return True
    since = max(one.start, other.start)
    spans = [list(hours.spans(since, since + DAY)) for hours in (one, other)]
    return any(a < d and c < b for a, b in spans[0] for c, d in spans[1])


def _common(scenario: Scenario, one: OwnRule, other: OwnRule) -> str:
    """Returns the name of a group or a flight that both rules concern, or an empty string."""
    if one.group == other.group:
        return one.group.name
    for flight in scenario.flights:
        if all(rule.group.has(flight, scenario.aircraft[flight.aircraft]) for rule in (one, other)):
            return flight.id
    return ""
