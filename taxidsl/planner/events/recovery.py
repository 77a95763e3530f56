"""Making the traffic safe again after a disturbance, with as few forced stops as can be."""

from collections.abc import Mapping, Sequence

from taxidsl.domain.plan import Incident
from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner.conflicts.traffic import Party, Traffic
from taxidsl.planner.events.halting import Halts, halt
from taxidsl.planner.parameters import PARAMETERS
from taxidsl.planner.solving.alone import fit_alone
from taxidsl.planner.solving.replanning import Replanner

_LARGEST_GROUP = 6


def recover(replanner: Replanner, disturbed: Sequence[str], before: Mapping[str, Trajectory]) -> Halts:
    """Plans the disturbed flights and those in their way again, and stops aircraft only if that fails."""
    traffic = replanner.traffic
    for flight in disturbed:
        if traffic.is_active(flight) and not _replan(replanner, flight):
            break
    halts = halt(traffic, disturbed, before)
    # The last to be stopped are at the tail of the queue, and have the most room to slow down instead. Each
    # that does makes room for others, so there are two rounds.
    for flight in [*reversed(halts.halted)] * 2:
        unhalted = halts.halted.get(flight)
        if unhalted and not any(flight in pair for pair in halts.lost):
            outcome = fit_alone(replanner, traffic.state_of(unhalted.crawling()))
            if outcome.trajectories:
                traffic.put(outcome.trajectories)
                del halts.halted[flight]
    return halts


def _replan(replanner: Replanner, flight: str) -> bool:
    traffic = replanner.traffic
    standing = traffic.trajectories[flight]
    outcome = fit_alone(replanner, traffic.state_of(standing))
    involved, tried = dict.fromkeys([flight]), 1
    if not outcome.trajectories and (slower := standing.crawling()) is not standing:
        outcome = fit_alone(replanner, traffic.state_of(slower))
    while not outcome.trajectories:
        involved.update(dict.fromkeys(filter(traffic.is_active, outcome.met)))
        group = [traffic.trajectories[name].crawling() for name in involved][:_LARGEST_GROUP]
        if len(group) <= tried or replanner.deadlines.has_passed(improving=True):
            return False
        delay, tried = (
            PARAMETERS.solve_delay_s + max(member.end for member in group) - traffic.now,
            len(group),
        )
        replanner.compile([member.movement for member in group])
        bounds = []
        for member in group:
            state = traffic.state_of(member)
            late = max(replanner.ideal(state).trajectory.late, member.late) + delay
            bounds.append(replanner.bounds(state, delay, late, replanner.holds(member.movement, needed=True)))
        outcome = replanner.solve(bounds, replanner.limits(improving=True))
    traffic.put(outcome.trajectories)
    return True


def incidents_of(halts: Halts, traffic: Traffic) -> list[Incident]:
    standing = traffic.trajectories
    incidents = [
        loss_of_separation(traffic, standing[flight], standing[other] if isinstance(other, str) else other)
        for flight, other in halts.lost
    ]
    stopped = tuple(flight for flight, unhalted in halts.halted.items() if unhalted.start < traffic.now)
    if stopped:
        incidents.append(
            Incident(traffic.now, stopped, f"stopped at once, to keep clear: {', '.join(stopped)}")
        )
    return incidents


def loss_of_separation(traffic: Traffic, trajectory: Trajectory, other: Party) -> Incident:
    rules, flight = traffic.broken_rules(trajectory, other), trajectory.id
    if isinstance(other, Trajectory):
        return Incident(
            traffic.now, (flight, other.id), f"separation between {flight} and {other.id} is lost", rules
        )
    mine = traffic.clashes(trajectory, other)[0].mine.claim
    what = traffic.rules.rules[mine.rule].describe(mine, other.claim, other.flight or "", other.start)
    return Incident(traffic.now, (flight,), f"{flight} cannot keep clear of {what}", rules)
