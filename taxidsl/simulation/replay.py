"""Making a day's sightings into tracks, by flying them again under the orders that the crews were given.

Sightings are noisy and far apart, so straight lines between them could run two aircraft into each other.
"""

import math
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import pairwise

from taxidsl.domain.events import Stop
from taxidsl.domain.scenario import Scenario
from taxidsl.planner.control.course import Course
from taxidsl.planner.control.messages import Advice, Barrier, Clearance
from taxidsl.planner.control.record import Track
from taxidsl.simulation.crew import Crew
from taxidsl.simulation.ground import Ground
from taxidsl.simulation.habits import EXACT_CREWS, Habits

Seen = Sequence[tuple[float, float]]
"""Pairs of progress and time, from an aircraft's start to its end."""

_CATCHING_UP = 0.8
"""An aircraft that a gate has put behind its sightings makes that up at this pace."""
_NOISE = 2.0
_STEP = 60.0


class _Replayed(Crew):
    """A crew that keeps to its sightings, as far as its gates allow.

    Up to `since` it keeps to them exactly.
    """

    def __init__(self, scenario: Scenario, clearance: Clearance, seen: Seen, since: float) -> None:
        course, self._reached = clearance.course, dict[float, float]()
        seen = [(_outside_strips(course, place), time) for place, time in seen]
        for place, time in seen:
            self._reached.setdefault(place, time)
        self._left = dict(seen)
        stood = (at for at, time in self._left.items() if time - self._reached[at] > _least_stop(course, at))
        stops = tuple(Barrier(at, -math.inf, self._left[at], at) for at in stood)
        clearance = clearance._replace(start=seen[0][1], barriers=clearance.barriers + stops, advice=Advice())
        super().__init__(
            scenario, clearance, Habits(EXACT_CREWS, 0, clearance.flight.id), max(since, seen[0][1])
        )
        if len(past := [pair for pair in seen if pair[1] <= since]) > 1:
            self.places, self.times = [place for place, _ in past], [time for _, time in past]
            self.progress, self.time = past[-1]

    @property
    def track(self) -> Track:
        """Its track. Whatever its first segment took beyond the usual, other than stops, was its pushback."""
        course = self.clearance.course
        if not course.pushback:
            return super().track
        moves = pairwise(zip(self.places, self.times, strict=True))
        pace = ((a, min(b, course.rolls_from), (t1 - t0) / (b - a)) for (a, t0), (b, t1) in moves if a < b)
        seconds = sum((last - first) * each for first, last, each in pace if first < last)
        return super().track._replace(pushback=round(seconds * course.pushback / course.rolls_from, 3))

    def _set_paces(self, course: Course) -> None:
        places = pairwise(self._reached)
        paces = ((b, (self._reached[b] - self._left[a]) / (b - a)) for a, b in places)
        self._cut_into((end, _CATCHING_UP * min(max(pace, 0.1), 1.0)) for end, pace in paces)

    def _pace(self) -> tuple[float, float]:
        piece = bisect_right(self._ends, self.progress) - 1
        end = self._ends[piece + 1]
        return max(self._paces[piece], (self._reached[end] - self.time) / (end - self.progress)), end


def _outside_strips(course: Course, progress: float) -> float:
    """Returns the edge of a strip for a progress that noise may have put just inside it."""
    stand = course.stand_before(progress)
    return stand if stand > 0 and progress - stand < _NOISE and progress < course.length else progress


def _least_stop(course: Course, progress: float) -> float:
    """Returns for how long an aircraft must be seen in one place to have stopped, and not just been slow."""
    if progress <= course.rolls_from:
        return math.inf
    return 0.0 if course.stand_before(progress) == progress else _STEP


def replayed(
    scenario: Scenario, flights: Iterable[tuple[Clearance, Seen]], stops: Iterable[Stop], since: float
) -> dict[str, Track]:
    """Returns the tracks of flights that obeyed these clearances, and were seen so `since` a time."""
    ground, waiting = Ground(), []
    for clearance, seen in flights:
        waiting.append(_Replayed(scenario, clearance, seen, since))
        ground.crews[clearance.flight.id] = waiting[-1]
    waiting.sort(key=lambda crew: crew.time, reverse=True)
    events = sorted((stop for stop in stops if stop.flight in ground.crews), key=lambda stop: -stop.time)
    now = still_since = since
    while waiting or ground.active:
        now = max(now, waiting[-1].time) if not ground.active else now
        now = max(now, min(now + _STEP, events[-1].time if events else math.inf))
        while waiting and waiting[-1].time <= now:
            ground.add(waiting.pop())
        before = [crew.progress for crew in ground.active.values()]
        if [each.progress for each in ground.move_on(now)] != before or waiting:
            still_since = now
        elif now - still_since > 2 * 86_400:
            raise RuntimeError("the sightings cannot be flown under the orders that were given")
        while events and events[-1].time <= now:
            ground.stop(events.pop())
    return ground.tracks()
