"""What each step and each turn costs a flight, in seconds of taxiing."""

from functools import lru_cache

import numpy as np

from taxidsl.domain.amounts import NOTHING, Amounts
from taxidsl.domain.emissions.performance import Performance
from taxidsl.network.graph import Network
from taxidsl.network.paths import Costs
from taxidsl.network.trajectory.arrays import Floats
from taxidsl.network.trajectory.demands import Area, Demands, SpeedLimit, Toll


class Tariff:
    """Prices steps and turns in seconds, so that types that turn alike share their costs and searches."""

    def __init__(self, network: Network, turn_above: float) -> None:
        self._network, self._turn_above = network, turn_above
        self._costs = lru_cache(maxsize=256)(self._work_out)
        self.shares = lru_cache(maxsize=64)(self._shares)

    def costs(self, performance: Performance, demands: Demands, prices: Amounts, per_second: float) -> Costs:
        """Returns what each step and turn costs this aircraft. With no `prices`, that is plain seconds."""
        aircraft = performance.aircraft
        second = performance.taxi.priced(prices) + per_second
        turning = (performance.turning - performance.taxi).priced(prices) / second if second else 0.0
        slowed = max(0.0, 1 - aircraft.turn_speed / performance.max_speed)
        regaining = slowed * performance.start.priced(prices) / second if second else 0.0
        parts = tuple(
            getattr(performance.taxi, substance) * getattr(prices, substance) / second if second else 0.0
            for _, substance, _ in demands.surcharges
        )
        demands = demands._replace(stops=(), priority=1.0, tolls=() if prices is NOTHING else demands.tolls)
        return self._costs(
            performance.max_speed, demands, (1 + turning) / aircraft.turn_rate, regaining, parts
        )

    def speeds(self, top_speed: float, limits: tuple[SpeedLimit, ...]) -> Floats:
        speeds: Floats = np.minimum(self._network.speed, top_speed)
        for steps, speed in limits:
            numbers = self._network.numbers(steps)
            speeds[numbers] = np.minimum(speeds[numbers], speed)
        return speeds

    def tolls(self, tolls: tuple[Toll, ...]) -> Floats:
        """Returns the seconds of toll on each arc, for taking a turn or for entering an area by it."""
        network, seconds = self._network, np.zeros(len(self._network.tail))
        for toll in tolls:
            seconds[network.arcs(toll.turns)] += toll.seconds
            if toll.area is not None:
                enters, leaves = self.shares(toll.area).T
                is_inside_already = (leaves[network.tail] == 1) & (enters[network.head] == 0)
                seconds += toll.seconds * ((enters <= leaves)[network.head] & ~is_inside_already)
        return seconds

    def _shares(self, area: Area) -> Floats:
        """Returns the shares of each step at which it enters and leaves the area, or (1, 0) if outside."""
        shares = np.tile([1.0, 0.0], (len(self._network.steps), 1))
        for step, span in area.shares.items():
            if step in self._network.number:
                shares[self._network.number[step]] = span
        return shares

    def _work_out(
        self, speed: float, demands: Demands, per_degree: float, regaining: float, parts: tuple[float, ...]
    ) -> Costs:
        """Returns the costs. `parts` has, for each surcharge, its substance's share of a second's cost."""
        network, weight = self._network, np.ones(len(self._network.steps))
        for surcharge, part in zip(demands.surcharges, parts, strict=True):
            weight += surcharge.extra * part * np.diff(self.shares(surcharge.area))[:, 0].clip(0)
        step = network.length / self.speeds(speed, demands.speed_limits) * weight
        step[network.numbers(demands.barred)] = np.inf
        turn = network.angle * per_degree + regaining * np.minimum(network.angle / 90, 1.0)
        arc = np.where(network.angle > self._turn_above, turn, 0.0) * weight[network.head]
        arc += self.tolls(demands.tolls)
        arc[network.arcs(demands.barred_turns)] = np.inf
        return Costs(step, arc)
