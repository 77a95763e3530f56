"""Says what is wrong with a JSON value in plain words, and finds its place in the text."""

import json
import re
from collections.abc import Iterator
from typing import Any

from pydantic import ValidationError

from taxidsl.domain.diagnostic import Span

_BETWEEN_VALUES = re.compile(r"[\s,:]*")
_WANTED = {
    "dict_type": "an object in { }",
    "tuple_type": "a list in [ ]",
    "bool_type": "true or false",
}
"""This says what was expected, by the type of pydantic's error."""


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


def first_mistake(error: ValidationError) -> FieldError:
    """Returns the first wrong value that pydantic found or, if there is none, the first missing key."""
    found = min(error.errors(), key=lambda each: each["type"] == "missing")
    path = found["loc"]
    if found["type"] == "missing":
        return FieldError(f'"{path[-1]}" is missing', *path[:-1])
    own = found.get("ctx", {}).get("error")
    if not isinstance(own, FieldError):
        own = expected(_WANTED.get(found["type"], "another value"), found["input"])
    return FieldError(own.problem, *path, *own.path)


def offset_of(source: str, path: tuple[str | int, ...]) -> int:
    """Returns the position in a valid JSON text at which the value at `path` begins."""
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
    """Returns the line and column of `offset`. The span quotes the line if that is short enough to read."""
    begins = source.rfind("\n", 0, offset) + 1
    line = source[begins : begins + 200].partition("\n")[0].rstrip("\r")
    shown = line if len(line) < 199 else ""
    return Span(name, source.count("\n", 0, offset) + 1, offset - begins + 1, 1 if shown else 0, shown)
