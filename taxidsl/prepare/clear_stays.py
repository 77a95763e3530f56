"""Keeps track of parked aircraft, so that a made-up stay is in nobody's way, and nobody in its own."""

from collections.abc import Iterator
from dataclasses import dataclass

from taxidsl.domain.airport import Step
from taxidsl.domain.scenario import Scenario
from taxidsl.rules.obstacles import Spot
from taxidsl.rules.parking_order import surroundings_of


@dataclass(eq=False)
class Visitor:
    """An aircraft that is on its `spot` from `since` to `until`, and needs these `steps` to come and go."""

    spot: Spot
    steps: frozenset[Step]
    since: float
    until: float


class ClearStays:
    """Holds the `visitors` that are booked at an airport which has a `clearance`."""

    def __init__(self, scenario: Scenario) -> None:
        self.obstacles, self.ways = surroundings_of(scenario)
        self.visitors: list[Visitor] = []

    def rivals(self, new: Visitor) -> Iterator[Visitor]:
        """Yields the visitors on other stands that would block the new one meanwhile, or it them."""
        for other in self.visitors:
            meets = other.since < new.until and new.since < other.until and other.spot.stand != new.spot.stand
            if meets and (self._blocks(other, new) or self._blocks(new, other)):
                yield other

    def _blocks(self, parked: Visitor, moving: Visitor) -> bool:
        obstacles, spot = self.obstacles, parked.spot
        if moving.spot.stand in obstacles.stands_near(spot) and obstacles.at_stand(spot, moving.spot):
            return True
        return not obstacles.on_taxiways(spot, moving.spot.aircraft).isdisjoint(moving.steps)
