"""Gathers what the report says beside its map: a verdict, and groups of notices with times and places."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from statistics import fmean
from typing import Literal

from taxidsl.domain.airport import Airport, Closure, Point
from taxidsl.domain.clock import clock
from taxidsl.domain.events import Closing, Event
from taxidsl.domain.own_rules import Place
from taxidsl.domain.plan import FlightPlan, Plan
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.text import counted
from taxidsl.outputs.explanations.explanation import Delay, Explanation
from taxidsl.outputs.explanations.long_delays import HEADING, delayed_flights, long_delay, worst_delay
from taxidsl.outputs.pages.html_file import Data
from taxidsl.outputs.pages.report.own_rules_data import points_in
from taxidsl.prepare.checks import Finding
from taxidsl.verification import Breach, Verdict, operational_caution
from taxidsl.verification.roster import as_flown
from taxidsl.verification.verdict import Caution, period_text

Level = Literal["ok", "note", "warning", "error"]

_MOST_IN_A_GROUP = 1000
_EXCERPT = 160


@dataclass(frozen=True, slots=True)
class Notice:
    """One card of the report. The map marks its `points` and its `taxiway`, which may also be a runway.

    `source` is a place in a file, and `excerpt` is the text there. `moments` gives the time at which to show
    a flight, where that is not the notice's own `time`.
    """

    level: Level
    title: str
    text: str
    time: float | None = None
    flights: tuple[str, ...] = ()
    points: tuple[Point, ...] = ()
    taxiway: str | None = None
    source: str = ""
    excerpt: str = ""
    hint: str = ""
    moments: tuple[tuple[str, float], ...] = ()

    def data(self) -> Data:
        return {key: value for key, value in asdict(self).items() if value not in (None, "", ())}


def plan_notices(
    scenario: Scenario, plan: Plan, verdict: Verdict, explanations: Mapping[str, Explanation]
) -> Data:
    """Returns the verdict on a plan, and its breaches, late and delayed flights, cautions and events."""
    groups = {
        "Breaches": (_breach(scenario, breach) for breach in verdict.breaches),
        "Late flights": _late(plan, verdict),
        HEADING: (_long_delay(flight, explanations.get(flight.id)) for flight in delayed_flights(plan)),
        "Cautions": (_caution(scenario.airport, caution) for caution in verdict.cautions),
        "Incidents": (Notice("warning", "Incident", i.message, i.time, i.flights) for i in plan.incidents),
        "Closures": (_closure(scenario.airport, closure) for closure in as_flown(scenario, plan).closures),
        "Refused events": (_event(r.event, "warning", f"Refused: {r.reason}") for r in plan.refused),
        "Events": (_event(event, "note") for event in plan.notable_events(scenario.events)),
    }
    return _data(_verdict(verdict), groups)


def finding_notices(findings: Sequence[Finding], is_empty: bool = False) -> Data:
    """Returns the verdict on a file without a plan, and its errors, warnings and notes."""
    errors = [_finding(found) for found in findings if found.diagnostic.level == "error"]
    warnings = [_finding(found) for found in findings if found.diagnostic.level == "warning"]
    notes = [_finding(found) for found in findings if found.diagnostic.level == "note"]
    title = ", ".join(counted(len(some), some[0].level) for some in (errors, warnings, notes) if some)
    if errors:
        verdict = Notice("error", title, "This file cannot be planned. The map shows what could be read.")
    elif warnings:
        verdict = Notice("warning", title, "This file can be planned, but these points deserve a look.")
    else:
        verdict = Notice("ok", title or "No findings", "The checks found nothing wrong with this file.")
    if is_empty and not errors:
        verdict = Notice("warning", "Nothing to draw", "This file has no nodes or stands.")
    return _data(verdict, {"Errors": errors, "Warnings": warnings, "Notes": notes})


def delay_notice(airport: Airport, delay: Delay) -> Notice:
    node = airport.nodes[delay.node]
    others = tuple(dict.fromkeys(cause.flight for cause in delay.causes if cause.flight))
    moments = [(c.flight, round(c.time, 2)) for c in delay.causes if c.flight and c.time is not None]
    return Notice(
        "note",
        _sentence(delay.text),
        _sentence("; ".join(delay.reasons)),
        delay.time,
        others,
        ((node.x, node.y),),
        hint=delay.cost and f"Cost: {delay.cost}{' of fuel' if delay.cost.endswith('kg') else ''}",
        moments=tuple(moments),
    )


def _sentence(words: str) -> str:
    return words[:1].upper() + words[1:]


def _data(verdict: Notice, groups: Mapping[str, Iterable[Notice]]) -> Data:
    listed = {title: list(notices) for title, notices in groups.items()}
    return {
        "verdict": verdict.data(),
        "groups": [
            {"title": title, "count": len(all_), "notices": [n.data() for n in all_[:_MOST_IN_A_GROUP]]}
            for title, all_ in listed.items()
            if all_
        ],
    }


def _verdict(verdict: Verdict) -> Notice:
    judged = f"The verifier judged {counted(verdict.flights, 'flight')} {period_text(verdict.period)}."
    text = " ".join([judged, *(f"{_sentence(note)}." for note in verdict.notes)])
    rules = "operational rules" if verdict.rules == "operational" else "the paper's rules"
    caution = operational_caution(verdict).replace("`", "")
    hint = caution and f"{_sentence(caution)}."
    if not verdict.ok:
        title = f"Rejected: {counted(len(verdict.breaches), 'breach', 'breaches')} ({rules})"
        return Notice("error", title, text, hint=hint)
    troubles = [counted(len(verdict.late), "late flight")] if verdict.late else []
    if unseen := sum(verdict.operational_breaches.values()):
        troubles.append(counted(unseen, "operational breach", "operational breaches"))
    title = "; ".join([f"No rule is broken ({rules})", *troubles])
    return Notice("warning" if troubles else "ok", title, text, hint=hint)


def _breach(scenario: Scenario, breach: Breach) -> Notice:
    airport = scenario.airport
    about = " ".join(filter(None, (" and ".join(breach.flights), breach.place and f"at {breach.place}")))
    names = [breach.place] if breach.place in airport.nodes else breach.place.split(" -> ")
    named = Place("", nodes=tuple(name for name in names if name in airport.nodes))
    crowded = (area for area in scenario.areas if breach.under == "capacity" and area.name == breach.place)
    points = points_in(airport, next(crowded, named))
    middle = [(fmean(x for x, _ in points), fmean(y for _, y in points))] if points else []
    text = f"{about}: {breach.message}" if about else breach.message
    pavement = breach.place if breach.place in airport.taxiways else breach.place.removeprefix("runway ")
    is_known = pavement in airport.taxiways or airport.runway_named(pavement)
    taxiway = pavement if is_known and not points else None
    return Notice("error", breach.rule, text, breach.time, breach.flights, tuple(middle), taxiway)


def _caution(airport: Airport, caution: str) -> Notice:
    notice = Notice("warning", "Caution", _sentence(caution))
    if not isinstance(caution, Caution):
        return notice
    points = points_in(airport, Place("", nodes=(caution.node,) if caution.node in airport.nodes else ()))
    return replace(notice, time=caution.time, flights=caution.flights, points=tuple(points))


def _late(plan: Plan, verdict: Verdict) -> Iterator[Notice]:
    flights = {flight.id: flight for flight in plan.flights if flight.visits}
    for late in sorted(verdict.late, key=lambda late: -late.seconds):
        flight = flights[late.flight]
        time = flight.start if flight.kind == "arrival" else flight.end
        yield Notice(
            "warning", "Late", f"{late.flight} {late.message}", time, (late.flight,), hint=late.cause
        )


def _long_delay(flight: FlightPlan, explanation: Explanation | None) -> Notice:
    worst = worst_delay(explanation)
    time = worst.time if worst else flight.start
    return Notice("warning", "Time lost", str(long_delay(flight, explanation)), time, (flight.id,))


def _closure(airport: Airport, closure: Closure) -> Notice:
    text = f"from {clock(closure.start)} to {clock(closure.end)}"
    sort = "Runway" if airport.closed_runway(closure.taxiway) else "Taxiway"
    return Notice("note", f"{sort} {closure.taxiway} is closed", text, closure.start, taxiway=closure.taxiway)


def _event(event: Event, level: Level, hint: str = "") -> Notice:
    title = event.TYPE.capitalize()
    flights = () if event.flight_id is None else (event.flight_id,)
    taxiway = event.taxiway if isinstance(event, Closing) else None
    return Notice(level, title, event.description, event.time, flights, taxiway=taxiway, hint=hint)


def _finding(finding: Finding) -> Notice:
    found, span = finding.diagnostic, finding.diagnostic.span
    skipped = max(0, min(span.column - _EXCERPT // 2, len(span.text) - _EXCERPT))
    return Notice(
        found.level,
        found.code,
        found.message,
        points=(finding.position,) if finding.position else (),
        source=str(span),
        excerpt=span.text[skipped : skipped + _EXCERPT].strip(),
        hint=found.hint,
    )
