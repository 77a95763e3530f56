"""Giving each movement a moment on its runway that keeps it clear of those already booked."""

import math
from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache

from shapely import LineString

from taxidsl.domain.airport import Runway
from taxidsl.domain.scenario import Scenario
from taxidsl.prepare.generate.strips import Period
from taxidsl.prepare.generate.trips import Trip, Use

_BETWEEN_LANDINGS = 90.0
_MARGIN = 20.0
_RUNWAY_WIDTH = 60.0
_SPELL = 300
# An arrival cannot wait clear of the runway sooner than this after leaving it.
_VACATING = 20.0
# The wake gap is this much longer for a take-off from further along, and the planner picks the entry.
_FROM_FURTHER_ALONG = 60.0
# Pushbacks into lanes that are nearer than this, in metres, are in each other's way.
_SAME_LANE = 75.0


@lru_cache(maxsize=1024)
def share_pavement(one: Use, other: Use) -> bool:
    """Whether two uses are of one runway, or of runways that cross or touch."""
    if one.runway is None or other.runway is None:
        return one.name == other.name
    return _touch(one.runway, other.runway)


def _touch(one: Runway, other: Runway) -> bool:
    apart = LineString([one.start, one.end]).distance(LineString([other.start, other.end]))
    return bool(apart < _RUNWAY_WIDTH) or not set(one.nodes).isdisjoint(other.nodes)


class Timetable:
    """It keeps runways, their exits and the lanes of pushbacks clear. The rest is left for the planner."""

    def __init__(self, scenario: Scenario) -> None:
        self._settings, self._operational = scenario.settings, scenario.operational
        self._booked: list[tuple[float, Trip]] = []
        # Spells in a long queue, which later searches skip. Without that, an overloaded day takes minutes.
        self._full: dict[Use, set[int]] = defaultdict(set)
        separation, wake = self._settings.separation, self._settings.wake
        self._clearance = separation.time + _MARGIN
        widest = max(wake.minimum + wake.landing, _BETWEEN_LANDINGS, *(gap for *_, gap in wake.gaps))
        for runway in scenario.airport.runways.values() if scenario.operational else ():
            widest = max(widest, scenario.landing_time(runway) + scenario.takeoff_time(runway))
        self._widest_gap = widest + _FROM_FURTHER_ALONG + (separation.runway or 0.0) + 2 * self._clearance
        self._longest_trip = 0.0

    def book(self, trip: Trip, time: float) -> None:
        insort(self._booked, (time, trip), key=_time)
        self._longest_trip = max(self._longest_trip, trip.least)

    def earliest(self, trip: Trip, wanted: float) -> float:
        """The first whole second from `wanted` at which the trip can leave its runway, or take off."""
        full, time = self._full[trip.use], float(math.ceil(wanted))
        while True:
            while time // _SPELL in full:
                time += _SPELL - time % _SPELL
            ends = [end for start, end in self._barred(trip, time) if start < time < end]
            if not ends:
                break
            time = float(math.ceil(max(ends)))
        if not trip.shut and time - wanted > 3 * _SPELL:
            full.update(range(math.ceil(wanted / _SPELL), int(time // _SPELL)))
        return time

    def _barred(self, trip: Trip, near: float) -> Iterator[Period]:
        for start, end in trip.shut:
            yield start - trip.least - 10 * _MARGIN, end + trip.least + _MARGIN
        reach = self._widest_gap + self._longest_trip + trip.least
        first, last = (bisect_left(self._booked, near + side * reach, key=_time) for side in (-1, 1))
        for time, other in self._booked[first:last]:
            if share_pavement(trip.use, other.use):
                yield time - self._gap(trip, other), time + self._gap(other, trip)
            if trip.pushback and other.pushback and _share_lane(trip, other):
                start, end = _overlapping(other.pushback, trip.pushback, self._clearance)
                yield time + start, time + end
            yield from ((time + start, time + end) for start, end in self._in_the_way(other, trip))
            yield from ((time - end, time - start) for start, end in self._in_the_way(trip, other))

    def _gap(self, leader: Trip, follower: Trip) -> float:
        wake = self._settings.wake
        behind = wake.gap(leader.aircraft.wake_class, follower.aircraft.wake_class)
        if leader.use.landing:
            gap = max(behind, _BETWEEN_LANDINGS) if follower.use.landing else 0.0
        elif follower.use.landing:
            gap = wake.minimum + wake.landing
        else:
            gap = (
                behind
                + _MARGIN
                + (_FROM_FURTHER_ALONG if self._operational and behind > wake.minimum else 0.0)
            )
        if leader.occupation and follower.occupation:
            gap = max(gap, leader.occupation[1] - follower.occupation[0] + _MARGIN)
        return max(gap, self._clearance)

    def _in_the_way(self, user: Trip, other: Trip) -> Iterator[Period]:
        """The times, counted from `user`'s, at which `other` would block its runway, exit or lane."""
        keep = self._settings.separation.runway
        for runway, crossing in other.crossings:
            if user.use.runway is not None and runway == user.use.runway.name:
                if keep is not None:
                    yield _overlapping((-keep, keep), crossing, _MARGIN)
                if user.occupation:
                    yield _overlapping(user.occupation, crossing, _MARGIN / 2)
        if user.pushback and not other.use.landing and user.lane.name in other.times:
            passing = other.times[user.lane.name]
            yield _overlapping(user.pushback, (passing, passing), self._clearance)
        if user.use.landing and not other.use.landing:
            offsets = [user.times[node] - other.times[node] for node in _contested_exit(user, other)]
            if offsets:
                yield min(offsets) - self._clearance, max(offsets) + self._clearance


def _share_lane(one: Trip, other: Trip) -> bool:
    return math.hypot(one.lane.x - other.lane.x, one.lane.y - other.lane.y) < _SAME_LANE


def _overlapping(fixed: Period, moved: Period, margin: float) -> Period:
    """The shifts of one period that would bring it within `margin` of the other."""
    return fixed[0] - moved[1] - margin, fixed[1] - moved[0] + margin


def _time(booking: tuple[float, Trip]) -> float:
    return booking[0]


def _contested_exit(arrival: Trip, departure: Trip) -> list[str]:
    """The nodes that both pass, from the runway up to where the arrival could first stand aside."""
    shared: list[str] = []
    free_since = 0.0
    for node, time in arrival.times.items():
        if node in departure.times:
            if shared and departure.times[node] > departure.times[shared[-1]]:
                break  # from here on they go the same way
            shared.append(node)
            free_since = time
        elif time - free_since >= _VACATING:
            break
    return shared
