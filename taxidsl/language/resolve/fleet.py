"""Reads engines and aircraft types: the built-in ones, and a file's own on top of them."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from taxidsl.domain import substances
from taxidsl.domain.aircraft import WAKE_CLASSES, AircraftType, Engine, EnginePoint, Fleet, class_by_mass
from taxidsl.domain.diagnostic import InputError
from taxidsl.files.cache import cached
from taxidsl.files.disk import shipped
from taxidsl.language import keys
from taxidsl.language.diagnostics.findings import Findings
from taxidsl.language.resolve.blocks import Given, Places, by_name, read_block
from taxidsl.language.resolve.modes import read_machines
from taxidsl.language.resolve.settings import look_up_mode
from taxidsl.language.resolve.values import quantity
from taxidsl.language.syntax.parser import parse
from taxidsl.language.syntax.tree import Section, Source, Statement, Word, having

_ESSENTIAL = ("engines", "takeoff_mass", "landing_mass")
_COMMON_JETS = "aircraft.tx"
_MORE_CODES = "families.tx"


@cache
def built_in() -> Fleet:
    """Returns the engines and types in `airports/fleet`. They are cached, since parsing them takes 0.2 s."""
    paths = sorted((shipped("airports") / "fleet").glob("*.tx"))
    # The result depends on the files, on the code that reads them, and on the table of substances.
    package = Path(__file__).parents[2]
    code = sorted(path for part in ("domain", "language") for path in (package / part).rglob("*.py"))
    made_from = b"".join(path.read_bytes() for path in (*paths, *code)) + repr(substances.TABLE).encode()
    return cached("fleet", made_from, lambda: _parsed_fleet(paths))


def _parsed_fleet(paths: list[Path]) -> Fleet:
    findings = Findings()
    sources = (Source(path.name, path.read_text(encoding="utf-8")) for path in paths)
    parsed = (statement for source in sources for statement, _ in parse(source, findings))
    statements = [each for each in parsed if isinstance(each, Statement)]
    more_codes = [each for each in statements if each.keyword.source.name == _MORE_CODES]
    definitions = [each for each in statements if each.keyword.source.name != _MORE_CODES]
    defined = read_fleet(definitions, Fleet(), (), {}, findings)
    fleet = read_fleet(more_codes, defined, (), {}, findings)
    if findings.errors:
        raise InputError(findings.sorted())
    types, models = {}, {}
    for statement in having(definitions, "aircraft"):
        name, line = statement.title.text, statement.title.span.text
        aircraft, is_rare = fleet.types[name], statement.keyword.source.name != _COMMON_JETS
        # A class that the mass gives anyway is not pinned, so that it follows a mass that a file changes.
        wake = None if aircraft.wake == class_by_mass(aircraft.takeoff_mass) else aircraft.wake
        types[name] = replace(aircraft, wake=wake, rare=is_rare)
        models[name] = tuple(line.partition("# ")[2].partition(";")[0].split(" or "))
    common = Fleet(types=Fleet(types=types).common, aliases=defined.aliases)
    rare_codes = frozenset(fleet.aircraft.keys() - common.aircraft.keys())
    return Fleet(fleet.engines, types, fleet.aliases, models, rare_codes)


def read_fleet(
    statements: list[Statement], base: Fleet, modes: Collection[str], places: Places, findings: Findings
) -> Fleet:
    """Returns `base` with these statements' engines and types added or changed."""
    engines = dict(base.engines)
    for name, statement in by_name(having(statements, "engine"), findings).items():
        if engine := _engine(statement, findings):
            engines[name], places["engine", name] = engine, statement.title.span
        else:
            findings.broken("engine", name)
    types = dict(base.types)
    for name, known in base.types.items():
        if engines[known.engine.name] is not known.engine:
            types[name] = replace(known, engine=engines[known.engine.name])
    before, claimed = replace(base, types=types).aircraft, {}
    own = by_name(having(statements, "aircraft"), findings)
    titles = {name: statement.title for name, statement in own.items()}
    for name, statement in own.items():
        given = read_block(statement.block, keys.AIRCRAFT, "an aircraft", findings, nested=["apu"])
        given.values |= read_machines(given.sections, findings)
        look_up_mode(given, modes, findings)
        for word in given.values.pop("aliases", ()):
            if titles.setdefault(word.text, word) is not word:
                findings.twice("duplicate-name", f"{word.text} is defined twice", word, titles[word.text])
            else:
                claimed[word.text] = name
        # A file may have defined this name before it was built in, and must not come to mean something else.
        existing = (
            None if name in base.rare_codes and given.written.keys() >= set(_ESSENTIAL) else before.get(name)
        )
        if aircraft := _aircraft(statement.title, given, existing, engines, findings):
            types[name], places["aircraft", name] = aircraft, statement.title.span
    for code in titles:
        findings.broken("aircraft", code)
    hidden = _hidden(base.rare_codes, titles)
    heirs = {code: claimed.get(name, name) for code, name in hidden.items()} | claimed
    types = {name: aircraft for name, aircraft in types.items() if name not in heirs}
    aliases = {code: heirs.get(name, name) for code, name in base.aliases.items() if code not in hidden}
    return Fleet(engines, types, aliases | claimed, base.models, base.rare_codes.difference(titles))


def _hidden(rare_codes: Collection[str], own: Collection[str]) -> dict[str, str]:
    """Returns the file's own spelling of each rare code, such as `at76`, which AT76 then stands for."""
    spelt = {name.upper().replace(" ", ""): name for name in own}
    return {code: name for code, name in spelt.items() if code in rare_codes and code not in own}


def _aircraft(
    name: Word, given: Given, before: AircraftType | None, engines: Mapping[str, Engine], findings: Findings
) -> AircraftType | None:
    """Returns a new type if the block has every essential key, and else `before` with the block's changes."""
    whole = before is None or given.written.keys() >= set(_ESSENTIAL)
    complete = not whole or given.require(_ESSENTIAL, "a new aircraft type", name, findings)
    values: dict[str, Any] = dict(given.values)
    if "engines" in values:
        values["engine_count"], engine = values.pop("engines")
        values["engine"] = findings.look_up("engine", engine, engines)
        if values["engine"] is None:
            return None
    if not complete:
        return None
    if whole or not before:
        aircraft = AircraftType(name.text, **values)
    else:
        aircraft = replace(before, name=name.text, rare=False, **values)
    least, most = aircraft.min_speed, aircraft.max_speed
    if least > most:
        if given.sound:
            message = f"min_speed ({least:.3g} m/s) is above max_speed ({most:.3g} m/s)"
            findings.error("bad-value", message, given.written.get("min_speed") or given.written["max_speed"])
        return None
    if given.sound:
        _check_flows(aircraft, name, given, findings)
    return _with_type_wake(aircraft, before) if before else aircraft


def _check_flows(aircraft: AircraftType, name: Word, given: Given, findings: Findings) -> None:
    most = aircraft.engine_count * max(point.fuel for point in aircraft.engine.points)
    for key in ("hold_flow", "taxi_flow"):
        if (flow := getattr(aircraft, key) or 0.0) > most:
            message = f"{key} ({flow:.3g} kg/s) is more than the engines burn at their highest `at` point"
            findings.error("bad-value", message, given.written.get(key, name), "check the unit")
    if aircraft.taxi_flow and aircraft.taxi_flow < (aircraft.hold_flow or 0.0):
        where = given.written.get("taxi_flow") or given.written.get("hold_flow", name)
        findings.error("bad-value", "taxi_flow is below hold_flow, but rolling takes no less fuel", where)


def _with_type_wake(aircraft: AircraftType, before: AircraftType) -> AircraftType:
    """Returns the type with its earlier mass, and its earlier wake class if a lower mass would lower that."""
    had = before.wake or before.type_wake or before.wake_class
    aircraft = replace(aircraft, type_wake=None, type_mass=max(before.takeoff_mass, before.type_mass))
    is_lowered = aircraft.wake is None and WAKE_CLASSES.index(aircraft.wake_class) < WAKE_CLASSES.index(had)
    return replace(aircraft, type_wake=had) if is_lowered else aircraft


def _engine(statement: Statement, findings: Findings) -> Engine | None:
    errors, name = findings.errors, statement.title
    given = read_block(statement.block, keys.ENGINE, "an engine", findings, nested=["at"])
    given.require(["rated_thrust"], "an engine", name, findings)
    points: dict[float, tuple[EnginePoint, Word]] = {}
    for section in given.sections:
        if (point := _point(section, findings)) and section.label:
            first = points.setdefault(round(point.thrust, 6), (point, section.label))[1]
            if first is not section.label:
                findings.twice("repeated-key", f"at {first.text} is given twice", section.label, first)
    if len(given.sections) < 2 and not given.misspelt:
        hint = "add one such as: at 30 % { fuel: 0.34 kg/s, NOx: 10.8 g/kg, CO: 1.6 g/kg, HC: 0.1 g/kg }"
        findings.error("missing-key", "an engine needs at least two `at` points", name, hint)
    if findings.errors > errors:
        return None
    values = given.values
    rising = tuple(points[thrust][0] for thrust in sorted(points))
    mixed = values.get("exhaust") == "mixed"
    return Engine(name.text, values["rated_thrust"], rising, values.get("bypass_ratio", 0.0), mixed)


def _point(section: Section, findings: Findings) -> EnginePoint | None:
    given = read_block(section.block, keys.ENGINE_POINT, "an `at` point", findings)
    needed = ["fuel", *(substance.name for substance in substances.by_thrust() if substance.required)]
    complete = given.require(needed, "an `at` point", section.key, findings)
    if section.label is None or section.label.type != "QUANTITY":
        findings.error("wrong-type", "`at` takes a share of the rated thrust, such as 7 %", section.key)
        return None
    thrust = quantity(section.label, "the thrust", keys.SHARE, findings)
    return EnginePoint(thrust, **given.values) if complete and thrust is not None else None
