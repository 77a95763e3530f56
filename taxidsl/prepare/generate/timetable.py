"""Gives each movement a moment on its runway that keeps it clear of those already booked."""

import math
from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from operator import itemgetter

from shapely import LineString

from taxidsl.domain.scenario import Scenario
from taxidsl.domain.wake_schemes import classes_of
from taxidsl.prepare.generate.trips import Trip, Use
from taxidsl.rules.runway_rules import Period, RunwayRules
from taxidsl.rules.wake import wake_gap

_BETWEEN_LANDINGS = 90.0
_MARGIN = 20.0
_RUNWAY_WIDTH = 60.0
_SPELL = 300
# An arrival cannot wait clear of the runway sooner than this after leaving it.
_VACATING = 20.0
# Pushbacks into lanes that are nearer than this, in metres, are in each other's way.
_SAME_LANE = 75.0


@lru_cache(maxsize=1024)
def share_pavement(one: Use, other: Use) -> bool:
    """Returns whether two uses are of one runway, or of runways that cross or touch."""
    if one.runway is None or other.runway is None:
        return one.name == other.name
    line, other_line = (LineString([runway.start, runway.end]) for runway in (one.runway, other.runway))
    share_a_node = not set(one.runway.nodes).isdisjoint(other.runway.nodes)
    return share_a_node or bool(line.distance(other_line) < _RUNWAY_WIDTH)


class Timetable:
    """Books trips so that runways, exits and pushback lanes stay clear. The rest is left for the planner."""

    def __init__(self, scenario: Scenario, rules: RunwayRules) -> None:
        self._scenario, self._rules = scenario, rules
        self._booked: list[tuple[float, Trip]] = []
        # Spells in a long queue, which later searches skip. Without that, an overloaded day takes minutes.
        self._full: dict[Use, set[int]] = defaultdict(set)
        wake = scenario.settings.wake
        self._clearance = scenario.settings.separation.time + _MARGIN
        self._before_landing = wake.minimum + wake.landing
        self._widest_gap = max(rules.longest_gap, self._before_landing, _BETWEEN_LANDINGS) + self._clearance
        self._longest_trip = 0.0

    def book(self, trip: Trip, time: float) -> None:
        insort(self._booked, (time, trip), key=itemgetter(0))
        self._longest_trip = max(self._longest_trip, trip.least)

    def earliest(self, trip: Trip, wanted: float) -> float:
        """Returns the first whole second from `wanted` at which the trip can land or take off."""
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
        first, last = (bisect_left(self._booked, (limit,)) for limit in (near - reach, near + reach))
        for time, other in self._booked[first:last]:
            yield time - self._gap(trip, other), time + self._gap(other, trip)
            if trip.pushback and other.pushback and _share_lane(trip, other):
                start, end = _overlapping(other.pushback, trip.pushback, self._clearance)
                yield time + start, time + end
            yield from ((time + start, time + end) for start, end in self._in_the_way(other, trip))
            yield from ((time - end, time - start) for start, end in self._in_the_way(trip, other))

    def _gap(self, leader: Trip, follower: Trip) -> float:
        """Returns the seconds to leave between two trips: what the rules ask with a margin, or more."""
        ruled = self._rules.gap(leader.runway_use, follower.runway_use)
        usual = self._usual_gap(leader, follower) if share_pavement(leader.use, follower.use) else 0.0
        return usual if ruled is None else max(usual, ruled + _MARGIN)

    def _usual_gap(self, leader: Trip, follower: Trip) -> float:
        """Returns the spacing that makes a day believable, even where no rule asks for it."""
        if leader.use.landing != follower.use.landing:
            return max(self._clearance, self._before_landing if follower.use.landing else 0.0)
        classes = classes_of(leader.aircraft), classes_of(follower.aircraft)
        if leader.use.landing:
            return max(self._clearance, wake_gap(self._scenario, *classes), _BETWEEN_LANDINGS)
        # The planner picks the entry, so this allows for the worst.
        return max(self._clearance, wake_gap(self._scenario, *classes, enters_further=True) + _MARGIN)

    def _in_the_way(self, user: Trip, other: Trip) -> Iterator[Period]:
        """Yields the times for `other`, counted from `user`'s, that block `user`'s runway, exit or lane."""
        margin = _MARGIN / 2 if self._scenario.operational else _MARGIN  # a strip is a margin already
        for start, end in self._rules.in_the_way(user.runway_use, other.runway_use):
            yield start - margin, end + margin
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
    """Returns the shifts of the `moved` period that would bring it within `margin` of the `fixed` one."""
    return fixed[0] - moved[1] - margin, fixed[1] - moved[0] + margin


def _contested_exit(arrival: Trip, departure: Trip) -> list[str]:
    """Returns the nodes that both pass, from the runway up to where the arrival could first stand aside."""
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
