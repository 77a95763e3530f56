"""Reads a block of keys and values, and indexes definitions by their names."""

from collections.abc import Collection, Iterable, MutableMapping
from dataclasses import dataclass, field
from typing import Any

from taxidsl.domain.diagnostic import Span
from taxidsl.domain.text import brief, either
from taxidsl.language.diagnostics.findings import Findings
from taxidsl.language.keys import Keys
from taxidsl.language.resolve.values import read_value
from taxidsl.language.syntax.tree import Block, Section, Statement, Word

Places = MutableMapping[tuple[str, str], Span]
"""This has the place of each definition, by its sort and its name."""

_SYNONYMS = {"UHC": "HC"}


@dataclass(slots=True)
class Given:
    """The values that a block gives. `written` has the place of every known key, even a wrong one.

    `sound` is false after any mistake, and `misspelt` after an unknown key.
    """

    values: dict[str, Any] = field(default_factory=dict)
    written: dict[str, Word] = field(default_factory=dict)
    sections: list[Section] = field(default_factory=list)
    sound: bool = True
    misspelt: bool = False

    def require(self, needed: Iterable[str], owner: str, where: Word, findings: Findings) -> bool:
        """Says whether all of these keys have a value. A misspelt key is not also reported as missing."""
        missing = [key for key in needed if key not in self.written]
        if missing and not self.misspelt:
            findings.error("missing-key", f"{owner} needs {' and '.join(missing)}", where)
        return all(key in self.values for key in needed)


def read_block(
    block: Block, keys: Keys, owner: str, findings: Findings, nested: Collection[str] = ()
) -> Given:
    """Reads a block by its `keys`, and reports mistakes. `nested` names the blocks allowed in it."""
    given, errors = Given(), findings.errors
    first: dict[str, Word] = {}
    for item in block:
        name = item.key.text if item.key.text in keys else _SYNONYMS.get(item.key.text, item.key.text)
        if name not in (nested if isinstance(item, Section) else keys):
            given.misspelt = True
            _report_unknown(item.key, keys, nested, owner, findings)
        elif isinstance(item, Section):
            given.sections.append(item)
        elif first.setdefault(name, item.key) is not item.key:
            findings.twice("repeated-key", f"{name} is given twice", item.key, first[name])
        else:
            given.written[name] = item.value if isinstance(item.value, Word) else item.key
            if (value := read_value(item.key, item.value, keys[name], findings)) is not None:
                given.values[name] = value
    given.sound = findings.errors == errors
    return given


def read_setting_block(
    statements: list[Statement], keys: Keys, owner: str, places: Places, findings: Findings
) -> Given:
    """Reads the blocks of these statements as one, and notes in `places` where each setting stands."""
    given = read_block(tuple(item for found in statements for item in found.block), keys, owner, findings)
    for key, word in given.written.items():
        places["setting", f"{owner.removeprefix('mode ')}.{key}"] = word.span
    return given


def _report_unknown(key: Word, keys: Keys, nested: Collection[str], owner: str, findings: Findings) -> None:
    name = brief(key.text)
    if name in keys:
        findings.error("wrong-type", f"{name} takes a value, not a block", key, f"write `{name}: ...`")
    elif name in nested:
        findings.error("wrong-type", f"{name} takes a block, not a value", key, f"write `{name} {{ ... }}`")
    else:
        known = [*keys, *nested]
        hint = findings.suggest(key.text, known) or f"it takes {brief(either(known), 200)}"
        findings.error("unknown-key", f"{owner} has no key {name}", key, hint)


def by_name(statements: Iterable[Statement], findings: Findings) -> dict[str, Statement]:
    """Returns the first definition of each name, and reports any second one."""
    found: dict[str, Statement] = {}
    for statement in statements:
        name = statement.title.text
        if (first := found.setdefault(name, statement)) is not statement:
            findings.twice("duplicate-name", f"{brief(name)} is defined twice", statement.title, first.title)
    return found
