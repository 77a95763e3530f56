"""The plan file: JSON, with one flight, window or event a line."""

import json
import math
import sys
from collections.abc import Iterable, Mapping
from typing import Any

from taxidsl.domain.diagnostic import Diagnostic, InputError
from taxidsl.domain.events import Event
from taxidsl.domain.plan import EMISSION_KEYS, FlightPlan, Incident, Plan, Refusal, Unimpeded, Visit, Window
from taxidsl.domain.progress import working
from taxidsl.outputs.formats import event_json
from taxidsl.outputs.formats.json_fields import (
    FieldError,
    Reader,
    Value,
    each,
    expected,
    moment,
    number,
    offset_of,
    optional,
    record,
    required,
    seconds,
    span_at,
    text,
)

FORMAT = 1
Fields = dict[str, Any]

_compact = json.JSONEncoder(separators=(",", ":"), ensure_ascii=True, allow_nan=False).encode
LARGEST = 2**30


def dumps(plan: Plan) -> str:
    period = _given({"from": plan.period[0], "to": plan.period[1]})
    head = {"format": FORMAT, "airport": plan.airport, "rules": plan.rules, "advance": plan.advance}
    head |= _given({"period": period or None, "flights_file": plan.flights_file, "scenario": plan.scenario})
    head |= {} if plan.method == Plan.method else {"method": plan.method}
    head |= _given({"missed_tugs": plan.missed_tugs or None})
    head |= {"totals": dict(plan.totals), "unimpeded": dict(plan.unimpeded)}
    lists: dict[str, Iterable[Fields]] = {
        "flights": map(flight_fields, plan.flights),
        "windows": map(_window_fields, plan.windows),
        "events": map(event_json.to_json, plan.events),
        "refused": ({"event": event_json.to_json(r.event), "reason": r.reason} for r in plan.refused),
        "incidents": map(_incident_fields, plan.incidents),
    }
    if plan.assigned:
        lists["assigned"] = ({"flight": flight, **fields} for flight, fields in plan.assigned.items())
    lines = [f'"{key}": {_compact(value)}' for key, value in head.items()]
    for key, items in lists.items():
        rows = ",\n".join(map(_compact, items))
        lines.append(f'"{key}": [\n{rows}\n]' if rows else f'"{key}": []')
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _given(fields: Fields) -> Fields:
    return {key: value for key, value in fields.items() if value is not None}


def _incident_fields(incident: Incident) -> Fields:
    fields = {"time": incident.time, "flights": incident.flights, "message": incident.message}
    return fields | _given({"rules": incident.rules or None})


def flight_fields(flight: FlightPlan) -> Fields:
    fields: Fields = {"id": flight.id, "kind": flight.kind, "aircraft": flight.aircraft}
    fields |= _given({"late": flight.late or None, "cause": flight.cause or None, "tug": flight.tug})
    fields |= {"emissions": dict(flight.emissions), "visits": list(map(_visit_fields, flight.visits))}
    if alone := flight.unimpeded:
        # Most flights keep their own best route, which need not be listed twice.
        route = None if alone.route == flight.route else alone.route
        times = {"start": round(alone.start, 3), "end": round(alone.end, 3)}
        fields["unimpeded"] = _given({**times, "emissions": dict(alone.emissions), "route": route})
    return fields


def _visit_fields(visit: Visit) -> Fields:
    fields: Fields = {"node": visit.node, "arrive": round(visit.arrive, 3), "leave": round(visit.leave, 3)}
    if visit.via:
        fields["via"] = [(round(time, 3), share) for time, share in visit.via]
    return fields


def _window_fields(window: Window) -> Fields:
    gap = window.gap if window.gap is not None and math.isfinite(window.gap) else None
    fields = {"start": window.start, "seconds": round(window.seconds, 6), "status": window.status}
    return _given({**fields, "flights": int(window.flights), "solves": int(window.solves), "gap": gap})


@working("Reading the plan")
def loads(source: str, name: str = "plan") -> Plan:
    """Raise `InputError`, located in the file called `name`, for anything but a plan of a known format."""
    source = source.removeprefix("\ufeff")
    try:
        return _plan(record(json.loads(source)))
    except json.JSONDecodeError as error:
        message, offset = f"this is not JSON: {error.msg.removesuffix(' at').lower()}", error.pos
    except FieldError as error:
        message, offset = str(error), offset_of(source, error.path)
    except (RecursionError, ValueError):
        message, offset = "this is not a plan: it nests too deeply, or a number is far too long", 0
    raise InputError([Diagnostic("bad-plan", message, span_at(source, name, offset))])


def _plan(fields: Fields) -> Plan:
    required(fields, "format", _format)
    period = optional(fields, "period", _period)
    return Plan(
        airport=optional(fields, "airport", text) or "",
        flights=required(fields, "flights", each(_flight)),
        totals=optional(fields, "totals", _figures) or {},
        unimpeded=_remark(fields, "unimpeded", _figures) or {},
        windows=_remark(fields, "windows", each(_window)) or (),
        period=period or (None, None),
        flights_file=_remark(fields, "flights_file", text),
        scenario=_remark(fields, "scenario", text),
        method=_remark(fields, "method", text) or Plan.method,
        missed_tugs=_remark(fields, "missed_tugs", each(text)) or (),
        assigned=dict(_remark(fields, "assigned", each(_assignment)) or ()),
        advance=_remark(fields, "advance", seconds) or Plan.advance,
        events=optional(fields, "events", each(_event)) or (),
        refused=optional(fields, "refused", each(_refusal)) or (),
        incidents=optional(fields, "incidents", each(_incident)) or (),
        # Any other value is another planner's own, and asks for no more than the file does.
        rules="operational" if fields.get("rules") == "operational" else "paper",
    )


def _remark(fields: Fields, key: str, read: Reader[Value]) -> Value | None:
    """A field that is not judged. Another planner may use the same key for something else."""
    try:
        return optional(fields, key, read)
    except FieldError:
        return None


def _format(value: Any) -> None:
    if number(value) > FORMAT:
        raise FieldError(f"the plan has format {value}, and this taxidsl reads {FORMAT}; upgrade taxidsl")
    if value != FORMAT:
        raise expected(str(FORMAT), value)


def _period(value: Any) -> tuple[float | None, float | None]:
    return optional(record(value), "from", moment), optional(value, "to", moment)


def _figures(value: Any) -> Mapping[str, float]:
    fields = record(value)
    found = {key: (optional if key in EMISSION_KEYS else _remark)(fields, key, number) for key in fields}
    return _given(found)


def _flight(value: Any) -> FlightPlan:
    fields = record(value)
    visits = required(fields, "visits", each(_visit))
    return FlightPlan(
        id=required(fields, "id", text),
        kind=required(fields, "kind", event_json.kind),
        aircraft=required(fields, "aircraft", text),
        visits=visits,
        emissions=optional(fields, "emissions", _figures) or {},
        unimpeded=_remark(fields, "unimpeded", lambda alone: _unimpeded(record(alone), visits)),
        late=_remark(fields, "late", seconds) or 0.0,
        cause=_remark(fields, "cause", text) or "",
        tug=_remark(fields, "tug", text),
    )


def _visit(value: Any) -> Visit:
    fields = record(value)
    return Visit(
        node=sys.intern(required(fields, "node", text)),
        arrive=required(fields, "arrive", seconds),
        leave=required(fields, "leave", seconds),
        via=optional(fields, "via", _via) or (),
    )


def _via_point(value: Any) -> tuple[float, float]:
    if not isinstance(value, list) or len(value) != 2:
        raise expected("[time, share]", value)
    return seconds(value[0]), number(value[1])


_via = each(_via_point)


def _unimpeded(fields: Fields, visits: tuple[Visit, ...]) -> Unimpeded:
    return Unimpeded(
        route=optional(fields, "route", each(text)) or tuple(visit.node for visit in visits),
        start=required(fields, "start", seconds),
        end=required(fields, "end", seconds),
        emissions=required(fields, "emissions", _figures),
    )


def _assignment(value: Any) -> tuple[str, Mapping[str, str]]:
    given = {key: optional(record(value), key, text) for key in ("after", "destination", "origin")}
    return required(value, "flight", text), _given(given)


def _window(value: Any) -> Window:
    fields = record(value)
    return Window(
        start=required(fields, "start", seconds),
        seconds=required(fields, "seconds", seconds),
        status=required(fields, "status", text),
        flights=int(_remark(fields, "flights", seconds) or 0),
        solves=int(_remark(fields, "solves", seconds) or 0),
        gap=_remark(fields, "gap", number),
    )


def _event(value: Any) -> Event:
    return event_json.from_json(value, strict=False)


def _refusal(value: Any) -> Refusal:
    return Refusal(required(record(value), "event", _event), optional(value, "reason", text) or "")


def _incident(value: Any) -> Incident:
    time, flights = required(record(value), "time", moment), required(value, "flights", each(text))
    message, rules = optional(value, "message", text), optional(value, "rules", each(text))
    return Incident(time, flights, message or "", rules or ())
