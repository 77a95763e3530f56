"""Reads the pools of tugs."""

from collections.abc import Mapping
from dataclasses import replace

from taxidsl.domain.own_rules import Group
from taxidsl.domain.scenario import BUILT_IN_MODES, Scenario
from taxidsl.domain.tugs import BEHIND_A_TUG, Pool
from taxidsl.language import keys
from taxidsl.language.diagnostics.findings import Findings
from taxidsl.language.resolve.blocks import by_name, read_block
from taxidsl.language.resolve.layout import Places
from taxidsl.language.resolve.settings import look_up_mode
from taxidsl.language.syntax.document import having
from taxidsl.language.syntax.tree import Statement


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
