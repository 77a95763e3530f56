"""Proving a window optimal over all its flights."""

from taxidsl.compiler.bounds import FlightBounds, Holds
from taxidsl.compiler.solver import Limits
from taxidsl.network.trajectory.stages import node_of
from taxidsl.network.trajectory.state import FlightState
from taxidsl.planner.solving.group import Group
from taxidsl.planner.solving.replanning import Replanner

_EQUAL = 1e-5


def prove(replanner: Replanner) -> bool:
    """Makes the standing plans optimal, and says whether the solver proved that they are.

    A flight on its ideal trajectory cannot gain, so it joins the program only once it is in the others' way.
    """
    traffic = replanner.traffic
    flights = [active.id for active in traffic.active() if Group(replanner, [active]).excess > _EQUAL]
    while flights:
        group = Group(replanner, [traffic.trajectories[flight] for flight in flights])
        bounds = [widest_bounds(replanner, group, state) for state in group.states]
        outcome = replanner.solve(bounds, Limits(cutoff=group.cost - _EQUAL), doubt_infeasible=True)
        replanner.adopt(outcome.trajectories)
        in_the_way = [flight for flight in outcome.met if traffic.is_active(flight)]
        if not in_the_way:
            return outcome.status in ("optimal", "infeasible")
        flights += in_the_way
    return True


def widest_bounds(replanner: Replanner, group: Group, state: FlightState) -> FlightBounds:
    """Returns bounds for one flight of a group that cut off no plan cheaper than the group's present one."""
    traffic, movement = replanner.traffic, state.movement
    one_by_one = sum(longest_alone(other) + traffic.rules.longest_gap for other in group.states)
    delay = min(traffic.horizon() - traffic.now + one_by_one, group.most_delay(state))
    is_amended = replanner.ideal(state).solved is not None
    # One hold does for several in a row, unless the stops themselves pay, or the user's rows tell them apart.
    each_counts = movement.short_stops_pay or movement.hold > movement.taxi
    each_counts |= is_amended or bool(replanner.compiler.model(movement).added.any())
    holds: Holds = "all" if each_counts else "some"
    late = group.most_late(state) if group.late else 0.0
    if is_amended:
        late = delay + group.late
    return replanner.bounds(state, delay, late, holds if replanner.holding else "none", group.routes(state))


def longest_alone(state: FlightState) -> float:
    """Returns the most time that a flight could want to take with the airport to itself."""
    movement = state.movement
    stops = node_of(movement.stages) if movement.shortest_stop < 0 else 0
    return max(route.duration for route in state.routes) + stops * (movement.full_after + movement.lag)
