"""Sums a plan up as plain text: its totals, its planning windows, and what went wrong."""

from collections import Counter
from collections.abc import Iterator, Sequence
from statistics import median

from taxidsl.domain.clock import clock
from taxidsl.domain.events import Closing, Event
from taxidsl.domain.plan import EMISSION_KEYS, FlightPlan, Plan, seconds_held
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.substances import TABLE
from taxidsl.domain.text import as_lines, brief, counted
from taxidsl.outputs.explanations.long_delays import listed, long_delays
from taxidsl.verification.verdict import period_text

_ROWS = (
    *((f"{substance.title} ({substance.unit})", substance.key) for substance in TABLE),
    ("Taxi time (s)", "taxi_time_s"),
    ("  of arrivals (s)", "arrival_taxi_time_s"),
    ("  holding (s)", "hold_time_s"),
    ("Waiting at stands (s)", "stand_wait_s"),
    ("Slot deviation (s)", "slot_deviation_s"),
)
_NO_PERCENTAGE = ("slot_deviation_s", "stand_wait_s")  # alone, they are nothing or next to it
_MOST_DELAYS = 10
_SOURCES = {
    "simulated": "by simulated crews",
    "live": "as a live feed reported it",
    "recorded": "as recorded",
}
_DECIMALS = {substance.key: substance.decimals for substance in TABLE}


def summary(plan: Plan, scenario: Scenario | None = None) -> str:
    """Returns what `taxidsl plan` prints. The plan's `scenario` adds its own rules, and causes of delays."""
    sections = (heading(plan, scenario), aligned(totals(plan), gap=3), *details(plan, scenario))
    return "\n\n".join(filter(None, map(as_lines, sections)))


def details(plan: Plan, scenario: Scenario | None) -> list[list[str]]:
    """Returns the lines of each section under the totals. A section with nothing to say has none."""
    delays = listed(long_delays(plan, scenario, explained=_MOST_DELAYS), _MOST_DELAYS)
    sections = (
        _departures(plan),
        _tugs(plan),
        _windows(plan),
        _late(plan, scenario),
        delays,
        _disturbances(plan, scenario),
    )
    return list(map(list, (_unplanned(plan), *sections)))


def percent_over(planned: float, unimpeded: float | None) -> float | None:
    return 100 * (planned - unimpeded) / unimpeded if unimpeded else None


def heading(plan: Plan, scenario: Scenario | None) -> Iterator[str]:
    """Yields the lines that say which flights were planned, and by which rules."""
    own = [rule.name for rule in scenario.own_rules] if scenario else []
    kinds = Counter(flight.kind for flight in plan.flights)
    split = ", ".join(counted(kinds[kind], kind) for kind in ("departure", "arrival", "tow") if kinds[kind])
    period = "" if plan.period == (None, None) else f" {period_text(plan.period)}"
    yield f"{plan.airport}: {counted(len(plan.flights), 'flight')}{period}" + (split and f" ({split})")
    rules = "Rules: operational" if plan.rules == "operational" else "Rules: the paper's"
    yield rules + (f", and {len(own):,} of the file's own ({brief(', '.join(own), 120)})" if own else "")
    if plan.flown and plan.has_real_crews:
        seed = "" if plan.flown.seed is None else f", with seed {plan.flown.seed}"
        yield f"Flown: {_SOURCES[plan.flown.source]}{seed}"
    if plan.method == "icao":
        yield "Masses: by the ICAO reference method, with every second at 7 % thrust"
    if any(window.status == "practice" for window in plan.windows):
        yield "Search: today's practice, with nothing optimised"


def totals(plan: Plan) -> Sequence[Sequence[str]]:
    """Returns the totals beside the unimpeded ones, under a heading. A plan without figures has no rows.

    A flown day also has a column for what was planned, if its flights say that.
    """
    before = planned_totals(plan)
    besides = {"Planned": before, "Unimpeded": plan.unimpeded} if before else {"Unimpeded": plan.unimpeded}
    rows = [("", "Flown" if plan.has_real_crews else "Planned", *besides, "Over")]
    for label, key in _ROWS:
        if key in plan.totals:
            total = plan.totals[key]
            over = None if key in _NO_PERCENTAGE else percent_over(total, plan.unimpeded.get(key))
            digits = _DECIMALS.get(key, 1) if total < 1000 else 1
            columns = (plan.totals, *besides.values())
            figures = (f"{sums[key]:z,.{digits}f}" if key in sums else "" for sums in columns)
            rows.append((label, *figures, "" if over is None else f"{over:+z.2f} %"))
    return rows if len(rows) > 1 else []


def planned_totals(plan: Plan) -> dict[str, float]:
    """Returns the sums of what was planned for a flown day's flights, or nothing if none says that.

    A flight that had no plan counts as it was flown, so that both sums are of the same flights.
    """
    if not plan.has_real_crews or not any(map(_had_a_plan, plan.flights)):
        return {}
    planned = (
        flight.planned if flight.planned and _had_a_plan(flight) else flight for flight in plan.flights
    )
    flights = [flight for flight in planned if flight.visits]
    stated = (key for key in EMISSION_KEYS if all(key in flight.emissions for flight in flights))
    return {
        **{key: sum(flight.emissions[key] for flight in flights) for key in stated},
        "taxi_time_s": sum(flight.end - flight.start for flight in flights),
        "arrival_taxi_time_s": sum(f.end - f.start for f in flights if f.kind == "arrival"),
        "hold_time_s": sum(seconds_held(flight.visits) for flight in flights),
    }


def _had_a_plan(flight: FlightPlan) -> bool:
    return bool(flight.planned and flight.planned.visits)


def _unplanned(plan: Plan) -> Iterator[str]:
    count = len(plan.flights) - sum(map(_had_a_plan, plan.flights))
    if count and planned_totals(plan):
        yield f"Flights without a plan before their start: {count:,}. The column Planned has them as flown."


def aligned(rows: Sequence[Sequence[str]], gap: int) -> Iterator[str]:
    """Yields a table's rows as lines, with the first column to the left and the others to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for label, *figures in rows:
        cells = (figure.rjust(width) for figure, width in zip(figures, widths[1:], strict=True))
        yield (" " * gap).join([label.ljust(widths[0]), *cells]).rstrip()


def _departures(plan: Plan) -> Iterator[str]:
    count = sum(flight.kind == "departure" for flight in plan.flights)
    planned, alone = (sums.get("ready_to_takeoff_s") for sums in (plan.totals, plan.unimpeded))
    if count and planned is not None:
        beside = "" if alone is None else f"; unimpeded, {alone / count:,.1f} s"
        yield f"Ready to take-off: {planned / count:,.1f} s on average{beside}"


def _tugs(plan: Plan) -> Iterator[str]:
    jobs = Counter(flight.tug for flight in plan.flights if flight.tug is not None)
    if jobs:
        yield f"Towed: {counted(jobs.total(), 'flight')}, by {counted(len(jobs), 'tug')}"
    if missed := plan.missed_tugs:
        yield f"Not towed, as the tug was held up: {len(missed):,} ({brief(', '.join(missed), 80)})"


def _windows(plan: Plan) -> Iterator[str]:
    if not plan.windows:
        return
    slowest = max(plan.windows, key=lambda window: window.seconds)
    times = [window.seconds for window in plan.windows]
    yield (
        f"Windows: {len(times):,} needed work; median {median(times):.3f} s, slowest {slowest.seconds:.3f} s "
        f"at {clock(slowest.start)}, {sum(time > plan.advance for time in times)} over {plan.advance:g} s"
    )
    statuses = Counter(window.status for window in plan.windows)
    yield "Statuses: " + ", ".join(f"{count:,} {status}" for status, count in statuses.most_common())


def _late(plan: Plan, scenario: Scenario | None) -> Iterator[str]:
    yield f"Late flights: {len(plan.late) or 'none'}"
    kept = "late to land" if plan.rules == "operational" else "kept on the runway"
    flown = scenario.after(plan.events).flights if scenario and plan.late else ()
    with_ctot = {
        f.id: "its CTOT's window" if f.slot is None else "its slot or CTOT"
        for f in flown
        if f.ctot is not None
    }
    for flight in plan.late:
        how = kept if flight.kind == "arrival" else "past " + with_ctot.get(flight.id, "its slot's tolerance")
        yield f"  {flight.id}: {flight.late:.2f} s {how}" + (flight.cause and f": {flight.cause}")


def _disturbances(plan: Plan, scenario: Scenario | None) -> Iterator[str]:
    if events := plan.notable_events(scenario.events if scenario else ()):
        sorts = Counter(event.TYPE for event in events)
        split = ", ".join(f"{count:,} {sort}" for sort, count in sorts.most_common())
        yield f"Events: {len(events):,} ({split})"
    if plan.refused:
        yield f"Refused events: {len(plan.refused):,}"
        yield from (f"  {_described(refusal.event)}: {refusal.reason}" for refusal in plan.refused)
    if plan.incidents:
        yield f"Incidents: {len(plan.incidents):,}"
        yield from (f"  {clock(i.time)} {', '.join(i.flights)}: {i.message}" for i in plan.incidents)


def _described(event: Event) -> str:
    about = event.taxiway if isinstance(event, Closing) else event.flight_id
    return f"{clock(event.time)} {event.TYPE} {about}"
