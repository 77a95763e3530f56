"""The `exact` search: proving a window optimal over all its flights."""

from taxidsl.compiler.bounds import FlightBounds, Holds
from taxidsl.compiler.solver import Limits
from taxidsl.network.trajectory.stages import node_of
from taxidsl.network.trajectory.state import FlightState
from taxidsl.planner.search.group import Group
from taxidsl.planner.search.replanning import Replanner

_EQUAL = 1e-5


def prove(replanner: Replanner, holding: bool) -> bool:
    """Make the standing plans optimal, and say whether the solver proved it.

    A flight on its ideal trajectory cannot gain, so it joins the program only once it is in the others' way.
    """
    traffic = replanner.traffic
    flights = [active.id for active in traffic.active() if Group(replanner, [active.id]).excess > _EQUAL]
    while flights:
        group = Group(replanner, flights)
        bounds = [widest_bounds(replanner, group, state, holding) for state in group.states]
        outcome = replanner.solve(bounds, Limits(cutoff=group.cost - _EQUAL), doubt_infeasible=True)
        if outcome.trajectories:
            group.adopt(outcome.trajectories)
        in_the_way = [flight for flight in outcome.met if traffic.is_active(flight)]
        if not in_the_way:
            return outcome.status in ("optimal", "infeasible")
        flights += in_the_way
    return True


def widest_bounds(replanner: Replanner, group: Group, state: FlightState, holding: bool) -> FlightBounds:
    """Bounds that cut off no plan cheaper than the group's present one."""
    traffic, movement, flight = replanner.traffic, state.movement, state.movement.flight
    price = movement.cheapest_second
    if flight.kind != "arrival" and flight.slot is None and state.flown is None:
        price = min(price, movement.finish)
    one_by_one = sum(longest_alone(other) + traffic.rules.longest_gap for other in group.states)
    delay = traffic.horizon() - traffic.now + one_by_one
    is_amended = replanner.ideal(state).solved is not None
    if price > 0 and not is_amended:
        delay = min(delay, group.excess / price)
    # One hold does for several in a row, unless the stops themselves pay, or the user's rows tell them apart.
    each_counts = movement.short_stops_pay or movement.hold > movement.taxi
    each_counts |= is_amended or bool(replanner.compiler.model(movement).added.any())
    holds: Holds = "all" if each_counts else "some"
    late = group.most_late(state) if group.late else 0.0
    if is_amended:
        late = delay + group.late
    return replanner.bounds(state, delay, late, holds if holding else "none", group.routes(state))


def longest_alone(state: FlightState) -> float:
    """The most time that a flight could want with the airport to itself."""
    movement = state.movement
    stops = node_of(movement.stages) if movement.shortest_stop < 0 else 0
    return max(route.duration for route in state.routes) + stops * (movement.full_after + movement.lag)
