"""Reads and writes the plan file, which is JSON with one flight, window or event a line."""

import json
import math
import sys
from dataclasses import dataclass, replace
from typing import Annotated, Any, NotRequired

from pydantic import AfterValidator, BeforeValidator, PlainSerializer

from taxidsl.domain.diagnostic import Diagnostic, InputError
from taxidsl.domain.events import Event
from taxidsl.domain.marks import TimeOfDay
from taxidsl.domain.plan import (
    EMISSION_KEYS,
    Assignments,
    Figures,
    FlightPlan,
    Intended,
    Period,
    Plan,
    Window,
)
from taxidsl.domain.progress import working
from taxidsl.outputs.formats.event_json import STORED_EVENT
from taxidsl.outputs.formats.json_codec import Codec, object_of
from taxidsl.outputs.formats.json_errors import FieldError, expected, offset_of, span_at

FORMAT = 1
LARGEST = 2**30

_compact = json.JSONEncoder(separators=(",", ":"), ensure_ascii=True, allow_nan=False).encode
_plain = Codec().schema


@dataclass(frozen=True)
class _Heading:
    format: float


def _judged_figures(figures: Any) -> Any:
    """Drops each figure that is null, or that is another planner's own and not a number."""
    if not isinstance(figures, dict):
        return figures
    kept = {}
    for key, value in figures.items():
        is_number = type(value) in (int, float) and abs(value) < 1e300
        if is_number or (key in EMISSION_KEYS and value is not None):
            kept[key] = value
    return kept


def _period_fields(period: Period) -> dict[str, float]:
    return {key: time for key, time in zip(("from", "to"), period, strict=True) if time is not None}


_ASSIGNMENT = object_of(
    {"flight": _plain(str), **dict.fromkeys(("after", "destination", "origin"), NotRequired[_plain(str)])}
)
_SPECIAL: dict[Any, Any] = {
    Event: STORED_EVENT,
    str: Annotated[_plain(str), AfterValidator(lambda text: sys.intern(text))],  # nodes recur very often
    Figures: Annotated[_plain(Figures), BeforeValidator(_judged_figures)],
    Period: Annotated[
        object_of(dict.fromkeys(("from", "to"), NotRequired[_plain(TimeOfDay)])),
        AfterValidator(lambda period: (period.get("from"), period.get("to"))),
        PlainSerializer(_period_fields),
    ],
    Assignments: Annotated[
        list[_ASSIGNMENT],  # type: ignore[valid-type]
        AfterValidator(lambda rows: {row.pop("flight"): row for row in rows}),
        PlainSerializer(lambda assigned: [{"flight": name, **row} for name, row in assigned.items()]),
    ],
}
# What was planned for a flight has no `planned` of its own, which also ends the recursion of the schema.
_IGNORED = Annotated[Any, AfterValidator(lambda _: None)]
_CODEC = Codec({**_SPECIAL, Intended: Codec({**_SPECIAL, Intended: _IGNORED}).schema(FlightPlan)})


def dumps(plan: Plan) -> str:
    """Returns the text of the plan's file."""
    fields = _CODEC.write(Plan, replace(plan, flights=(), windows=tuple(map(_tidied, plan.windows))))
    fields["flights"] = [flight_fields(flight) for flight in plan.flights]
    lines, lists = [f'"format": {FORMAT}'], []
    for key, value in fields.items():
        if not isinstance(value, list | tuple):
            lines.append(f'"{key}": {_compact(value)}')
        else:
            rows = ",\n".join(map(_compact, value))
            lists.append(f'"{key}": [\n{rows}\n]' if rows else f'"{key}": []')
    return "{\n" + ",\n".join(lines + lists) + "\n}\n"


def flight_fields(flight: FlightPlan) -> dict[str, Any]:
    """Returns the JSON object that a plan file has for this flight."""
    fields: dict[str, Any] = _CODEC.write(FlightPlan, flight)
    if flight.unimpeded and flight.unimpeded.route == flight.route:
        del fields["unimpeded"]["route"]  # most flights keep their best route, which is not listed twice
    return fields


def _tidied(window: Window) -> Window:
    has_gap = window.gap is not None and math.isfinite(window.gap)
    return replace(window, seconds=round(window.seconds, 6), gap=window.gap if has_gap else None)


@working("Reading the plan")
def loads(source: str, name: str = "plan") -> Plan:
    """Returns the plan in this text. Raises `InputError`, located in the file `name`, if there is none."""
    source = source.removeprefix("\ufeff")
    try:
        return _plan(json.loads(source))
    except json.JSONDecodeError as error:
        message, offset = f"this is not JSON: {error.msg.removesuffix(' at').lower()}", error.pos
    except FieldError as error:
        message, offset = str(error), offset_of(source, error.path)
    except (RecursionError, ValueError):
        message, offset = "this is not a plan: it nests too deeply, or a number is far too long", 0
    raise InputError([Diagnostic("bad-plan", message, span_at(source, name, offset))])


def _plan(fields: Any) -> Plan:
    stated = _CODEC.read(_Heading, fields).format
    if stated > FORMAT:
        problem = f"the plan has format {stated:g}, and this taxidsl reads {FORMAT}; upgrade taxidsl"
        raise FieldError(problem, "format")
    if stated != FORMAT:
        raise FieldError(expected(str(FORMAT), fields["format"]).problem, "format")
    plan: Plan = _CODEC.read(Plan, fields)
    return replace(
        plan,
        flights=tuple(map(_with_unimpeded_route, plan.flights)),
        advance=plan.advance or Plan.advance,
        method=plan.method or Plan.method,
        # Any other value is another planner's own, and asks for no more than the file does.
        rules="operational" if plan.rules == "operational" else "paper",
    )


def _with_unimpeded_route(flight: FlightPlan) -> FlightPlan:
    if flight.unimpeded is None or flight.unimpeded.route:
        return flight
    return replace(flight, unimpeded=replace(flight.unimpeded, route=flight.route))
