"""Finds a time and a stand for one more aircraft."""

import math
import random
from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import compress, count, zip_longest
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from taxidsl.domain.flight import Flight
from taxidsl.domain.runway_use import usual_runway
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.wake_schemes import WakeClass, classes_of
from taxidsl.network.reach import Reach
from taxidsl.network.turnarounds import stays_by_stand
from taxidsl.prepare.clear_stays import ClearStays, Visitor
from taxidsl.rules.runway_rules import Period, RunwayRules, RunwayUse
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


class _OnRunway(NamedTuple):
    """A landing or a take-off. A node that is on no runway stands for both `runway` and `direction`."""

    runway: str
    direction: str
    kind: str
    wake_class: WakeClass
    use: RunwayUse


def _runway_time(flight: Flight) -> float:
    return flight.time if flight.kind == "arrival" else flight.booked_takeoff or flight.time + _TAXIING


def _lies_in(stay: Period, gaps: list[Period]) -> bool:
    return any(start <= stay[0] and stay[1] <= end for start, end in gaps)


class Room:
    """Keeps track of when the runways and the stands are taken, and books copies of flights into the gaps."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._reach = scenario, Reach(scenario)
        self._names = set(scenario.flights_by_id)
        self._rules = RunwayRules(scenario)
        self._gap = cache(self._find_gap)
        self._widest_gap = self._rules.longest_gap + scenario.settings.separation.time + _SPARE
        self._bookings: list[tuple[float, _OnRunway]] = []
        self._stays: dict[str, list[Period]] = defaultdict(list)
        self._pushbacks: list[tuple[float, str]] = []
        self._parked = None if scenario.settings.stands.clearance is None else ClearStays(scenario)
        changed = set(scenario.after(scenario.events).flights) - set(scenario.flights)
        for flight in (*scenario.flights, *changed):
            self._book(flight)
        for stand, stays in stays_by_stand(scenario.with_settings("stands", occupancy=True)).items():
            for stay, following in zip_longest(stays, stays[1:]):
                pushback = scenario.pushback_of(stay.outbound) if stay.outbound else 0.0
                # Schedules leave out tows: an aircraft that nothing takes away is gone when the next comes.
                until = following.since if following and not stay.outbound else stay.until + pushback
                insort(self._stays[stand], (stay.since, until))
                gone = following.flight.time if following and not stay.outbound else until
                self._park(stay.flights, (stay.since, gone), even_in_the_way=True)
        for flight in changed:
            stand = getattr(flight, flight.stand_end)
            insort(self._stays[stand], (flight.time - _TAXIING, flight.time + _TAXIING))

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
                fits = _lies_in(self._stay(flights), gaps[stand]) and self._can_fly(flights)
                if fits and self._park(flights, self._stay(flights)):
                    insort(self._stays[stand], self._stay(flights))
                    for flight in flights:
                        self._book(flight)
                        self._names.add(flight.id)
                    return flights
        return []

    def _park(self, flights: list[Flight], stay: Period, even_in_the_way: bool = False) -> bool:
        """Books the aircraft among the parked ones, and says whether the `clearance` left room for that."""
        if self._parked is None or not (spots := self._parked.obstacles.spots_of(flights[0])):
            return True
        steps = frozenset().union(*map(self._parked.ways.shortest, flights))
        visitor = Visitor(
            spots[0 if flights[0].kind == "departure" else -1], steps, stay[0], stay[1] + _SPARE
        )
        has_room = even_in_the_way or not any(self._parked.rivals(visitor))
        if has_room:
            self._parked.visitors.append(visitor)
        return has_room

    def _gaps(self, stand: str, since: float, until: float) -> list[Period]:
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
        airport, own = self._scenario.airport, getattr(visit[0], visit[0].stand_end)
        span = max(self._scenario.aircraft[flight.aircraft].wingspan or 0.0 for flight in visit)
        fitting = (n.name for n in airport.nodes.values() if n.is_stand and span <= n.max_wingspan)
        nearest = sorted({own, *fitting}, key=lambda stand: (airport.length(own, stand), stand))
        return nearest[:_NEAREST_STANDS]

    def _timings(self, visit: list[Flight], shifts: list[int]) -> Iterator[list[Flight]]:
        """Yields the visit at times at which each flight has its runway. A turnaround only ever grows."""
        first, *rest = visit
        shifts = self._free_shifts(first, shifts)
        if not rest:
            yield from ([first.later_by(shift)] for shift in shifts)
            return
        lacking = max(0.0, first.time + self._scenario.settings.stands.turnaround - rest[0].time)
        waits = self._free_shifts(rest[0], range(-_FURTHEST, _FURTHEST, _STEP))
        for shift in shifts:
            for spare in (0.0, _TAXIING):  # for a stand that lies further from the runway
                if (at := bisect_left(waits, shift + lacking + spare)) < len(waits):
                    yield [first.later_by(shift), rest[0].later_by(waits[at])]

    def _at(self, stand: str, flight: Flight) -> Flight:
        """Returns the flight at this stand. With a slot, it is ready sooner by the way from its own stand."""
        scenario, moved = self._scenario, flight.at_stand(stand)
        if flight.slot is None:
            return moved
        mode, aircraft = scenario.mode_of(flight), scenario.aircraft[flight.aircraft]
        usual = scenario.settings.planning.speed_of(flight.kind) or aircraft.max_speed
        speed = min(usual, mode.max_speed or math.inf)
        taxiing = _DETOUR * scenario.airport.length(stand, flight.origin) / speed
        pushback = max(0.0, scenario.pushback_of(moved) - scenario.pushback_of(flight))
        return replace(moved, time=flight.time - _STEP * math.ceil((taxiing + pushback) / _STEP))

    def _stay(self, flights: list[Flight]) -> Period:
        first, last = flights[0], flights[-1]
        since = first.time - (0.0 if first.kind == "arrival" else self._scenario.settings.stands.turnaround)
        return since, math.inf if last.kind == "arrival" else last.time + self._scenario.pushback_of(last)

    def _can_fly(self, flights: list[Flight]) -> bool:
        on_the_ground = flights[-1].time - flights[0].time
        is_rushed = len(flights) > 1 and on_the_ground < self._scenario.settings.stands.turnaround
        if is_rushed or flights[0].time < 0:
            return False
        return self._has_lane(flights[-1]) and all(map(self._reach.has_route, flights))

    def _has_lane(self, flight: Flight) -> bool:
        """Returns whether the flight can push back without a neighbour in its way."""
        pushback, airport = self._scenario.pushback_of(flight), self._scenario.airport
        if not pushback:
            return True
        first, last = (bisect_left(self._pushbacks, (flight.time + s,)) for s in (-pushback, pushback))
        neighbours = (stand for _, stand in self._pushbacks[first:last])
        return all(airport.length(stand, flight.origin) > _SAME_LANE for stand in neighbours)

    def _on_runway(self, flight: Flight) -> _OnRunway:
        at, named = usual_runway(self._scenario, flight), getattr(flight, flight.runway_end)
        runway, direction = (at.runway.name, at.direction) if at else (named, named)
        wake_class = classes_of(self._scenario.aircraft[flight.aircraft])
        return _OnRunway(runway, direction, flight.kind, wake_class, self._rules.use(flight))

    def _book(self, flight: Flight) -> None:
        if flight.kind != "arrival":
            insort(self._pushbacks, (flight.time, flight.origin))
        if flight.kind != "tow":
            insort(self._bookings, (_runway_time(flight), self._on_runway(flight)), key=itemgetter(0))

    def _free_shifts(self, flight: Flight, shifts: Sequence[int]) -> list[int]:
        """Returns the shifts, in seconds, that would put the flight in a gap on its runway."""
        new, due = self._on_runway(flight), _runway_time(flight)
        closed = self._rules.closed_times(self._scenario.airport.runways.get(new.runway))
        taken = [(start - _SPARE, end + _TAXIING) for start, end in closed]
        reach = _FURTHEST + self._widest_gap
        first, last = (bisect_left(self._bookings, (limit,)) for limit in (due - reach, due + reach))
        for time, other in self._bookings[first:last]:
            taken.append((time - self._gap(new, other), time + self._gap(other, new)))
        starts, ends = np.reshape(taken, (-1, 2)).T - due
        moved = np.array(shifts)[:, np.newaxis]
        return list(compress(shifts, ((moved <= starts) | (moved >= ends)).all(axis=1)))

    def _find_gap(self, leader: _OnRunway, follower: _OnRunway) -> float:
        """Returns the seconds to leave between two flights: what the rules ask, or else the usual spacing."""
        scenario, gaps = self._scenario, [self._rules.gap(leader.use, follower.use) or 0.0]
        if leader.runway != follower.runway:
            return gaps[0]
        gaps += scenario.settings.separation.time, scenario.settings.wake.minimum
        if leader.direction != follower.direction:
            gaps.append(_SPARE)
        if leader.kind == follower.kind:
            gaps.append(wake_gap(scenario, leader.wake_class, follower.wake_class))
        if runway := scenario.airport.runways.get(leader.runway):
            # A take-off's time is a guess, so a landing and a take-off get room for either order.
            held = {"arrival": scenario.landing_time(runway), "departure": scenario.takeoff_time(runway)}
            gaps.append(sum(held[kind] for kind in {leader.kind, follower.kind}))
        return max(gaps)
