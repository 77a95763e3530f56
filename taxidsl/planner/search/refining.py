"""The `local` search under foresight: the model chooses, reorders and retimes near the provisional plans."""

from collections.abc import Sequence
from dataclasses import replace

from taxidsl.compiler.bounds import FlightBounds
from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner.search.budget import SearchBudget
from taxidsl.planner.search.group import Group
from taxidsl.planner.search.local import TRIFLE
from taxidsl.planner.search.replanning import Replanner

_GROUP = 4
_REACH = 45.0
"""The seconds by which a flight may move from its plan. So few orders are open, and each big-M is small."""
_WORTH_IT = 3.0
"""The seconds of taxiing that a flight has to lose on its way for a solve to be worth the work."""
_WORK = 1_500
_NODES = 30


def refine(replanner: Replanner, flight: str, met: Sequence[str], budget: SearchBudget) -> None:
    """Solve for a flight together with the first few that are in its way."""
    traffic, alone = replanner.traffic, Group(replanner, [flight])
    if _to_gain(replanner, alone) < _WORTH_IT * alone.second_price or budget.is_over(improving=True):
        return
    others = (name for name in met if traffic.is_active(name))
    compiled = [name for name in others if replanner.compiler.has(traffic.trajectories[name].movement)]
    group = Group(replanner, [flight, *compiled][:_GROUP])
    bounds = [_near_its_plan(replanner, group, member, budget) for member in group.trajectories]
    limits = budget.limits(
        replanner.solver.work + _WORK, group.cost - TRIFLE * group.second_price, improving=True
    )
    outcome = replanner.solve(bounds, replace(limits, nodes=_NODES))
    if outcome.trajectories:
        group.adopt(outcome.trajectories)


def _to_gain(replanner: Replanner, alone: Group) -> float:
    """Its excess, less the wait at its stand: the search through time has already put the queue in order."""
    (trajectory,), ideal = alone.trajectories, replanner.ideal(alone.states[0])
    if ideal.solved or trajectory.movement.flight.slot is not None:
        return alone.excess
    return alone.excess - trajectory.movement.finish * max(0.0, trajectory.start - ideal.trajectory.start)


def _near_its_plan(
    replanner: Replanner, group: Group, planned: Trajectory, budget: SearchBudget
) -> FlightBounds:
    state, holds = replanner.traffic.state_of(planned), budget.holds(planned.movement, needed=False)
    late = planned.late + (_REACH if group.could_be_less_late else 0.0)
    return replace(replanner.bounds(state, _REACH, late, holds, group.routes(state)), planned=planned)
