"""The `local` search: replanning a flight with those in its way, in ever wider groups."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from taxidsl.compiler.bounds import FlightBounds
from taxidsl.network.trajectory.stages import node_of
from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner.search.budget import SearchBudget
from taxidsl.planner.search.group import Group
from taxidsl.planner.search.replanning import Replanner
from taxidsl.planner.search.sequential import USUAL_DELAY, WORTH_HOLDING

TRIFLE = 1.0
"""A gain worth fewer seconds of taxiing than this is not sought, and changes nobody's clearance."""

_SIZES = (3, 5, 8)
_MANY_ABOUT = 10


class _Effort(NamedTuple):
    """`worth` has, for each size of group, the seconds of taxiing that must be at stake to try it.

    `worth_holding` is the same for two flights and their holds. Each may lose `reach` seconds more than it
    does. `work` is the solver's for one flight's improvement, and `nodes` for one solve.
    """

    worth: tuple[float, ...]
    worth_holding: float
    reach: float
    work: int
    nodes: int


_USUAL = _Effort((TRIFLE, 2.0, 10.0), WORTH_HOLDING, USUAL_DELAY, work=6_000, nodes=300)
_IF_LATE = _Effort((0.0, 0.0, 0.0), 0.0, USUAL_DELAY, work=24_000, nodes=300)
# Among many flights, long waits, holds and large groups take most of the time, and seldom pay.
_IF_BUSY = _Effort((TRIFLE, 2.0, 70.0), 200.0, 30.0, work=4_000, nodes=60)


class _Attempt(NamedTuple):
    """If it is `punctual`, nobody may be later than they have to be alone."""

    group: Group
    effort: _Effort
    punctual: bool
    with_holds: bool


def improve(
    replanner: Replanner, flight: str, met: Sequence[str], budget: SearchBudget, most_work: int
) -> None:
    traffic, involved, tried = replanner.traffic, dict.fromkeys([flight, *met]), 1
    begun = replanner.solver.work
    for size in _SIZES:
        flights = [name for name in involved if traffic.is_active(name)][:size]
        if len(flights) <= tried:
            return
        tried = len(flights)
        for attempt in _attempts(replanner, flights, size, budget):
            group, effort = attempt.group, attempt.effort
            until = begun + min(most_work, effort.work)
            if replanner.solver.work >= until or budget.is_over(improving=True):
                return
            bounds = [_bounds(replanner, attempt, trajectory, budget) for trajectory in group.trajectories]
            cutoff = group.cost - TRIFLE * group.second_price
            limits = replace(budget.limits(until, cutoff, improving=True), nodes=effort.nodes)
            outcome = replanner.solve(bounds, limits)
            involved.update(dict.fromkeys(outcome.met))
            if outcome.trajectories:
                group.adopt(outcome.trajectories)
            if outcome.status in ("feasible", "failed") and budget.is_over(improving=True):
                return


def _attempts(
    replanner: Replanner, flights: list[str], size: int, budget: SearchBudget
) -> Iterator[_Attempt]:
    """Each with the group as the one before has left it."""
    group, effort = _with_its_effort(replanner, flights)
    worth = effort.worth[_SIZES.index(size)]
    if group.excess >= worth * group.second_price:
        yield _Attempt(group, effort, punctual=True, with_holds=False)
        group, effort = _with_its_effort(replanner, flights)
    if budget.holding and group.excess >= effort.worth_holding * len(flights) / 2 * group.second_price:
        yield _Attempt(group, effort, punctual=True, with_holds=True)
        group, effort = _with_its_effort(replanner, flights)
    if group.could_be_less_late:
        yield _Attempt(group, effort, punctual=False, with_holds=True)


def _with_its_effort(replanner: Replanner, flights: list[str]) -> tuple[Group, _Effort]:
    group = Group(replanner, flights)
    if group.could_be_less_late:
        return group, _IF_LATE
    return group, _IF_BUSY if len(replanner.traffic.active()) > _MANY_ABOUT else _USUAL


def _bounds(
    replanner: Replanner, attempt: _Attempt, trajectory: Trajectory, budget: SearchBudget
) -> FlightBounds:
    group, movement, flight = attempt.group, trajectory.movement, trajectory.movement.flight
    state = replanner.traffic.state_of(trajectory)
    lost = (
        trajectory.end
        - trajectory.route.duration
        - (flight.time if flight.slot is None else trajectory.start)
    )
    can_wait_at_stand = flight.kind != "arrival" and flight.slot is None and state.flown is None
    price = movement.finish if can_wait_at_stand else movement.taxi
    ideal = replanner.ideal(state)
    affordable = group.excess / price if price > 0 and ideal.solved is None else math.inf
    late = trajectory.late
    if group.could_be_less_late:
        late = ideal.least_late if attempt.punctual else group.most_late(state)
    has_holds = bool(trajectory.holds[node_of(state.first_open) :].any())
    holds = budget.holds(movement, attempt.with_holds or has_holds)
    return replanner.bounds(
        state, min(attempt.effort.reach + lost, affordable), late, holds, group.routes(state)
    )
