"""A flight under control, and its row of prices and limits."""

import math
from dataclasses import dataclass, field
from typing import Any

from taxidsl.network.trajectory.movement import Movement
from taxidsl.network.trajectory.stages import segment_stage
from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner.control.course import SHORT, Course
from taxidsl.planner.control.manner import Manner
from taxidsl.planner.control.messages import Barrier
from taxidsl.rules.claims import Occupation

_SLOWEST = 0.7
"""No speed below this share of the top speed is advised."""


@dataclass(frozen=True, eq=False)
class Aircraft:
    """A flight under control. `alone` is its trajectory at full speed, which gives its route.

    It is `ready` to start, or lands, at that time. It has a `lane` in each place that takes only a few
    aircraft, and shares no lane with another at the same time.
    """

    alone: Trajectory
    course: Course
    ready: float
    barriers: tuple[Barrier, ...] = ()
    lanes: dict[Occupation, int] = field(default_factory=dict)

    @property
    def id(self) -> str:
        return self.alone.id

    @property
    def movement(self) -> Movement:
        return self.alone.movement

    @property
    def lands(self) -> bool:
        return self.movement.flight.kind == "arrival"

    def write_prices(self, row: Any, manner: Manner) -> None:
        """Writes its prices and limits into its row. In practice only time counts."""
        movement, course = self.movement, self.course
        slot = movement.flight.slot
        values = {"finish": 1.0, "lateness": manner.lateness}
        if manner.saves_fuel:
            values = {name: getattr(movement, name) for name in ("taxi", "hold", "restart", "finish")}
            values["finish"] *= manner.delay
            values["lateness"] = min(movement.lateness, manner.lateness * movement.second_price)
            values["deviation"], values["slowing"] = (
                0.0 if slot is None else movement.deviation,
                1 / _SLOWEST - 1,
            )
        values |= {"lag": movement.lag, "full_after": movement.full_after, "slot": slot or 0.0}
        values |= {"length": course.length, "rolls_from": course.rolls_from}
        values["latest_start"] = self.ready if self.lands else math.inf
        values["latest_end"] = movement.latest_end
        values["holdover"] = math.inf
        if stop := min(course.route.stops, key=lambda stop: stop.to_spare, default=None):
            values["pad"] = course.route.timetable.item(segment_stage(stop.node)) + SHORT
            values["holdover"] = course.length - values["pad"] + stop.to_spare
        for name, value in values.items():
            row[name] = value
