"""Finding a time and a stand for one more aircraft."""

import math
import random
from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import count, zip_longest

from taxidsl.domain.flight import Flight
from taxidsl.domain.runway_use import destinations, origins, runway_at
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.stand_use import stays_by_stand
from taxidsl.inputs.schedules.reach import Reach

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


Interval = tuple[float, float]


def occupied(scenario: Scenario) -> Scenario:
    """With stand occupancy, which also pairs the flights that have no `after`."""
    stands = replace(scenario.settings.stands, occupancy=True)
    return replace(scenario, settings=replace(scenario.settings, stands=stands))


def _stand_of(flight: Flight) -> str:
    return flight.destination if flight.kind == "arrival" else flight.origin


def _runway_time(flight: Flight) -> float:
    return flight.time if flight.kind == "arrival" else flight.slot or flight.time + _TAXIING


def _moved(flight: Flight, seconds: float) -> Flight:
    return replace(flight, time=flight.time + seconds, slot=flight.slot and flight.slot + seconds)


def _lies_in(stay: Interval, gaps: list[Interval]) -> bool:
    return any(start <= stay[0] and stay[1] <= end for start, end in gaps)


class Room:
    """When the runways and the stands are taken."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._reach = scenario, Reach(scenario)
        self._names = set(scenario.flights_by_id)
        self._runways: dict[tuple[str, ...], tuple[str, str]] = {}
        self._bookings: dict[str, list[tuple[float, str, str, str]]] = defaultdict(list)
        self._stays: dict[str, list[Interval]] = defaultdict(list)
        self._pushbacks: list[tuple[float, str]] = []
        changed = set(scenario.after(scenario.events).flights) - set(scenario.flights)
        for flight in (*scenario.flights, *changed):
            self._book(flight)
        for stand, stays in stays_by_stand(occupied(scenario)).items():
            for stay, following in zip_longest(stays, stays[1:]):
                pushback = scenario.pushback_of(stay.outbound) if stay.outbound else 0.0
                # Schedules leave out tows: an aircraft that nothing takes away is gone when the next comes.
                until = following.since if following and not stay.outbound else stay.until + pushback
                insort(self._stays[stand], (stay.since, until))
        for flight in changed:
            insort(self._stays[_stand_of(flight)], (flight.time - _TAXIING, flight.time + _TAXIING))

    def take(self, visit: list[Flight], draw: random.Random, shares_stands: bool) -> list[Flight]:
        """A copy of an arrival, a departure or both, on a stand near its own. None if there is no room."""
        visit = self._renamed(visit)
        stands = self._stands_for(visit)
        # Near times first, but not the very nearest: a copy on its original's heels would only go in file.
        shifts = sorted(range(-_FURTHEST, _FURTHEST, _STEP), key=lambda s: abs(s) + 1800 * draw.random())
        since, until = self._stay(visit)
        gaps = {
            stand: [(-math.inf, math.inf)] if shares_stands else self._gaps(stand, since, until)
            for stand in stands
        }
        gaps = {stand: found for stand, found in gaps.items() if found}
        for timed in self._timings(visit, shifts) if gaps else ():
            stay = self._stay(timed)
            for stand in (stand for stand, found in gaps.items() if _lies_in(stay, found)):
                flights = [self._at(stand, flight) for flight in timed]
                if _lies_in(self._stay(flights), gaps[stand]) and self._can_fly(flights):
                    insort(self._stays[stand], self._stay(flights))
                    for flight in flights:
                        self._book(flight)
                        self._names.add(flight.id)
                    return flights
        return []

    def _gaps(self, stand: str, since: float, until: float) -> list[Interval]:
        """The times at which a stand is free that could hold this stay, once it is moved."""
        gaps, free_from = [], -math.inf
        for start, end in (*self._stays[stand], (math.inf, math.inf)):
            earliest = max(free_from, since - _FURTHEST)
            if earliest <= since + _FURTHEST and earliest + (until - since) <= start - _SPARE:
                gaps.append((free_from, start - _SPARE))
            free_from = max(free_from, end + _SPARE)
        return gaps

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
        shifts = [shift for shift in shifts if self._has_runway(first, shift)]
        if not rest:
            yield from ([_moved(first, shift)] for shift in shifts)
            return
        lacking = max(0.0, first.time + self._scenario.settings.stands.turnaround - rest[0].time)
        waits = [wait for wait in range(-_FURTHEST, _FURTHEST, _STEP) if self._has_runway(rest[0], wait)]
        for shift in shifts:
            for spare in (0.0, _TAXIING):  # for a stand that lies further from the runway
                if (at := bisect_left(waits, shift + lacking + spare)) < len(waits):
                    yield [_moved(first, shift), _moved(rest[0], waits[at])]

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

    def _stay(self, flights: list[Flight]) -> Interval:
        first, last = flights[0], flights[-1]
        since = first.time - (0.0 if first.kind == "arrival" else self._scenario.settings.stands.turnaround)
        return since, math.inf if last.kind == "arrival" else last.time + self._scenario.pushback_of(last)

    def _can_fly(self, flights: list[Flight]) -> bool:
        on_the_ground = flights[-1].time - flights[0].time
        is_rushed = len(flights) > 1 and on_the_ground < self._scenario.settings.stands.turnaround
        if is_rushed or flights[0].time < 0:
            return False
        return self._has_lane(flights[-1]) and all(map(self._reach.has_way, flights))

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

    def _has_runway(self, flight: Flight, shift: float) -> bool:
        scenario, time = self._scenario, _runway_time(flight) + shift
        (name, direction), settings = self._runway_of(flight), scenario.settings
        runway, wake = scenario.airport.runways.get(name), scenario.aircraft[flight.aircraft].wake_class
        least = max(settings.separation.time, settings.wake.minimum)
        takeoff, landing = (
            (scenario.takeoff_time(runway), scenario.landing_time(runway)) if runway else (0, 0)
        )
        if runway:
            closures = (c for c in scenario.closures if scenario.airport.closed_runway(c.taxiway) is runway)
            if any(closure.start - _SPARE < time < closure.end + _TAXIING for closure in closures):
                return False
        at = bisect_left(self._bookings[name], (time,))
        for other, way, kind, its_wake in self._bookings[name][max(0, at - 2) : at + 2]:
            in_order = (its_wake, wake) if other < time else (wake, its_wake)
            if kind != flight.kind:
                needed = takeoff + landing
            else:
                needed = max(landing if kind == "arrival" else takeoff, settings.wake.gap(*in_order))
            if abs(other - time) < max(needed, least if way == direction else _SPARE):
                return False
        return True
