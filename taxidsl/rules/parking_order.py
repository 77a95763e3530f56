"""Puts a day's flights in one order, in which each has a way past the aircraft that are parked at its turn.

The flights take their turns by their scheduled times. One whose every way is blocked takes its turn as soon
as a way is free. No planned time plays a part, so the order is safe however late anybody is.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import zip_longest

from taxidsl.domain.airport import Step
from taxidsl.domain.flight import Flight
from taxidsl.domain.own_rules import Avoid, AvoidTurn, OneWay, StopAt
from taxidsl.domain.scenario import Scenario
from taxidsl.network.turnarounds import Stay, stand_orders, stays_by_stand
from taxidsl.rules.obstacles import Obstacles, Spot
from taxidsl.rules.ways import Ways

_APPEARS, _MOVES = 0, 1
_DIVERTING = (Avoid, AvoidTurn, OneWay, StopAt)
_MOST_SPOTS = 30
"""Each spot that a flight may pass costs time to plan. With more, it keeps off all that it need not."""


@dataclass(frozen=True, eq=False)
class Parked:
    """A stay as an obstacle, until the flight `gone_with` has left or reached the stand.

    That is its outbound flight. If it has none, it is towed off for the stand's next flight, or else stays.
    """

    stay: Stay
    spot: Spot
    gone_with: Flight | None


class ParkingOrder:
    """Holds each flight's `turn`, the steps `closed` to it then, and a `way` that it has.

    `held_by` has the aircraft that made a flight wait for its turn, and `stuck` those that block it for good.
    """

    def __init__(self, scenario: Scenario, obstacles: Obstacles, ways: Ways) -> None:
        self._scenario, self.obstacles, self.ways = scenario, obstacles, ways
        self.turn: dict[str, int] = {}
        self.closed: dict[str, frozenset[Step]] = {}
        self.way: dict[str, frozenset[Step]] = {}
        self.held_by: dict[str, list[Parked]] = {}
        self.stuck: dict[str, list[Parked]] = {}
        self.parked = list(_parked(scenario, obstacles))
        self.brings = {each.stay.inbound.id: each for each in self.parked if each.stay.inbound}
        self.frees: dict[str, list[Parked]] = defaultdict(list)
        self._own: dict[str, list[Parked]] = defaultdict(list)
        self._spots_near: dict[str, list[Spot]] = defaultdict(list)
        for each in self.parked:
            if each.gone_with:
                self.frees[each.gone_with.id].append(each)
            for flight in each.stay.flights:
                self._own[flight.id].append(each)
        self._spots = list(dict.fromkeys(each.spot for each in self.parked))
        for spot in self._spots:
            for stand in obstacles.stands_near(spot):
                self._spots_near[stand].append(spot)
        self._beside_taxiways: dict[str, dict[Spot, frozenset[Step]]] = {}
        self._after: dict[str, list[str]] = defaultdict(list)
        for order in stand_orders(scenario):
            self._after[order.second].append(order.first)
        self._present: dict[Spot, list[Parked]] = defaultdict(list)
        self._shared: dict[frozenset[Step], frozenset[Step]] = {}
        self._take_turns()

    def in_the_way(self, flight: Flight) -> dict[Spot, frozenset[Step]]:
        """Returns each of the day's spots that the flight could pass too closely, with those steps."""
        obstacles, aircraft = self.obstacles, self._scenario.aircraft[flight.aircraft].name
        if aircraft not in self._beside_taxiways:
            beside = ((spot, obstacles.on_taxiways(spot, aircraft)) for spot in self._spots)
            self._beside_taxiways[aircraft] = {spot: steps for spot, steps in beside if steps}
        found, own = dict(self._beside_taxiways[aircraft]), obstacles.spots_of(flight)
        for mine in own:
            for spot in self._spots_near[mine.stand]:
                if steps := obstacles.at_stand(spot, mine):
                    found[spot] = found.get(spot, frozenset()) | steps
        # Who may be at the flight's own stand is for the stand rule to say.
        stands = {mine.stand for mine in own}
        return {spot: steps for spot, steps in found.items() if spot.stand not in stands}

    def closing(self, flight: Flight, steps: set[Step]) -> Parked | None:
        """Returns the aircraft, nearest in time, for which the flight keeps off some of these steps."""
        closed = self.closed.get(flight.id, frozenset()) & steps
        near = self.in_the_way(flight) if closed else {}
        spots = {spot for spot, beside in near.items() if not closed.isdisjoint(beside)}
        found = (each for each in self.parked if each.spot in spots) if spots else ()
        time = flight.time
        return min(found, key=lambda each: max(each.stay.since - time, time - each.stay.until), default=None)

    def _take_turns(self) -> None:
        scenario, flights = self._scenario, self._scenario.flights
        lone = [each for each in self.parked if each.stay.inbound is None]
        due = [(each.stay.since, _APPEARS, "", number) for number, each in enumerate(lone)]
        due += [(scenario.scheduled.get(f.id, f.time), _MOVES, f.id, i) for i, f in enumerate(flights)]
        heapq.heapify(due)
        waiting_for: dict[str, set[tuple[float, int, str, int]]] = defaultdict(set)
        while due:
            _, what, name, number = entry = heapq.heappop(due)
            if what == _APPEARS:
                self._present[lone[number].spot].append(lone[number])
            elif name not in self.turn:
                for awaited in self._try(flights[number]):
                    waiting_for[awaited].add(entry)
                for waiting in waiting_for.pop(name, ()) if name in self.turn else ():
                    heapq.heappush(due, waiting)
        for flight in flights:  # those that are stuck, or wait for one that is
            self.turn.setdefault(flight.id, len(self.turn))

    def _try(self, flight: Flight) -> list[str]:
        """Gives the flight its turn, or else returns the flights after each of which it should try again."""
        if awaited := [other for other in self._after[flight.id] if self._has_to_go_first(other, flight.id)]:
            return awaited
        near = self.in_the_way(flight)
        blocking = {
            each: steps
            for spot, steps in near.items()
            for each in self._present.get(spot, ())
            if not self._is_towed_in_later(each, flight)
        }
        self.closed[flight.id] = closed = frozenset().union(*blocking.values())
        free = self.ways.shortest(flight) if near else frozenset()
        way = free if closed.isdisjoint(free) else self._way_round(flight, closed)
        if free and not way:
            culprits = [each for each, steps in blocking.items() if not steps.isdisjoint(free)]
            self.stuck[flight.id] = culprits
            self.held_by.setdefault(flight.id, culprits)
            return [each.gone_with.id for each in blocking if each.gone_with]
        self.stuck.pop(flight.id, None)
        if way and len(near) > _MOST_SPOTS and not _may_need_any_way(self._scenario):
            elsewhere = (steps for steps in near.values() if steps.isdisjoint(way))
            self.closed[flight.id] = closed.union(*elsewhere)
        self.closed[flight.id] = self._shared.setdefault(self.closed[flight.id], self.closed[flight.id])
        self.turn[flight.id], self.way[flight.id] = len(self.turn), way
        for each in self.frees.get(flight.id, ()):
            if each in self._present[each.spot]:
                self._present[each.spot].remove(each)
        brought = self.brings.get(flight.id)
        if brought and not (brought.gone_with and brought.gone_with.id in self.turn):
            self._present[brought.spot].append(brought)
        return []

    def _way_round(self, flight: Flight, closed: frozenset[Step]) -> frozenset[Step]:
        own = (self.obstacles.steps_of[spot.stand] for spot in self.obstacles.spots_of(flight))
        return frozenset() if any(map(closed.issuperset, own)) else self.ways.shortest(flight, closed)

    def _has_to_go_first(self, other: str, flight: str) -> bool:
        """Tells whether to wait for the other's turn. Tows that swap stands cannot each wait for the next."""
        reached, unexplored = {other}, [other]
        while unexplored:
            for name in self._after[unexplored.pop()]:
                if name not in reached and name not in self.turn:
                    reached.add(name)
                    unexplored.append(name)
        brings_it = self._scenario.flights_by_id[flight].after == other
        return other not in self.turn and (brings_it or flight not in reached)

    def _is_towed_in_later(self, parked: Parked, flight: Flight) -> bool:
        """Tells whether no flight brings that aircraft, and this flight's own took up its place before it."""
        return parked.stay.inbound is None and any(
            _due(own.stay) < _due(parked.stay) and self.obstacles.overlap(own.spot, parked.spot)
            for own in self._own[flight.id]
        )


def _may_need_any_way(scenario: Scenario) -> bool:
    """Tells whether something other than parked aircraft can send a flight off its shortest way."""
    forms = (rule.form for rule in scenario.own_rules)
    return bool(scenario.closures) or any(isinstance(form, _DIVERTING) for form in forms)


def _due(stay: Stay) -> tuple[float, str]:
    return stay.since, stay.flight.id


def _parked(scenario: Scenario, obstacles: Obstacles) -> Iterable[Parked]:
    for stand, stays in stays_by_stand(scenario).items():
        for stay, following in zip_longest(stays, stays[1:]) if stand in obstacles.steps_of else ():
            gone_with = stay.outbound or (following.flight if following else None)
            yield Parked(stay, Spot(stand, scenario.aircraft[stay.flight.aircraft].name), gone_with)


class _Latest:
    """Keeps the last answers, since one command asks many rulebooks about the same scenario."""

    surroundings: tuple[object, Obstacles, Ways] | None = None
    order: tuple[object, ParkingOrder] | None = None


def surroundings_of(scenario: Scenario) -> tuple[Obstacles, Ways]:
    """Returns the obstacles and the ways of the scenario's airport, which no flight has a part in."""
    key, known = _airport_key(scenario), _Latest.surroundings
    if known is None or known[0] != key:
        empty = replace(scenario, flights=(), events=(), closures=())
        known = _Latest.surroundings = key, Obstacles(empty), Ways(empty)
    return known[1], known[2]


def parking_order(scenario: Scenario) -> ParkingOrder:
    key = _airport_key(scenario), scenario.flights, scenario.scheduled, scenario.closures
    known = _Latest.order
    if known is None or known[0] != key:
        known = _Latest.order = key, ParkingOrder(scenario, *surroundings_of(scenario))
    return known[1]


def _airport_key(scenario: Scenario) -> object:
    return scenario.airport, scenario.aircraft, scenario.settings, scenario.own_rules
