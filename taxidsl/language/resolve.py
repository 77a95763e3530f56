"""Statements into scenarios: every name looked up, and every value in SI."""

from dataclasses import replace
from pathlib import Path

from taxidsl.domain.scenario import BUILT_IN_MODES, Scenario
from taxidsl.language import limits
from taxidsl.language.blocks import by_name
from taxidsl.language.codes import ALLOWABLE, CODES
from taxidsl.language.document import FLIGHT_KINDS, having
from taxidsl.language.events import read_closure, read_event
from taxidsl.language.findings import Findings
from taxidsl.language.fleet import Fleet, built_in, read_fleet
from taxidsl.language.flights import Known, Listed, listed, read_flights
from taxidsl.language.layout import Places, read_airport
from taxidsl.language.modes import read_modes
from taxidsl.language.schedule_block import schedules_of
from taxidsl.language.settings import read_settings
from taxidsl.language.syntax import Statement

BASELINE = "baseline"


def resolve(
    statements: list[Statement], path: Path, replacement: Path | None, findings: Findings
) -> dict[str, Scenario]:
    """The file's own scenario, and then each that it declares. `replacement` is a schedule for `--flights`."""
    places: Places = {}
    airport = read_airport(statements, path, places, findings)
    empty = Scenario(airport, {}, allowed=_allowed(statements, findings), places=places)
    base, fleet = _with_definitions(empty, built_in(), statements, findings)
    known, places = _known(base), dict(base.places)
    entries: list[Listed] = [listed(statement, findings) for statement in having(statements, *FLIGHT_KINDS)]
    entries += schedules_of(having(statements, "flights"), replacement, known, findings)
    base = replace(base, flights=read_flights(entries, known, places, findings), places=places)
    study = {BASELINE: _with_events(base, statements, findings)}
    variants = by_name(having(statements, "scenario"), findings)
    for name, statement in variants.items():
        if len(study) > limits.SCENARIOS:
            findings.refuse(f"there are more than {limits.SCENARIOS:,} scenarios", statement.title)
        inner = list(statement.inner)
        for runway in having(inner, "runway"):
            findings.error("bad-scenario", "a scenario cannot change the layout", runway.keyword)
        changed = _with_events(_with_definitions(study[BASELINE], fleet, inner, findings)[0], inner, findings)
        if name == BASELINE:
            findings.error(
                "bad-scenario", f"{BASELINE} is the name of the file's own scenario", statement.title
            )
        else:
            study[name] = changed
    return study


def _known(scenario: Scenario) -> Known:
    return Known(scenario.airport, scenario.aircraft, {*BUILT_IN_MODES, *scenario.modes})


def _with_definitions(
    base: Scenario, fleet: Fleet, statements: list[Statement], findings: Findings
) -> tuple[Scenario, Fleet]:
    places = dict(base.places)
    modes = read_modes(statements, base.modes, places, findings)
    names = {*BUILT_IN_MODES, *modes}
    settings = read_settings(statements, base.settings, names, places, findings)
    fleet = read_fleet(statements, fleet, names, places, findings)
    return replace(base, aircraft=fleet.aircraft, settings=settings, modes=modes, places=places), fleet


def _with_events(base: Scenario, statements: list[Statement], findings: Findings) -> Scenario:
    places, known, closures = dict(base.places), _known(base), list(base.closures)
    for statement in having(statements, "closure"):
        if closure := read_closure(statement, base.airport, findings):
            places["closure", str(len(closures))] = statement.title.span
            closures.append(closure)
    events = [(event, base.place("event", str(i))) for i, event in enumerate(base.events)]
    for statement in having(statements, "event"):
        if event := read_event(statement, base.flights_by_id, known, findings):
            events.append((event, statement.words[0].span))
    events.sort(key=lambda pair: pair[0].time)
    places.update({("event", str(i)): span for i, (_, span) in enumerate(events)})
    return replace(base, closures=tuple(closures), events=tuple(event for event, _ in events), places=places)


def _allowed(statements: list[Statement], findings: Findings) -> frozenset[str]:
    words = [word for statement in having(statements, "allow") for word in statement.words]
    for word in words:
        if word.text in CODES:
            findings.error("unknown-code", f"{word.text} is an error, and only warnings can be allowed", word)
        elif word.text not in ALLOWABLE:
            hint = findings.suggest(word.text, ALLOWABLE)
            findings.error("unknown-code", f"there is no warning named {word.text}", word, hint)
    return frozenset(word.text for word in words)
