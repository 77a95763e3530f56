"""A course with a time for every stage."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from taxidsl.model.movement import Course, Floats, Movement

Kink = tuple[float, float]
"""A position at which the pace changed, and the time. A position is a stage plus the share of it done."""

STANDSTILL = 1e-11
"""The advance in position between the two kinks of a stop, which keeps positions rising."""


@dataclass(frozen=True, eq=False)
class Track:
    """`times[k]` is when stage k begins: the arrival at node k / 2 if k is even, and else the leaving."""

    movement: Movement
    course: Course
    times: Floats
    kinks: tuple[Kink, ...] = ()

    @property
    def id(self) -> str:
        return self.movement.flight.id

    @property
    def start(self) -> float:
        return self.times.item(0)

    @property
    def end(self) -> float:
        return self.times.item(-1)

    @property
    def late(self) -> float:
        return self.movement.late_by(self.start, self.end)

    @property
    def is_early(self) -> bool:
        """Whether it ends before its slot allows, or before its engines are warm."""
        movement, flight = self.movement, self.movement.flight
        slot = -np.inf if flight.slot is None else flight.slot - movement.early
        return self.end < max(slot, flight.time + movement.warm_up) - 1e-4

    @cached_property
    def holds(self) -> Floats:
        return self.times[1::2] - self.times[0::2]

    @cached_property
    def cost(self) -> float:
        """This flight's part of the objective."""
        movement, holds = self.movement, self.holds
        delay = self.end - self.start - self.course.duration
        holding = (movement.hold - movement.taxi) * holds.sum()
        restarts = movement.restart * np.minimum(holds / movement.full_after, 1.0).sum()
        timing = movement.timing_cost(self.start, self.end)
        return float(self.course.cost + movement.taxi * delay + holding + restarts + timing)

    @cached_property
    def knots(self) -> tuple[Floats, Floats]:
        """Positions and times, between which the pace is steady."""
        positions = np.arange(len(self.times), dtype=float)
        if not self.kinks:
            return positions, self.times
        where, when = np.array(self.kinks).T
        places = where.astype(int) + 1
        return np.insert(positions, places, where), np.insert(self.times, places, when)

    def time_at(self, positions: Floats) -> Floats:
        return np.interp(positions, *self.knots)

    def position_at(self, time: float) -> float:
        """-1 before the start."""
        if time <= self.start or time >= self.end:
            return -1.0 if time <= self.start else len(self.times) - 1.0
        positions, times = self.knots
        stage = int(self.times.searchsorted(time, side="right")) - 1
        # Rounding must not carry it into the next stage, which may be a node where nobody can hold.
        return min(float(np.interp(time, times, positions)), stage + 1 - 100 * STANDSTILL)

    def stop_at(self, now: float) -> Kink | None:
        """The end of the forced stop that is under way, if any."""
        return self.kinks[-1] if self.kinks and self.kinks[-1][1] > now else None

    def delayed(self, now: float, seconds: float) -> "Track":
        """All that is left of the track, that much later: the aircraft starts later, or stands still now."""
        if now <= self.start:
            return replace(self, times=self.times + seconds)
        stop = self.stop_at(now)
        position, since = stop or (self.position_at(now), now)
        stage, times = int(position), self.times.copy()
        times[stage + 1 :] += seconds
        if stop:
            kinks = (*self.kinks[:-1], (position, since + seconds))
        elif stage % 2:
            kinks = (*self.kinks, (position, now), (position + STANDSTILL, now + seconds))
        else:
            kinks = (*(k for k in self.kinks if k[0] < stage), (stage + 0.5, now + seconds))
        if stage % 2 == 0:  # a longer hold may need more of a break-away
            movement, held = self.movement, self.holds.item(stage // 2)
            share = min(held + seconds, movement.full_after) - min(held, movement.full_after)
            times[stage + 2 :] += movement.lag * share / movement.full_after
        return replace(self, times=times, kinks=kinks)
