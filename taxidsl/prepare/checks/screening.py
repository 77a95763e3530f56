"""A quick proof that a flight has a legal route, with a time that it needs no more than.

Importing and running the router takes as long as all the rest of `check`. In a sound file nearly every flight
has time to spare, and this settles them. It accuses no flight: what it cannot prove goes to the router.
That includes each flight that needs a runway's added pavement, which the router takes only as a last resort,
and each flight whose way or time one of the file's own rules may change.
"""

import heapq
import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise

from taxidsl.domain.airport import Step
from taxidsl.domain.emissions.legs import TURN_ROUND
from taxidsl.domain.emissions.performance import performance_of
from taxidsl.domain.flight import Flight
from taxidsl.domain.own_rules import Avoid, AvoidTurn, KeepBelow, OneWay, OwnRule, StopAt
from taxidsl.domain.runway_use import destinations, origins
from taxidsl.domain.scenario import Scenario

# A usual speed in m/s and turn rate in deg/s. They choose the route, and have no part in its time.
_SPEED, _TURN_RATE = 8.0, 10.0
# After this many searches of the whole airport, the router would have been quicker.
_SEARCHES = 40

Nodes = tuple[str, ...]


@dataclass(frozen=True, slots=True)
class _Way:
    """A route's metres under each speed limit, and the degrees of the turns that take time."""

    metres: Mapping[float, float]
    degrees: float


def ample_times(scenario: Scenario) -> dict[str, float]:
    """By id, for the flights that are proved to have a route: no less than `Router.least_time`."""
    pavement = _Pavement(scenario)
    sharing: dict[tuple[Nodes, bool, float], list[tuple[Flight, Nodes]]] = defaultdict(list)
    for flight in scenario.flights:
        if any(map(shapes_the_route, scenario.own_rules_of(flight))):
            continue
        ends, backward = (
            (origins(scenario, flight), destinations(scenario, flight)),
            flight.kind == "departure",
        )
        span = pavement.span_class(scenario.aircraft[flight.aircraft].wingspan or 0.0)
        sharing[ends[backward], backward, span].append((flight, ends[not backward]))
    times = {}
    for (roots, backward, span), flights in sorted(sharing.items(), key=lambda item: -len(item[1])):
        ways = dict(pavement.ways(roots, {node for _, far in flights for node in far}, backward, span))
        for flight, far in flights:
            if way := next((ways[node] for node in far if node in ways), None):
                times[flight.id] = _seconds(scenario, flight, way)
    return times


def shapes_the_route(rule: OwnRule) -> bool:
    """Whether it may take a route away from a flight that is alone, or make one last longer."""
    bars = isinstance(rule.form, Avoid | AvoidTurn | OneWay) and rule.price is None
    return bars or isinstance(rule.form, KeepBelow | StopAt)


def _seconds(scenario: Scenario, flight: Flight, way: _Way) -> float:
    performance = performance_of(scenario, flight)
    rolling = sum(metres / min(limit, performance.max_speed) for limit, metres in way.metres.items())
    setting_off = 0.0 if flight.kind == "arrival" else performance.lag + scenario.pushback_of(flight)
    return setting_off + rolling + way.degrees / performance.aircraft.turn_rate


class _Pavement:
    """Searches over steps, as the router does, so that the limit on turns is kept."""

    def __init__(self, scenario: Scenario) -> None:
        self.airport = airport = scenario.airport
        self.actions = scenario.settings.actions
        self.next: dict[bool, dict[str, list[str]]] = {False: defaultdict(list), True: defaultdict(list)}
        self.limits: dict[Step, tuple[float, float, float]] = {}
        for (a, b), segment in airport.steps.items():
            if segment.runway is not None:
                continue
            self.next[False][a].append(b)
            self.next[True][b].append(a)
            span = min(segment.max_wingspan, airport.nodes[a].max_wingspan, airport.nodes[b].max_wingspan)
            self.limits[a, b] = airport.length(a, b), segment.max_speed, span
        self.spans = sorted({math.inf, *(span for *_, span in self.limits.values())})
        self.turns: dict[tuple[str, str, str], float] = {}
        self.steps_left = _SEARCHES * len(self.limits)

    def span_class(self, wingspan: float) -> float:
        """The lowest limit that this wingspan fits. Types of one class may go to the same places."""
        return self.spans[bisect_left(self.spans, wingspan)]

    def ways(self, roots: Nodes, wanted: set[str], backward: bool, span: float) -> Iterator[tuple[str, _Way]]:
        """A way between the roots and each wanted node that is found. Steps lead away from the roots."""
        before: dict[Step, Step | None] = {}
        queue: list[tuple[float, Step, Step | None]] = []

        def offer(cost: float, step: Step, last: Step | None) -> None:
            length, speed, limit = self.limits[(step[1], step[0]) if backward else step]
            if limit >= span:
                heapq.heappush(queue, (cost + length / min(speed, _SPEED), step, last))

        for root in roots:
            for node in self.next[backward][root]:
                offer(0.0, (root, node), None)
        while queue and wanted and self.steps_left > 0:
            cost, step, last = heapq.heappop(queue)
            if step in before:
                continue
            before[step], (behind, node) = last, step
            self.steps_left -= 1
            if node in wanted and (way := self._way(step, before, backward)):
                wanted.remove(node)
                yield node, way
            for ahead in self.next[backward][node]:
                if (node, ahead) not in before and (turn := self._turn(behind, node, ahead)) < math.inf:
                    offer(cost + turn / _TURN_RATE, (node, ahead), step)

    def _way(self, step: Step, before: dict[Step, Step | None], backward: bool) -> _Way | None:
        route, last = [step[1], step[0]], before[step]
        while last is not None:
            route.append(last[0])
            last = before[last]
        if len(set(route)) < len(route):
            return None
        route.reverse()
        metres: dict[float, float] = defaultdict(float)
        for a, b in pairwise(route):
            length, speed, _ = self.limits[(b, a) if backward else (a, b)]
            metres[speed] += length
        # The search leads away from the runway, where a step along it may be a backtrack.
        first = (route[1], route[0]) if backward else (route[0], route[1])
        turn_round = TURN_ROUND if self.airport.paved and first in self.airport.along_runways else 0.0
        return _Way(metres, turn_round + sum(map(self._turn, route, route[1:], route[2:])))

    def _turn(self, behind: str, node: str, ahead: str) -> float:
        """The degrees of a turn that takes time, 0 for a slight one, and infinity if rule 1 forbids it."""
        if (behind, node, ahead) not in self.turns:
            nodes, angle = self.airport.nodes, self.airport.turn(behind, node, ahead)
            sharp = not self.airport.may_turn(behind, node, ahead, self.actions.turn_at_most)
            timed = angle if angle > self.actions.turn_above else 0.0
            forbidden = sharp or ahead == behind or nodes[node].is_stand
            self.turns[behind, node, ahead] = self.turns[ahead, node, behind] = (
                math.inf if forbidden else timed
            )
        return self.turns[behind, node, ahead]
