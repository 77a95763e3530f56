"""Finds the next statement after a syntax error, and what the broken one was meant to define."""

import re
from functools import lru_cache

from taxidsl.domain.diagnostic import Diagnostic
from taxidsl.language.syntax.errors import FORMS, NAME, open_brackets
from taxidsl.language.syntax.tree import Broken, Word, unquoted

_SCENARIO = re.compile(r'^[ \t]*scenario[ \t"]', re.MULTILINE)
_OPENING = re.compile(rf"[^\w\n]*(\w+)[ \t]*({NAME})?")
_STATEMENT = re.compile(r'([ \t]*)(taxiway(?=[ \t]*:)|[a-z]+(?=[ \t]+[\w"]|[ \t]*\{))')
_BRACE = re.compile(r'"[^"\n]*"|#.*|[{}]')
_CONTINUATION = re.compile(r"[ \t]*(?:[{}\]#\n]|<?->|\w+[ \t]*:|at[ \t]+\d)")


def begins_statement(text: str, line: int, within: int | None = None) -> bool:
    """Says whether a line begins a statement, and so is not part of the open block of the one at `within`."""
    match = _STATEMENT.match(text, line)
    if match is None or match[2] not in FORMS:
        return False
    if within is None:
        return True
    deeper = len(match[1]) >= within - text.rfind("\n", 0, within)
    return not deeper and line >= _end_of_scenario(text, within)


@lru_cache(maxsize=1)
def _end_of_scenario(text: str, start: int) -> int:
    """Returns the position at which the scenario at `start` is closed, or 0 if it never is."""
    if not text.startswith("scenario", start):
        return 0
    following, depth = _SCENARIO.search(text, start + 1), 0
    for brace in _BRACE.finditer(text, start, following.start() if following else len(text)):
        depth += (brace[0] == "{") - (brace[0] == "}")
        if brace[0] == "}" and depth <= 0:
            return brace.end()
    return 0


def unclosed(words: list[Word]) -> tuple[Diagnostic, int] | None:
    """Returns the error and the next statement's position, if the real mistake is an unclosed bracket.

    The parser may be well past that place, since `separation { ... }` also reads as a nested block.
    """
    for i, word in enumerate(words):
        text, line = word.source.text, word.start + len(word.written)
        if word.type == "_NL" and (line == len(text) or begins_statement(text, line, words[0].start)):
            bracket = open_brackets(words[:i])[-1]
            where = word.source.span(bracket.start + len(bracket.written) - 1, 1)
            before = f"line {word.source.span(line).line}" if line < len(text) else "the end of the file"
            hint = f"add `{']' if bracket.type == 'LSQB' else '}'}` before {before}"
            message = f"this `{bracket.written[-1]}` is never closed"
            return Diagnostic("unclosed-block", message, where, hint), line
    return None


def next_statement(text: str, start: int, mistake: int) -> int:
    """Returns where parsing can go on after a mistake in the statement at `start`."""
    line, depth = start, 0
    while line < len(text):
        end = text.index("\n", line) + 1
        depth += sum((brace == "{") - (brace == "}") for brace in _BRACE.findall(text, line, end))
        line = end
        if line <= mistake:
            continue
        if begins_statement(text, line, start if depth > 0 else None):
            break
        # What looks like the rest of a block belongs here too: its opening brace may be what is missing.
        if depth <= 0 and not _CONTINUATION.match(text, line):
            break
    return line


def remains(statement: str) -> Broken:
    """Returns what a statement with a mistake was meant to define, so that its uses can be excused."""
    match = _OPENING.match(statement)
    keyword, name = (match[1], match[2] or "") if match else ("", "")
    names = [unquoted(name)] if name else []
    if keyword not in FORMS:
        first = re.split(r"[\s:{]", statement, maxsplit=1)[0]
        names += [first.removeprefix(word) for word in FORMS if first.startswith(word)]
        keyword = "include" if statement.partition("#")[0].strip().endswith('.tx"') else ""
    return Broken(keyword, tuple(names), "->" in statement and keyword != "rule")
