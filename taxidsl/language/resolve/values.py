"""Reads a quantity into SI units, and a time into seconds. A wrong value is reported, and gives `None`."""

import math
import re
from typing import Any

from taxidsl.domain import limits
from taxidsl.domain.clock import seconds_of
from taxidsl.domain.text import brief, either, with_article
from taxidsl.language import keys
from taxidsl.language.diagnostics.findings import Findings
from taxidsl.language.keys import Key
from taxidsl.language.syntax.tree import NameList, Pair, Points, Several, Value, Word
from taxidsl.language.units import USUAL, Unit, unit_named

QUANTITY = re.compile(r"([-+−]?(?:[0-9.]+(?:[eE][-+]?[0-9]+)?|inf|nan))\s*(.*)")
NUMERIC = ("QUANTITY", "AMOUNT", "FACTOR")
"""`split` takes the words that have these terminals."""
_SWITCH = {"on": True, "true": True, "yes": True, "off": False, "false": False, "no": False}
_SHAPES = {
    "name": "a name",
    "names": "a list, such as [a1, a2]",
    "switch": "on or off",
    "time": "a time, such as 4:00",
    "point": "a point, such as (0 m, 100 m)",
    "points": "a list of points, such as [(0 m, 0 m), (90 m, 0 m), (0 m, 50 m)]",
    "engines": "a count and an engine, such as 2 x 8CM051",
    "running": "a number of engines, or a share such as 50 %",
}


def read_value(label: Word, value: Value, key: Key, findings: Findings) -> Any:
    """Returns a key's value. Names stay words and points stay pairs, since they are looked up later."""
    holds = key.holds
    if isinstance(value, Word):
        if value.type == "QUANTITY" and holds not in _SHAPES:
            return quantity(value, label.text, key, findings)
        if (found := _word(label, value, key, findings)) is not NotImplemented:
            return found
    elif isinstance(value, Pair) and holds == "point":
        return value
    elif isinstance(value, Points) and holds == "points":
        return value.pairs
    elif isinstance(value, NameList) and holds == "names":
        return value.words
    elif isinstance(value, Several) and holds == "engines":
        return _engines(value, findings)
    shape = _SHAPES.get(holds) or with_article(holds)
    where = value if isinstance(value, Word) else label
    findings.error("wrong-type", f"{label.text} takes {shape}", where, _use(holds) if holds in USUAL else "")
    return None


def _word(label: Word, word: Word, key: Key, findings: Findings) -> Any:
    """Returns what a single word means for this key, or `NotImplemented` if it has the wrong shape."""
    if key.holds == "time" and word.type == "TIME":
        return time_of_day(word, findings)
    if key.holds == "running" and word.type == "QUANTITY":
        count = keys.SHARE if word.text.endswith("%") else keys.ENGINE_COUNT._replace(low=0)
        return quantity(word, label.text, count, findings)
    if word.type != "NAME" and " " in word.written:
        return NotImplemented
    if key.holds == "switch":
        return _SWITCH.get(word.text, NotImplemented)
    if key.holds == "engines" and (glued := re.fullmatch(r"([0-9]+[xX])(.+)", word.written)):
        parts = (Word("NAME", glued[i], word.start + glued.start(i), word.source) for i in (1, 2))
        return _engines(Several(*parts), findings)
    if key.choices and word.text not in key.choices:
        hint = findings.suggest(word.text, key.choices)
        findings.error("bad-value", f"{label.text} is {either(list(key.choices))}", word, hint)
        return None
    return {"name": word.text if key.choices else word, "names": (word,)}.get(key.holds, NotImplemented)


def _engines(value: Several, findings: Findings) -> tuple[float, Word] | None:
    times = value.times
    digits = Word("QUANTITY", times.written.rstrip("xX× \t"), times.start, times.source)
    count = quantity(digits, "the number of engines", keys.ENGINE_COUNT, findings)
    return None if count is None else (count, value.name)


def split(word: Word) -> tuple[float, str]:
    """Returns the number and the unit of a quantity."""
    match = QUANTITY.match(word.written)
    assert match is not None, "the grammar lets nothing else through"
    return float(match[1].replace("−", "-")), match[2]


def quantity(word: Word, label: str, key: Key, findings: Findings) -> float | None:
    number, spelling = split(word)
    unit = _unit(word, spelling, label, key.holds, findings)
    if unit is None:
        return None
    value = unit.to_si(number) + 0.0
    if not math.isfinite(value):
        findings.error("bad-value", f"{label} must be a finite number", word)
    elif key.holds == "whole number" and not value.is_integer():
        findings.error("bad-value", f"{label} must be a whole number", word)
    elif key.low <= value <= key.high or (key.or_zero and value == 0):
        return int(value) if key.holds == "whole number" else value
    else:
        hint = f"it lies between {_bound(key.low, key)} and {_bound(key.high, key)}"
        findings.error("bad-value", f"{label} cannot be {brief(word.written)}", word, hint)
    return None


def _unit(word: Word, spelling: str, label: str, dimension: str, findings: Findings) -> Unit | None:
    unit = unit_named(spelling)
    if unit is not None and unit.dimension == dimension:
        return unit
    wanted = with_article(dimension)
    if dimension not in USUAL:
        if not spelling:
            return Unit(dimension)
        findings.error("wrong-dimension", f"{label} is a plain number", word, "leave out the unit")
    elif not spelling:
        findings.error("missing-unit", f"{label} is {wanted}, and needs a unit", word, _use(dimension))
    elif unit is None:
        hint = findings.suggest(spelling, USUAL[dimension]) or _use(dimension)
        findings.error("unknown-unit", f"there is no unit {brief(spelling)}", word, hint)
    else:
        message = f"{label} is {wanted}, but {brief(word.written)} is {with_article(unit.dimension)}"
        gram = spelling == "g" and dimension == "acceleration"
        hint = "standard gravity is g0; g is the gram" if gram else _use(dimension)
        findings.error("wrong-dimension", message, word, hint)
    return None


def time_of_day(word: Word, findings: Findings) -> float | None:
    if float(word.written.partition(":")[0]) >= 24 * limits.DAYS:
        findings.error("too-large", f"times end {limits.DAYS} days after the first midnight", word)
        return None
    try:
        return seconds_of(word.written)
    except ValueError:
        hint = "a time is H:MM or H:MM:SS, with minutes and seconds from 00 to 59"
        findings.error("bad-time", f"{brief(word.written)} is not a time", word, hint)
        return None


def _use(dimension: str) -> str:
    return f"give it in {either(USUAL[dimension])}"


def _bound(value: float, key: Key) -> str:
    """Returns a bound as text, in whichever of the key's units makes it shortest."""
    shown = []
    for spelling in key.units.split() + USUAL.get(key.holds, [""]):
        number = value / (unit_named(spelling) or Unit("")).to_si(1)
        shown.append(f"{number:,.12f}".rstrip("0").rstrip(".") + f" {spelling}".rstrip())
    return min(shown, key=len) if value else "0"
