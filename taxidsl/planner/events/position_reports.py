"""Bringing a trajectory into line with where its aircraft was really seen."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from taxidsl.domain.events import Position
from taxidsl.network.trajectory.stages import SEGMENTS, START, is_hold, node_of, segment_stage
from taxidsl.network.trajectory.trajectory import STANDSTILL, Trajectory, Waypoint

_ON_TIME = 2.0
"""Seconds off the plan that are put down to the report itself."""
_SLOWEST = 2.0
"""An aircraft that took more than this many times as long as planned is taken to have stood still."""
_A_STOP = 2 * STANDSTILL
"""Positions closer together than this are the two ends of a forced stop."""


@dataclass(frozen=True, slots=True)
class Correction:
    """The corrected `trajectory`, where the aircraft is taken to be, and what was amiss with it."""

    trajectory: Trajectory
    position: float
    stood_since: float | None = None
    too_fast: bool = False


def reported_position(trajectory: Trajectory, report: Position) -> float:
    nodes_on, share = divmod(report.share, 1)  # a share of 1 is the next node
    stage = segment_stage(trajectory.route.nodes.index(report.node) + int(nodes_on))
    return min(stage + share, len(trajectory.times) - 1)


def corrected(trajectory: Trajectory, position: float, now: float, last_seen: Waypoint | None) -> Correction:
    """Makes a trajectory pass `position` at `now`, by changing its pace since it was last seen."""
    known = max(last_seen or Waypoint(START, trajectory.start), _end_of_last_stop(trajectory, now))
    position = max(position, known.position)  # nobody taxis backwards
    comes, goes = trajectory.when(position - _A_STOP), trajectory.when(position + _A_STOP)
    if _is_at_a_node(position):
        comes = -np.inf if position == START else trajectory.times.item(int(position) - 1)
    due = min(max(now, comes), goes)
    if abs(now - due) <= _ON_TIME:
        return Correction(trajectory, position)
    if position == START or now <= trajectory.start:
        return Correction(trajectory.shifted(now - due), position)
    since = min(known.time, trajectory.when(known.position))
    passed = tuple(point for point in trajectory.waypoints if point.position <= position + _A_STOP)
    past = replace(trajectory, waypoints=passed)
    least, most = _legal_stretch(past, since, due)
    if now > due and now - since > min(most, _SLOWEST) * (due - since):
        return Correction(_having_stood(past, position, due, now), position, stood_since=due)
    too_fast = now - since < least * (due - since)
    return Correction(_at_another_pace(past, position, since, due, now), position, too_fast=too_fast)


def _is_at_a_node(position: float) -> bool:
    return position == int(position) and not is_hold(int(position))


def _legal_stretch(trajectory: Trajectory, since: float, until: float) -> tuple[float, float]:
    """Returns the least and the most factor on the time between, that the speed limits allow."""
    (positions, times), route = trajectory.knots, trajectory.route
    is_segment = np.zeros(len(route.timetable), dtype=bool)
    is_segment[SEGMENTS] = True
    stages = positions[:-1].astype(int)
    moving = is_segment[stages] & (np.diff(positions) > _A_STOP)
    pieces = np.flatnonzero(moving & (times[1:] > since + 1e-6) & (times[:-1] < until - 1e-6))
    pace, stages = np.diff(times)[pieces] / np.diff(positions)[pieces], stages[pieces]
    lags = np.array([trajectory.movement.lag_after(held) for held in trajectory.holds.tolist()])
    quickest = np.diff(route.timetable)[stages] + lags[node_of(stages)]
    return (quickest / pace).max(initial=0.0), ((quickest + route.legal_slack[stages]) / pace).min(
        initial=np.inf
    )


def _end_of_last_stop(trajectory: Trajectory, now: float) -> Waypoint:
    ends = (end for begin, end in pairwise(trajectory.waypoints) if end.position - begin.position < _A_STOP)
    return max((end for end in ends if end.time <= now), default=Waypoint(0.0, trajectory.start))


def _at_another_pace(
    trajectory: Trajectory, position: float, since: float, due: float, now: float
) -> Trajectory:
    """Returns the trajectory with what was planned from `since` to `due` stretched until `now`."""

    def warped(time: float) -> float:
        if time <= since:
            return time
        return since + (time - since) * (now - since) / (due - since) if time < due else time + now - due

    waypoints = [Waypoint(where, warped(when)) for where, when in trajectory.waypoints]
    for where, when in ((trajectory.position_at(since), since), (position, now)):
        between_nodes = not is_hold(int(where)) and where != int(where)
        if between_nodes and all(abs(when - other.time) > 1e-6 for other in waypoints):
            waypoints.append(Waypoint(where, when))
    times = np.array([warped(time) for time in trajectory.times.tolist()])
    return replace(trajectory, times=times, waypoints=tuple(sorted(waypoints)))


def _having_stood(trajectory: Trajectory, position: float, due: float, now: float) -> Trajectory:
    """Returns the trajectory of a flight that reached `position` when it was `due`, and stands there."""
    times, stage = trajectory.times.copy(), int(position)
    if position == len(times) - 1:  # short of its destination, for all we know
        position, stage = position - 1 - _A_STOP, stage - 2
    elif position == stage and trajectory.route.may_hold[stage - 1]:
        times[stage:] += now - due
        return replace(trajectory, times=times)
    times[stage + 1 :] += now - due
    earlier = tuple(point for point in trajectory.waypoints if point.position < position - _A_STOP)
    begun = next((point for point in trajectory.waypoints if point not in earlier), Waypoint(position, due))
    return replace(
        trajectory, times=times, waypoints=(*earlier, begun, Waypoint(begun.position + STANDSTILL, now))
    )
