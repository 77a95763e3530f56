"""Judging a plan, from any source, by the rules alone.

Nothing here is shared with the planner, so that one mistake cannot pass both.
"""

import math
from collections.abc import Iterator, Sequence

from taxidsl.domain.plan import Plan
from taxidsl.domain.scenario import Scenario
from taxidsl.verification.closures import closure_breaches
from taxidsl.verification.forced_stops import stop_breaches
from taxidsl.verification.masses import mass_breaches, total_breaches
from taxidsl.verification.movement import Movement, batches, movement_of
from taxidsl.verification.pace import pace_breaches
from taxidsl.verification.proximity import distance_breaches
from taxidsl.verification.roster import as_flown, event_breaches, match_flights
from taxidsl.verification.route import end_breaches, route_breaches, wingspan_breaches
from taxidsl.verification.runways import crossing_breaches, wake_breaches
from taxidsl.verification.schedule import early_breaches, lateness, stand_breaches
from taxidsl.verification.spacing import node_breaches, order_breaches
from taxidsl.verification.verdict import Breach, Lateness, Verdict, counted

__all__ = ["Breach", "Lateness", "Verdict", "verify"]


def verify(scenario: Scenario, plan: Plan) -> Verdict:
    """Judge the flights of the plan's period, as its events leave them. `scenario` is the whole file."""
    flown = as_flown(scenario, plan)
    matched, breaches = match_flights(flown, plan)
    movements = [movement_of(flown, flight, planned) for flight, planned in matched]
    breaches += (*event_breaches(scenario, plan), *_rule_breaches(flown, plan, movements))
    return Verdict(
        breaches=tuple(sorted(dict.fromkeys(breaches), key=_when)),
        late=tuple(lateness(flown, movements)),
        flights=len(flown.flights),
        period=plan.period,
        notes=tuple(_notes(scenario, plan)),
    )


def _rule_breaches(scenario: Scenario, plan: Plan, movements: Sequence[Movement]) -> Iterator[Breach]:
    for movement in movements:
        for alone in (end_breaches, route_breaches, wingspan_breaches, pace_breaches, mass_breaches):
            yield from alone(scenario, movement)
    yield from early_breaches(scenario, plan, movements)
    yield from stop_breaches(plan, movements)
    for batch in batches(movements, scenario.settings.separation.time):
        yield from node_breaches(scenario, batch)
        yield from order_breaches(batch)
        yield from distance_breaches(scenario, batch)
    for operating_rule in (crossing_breaches, wake_breaches, stand_breaches, closure_breaches):
        yield from operating_rule(scenario, movements)
    yield from total_breaches(plan)


def _when(breach: Breach) -> float:
    return math.inf if breach.time is None or math.isnan(breach.time) else breach.time


def _notes(scenario: Scenario, plan: Plan) -> Iterator[str]:
    if plan.airport and plan.airport != scenario.airport.name:
        yield f'the plan is for "{plan.airport}", and the airport is "{scenario.airport.name}"'
    known = set(scenario.events)
    if extra := sum(event not in known for event in plan.events):
        yield f"accepted {counted(extra, 'event')} that only the plan records"
    if plan.refused:
        yield f"the plan refused {counted(len(plan.refused), 'event')}"
    if plan.incidents:
        yield f"the plan reports {counted(len(plan.incidents), 'incident')}"
    if outside := len(scenario.flights) - len(scenario.between(*plan.period).flights):
        yield f"left out {counted(outside, 'flight')} outside the period"
