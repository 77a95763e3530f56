"""The last fallback, which needs no solver: start later, until nothing is in the way."""

from taxidsl.network.trajectory.state import FlightState
from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner.conflicts.encounter import SECOND, TOLERANCE
from taxidsl.planner.conflicts.traffic import Traffic
from taxidsl.planner.search.replanning import Replanner
from taxidsl.rules.claims import NEVER


def wait_for_a_gap(replanner: Replanner, state: FlightState) -> Trajectory | None:
    """The cheapest safe trajectory at full speed that the model allows, for a flight that has not started.

    There is none if another flight's plan counts on this one having gone, as at an occupied stand.
    """
    traffic, appraiser = replanner.traffic, replanner.appraiser
    found = (first_gap(traffic, ideal.trajectory) for ideal in appraiser.ideals(state))
    allowed = (later for later in found if later and appraiser.allows(later, traffic.now))
    return min(allowed, key=appraiser.cost, default=None)


def first_gap(traffic: Traffic, trajectory: Trajectory) -> Trajectory | None:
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
