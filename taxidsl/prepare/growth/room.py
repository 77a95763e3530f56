"""Finding a time and a stand for one more aircraft."""

import math
import random
from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import count, zip_longest
from typing import NamedTuple

from taxidsl.domain.airport import Runway
from taxidsl.domain.flight import Flight
from taxidsl.domain.runway_use import usual_runway
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.stand_use import stays_by_stand
from taxidsl.inputs.schedules.reach import Reach
from taxidsl.rules.runway_rules import RunwayRules, RunwayUse
from taxidsl.rules.wake import wake_gap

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


class _Booking(NamedTuple):
    """A landing or a take-off. At a node that is on no runway, that node is its `direction`."""

    time: float
    runway: Runway | None
    direction: str
    kind: str
    wake_class: str
    use: RunwayUse

    @property
    def pavement(self) -> str:
        return self.runway.name if self.runway else self.direction


def _time(booking: _Booking) -> float:
    return booking.time


def occupied(scenario: Scenario) -> Scenario:
    """Returns the scenario with stand occupancy on, which also pairs the flights that have no `after`."""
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
    """Keeps track of when the runways and the stands are taken, and books copies of flights into the gaps."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._reach = scenario, Reach(scenario)
        self._names = set(scenario.flights_by_id)
        self._rules = RunwayRules(scenario)
        self._bookings: dict[str, list[_Booking]] = defaultdict(list)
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
        """Books and returns a copy of the visit on a stand near its own, or nothing if there is no room."""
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
        """Returns the free periods of a stand that could hold this stay, once it is moved."""
        gaps, free_from = [], -math.inf
        for start, end in (*self._stays[stand], (math.inf, math.inf)):
            earliest = max(free_from, since - _FURTHEST)
            if earliest <= since + _FURTHEST and earliest + (until - since) <= start - _SPARE:
                gaps.append((free_from, start - _SPARE))
            free_from = max(free_from, end + _SPARE)
        return gaps

    def _renamed(self, visit: list[Flight]) -> list[Flight]:
        """Returns the flights renamed. `KL1001.2` is the second KL1001, and so fits the same patterns."""
        names = [next(name for n in count(2) if (name := f"{f.id}.{n}") not in self._names) for f in visit]
        return [replace(f, id=names[i], after=names[0] if i else None) for i, f in enumerate(visit)]

    def _stands_for(self, visit: list[Flight]) -> list[str]:
        airport, own = self._scenario.airport, _stand_of(visit[0])
        span = max(self._scenario.aircraft[flight.aircraft].wingspan or 0.0 for flight in visit)
        fitting = (n.name for n in airport.nodes.values() if n.is_stand and span <= n.max_wingspan)
        nearest = sorted({own, *fitting}, key=lambda stand: (airport.length(own, stand), stand))
        return nearest[:_NEAREST_STANDS]

    def _timings(self, visit: list[Flight], shifts: list[int]) -> Iterator[list[Flight]]:
        """Yields the visit at times at which each flight has its runway. A turnaround only ever grows."""
        first, *rest = visit
        shifts = self._free_shifts(first, shifts)
        if not rest:
            yield from ([_moved(first, shift)] for shift in shifts)
            return
        lacking = max(0.0, first.time + self._scenario.settings.stands.turnaround - rest[0].time)
        waits = self._free_shifts(rest[0], range(-_FURTHEST, _FURTHEST, _STEP))
        for shift in shifts:
            for spare in (0.0, _TAXIING):  # for a stand that lies further from the runway
                if (at := bisect_left(waits, shift + lacking + spare)) < len(waits):
                    yield [_moved(first, shift), _moved(rest[0], waits[at])]

    def _at(self, stand: str, flight: Flight) -> Flight:
        """Returns the flight at this stand. With a slot, it is ready sooner by the way from its own stand."""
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
        """Returns whether the flight can push back without a neighbour in its way."""
        pushback, airport = self._scenario.pushback_of(flight), self._scenario.airport
        if not pushback:
            return True
        first, last = (bisect_left(self._pushbacks, (flight.time + s,)) for s in (-pushback, pushback))
        return all(
            airport.length(stand, flight.origin) > _SAME_LANE for _, stand in self._pushbacks[first:last]
        )

    def _booking(self, flight: Flight) -> _Booking:
        at = usual_runway(self._scenario, flight)
        runway, direction = (at.runway, at.direction) if at else (None, getattr(flight, flight.runway_end))
        wake_class, use = self._scenario.aircraft[flight.aircraft].wake_class, self._rules.use(flight)
        return _Booking(_runway_time(flight), runway, direction, flight.kind, wake_class, use)

    def _book(self, flight: Flight) -> None:
        if flight.kind != "arrival":
            insort(self._pushbacks, (flight.time, flight.origin))
        if flight.kind != "tow":
            booking = self._booking(flight)
            insort(self._bookings[booking.pavement], booking, key=_time)

    def _free_shifts(self, flight: Flight, shifts: Iterable[int]) -> list[int]:
        """Returns the shifts, in seconds, that would put the flight in a gap on its runway."""
        booking = self._booking(flight)
        closed = self._rules.closed_times(booking.runway)

        def is_free(time: float) -> bool:
            is_closed = any(start - _SPARE < time < end + _TAXIING for start, end in closed)
            return not is_closed and self._has_elbow_room(booking, time) and self._keeps_rules(booking, time)

        return [shift for shift in shifts if is_free(booking.time + shift)]

    def _keeps_rules(self, new: _Booking, time: float) -> bool:
        reach = self._rules.longest_gap
        for booked in self._bookings.values():
            first, last = (bisect_left(booked, limit, key=_time) for limit in (time - reach, time + reach))
            for other in booked[first:last]:
                in_order = (other.use, new.use) if other.time < time else (new.use, other.use)
                if abs(other.time - time) < (self._rules.gap(*in_order) or 0.0):
                    return False
        return True

    def _has_elbow_room(self, new: _Booking, time: float) -> bool:
        """Returns whether a copy keeps the usual spacing from its neighbours, even if no rule asks for it."""
        scenario, booked = self._scenario, self._bookings[new.pavement]
        at = bisect_left(booked, time, key=_time)
        for other in booked[max(0, at - 2) : at + 2]:
            leader, follower = (other, new) if other.time < time else (new, other)
            usual = max(scenario.settings.separation.time, scenario.settings.wake.minimum)
            if other.kind == new.kind:
                usual = max(usual, wake_gap(scenario, leader.wake_class, follower.wake_class))
            if new.runway:  # a take-off's time is a guess, so there is room for either order
                held = {"arrival": scenario.landing_time, "departure": scenario.takeoff_time}
                usual = max(usual, sum(held[kind](new.runway) for kind in {other.kind, new.kind}))
            if abs(other.time - time) < max(usual, 0.0 if other.direction == new.direction else _SPARE):
                return False
        return True
