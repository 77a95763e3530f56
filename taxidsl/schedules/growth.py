"""More traffic, or less, of the same kind: aircraft are copied into free room, or are left out.

Neither choice looks at how many flights are wanted, so a larger share contains a smaller one.
"""

import math
import random
from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from taxidsl.domain.flight import Flight
from taxidsl.domain.runway_use import destinations, origins, runway_at
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.stand_use import stays_by_stand
from taxidsl.schedules.reach import Reach

_STEP, _FURTHEST = 30, 3600
"""A copy is moved in steps of so many seconds, and no further from its original, so that peaks stay peaks."""

_TAXIING = 600.0
"""Seconds that are allowed for between a runway and a stand, where no slot says."""

_SPARE = 300.0
"""Seconds between two aircraft on one stand, and between two that use a runway in opposite directions."""

_SAME_LANE = 150.0
"""Stands within so many metres are taken to push back onto the same piece of taxiway."""

_NEAREST_STANDS = 60
_DETOUR = 1.5


class Copy(NamedTuple):
    flight: Flight
    original: Flight


def count_of(flights: Iterable[Flight]) -> int:
    """Tows are no traffic of their own."""
    return sum(flight.kind != "tow" for flight in flights)


def thinned(scenario: Scenario, fewer: int, seed: int) -> tuple[Flight, ...]:
    """An aircraft goes with all of its flights, so one more than `fewer` may go."""
    gone: set[str] = set()
    for visit in _in_seeded_order(_visits(scenario), seed):
        if fewer > 0 and count_of(visit):
            gone.update(flight.id for flight in visit)
            fewer -= count_of(visit)
    return tuple(flight for flight in scenario.flights if flight.id not in gone)


def copies(scenario: Scenario, more: int, seed: int) -> list[Copy]:
    """One more than `more` where the last is a pair, and fewer where there is no room."""
    room, added = _Room(scenario), list[Copy]()
    visits = [[flight for flight in visit if flight.kind != "tow"] for visit in _visits(scenario)]
    visits = _in_seeded_order(filter(None, visits), seed)
    # Without stand occupancy, a schedule need not leave any stand free, and a copy need not find one.
    for shares_stands in (False,) if scenario.occupancy else (False, True):
        waiting = visits
        while waiting:
            placed = []
            for visit in waiting:
                if len(added) >= more:
                    return added
                if flights := room.take(visit, random.Random(f"{seed} {visit[0].id} shift"), shares_stands):
                    added += map(Copy, flights, visit)
                    placed.append(visit)
            waiting = placed
    return added


def _occupied(scenario: Scenario) -> Scenario:
    """With stand occupancy, which also pairs the flights that have no `after`."""
    stands = replace(scenario.settings.stands, occupancy=True)
    return replace(scenario, settings=replace(scenario.settings, stands=stands))


def _visits(scenario: Scenario) -> list[list[Flight]]:
    """The flights of each aircraft, from its arrival through its tows to its departure."""
    stays = (stay for found in stays_by_stand(_occupied(scenario)).values() for stay in found)
    following = {stay.inbound.id: stay.outbound for stay in stays if stay.inbound and stay.outbound}
    followers = {flight.id for flight in following.values()}
    visits = [[flight] for flight in scenario.flights if flight.id not in followers]
    for visit in visits:
        while visit[-1].id in following:
            visit.append(following.pop(visit[-1].id))
    return visits


def _in_seeded_order(visits: Iterable[list[Flight]], seed: int) -> list[list[Flight]]:
    """Each draws by its own name, so that the order of the others is the same without it."""
    return sorted(visits, key=lambda visit: random.Random(f"{seed} {visit[0].id}").random())


def _stand_of(flight: Flight) -> str:
    return flight.destination if flight.kind == "arrival" else flight.origin


def _runway_time(flight: Flight) -> float:
    return flight.time if flight.kind == "arrival" else flight.slot or flight.time + _TAXIING


def _moved(flight: Flight, seconds: float) -> Flight:
    return replace(flight, time=flight.time + seconds, slot=flight.slot and flight.slot + seconds)


class _Room:
    """When the runways and the stands are taken."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._reach = scenario, Reach(scenario)
        self._names = set(scenario.flights_by_id)
        self._runways: dict[tuple[str, ...], tuple[str, str]] = {}
        self._bookings: dict[str, list[tuple[float, str, str, str]]] = defaultdict(list)
        self._stays: dict[str, list[tuple[float, float]]] = defaultdict(list)
        self._pushbacks: list[tuple[float, str]] = []
        changed = set(scenario.after(scenario.events).flights) - set(scenario.flights)
        for flight in (*scenario.flights, *changed):
            self._book(flight)
        for stand, stays in stays_by_stand(_occupied(scenario)).items():
            for stay in stays:
                pushback = scenario.pushback_of(stay.outbound) if stay.outbound else 0.0
                self._stays[stand].append((stay.since, stay.until + pushback))
        for flight in changed:
            self._stays[_stand_of(flight)].append((flight.time - _TAXIING, flight.time + _TAXIING))

    def take(self, visit: list[Flight], draw: random.Random, shares_stands: bool) -> list[Flight]:
        """A copy of an arrival, a departure or both, on a stand near its own. None if there is no room."""
        visit = self._renamed(visit)
        stands = self._stands_for(visit)
        # Near times first, but not the very nearest: a copy on its original's heels would only go in file.
        shifts = sorted(range(-_FURTHEST, _FURTHEST, _STEP), key=lambda s: abs(s) + 1800 * draw.random())
        for timed in self._timings(visit, shifts):
            for stand in stands:
                flights = [self._at(stand, flight) for flight in timed]
                since, until = self._stay(flights)
                is_free = not any(a < until + _SPARE and since < b + _SPARE for a, b in self._stays[stand])
                if flights[0].time >= 0 and (is_free or shares_stands) and self._can_fly(flights):
                    self._stays[stand].append((since, until))
                    for flight in flights:
                        self._book(flight)
                        self._names.add(flight.id)
                    return flights
        return []

    def _renamed(self, visit: list[Flight]) -> list[Flight]:
        """`KL1001.2` is the second KL1001, and so fits the same patterns."""
        names = [next(name for n in count(2) if (name := f"{f.id}.{n}") not in self._names) for f in visit]
        return [replace(f, id=names[i], after=names[0] if i else None) for i, f in enumerate(visit)]

    def _stands_for(self, visit: list[Flight]) -> list[str]:
        airport, own = self._scenario.airport, _stand_of(visit[0])
        span = max(self._scenario.aircraft[flight.aircraft].wingspan or 0.0 for flight in visit)
        fitting = (n.name for n in airport.nodes.values() if n.is_stand and span <= n.max_wingspan)
        nearest = sorted({own, *fitting}, key=lambda stand: (airport.length(own, stand), stand))
        return nearest[:_NEAREST_STANDS]

    def _timings(self, visit: list[Flight], shifts: list[int]) -> Iterator[list[Flight]]:
        """With each flight in a gap on its runway. A turnaround may grow longer, and never shorter."""
        first, *rest = visit
        for shift in shifts:
            if not self._has_runway(moved := _moved(first, shift)):
                continue
            if not rest:
                yield [moved]
                continue
            lacking = max(0, math.ceil(first.time + self._scenario.settings.stands.turnaround - rest[0].time))
            for spare in (0, int(_TAXIING)):  # for a stand that lies further from the runway
                later = (_moved(rest[0], wait) for wait in range(shift + lacking + spare, _FURTHEST, _STEP))
                if departure := next(filter(self._has_runway, later), None):
                    yield [moved, departure]

    def _at(self, stand: str, flight: Flight) -> Flight:
        """From another stand, a departure with a slot is ready sooner, by the taxi time between the two."""
        if flight.kind == "arrival":
            return replace(flight, destination=stand)
        scenario, moved = self._scenario, replace(flight, origin=stand)
        if flight.slot is None:
            return moved
        speed = min(
            scenario.aircraft[flight.aircraft].max_speed, scenario.mode_of(flight).max_speed or math.inf
        )
        taxiing = _DETOUR * scenario.airport.length(stand, flight.origin) / speed
        pushback = max(0.0, scenario.pushback_of(moved) - scenario.pushback_of(flight))
        return replace(moved, time=flight.time - _STEP * math.ceil((taxiing + pushback) / _STEP))

    def _stay(self, flights: list[Flight]) -> tuple[float, float]:
        first, last = flights[0], flights[-1]
        since = first.time - (0.0 if first.kind == "arrival" else self._scenario.settings.stands.turnaround)
        return since, math.inf if last.kind == "arrival" else last.time + self._scenario.pushback_of(last)

    def _can_fly(self, flights: list[Flight]) -> bool:
        on_the_ground = flights[-1].time - flights[0].time
        is_rushed = len(flights) > 1 and on_the_ground < self._scenario.settings.stands.turnaround
        return not is_rushed and self._has_lane(flights[-1]) and all(map(self._reach.has_way, flights))

    def _has_lane(self, flight: Flight) -> bool:
        """Whether it can push back without a neighbour in its way."""
        pushback, airport = self._scenario.pushback_of(flight), self._scenario.airport
        if not pushback:
            return True
        first, last = (bisect_left(self._pushbacks, (flight.time + s,)) for s in (-pushback, pushback))
        return all(
            airport.length(stand, flight.origin) > _SAME_LANE for _, stand in self._pushbacks[first:last]
        )

    def _runway_of(self, flight: Flight) -> tuple[str, str]:
        """The runway and its direction. A node that is on none stands for both."""
        lands = flight.kind == "arrival"
        named = flight.origin if lands else flight.destination
        key = (named, flight.kind, flight.aircraft)
        if key not in self._runways:
            nodes = (origins if lands else destinations)(self._scenario, flight)
            use = runway_at(self._scenario, flight, nodes[0]) if nodes else None
            self._runways[key] = (use.runway.name, use.direction) if use else (named, named)
        return self._runways[key]

    def _book(self, flight: Flight) -> None:
        if flight.kind != "arrival":
            insort(self._pushbacks, (flight.time, flight.origin))
        if flight.kind == "tow":
            return
        runway, direction = self._runway_of(flight)
        wake = self._scenario.aircraft[flight.aircraft].wake_class
        insort(self._bookings[runway], (_runway_time(flight), direction, flight.kind, wake))

    def _has_runway(self, flight: Flight) -> bool:
        scenario, time = self._scenario, _runway_time(flight)
        (name, direction), settings = self._runway_of(flight), scenario.settings
        runway, wake = scenario.airport.runways.get(name), scenario.aircraft[flight.aircraft].wake_class
        usual = max(settings.separation.time, settings.wake.minimum)
        if runway:
            usual = max(usual, scenario.takeoff_time(runway) + scenario.landing_time(runway))
            closures = (c for c in scenario.closures if scenario.airport.closed_runway(c.taxiway) is runway)
            if any(closure.start - usual < time < closure.end + _TAXIING for closure in closures):
                return False
        at = bisect_left(self._bookings[name], (time,))
        for other, way, kind, its_wake in self._bookings[name][max(0, at - 2) : at + 2]:
            in_order = (its_wake, wake) if other < time else (wake, its_wake)
            needed = max(usual, settings.wake.gap(*in_order) if kind == flight.kind else 0.0)
            if abs(other - time) < max(needed, 0.0 if way == direction else _SPARE):
                return False
        return True
