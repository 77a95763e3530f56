"""Gathers a plan's flights and figures, as the report's scripts read them."""

from collections.abc import Mapping
from dataclasses import replace

from taxidsl.domain.airport import Airport
from taxidsl.domain.emissions.ledger import reported
from taxidsl.domain.flight import Flight
from taxidsl.domain.plan import EMISSION_KEYS, FlightPlan, Plan, Visit, seconds_held
from taxidsl.domain.scenario import Scenario
from taxidsl.outputs.explanations.explanation import Explanation, explain_all
from taxidsl.outputs.explanations.long_delays import delay_of, worst_delay
from taxidsl.outputs.flown import flown
from taxidsl.outputs.pages.html_file import Data
from taxidsl.outputs.pages.report.airport_data import node_numbers
from taxidsl.outputs.pages.report.notices import delay_notice, plan_notices
from taxidsl.outputs.pages.report.occupancy_data import manoeuvres, parked, runway_uses
from taxidsl.outputs.summary import planned_totals
from taxidsl.outputs.tables.hotspots import hotspots
from taxidsl.verification import Verdict

_UNFOLLOWABLE = {"repeated-flight", "unknown-flight", "wrong-flight", "route", "times", "via"}
_LONGEST_FLIGHT = 30 * 24 * 3600
_LEAST_DELAY = 0.01
"""A delay of fewer seconds than this for each passage comes from rounding the plan's times."""


def plan_data(scenario: Scenario, airport: Airport, plan: Plan, verdict: Verdict) -> Data:
    """Returns the report's data on a plan, with its notices. `airport` is the one that the page shows."""
    followed, numbers = _followable(plan, verdict), node_numbers(airport)
    as_flown = flown(scenario, followed)
    period, movements = as_flown.scenario, {movement.id: movement for movement in as_flown.movements}
    explanations = explain_all(scenario, followed)
    late = {lateness.flight: lateness.seconds for lateness in verdict.late}
    data = {
        "flights": [
            {
                **_schedule(period, period.flights_by_id.get(planned.id), planned),
                **_movement(planned, numbers),
                **(_as_planned(planned.planned, numbers) if plan.has_real_crews else {}),
                **manoeuvres(period, movements.get(planned.id)),
                "late": late.get(planned.id, 0),
                **_explanation(scenario.airport, explanations.get(planned.id)),
            }
            for planned in plan.flights
            if planned.visits
        ],
        "totals": dict(plan.totals),
        "unimpeded": dict(plan.unimpeded),
        **({"flown": True, "planned": planned_totals(plan)} if plan.has_real_crews else {}),
        "heat": _heat(scenario, airport, followed),
        "left_out": len(plan.flights) - len(followed.flights),
        "deadline": plan.advance,
        "windows": [
            {"start": w.start, "seconds": round(w.seconds, 4), "status": w.status} for w in plan.windows
        ],
        "closures": [{"taxiway": c.taxiway, "start": c.start, "end": c.end} for c in period.closures],
        "rules": verdict.rules,
        "runway_uses": runway_uses(period, list(movements.values())),
        "parked": parked(as_flown, numbers),
    }
    return {"plan": data} | plan_notices(scenario, plan, verdict, explanations)


def _followable(plan: Plan, verdict: Verdict) -> Plan:
    """Returns the plan without the flights whose route or times are too faulty to be costed or explained."""
    faulty = {name for breach in verdict.breaches if breach.rule in _UNFOLLOWABLE for name in breach.flights}
    sound = (f for f in plan.flights if f.id not in faulty and f.end - f.start < _LONGEST_FLIGHT)
    return replace(plan, flights=tuple(sound))


def _schedule(scenario: Scenario, flight: Flight | None, planned: FlightPlan) -> Data:
    aircraft = scenario.aircraft.get(planned.aircraft)
    origin, destination = planned.visits[0].node, planned.visits[-1].node
    return {
        "id": planned.id,
        "kind": planned.kind,
        "aircraft": planned.aircraft,
        "wingspan": aircraft and aircraft.wingspan,
        "origin": origin,
        "destination": destination,
        "runways": scenario.airport.runways_at.get(origin if planned.kind == "arrival" else destination, ()),
        "due": flight and flight.time,
        "slot": flight and flight.slot,
        "ctot": flight and flight.ctot,
        "via": flight and flight.via,
    }


def _movement(planned: FlightPlan, numbers: Mapping[str, int]) -> Data:
    visits, alone = planned.visits, planned.unimpeded
    movement: Data = {
        "start": planned.start,
        "end": max(planned.start, planned.end),
        "delay": round(delay_of(planned), 2),
        "waited": round(max(0.0, planned.start - alone.start), 2) if alone else 0,
        "held": round(seconds_held(visits), 2),
        "visits": [_visit(numbers[v.node], v, planned.start) for v in visits if v.node in numbers],
        "emissions": _rounded(planned.emissions),
        "alone": _rounded({**alone.emissions, "taxi_time_s": alone.end - alone.start}) if alone else {},
    }
    if alone and alone.route != planned.route:
        movement["other_route"] = [numbers[node] for node in alone.route if node in numbers]
    return movement


def _as_planned(planned: FlightPlan | None, numbers: Mapping[str, int]) -> Data:
    """Returns what was planned for a flown flight, if that is known and lies on this airport."""
    if planned is None or len(planned.visits) < 2 or not numbers.keys() >= set(planned.route):
        return {}
    return {"planned": _movement(replace(planned, unimpeded=None), numbers)}


def _visit(node: int, visit: Visit, start: float) -> list[object]:
    """Returns [node, arrive, leave, via], in seconds from the flight's start.

    Trailing items that say nothing are left out, because visits are most of the page's size.
    """
    arrive, leave = round(visit.arrive - start, 2), round(visit.leave - start, 2)
    if visit.via:
        return [node, arrive, leave, [(round(t - start, 2), min(max(s, 0), 1)) for t, s in visit.via]]
    return [node, arrive] if leave == arrive else [node, arrive, leave]


def _explanation(airport: Airport, explanation: Explanation | None) -> Data:
    if explanation is None:
        return {"clearance": "", "remarks": [], "delays": []}
    delays = [delay_notice(airport, delay).data() for delay in explanation.delays]
    duties = [delay_notice(airport, duty).data() for duty in explanation.duties]
    told: Data = {"clearance": explanation.clearance, "remarks": explanation.remarks, "delays": delays}
    if worst := worst_delay(explanation):
        told["worst_at"] = worst.time
    if explanation.flight.tug is not None:
        told["tug"] = explanation.flight.tug
    return told | ({"duties": duties} if duties else {})


def _heat(scenario: Scenario, airport: Airport, plan: Plan) -> dict[str, list[float]]:
    """Returns each substance's mass, and the delay, on each of the airport's segments."""
    heat = {key: [0.0] * len(airport.segments) for key in (*EMISSION_KEYS, "delay_s")}
    numbers = {(each.start, each.end): i for i, each in reversed(list(enumerate(airport.segments)))}
    for found in hotspots(scenario, plan, hourly=False):
        delay = found.delay if found.delay >= _LEAST_DELAY * found.movements else 0.0
        masses = reported(found.emitted, scenario.settings.constants)
        for key, amount in _rounded({**masses, "delay_s": delay}).items():
            heat[key][numbers[found.segment.start, found.segment.end]] = amount
    return heat


def _rounded(figures: Mapping[str, float]) -> dict[str, float]:
    return {key: float(f"{value:.6g}") for key, value in figures.items()}
