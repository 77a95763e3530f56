"""Finds where a name is defined and used, in all the files that can see it, and outlines a file."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from lsprotocol.types import DocumentSymbol, LSPErrorCodes, Range, SymbolKind
from pygls.exceptions import JsonRpcException

from taxidsl.apps.editor.analysis import built_in_names, spellings
from taxidsl.apps.editor.family import Family
from taxidsl.apps.editor.files import File, real
from taxidsl.apps.editor.positions import Text
from taxidsl.apps.editor.roles import Mention
from taxidsl.domain import limits
from taxidsl.domain.diagnostic import Span
from taxidsl.domain.text import HIDDEN, brief
from taxidsl.files.disk import shipped
from taxidsl.language import keys, spelling
from taxidsl.language.syntax.tree import Statement, Word, beside, plain, unquoted

_SHARE_NAMES = {"taxiway": ("area", "runway"), "area": ("taxiway",), "node": ("runway",)}
"""A rule, a closure or a flight could take a name for one of these other sorts."""

_KINDS = {
    **dict.fromkeys(("airport", "scenario"), SymbolKind.Namespace),
    **dict.fromkeys(("include", "flights"), SymbolKind.File),
    **dict.fromkeys(("node", "stand"), SymbolKind.Variable),
    **dict.fromkeys(("taxiway", "runway", "area", "pier"), SymbolKind.Struct),
    **dict.fromkeys(("aircraft", "engine", "mode"), SymbolKind.Class),
    **dict.fromkeys(("departure", "arrival", "tow"), SymbolKind.Object),
    **dict.fromkeys(("event", "closure"), SymbolKind.Event),
    "rule": SymbolKind.Function,
    "group": SymbolKind.Array,
}


class RenameError(JsonRpcException):
    """A refusal to rename, whose message the editor shows."""

    CODE = LSPErrorCodes.RequestFailed.value


class Symbol(NamedTuple):
    """A name with all its `mentions`, which include its definitions unless it is built in."""

    sort: str
    name: str
    mentions: list[Mention]
    files: list[File]


def covers(word: Word, line: int, column: int) -> bool:
    """Returns whether the word touches this position, which may be just after its last character."""
    span = word.span
    return span.line == line and span.column <= column <= span.column + span.length


def mention_at(file: File, line: int, column: int) -> Mention | None:
    return next((mention for mention in file.mentions if covers(mention.word, line, column)), None)


def definitions(family: Family, path: Path, mention: Mention) -> list[Span]:
    """Returns where a name is defined in the file's own airport, or else in the built-in fleet."""
    if mention.role.sorts == ("file",):
        named = real(beside(mention.word))
        return [Span(str(named))] if named in family.files.open or named.is_file() else []
    sort, name, mentions, _ = _in_one_airport(family, family.parts(*family.root_of(path)), mention)
    own = [found for found in mentions if found.role.defines]
    in_view = [found for found in own if found.scenario in (None, mention.scenario)]
    return [found.word.span for found in in_view or own] or list(_built_in(family, sort, name))[:1]


def symbol(family: Family, path: Path, mention: Mention) -> Symbol:
    """Returns every mention of a name, in all the airports that share a file with it."""
    first = _in_one_airport(family, family.parts(*family.root_of(path)), mention)
    of_one_sort = mention._replace(role=mention.role._replace(sorts=(first.sort,)))
    found, files = dict[Span, Mention](), list(first.files)
    homes, seen = [path], set()
    for home in homes:
        for parts in family.wholes(home):
            if tuple(parts) in seen:
                continue
            seen.add(tuple(parts))
            there = _in_one_airport(family, parts, of_one_sort)
            files += [file for file in there.files if file not in files]
            for each in there.mentions:
                source = Path(each.word.source.name)
                found[each.word.span] = each
                # Whatever is renamed in a shared file has to be renamed in all who share it.
                homes += [] if source in homes else [source]
    return Symbol(first.sort, first.name, list(found.values()), files)


def renamed(found: Symbol, wanted: str) -> str:
    """Returns the new name as it is to be written. Raises `RenameError` if it is taken or not valid."""
    check_renaming(found)
    wanted = plain(wanted).strip()
    name = unquoted(wanted) if re.fullmatch(r'"(?:[^"]|"")+"', wanted) else wanted
    if not name.strip() or len(name) > limits.NAME_LENGTH or HIDDEN.search(name) or "\n" in name:
        raise RenameError(f"a name has 1 to {limits.NAME_LENGTH} characters, and no hidden ones")
    rivals = (found.sort, *_SHARE_NAMES.get(found.sort, ()))
    defined = _defined(found.files)
    if name != found.name and any((sort, name) in defined or _is_built_in(sort, name) for sort in rivals):
        raise RenameError(f"the name {brief(name)} is taken")
    return spelling.name(name)


def check_renaming(found: Symbol) -> None:
    """Raises `RenameError` if the symbol cannot be renamed safely."""
    if found.sort in ("runway", "key", "file"):
        why = ", since its name gives its directions" if found.sort == "runway" else ""
        raise RenameError(f"a {found.sort} cannot be renamed{why}")
    if _is_built_in(found.sort, found.name):
        raise RenameError(f"{brief(found.name)} is built in")
    if not any(mention.role.defines for mention in found.mentions):
        raise RenameError(f"no .tx file defines {brief(found.name)}")
    if broken := next((file for file in found.files if file.mistakes), None):
        raise RenameError(f"mend the mistake at {broken.mistakes[0].span} first, since it may hide a use")


def _is_built_in(sort: str, name: str) -> bool:
    return name in built_in_names()[sort] or (sort == "mode" and name in keys.ACTIONS)


def _in_one_airport(family: Family, parts: list[Path], mention: Mention) -> Symbol:
    files = [family.files.file(part) for part in parts]
    name, defined = mention.word.text, _defined(files)

    def sort_of(each: Mention) -> str:
        sorts = each.role.sorts
        return next((sort for sort in sorts if (sort, each.word.text) in defined), sorts[0])

    sort = sort_of(mention)
    names = spellings(sort, name) if mention.role.defines else (name,)
    same = [
        each
        for file in files
        for each in file.mentions
        if (each.word.text in names or (each.role.defines and name in spellings(sort, each.word.text)))
        and sort_of(each) == sort
    ]
    return Symbol(sort, name, same, files)


def _defined(files: list[File]) -> set[tuple[str, str]]:
    return {
        (each.role.sorts[0], name)
        for file in files
        for each in file.mentions
        if each.role.defines
        for name in spellings(each.role.sorts[0], each.word.text)
    }


def _built_in(family: Family, sort: str, name: str) -> Iterator[Span]:
    if sort in ("aircraft", "engine"):
        for path in sorted((shipped("airports") / "fleet").glob("*.tx")):
            for each in family.files.file(real(path)).mentions:
                if each.role.defines and (each.role.sorts[0], each.word.text) == (sort, name):
                    yield each.word.span


def outline(file: File, text: Text) -> list[DocumentSymbol]:
    """Returns a file's statements as an editor lists them, with those of a scenario under it."""
    return [
        _outlined(statement, words, text)
        for statement, words in file.statements
        if isinstance(statement, Statement)
    ]


def _outlined(statement: Statement, words: list[Word], text: Text) -> DocumentSymbol:
    keyword = statement.keyword.written
    name = statement.title.text.strip() or keyword
    if keyword == "taxiway" and statement.name is None:
        name = f"{statement.words[0].text} – {statement.words[-1].text}"
    last = next(word for word in reversed(words) if word.type != "_NL")
    return DocumentSymbol(
        name=name,
        detail=keyword if name != keyword else None,
        kind=_KINDS.get(keyword, SymbolKind.Property),
        range=Range(text.range(statement.keyword.span).start, text.range(last.span).end),
        selection_range=text.range(statement.title.span),
        children=list(_children(statement, words, text)) if keyword == "scenario" else None,
    )


def _children(scenario: Statement, words: list[Word], text: Text) -> Iterator[DocumentSymbol]:
    index = {word.start: number for number, word in enumerate(words)}
    closing = max(number for number, word in enumerate(words) if word.type == "RBRACE")
    starts = [index[inner.keyword.start] for inner in scenario.inner]
    for inner, start, end in zip(scenario.inner, starts, [*starts[1:], closing], strict=False):
        yield _outlined(inner, words[start:end], text)
