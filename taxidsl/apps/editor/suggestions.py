"""Suggests what may be written at the cursor, and in the place of a mistake."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from lsprotocol.types import CompletionItem, CompletionList, Position, Range, TextEdit
from lsprotocol.types import CompletionItemKind as Kind

from taxidsl.apps.editor.analysis import Analysis
from taxidsl.apps.editor.meanings import meaning_of
from taxidsl.apps.editor.positions import Text
from taxidsl.apps.editor.roles import Cursor, cursor_after
from taxidsl.domain.amounts import SUBSTANCES
from taxidsl.domain.diagnostic import Diagnostic, Span
from taxidsl.domain.flight import DETAILS
from taxidsl.language import keys, spelling
from taxidsl.language.diagnostics.codes import ALLOWABLE
from taxidsl.language.resolve.editing import REMOVABLE
from taxidsl.language.resolve.flights import KEYWORDS
from taxidsl.language.syntax.after_errors import begins_statement
from taxidsl.language.syntax.errors import FORMS, RULE_FORMS
from taxidsl.language.syntax.parser import unfinished
from taxidsl.language.syntax.tree import plain
from taxidsl.language.units import USUAL

_MOST = 2000
_LONGEST_STATEMENT = 2000
"""The start of a statement is looked for this many lines above the cursor."""
_CODE = re.compile(r'((?:[^"#]|"[^"]*")*)("[^"]*|#.*)?')
_PART_OF_A_WORD = re.compile(r"[\w./\u0300-\u036f%°-]*\Z")
_NUMBER_AND_UNIT = re.compile(r"(?<![\w./-])[-+]?[0-9.]+(?:[ \t]+|(?=[^\W\d]))((?:[^\W\d][\w/]*)?)\Z")
_LOOKED_AT = 400
_PHRASES = {
    "KEEP": "keep",
    "USED_RUNWAY": "runway",
    "FULL": "full length",
    "_LENGTH": "length",
    "BEHIND": "behind",
    "STOP": "stop at",
    "_HAVE": "have priority",
    "_OR": "or pay",
    "_ONLY": "only from",
    "STOPS": "stops for",
    "_AT_OF_AT_MOST": "at most",
    **{word.upper(): word for word in ("avoid", "turn", "use", "counts", "holdover", "most", "pay")},
    **{word.upper(): word for word in ("priority", "ready", "cancelled")},
    **{detail.word.upper(): detail.word for detail in DETAILS.values()},
    **{f"{mark}{word.upper()}": word for word in ("at", "from", "to") for mark in ("", "_")},
    **{f"_{word.upper()}": word for word in ("for", "below", "in", "of")},
}
_RULE_DIMENSIONS = {"below": "speed", **dict.fromkeys(("for", "holdover", "pay", "keep"), "duration")}

_SUGGESTION = re.compile(r"did you mean (.+?)\?(?: |\Z)")
_NUMBER = re.compile(r"[-+−]?[0-9.]+(?:[eE][-+]?[0-9]+)?[ \t]*")


class Offer(NamedTuple):
    """One suggestion. `written` is what goes into the file, where that is not the label."""

    label: str
    kind: Kind
    detail: str | None = None
    written: str | None = None


def completions(text: Text, path: Path, position: Position, analysis: Analysis) -> CompletionList:
    before = text.before(position)
    code = _CODE.fullmatch(before)
    if code is None or (code[2] or "").startswith("#"):
        return CompletionList(items=[], is_incomplete=False)
    above = _statement_above(text, position.line, before)
    unit = None if code[2] else _NUMBER_AND_UNIT.search(before, max(0, len(before) - _LOOKED_AT))
    if unit and (units := _units(above + before[: unit.start()])):
        return _listed(units, unit[1], text, position)
    part = _PART_OF_A_WORD.search(before, max(0, len(before) - _LOOKED_AT))
    typed = code[2] or (part[0] if part else "")
    words, expected = unfinished(above + before[: len(before) - len(typed)])
    offers = _offers(cursor_after(words), expected, analysis, path, typed) if expected else ()
    return _listed(offers, typed, text, position)


def _statement_above(text: Text, line: int, before: str) -> str:
    """Returns the lines above the cursor's, from the last one that begins a statement."""
    if begins_statement(before, 0):
        return ""
    for number in range(min(line, len(text.lines)) - 1, max(-1, line - _LONGEST_STATEMENT), -1):
        if begins_statement(text.lines[number], 0):
            return "".join(f"{each}\n" for each in text.lines[number:line])
    return ""


def _units(so_far: str) -> list[Offer]:
    """Returns the units that fit a number which follows this text."""
    words, expected = unfinished(so_far)
    place = cursor_after(words)
    if not expected & {"QUANTITY", "AMOUNT"}:
        return []
    key = place.blocks[-1].keys.get(place.key or "") if place.blocks else None
    if any(word.type == "LPAR" for word in (place.item if place.blocks else place.head)):
        units = [*USUAL["length"], *("NS" if words[-1].type == "LPAR" else "EW")]
    elif key is not None:
        units = [*key.units.split(), *USUAL.get(key.holds, ())]
    else:
        last = words[-1].written
        units = USUAL.get("share" if place.blocks and last == "at" else _RULE_DIMENSIONS.get(last, ""), [])
    return [Offer(unit, Kind.Unit) for unit in dict.fromkeys(units)]


def _offers(
    place: Cursor, expected: frozenset[str], analysis: Analysis, path: Path, typed: str
) -> Iterator[Offer]:
    if not place.head:
        yield from (Offer(keyword, Kind.Keyword, example) for keyword, example in FORMS.items())
        return
    if "NAME" in expected:
        role = place.role()
        if role.sorts == ("file",):
            yield from _files(path, typed, place.keyword)
        elif place.blocks:
            yield from _in_block(place)
        else:
            yield from _fixed_words(place)
        # A taxiway, a type and a mode may be stated again, but other new names are the user's to think of.
        is_new = role.defines and (place.blocks or place.keyword not in ("taxiway", "aircraft", "mode"))
        if not is_new and not (place.key == "engines" and place.item[-1].type == "COLON"):
            yield from _names(place, role.sorts, analysis)
    if not place.blocks:
        yield from _keywords(place, expected)


def _in_block(place: Cursor) -> Iterator[Offer]:
    block = place.blocks[-1]
    if not place.item:
        yield from (Offer(key, Kind.Property, meaning_of(block, key), f"{key}: ") for key in block.keys)
        yield from (Offer(name, Kind.Struct, meaning_of(block, name)) for name in block.nested)
    elif key := block.keys.get(place.key or ""):
        choices = ("on", "off") if key.holds == "switch" else key.choices
        yield from (Offer(choice, Kind.EnumMember) for choice in choices)
    elif len(place.item) == 1 and (inner := block.nested.get(place.item[0].text)):
        yield from (Offer(label, Kind.EnumMember) for label in inner.labels)


def _fixed_words(place: Cursor) -> Iterator[Offer]:
    words: Iterable[str] = ()
    if place.keyword == "allow":
        words = ALLOWABLE
    elif len(place.head) == 1:
        words = {"remove": REMOVABLE, "mode": tuple(keys.ACTIONS)}.get(place.keyword, ())
    elif place.keyword == "rule" and place.head[-1].type == "COLON":
        yield from (Offer(name, Kind.Keyword, RULE_FORMS["COUNTS"].strip("`")) for name in SUBSTANCES)
    elif place.keyword == "event" and place.head[-1].type == "COLON":
        words = ["closure"]
    yield from (Offer(word, Kind.Keyword) for word in words)


def _keywords(place: Cursor, expected: frozenset[str]) -> Iterator[Offer]:
    """Yields the keywords that the parser expects, less those that only another statement takes."""
    if place.keyword in KEYWORDS and len(place.head) >= 8:
        given = {word.written for word in place.head[8:]}
        expected &= {word.upper() for word in KEYWORDS[place.keyword] if word not in given}
    elif place.keyword == "event":
        expected -= {detail.word.upper() for detail in DETAILS.values() if not detail.can_change}
    elif place.keyword not in (*KEYWORDS, "rule") and "_NL" in expected:
        return
    for terminal, phrase in _PHRASES.items():
        if terminal in expected:
            form = RULE_FORMS.get("MOST" if terminal == "_AT_OF_AT_MOST" else terminal, "")
            yield Offer(phrase, Kind.Keyword, form.replace("`", "") or None)


def _names(place: Cursor, sorts: tuple[str, ...], analysis: Analysis) -> Iterator[Offer]:
    """Yields the known names of these sorts. Stands or runways come first where a flight needs one."""
    last = (place.key or place.item[0].text) if place.item else place.head[-1].written
    is_flight = place.keyword in KEYWORDS and last in ("from", "to")
    on_runway = (place.keyword, last) in (("arrival", "from"), ("departure", "to"))
    wants_stand = last in ("stands", "stand") or (is_flight and not on_runway)
    if is_flight:
        sorts = ("runway", "node") if on_runway else ("node",)
    found = [(name, what) for sort in sorts for name, what in analysis.names.get(sort, {}).items()]
    if on_runway or (place.keyword, last) == ("pier", "stands"):
        found = [(name, what) for name, what in found if (what == "stand") == wants_stand]
    for name, what in sorted(found, key=lambda pair: (pair[1] == "stand") != wants_stand):
        yield Offer(name, Kind.Variable, what, spelling.name(name))


def _files(path: Path, typed: str, keyword: str) -> Iterator[Offer]:
    folder, slash, _ = typed.lstrip('"').rpartition("/")
    with suppress(OSError, ValueError):
        for found in sorted((path.parent / (folder + slash)).iterdir()):
            is_fitting = found.is_dir() or (found.suffix == ".tx") == (keyword == "include")
            if is_fitting and found != path and not found.name.startswith("."):
                name = f"{folder}{slash}{found.name}{'/' * found.is_dir()}"
                yield Offer(name, Kind.Folder if found.is_dir() else Kind.File, None, spelling.quoted(name))


def _listed(offers: Iterable[Offer], typed: str, text: Text, position: Position) -> CompletionList:
    """Returns the suggestions that contain what was `typed`, as the protocol's list."""
    start = plain(typed).lstrip('"').casefold()
    fitting = list({offer.label: offer for offer in offers if start in offer.label.casefold()}.values())
    is_quoted = typed.startswith('"')
    has_closing_quote = is_quoted and text.line(position.line).startswith('"', len(text.before(position)))
    first, end = max(0, position.character - text.units(typed)), position.character + has_closing_quote
    replaced = Range(Position(position.line, first), Position(position.line, end))
    items = []
    for rank, (label, kind, detail, written) in enumerate(fitting[:_MOST]):
        item = CompletionItem(label, kind=kind, detail=detail, sort_text=f"{rank:04d}")
        new = spelling.quoted(label) if is_quoted else written or label
        # Editors find the start of a plain word themselves.
        if new != label or not re.fullmatch(r"(?:[A-Za-z_]\w*)?", typed):
            item.text_edit, item.filter_text = TextEdit(replaced, new), new if is_quoted else None
        items.append(item)
    return CompletionList(items=items, is_incomplete=len(fitting) > _MOST or bool(start))


def fix_for(finding: Diagnostic) -> tuple[Span, str] | None:
    """Returns the span to replace and its new text, or `None` if the finding suggests nothing."""
    found, span = _SUGGESTION.search(finding.hint), finding.span
    if found is None or not span.length:
        return None
    meant, written = found[1], span.text[span.column - 1 :][: span.length]
    if finding.code == "unknown-unit":
        kept = number.end() if (number := _NUMBER.match(written)) else 0
        return replace(span, column=span.column + kept, length=span.length - kept), meant
    if finding.code in ("syntax", "unknown-statement"):
        return span, meant.strip("`")
    if finding.code == "missing-column":
        meant = meant[1:-1]  # a heading comes in quotes of its own
    return span, spelling.name(meant, bare=not written.startswith('"'))
