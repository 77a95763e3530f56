"""Reads and writes records as JSON values, going by the types and the marks of their fields.

pydantic does the checking. The records stay plain dataclasses, so that a command that reads no JSON does not
import it. A key whose value is `null` counts as absent, and a field at its default value is not written.
"""

from collections.abc import Callable, Mapping
from dataclasses import MISSING, fields, is_dataclass
from functools import reduce
from operator import or_
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, NotRequired, Union, get_args, get_origin

from pydantic import (
    AfterValidator,
    BeforeValidator,
    FailFast,
    Field,
    OnErrorOmit,
    PlainSerializer,
    Strict,
    TypeAdapter,
    ValidationError,
    WrapSerializer,
    WrapValidator,
)
from typing_extensions import TypedDict

from taxidsl.domain.clock import seconds_of
from taxidsl.domain.marks import Called, Mark, marked
from taxidsl.domain.text import either
from taxidsl.outputs.formats.json_errors import expected, first_mistake


def _expecting(what: str, schema: Any) -> Any:
    """Returns the schema with any of its errors put as "expected `what`"."""

    def check(value: Any, validate: Callable[[Any], Any]) -> Any:
        try:
            return validate(value)
        except ValidationError:
            raise expected(what, value) from None

    return Annotated[schema, WrapValidator(check)]


def _from_clock(value: Any) -> Any:
    try:
        return seconds_of(value) if isinstance(value, str) else value
    except ValueError:
        raise expected('a time such as "8:05" or "08:05:30", or seconds', value) from None


def _without_nulls(value: Any) -> Any:
    return {key: item for key, item in value.items() if item is not None} if type(value) is dict else value


# Beyond 1e11 a float no longer holds milliseconds well.
_SECONDS = _expecting("a time in seconds", Annotated[float, Strict(), Field(gt=-1e11, lt=1e11)])
_NUMBER = _expecting("a finite number", Annotated[float, Strict(), Field(gt=-1e300, lt=1e300)])
# Asking for a length makes pydantic refuse half a surrogate pair, which could never be printed.
_TEXT = _expecting("text in double quotes", Annotated[str, Strict(), Field(min_length=0)])
_SCALARS: Mapping[Any, Any] = {
    str: _TEXT,
    float: _NUMBER,
    int: Annotated[_NUMBER, AfterValidator(int), PlainSerializer(lambda count: int(count))],
    bool: Annotated[bool, Strict()],
    Mark.SECONDS: _SECONDS,
    Mark.MILLISECONDS: Annotated[_SECONDS, PlainSerializer(lambda seconds: round(seconds, 3))],
    Mark.TIME_OF_DAY: Annotated[_SECONDS, BeforeValidator(_from_clock)],
    Mark.NAME: _expecting("a name in double quotes", Annotated[str, Strict(), Field(min_length=1)]),
}


def keys_of(record: Any) -> dict[str, str]:
    """Returns the JSON key of each of a record's fields, by the field's name."""
    words = {name: mark.word for name, mark in marked(record, Called).items()}
    return {field.name: words.get(field.name, field.name) for field in fields(record)}


def object_of(schemas: Mapping[str, Any]) -> Any:
    """Returns the schema of an object with these keys. Any other key is ignored."""
    keyed = TypedDict("Object", schemas)  # type: ignore[misc]
    return Annotated[keyed, BeforeValidator(_without_nulls)]


class Codec:
    """Reads and writes any type that is made of records, tuples, literals, text and numbers.

    `special` gives the pydantic schemas of the types that a file states in a way of its own.
    """

    def __init__(self, special: Mapping[Any, Any] | None = None) -> None:
        self._known = {**_SCALARS, **(special or {})}
        self._adapters: dict[Any, TypeAdapter[Any]] = {}

    def read(self, kind: Any, value: Any) -> Any:
        """Returns the parsed JSON `value` as that type. Raises `FieldError` if it does not fit."""
        try:
            return self._adapter(kind).validate_python(value)
        except ValidationError as error:
            raise first_mistake(error) from None

    def write(self, kind: Any, value: Any) -> Any:
        """Returns a value of that type as the dicts, tuples, text and numbers that `json` can write."""
        return self._adapter(kind).dump_python(value, warnings=False)

    def _adapter(self, kind: Any) -> TypeAdapter[Any]:
        if kind not in self._adapters:
            self._adapters[kind] = TypeAdapter(self.schema(kind))
        return self._adapters[kind]

    def schema(self, kind: Any) -> Any:
        """Returns the type by which pydantic reads and writes values of that type."""
        origin, parts = get_origin(kind), get_args(kind)
        if kind in self._known:
            return self._known[kind]
        if origin is Annotated:
            return self.schema(next((mark for mark in parts[1:] if mark in _SCALARS), parts[0]))
        if origin in (Union, UnionType) and NoneType in parts:
            return self.schema(reduce(or_, (part for part in parts if part is not NoneType)))
        if origin is Literal:
            return _expecting(either([f'"{part}"' for part in parts]), kind)
        if origin is tuple and parts[-1] is Ellipsis:
            return Annotated[origin[self.schema(parts[0]), ...], FailFast()]
        if origin is tuple:
            return _expecting(f"a list of {len(parts)} numbers", origin[*map(self.schema, parts)])
        if origin is Mapping:
            return Annotated[dict[str, self.schema(parts[1])], Strict()]  # type: ignore[misc]
        if is_dataclass(kind):
            return self._record(kind)
        raise TypeError(f"JSON files cannot hold a field of the type {kind}")

    def _record(self, record: Any) -> Any:
        keys, schemas, empty, unwritten = keys_of(record), {}, {}, {}
        for field in fields(record):
            marks, schema = getattr(field.type, "__metadata__", ()), self.schema(field.type)
            default = field.default if field.default_factory is MISSING else field.default_factory()
            if Mark.UNJUDGED in marks:
                schema = OnErrorOmit[schema]  # type: ignore[misc,valid-type]
            if Mark.MAY_BE_ABSENT in marks:
                empty[field.name] = get_args(field.type)[0]()
            is_needed = default is MISSING and field.name not in empty
            schemas[keys[field.name]] = schema if is_needed else NotRequired[schema]
            unwritten[field.name] = MISSING if Mark.ALWAYS in marks else default

        def build(values: dict[str, Any]) -> Any:
            return record(**empty | {name: values[key] for name, key in keys.items() if key in values})

        def take_apart(whole: Any, write: Callable[[Any], Any]) -> Any:
            values = {}
            for name, key in keys.items():
                if (value := getattr(whole, name)) != unwritten[name]:
                    values[key] = value
            return write(values)

        return Annotated[object_of(schemas), AfterValidator(build), WrapSerializer(take_apart)]
