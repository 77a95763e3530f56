"""Says what ground an aircraft covers on its stand."""

import math
from typing import NamedTuple

from taxidsl.domain.aircraft import AircraftType
from taxidsl.domain.airport import Airport, Point

_HALF_SHAPE = ((0.0, 0.06), (0.4, 0.5), (0.75, 0.5), (1.0, 0.2))
"""The nose, the wingtip's two corners and the tailplane, as shares of the length and of the span.

The wingtip is long enough to hold both a straight wing and a swept one."""
_WINGS = 0.6


class Outline(NamedTuple):
    """A parked aircraft lies nose in, along the segment from the node `lane` to its stand.

    Its middle is `setback` metres short of the stand's point, and `wings` is where they cross its axis.
    """

    lane: str
    setback: float
    wings: Point
    corners: tuple[Point, ...]


def outline_of(airport: Airport, stand: str, aircraft: AircraftType, clearance: float) -> Outline:
    """Returns the outline of a type on a stand that has a segment. Its nose is at the stand's point.

    Maps differ in what that point is. So where the tail would keep an aircraft of the same span from
    passing on the lane, the aircraft stands further in, at most with its middle on the point.
    """
    lane, span, length = airport.lanes[stand], aircraft.wingspan or 0.0, aircraft.overall_length
    start, end, metres = airport.nodes[lane], airport.nodes[stand], airport.length(lane, stand)
    room = metres - length / 2 - span / 2 - clearance - 1.0
    setback = min(max(room, 0.0), length / 2)
    heading = math.atan2(end.y - start.y, end.x - start.x)
    east, north = math.cos(heading), math.sin(heading)

    def point(behind_nose: float, aside: float) -> Point:
        back = setback + (behind_nose - 0.5) * length
        return end.x - back * east + aside * span * north, end.y - back * north - aside * span * east

    right = [point(behind, aside) for behind, aside in _HALF_SHAPE]
    left = [point(behind, -aside) for behind, aside in reversed(_HALF_SHAPE)]
    return Outline(lane, setback, point(_WINGS, 0.0), (*right, *left))
