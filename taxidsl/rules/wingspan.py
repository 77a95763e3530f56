"""An aircraft keeps off the taxiways and stands that are too narrow for it."""

import math
from functools import cached_property

from taxidsl.domain.airport import Step
from taxidsl.domain.flight import Flight
from taxidsl.network.trajectory.demands import Demands
from taxidsl.rules.rule import Rule


class Wingspan(Rule):
    def demands(self, flight: Flight) -> list[Demands]:
        span = self.scenario.aircraft[flight.aircraft].wingspan or 0.0
        return [Demands(barred=steps) for limit, steps in self._no_wider_than if limit < span][:1]

    @cached_property
    def _no_wider_than(self) -> list[tuple[float, frozenset[Step]]]:
        """Returns each limit, from the widest down, with the steps that have it or a narrower one."""
        airport, limits = self.scenario.airport, {}
        for step, segment in airport.steps.items():
            limit = min(segment.max_wingspan, *(airport.nodes[node].max_wingspan for node in step))
            if limit < math.inf:
                limits[step] = limit
        widths = sorted(set(limits.values()), reverse=True)
        return [(width, frozenset(step for step in limits if limits[step] <= width)) for width in widths]
