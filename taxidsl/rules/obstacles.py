"""Works out which steps a parked aircraft closes to another.

On a taxiway an aircraft may turn, so it needs a circle of its span. On its stand's segment it goes straight,
so it needs the width of its wings, and at the end its whole outline.
"""

from collections import defaultdict
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import shapely

from taxidsl.domain.airport import Step
from taxidsl.domain.flight import Flight
from taxidsl.domain.outline import Outline, outline_of
from taxidsl.domain.scenario import Scenario

_NOTHING: frozenset[Step] = frozenset()


class Spot(NamedTuple):
    """A type of aircraft on a stand."""

    stand: str
    aircraft: str


class Obstacles:
    """Answers for one airport, fleet and clearance, whatever the flights. It keeps every answer."""

    def __init__(self, scenario: Scenario) -> None:
        self._airport, self._aircraft = airport, aircraft = scenario.airport, scenario.aircraft
        self._clearance = scenario.settings.stands.clearance or 0.0
        self._widest = max((each.wingspan or 0.0 for each in aircraft.values()), default=0.0)
        self._taxiways: list[Step] = []
        self.steps_of: dict[str, list[Step]] = defaultdict(list)
        for step in airport.steps:
            stands = [node for node in step if airport.nodes[node].is_stand]
            for stand in stands:
                self.steps_of[stand].append(step)
            if not stands:
                self._taxiways.append(step)
        self._lines = shapely.STRtree([self._line(step) for step in self._taxiways])
        self._stand_steps = [(stand, step) for stand, steps in self.steps_of.items() for step in steps]
        self._stand_lines = shapely.STRtree([self._line(step) for _, step in self._stand_steps])
        longest = max((each.overall_length for each in aircraft.values()), default=0.0)
        self._reach = max(self._widest, longest) * 0.6 + self._clearance
        self._outline, self._shape = cache(self._find_outline), cache(self._find_shape)
        self._beside, self._swept = cache(self._find_beside), cache(self._find_swept)
        self.stands_near, self.overlap = cache(self._stands_near), cache(self._overlap)
        self.on_taxiways, self.at_stand = cache(self._on_taxiways), cache(self._at_stand)

    def spots_of(self, flight: Flight) -> list[Spot]:
        """Returns the flight's type on each stand that it leaves or enters."""
        ends = (flight.origin, flight.destination)
        if flight.kind != "tow":
            ends = (getattr(flight, flight.stand_end),) * 2
        aircraft = self._aircraft[flight.aircraft].name
        return [Spot(end, aircraft) for end in dict.fromkeys(ends) if end in self.steps_of]

    def _overlap(self, one: Spot, other: Spot) -> bool:
        """Tells whether the two would stand closer together than the clearance."""
        return bool(self._shape(one).distance(self._shape(other)) <= self._clearance)

    def _on_taxiways(self, parked: Spot, aircraft: str) -> frozenset[Step]:
        """Returns the steps, other than those of stands, on which this type would pass too close."""
        return frozenset(step for metres, step in self._beside(parked) if metres <= self._needs(aircraft))

    def _at_stand(self, parked: Spot, other: Spot) -> frozenset[Step]:
        """Returns the steps into and out of the other's stand on which it would come too close."""
        if other.stand not in self.stands_near(parked):
            return _NOTHING
        shape, steps, lane = self._shape(parked), self.steps_of[other.stand], self._outline(other).lane
        if self.overlap(parked, other):
            return frozenset(steps)
        closed = []
        for step in steps:
            turning = shapely.Point(self._place(lane)) if lane in step else self._line(step)
            is_too_close = shape.distance(turning) <= self._needs(other.aircraft)
            if is_too_close or (lane in step and shape.distance(self._swept(other)) <= self._clearance):
                closed.append(step)
        return frozenset(closed)

    def _stands_near(self, parked: Spot) -> frozenset[str]:
        """Returns the other stands at which the largest type could come too close."""
        found = self._stand_lines.query(self._shape(parked), "dwithin", self._reach)
        return frozenset(self._stand_steps[number][0] for number in found.tolist()) - {parked.stand}

    def _needs(self, aircraft: str) -> float:
        return (self._aircraft[aircraft].wingspan or 0.0) / 2 + self._clearance

    def _find_beside(self, parked: Spot) -> list[tuple[float, Step]]:
        shape = self._shape(parked)
        near = self._lines.query(shape, "dwithin", self._widest / 2 + self._clearance)
        distances = shapely.distance(shape, self._lines.geometries[near])
        return list(zip(distances.tolist(), (self._taxiways[number] for number in near), strict=True))

    def _find_outline(self, spot: Spot) -> Outline:
        return outline_of(self._airport, spot.stand, self._aircraft[spot.aircraft], self._clearance)

    def _find_shape(self, spot: Spot) -> Any:
        return shapely.convex_hull(shapely.linestrings(self._outline(spot).corners))

    def _find_swept(self, spot: Spot) -> Any:
        """Returns the ground that the wings pass over between the lane and their place on the stand."""
        outline, half_span = self._outline(spot), self._needs(spot.aircraft) - self._clearance
        lane, wings = np.array(self._place(outline.lane)), np.array(outline.wings)
        east, north = np.array(self._place(spot.stand)) - lane
        aside = np.array([north, -east]) * half_span / (np.hypot(east, north) or 1.0)
        corners = [lane - aside, lane + aside, wings + aside, wings - aside]
        return shapely.convex_hull(shapely.linestrings(corners))

    def _line(self, step: Step) -> Any:
        return shapely.linestrings([self._place(node) for node in step])

    def _place(self, node: str) -> tuple[float, float]:
        return self._airport.nodes[node].x, self._airport.nodes[node].y
