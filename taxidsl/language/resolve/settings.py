"""Reads the setting blocks and the emission modes."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from taxidsl.domain.settings import Settings, Wake, Weights
from taxidsl.language import keys
from taxidsl.language.diagnostics.findings import Findings
from taxidsl.language.resolve.blocks import Given, Places, read_setting_block
from taxidsl.language.syntax.tree import Statement, having


def read_settings(
    statements: list[Statement], base: Settings, modes: Collection[str], places: Places, findings: Findings
) -> Settings:
    """Returns `base` with these statements' keys changed. A block may be spread over several places."""
    actions, changed = dict[str, Any](), {}
    for mode, known in keys.ACTIONS.items():
        found = [statement for statement in having(statements, "mode") if statement.title.text == mode]
        given = read_setting_block(found, known, f"mode {mode}", places, findings)
        actions |= {keys.action_field(mode, key): value for key, value in given.values.items()}
    for block, known in keys.SETTING_BLOCKS.items():
        if found := having(statements, block):
            given = read_setting_block(found, known, block, places, findings)
            changed[block] = _changed(block, base.block(block), given, modes, findings)
    return replace(base, actions=replace(base.actions, **actions), **changed)


def _changed(block: str, before: Any, given: Given, modes: Collection[str], findings: Findings) -> Any:
    if block == "objective":
        return Weights(**given.values)
    if block == "wake":
        return _wake(before, given.values)
    look_up_mode(given, modes, findings)
    after = replace(before, **given.values)
    if block == "planning" and given.sound and after.window < after.advance:
        message = f"the window ({after.window:g} s) is shorter than the advance ({after.advance:g} s)"
        where = given.written.get("window") or given.written["advance"]
        findings.error("bad-value", message, where, "flights between two windows would never be planned")
        return before
    return after


def look_up_mode(given: Given, modes: Collection[str], findings: Findings) -> None:
    """Turns the word after `mode:` into the name of a way of taxiing. An unknown one is reported instead."""
    if word := given.values.pop("mode", None):
        if word.text in modes:
            given.values["mode"] = word.text
        else:
            findings.unknown("mode", word.text, word, modes)


def _wake(before: Wake, values: dict[str, Any]) -> Wake:
    gaps = {(leader, follower): gap for leader, follower, gap in before.gaps}
    stated = {keys.WAKE_GAPS[key]: gap for key, gap in values.items() if key in keys.WAKE_GAPS}
    gaps |= stated
    others = {key: value for key, value in values.items() if key not in keys.WAKE_GAPS}
    after = replace(before, gaps=tuple((*pair, gap) for pair, gap in gaps.items()), **others)
    return replace(after, given=before.given.union(stated)) if after.scheme else after
