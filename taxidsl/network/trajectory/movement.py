"""A flight as the model sees it: its candidate routes, and the price of everything that it may do."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from taxidsl.domain.amounts import Amounts
from taxidsl.domain.emissions.performance import performance_of
from taxidsl.domain.flight import Flight
from taxidsl.domain.scenario import Scenario
from taxidsl.network.trajectory.arrays import Floats, Mask
from taxidsl.network.trajectory.demands import Nodes as Nodes
from taxidsl.network.trajectory.prices import Prices


class PlannedStop(NamedTuple):
    """A rule makes the flight stop for `seconds` at the route's node number `node`.

    The flight may lose `to_spare` seconds after it, and still end within its holdover.
    """

    node: int
    seconds: float
    to_spare: float


class PlacePrices(NamedTuple):
    """Holds what a second in each stage and a restart at each node cost extra, where emissions count more."""

    second: Floats
    restart: Floats


@dataclass(frozen=True, eq=False)
class CandidateRoute:
    """Holds one route that one flight may take. Its arrays have an entry for each stage.

    `timetable` has the time at which each stage begins at full speed, from a start at 0, and `cost` is the
    price of taxiing so. `extras` is what its start and its turns emit.
    `legal_slack` is the most that rule 2 lets slowing down add to each stage, and
    `usual_slack` the most that it can add without crawling.
    """

    nodes: Nodes
    timetable: Floats
    usual_slack: Floats
    legal_slack: Floats
    may_hold: Mask
    cost: float
    extras: Amounts
    stops: tuple[PlannedStop, ...] = ()
    """The required stops are part of the timetable and the cost. The model does not see them as holds."""
    place_prices: PlacePrices | None = None
    toll: float = 0.0
    """The seconds that the file's priced rules ask for it, which are part of the cost."""

    @cached_property
    def duration(self) -> float:
        return self.timetable.item(-1)

    def stops_at(self, node: int) -> bool:
        return any(stop.node == node for stop in self.stops)

    def begins_like(self, other: "CandidateRoute", nodes: int) -> bool:
        """Tells whether both routes have the same first `nodes`, and the same stops at them."""
        if self.nodes[:nodes] != other.nodes[:nodes]:
            return False
        mine, theirs = ([stop[:2] for stop in route.stops if stop.node < nodes] for route in (self, other))
        return mine == theirs


@dataclass(frozen=True, eq=False)
class Movement:
    """Holds a flight's candidate routes and its prices.

    `taxi`, `hold`, `finish`, `deviation` and `lateness` price a second, and `restart` a full break-away. A
    departure takes off at most `early` before its slot, and is late `tolerance` after it. The window
    of its CTOT runs from `ctot_opens` to `ctot_closes`. A flight `may_crawl` once that is needed to keep
    somebody from being late, or from being stopped.
    """

    flight: Flight
    routes: tuple[CandidateRoute, ...]
    taxi: float
    hold: float
    restart: float
    finish: float
    lateness: float
    lag: float
    full_after: float
    warm_up: float
    tolerance: float
    early: float
    deviation: float
    may_crawl: bool = False
    ctot_opens: float = -math.inf
    ctot_closes: float = math.inf

    @property
    def earliest_end(self) -> float:
        """Returns the earliest take-off that the flight's slot, its CTOT and its engines' warm-up allow."""
        flight = self.flight
        slot_opens = -math.inf if flight.slot is None else flight.slot - self.early
        return max(flight.time + self.warm_up, slot_opens, self.ctot_opens)

    @property
    def latest_end(self) -> float:
        """Returns the time after which a take-off is late, which is infinite without a slot or a CTOT."""
        slot = self.flight.slot
        return min(math.inf if slot is None else slot + self.tolerance, self.ctot_closes)

    @cached_property
    def stages(self) -> int:
        return max(len(route.timetable) for route in self.routes)

    @property
    def second_price(self) -> float:
        """Returns the price of a second's delay. It is above 0 even where the objective ignores delay."""
        return max(self.taxi + self.finish, 1e-4)

    @property
    def shortest_stop(self) -> float:
        """Returns the price of the shortest full stop and the lag after it. Below 0, stopping pays."""
        return self.restart + self.hold * self.full_after + self.taxi * self.lag

    @property
    def short_stops_pay(self) -> bool:
        """Tells whether stopping is cheaper than slowing down even briefly, as it can be for CO and HC."""
        return self.shortest_stop < self.taxi * (self.full_after + self.lag) * (1 - 1e-9)

    @property
    def cheapest_second(self) -> float:
        """Returns the least that a second of delay can cost, however it is spent."""
        return min(self.taxi, self.hold, self.shortest_stop / (self.full_after + self.lag))

    def slack(self, route: CandidateRoute) -> Floats:
        """Returns the most seconds that a plan may add to each stage by slowing down."""
        return route.legal_slack if self.may_crawl else route.usual_slack

    def crawling(self) -> "Movement":
        """Returns this movement with leave to go as slowly as rule 2 allows."""
        is_free = all(np.array_equal(self.slack(route), route.legal_slack) for route in self.routes)
        return self if is_free else replace(self, may_crawl=True)

    def lag_after(self, held: float) -> float:
        """Returns the seconds that breaking away adds to the segment after a hold of `held` seconds."""
        return self.lag * min(held / self.full_after, 1.0)

    def late_by(self, start: float, end: float) -> float:
        flight = self.flight
        if flight.kind == "arrival":
            return max(0.0, start - flight.time)
        return max(0.0, end - self.latest_end)

    def timing_cost(self, start: float, end: float) -> float:
        """Returns the terms of the objective that depend on when the flight starts and ends."""
        flight = self.flight
        deviation = 0.0 if flight.slot is None else abs(end - flight.slot)
        return (
            self.deviation * deviation
            + self.finish * (end - flight.time)
            + self.lateness * self.late_by(start, end)
        )

    def holding_cost(self, holds: Floats) -> float:
        """Returns what these holds cost beyond rolling for as long."""
        if not holds.any():
            return 0.0
        restarts = np.minimum(holds / self.full_after, 1.0).sum()
        return float((self.hold - self.taxi) * holds.sum() + self.restart * restarts)

    def route_along(self, nodes: Nodes) -> CandidateRoute | None:
        return next((route for route in self.routes if route.nodes == nodes), None)

    def with_routes(self, routes: Iterable[CandidateRoute]) -> "Movement":
        return replace(self, routes=tuple(sorted(routes, key=lambda route: route.cost)))


def movement_of(
    scenario: Scenario, prices: Prices, flight: Flight, routes: Iterable[CandidateRoute]
) -> Movement:
    performance, planning = performance_of(scenario, flight), scenario.settings.planning
    return Movement(
        flight=flight,
        routes=(),
        taxi=performance.taxi.priced(prices.mass) + prices.taxi_time,
        hold=performance.hold.priced(prices.mass) + prices.taxi_time,
        restart=performance.restart.priced(prices.mass),
        finish=prices.finish_of(flight),
        lateness=prices.lateness_of(flight),
        lag=performance.lag,
        full_after=performance.actions.full_after,
        warm_up=performance.warm_up,
        tolerance=planning.slot_tolerance,
        early=planning.slot_tolerance,
        deviation=prices.deviation,
        ctot_opens=-math.inf if flight.ctot is None else flight.ctot - planning.ctot_early,
        ctot_closes=math.inf if flight.ctot is None else flight.ctot + planning.ctot_late,
    ).with_routes(routes)
