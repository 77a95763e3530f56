"""A route measured in *progress*: the seconds that it takes to get there from its start, at full speed."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from taxidsl.network.trajectory.arrays import Floats
from taxidsl.network.trajectory.demands import Area
from taxidsl.network.trajectory.movement import CandidateRoute
from taxidsl.network.trajectory.stages import START, hold_stage, is_hold, node_of, segment_stage
from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner.updates import Spot

SHORT = 0.02
"""An aircraft holds this much progress short of a place, and has passed a place when it is so far beyond."""
SAME_PLACE = 1e-6


@dataclass(frozen=True, eq=False)
class Course:
    """A route, and where on it an aircraft may stand. Its first `pushback` seconds of progress are that.

    `no_stopping` has the first and the last progress of each stretch that it has to roll through, in order.
    """

    route: CandidateRoute
    pushback: float
    no_stopping: Floats

    @staticmethod
    def along(route: CandidateRoute, pushback: float, areas: Iterable[Area]) -> "Course":
        """Returns the course on which nobody stands in one of these areas."""
        passages = [passage for area in areas for passage in area.passages(route.nodes)]
        stretches: list[list[float]] = []
        for first, last in np.interp(
            sorted(passages), np.arange(len(route.timetable)), route.timetable
        ).tolist():
            if stretches and first - 2 * SHORT <= stretches[-1][1]:
                stretches[-1][1] = max(stretches[-1][1], last + SHORT)
            else:
                stretches.append([max(0.0, first - SHORT), last + SHORT])
        return Course(route, pushback, np.array(stretches).reshape(-1, 2))

    @cached_property
    def length(self) -> float:
        return self.route.duration

    @cached_property
    def stages(self) -> Floats:
        return np.arange(len(self.route.timetable), dtype=float)

    @cached_property
    def rolls_from(self) -> float:
        """The progress from which the aircraft moves under its own power."""
        return self.route.timetable.item(hold_stage(1)) if self.pushback else 0.0

    def progress(self, positions: Floats) -> Floats:
        """Returns the progress at each of these positions."""
        return np.interp(positions, self.stages, self.route.timetable)

    def reached(self, trajectory: Trajectory, time: float) -> float:
        """Returns the progress that a trajectory on this route has made by that time."""
        return float(np.interp(trajectory.position_at(time), self.stages, self.route.timetable))

    def stage_at(self, progress: float) -> int:
        """Returns the stage that an aircraft is in, or about to begin, at this progress."""
        return int(self.route.timetable.searchsorted(progress, side="right")) - 1

    def position(self, progress: float) -> float:
        """Returns the position at this progress. At a node, that is the position of leaving it."""
        timetable, stage = self.route.timetable, self.stage_at(progress)
        if stage >= len(timetable) - 1:
            return len(timetable) - 1.0
        begins = timetable.item(stage)
        return stage + (progress - begins) / (timetable.item(stage + 1) - begins)

    def place(self, progress: float) -> Spot:
        """Returns the last node reached at this progress, and the share covered of the way to the next."""
        position = max(self.position(progress), START)
        return Spot(
            self.route.nodes[node_of(int(position))],
            0.0 if is_hold(int(position)) else round(float(position % 1), 4),
        )

    def progress_at(self, node: int, share: float) -> float:
        """Returns the progress at a share of the way from the route's node of this number to the next."""
        timetable = self.route.timetable
        if share == 0 or segment_stage(node) >= len(timetable) - 1:
            return timetable.item(hold_stage(node))
        leaves = timetable.item(segment_stage(node))
        return leaves + share * (timetable.item(hold_stage(node + 1)) - leaves)

    def stand_before(self, progress: float) -> float:
        """Returns the furthest progress, up to this one, at which the aircraft may stand."""
        return next((first for first, last in self.no_stopping.tolist() if first < progress < last), progress)
