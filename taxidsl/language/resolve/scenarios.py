"""Statements into scenarios: every name looked up, and every value in SI."""

from collections import ChainMap
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

from taxidsl.domain import limits
from taxidsl.domain.diagnostic import Span
from taxidsl.domain.flight import Flight
from taxidsl.domain.scenario import BUILT_IN_MODES, Scenario
from taxidsl.language.diagnostics.codes import ALLOWABLE, CODES
from taxidsl.language.diagnostics.findings import Findings
from taxidsl.language.resolve.blocks import by_name
from taxidsl.language.resolve.events import read_closure, read_event
from taxidsl.language.resolve.fleet import Fleet, built_in, read_fleet
from taxidsl.language.resolve.flights import Known, listed, read_flights
from taxidsl.language.resolve.layout import Places, read_airport
from taxidsl.language.resolve.modes import read_modes
from taxidsl.language.resolve.schedule_block import schedules_of
from taxidsl.language.resolve.settings import read_settings
from taxidsl.language.syntax.document import FLIGHT_KINDS, having
from taxidsl.language.syntax.tree import Statement

BASELINE = "baseline"


def resolve(
    statements: list[Statement], path: Path, replacement: Path | None, findings: Findings
) -> dict[str, Scenario]:
    """The file's own scenario, then each that it declares. `replacement` is a schedule for `--flights`."""
    places: Places = {}
    airport = read_airport(statements, path, places, findings)
    empty = Scenario(airport, {}, allowed=_allowed(statements, findings), places=places)
    base, fleet = _with_definitions(empty, built_in(), statements, places, findings)
    known = Known(airport, base.aircraft, _mode_names(base.modes))
    entries = [listed(statement, findings) for statement in having(statements, *FLIGHT_KINDS)]
    entries += schedules_of(having(statements, "flights"), replacement, known, len(entries), findings)
    base = replace(base, flights=read_flights(entries, known, places, findings))
    flights = base.flights_by_id
    study = {BASELINE: _with_events(base, statements, flights, known, places, findings)}
    for name, statement in _declared(statements, findings).items():
        inner, own = list(statement.inner), ChainMap[tuple[str, str], Span]({}, places)
        changed, _ = _with_definitions(replace(study[BASELINE], places=own), fleet, inner, own, findings)
        study.setdefault(name, _with_events(changed, inner, flights, known, own, findings))
    return study


def _declared(statements: list[Statement], findings: Findings) -> dict[str, Statement]:
    found = having(statements, "scenario")
    if len(found) > limits.SCENARIOS:
        findings.refuse(f"there are more than {limits.SCENARIOS:,} scenarios", found[limits.SCENARIOS].title)
    for statement in found:
        if statement.title.text == BASELINE:
            findings.error(
                "bad-scenario", f"{BASELINE} is the name of the file's own scenario", statement.title
            )
        for runway in having(statement.inner, "runway"):
            findings.error("bad-scenario", "a scenario cannot change the layout", runway.keyword)
    return by_name(found, findings)


def _mode_names(modes: Iterable[str]) -> set[str]:
    return {*BUILT_IN_MODES, *modes}


def _with_definitions(
    base: Scenario, fleet: Fleet, statements: list[Statement], places: Places, findings: Findings
) -> tuple[Scenario, Fleet]:
    modes = read_modes(statements, base.modes, places, findings)
    settings = read_settings(statements, base.settings, _mode_names(modes), places, findings)
    fleet = read_fleet(statements, fleet, _mode_names(modes), places, findings)
    return replace(base, aircraft=fleet.aircraft, settings=settings, modes=modes), fleet


def _with_events(
    base: Scenario,
    statements: list[Statement],
    flights: Mapping[str, Flight],
    known: Known,
    places: Places,
    findings: Findings,
) -> Scenario:
    closures = list(base.closures)
    for statement in having(statements, "closure"):
        if closure := read_closure(statement, base.airport, findings):
            places["closure", str(len(closures))] = statement.title.span
            closures.append(closure)
    base = replace(base, closures=tuple(closures))
    events = [
        (event, statement.words[0].span)
        for statement in having(statements, "event")
        if (event := read_event(statement, flights, known, findings))
    ]
    if not events:
        return base
    earlier = [(event, places["event", str(i)]) for i, event in enumerate(base.events)]
    in_order = sorted([*earlier, *events], key=lambda pair: pair[0].time)
    places.update({("event", str(i)): span for i, (_, span) in enumerate(in_order)})
    return replace(base, events=tuple(event for event, _ in in_order))


def _allowed(statements: list[Statement], findings: Findings) -> frozenset[str]:
    words = [word for statement in having(statements, "allow") for word in statement.words]
    for word in words:
        if word.text in CODES:
            findings.error("unknown-code", f"{word.text} is an error, and only warnings can be allowed", word)
        elif word.text not in ALLOWABLE:
            hint = findings.suggest(word.text, ALLOWABLE)
            findings.error("unknown-code", f"there is no warning named {word.text}", word, hint)
    return frozenset(word.text for word in words)
