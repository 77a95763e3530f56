"""The `exact` search: proving a window optimal over all its flights."""

from taxidsl.model.alone import short_stops_pay
from taxidsl.model.footing import Footing
from taxidsl.model.scope import Holds, Scope
from taxidsl.model.solver import Limits
from taxidsl.planning.group import Group
from taxidsl.planning.replanning import Replanner
from taxidsl.planning.traffic import Traffic

_EQUAL = 1e-5


def prove(replanner: Replanner, holding: bool) -> bool:
    """Make the standing plans optimal, and say whether the solver proved it.

    A flight on its ideal track cannot gain, so it joins the model only once it is in the others' way.
    """
    traffic = replanner.traffic
    flights = [track.id for track in traffic.active() if Group(traffic, [track.id]).excess > _EQUAL]
    while flights:
        group = Group(traffic, flights)
        scopes = [widest_scope(traffic, group, footing, holding) for footing in group.footings]
        outcome = replanner.solve(scopes, Limits(cutoff=group.cost - _EQUAL), doubt_infeasible=True)
        if outcome.tracks:
            group.adopt(outcome.tracks)
        in_the_way = [flight for flight in outcome.met if traffic.is_active(flight)]
        if not in_the_way:
            return outcome.status in ("optimal", "infeasible")
        flights += in_the_way
    return True


def widest_scope(traffic: Traffic, group: Group, footing: Footing, holding: bool) -> Scope:
    """Bounds that cut off no plan cheaper than the group's present one."""
    movement, flight = footing.movement, footing.movement.flight
    price = movement.cheapest_second
    if flight.kind != "arrival" and flight.slot is None and footing.flown is None:
        price = min(price, movement.finish)
    one_by_one = sum(_longest(other) + traffic.rules.longest_gap for other in group.footings)
    longest = traffic.horizon() - traffic.now + one_by_one
    # One hold does for several in a row, unless the stops themselves are what pays.
    holds: Holds = "all" if short_stops_pay(movement) or movement.hold > movement.taxi else "some"
    delay = min(longest, group.excess / price) if price > 0 else longest
    return Scope(footing, group.courses(footing), delay, 3 * group.late, holds if holding else "none")


def _longest(footing: Footing) -> float:
    movement = footing.movement
    stops = (movement.full_after + movement.lag) * movement.stages / 2 * (movement.shortest_stop < 0)
    return max(course.duration for course in footing.courses) + stops
