"""Reads and writes events as JSON objects, in the one form that plan files, live input and journals share."""

from dataclasses import replace
from typing import Annotated, Any, get_args

from pydantic import PlainSerializer, PlainValidator

from taxidsl.domain.events import Addition, Closing, Event
from taxidsl.domain.flight import Flight
from taxidsl.domain.marks import TimeOfDay
from taxidsl.outputs.formats.json_codec import Codec, keys_of
from taxidsl.outputs.formats.json_errors import FieldError, expected

_KINDS = {kind.TYPE: kind for kind in get_args(Event)}
_CODEC = Codec()


def to_json(event: Event) -> dict[str, Any]:
    """Returns the event's JSON object. An `add` has its flight's keys beside its own."""
    record = event.flight if isinstance(event, Addition) else event
    return {"type": event.TYPE, "time": event.time, **_CODEC.write(type(record), record)}


def from_json(value: Any, *, now: float | None = None, strict: bool = True) -> Event:
    """Returns the event that a JSON object states. Raises `FieldError`, a `ValueError`, for anything else.

    `now` stands in for a missing `time`. Unless `strict`, unknown keys are ignored.
    """
    kind, time = _kind_of(value), time_in(value, now)
    record = Flight if kind is Addition else kind
    # The present may be minus infinity, which no file can state, so it is put in after the checks.
    starts_now = kind is Closing and value.get("start") is None
    read = _CODEC.read(record, value | {"time": 0} | ({"start": 0} if starts_now else {}))
    event: Event = Addition(time, read) if kind is Addition else replace(read, time=time)
    if starts_now:
        event = replace(read, time=time, start=min(time, read.end))
    if mistake := event.mistake():
        raise FieldError(*mistake)
    keys = dict.fromkeys(("type", "time", *keys_of(record).values()))
    if strict and (unknown := next((key for key in value if key not in keys), None)) is not None:
        raise FieldError(f"unknown key {unknown!a}; a {event.TYPE} event has {', '.join(keys)}")
    return event


def time_in(fields: dict[str, Any], otherwise: float | None = None) -> float:
    """Returns the `time` of a JSON object, or `otherwise`. Raises `FieldError` if there is neither."""
    if fields.get("time") is None:
        if otherwise is None:
            raise FieldError('"time" is missing')
        return otherwise
    try:
        return float(_CODEC.read(TimeOfDay, fields["time"]))
    except FieldError as error:
        raise FieldError(error.problem, "time") from None


def _kind_of(value: Any) -> Any:
    if not isinstance(value, dict):
        raise expected("an object in { }", value)
    if "type" not in value:
        raise FieldError('"type" is missing')
    if not isinstance(value["type"], str) or value["type"] not in _KINDS:
        raise FieldError(expected(f"one of {', '.join(_KINDS)}", value["type"]).problem, "type")
    return _KINDS[value["type"]]


STORED_EVENT = Annotated[
    Any, PlainValidator(lambda value: from_json(value, strict=False)), PlainSerializer(to_json)
]
"""This is the schema of an event in a plan file or a journal, where a later release may have added keys."""
