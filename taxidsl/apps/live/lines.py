"""Reads the JSON lines that a live run is sent, and makes those that it sends."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, BinaryIO

from taxidsl.domain.events import Event
from taxidsl.domain.limits import DAYS
from taxidsl.domain.plan import FlightPlan
from taxidsl.outputs.formats import event_json
from taxidsl.outputs.formats.json_codec import Codec
from taxidsl.outputs.formats.plan_file import flight_fields
from taxidsl.planner.updates import Briefing, Update

Line = dict[str, Any]
LONGEST_LINE = 65_536
_CODEC = Codec()
_ANGLES = ("latitude", "longitude")


@dataclass(frozen=True, slots=True)
class Message:
    """A message is an event or, without one, a tick of the simulated clock. The sender may give an `id`."""

    time: float
    event: Event | None = None
    id: str | None = None


@dataclass(frozen=True, slots=True)
class _Envelope:
    id: str | None = None


def raw_lines(stream: BinaryIO) -> Iterator[bytes]:
    """Yields each line. An overlong one is cut just past the limit, so that the caller can refuse it."""
    while line := stream.readline(LONGEST_LINE + 1):
        rest = line
        while len(rest) > LONGEST_LINE and not rest.endswith(b"\n"):
            rest = stream.readline(LONGEST_LINE + 1)
        yield line


def parse(line: bytes, now: float) -> Message:
    """Returns the message in a line. Raises `ValueError`, with words for the sender, if it is wrong."""
    if len(line) > LONGEST_LINE:
        raise ValueError(f"the line is longer than {LONGEST_LINE:,} bytes")
    try:
        fields = json.loads(line.decode("utf-8-sig"))
    except UnicodeDecodeError:
        raise ValueError("the line is not UTF-8") from None
    except json.JSONDecodeError as error:
        raise ValueError(f"not JSON, at column {error.colno}: {error.msg}") from None
    except RecursionError:
        raise ValueError("the line is nested too deeply") from None
    if isinstance(fields, dict) and type(fields.get("id")) is int:
        fields["id"] = str(fields["id"])
    name = _CODEC.read(_Envelope, fields).id
    fields.pop("id", None)
    if fields.get("type") == "tick":
        message = Message(event_json.time_in(fields))
    else:
        event = event_json.from_json(fields, now=now)
        message = Message(event.time, event, name)
    stated = event_json.to_json(message.event) if message.event else {"time": message.time}
    for key, value in stated.items():
        if (
            key in fields
            and key not in _ANGLES
            and isinstance(value, float)
            and not 0 <= value <= DAYS * 86_400
        ):
            raise ValueError(f"{key}: a time lies between 0 s and {DAYS} days")
    return message


def _clearance(time: float, flight: FlightPlan, briefing: Briefing) -> Line:
    fields = flight_fields(flight)
    kept: Line = {
        key: fields[key] for key in ("kind", "aircraft", "visits", "late", "cause") if key in fields
    }
    return {"type": "clearance", "time": time, "flight": flight.id, **kept, **_as_json(briefing)}


def _as_json(value: Any) -> Any:
    """Returns records as JSON objects, without their empty fields."""
    if hasattr(value, "_asdict"):
        return {key: _as_json(each) for key, each in value._asdict().items() if each is not None}
    return list(map(_as_json, value)) if isinstance(value, tuple) else value


def lines_of(update: Update) -> Iterator[Line]:
    """Yields the lines that tell of an update's refusals, incidents, withdrawals and clearances."""
    time = update.time
    for refusal in update.refused:
        event = event_json.to_json(refusal.event)
        yield {"type": "refused", "time": time, "event": event, "reason": refusal.reason}
    for incident in update.incidents:
        yield {
            "type": "incident",
            "time": incident.time,
            "flights": incident.flights,
            "message": incident.message,
        }
    for flight in update.withdrawn:
        yield {"type": "withdrawn", "time": time, "flight": flight}
    for cleared in update.clearances:
        yield _clearance(time, cleared, update.briefings[cleared.id])
    for target in update.targets:
        yield {"type": "target", "time": time, **_as_json(target)}
