"""Events as JSON objects, in the one form that plan files, live input and journals share."""

from collections.abc import Callable
from typing import Any, assert_never

from taxidsl.domain.events import Addition, Cancellation, Change, Closing, Event, Position, Stop
from taxidsl.domain.flight import Flight, Kind
from taxidsl.outputs.formats.json_fields import (
    FieldError,
    expected,
    moment,
    number,
    optional,
    record,
    required,
    seconds,
    text,
)

Fields = dict[str, Any]
_KINDS: tuple[Kind, ...] = ("departure", "arrival", "tow")


def to_json(event: Event) -> Fields:
    name, fields = _fields_of(event)
    return {"type": name, "time": event.time} | {k: v for k, v in fields.items() if v is not None}


def from_json(value: Any, *, now: float | None = None, strict: bool = True) -> Event:
    """Raise `FieldError`, a `ValueError`, for anything but an event.

    `now` stands in for a missing `time`. Unless `strict`, unknown keys are ignored.
    """
    fields = record(value)
    read = required(fields, "type", _reader_for)
    time = required(fields, "time", moment) if now is None else optional(fields, "time", moment)
    event = read(fields, (now or 0.0) if time is None else time)
    keys = ("type", "time", *_fields_of(event)[1])
    if strict and (unknown := next((key for key in fields if key not in keys), None)) is not None:
        raise FieldError(f"unknown key {unknown!a}; a {fields['type']} event has {', '.join(keys)}")
    return event


def kind(value: Any) -> Kind:
    if value not in _KINDS:
        raise expected('"departure", "arrival" or "tow"', value)
    return _KINDS[_KINDS.index(value)]


def _fields_of(event: Event) -> tuple[str, Fields]:
    match event:
        case Change(_, name, start, slot, origin, destination):
            return "change", {"flight": name, "start": start, "slot": slot, "from": origin, "to": destination}
        case Cancellation(_, name):
            return "cancel", {"flight": name}
        case Stop(_, name, duration):
            return "stop", {"flight": name, "seconds": duration}
        case Closing(_, taxiway, start, end):
            return "closure", {"taxiway": taxiway, "start": start, "end": end}
        case Position(_, name, node, share):
            return "position", {"flight": name, "node": node, "share": share}
        case Addition(_, flight):
            return "add", {
                "flight": flight.id,
                "kind": flight.kind,
                "aircraft": flight.aircraft,
                "from": flight.origin,
                "to": flight.destination,
                "start": flight.time,
                "slot": flight.slot,
                "using": flight.mode,
                "after": flight.after,
            }
        case _:
            assert_never(event)


def _name(value: Any) -> str:
    if not text(value):
        raise expected("a name", value)
    return text(value)


def _change(fields: Fields, time: float) -> Change:
    flight = required(fields, "flight", _name)
    change = Change(
        time,
        flight,
        start=optional(fields, "start", moment),
        slot=optional(fields, "slot", moment),
        origin=optional(fields, "from", _name),
        destination=optional(fields, "to", _name),
    )
    if change == Change(time, flight):
        raise FieldError('a change needs "start", "slot", "from" or "to"')
    return change


def _cancellation(fields: Fields, time: float) -> Cancellation:
    return Cancellation(time, required(fields, "flight", _name))


def _stop(fields: Fields, time: float) -> Stop:
    stop = Stop(time, required(fields, "flight", _name), required(fields, "seconds", seconds))
    if stop.duration < 0:
        raise FieldError("a stop cannot be shorter than 0 s", "seconds")
    return stop


def _closing(fields: Fields, time: float) -> Closing:
    start, end = optional(fields, "start", moment), required(fields, "end", moment)
    if start is not None and end < start:
        raise FieldError("the closure ends before it starts", "end")
    return Closing(time, required(fields, "taxiway", _name), time if start is None else start, end)


def _position(fields: Fields, time: float) -> Position:
    share = optional(fields, "share", number) or 0.0
    if not 0 <= share <= 1:
        raise FieldError("a share lies between 0 and 1", "share")
    return Position(time, required(fields, "flight", _name), required(fields, "node", _name), share)


def _addition(fields: Fields, time: float) -> Addition:
    flight = Flight(
        id=required(fields, "flight", _name),
        kind=required(fields, "kind", kind),
        aircraft=required(fields, "aircraft", _name),
        origin=required(fields, "from", _name),
        destination=required(fields, "to", _name),
        time=required(fields, "start", moment),
        slot=optional(fields, "slot", moment),
        mode=optional(fields, "using", _name),
        after=optional(fields, "after", _name),
    )
    if flight.slot is not None and flight.kind != "departure":
        raise FieldError("only a departure has a slot", "slot")
    return Addition(time, flight)


_READERS: dict[str, Callable[[Fields, float], Event]] = {
    "add": _addition,
    "change": _change,
    "cancel": _cancellation,
    "stop": _stop,
    "closure": _closing,
    "position": _position,
}


def _reader_for(value: Any) -> Callable[[Fields, float], Event]:
    if not isinstance(value, str) or value not in _READERS:
        raise expected(f"one of {', '.join(_READERS)}", value)
    return _READERS[value]
