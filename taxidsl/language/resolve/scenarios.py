"""Resolves a file's statements into a draft, and a scenario's statements into a changed draft."""

from collections import ChainMap
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from taxidsl.domain.aircraft import Fleet
from taxidsl.domain.diagnostic import Span
from taxidsl.domain.draft import ScenarioDraft, TrafficRequest
from taxidsl.domain.runway_pavement import as_drawn
from taxidsl.domain.scenario import BUILT_IN_MODES, Scenario
from taxidsl.language import keys
from taxidsl.language.diagnostics.codes import ALLOWABLE, CODES
from taxidsl.language.diagnostics.findings import Findings
from taxidsl.language.resolve.blocks import Places, read_setting_block
from taxidsl.language.resolve.editing import edited
from taxidsl.language.resolve.event_statements import read_closures, read_events
from taxidsl.language.resolve.fleet import built_in, read_fleet
from taxidsl.language.resolve.flight_list import Roster, about_flights, changed_entries
from taxidsl.language.resolve.flights import Known, Listed, listed, read_flights
from taxidsl.language.resolve.groups import read_groups
from taxidsl.language.resolve.layout import read_airport
from taxidsl.language.resolve.modes import read_modes, with_pools
from taxidsl.language.resolve.rule_statements import with_own_rules
from taxidsl.language.resolve.schedule_block import schedules_of
from taxidsl.language.resolve.settings import read_settings
from taxidsl.language.resolve.wishes import read_wishes
from taxidsl.language.syntax.tree import FLIGHT_KINDS, Statement, having

_LAYOUT = ("airport", "node", "stand", "taxiway", "runway", "remove")


@dataclass(frozen=True)
class Baseline:
    """The draft of the file as it stands, with what its scenarios need in order to start from it."""

    draft: ScenarioDraft
    path: Path
    statements: list[Statement]
    fleet: Fleet
    roster: Roster
    places: Places


def resolve(
    statements: list[Statement], path: Path, replacement: Path | None, findings: Findings
) -> Baseline:
    """Resolves the file without its scenarios. `replacement` is a schedule that `--flights` names."""
    for removal in having(statements, "remove"):
        hint = "put it in one: scenario NAME { remove ... }"
        findings.error("bad-scenario", "`remove` stands only in a scenario", removal.keyword, hint)
    places: Places = {}
    empty = Scenario(read_airport(statements, path, places, findings), {}, places=places)
    base, fleet = _with_definitions(empty, built_in(), statements, places, findings)
    known = _known(base)
    written = [listed(statement, findings) for statement in having(statements, *FLIGHT_KINDS)]
    schedules = having(statements, "flights")
    scheduled = schedules_of(schedules, replacement, known, len(written), findings, folder=path.parent)
    roster = Roster(written, scheduled, schedules)
    base = replace(base, flights=read_flights(roster.entries, known, places, findings))
    traffic = _traffic(statements, TrafficRequest(), places, findings)
    draft = _draft(base, traffic, statements, roster.entries, places, findings)
    statements = [found for found in statements if found.keyword.written not in ("scenario", "remove")]
    return Baseline(draft, path, statements, fleet, roster, places)


def resolve_changed(base: Baseline, own: list[Statement], findings: Findings) -> ScenarioDraft:
    """Resolves the file with a scenario's `own` statements. Layout and flights are reread only if changed."""
    before, places = base.draft.scenario, ChainMap[tuple[str, str], Span]({}, base.places)
    statements, airport, entries = edited(base.statements, own, findings), before.airport, base.roster.entries
    if having(own, *_LAYOUT):
        airport = read_airport(statements, base.path, places, findings, centre=airport.origin)
        airport = replace(airport, credit=airport.credit or before.airport.credit)
    changed = replace(before, airport=airport, places=places)
    changed, _ = _with_definitions(changed, base.fleet, own, places, findings)
    if having(own, *_LAYOUT) or about_flights(own):
        known = _known(changed)
        entries = changed_entries(base.roster, own, known, findings)
        changed = replace(changed, flights=read_flights(entries, known, places, findings))
    traffic = _traffic(own, base.draft.traffic, places, findings)
    return _draft(changed, traffic, statements, entries, places, findings)


def _traffic(
    statements: list[Statement], base: TrafficRequest, places: Places, findings: Findings
) -> TrafficRequest:
    given = read_setting_block(having(statements, "traffic"), keys.TRAFFIC, "traffic", places, findings)
    return replace(base, **given.values)


def _known(scenario: Scenario) -> Known:
    return Known(as_drawn(scenario.airport), scenario.aircraft, {*BUILT_IN_MODES, *scenario.modes})


def _draft(
    base: Scenario,
    traffic: TrafficRequest,
    statements: list[Statement],
    entries: Sequence[Listed],
    places: Places,
    findings: Findings,
) -> ScenarioDraft:
    """Adds all that refers to the layout and the flights: rules, tugs, closures, piers and events."""
    day = next((entry.day for entry in entries if entry.day), base.day)
    base = replace(base, allowed=_allowed(statements, findings), day=day)
    groups = read_groups(statements, base, findings)
    base = with_own_rules(base, statements, groups, places, findings)
    base = with_pools(base, statements, groups, places, findings)
    base = replace(base, closures=read_closures(statements, base.airport, places, findings))
    known = _known(base)
    wishes = read_wishes(statements, entries, base, groups, known, findings)
    base = replace(base, events=read_events(statements, base.flights_by_id, known, places, findings))
    return ScenarioDraft(base, wishes, traffic, sound=not findings.errors)


def _with_definitions(
    base: Scenario, fleet: Fleet, statements: list[Statement], places: Places, findings: Findings
) -> tuple[Scenario, Fleet]:
    modes = read_modes(statements, base.modes, places, findings)
    names = {*BUILT_IN_MODES, *modes}
    settings = read_settings(statements, base.settings, names, places, findings)
    fleet = read_fleet(statements, fleet, names, places, findings)
    return replace(base, aircraft=fleet.aircraft, settings=settings, modes=modes), fleet


def _allowed(statements: list[Statement], findings: Findings) -> frozenset[str]:
    words = [word for statement in having(statements, "allow") for word in statement.words]
    for word in words:
        if word.text in CODES:
            findings.error("unknown-code", f"{word.text} is an error, and only warnings can be allowed", word)
        elif word.text not in ALLOWABLE:
            hint = findings.suggest(word.text, ALLOWABLE)
            findings.error("unknown-code", f"there is no warning named {word.text}", word, hint)
    return frozenset(word.text for word in words)
