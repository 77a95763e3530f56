"""A crew that follows its clearance, and looks out of the window for those that it has to give way to."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping
from itertools import accumulate, pairwise

from taxidsl.domain.emissions.performance import performance_of
from taxidsl.domain.scenario import Scenario
from taxidsl.network.trajectory.stages import hold_stage, segment_stage
from taxidsl.planner.control.course import SAME_PLACE, Course
from taxidsl.planner.control.messages import Advice, Barrier, Clearance, Gate
from taxidsl.planner.control.record import Track
from taxidsl.simulation.habits import STRETCH, Habits

_SIGHT, _MARGIN, _SLOWEST = 10.0, 2.0, 2.0
"""A crew eases off for what is so many seconds ahead, with so many to spare, down to half speed."""
_TOLERANCE = 10 * SAME_PLACE
"""A crew obeys a gate that it has overrun by this much, and so all that the controller counts on."""


class Crew:
    """One aircraft's run. Its track is `places`, as progress along its course, and the `times` at them.

    It rolls at its own pace, or more slowly if advised. It does not start before it is `ready`.
    """

    def __init__(self, scenario: Scenario, clearance: Clearance, habits: Habits, now: float) -> None:
        self._airport, self._habits = scenario.airport, habits
        self._performance = performance_of(scenario, clearance.flight)
        self.ready = (
            -math.inf if clearance.flight.kind == "arrival" else clearance.flight.time + habits.unready
        )
        self.pushback = habits.pushback(clearance.course.pushback)
        self._reaction = 0.0 if clearance.flight.kind == "arrival" else habits.reaction
        self.clearance, self.progress, self.time = clearance, 0.0, now
        self.places: list[float] = []
        self.times: list[float] = []
        self.stopped_until = -math.inf
        self._stood = self._accelerates_to = self.pace = 0.0
        self._checks: list[tuple[float, bool, Gate | Barrier, str]] = []
        self._easing = Advice()
        self._set_paces(clearance.course)

    @property
    def has_started(self) -> bool:
        return bool(self.places)

    @property
    def has_ended(self) -> bool:
        return self.progress >= self.clearance.course.length

    @property
    def track(self) -> Track:
        return Track(self.clearance.course, self.places, self.times, self.pushback or None)

    def receive(self, clearance: Clearance) -> None:
        if clearance.course is not self.clearance.course:
            self._set_paces(clearance.course)
        self.clearance = clearance

    def sign_off(self) -> None:
        """Forgets all but its track, once it has ended, so that a long day takes little memory."""
        self.clearance, self._checks = self.clearance._replace(give_way=()), []
        self._cut_into(())

    def passed(self, progress: float) -> float | None:
        """Returns when it reached this progress, or `None` if it has not yet."""
        places, times = self.places, self.times
        if not places or progress > places[-1]:
            return None
        after = max(1, bisect_left(places, progress))
        share = (progress - places[after - 1]) / (places[after] - places[after - 1])
        return times[after - 1] + share * (times[after] - times[after - 1])

    def look_ahead(self, until: float, crews: Mapping[str, "Crew"]) -> bool:
        """Notes the gates and barriers within reach by that time, and says whether it may move by then."""
        clearance = self.clearance
        earliest = (
            self.stopped_until if self.has_started else max(clearance.start, self.ready) + self._reaction
        )
        self.stand_until(min(earliest, until))
        if self.time >= until:
            return False
        here = self.progress - _TOLERANCE
        reach = self._progress_at(self._own_time(here) + until - self.time + _SIGHT) + _TOLERANCE
        checks: list[tuple[float, bool, Gate | Barrier, str]] = []
        for give_way in clearance.give_way:
            if give_way.first_stand <= reach:
                near = give_way.between(here, reach)
                checks += [(gate.stand, False, gate, give_way.flight) for gate in near]
        checks += [(each.stand, True, each, "") for each in clearance.barriers if here <= each.stand <= reach]
        self._checks = sorted(checks, reverse=True)
        self._easing = self._ease_off(crews)
        return True

    def go_on(self, until: float, crews: Mapping[str, "Crew"]) -> bool:
        """Taxis on until that time, and says whether it got so far.

        If not, it waits to see another aircraft.
        """
        while self._checks:
            stand, _, check, other = self._checks[-1]
            self._roll(stand, until)
            if self.time >= until:
                return True
            opens = (
                self._barriers_open(stand)
                if isinstance(check, Barrier)
                else self._gate_opens(check, crews[other])
            )
            if opens is None:
                return False
            self.stand_until(min(opens, until))
            self._checks.pop()
        self._roll(self.clearance.course.length, until)
        return True

    def stand_until(self, time: float) -> None:
        if time > self.time:
            self._stood += time - self.time if self.has_started else 0.0
            self.time = time

    def _ease_off(self, crews: Mapping[str, "Crew"]) -> Advice:
        """Returns the pace that keeps it behind aircraft that it sees rolling just ahead, without a stop."""
        easing = Advice()
        for stand, _, gate, name in self._checks if self.progress > self.clearance.course.rolls_from else ():
            if isinstance(gate, Barrier) or stand <= self.progress + _TOLERANCE:
                continue
            other = crews[name]
            passed = other.passed(gate.clear)
            if passed is None and other.is_rolling and gate.clear - other.progress < 2.5 * _SIGHT:
                passed = other.time + (gate.clear - other.progress) * other.pace
            if passed is not None:
                pace = (passed + gate.gap - gate.at + stand + _MARGIN - self.time) / (stand - self.progress)
                if easing.pace < pace < _SLOWEST:
                    easing = Advice(pace, stand)
        return easing

    @property
    def is_rolling(self) -> bool:
        return self.has_started and not self._stood

    def _gate_opens(self, gate: Gate, other: "Crew") -> float | None:
        passed = other.passed(gate.clear)
        if passed is None or gate.at == gate.stand:
            return passed if passed is None else passed + gate.gap
        return passed + max(0.0, gate.gap - self._own_time(gate.at) + self._own_time(gate.stand))

    def _barriers_open(self, stand: float) -> float:
        """Returns when it can next leave this place, and pass all the barriers that it waits for here."""
        leaves, was = self.time, -math.inf
        while leaves > was:
            was = leaves
            for barrier in (each for each in self.clearance.barriers if each.stand == stand):
                way = self._own_time(barrier.at) - self._own_time(stand)
                if leaves + way > barrier.since:
                    leaves = max(leaves, barrier.until - way)
        return leaves

    def _roll(self, goal: float, until: float) -> None:
        """Rolls towards `goal`, until it gets there or the time is up."""
        while self.progress < goal - _TOLERANCE * (goal < self._ends[-1]) and self.time < until:
            if self._stood or not self.has_started:
                # At half speed on average, a break-away loses as much time as it covers.
                self._accelerates_to = (
                    self.progress + self._performance.lag * self._performance.breakaway_share(self._stood)
                )
                self._stood = self.pace = 0.0
                self.places.append(self.progress)
                self.times.append(self.time)
            pace, end = self._pace()
            end = min(end, goal)
            takes = (end - self.progress) * pace
            if self.time + takes > until:
                self.progress, self.time = self.progress + (until - self.time) / pace, until
            else:
                self.progress, self.time = end, self.time + takes
            if pace == self.pace:
                del self.places[-1], self.times[-1]
            self.places.append(self.progress)
            self.times.append(self.time)
            self.pace = pace

    def _pace(self) -> tuple[float, float]:
        """Returns the seconds that it now takes for a second of progress, and up to where that holds."""
        piece = bisect_right(self._ends, self.progress) - 1
        pace, end = self._paces[piece], self._ends[piece + 1]
        is_rolling = self.progress >= self.clearance.course.rolls_from
        for advice in (self.clearance.advice, self._easing) if is_rolling else ():
            if self.progress < advice.until and advice.pace > pace:
                pace, end = advice.pace, min(end, advice.until)
        if self.progress < self._accelerates_to:
            pace, end = pace + 1, min(end, self._accelerates_to)
        return pace, end

    def _own_time(self, progress: float) -> float:
        """Returns the seconds that it takes from its start to this progress, if nothing holds it up."""
        piece = min(max(bisect_right(self._ends, progress) - 1, 0), len(self._paces) - 1)
        return self._own_times[piece] + self._paces[piece] * (progress - self._ends[piece])

    def _progress_at(self, own_time: float) -> float:
        """Returns how far it gets in these seconds from its start, if nothing holds it up."""
        piece = min(max(bisect_right(self._own_times, own_time) - 1, 0), len(self._paces) - 1)
        return min(
            self._ends[piece] + (own_time - self._own_times[piece]) / self._paces[piece], self._ends[-1]
        )

    def _set_paces(self, course: Course) -> None:
        """Cuts the course into pieces at each node and after each stretch, and gives each piece its pace."""
        timetable = course.route.timetable.tolist()
        metres = [0.0, *accumulate(self._airport.length(*step) for step in pairwise(course.route.nodes))]
        factors = self._habits.paces(int(metres[-1] / STRETCH) + 1)
        pieces: list[tuple[float, float]] = []
        for node, (first, last) in enumerate(pairwise(metres)):
            leaves, arrives = timetable[segment_stage(node)], timetable[hold_stage(node + 1)]
            pieces.append((leaves, 1.0))  # a required stop, if there is one
            if node == 0 and course.pushback:
                rolling = (arrives - course.pushback) * factors[0]
                pieces.append((arrives, (self.pushback + rolling) / arrives))
                continue
            for stretch in range(int(first / STRETCH), int(last / STRETCH) + 1):
                end = (stretch + 1) * STRETCH
                end = arrives if end >= last else leaves + (arrives - leaves) * (end - first) / (last - first)
                pieces.append((end, factors[stretch]))
        self._cut_into(pieces)

    def _cut_into(self, pieces: Iterable[tuple[float, float]]) -> None:
        """Takes its own pace from pieces of its course, each given by its end and its pace."""
        self._ends, self._own_times, self._paces = [0.0], [0.0], list[float]()
        for end, pace in pieces:
            if end > self._ends[-1]:
                self._own_times.append(self._own_times[-1] + pace * (end - self._ends[-1]))
                self._ends.append(end)
                self._paces.append(pace)
