"""Finding one flight a safe plan with the model, while all other plans stand."""

from dataclasses import replace

from taxidsl.network.trajectory.state import FlightState
from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner.conflicts.encounter import SECOND, TOLERANCE
from taxidsl.planner.conflicts.traffic import Traffic
from taxidsl.planner.parameters import PARAMETERS
from taxidsl.planner.solving.replanning import Outcome, Replanner
from taxidsl.rules.claims import NEVER


def fit_alone(replanner: Replanner, state: FlightState, or_wait: bool = True) -> Outcome:
    """Returns the flight's best safe trajectory between the standing ones.

    If the solver finds none, a flight that has not started waits for the first gap, unless not `or_wait`.
    """
    traffic, appraiser, ideal = replanner.traffic, replanner.appraiser, replanner.ideal(state)
    is_flyable = state.flown is None and (ideal.solved or replanner.holds(state.movement, False) == "none")
    if (
        is_flyable
        and not traffic.met_by(ideal.trajectory)
        and appraiser.allows(ideal.trajectory, traffic.now)
    ):
        return Outcome("optimal", (ideal.trajectory,), appraiser.cost(ideal.trajectory))
    best = _solve_ever_wider(replanner, state)
    if best.trajectories or not or_wait or state.flown is not None:
        return best
    gaps = (first_gap(traffic, each.trajectory) for each in appraiser.ideals(state))
    allowed = [later for later in gaps if later and appraiser.allows(later, traffic.now)]
    if not allowed:
        return best
    replanner.deadlines.fell_back = True
    later = min(allowed, key=appraiser.cost)
    return Outcome("feasible", (later,), appraiser.cost(later), best.met)


def _solve_ever_wider(replanner: Replanner, state: FlightState) -> Outcome:
    """Solves with a short delay, then with holds too, then with any delay, while enough is left to gain."""
    traffic, movement, ideal = replanner.traffic, state.movement, replanner.ideal(state)
    usual = PARAMETERS.solve_delay_s
    longest = max(traffic.horizon() - traffic.now, usual)
    worth_of = {(usual, replanner.holds(movement, needed=False)): 0.0}
    worth_of.setdefault((usual, replanner.holds(movement, needed=True)), PARAMETERS.worth_holding_s)
    worth_of.setdefault((longest, replanner.holds(movement, needed=True)), usual)
    best, met = Outcome("failed"), {}
    for (delay, holds), worth in worth_of.items():
        if best.cost - ideal.floor <= worth * movement.second_price or replanner.deadlines.has_passed():
            break
        bounds = replanner.bounds(state, delay, ideal.trajectory.late + delay, holds)
        outcome = replanner.solve([bounds], replanner.limits(cutoff=best.cost))
        met.update(dict.fromkeys(outcome.met))
        best = outcome if outcome.cost < best.cost else best
    return replace(best, met=tuple(met))


def first_gap(traffic: Traffic, trajectory: Trajectory) -> Trajectory | None:
    """Returns the trajectory started just late enough that nothing is in its way. This needs no solver.

    Returns `None` if another flight's plan counts on this one having gone, as at an occupied stand.
    """
    while True:
        wait = 0.0
        for other in traffic.near(trajectory):
            if encounter := traffic.encounter(trajectory, other):
                worst = encounter.worst(encounter.margins(trajectory, other))
                broken = worst.max(axis=1) < -TOLERANCE
                wait = max(wait, -worst[broken, SECOND].min(initial=0.0))
        if wait == 0:
            return trajectory
        if wait > NEVER / 2:
            return None
        trajectory = trajectory.shifted(wait)
