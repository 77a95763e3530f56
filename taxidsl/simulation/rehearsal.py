"""Planning a day once, for runs that differ only in their seed."""

import math
from bisect import bisect_right
from functools import cached_property
from typing import NamedTuple

from taxidsl.domain.events import Event
from taxidsl.domain.scenario import Scenario
from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner import Planner
from taxidsl.planner.candidates import Candidates
from taxidsl.planner.conflicts.traffic import Traffic
from taxidsl.planner.state import PlannerState


class _Intentions(NamedTuple):
    """What the planner had in mind for each flight, from the window at this `time` on."""

    time: float
    trajectories: dict[str, Trajectory]
    tugs: dict[str, str]


class Rehearsal:
    """Keeps a scenario's routes, and all that the planner intends in each window of its day.

    The planner never learns of ordinary drift, so its advice is the same for every seed.
    """

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self._unused = [Planner(scenario)]
        self._state, self._candidates, self._traffic = self._unused[0].fork()
        self._candidates.remember_routes()

    def fork(self) -> tuple[PlannerState, Candidates, Traffic]:
        """Returns a fresh state for the start of the day, with the routes and the geometry known so far."""
        state = PlannerState(**self._state.saved())
        return state, self._candidates.beside(state), self._traffic.beside(state)

    def at(self, time: float) -> _Intentions:
        return self._windows[bisect_right(self._windows, time, key=lambda window: window.time) - 1]

    @cached_property
    def _windows(self) -> list[_Intentions]:
        planner = self._unused.pop() if self._unused else Planner(self.scenario)  # a failure spoils one
        state, windows = planner.state, [_Intentions(-math.inf, {}, self._state.tugs)]
        while planner.step():
            tugs = windows[-1].tugs if state.tugs == windows[-1].tugs else dict(state.tugs)
            windows.append(_Intentions(state.now, dict(state.trajectories), tugs))
        return windows


class Rehearsed:
    """Advises one run from a rehearsal. From an event that the rehearsal lacks, a real planner takes over."""

    def __init__(self, rehearsal: Rehearsal) -> None:
        self._rehearsal, self._now = rehearsal, -math.inf
        self._planner: Planner | None = None
        self._intentions = _Intentions(-math.inf, {}, {})

    def fork(self) -> tuple[PlannerState, Candidates, Traffic]:
        return self._rehearsal.fork()

    def get_ready(self) -> None:
        self._rehearsal.at(self._now)

    def submit(self, event: Event) -> None:
        if self._planner is None:
            self._planner = Planner(self._rehearsal.scenario)
            self._planner.advance_to(self._now)
        self._planner.submit(event)

    def advance_to(self, time: float) -> None:
        self._now = time
        if self._planner is None:
            self._intentions = self._rehearsal.at(time)
        else:
            self._planner.advance_to(time)
            self._intentions = _Intentions(time, self._planner.state.trajectories, self._planner.state.tugs)

    def intended(self, flight: str) -> Trajectory | None:
        return self._intentions.trajectories.get(flight)

    def tug_of(self, flight: str) -> str | None:
        return self._intentions.tugs.get(flight)
