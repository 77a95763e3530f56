"""States the rows that keep flights apart: where routes conflict, one flight has to go first.

Node, head-on and in-trail conflicts (Eqs. 28 to 30), distance, and every rule between flights have this one
form. They differ only in their points and gaps, which `conflicts` works out.

`one_order` and `give_way` state the rows in linopy. A window solves in less time than one linopy call takes,
so `as_rows` restates them in arrays.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from taxidsl.compiler.bounds import FlightBounds
from taxidsl.compiler.program import Rows
from taxidsl.network.trajectory.movement import CandidateRoute

if TYPE_CHECKING:
    from taxidsl.compiler.pairing import Pairing

_TOLERANCE = 1e-6


def one_order(p: "Pairing") -> Any:
    """Where all the routes in a conflict are taken, one of its orders is chosen."""
    return p.orders_chosen + p.routes_not_taken >= 1


def give_way(p: "Pairing") -> Any:
    """Under a chosen order, the follower comes at least the gap after the leader (Eqs. 28 to 30)."""
    return p.follower_time - p.leader_time + p.big_m * (1 - p.order_chosen) >= p.gap


class Moment(NamedTuple):
    """Gives the time when a flight is at a point: `constant` plus each weight × T[stage] in `terms`."""

    constant: float
    flight: FlightBounds | None = None
    terms: tuple[tuple[int, float], ...] = ()

    def extremes(self) -> tuple[float, float]:
        """Returns the earliest and the latest time that the flight's bounds allow."""
        earliest = latest = self.constant
        if self.flight is not None:
            low, high = self.flight.delays
            for stage, weight in self.terms:
                earliest += weight * low.item(stage)
                latest += weight * high.item(stage)
        return earliest, latest


def moment(flight: FlightBounds, route: CandidateRoute, position: float) -> Moment:
    """Returns when a flight is at a position of a route, between the times at its stage's two ends."""
    state = flight.state
    if state.flown is not None and position <= state.position:
        return Moment(state.flown.when(position))
    stage, scheduled = int(position), flight.movement.flight.time
    share, begins = position - stage, scheduled + route.timetable.item(stage)
    if share == 0:
        return Moment(begins, flight, ((stage, 1.0),))
    ends = scheduled + route.timetable.item(stage + 1)
    if state.flown is not None and stage == state.stage:
        share = (position - state.position) / (stage + 1 - state.position)
        return Moment((1 - share) * state.time + share * ends, flight, ((stage + 1, share),))
    return Moment((1 - share) * begins + share * ends, flight, ((stage, 1 - share), (stage + 1, share)))


class Precedence(NamedTuple):
    """`follower` comes at least `gap` after `leader`. The bounds leave `least` to `most` seconds spare."""

    leader: Moment
    follower: Moment
    gap: float
    least: float
    most: float

    @staticmethod
    def of(leader: Moment, follower: Moment, gap: float) -> "Precedence":
        (leads_from, leads_until), (follows_from, follows_until) = leader.extremes(), follower.extremes()
        least, most = follows_from - leads_until - gap, follows_until - leads_from - gap
        return Precedence(leader, follower, gap, least, most)


Order = list[Precedence]


@dataclass(frozen=True, eq=False)
class Conflict:
    """If all of `routes` are taken, then everything in one of the `orders` holds."""

    routes: tuple[tuple[FlightBounds, CandidateRoute], ...]
    orders: tuple[Order, ...]

    def open_orders(self) -> list[Order]:
        """Returns the orders that the bounds allow, or none if the bounds already ensure one of them."""
        orders = [[row for row in order if row.least < -_TOLERANCE] for order in self.orders]
        if not all(orders):
            return []
        possible = [order for order in orders if all(row.most >= -_TOLERANCE for row in order)]
        return possible or [[min(orders[0], key=lambda row: row.most)]]


def as_rows(
    conflicts: Sequence[tuple[Conflict, list[Order]]],
    time_column: Callable[[FlightBounds, int], int],
    route_column: Callable[[FlightBounds, CandidateRoute], int],
    first_switch: int,
) -> tuple[Rows, int]:
    """Returns the conflicts' rows, and the number of binary switches that they add from `first_switch` on.

    To save columns, a single order needs no switch, and two orders share one.
    """
    entries: list[tuple[int, int, float]] = []
    lower: list[float] = []
    switch = first_switch
    for conflict, orders in conflicts:
        routes = [route_column(flight, route) for flight, route in conflict.routes if len(flight.routes) > 1]
        switches = range(switch, switch + (len(orders) if len(orders) > 2 else len(orders) - 1))
        switch = switches.stop
        if len(orders) > 2:
            entries += [(len(lower), column, 1.0) for column in switches]
            lower.append(1.0)
        for number, order in enumerate(orders):
            # The order binds when every column in `on` is 1 and every one in `off` is 0.
            on = [*routes, *switches[number : number + 1]]
            off = switches if len(orders) == 2 and number == 1 else ()
            for leader, follower, gap, least, _ in order:
                row, big_m = len(lower), -least
                for point, sign in ((follower, 1.0), (leader, -1.0)):
                    if point.flight is not None:
                        entries += [(row, time_column(point.flight, k), sign * w) for k, w in point.terms]
                entries += [(row, column, -big_m) for column in on]
                entries += [(row, column, big_m) for column in off]
                lower.append(gap + leader.constant - follower.constant - big_m * len(on))
    table = np.array(entries).reshape(-1, 3)
    table = table[np.abs(table[:, 2]) > 1e-9]
    places = table[:, :2].astype(int)
    rows = Rows(places[:, 0], places[:, 1], table[:, 2], np.array(lower), np.full(len(lower), np.inf))
    return rows, switch - first_switch
