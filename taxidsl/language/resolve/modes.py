"""Reads the ways of taxiing, the tugs and APUs that they use, and the pools of tugs."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from taxidsl.domain.aircraft import TaxiMode
from taxidsl.domain.amounts import Amounts
from taxidsl.domain.own_rules import Group
from taxidsl.domain.scenario import BUILT_IN_MODES, Scenario
from taxidsl.domain.tugs import BEHIND_A_TUG, Pool
from taxidsl.language import keys
from taxidsl.language.diagnostics.findings import Findings
from taxidsl.language.resolve.blocks import Places, by_name, read_block
from taxidsl.language.resolve.settings import look_up_mode
from taxidsl.language.syntax.tree import Section, Statement, Word, having


def read_modes(
    statements: list[Statement], base: Mapping[str, TaxiMode], places: Places, findings: Findings
) -> dict[str, TaxiMode]:
    """Returns `base` with these statements' modes added. A mode that exists already changes key by key."""
    modes = dict(base)
    ways = (found for found in having(statements, "mode") if found.title.text not in keys.ACTIONS)
    for name, statement in by_name(ways, findings).items():
        before = base.get(name) or BUILT_IN_MODES.get(name) or TaxiMode(name)
        given = read_block(statement.block, keys.TAXI_MODE, "a way of taxiing", findings, ["tug", "apu"])
        if isinstance(running := given.values.get("engines"), int):
            given.values["engine_share"] = 1.0
        elif running is not None:
            given.values |= {"engines": None, "engine_share": running}
        modes[name] = replace(before, **given.values, **read_machines(given.sections, findings))
        places["mode", name] = statement.title.span
    return modes


def read_machines(sections: list[Section], findings: Findings) -> dict[str, Any]:
    """Returns the mass flows of each `tug` or `apu` block, by the block's name."""
    seen: dict[str, Word] = {}
    machines = {}
    for section in sections:
        name = section.key.text
        if seen.setdefault(name, section.key) is not section.key:
            findings.twice("repeated-key", f"{name} is given twice", section.key, seen[name])
        machines[name] = _machine(section, findings)
    return machines


def _machine(section: Section, findings: Findings) -> Amounts:
    """Returns the mass flows that follow from the fuel flow and the indices of a tug or an APU."""
    owner = f"the {section.key.text}"
    if section.label is not None:
        findings.error("wrong-type", f"{owner} takes no name", section.label)
    given = read_block(section.block, keys.MACHINE, owner, findings)
    if not given.require(["fuel"], owner, section.key, findings):
        return Amounts()
    flow: float = given.values["fuel"]
    return Amounts(**{**given.values, "fuel": 1.0}) * flow


def with_pools(
    scenario: Scenario,
    statements: list[Statement],
    groups: Mapping[str, Group],
    places: Places,
    findings: Findings,
) -> Scenario:
    """Returns the scenario with its pools of tugs, and with the mode `towed` if a pool needs it."""
    pools, modes = [], {BEHIND_A_TUG.name: BEHIND_A_TUG, **BUILT_IN_MODES, **scenario.modes}
    for name, statement in sorted(by_name(having(statements, "tugs"), findings).items()):
        given = read_block(statement.block, keys.TUGS, "a pool of tugs", findings)
        look_up_mode(given, modes, findings)
        word = given.values.pop("for", None)
        if word and (group := findings.look_up("group", word, groups)):
            given.values["group"] = group
        if given.require(["count"], "a pool of tugs", statement.title, findings):
            pools.append(Pool(name, **given.values))
            places["tugs", name] = statement.title.span
    if any(pool.mode == BEHIND_A_TUG.name for pool in pools):
        scenario = replace(scenario, modes={BEHIND_A_TUG.name: BEHIND_A_TUG, **scenario.modes})
    return scenario if scenario.pools == tuple(pools) else replace(scenario, pools=tuple(pools))
