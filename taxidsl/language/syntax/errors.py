"""Explains what is wrong where the parser stopped."""

import re
from collections.abc import Sequence

from taxidsl.domain import limits
from taxidsl.domain.diagnostic import Diagnostic
from taxidsl.domain.text import brief, either
from taxidsl.language.diagnostics.findings import Findings
from taxidsl.language.keys import SETTING_BLOCKS
from taxidsl.language.syntax.tree import Source, Word

FORMS = {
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
    "remove": "remove taxiway A",
    "traffic": "traffic { growth: 20 %, seed: 1 }",
    "group": "group heavies { wake: [heavy, super] }",
    "area": "area pier_D { taxiways: [A8, A9] }",
    "tugs": "tugs pool { count: 6, mode: towed, for: departures }",
    "pier": 'pier D { stands: ["D*"], airlines: [KL, DL] }',
    "configuration": "configuration west { landing: [27L], takeoff: [27R], from: 15:00 }",
    "rule": "rule no_heavies: heavies avoid B from 6:00 to 22:00",
    **{block: f"{block} {{ key: value, key: value }}" for block in SETTING_BLOCKS},
}
"""An example of each statement, by its keyword."""

RULE_FORMS = {
    "AVOID": "`GROUP avoid PLACE`, `GROUP avoid turn A -> C`",
    "USE": "`GROUP use A only from NODE to NODE`, `GROUP use runway 16`, `GROUP use full length`",
    "MOST": "`at most 2 of GROUP in PLACE`",
    "KEEP": "`GROUP keep below 8 kt in PLACE`, `GROUP keep 2 min behind GROUP`",
    "STOP": "`GROUP stop at [NODE, NODE] for 8 min holdover 20 min`",
    "_HAVE": "`GROUP have priority 10`",
    "COUNTS": "`NOx counts 5 x in PLACE`",
}
"""These are the forms of a rule, each under the terminal that tells it from the others."""

_SPOKEN = {
    "AMOUNT": "a quantity",
    "FACTOR": "a factor such as `5 x`",
    "_AT_OF_AT_MOST": "`at most`",
    "USED_RUNWAY": "`runway`",
    "NAME": "a name",
    "QUANTITY": "a quantity",
    "TIME": "a time",
    "ARROW": "`<->` or `->`",
    "COLON": "`:`",
    "COMMA": "`,`",
    "LPAR": "`(`",
    "RPAR": "`)`",
    "LSQB": "`[`",
    "RSQB": "`]`",
    "_OPEN": "`{`",
    "RBRACE": "`}`",
    "_NL": "the end of the line",
}
_COLON_HINT = "a key is followed by a colon, as in `time: 30 s`"
_SWEEP_HINT = "a sweep stands in a `scenario` block, in the place of one value"
_SLIPS = (
    (r"[“”„‘’']", 'names are quoted with plain double quotes: "'),
    (r'"[^"]*$', "this quote is not closed on its line"),
    (r"[*?]", 'a pattern stands in double quotes, as in "KL*"'),
    (r"=", _COLON_HINT),
    (r"<-(?!>)|[←→↔–—]|-+>|<=>", "segments are joined by `<->` (two-way) or `->` (one-way)"),
    (r"sweep[ \t]*\[", _SWEEP_HINT),
    (r"//|;|/\*", "a comment begins with `#`, and a statement ends with its line"),
)

NAME = r'[\w./-]+(?<!-(?=>))|"[^"\n]*(?:""[^"\n]*)*"'
_FOUND = re.compile(rf"[ \t]*(<?->|[0-9]+:[0-9:]*[0-9]|{NAME}|[^#\n]|)")


def open_brackets(words: list[Word]) -> list[Word]:
    """Returns the `{` and `[` among these tokens that are not closed, the outermost first."""
    opened = []
    for word in words:
        if word.type in ("_OPEN", "LSQB"):
            opened.append(word)
        elif word.type in ("RBRACE", "RSQB"):
            opened.pop()
    return opened


def head_of(words: Sequence[Word], end: int) -> Word:
    """Returns the keyword of the statement that the word at `end` is in, even inside a scenario."""
    if words[0].type == "SCENARIO":
        for i in range(end - 1, 2, -1):
            begins = words[i - 1].type in ("_NL", "_OPEN", "RBRACE") and words[i].type != "NAME"
            if begins and words[i].written in FORMS:
                return words[i]
    return words[0]


def explain(
    source: Source, words: list[Word], position: int, expected: frozenset[str], findings: Findings
) -> Diagnostic:
    """Returns the error at `position`, where the parser had taken `words` and could take `expected`."""
    match = _FOUND.match(source.text, position)
    found, start = (match[1], match.start(1)) if match else ("", position)
    span = source.span(start, len(found))
    if not expected:
        return Diagnostic("too-large", f"blocks are nested more than {limits.NESTING} deep", span)
    slip = next((hint for pattern, hint in _SLIPS if re.match(pattern, span.text[span.column - 1 :])), "")
    if words and words[-1].written == "sweep" and found == "[":
        slip = _SWEEP_HINT
    if not words:
        hint = slip or _statement_hint(found, findings)
        return Diagnostic("unknown-statement", f"no statement begins with `{brief(found)}`", span, hint)
    depth = len(open_brackets(words))
    if depth and expected == {"_OPEN", "block"} and words[-2].type == "NAME":
        # `time 30 s` begins like a nested block with a label.
        found, span, expected = words[-1].written, words[-1].span, frozenset({"COLON", "QUANTITY"})
    elif not depth and words[-1].type in ("RPAR", "RBRACE"):
        expected = expected & {"_OPEN", "_NL"}
    what = f"`{brief(found)}`" if found else "the end of the line"
    hint = slip or _hint(words, found, expected, findings)
    return Diagnostic("syntax", f"expected {_spoken(expected, depth)}, but found {what}", span, hint)


def _statement_hint(found: str, findings: Findings) -> str:
    if glued := next((word for word in FORMS if found.startswith(word) and found[len(word) + 1 :]), None):
        return f"did you mean `{glued} {brief(found[len(glued) :])}`?"
    if found == "}":
        return "no block is open here"
    return findings.suggest(found, FORMS) or "statements begin with node, stand, taxiway, departure and so on"


def _keywords(expected: frozenset[str]) -> list[str]:
    return sorted(name.strip("_").lower() for name in expected - _SPOKEN.keys() if name.isupper())


def _spoken(expected: frozenset[str], depth: int) -> str:
    """Returns the expected terminals in words, such as "a name or `{`"."""
    if {"LSQB", "QUANTITY"} <= expected:
        return "a value"
    if {"NAME", "RSQB"} <= expected:
        expected -= {"LPAR"}  # only `corners` takes a list of points
    if {"COLON", "QUANTITY"} <= expected:
        return "`:` after the key"
    keywords = _keywords(expected)
    if "SETTING" in expected and depth:
        return "more of the scenario, or `}`"
    if "SETTING" in expected:
        keywords = [word for word in keywords if word not in (*FORMS, "setting", "kind")]
    spoken = [
        "a key" if name == "NAME" and "RBRACE" in expected else said
        for name, said in _SPOKEN.items()
        if name in expected and (depth or name != "RBRACE")
    ]
    return either([f"`{word}`" for word in keywords] + spoken)


def _rule_hint(words: list[Word], guess: str) -> str:
    """Returns a hint with the form that the rule began as, or else with all the forms."""
    begun = [RULE_FORMS[word.type] for word in words if word.type in RULE_FORMS]
    forms = f"the form is {begun[0]}" if begun else f"the forms are {', '.join(RULE_FORMS.values())}"
    return f"{guess} {forms}; `from 6:00 to 22:00` and `or pay 120 s` may follow".lstrip()


def _hint(words: list[Word], found: str, expected: frozenset[str], findings: Findings) -> str:
    last = words[-1]
    around = last.source.text[max(0, last.start - 2) : last.start + len(last.written) + 2]
    if last.written[0].isdigit() and re.search(r"\d,\d", around):
        return "a number has a decimal point, and no commas"
    if "TIME" in expected and "LSQB" not in expected:
        return "a time is H:MM or H:MM:SS, on the 24-hour clock"
    if (head := head_of(words, len(words))).type == "RULE" and len(own := words[words.index(head) :]) > 2:
        return _rule_hint(own, findings.suggest(found, _keywords(expected)))
    if {"COLON", "QUANTITY"} <= expected:
        return _COLON_HINT
    if {"COMMA", "RBRACE"} <= expected and found[:1].isalnum():
        return "keys are separated by commas or line ends, and a name with spaces needs double quotes"
    if found in FORMS and "_NL" in expected:
        return "each statement has a line of its own"
    example = FORMS[head.written]
    return findings.suggest(found, _keywords(expected)) or f"for example: {example}"
