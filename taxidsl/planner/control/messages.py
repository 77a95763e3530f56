"""The messages between the controller and the crews. A place is given as progress along a course."""

import math
from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from taxidsl.domain.events import Event
from taxidsl.domain.flight import Flight
from taxidsl.domain.plan import Incident, Refusal, Window
from taxidsl.network.trajectory.arrays import Floats
from taxidsl.planner.control.course import Course


class Sighting(NamedTuple):
    """A flight was at this progress at that time. At 0 it had not started."""

    flight: str
    progress: float
    time: float


class Gate(NamedTuple):
    """The aircraft passes `at` no sooner than `gap` seconds after another has reached `clear` on its course.

    It waits for that at `stand`, which is short of `at` if it may not stop there.
    """

    stand: float
    at: float
    clear: float
    gap: float


@dataclass(frozen=True, eq=False)
class GiveWay:
    """The gates at which an aircraft stays behind `flight`, through one zone. `rows` has one in each row."""

    flight: str
    rows: Floats

    @cached_property
    def first_stand(self) -> float:
        return self.rows.item(0)

    @property
    def gates(self) -> list[Gate]:
        return self.between(-math.inf, math.inf)

    def between(self, first: float, last: float) -> list[Gate]:
        """Returns the gates whose places to stand are from this progress on, and short of that one."""
        stands = self._stands
        rows = self.rows[bisect_left(stands, first) : bisect_left(stands, last)]
        return list(map(Gate._make, rows.tolist()))

    @cached_property
    def _stands(self) -> list[float]:
        return list(self.rows[:, 0].tolist())


class Barrier(NamedTuple):
    """The aircraft does not pass `at` between the times `since` and `until`. It waits for that at `stand`."""

    stand: float
    since: float
    until: float
    at: float


class Advice(NamedTuple):
    """Up to the progress `until`, the aircraft takes at least `pace` times as long as at full speed."""

    pace: float = 0.0
    until: float = 0.0


class Clearance(NamedTuple):
    """A crew's route, its time to start, and all that it has to keep to.

    It replaces any earlier clearance.
    """

    flight: Flight
    course: Course
    start: float
    give_way: tuple[GiveWay, ...]
    barriers: tuple[Barrier, ...]
    advice: Advice


@dataclass(frozen=True, slots=True)
class Instructions:
    """What one window changed. `clearances` are new or changed, and `withdrawn` ones no longer hold."""

    clearances: tuple[Clearance, ...]
    withdrawn: tuple[str, ...]
    applied: tuple[Event, ...]
    refused: tuple[Refusal, ...]
    incidents: tuple[Incident, ...]
    window: Window
