"""Judges a plan, from any source, by the rules alone.

Nothing here is shared with the planner, so that one mistake cannot pass both. Each name in
`domain.registry` is a module here, with the entry point `breaches(flown)`.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from importlib import import_module

from taxidsl.domain import registry
from taxidsl.domain.plan import Plan
from taxidsl.domain.progress import working
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.settings import Rules
from taxidsl.domain.text import counted
from taxidsl.verification import avoiding, stops
from taxidsl.verification.allowances import allowed_for
from taxidsl.verification.masses import mass_breaches, total_breaches
from taxidsl.verification.movement import FlownPlan, movement_of
from taxidsl.verification.pairs import MOST_PARTNERS, may_be_abridged
from taxidsl.verification.roster import as_flown, event_breaches, match_flights, under_its_rules
from taxidsl.verification.schedule import lateness
from taxidsl.verification.stands import shared_stands
from taxidsl.verification.tugs import drives, tug_breaches
from taxidsl.verification.unasked import unasked_caution
from taxidsl.verification.uncounted import uncounted_cautions
from taxidsl.verification.verdict import OPERATIONAL_CODES, Breach, Lateness, Verdict, operational_caution

__all__ = ["Breach", "Lateness", "Verdict", "operational_caution", "verify"]


@working("Verifying the plan")
def verify(scenario: Scenario, plan: Plan, rules: Rules | None = None) -> Verdict:
    """Judges the flights of the plan's period, as its events leave them. `scenario` is the whole file.

    Without `rules`, the operational ones hold if either the file or the plan asks for them.
    """
    if rules is not None:
        scenario, plan = scenario.ruled_by(rules), replace(plan, rules=rules)
    period = as_flown(scenario, plan)
    matched, breaches = match_flights(period, plan)
    movements = tuple(movement_of(period, flight, planned) for flight, planned in matched)
    flown = FlownPlan(period, plan, movements, scenario.assigned_as(plan.assigned).flights_by_id)
    breaches += event_breaches(scenario, plan)
    for rule in registry.RULES:
        breaches += (replace(breach, under=rule) for breach in _judge_of(rule)(flown))
    driven = drives(flown)
    breaches += tug_breaches(flown, driven)
    driven_to = {drive.to.id: drive.seconds for drive in driven}
    for movement in movements:
        breaches += mass_breaches(period, movement, driven_to.get(movement.id, 0.0))
    breaches += total_breaches(plan)
    in_order, filed = sorted(dict.fromkeys(breaches), key=_when), under_its_rules(scenario, plan).airport
    found, allowed = allowed_for(flown, in_order, filed)
    return Verdict(
        breaches=found,
        late=tuple(lateness(period, movements)),
        flights=len(period.flights),
        period=plan.period,
        notes=(*_notes(scenario, plan, found), *_preference_notes(flown)),
        incidents=plan.incidents,
        cautions=(*allowed, *uncounted_cautions(period), *shared_stands(flown)),
        rules=period.settings.planning.rules,
        count_operational=dict if period.operational else partial(_count_operational, flown, breaches),
        try_unasked=partial(unasked_caution, flown, _judge_of) if period.operational else str,
    )


def _count_operational(flown: FlownPlan, known: list[Breach]) -> dict[str, int]:
    """Returns, by code, how many breaches the operational rules add to the `known` ones."""
    scenario = flown.scenario.ruled_by("operational")
    movements = tuple(movement_of(scenario, each.flight, each.planned) for each in flown.movements)
    again = FlownPlan(scenario, flown.plan, movements)
    rules = ("runways", "wake", "wingtips", "stands", "wake_scheme", "reversal")
    judged = (breach for rule in rules for breach in _judge_of(rule)(again))
    found = {(breach.rule, breach.flights, breach.time) for breach in judged}
    found -= {(breach.rule, breach.flights, breach.time) for breach in known}
    counts = Counter(code for code, *_ in found)
    return {code: counts[code] for code in OPERATIONAL_CODES if counts[code]}


def _judge_of(rule: str) -> Callable[[FlownPlan], Iterator[Breach]]:
    judge: Callable[[FlownPlan], Iterator[Breach]] = import_module(f"{__name__}.{rule}").breaches
    return judge


def _when(breach: Breach) -> float:
    return math.inf if breach.time is None or math.isnan(breach.time) else breach.time


def _notes(scenario: Scenario, plan: Plan, breaches: tuple[Breach, ...]) -> Iterator[str]:
    if plan.is_recorded:
        yield "this day was recorded, so only an unsound file or wrong masses count as breaches"
    elif plan.flown is not None:
        yield "this day was flown, so it is held to the rules of safety, and not to planned speeds or holds"
    if may_be_abridged(breaches):
        yield f"some flights meet {MOST_PARTNERS} others or more, and not every such pair is listed"
    if plan.airport and plan.airport != scenario.airport.name:
        yield f'the plan is for "{plan.airport}", and the airport is "{scenario.airport.name}"'
    if scenario.operational and plan.rules != "operational":
        yield "the plan was not made under the operational rules; --rules paper judges it by the paper's"
    if scenario.assigned_as(plan.assigned) is not scenario:
        yield "took the plan's stands and runways where the schedule has none; the file now assigns others"
    known = set(scenario.events)
    if extra := sum(event not in known for event in plan.notable_events()):
        yield f"accepted {counted(extra, 'event')} that only the plan records"
    if plan.refused:
        yield f"the plan refused {counted(len(plan.refused), 'event')}"
    if plan.incidents:
        yield f"the plan reports {counted(len(plan.incidents), 'incident')}"
    if outside := len(scenario.flights) - len(scenario.between(*plan.period).flights):
        yield f"left out {counted(outside, 'flight')} outside the period"


def _preference_notes(flown: FlownPlan) -> Iterator[str]:
    """Yields how often the plan breaks each rule that has a price. That is allowed, and worth knowing."""
    priced = [rule for rule in flown.scenario.own_rules if rule.price is not None]
    if not priced:
        return
    payers: dict[str, list[str]] = defaultdict(list)
    for movement in flown.movements:
        for rule, _ in (*avoiding.lapses(flown, movement), *stops.lapses(flown, movement)):
            payers[rule.name].append(movement.id)
    for rule in priced:
        paid = payers[rule.name]
        broken = f"is broken {counted(len(paid), 'time')}, by {counted(len(set(paid)), 'flight')}"
        yield f"rule {rule.name}, a preference, {broken if paid else 'is never broken'}"
