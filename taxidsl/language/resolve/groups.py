"""Reads the groups of flights that rules, piers and tugs refer to."""

from collections.abc import Collection
from fnmatch import fnmatchcase

from taxidsl.domain.aircraft import WAKE_CLASSES
from taxidsl.domain.airport import Airport
from taxidsl.domain.own_rules import BUILT_IN_GROUPS, Group
from taxidsl.domain.runway_use import names_for
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.text import brief, either
from taxidsl.language import keys
from taxidsl.language.diagnostics.findings import Findings
from taxidsl.language.resolve.blocks import by_name, read_block
from taxidsl.language.syntax.tree import FLIGHT_KINDS, Statement, Word, having
from taxidsl.language.type_names import report_unknown_type

_NOUNS = {
    "wake": "wake class",
    "aircraft": "aircraft type",
    "kind": "kind of flight",
    "stands": "stand",
    "runways": "runway",
}


def read_groups(statements: list[Statement], scenario: Scenario, findings: Findings) -> dict[str, Group]:
    """Returns the file's groups and the built-in ones. A group that has a mistake is left out."""
    groups = dict(BUILT_IN_GROUPS)
    for name, statement in by_name(having(statements, "group"), findings).items():
        if name in BUILT_IN_GROUPS:
            message = f"the group {name} is built in"
            findings.error("duplicate-name", message, statement.title, "rename this one")
        elif group := _group(statement, scenario, findings):
            groups[name] = group
        else:
            findings.broken("group", name)
    return groups


def _group(statement: Statement, scenario: Scenario, findings: Findings) -> Group | None:
    errors, given = findings.errors, read_block(statement.block, keys.GROUP, "a group", findings)
    if not statement.block:
        findings.error("missing-key", f"a group needs {either(list(keys.GROUP))}", statement.title)
    known: dict[str, Collection[str]] = {
        "wake": WAKE_CLASSES,
        "aircraft": scenario.aircraft,
        "kind": FLIGHT_KINDS,
        "flights": scenario.flights_by_id,
        "stands": scenario.airport.nodes,
        "runways": runway_names(scenario.airport),
    }
    for key, words in given.values.items():
        if not words:
            findings.error("bad-value", f"{key} lists nothing, so no flight fits", given.written[key])
        for word in words:
            # A route is any name, and few of an airport's routes are flown on one day.
            if key != "routes" and word.text not in known[key]:
                _report_unmatched(key, word, known[key], findings)
    listed = {key: tuple(word.text for word in words) for key, words in given.values.items()}
    if findings.errors > errors:
        return None
    patterns = listed.get("runways", ())
    runways = [name for name in known["runways"] if any(fnmatchcase(name, each) for each in patterns)]
    return Group(statement.title.text, runway_ends=names_for(scenario, runways), **listed)


def runway_names(airport: Airport) -> list[str]:
    """Returns the names of the runways, and of their directions."""
    return [name for runway in airport.runways.values() for name in (runway.name, *runway.directions)]


def _report_unmatched(key: str, word: Word, known: Collection[str], findings: Findings) -> None:
    """Reports a name that fits nothing. A missing flight is only a warning, as schedules change."""
    name = word.text
    if any(sign in name for sign in "*?["):
        if key != "flights" and not any(fnmatchcase(other, name) for other in known):
            message = f"no {_NOUNS[key]} fits the pattern {brief(name)}"
            findings.warn("unmatched-name", message, word, "capitals count")
    elif key == "flights":
        if known and not findings.excused("flight", name):
            message = f"there is no flight named {brief(name)}"
            findings.warn("unmatched-name", message, word, findings.suggest(name, known))
    elif key in ("wake", "kind"):
        findings.error("bad-value", f"{key} is {either(list(known))}", word, findings.suggest(name, known))
    elif key == "aircraft":
        report_unknown_type(name, word, known, findings)
    else:
        findings.unknown("runway" if key == "runways" else "node", name, word, known)
