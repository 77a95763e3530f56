"""Parses text into statements.

Lark's own lexer spends most of its time on spaces and line numbers, and cannot restart after a mistake.
So its parser is fed from here, with the grammar's terminals.
"""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from functools import cache
from typing import cast

from lark import Lark, Token, UnexpectedToken

from taxidsl.domain import limits
from taxidsl.domain.text import HIDDEN, visible
from taxidsl.files.disk import shipped
from taxidsl.language.diagnostics.findings import Findings
from taxidsl.language.syntax import after_errors
from taxidsl.language.syntax.errors import explain, head_of
from taxidsl.language.syntax.sweep import Sweep, SweepError
from taxidsl.language.syntax.tree import Broken, Builder, Source, Statement, Word

Parsed = tuple[Statement | Broken, list[Word]]

_BLOCK_FOLLOWS = re.compile(r"[ \t]*\{")
_BLANK = re.compile(r"(?:[ \t\n]*#[^\n]*\n)*[ \t\n]*")


class _MistakeError(Exception):
    def __init__(self, position: int, expected: frozenset[str]) -> None:
        self.position, self.expected = position, expected


def parse(source: Source, findings: Findings, before: Iterable[Parsed] = ()) -> Iterator[Parsed]:
    """Yields each statement with its tokens. One with a syntax error is reported, and is `Broken`.

    `before` are the statements of an earlier version of the text. Any that has not changed or moved is kept.
    """
    position, kept = 0, dict[tuple[int, int], Parsed]()
    for earlier in before:
        if isinstance(earlier[0], Statement):
            span = earlier[0].keyword.span
            kept[span.line, span.column] = earlier
    while (position := _skip_blank(source.text, position)) < len(source.text):
        words: list[Word] = []
        if kept and (same := _unchanged(source, position, kept)):
            _check_names(same[1], findings)
            yield same
            position += _end_of(same[1]) - same[1][0].start
            continue
        try:
            statement = _with_runs(source, position, words, findings)
        except SweepError as mistake:
            findings.add(mistake.diagnostic)
            position = after_errors.next_statement(source.text, position, mistake.position)
            yield Broken("scenario", (), has_arrow=False), words
        except _MistakeError as mistake:
            if opening := after_errors.unclosed(words):
                diagnostic, end = opening
            else:
                diagnostic = explain(source, words, mistake.position, mistake.expected, findings)
                end = after_errors.next_statement(source.text, position, mistake.position)
            findings.add(diagnostic)
            yield after_errors.remains(source.text[position:end]), words
            position = end
        else:
            _check_names(words, findings)
            yield statement, words
            position = _end_of(words)


def _end_of(words: list[Word]) -> int:
    return words[-1].start + len(words[-1].written)


def _unchanged(source: Source, position: int, kept: Mapping[tuple[int, int], Parsed]) -> Parsed | None:
    here = source.span(position)
    if (found := kept.get((here.line, here.column))) is None:
        return None
    first = found[1][0]
    written = first.source.text[first.start : _end_of(found[1])]
    is_same = source.text.startswith(written, position) and first.span.text == here.text
    return found if is_same and not _BLOCK_FOLLOWS.match(source.text, position + len(written)) else None


def unfinished(text: str) -> tuple[list[Word], frozenset[str]]:
    """Returns the tokens of the statement that the text ends in, and the terminals that could follow.

    There are none of either if that statement has a mistake already.
    """
    source, position = Source("", f"{text}\0"), 0  # no token takes this last character
    end = len(source.text) - 2
    while (position := _skip_blank(source.text, position)) <= end:
        words: list[Word] = []
        try:
            _statement(source, position, words, Sweep())
            position = _end_of(words)
        except SweepError:
            break
        except _MistakeError as mistake:
            if not source.text[mistake.position : end].strip(" \t"):
                return words, mistake.expected
            position = source.text.index("\n", mistake.position) + 1
    return [], frozenset()


def _skip_blank(text: str, position: int) -> int:
    return cast(re.Match[str], _BLANK.match(text, position)).end()


def _with_runs(source: Source, position: int, words: list[Word], findings: Findings) -> Statement:
    """Parses one statement. A scenario with a sweep is parsed once for each of the sweep's values."""
    sweep = Sweep()
    statement = _statement(source, position, words, sweep)
    if not sweep.values:
        return statement
    if len(sweep.values) > limits.SCENARIOS:
        findings.too_many("scenarios", limits.SCENARIOS, sweep.values[limits.SCENARIOS])
    runs = []
    for turn, value in enumerate(sweep.values):
        words.clear()
        runs.append((value, _statement(source, position, words, Sweep(turn))))
    return statement._replace(runs=tuple(runs))


def _statement(source: Source, position: int, words: list[Word], sweep: Sweep) -> Statement:
    parser, text, depth = _lark().parse_interactive(), source.text, 0
    acceptable: Callable[[], Collection[str]] = parser.choices
    while "$END" not in (choices := acceptable()):
        scanner = _scanner(frozenset(choices))
        if depth and words[0].type == "SCENARIO" and (taken := sweep.read(source, position, scanner)):
            word, end = sweep.values[sweep.turn], _end_of(taken)
        elif match := scanner.match(text, position):
            kind = cast(str, match.lastgroup)
            word, end = Word(kind, match[kind], match.start(kind), source), match.end()
            taken = [word]
            depth += (kind == "_OPEN") - (kind == "RBRACE")
        else:
            raise _MistakeError(position, frozenset(choices))
        if depth > limits.NESTING:
            raise _MistakeError(word.start, frozenset())
        try:
            parser.feed_token(cast(Token, word))
        except UnexpectedToken:
            # LALR shares states between contexts, so it may reduce before it sees that a token is wrong.
            raise _MistakeError(position, frozenset(acceptable())) from None
        words += taken
        position = end
    return cast(Statement, parser.feed_token(cast(Token, Word("$END", "", position, source))))


def _check_names(words: list[Word], findings: Findings) -> None:
    start, end = words[0].start, _end_of(words)
    if end - start <= limits.NAME_LENGTH and words[0].source.text.find('"', start, end) < 0:
        return
    for i, word in enumerate(words):
        if word.type != "NAME":
            continue
        if not word.text.strip():
            findings.error("bad-name", "a name cannot be empty", word)
        elif hidden := HIDDEN.search(word.written):
            findings.error("bad-name", f"this name holds the hidden character {visible(hidden[0])}", word)
        elif len(word.text) > limits.NAME_LENGTH and head_of(words, i).type not in ("INCLUDE", "FLIGHTS"):
            findings.error("bad-name", f"a name has at most {limits.NAME_LENGTH} characters", word)


@cache
def _scanner(expected: frozenset[str]) -> re.Pattern[str]:
    """Returns a pattern that matches the next token, where the parser can take these terminals."""
    terminals = sorted((t for t in _lark().terminals if t.name in expected), key=lambda t: -t.priority)
    return re.compile(
        "[ \t]*+(?:" + "|".join(f"(?P<{t.name}>{t.pattern.to_regexp()})" for t in terminals) + ")"
    )


@cache
def _lark() -> Lark:
    grammar = (shipped("grammar") / "taxidsl.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", lexer="basic", transformer=Builder())
