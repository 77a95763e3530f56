"""Typed values out of parsed JSON, with errors that know where they are."""

import json
import math
import re
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from taxidsl.domain.diagnostic import Span

Value = TypeVar("Value")
Reader = Callable[[Any], Value]

_CLOCK = re.compile(r"([0-9]{1,5}):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]+)?))?")
_BETWEEN_VALUES = re.compile(r"[\s,:]*")
_LONGEST_TIME = 1e11  # beyond this a float no longer holds milliseconds well


class FieldError(ValueError):
    """A value is not what its place calls for. `path` holds the keys and positions that lead to it."""

    def __init__(self, problem: str, *path: str | int) -> None:
        super().__init__(problem)
        self.problem = problem
        self.path = path

    def __str__(self) -> str:
        where = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in self.path)
        return f"{where.lstrip('.')}: {self.problem}" if where else self.problem


def expected(what: str, value: Any) -> FieldError:
    if isinstance(value, dict | list):
        return FieldError(f"expected {what}, found {'an object' if isinstance(value, dict) else 'a list'}")
    return FieldError(f"expected {what}, found {json.dumps(value, default=str)[:40]}")


def text(value: Any) -> str:
    if not isinstance(value, str) or not (value.isascii() or not re.search("[\ud800-\udfff]", value)):
        raise expected("text in double quotes", value)
    return value


def number(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e300:
        raise expected("a finite number", value)
    return float(value)


def seconds(value: Any) -> float:
    if type(value) not in (int, float) or not abs(value) < _LONGEST_TIME:
        raise expected("a time in seconds", value)
    return float(value)


def moment(value: Any) -> float:
    """Seconds from the first midnight, or `H:MM[:SS]`."""
    if not isinstance(value, str):
        return seconds(value)
    if (match := _CLOCK.fullmatch(value.strip())) is None:
        raise expected('a time such as "8:05" or "08:05:30", or seconds', value)
    hours, minutes, rest = (float(part or 0) for part in match.groups())
    return math.fsum((3600 * hours, 60 * minutes, rest))


def record(value: Any) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise expected("an object in { }", value)
    return value


def each(read: Reader[Value]) -> Reader[tuple[Value, ...]]:
    def read_all(values: Any) -> tuple[Value, ...]:
        if not isinstance(values, list):
            raise expected("a list in [ ]", values)
        return tuple(_within(index, read, value) for index, value in enumerate(values))

    return read_all


def required(fields: dict[str, Any], key: str, read: Reader[Value]) -> Value:
    if key not in fields:
        raise FieldError(f'"{key}" is missing')
    return _within(key, read, fields[key])


def optional(fields: dict[str, Any], key: str, read: Reader[Value]) -> Value | None:
    return None if fields.get(key) is None else _within(key, read, fields[key])


def _within(step: str | int, read: Reader[Value], value: Any) -> Value:
    try:
        return read(value)
    except FieldError as error:
        raise FieldError(error.problem, step, *error.path) from None


def offset_of(source: str, path: tuple[str | int, ...]) -> int:
    """Where the value at `path` begins in a valid JSON text."""
    offset = _skip(source, 0)
    for step in path:
        offset = dict(_members(source, offset))[step]
    return offset


def _members(source: str, offset: int) -> Iterator[tuple[str | int, int]]:
    decode, keyed, index = json.JSONDecoder().raw_decode, source[offset] == "{", 0
    offset += 1
    while source[offset := _skip(source, offset)] not in "]}":
        key, offset = decode(source, offset) if keyed else (index, offset)
        yield key, (offset := _skip(source, offset))
        offset, index = decode(source, offset)[1], index + 1


def _skip(source: str, offset: int) -> int:
    match = _BETWEEN_VALUES.match(source, offset)
    return match.end() if match else offset


def span_at(source: str, name: str, offset: int) -> Span:
    """The line is quoted only where it is short enough to read."""
    begins = source.rfind("\n", 0, offset) + 1
    line = source[begins : begins + 200].partition("\n")[0].rstrip("\r")
    shown = line if len(line) < 199 else ""
    return Span(name, source.count("\n", 0, offset) + 1, offset - begins + 1, 1 if shown else 0, shown)
