"""Traces the time that a plan's flights lose to the runways, taxiways and stands that cause it."""

from collections import defaultdict
from collections.abc import Mapping

from taxidsl.domain.airport import Airport
from taxidsl.domain.plan import FlightPlan, Plan
from taxidsl.domain.scenario import Scenario
from taxidsl.outputs.explanations.explanation import Delay, Explanation, explain_all
from taxidsl.outputs.explanations.inquiry import Cause
from taxidsl.outputs.tables.hotspots import place_name

_ON_A_RUNWAY = ("runway", "wake")
_IN_TRAFFIC = ("node-separation", "distance", "wingtip")
_IN_THE_QUEUE = 30.0
"""A flight is in a queue if the one in its way stands or crawls within this many seconds of their meeting."""


def bottlenecks(scenario: Scenario, plan: Plan) -> list[tuple[str, float]]:
    """Returns places, such as `runway 09/27`, each with its share of the time lost, the largest first."""
    explanations = explain_all(scenario, plan)
    lost: dict[str, float] = defaultdict(float)
    for explanation in explanations.values():
        for delay in explanation.delays:
            by_the_crew = any(cause.rule == "crew" for cause in delay.causes)
            if delay.action != "early" and delay.seconds > 0 and not by_the_crew:
                flight, first = _head_of_the_queue(explanations, explanation.flight, delay)
                lost[_place(scenario.airport, flight, first)] += delay.seconds
    total = sum(lost.values())
    return sorted(((place, seconds / total) for place, seconds in lost.items()), key=lambda pair: -pair[1])


def _head_of_the_queue(
    explanations: Mapping[str, Explanation], flight: FlightPlan, delay: Delay
) -> tuple[FlightPlan, Delay]:
    """Follows a delay to the flight in its way for as long as that one is itself held up on a taxiway."""
    seen = {flight.id}
    while cause := _main_cause(delay):
        if cause.rule not in _IN_TRAFFIC or cause.flight in seen or cause.time is None:
            break
        ahead = explanations[str(cause.flight)]
        held = [
            own
            for own in ahead.delays
            if own.action in ("hold", "slowdown", "stop")
            and own.time - _IN_THE_QUEUE <= cause.time <= own.time + own.seconds + _IN_THE_QUEUE
        ]
        if not held:
            break
        flight, delay = ahead.flight, max(held, key=lambda own: own.seconds)
        seen.add(flight.id)
    return flight, delay


def _main_cause(delay: Delay) -> Cause | None:
    """Returns the cause to blame. A wait for a stand or a runway often ends behind whoever is leaving it."""
    return min(delay.causes, key=lambda cause: cause.rule in _IN_TRAFFIC, default=None)


def _place(airport: Airport, flight: FlightPlan, delay: Delay) -> str:
    cause = _main_cause(delay)
    node = cause.node if cause and cause.node else delay.node
    if cause and cause.rule == "stand":
        return "the stands"
    if cause and cause.rule in _ON_A_RUNWAY and airport.runways:
        nearest = min(airport.runways.values(), key=lambda runway: runway.distance_to(airport.nodes[node]))
        return f"runway {nearest.name}"
    if runways := airport.runways_at.get(node):
        return f"runway {runways[0]}"
    # A detour's cause lies on the route that the flight did not take.
    route = flight.route if node in flight.route or not flight.unimpeded else flight.unimpeded.route
    stage = max(route.index(node), 1) if node in route else 1
    steps = [(route[i - 1], route[i]) for i in (stage, stage + 1) if i < len(route)]
    named = [step for step in steps if step in airport.steps and airport.steps[step].taxiway]
    return place_name(airport, (named or steps)[0])
