"""Lists a file's statements for an editor's outline."""

from collections.abc import Iterator

from lsprotocol.types import DocumentSymbol, Range, SymbolKind

from taxidsl.apps.editor.files import File
from taxidsl.apps.editor.positions import Text
from taxidsl.language.syntax.tree import Statement, Word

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


def outline(file: File, text: Text) -> list[DocumentSymbol]:
    return [
        _symbol(statement, words, text)
        for statement, words in file.statements
        if isinstance(statement, Statement)
    ]


def _symbol(statement: Statement, words: list[Word], text: Text) -> DocumentSymbol:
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
        yield _symbol(inner, words[start:end], text)
