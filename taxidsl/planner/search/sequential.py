"""Planning one flight around all standing plans: the `sequential` search, and where the others begin."""

from dataclasses import replace
from typing import NamedTuple

from taxidsl.network.trajectory.state import FlightState
from taxidsl.planner.search.budget import SearchBudget
from taxidsl.planner.search.replanning import Outcome, Replanner
from taxidsl.planner.search.waiting import wait_for_a_gap

USUAL_DELAY = 240.0
"""The seconds that a flight may lose in a first attempt, which keeps each big-M small."""

WORTH_HOLDING = 60.0
"""Holds are tried once giving way costs as much as this many seconds of taxiing."""

_WORK = 15_000


class _Attempt(NamedTuple):
    """It is made if the best so far costs more than `worth` seconds of taxiing above the ideal."""

    delay: float
    with_holds: bool
    worth: float


def fit_alone(
    replanner: Replanner, state: FlightState, budget: SearchBudget, or_wait: bool = True
) -> Outcome:
    """The flight's best safe trajectory. One that has not started gets one whatever the solver does."""
    traffic, movement, ideal = replanner.traffic, state.movement, replanner.ideal(state)
    is_flyable = state.flown is None and (ideal.solved or budget.holds(movement, needed=False) == "none")
    if (
        is_flyable
        and not traffic.met_by(ideal.trajectory)
        and replanner.appraiser.allows(ideal.trajectory, traffic.now)
    ):
        return Outcome("optimal", (ideal.trajectory,), replanner.appraiser.cost(ideal.trajectory))
    attempts = (
        _Attempt(USUAL_DELAY, with_holds=False, worth=0.0),
        _Attempt(USUAL_DELAY, with_holds=True, worth=WORTH_HOLDING),
        _Attempt(max(traffic.horizon() - traffic.now, USUAL_DELAY), with_holds=True, worth=USUAL_DELAY),
    )
    best, met, tried = Outcome("failed"), {}, set()
    for delay, with_holds, worth in attempts:
        holds = budget.holds(movement, with_holds)
        if (
            (delay, holds) in tried
            or best.cost - ideal.floor <= worth * movement.second_price
            or budget.is_over()
        ):
            continue
        tried.add((delay, holds))
        bounds = replanner.bounds(state, delay, ideal.trajectory.late + delay, holds)
        outcome = replanner.solve([bounds], budget.limits(replanner.solver.work + _WORK, best.cost))
        met.update(dict.fromkeys(outcome.met))
        best = outcome if outcome.cost < best.cost else best
    if (
        or_wait
        and not best.trajectories
        and state.flown is None
        and (later := wait_for_a_gap(replanner, state))
    ):
        best, budget.fell_back = Outcome("feasible", (later,), replanner.appraiser.cost(later)), True
    return replace(best, met=tuple(met))
