"""How wide each runway's strip is, and a node just outside it on every taxiway, to hold short at."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import shapely

from taxidsl.domain.airport import Point
from taxidsl.inputs.maps.notes import Notes
from taxidsl.inputs.maps.repair import plane
from taxidsl.inputs.maps.repair.network import Edge, Network
from taxidsl.inputs.maps.repair.thinning import SHORT
from taxidsl.inputs.maps.survey import Strip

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


def strip_widths(
    network: Network, strips: Sequence[Strip], holds: Sequence[Point], notes: Notes
) -> dict[str, float]:
    """By runway, the metres from its centreline within which an aircraft is on it."""
    widths, assumed, narrowed = {}, [], []
    for strip in strips:
        usual = next(metres for length, metres in _BY_LENGTH if strip.length < length)
        width = _marked(strip, strips, holds, nearest=max(usual / 2, _NEAREST))
        if width is None:
            width = usual
            assumed.append(f"{strip.name} {width:.0f} m")
        room = min(_neighbours(network, strip, width + _OUTSIDE), default=math.inf) - _OUTSIDE
        if room < width:
            width = float(math.floor(room))
            narrowed.append(f"{strip.name} {width:.0f} m")
        widths[strip.name] = width
    notes.assumed.name("strips that suit the runway's length, for want of holding positions", assumed)
    notes.assumed.name("strips narrowed to leave out a stand or a parallel taxiway", narrowed)
    return widths


def _marked(strip: Strip, strips: Sequence[Strip], holds: Sequence[Point], nearest: float) -> float | None:
    """The width that leaves all of the runway's holding positions outside."""
    own = (hold for hold in holds if min(strips, key=lambda other: _away(other, hold)) is strip)
    distances = [metres for hold in own if nearest <= (metres := _away(strip, hold)) <= _FARTHEST]
    return min(float(math.floor(min(distances) - 1)), _WIDEST) if distances else None


def _neighbours(network: Network, strip: Strip, within: float) -> Iterator[float]:
    """How far from the centreline the stands lie, and the taxiways that run beside it `within` this."""
    yield from (_away(strip, network.at[stand]) for stand in network.stands)
    centreline = shapely.LineString([strip.start, strip.end])
    area, heading = centreline.buffer(within), plane.bearing(strip.start, strip.end)
    beside: dict[str, list[tuple[float, float]]] = defaultdict(list)
    for start, end in network.edges():
        if plane.skew(plane.bearing(network.at[start], network.at[end]), heading) <= _PARALLEL:
            line = shapely.LineString([network.at[start], network.at[end]])
            if _NEAREST <= (distance := line.distance(centreline)) < within:
                beside[network.links[start][end].name].append((distance, line.intersection(area).length))
    for stretches in beside.values():
        if sum(length for _, length in stretches) >= _LONG:
            yield min(distance for distance, _ in stretches)


def add_holding_nodes(network: Network, strips: Sequence[Strip], widths: Mapping[str, float]) -> list[int]:
    """Add a node where a taxiway enters the strips, unless it has one a few metres further out."""
    if not strips:
        return []
    areas = [shapely.LineString([s.start, s.end]).buffer(widths[s.name] + _OUTSIDE) for s in strips]
    border = shapely.union_all(areas).boundary
    shapely.prepare(border)

    def is_clear(node: int) -> bool:
        return all(_away(strip, network.at[node]) > widths[strip.name] + 1 for strip in strips)

    places: list[tuple[Edge, Point]] = []
    for edge in network.edges():
        line = shapely.LineString([network.at[node] for node in edge])
        if network.stands.isdisjoint(edge) and border.intersects(line):
            for x, y in shapely.get_coordinates(line.intersection(border)).tolist():
                if not any(is_clear(node) and math.dist(network.at[node], (x, y)) < SHORT for node in edge):
                    places.append((edge, (x, y)))
    known = set(network.at)
    return sorted(set(network.split(places, snap=1.0)) - known)


def _away(strip: Strip, point: Point) -> float:
    return plane.away(strip.start, strip.end, point)
