"""The `local` search: replanning a flight with those in its way, in ever wider groups."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from taxidsl.model.bounds import FlightBounds
from taxidsl.planning.search.budget import SearchBudget
from taxidsl.planning.search.group import Group
from taxidsl.planning.search.replanning import Replanner
from taxidsl.planning.search.sequential import USUAL_DELAY
from taxidsl.trajectory.stages import node_of
from taxidsl.trajectory.trajectory import Trajectory

TRIFLE = 1.0
"""A gain worth fewer seconds of taxiing than this is not sought, and changes nobody's clearance."""

# Each group's size, and the seconds of taxiing that must be at stake to try it. Lateness always is enough.
_WIDENING = ((3, TRIFLE), (5, 2.0), (8, 10.0))
# The solver's work that one flight's improvement may take, and how many times that if someone is late.
_WORK = 6_000
_IF_LATE = 4
_REACH = 30.0
"""The seconds that a flight may lose beyond what it loses now, if nobody is late. Each big-M stays small."""
_WORTH_HOLDING = 100.0
"""The seconds at stake for each flight from which holds are offered. They seldom beat slowing down."""


class _Attempt(NamedTuple):
    """If it is `punctual`, nobody may be later than they have to be alone."""

    group: Group
    punctual: bool
    with_holds: bool


def improve(
    replanner: Replanner, flight: str, met: Sequence[str], budget: SearchBudget, most_work: int
) -> None:
    traffic, involved, tried = replanner.traffic, dict.fromkeys([flight, *met]), 1
    begun = replanner.solver.work
    for size, worth in _WIDENING:
        flights = [name for name in involved if traffic.is_active(name)][:size]
        if len(flights) <= tried:
            return
        tried = len(flights)
        for attempt in _attempts(replanner, flights, worth, budget):
            group = attempt.group
            until = begun + min(most_work, _WORK * (_IF_LATE if group.could_be_less_late else 1))
            if replanner.solver.work >= until or budget.is_over(improving=True):
                return
            bounds = [_bounds(replanner, attempt, trajectory, budget) for trajectory in group.trajectories]
            cutoff = group.cost - TRIFLE * group.second_price
            outcome = replanner.solve(bounds, budget.limits(until, cutoff, improving=True))
            involved.update(dict.fromkeys(outcome.met))
            if outcome.trajectories:
                group.adopt(outcome.trajectories)
            if outcome.status in ("feasible", "failed") and budget.is_over(improving=True):
                return


def _attempts(
    replanner: Replanner, flights: list[str], worth: float, budget: SearchBudget
) -> Iterator[_Attempt]:
    """Each with the group as the one before has left it."""
    group = Group(replanner, flights)
    if group.could_be_less_late or group.excess >= worth * group.second_price:
        yield _Attempt(group, punctual=True, with_holds=False)
        group = Group(replanner, flights)
    worth_holding = _WORTH_HOLDING * len(flights)
    if budget.holding and (group.could_be_less_late or group.excess >= worth_holding * group.second_price):
        yield _Attempt(group, punctual=True, with_holds=True)
        group = Group(replanner, flights)
    if group.could_be_less_late:
        yield _Attempt(group, punctual=False, with_holds=True)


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
    late, reach = trajectory.late, _REACH
    if group.could_be_less_late:
        late, reach = ideal.least_late if attempt.punctual else group.most_late(state), USUAL_DELAY
    has_holds = bool(trajectory.holds[node_of(state.first_open) :].any())
    holds = budget.holds(movement, attempt.with_holds or has_holds)
    return replanner.bounds(state, min(reach + lost, affordable), late, holds, group.routes(state))
