"""After a syntax error: saying what is wrong, and finding the next statement."""

import re

from taxidsl.domain.diagnostic import Diagnostic
from taxidsl.language import limits
from taxidsl.language.findings import Findings
from taxidsl.language.keys import SETTING_BLOCKS
from taxidsl.language.syntax import Broken, Source, Word
from taxidsl.language.text import brief, either

_FORMS = {
    "airport": 'airport "Two Piers"',
    "include": 'include "fleet.tx"',
    "allow": "allow unused-node, unused-stand",
    "flights": 'flights from "day.csv"',
    "node": "node a1 at (0 m, 100 m)",
    "stand": "stand B12 at (0 m, 0 m)",
    "taxiway": "taxiway A: a1 <-> a2 -> a3",
    "runway": "runway 06/24 { from: (0 m, 0 m), to: (2 km, 1 km), nodes: [a1, a2] }",
    "engine": "engine E1 { rated_thrust: 117 kN, at 7 % { fuel: 0.1 kg/s, ... } ... }",
    "aircraft": "aircraft B738 { engines: 2 x 8CM051, takeoff_mass: 79 t, landing_mass: 66 t }",
    "mode": "mode single_engine { engines: 1 }",
    "departure": "departure D1: B738 from B12 to 24 ready 06:05 slot 06:15",
    "arrival": "arrival A1: B738 from 06 to B12 at 06:20",
    "tow": "tow T1: B738 from B12 to B14 ready 10:00",
    "closure": "closure A from 10:00 to 10:30",
    "event": "event 10:02: D1 ready 10:20",
    "scenario": 'scenario "Less fuel" { objective { fuel: 200 } }',
    **{block: f"{block} {{ key: value, key: value }}" for block in SETTING_BLOCKS},
}
_IN_SCENARIO = {"engine", "aircraft", "mode", "closure", "event", *SETTING_BLOCKS}
_SPOKEN = {
    "NAME": "a name",
    "QUANTITY": "a quantity",
    "TIME": "a time",
    "ARROW": "`<->` or `->`",
    "COLON": "`:`",
    "COMMA": "`,`",
    "LPAR": "`(`",
    "RPAR": "`)`",
    "RSQB": "`]`",
    "_OPEN": "`{`",
    "RBRACE": "`}`",
    "_NL": "the end of the line",
}
_SLIPS = (
    (r"[“”„‘’']", 'names are quoted with plain double quotes: "'),
    (r'"[^"]*$', "this quote is not closed on its line"),
    (r"=", "a key is followed by a colon, as in `time: 30 s`"),
    (r"<-(?!>)|[←→↔–—]|-+>|<=>", "segments are joined by `<->` (two-way) or `->` (one-way)"),
    (r"//|;|/\*", "a comment begins with `#`, and a statement ends with its line"),
)

_NAME = r'(?:[\w./]|-(?!>))+|"(?:[^"\n]|"")*"'
_FOUND = re.compile(rf"[ \t]*(<?->|[0-9]+(?::[0-9]+)+|{_NAME}|[^#\n]|)")
_OPENING = re.compile(rf"\W*?(\w+)[ \t]*({_NAME})?")
_STATEMENT = re.compile(r'[ \t]*(?:(taxiway)[ \t]*:|([a-z]+)(?:[ \t]+[\w"]|[ \t]*\{))')
_BRACE = re.compile(r'"[^"\n]*"|#.*|[{}]')


def explain(
    source: Source, words: list[Word], position: int, expected: frozenset[str], findings: Findings
) -> Diagnostic:
    """What is wrong at `position`, where the parser had taken `words` and could take `expected`."""
    text = source.text
    match = _FOUND.match(text, position)
    found, start = (match[1], match.start(1)) if match else ("", position)
    span = source.span(start, len(found))
    if not expected:
        return Diagnostic("too-large", f"blocks are nested more than {limits.NESTING} deep", span)
    slip = next((hint for pattern, hint in _SLIPS if re.match(pattern, span.text[span.column - 1 :])), "")
    if not words:
        hint = slip or _statement_hint(found, findings)
        return Diagnostic("unknown-statement", f"no statement begins with `{brief(found)}`", span, hint)
    if opening := _unclosed(text, words, start):
        bracket = opening.written[-1]
        where = source.span(opening.start + len(opening.written) - 1, 1)
        hint = f"add `{'}' if bracket == '{' else ']'}` before " + (
            f"line {span.line}" if start < len(text) else "the end of the file"
        )
        return Diagnostic("unclosed-block", f"this `{bracket}` is never closed", where, hint)
    what = f"`{brief(found)}`" if found else "the end of the line"
    hint = slip or _hint(words, found, expected, findings)
    return Diagnostic("syntax", f"expected {_spoken(expected, words)}, but found {what}", span, hint)


def _statement_hint(found: str, findings: Findings) -> str:
    if glued := next((word for word in _FORMS if found.startswith(word) and found[len(word) + 1 :]), None):
        return f"did you mean `{glued} {brief(found[len(glued) :])}`?"
    if found == "}":
        return "no block is open here"
    return (
        findings.suggest(found, _FORMS) or "statements begin with node, stand, taxiway, departure and so on"
    )


def _spoken(expected: frozenset[str], words: list[Word]) -> str:
    if "LSQB" in expected:
        return "a value"
    if {"COLON", "QUANTITY"} <= expected:
        return "`:` after the key"
    if {"SETTING", "RBRACE"} <= expected:
        return "more of the scenario, or `}`"
    keywords = sorted(f"`{name.strip('_').lower()}`" for name in expected - _SPOKEN.keys() if name.isupper())
    spoken = [
        "a key" if name == "NAME" and "RBRACE" in expected else said
        for name, said in _SPOKEN.items()
        if name in expected and (name != "RBRACE" or any(word.type == "_OPEN" for word in words))
    ]
    return either(keywords + spoken)


def _hint(words: list[Word], found: str, expected: frozenset[str], findings: Findings) -> str:
    last = words[-1]
    around = last.source.text[max(0, last.start - 2) : last.start + len(last.written) + 2]
    if last.written[0].isdigit() and re.search(r"\d,\d", around):
        return "a number has a decimal point, and no commas"
    if "TIME" in expected and "LSQB" not in expected:
        return "a time is H:MM or H:MM:SS, on the 24-hour clock"
    if found == ":" and words[0].type != "KIND" and last.type == "NAME" and "_OPEN" in expected:
        return "keys are separated by commas or line ends"
    if {"COMMA", "RBRACE"} <= expected and found[:1].isalnum():
        return "keys are separated by commas or line ends, and a name with spaces needs double quotes"
    keywords = [name.strip("_").lower() for name in expected - _SPOKEN.keys() if name.isupper()]
    return findings.suggest(found, keywords) or f"for example: {_FORMS[words[0].written]}"


def _unclosed(text: str, words: list[Word], position: int) -> Word | None:
    """The open bracket, if the mistake is that the file ends, or that a new statement begins, inside it."""
    opened = []
    for word in words:
        if word.type in ("_OPEN", "LSQB"):
            opened.append(word)
        elif word.type in ("RBRACE", "RSQB"):
            opened.pop()
    line = text.rfind("\n", 0, position) + 1
    if opened and (position >= len(text) or (line > opened[-1].start and _begins_statement(text, line))):
        in_scenario = words[0].type == "SCENARIO" and len(opened) == 1
        closed_later = position < len(text) and in_scenario and text[line] in " \t"
        return (
            None if closed_later or (in_scenario and _keyword_at(text, line) in _IN_SCENARIO) else opened[-1]
        )
    return None


def _keyword_at(text: str, line: int) -> str:
    match = _STATEMENT.match(text, line)
    return match[1] or match[2] if match else ""


def _begins_statement(text: str, line: int) -> bool:
    return _keyword_at(text, line) in _FORMS


def next_statement(text: str, start: int, mistake: int) -> int:
    """Where to go on after the statement at `start`: past its braces, or at a line that begins another."""
    scenario, line, depth = text.startswith("scenario", start), start, 0
    while line < len(text):
        end = text.index("\n", line) + 1
        depth += sum((brace == "{") - (brace == "}") for brace in _BRACE.findall(text, line, end))
        line = end
        following = text.find("\n", line)
        if following < mistake and line < len(text):
            continue
        indented = text[line : line + 1] in (" ", "\t")
        if _begins_statement(text, line):
            if not (scenario and depth > 0 and (indented or _keyword_at(text, line) in _IN_SCENARIO)):
                break
        elif depth <= 0 and line > mistake and not _continues(text[line:following]):
            break
    return line


def _continues(line: str) -> bool:
    """Whether a line looks like the rest of a block whose opening brace was forgotten."""
    return re.match(r"[ \t]*(?:[{}\]#]|<?->|\w+[ \t]*:|at[ \t]+\d|$)", line) is not None


def remains(statement: str) -> Broken:
    """What a statement with a mistake was meant to define, so that its uses are not reported as well."""
    match = _OPENING.match(statement)
    keyword, name = (match[1], match[2] or "") if match else ("", "")
    names = [Word("NAME", name, 0, Source("", "")).text] if name else []
    if keyword not in _FORMS:
        first = re.match(r"[^\s:{]*", statement)
        names += [first[0].removeprefix(word) for word in _FORMS if first and first[0].startswith(word)]
        keyword = "include" if statement.partition("#")[0].strip().endswith('.tx"') else ""
    return Broken(keyword, tuple(names), "->" in statement)
