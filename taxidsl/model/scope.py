"""What a window lets one flight do: the bounds from which every big-M follows."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from taxidsl.model.footing import Footing
from taxidsl.model.movement import Course, Floats, Ints, Movement

Holds = Literal["none", "some", "all"]
"""`some` offers one hold in each run of stages where nothing else is decided."""


@dataclass(frozen=True, eq=False)
class Scope:
    """The flight takes one of `courses`, loses at most `delay` seconds, and is at most `late` late."""

    footing: Footing
    courses: tuple[Course, ...]
    delay: float
    late: float
    holds: Holds

    @property
    def movement(self) -> Movement:
        return self.footing.movement

    @cached_property
    def bounds(self) -> tuple[Floats, Floats]:
        """The least and the most of T at each stage."""
        footing, flight = self.footing, self.movement.flight
        first, (least, most) = footing.first, footing.first_delay
        if flight.kind == "arrival" and footing.flown is None:
            most = max(least, self.late)
        low, high = (np.full(self.movement.stages, bound) for bound in self._range(least, most))
        if self.holds == "none" and not footing.holding:
            room = np.zeros(len(high))
            for course in self.courses:
                size = len(course.slack)
                room[first + 1 : size] = np.maximum(room[first + 1 : size], course.slack[first:-1])
            high = np.minimum(high, most + room.cumsum())
        high[first] = min(high[first], most)
        low[first + 1 :] = np.maximum(low[first + 1 :], least + footing.held)
        return np.minimum(low, high), high

    def _range(self, least: float, most: float) -> tuple[float, float]:
        movement, flight = self.movement, self.movement.flight
        durations = [course.duration for course in self.courses]
        soonest = max(
            least + self.footing.held + movement.lag * self.footing.holding, movement.warm_up - min(durations)
        )
        if flight.slot is None:
            kept = most if flight.kind == "arrival" and self.footing.flown is None else soonest
            return least, kept + self.delay
        spare = flight.slot - flight.time
        low = (
            least if self.footing.flown else max(least, spare - max(durations) - movement.early - self.delay)
        )
        return low, max(soonest, spare - min(durations) + movement.tolerance + self.late)

    def hold_stages(self, kept: Ints) -> Ints:
        """The stages at which a hold is offered, given the stages whose times are decided."""
        footing = self.footing
        offered = np.zeros(self.movement.stages, dtype=bool)
        offered[footing.stage] = footing.holding
        for course in self.courses if self.holds != "none" else ():
            stages = footing.first + np.flatnonzero(course.may_hold[footing.first :])
            if self.holds == "some":
                stages = stages[np.diff(np.searchsorted(kept, stages, side="right"), append=-1) != 0]
            offered[stages] = True
        return np.flatnonzero(offered)
