"""Reads the piers and the runway configurations, by which open stands and runways are later assigned."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from glob import escape

from taxidsl.domain.clock import clock
from taxidsl.domain.diagnostic import Diagnostic
from taxidsl.domain.draft import Configuration, Pier, Wishes
from taxidsl.domain.own_rules import Group
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.text import brief
from taxidsl.language import keys
from taxidsl.language.diagnostics.findings import Findings
from taxidsl.language.resolve.blocks import Given, by_name, read_block
from taxidsl.language.resolve.flights import Known, Listed
from taxidsl.language.syntax.tree import Statement, Word, having


def read_wishes(
    statements: list[Statement],
    entries: Sequence[Listed],
    scenario: Scenario,
    groups: Mapping[str, Group],
    known: Known,
    findings: Findings,
) -> Wishes:
    """Returns the file's configurations and piers, with the schedule's registrations, gates and airlines."""
    airlines = {entry.flight.id: entry.airline for entry in entries if entry.airline}
    return Wishes(
        tuple(_configurations(statements, known, findings)),
        tuple(_piers(statements, scenario, airlines, groups, known, findings)),
        {entry.flight.id: entry.registration for entry in entries if entry.registration},
        {entry.flight.id: entry.gate for entry in entries if entry.gate},
        airlines,
    )


def _configurations(statements: list[Statement], known: Known, findings: Findings) -> list[Configuration]:
    found: dict[float, tuple[Configuration, Word]] = {}
    for name, statement in by_name(having(statements, "configuration"), findings).items():
        given = read_block(statement.block, keys.CONFIGURATION, "a configuration", findings)
        if given.sound and not (given.values.get("landing") or given.values.get("takeoff")):
            findings.error("missing-key", "a configuration needs landing or takeoff", statement.title)
        landing, takeoff = (tuple(_runways(given, key, known, findings)) for key in ("landing", "takeoff"))
        start = given.values.get("from", 0.0)
        first = found.setdefault(start, (Configuration(name, landing, takeoff, start), statement.title))[1]
        if first is not statement.title and given.sound:
            message = f"two configurations begin at {clock(start)}; give each its own `from`"
            findings.twice("bad-value", message, statement.title, first)
    return [found[start][0] for start in sorted(found)]


def _runways(given: Given, key: str, known: Known, findings: Findings) -> Iterator[str]:
    airport = known.airport
    ends = [name for name in known.ends if airport.runway_named(name) or not airport.nodes[name].is_stand]
    for word in given.values.get(key, ()):
        if word.text in ends:
            yield word.text
        elif not findings.excused("runway", word.text):
            directions = [way for runway in airport.runways.values() for way in runway.directions]
            findings.unknown("node", word.text, word, directions, f"the runways are {', '.join(directions)}")


def _piers(
    statements: list[Statement],
    scenario: Scenario,
    airlines: Mapping[str, str],
    groups: Mapping[str, Group],
    known: Known,
    findings: Findings,
) -> Iterator[Pier]:
    for name, statement in by_name(having(statements, "pier"), findings).items():
        given = read_block(statement.block, keys.PIER, "a pier", findings)
        group = _group(statement.title, given, groups, findings)
        codes = {code.text for code in given.values.get("airlines") or ()}
        by_airline = frozenset(flight for flight, airline in airlines.items() if airline in codes)
        if given.require(["stands"], "a pier", statement.title, findings):
            stands = frozenset(_stands(given, known, findings))
            yield Pier(name, stands, group, given.values.get("exclusive", False), by_airline)
        if group and scenario.flights and not (by_airline or findings.errors):
            _note_if_idle(statement.title, group, scenario, findings)


def _note_if_idle(title: Word, group: Group, scenario: Scenario, findings: Findings) -> None:
    """Reports a pier that is for none of the flights. Stands are not chosen yet, so they do not count."""
    anywhere = replace(group, stands=None)
    if not any(anywhere.has(flight, scenario.aircraft[flight.aircraft]) for flight in scenario.flights):
        message = f"pier {brief(title.text)} is for none of the flights"
        hint = (
            f"`airlines` go by the start of a flight's name, such as {brief(scenario.flights[0].id)}; "
            "if a schedule has them in a column of their own, map it: columns { airline: … }"
        )
        findings.add(Diagnostic("idle-pier", message, title.span, hint, "note"))


def _group(title: Word, given: Given, groups: Mapping[str, Group], findings: Findings) -> Group | None:
    """Returns the flights that a pier is for. An airline's are named by its code and then a digit."""
    users = bool(given.values.get("airlines")) + ("for" in given.values)
    if given.sound and (users > 1 or not (users or given.values.get("exclusive"))):
        hint = "with neither, `exclusive: yes` keeps all flights off these stands"
        findings.error("missing-key", "a pier needs either airlines or `for` a group", title, hint)
    elif word := given.values.get("for"):
        return findings.look_up("group", word, groups)
    elif airlines := given.values.get("airlines"):
        patterns = (f"{escape(code.text)}{gap}[0-9]*" for code in airlines for gap in ("", " "))
        return Group(title.text, flights=tuple(patterns))
    return None


def _stands(given: Given, known: Known, findings: Findings) -> Iterator[str]:
    stands = [name for name, node in known.airport.nodes.items() if node.is_stand]
    if not given.values["stands"]:
        findings.error("bad-value", "stands lists nothing", given.written["stands"])
    for word in given.values["stands"]:
        name = known.full_name(word.text)
        fitting = [name] if name in stands else [s for s in stands if fnmatchcase(s, word.text)]
        if not fitting and any(sign in word.text for sign in "*?["):
            message = f"no stand fits the pattern {brief(word.text)}"
            findings.error("unknown-node", message, word, "capitals count")
        elif not fitting:
            findings.unknown("node", word.text, word, stands)
        yield from fitting
