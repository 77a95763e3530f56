"""Applies a scenario's statements to the file's, so that the ordinary resolver can read the outcome."""

from collections.abc import Callable, Collection, Iterable, Iterator
from fnmatch import fnmatchcase
from itertools import groupby, pairwise

from taxidsl.domain.text import brief, either
from taxidsl.language.diagnostics.findings import Findings
from taxidsl.language.keys import SETTING_BLOCKS
from taxidsl.language.syntax.errors import FORMS
from taxidsl.language.syntax.tree import (
    FLIGHT_KINDS,
    SORTS,
    Block,
    KeyValue,
    NameList,
    Section,
    Statement,
    Value,
    Word,
    having,
)

FLIGHT_SORTS = ("flight", *FLIGHT_KINDS)
# These change the file's records once they are resolved, and not its statements.
_LAYERED = (*SETTING_BLOCKS, "traffic", "mode", "engine", "aircraft", "flights", *FLIGHT_KINDS)
_ADDED = ("taxiway", "closure", "event", "allow")
_MERGED = ("airport", "node", "stand", "runway", "tugs", "pier", "configuration")
_FOR_GOOD = (*_LAYERED, "airport", "allow", "include", "scenario", "remove")
REMOVABLE = (*(keyword for keyword in FORMS if keyword not in _FOR_GOOD), *FLIGHT_SORTS)


def edited(base: list[Statement], own: list[Statement], findings: Findings) -> list[Statement]:
    """Returns the file's statements as a scenario's `own` change them.

    A `remove` takes away what stands before it. Any other statement replaces the file's of its name.
    """
    editor = _Editor(base, own, findings)
    for removes, statements in groupby(own, key=lambda statement: statement.keyword.written == "remove"):
        if removes:
            for statement in statements:
                editor.remove(statement)
        else:
            editor.add([statement for statement in statements if statement.keyword.written not in _LAYERED])
    editor.drop_stranded_nodes()
    return editor.statements


def chosen(removal: Statement, names: Collection[str], findings: Findings) -> set[str]:
    """Returns the names that a `remove` fits. A word that is not a name is a pattern, such as `KL*`."""
    found, sort = set(), removal.title.text
    kept_as = SORTS.get(sort, sort)
    for word in removal.words:
        fitting = [word.text] if word.text in names else [n for n in names if fnmatchcase(n, word.text)]
        if sort == "runway":
            fitting = fitting or [name for name in names if word.text in name.split("/")]
        if not fitting and not findings.excused(kept_as, word.text):
            message = f"there is no {sort} named {brief(word.text)} to remove"
            findings.error("bad-remove", message, word, findings.suggest(word.text, names))
        for name in fitting:
            found.add(name)
            for spelling in (name, *name.split("/")) if sort == "runway" else (name,):
                findings.removed(kept_as, spelling, word, f"{sort} {name} is removed")
    return found


class _Editor:
    def __init__(self, base: list[Statement], own: list[Statement], findings: Findings) -> None:
        self.statements, self._findings = list(base), findings
        self._own = {id(statement.keyword) for statement in own}
        self._cut_at: dict[str, Word] = {}

    def _is_the_files(self, statement: Statement) -> bool:
        return id(statement.keyword) not in self._own

    def add(self, statements: list[Statement]) -> None:
        """Adds statements, each in place of the file's of its name. A repeat stays, to be reported."""
        if restated := {pair for taxiway in having(statements, "taxiway") for pair in _segments(taxiway)}:
            self._cut(lambda taxiway, pair: pair in restated and self._is_the_files(taxiway))
        named = [statement for statement in statements if statement.keyword.written not in _ADDED]
        files = enumerate(self.statements if named else ())
        index = {_identity(found): i for i, found in files if self._is_the_files(found)}
        for statement in statements:
            at = None if statement.keyword.written in _ADDED else index.pop(_identity(statement), None)
            if at is None:
                self.statements.append(statement)
            else:
                self.statements[at] = _in_place_of(self.statements[at], statement)

    def remove(self, removal: Statement) -> None:
        sort, findings = removal.title.text, self._findings
        is_chain = any(word.type == "ARROW" for word in removal.words)
        if sort not in REMOVABLE:
            hint = findings.suggest(sort, REMOVABLE) or f"it takes {either(sorted(REMOVABLE))}"
            findings.error("bad-remove", f"`remove` cannot take away `{brief(sort)}`", removal.title, hint)
        elif is_chain and sort != "taxiway":
            findings.error("bad-remove", "only a taxiway is removed by its segments", removal.title)
        elif is_chain:
            self._remove_segments(removal)
        elif sort not in FLIGHT_SORTS:
            self._remove_named(sort, removal)

    def _remove_segments(self, removal: Statement) -> None:
        drawn = {pair for taxiway in having(self.statements, "taxiway") for pair in _segments(taxiway)}
        for first, second in pairwise(removal.words[::2]):
            if frozenset((first.text, second.text)) not in drawn and not self._findings.layout_broken:
                message = f"there is no segment between {brief(first.text)} and {brief(second.text)}"
                self._findings.error("bad-remove", f"{message} to remove", first)
        unwanted = set(_segments(removal))
        self._cut(lambda _, pair: pair in unwanted, removal.keyword)

    def _remove_named(self, sort: str, removal: Statement) -> None:
        names = [_name_as(sort, statement) for statement in self.statements]
        gone = chosen(removal, {name for name in names if name is not None}, self._findings)
        if sort == "taxiway":
            self._cut(lambda taxiway, _: _name_as(sort, taxiway) in gone, removal.keyword)
            return
        self.statements = [
            kept for kept, name in zip(self.statements, names, strict=True) if name not in gone
        ]
        if sort in ("node", "stand"):
            self._cut(lambda _, pair: not pair.isdisjoint(gone), removal.keyword)
            self._unlist(gone)

    def _cut(self, is_cut: Callable[[Statement, frozenset[str]], bool], by: Word | None = None) -> None:
        """Takes segments out of the taxiways, which may leave one in several pieces."""
        statements = []
        for statement in self.statements:
            if statement.keyword.written != "taxiway":
                statements.append(statement)
                continue
            start, words = 0, statement.words
            for i, pair in enumerate([*_segments(statement), None]):
                if pair is None or is_cut(statement, pair):
                    if i > start:
                        statements.append(statement._replace(words=words[2 * start : 2 * i + 1]))
                    if pair and by:
                        self._cut_at.update(dict.fromkeys(pair, by))
                    start = i + 1

        self.statements = statements

    def drop_stranded_nodes(self) -> None:
        """Removes each node that has lost its last segment, which on a runway would become a turn pad."""
        if not self._cut_at:
            return
        joined = {word.text for taxiway in having(self.statements, "taxiway") for word in taxiway.words[::2]}
        nodes = {node.title.text for node in having(self.statements, "node") if self._is_the_files(node)}
        gone = (self._cut_at.keys() & nodes) - joined
        for name in gone:
            why = f"node {name} goes with its last segment"
            self._findings.removed("node", name, self._cut_at[name], why)
        self.statements = [kept for kept in self.statements if _name_as("node", kept) not in gone]
        self._unlist(gone)

    def _unlist(self, nodes: Collection[str]) -> None:
        self.statements = [
            found._replace(block=_without(found.block, nodes)) if found.keyword.written == "runway" else found
            for found in self.statements
        ]


def _identity(statement: Statement) -> tuple[str, str]:
    keyword = statement.keyword.written
    return SORTS.get(keyword, keyword), "" if keyword == "airport" else statement.title.text


def _name_as(sort: str, statement: Statement) -> str | None:
    """Returns the name by which `remove SORT` knows a statement, or `None` if it is of another sort."""
    if statement.keyword.written == "event" and statement.inner:
        statement = statement.inner[0]
    return statement.name.text if statement.name and statement.keyword.written == sort else None


def _segments(statement: Statement) -> Iterator[frozenset[str]]:
    return (frozenset((first.text, second.text)) for first, second in pairwise(statement.words[::2]))


def _in_place_of(before: Statement, own: Statement) -> Statement:
    """Returns the statement that replaces `before`. A moved stand, for one, keeps its other keys."""
    keyword = own.keyword.written
    is_whole_runway = keyword == "runway" and {"from", "to"} <= {item.key.text for item in own.block}
    if keyword in _MERGED and keyword == before.keyword.written and not is_whole_runway:
        return own._replace(block=_merged(before.block, own.block))
    return own


def _heading(item: KeyValue | Section) -> tuple[str, str]:
    return item.key.text, item.label.text if isinstance(item, Section) and item.label else ""


def _merged(before: Block, own: Block) -> Block:
    """Returns `before` with the keys of `own` in place of its own. Lists of nodes are joined."""
    earlier = {_heading(item): item for item in before}
    items: list[KeyValue | Section] = []
    for item in own:
        old = earlier.pop(_heading(item), None)
        if isinstance(item, Section) and isinstance(old, Section):
            items.append(item._replace(block=_merged(old.block, item.block)))
        elif isinstance(item, KeyValue) and isinstance(old, KeyValue) and _is_list(item) and _is_list(old):
            words = {word.text: word for word in (*_words(old.value), *_words(item.value))}
            items.append(item._replace(value=NameList(tuple(words.values()))))
        else:
            items.append(item)
    return (*earlier.values(), *items)


def _is_list(entry: KeyValue) -> bool:
    return entry.key.text in ("nodes", "entries", "exits") and isinstance(entry.value, NameList | Word)


def _words(value: Value) -> Iterable[Word]:
    return value.words if isinstance(value, NameList) else [value] if isinstance(value, Word) else []


def _without(block: Block, nodes: Collection[str]) -> Block:
    items: list[KeyValue | Section] = []
    for item in block:
        if isinstance(item, Section):
            items.append(item._replace(block=_without(item.block, nodes)))
        elif _is_list(item):
            kept = tuple(word for word in _words(item.value) if word.text not in nodes)
            items.append(item._replace(value=NameList(kept)))
        else:
            items.append(item)
    return tuple(items)
