"""A flight as the model sees it: its candidate routes, and the price of everything that it may do."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from taxidsl.domain.flight import Flight
from taxidsl.domain.scenario import Scenario
from taxidsl.emissions.legs import legs_of
from taxidsl.emissions.performance import performance_of
from taxidsl.model.prices import Prices

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Course:
    """One candidate route. Stage 2i is the hold at node i, and stage 2i + 1 the segment after it.

    `timetable` has the time at which each stage begins at full speed, from a start at 0, and `cost` is the
    price of taxiing so. `slack` is the most that slowing down can add to each stage.
    """

    nodes: tuple[str, ...]
    timetable: Floats
    slack: Floats
    may_hold: Mask
    cost: float

    @property
    def duration(self) -> float:
        return self.timetable.item(-1)


@dataclass(frozen=True, eq=False)
class Movement:
    """`taxi`, `hold`, `finish` and `lateness` are prices for a second, and `restart` for a full break-away.

    A departure takes off no more than `early` before its slot, and is late `tolerance` after it.
    """

    flight: Flight
    courses: tuple[Course, ...]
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

    @cached_property
    def stages(self) -> int:
        return max(len(course.timetable) for course in self.courses)

    @property
    def second(self) -> float:
        """The price of a second's delay, as a yardstick. Never 0, even where the objective ignores delay."""
        return max(self.taxi + self.finish, 1e-4)

    @property
    def shortest_stop(self) -> float:
        """The price of the shortest full stop, with the lag after it. Below 0, stopping pays by itself."""
        return self.restart + self.hold * self.full_after + self.taxi * self.lag

    @property
    def cheapest_second(self) -> float:
        """The least that a second of delay can cost, however it is spent."""
        return min(self.taxi, self.hold, self.shortest_stop / (self.full_after + self.lag))

    def late_by(self, start: float, end: float) -> float:
        flight = self.flight
        if flight.kind == "arrival":
            return max(0.0, start - flight.time)
        return 0.0 if flight.slot is None else max(0.0, end - flight.slot - self.tolerance)

    def timing_cost(self, start: float, end: float) -> float:
        """The terms of the objective that depend on when the flight starts and ends."""
        flight = self.flight
        deviation = 0.0 if flight.slot is None else abs(end - flight.slot)
        return deviation + self.finish * (end - flight.time) + self.lateness * self.late_by(start, end)


def movement_of(
    scenario: Scenario, prices: Prices, flight: Flight, routes: Iterable[tuple[str, ...]]
) -> Movement:
    performance, planning = performance_of(scenario, flight), scenario.settings.planning
    courses = sorted((_course(scenario, prices, flight, route) for route in routes), key=lambda c: c.cost)
    return Movement(
        flight=flight,
        courses=tuple(courses),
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
    )


def _course(scenario: Scenario, prices: Prices, flight: Flight, route: tuple[str, ...]) -> Course:
    performance, legs = performance_of(scenario, flight), legs_of(scenario, flight, route)
    least, slack = np.zeros((2, 2 * len(route)))
    least[2::2] = [leg.least for leg in legs]
    slack[1:-1:2] = [leg.most - leg.least for leg in legs]
    runways = scenario.airport.runways_at if scenario.settings.separation.runway is not None else {}
    may_hold = np.zeros(len(least), dtype=bool)
    may_hold[2:-2:2] = [node not in runways for node in route[1:-1]]
    extras = performance.idling.priced(prices.mass) + sum(leg.extra.priced(prices.mass) for leg in legs)
    rolling = (performance.taxi.priced(prices.mass) + prices.taxi_time) * least.sum()
    return Course(route, least.cumsum(), slack, may_hold, float(extras + rolling))
