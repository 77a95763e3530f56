"""Step 8 sets the width of each runway's strip, and adds a node just outside it to hold short at."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import shapely

from taxidsl.domain.airport import Point
from taxidsl.inputs.import_notes import Notes
from taxidsl.inputs.maps import plane
from taxidsl.inputs.maps.repair.map_graph import SHORT, Edge, MapGraph
from taxidsl.inputs.maps.repair.uncrossing import uncross
from taxidsl.inputs.maps.source_map import RunwayLine

# ICAO Annex 14, table 3-2: a runway's length, and how far from its centreline the holding positions of a
# shorter one lie. The widest are for code F.
_BY_LENGTH = ((800.0, 30.0), (1200.0, 40.0), (1800.0, 75.0), (math.inf, 90.0))
_WIDEST = 107.0
# A mark farther away than this guards something else, and one at under half the usual distance is astray.
_FARTHEST = 150.0
# What is nearer to the centreline than this is part of the runway.
_NEAREST = 24.0
# A taxiway runs beside a runway if it keeps within so many degrees of it for so many metres.
_PARALLEL, _LONG = 10.5, 190.0
_OUTSIDE = 3.0


def strip_widths(network: MapGraph, holds: Sequence[Point], notes: Notes) -> dict[str, float]:
    """Returns, for each runway, the metres from its centreline within which an aircraft counts as on it."""
    widths, assumed, narrowed = {}, [], []
    for runway in network.runways:
        usual = next(metres for length, metres in _BY_LENGTH if runway.length < length)
        own = (hold for hold in holds if min(network.runways, key=lambda other: other.away(hold)) is runway)
        if marked := [m for m in map(runway.away, own) if max(usual / 2, _NEAREST) <= m <= _FARTHEST]:
            width = min(float(math.floor(min(marked) - 1)), _WIDEST)
        else:
            width = usual
            assumed.append(f"{runway.name} {width:.0f} m")
        room = min(_neighbours(network, runway, width + _OUTSIDE), default=math.inf) - _OUTSIDE
        if room < width:
            width = float(math.floor(room))
            narrowed.append(f"{runway.name} {width:.0f} m")
        widths[runway.name] = width
    notes.assumed.name("strips that suit the runway's length, for want of holding positions", assumed)
    notes.assumed.name("strips narrowed to leave out a stand or a parallel taxiway", narrowed)
    return widths


def _neighbours(network: MapGraph, runway: RunwayLine, within: float) -> Iterator[float]:
    """Yields the distance from the centreline of each stand, and of each parallel taxiway `within` this."""
    yield from (runway.away(network.at[stand]) for stand in network.stands)
    centreline, area = runway.shape, runway.shape.buffer(within)
    beside: dict[str, list[tuple[float, float]]] = defaultdict(list)
    for start, end in network.edges():
        if plane.skew(network.bearing(start, end), runway.bearing) <= _PARALLEL:
            line = network.shape((start, end))
            if _NEAREST <= (distance := line.distance(centreline)) < within:
                beside[network.links[start][end].name].append((distance, line.intersection(area).length))
    for stretches in beside.values():
        if sum(length for _, length in stretches) >= _LONG:
            yield min(distance for distance, _ in stretches)


def add_holding_nodes(network: MapGraph, widths: Mapping[str, float], notes: Notes) -> set[int]:
    """Adds a node where a taxiway enters a strip, unless one lies just outside, and returns the new nodes."""
    if not network.runways:
        return set()
    areas = [runway.shape.buffer(widths[runway.name] + _OUTSIDE) for runway in network.runways]
    border = shapely.union_all(areas).boundary
    shapely.prepare(border)

    def is_clear(node: int) -> bool:
        return all(runway.away(network.at[node]) > widths[runway.name] + 1 for runway in network.runways)

    places: list[tuple[Edge, Point]] = []
    for edge in network.edges():
        line = network.shape(edge)
        if network.stands.isdisjoint(edge) and border.intersects(line):
            for x, y in shapely.get_coordinates(line.intersection(border)).tolist():
                if not any(is_clear(node) and math.dist(network.at[node], (x, y)) < SHORT for node in edge):
                    places.append((edge, (x, y)))
    known = set(network.at)
    holds = set(network.split(places, snap=1.0)) - known
    notes.repaired.count("nodes added just outside a runway's strip, to hold short at", len(holds))
    uncross(network)  # a new node can part two segments that overlap
    return holds
