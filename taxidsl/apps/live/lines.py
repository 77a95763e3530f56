"""The JSON lines that go in and come out."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, BinaryIO

from taxidsl.domain.events import Event
from taxidsl.domain.limits import DAYS
from taxidsl.domain.plan import FlightPlan
from taxidsl.outputs.formats import event_json
from taxidsl.outputs.formats.json_fields import moment, optional, record, required, text
from taxidsl.outputs.formats.plan_file import flight_fields
from taxidsl.planner import Update

Line = dict[str, Any]
LONGEST_LINE = 65_536


@dataclass(frozen=True, slots=True)
class Message:
    """An event, or else a tick of the simulated clock. The sender may give it an `id`."""

    time: float
    event: Event | None = None
    id: str | None = None


def raw_lines(stream: BinaryIO) -> Iterator[bytes]:
    """Of a line that is too long, only enough to tell so."""
    while line := stream.readline(LONGEST_LINE + 1):
        rest = line
        while len(rest) > LONGEST_LINE and not rest.endswith(b"\n"):
            rest = stream.readline(LONGEST_LINE + 1)
        yield line


def parse(line: bytes, now: float) -> Message:
    """Raises `ValueError`, with a message for the sender."""
    if len(line) > LONGEST_LINE:
        raise ValueError(f"the line is longer than {LONGEST_LINE:,} bytes")
    try:
        fields = record(json.loads(line.decode("utf-8-sig")))
    except UnicodeDecodeError:
        raise ValueError("the line is not UTF-8") from None
    except json.JSONDecodeError as error:
        raise ValueError(f"not JSON, at column {error.colno}: {error.msg}") from None
    except RecursionError:
        raise ValueError("the line is nested too deeply") from None
    name = optional(fields, "id", lambda value: text(str(value) if type(value) is int else value))
    fields.pop("id", None)
    if fields.get("type") == "tick":
        message = Message(required(fields, "time", moment))
    else:
        event = event_json.from_json(fields, now=now)
        message = Message(event.time, event, name)
    for key in ("time", "start", "end", "slot", "seconds"):
        if not 0 <= (optional(fields, key, moment) or 0) <= DAYS * 86_400:
            raise ValueError(f"{key}: a time lies between 0 s and {DAYS} days")
    return message


def clearance(time: float, flight: FlightPlan) -> Line:
    fields = flight_fields(flight)
    kept: Line = {
        key: fields[key] for key in ("kind", "aircraft", "visits", "late", "cause") if key in fields
    }
    return {"type": "clearance", "time": time, "flight": flight.id, **kept}


def lines_of(update: Update) -> Iterator[Line]:
    time = update.time
    for refusal in update.refused:
        yield {
            "type": "refused",
            "time": time,
            "event": event_json.to_json(refusal.event),
            "reason": refusal.reason,
        }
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
        yield clearance(time, cleared)
