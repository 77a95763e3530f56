"""Reads closures and events."""

from collections.abc import Mapping

from taxidsl.domain.airport import Airport, Closure
from taxidsl.domain.clock import clock
from taxidsl.domain.events import Cancellation, Change, Closing, ScriptedEvent, Stop
from taxidsl.domain.flight import Flight
from taxidsl.language import keys
from taxidsl.language.diagnostics.findings import Findings
from taxidsl.language.resolve.blocks import Places
from taxidsl.language.resolve.flights import Known, details_of, is_possible, values_of
from taxidsl.language.resolve.values import quantity, time_of_day
from taxidsl.language.syntax.tree import Statement, having


def read_closures(
    statements: list[Statement], airport: Airport, places: Places, findings: Findings
) -> tuple[Closure, ...]:
    closures: list[Closure] = []
    for statement in having(statements, "closure"):
        if closure := _closure(statement, airport, findings):
            places["closure", str(len(closures))] = statement.title.span
            closures.append(closure)
    return tuple(closures)


def read_events(
    statements: list[Statement],
    flights: Mapping[str, Flight],
    known: Known,
    places: Places,
    findings: Findings,
) -> tuple[ScriptedEvent, ...]:
    events = []
    for statement in having(statements, "event"):
        time = time_of_day(statement.words[0], findings)
        if (event := _event(statement, time or 0.0, flights, known, findings)) and time is not None:
            events.append((event, statement.words[0].span))
    events.sort(key=lambda pair: pair[0].time)
    places.update({("event", str(i)): span for i, (_, span) in enumerate(events)})
    return tuple(event for event, _ in events)


def _closure(statement: Statement, airport: Airport, findings: Findings, now: float = 0.0) -> Closure | None:
    """Returns the closure, or `None` after a mistake. One with no `from` begins `now`."""
    name = statement.title
    start, end = [now, *(time_of_day(word, findings) for word in statement.words)][-2:]
    exists = name.text in airport.taxiways or airport.closed_runway(name.text) is not None
    if not exists and not findings.excused("runway", name.text):
        findings.unknown("taxiway", name.text, name, [*airport.taxiways, *airport.runways])
    if start is None or end is None:
        return None
    if end <= max(start, now):
        message = f"the closure must end after {clock(max(start, now))}"
        findings.error("bad-closure", message, statement.words[-1], "times run on past midnight, as in 25:10")
        return None
    return Closure(name.text, start, end) if exists else None


def _event(
    statement: Statement, time: float, flights: Mapping[str, Flight], known: Known, findings: Findings
) -> ScriptedEvent | None:
    if statement.inner:
        closure = _closure(statement.inner[0], known.airport, findings, now=time)
        return Closing(time, closure.taxiway, closure.start, closure.end) if closure else None
    if (flight := findings.look_up("flight", statement.title, flights)) is None:
        return None
    key, value = statement.details[0]
    if key.written == "stops":
        duration = quantity(value, "a stop", keys.STOP, findings)
        return None if duration is None else Stop(time, flight.id, duration)
    if key.written == "cancelled":
        return Cancellation(time, flight.id)
    errors, words = findings.errors, details_of(statement.details, flight.kind, findings)
    values = values_of(words, findings)
    ends = [field for field in ("origin", "destination") if field in words]
    values |= {field: known.full_name(values[field]) for field in ends}
    found = [known.has_end(values[field], flight.kind, field, words[field], findings) for field in ends]
    start = values.pop("time", None)
    change = Change(time, flight.id, start, **values)
    # A flight that is delayed past its slot is simply late, so only a slot given with the delay is judged.
    slot = words.get("slot") if start is not None else None
    is_possible(change.applied_to(flight), statement.title, slot, findings)
    return change if all(found) and findings.errors == errors else None
