"""Reads the setting blocks and the emission modes."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from taxidsl.domain.settings import Settings, Wake, Weights
from taxidsl.language import keys
from taxidsl.language.diagnostics.findings import Findings
from taxidsl.language.resolve.blocks import Given, read_block
from taxidsl.language.resolve.layout import Places
from taxidsl.language.syntax.document import having
from taxidsl.language.syntax.tree import Statement


def read_settings(
    statements: list[Statement], base: Settings, modes: Collection[str], places: Places, findings: Findings
) -> Settings:
    """Returns `base` with these statements' keys changed. A block may be spread over several places."""
    changed: dict[str, Any] = {"actions": base.actions}
    for mode, fields in keys.ACTIONS.items():
        found = [statement for statement in having(statements, "mode") if statement.title.text == mode]
        given = _merged(found, {key: spec for key, (_, spec) in fields.items()}, f"mode {mode}", findings)
        changed["actions"] = replace(changed["actions"], **{fields[k][0]: v for k, v in given.values.items()})
        places.update({("setting", f"{mode}.{key}"): word.span for key, word in given.written.items()})
    for block, known in keys.SETTING_BLOCKS.items():
        if found := having(statements, block):
            given = _merged(found, known, block, findings)
            changed[block] = _changed(block, getattr(base, block), given, modes, findings)
            places.update({("setting", f"{block}.{key}"): word.span for key, word in given.written.items()})
    return replace(base, **changed)


def _merged(statements: list[Statement], known: keys.Keys, owner: str, findings: Findings) -> Given:
    return read_block(tuple(item for found in statements for item in found.block), known, owner, findings)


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
    gaps |= {keys.WAKE_GAPS[key]: gap for key, gap in values.items() if key in keys.WAKE_GAPS}
    others = {key: value for key, value in values.items() if key not in keys.WAKE_GAPS}
    return replace(before, gaps=tuple((*pair, gap) for pair, gap in gaps.items()), **others)
