"""How wide each runway's strip is, and a node just outside it on every taxiway, to hold short at."""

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
    """By runway, the metres from its centreline within which an aircraft is on it."""
    widths, assumed, narrowed = {}, [], []
    for runway in network.runways:
        usual = next(metres for length, metres in _BY_LENGTH if runway.length < length)
        width = _marked(runway, network.runways, holds, nearest=max(usual / 2, _NEAREST))
        if width is None:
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


def _marked(
    runway: RunwayLine, runways: Sequence[RunwayLine], holds: Sequence[Point], nearest: float
) -> float | None:
    """The width that leaves all of the runway's holding positions outside."""
    own = (hold for hold in holds if min(runways, key=lambda other: other.away(hold)) is runway)
    distances = [metres for hold in own if nearest <= (metres := runway.away(hold)) <= _FARTHEST]
    return min(float(math.floor(min(distances) - 1)), _WIDEST) if distances else None


def _neighbours(network: MapGraph, runway: RunwayLine, within: float) -> Iterator[float]:
    """How far from the centreline the stands lie, and the taxiways that run beside it `within` this."""
    yield from (runway.away(network.at[stand]) for stand in network.stands)
    centreline = runway.shape
    area, heading = centreline.buffer(within), runway.bearing
    beside: dict[str, list[tuple[float, float]]] = defaultdict(list)
    for start, end in network.edges():
        if plane.skew(network.bearing(start, end), heading) <= _PARALLEL:
            line = network.shape((start, end))
            if _NEAREST <= (distance := line.distance(centreline)) < within:
                beside[network.links[start][end].name].append((distance, line.intersection(area).length))
    for stretches in beside.values():
        if sum(length for _, length in stretches) >= _LONG:
            yield min(distance for distance, _ in stretches)


def add_holding_nodes(network: MapGraph, widths: Mapping[str, float], notes: Notes) -> set[int]:
    """Add a node where a taxiway enters the strips, unless it has one a few metres further out."""
    if not network.runways:
        return set()
    areas = [s.shape.buffer(widths[s.name] + _OUTSIDE) for s in network.runways]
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
