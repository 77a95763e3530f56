"""Where a flight stands when a window opens: what is past, and what the model may still decide."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from taxidsl.model.movement import Course, Floats, Movement
from taxidsl.model.track import Kink, Track

_SAME_PACE = 1e-6


@dataclass(frozen=True, eq=False)
class Footing:
    """A flight is free from `position` and `time` on: the paper's virtual node.

    `flown` is the track that it has followed so far, and is `None` before its start. A delay is a time less
    the flight's own `time` and its course's timetable.
    """

    movement: Movement
    time: float
    position: float = -1.0
    flown: Track | None = None

    @staticmethod
    def of(track: Track, now: float) -> "Footing":
        if now <= track.start:
            return Footing(track.movement, now)
        position, time = track.stop_at(now) or (track.position_at(now), now)
        return Footing(track.movement, time, position, track)

    @property
    def stage(self) -> int:
        return max(0, int(self.position))

    @property
    def holding(self) -> bool:
        return self.flown is not None and self.stage % 2 == 0

    @property
    def first(self) -> int:
        """The stage from which the model's rows apply: a segment already begun only bounds its end."""
        return self.stage + self.stage % 2

    @cached_property
    def nodes(self) -> tuple[str, ...]:
        """The nodes passed, and the one that the aircraft is at or heading for."""
        return self.flown.course.nodes[: self.first // 2 + 1] if self.flown else ()

    @cached_property
    def courses(self) -> tuple[Course, ...]:
        nodes = self.nodes
        return tuple(
            course
            for course in self.movement.courses
            if course.nodes[: len(nodes)] == nodes and (not self.holding or course.may_hold[self.stage])
        )

    @cached_property
    def first_delay(self) -> tuple[float, float]:
        """The least and the most delay at the start of stage `first`."""
        movement, flown = self.movement, self.flown
        if flown is None:
            return max(0.0, self.time - movement.flight.time), np.inf
        stage, timetable = self.stage, flown.course.timetable
        due = movement.flight.time + timetable.item(self.first)
        if self.holding:
            return flown.times.item(stage) - due, flown.times.item(stage) - due
        lag = movement.lag * min(flown.holds.item(stage // 2) / movement.full_after, 1.0)
        least, left = timetable.item(stage + 1) - timetable.item(stage) + lag, stage + 1 - self.position
        return self.time + left * least - due, self.time + left * (
            least + flown.course.slack.item(stage)
        ) - due

    @property
    def held(self) -> float:
        """The hold made so far at the node where the aircraft stands."""
        return self.time - self.flown.times.item(self.stage) if self.flown and self.holding else 0.0

    def track(self, course: Course, delays: Floats) -> Track:
        """The past, and then `course` with these delays."""
        movement, flown = self.movement, self.flown
        times = movement.flight.time + course.timetable + delays[: len(course.timetable)]
        if flown is None:
            return Track(movement, course, times)
        times[: self.stage + 1] = flown.times[: self.stage + 1]
        return Track(movement, course, times, self._kinks(flown, times.item(self.stage + 1)))

    def _kinks(self, flown: Track, arrival: float) -> tuple[Kink, ...]:
        unchanged = abs(arrival - flown.times.item(self.stage + 1)) < _SAME_PACE
        marked = self.position == self.stage or (flown.kinks and flown.kinks[-1][1] >= self.time)
        return (
            flown.kinks if self.holding or unchanged or marked else (*flown.kinks, (self.position, self.time))
        )
