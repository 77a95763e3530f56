"""Joining each stand to a taxiway by one straight segment, at whose far end any turn is legal."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial

import shapely

from taxidsl.domain.airport import Point
from taxidsl.inputs.maps.repair import plane
from taxidsl.inputs.maps.repair.network import Edge, EdgeIndex, Link, Network
from taxidsl.inputs.maps.repair.reach import served
from taxidsl.inputs.maps.repair.runways import is_on
from taxidsl.inputs.maps.repair.thinning import SHORT, TINY
from taxidsl.inputs.maps.survey import Stand, Strip

REACH = 300.0
_SHARED_JOIN = 30.0
_LEAD_IN = 150.0
_LEAD_IN_ERROR = 25.0


def straighten_lead_ins(network: Network, stands: Sequence[Stand]) -> list[Stand]:
    """Remove the spurs that serve one stand only, and move its leads to where they branched off."""
    nodes = {point: node for node, point in network.at.items()}
    tips = EdgeIndex(network, ((tip, other) for tip in network.dead_ends() for other in network.links[tip]))
    stands = [stand if stand.leads else _with_tip(network, stand, tips) for stand in stands]
    users = Counter(lead for stand in stands for lead in stand.leads)

    def root(stand: Stand, lead: Point) -> Point:
        node, passed = nodes.get(lead), [lead]
        while node in network.at and len(network.links[node]) == 1 and users[passed[-1]] == 1:
            (following,) = network.links[node]
            ahead = network.at[following]
            bent = any(plane.away(stand.at, ahead, point) > _LEAD_IN_ERROR for point in passed)
            if bent or math.dist(stand.at, ahead) > _LEAD_IN or len(network.links[following]) == 1:
                break
            network.remove(node)
            users[ahead] += 1
            node = following
            passed.append(ahead)
        return passed[-1]

    return [replace(stand, leads=tuple(root(stand, lead) for lead in stand.leads)) for stand in stands]


def _with_tip(network: Network, stand: Stand, tips: EdgeIndex) -> Stand:
    """A taxiway that ends at a stand is its lead-in."""
    ends = (network.at[edge[0]] for edge, _ in tips.near(stand.at, TINY))
    return replace(stand, leads=tuple(end for end in ends if math.dist(end, stand.at) <= TINY)[:1])


def join_stands(
    network: Network, stands: Iterable[Stand], strips: Sequence[Strip], lanes: Iterable[Edge]
) -> dict[int, Stand]:
    """Add the stands that have one of `lanes` within reach, and return them by node."""
    index = EdgeIndex(network, lanes)
    places = [(stand, place) for stand in stands if (place := _best_place(network, index, stand, strips))]
    joined = {}
    nodes = network.split([place for _, place in places], snap=_SHARED_JOIN)
    for (stand, _), lane in zip(places, nodes, strict=True):
        node = network.add(stand.at)
        network.join(node, _clear_of(network, lane, stand.at), Link())
        network.stands.add(node)
        joined[node] = stand
    return joined


def undrawn(network: Network, stands: Mapping[int, Stand]) -> list[float]:
    """The length of each stand's segment that does not end near where the source joins the stand."""
    return [
        network.length(node, lane)
        for node, stand in stands.items()
        for lane in network.links[node]
        if all(math.dist(lead, network.at[lane]) > 2 * SHORT for lead in stand.leads)
    ]


def rejoin_stranded(network: Network, stands: dict[int, Stand], strips: Sequence[Strip]) -> list[str]:
    """Move each stand that the runways do not serve to a taxiway that they do, if one is within reach."""
    good = served(network)
    lanes = [edge for edge in network.edges() if good.issuperset(edge) and network.stands.isdisjoint(edge)]
    stranded = {stand: node for node, stand in stands.items() if node not in good}
    moved = join_stands(network, stranded, strips, lanes)
    for stand in moved.values():
        network.remove(stranded[stand])
        del stands[stranded[stand]]
    stands.update(moved)
    return [stand.name for stand in moved.values()]


def untangle(network: Network) -> None:
    """Where a stand's segment crosses another segment, join the stand to that one's nearer end instead."""
    good = served(network) or set(network.at)
    for _ in range(4):
        index = EdgeIndex(network)
        for stand in sorted(network.stands):
            (lane,) = network.links[stand]
            crossed = (edge for edge, _ in index.crossed(network.at[stand], network.at[lane]))
            ends = {
                n for edge in crossed if network.has(*edge) and not {stand, lane} & set(edge) for n in edge
            }
            usable = sorted((ends & good) - network.stands - network.runways.keys())
            nearest = min(
                (n for n in usable if network.length(stand, n) >= TINY),
                key=partial(network.length, stand),
                default=None,
            )
            if (
                nearest is not None
                and network.length(stand, nearest) <= network.length(stand, lane) + _SHARED_JOIN
            ):
                network.join(stand, nearest, network.cut(stand, lane))


def _clear_of(network: Network, lane: int, stand: Point) -> int:
    """`lane`, or a neighbour of it if it is on a runway or right under the stand."""
    choices = [
        lane,
        *sorted(network.links[lane].keys() - network.stands, key=lambda n: network.length(lane, n)),
    ]
    clear = (n for n in choices if n not in network.runways and math.dist(network.at[n], stand) >= TINY)
    return next(clear, max(choices, key=lambda node: math.dist(network.at[node], stand)))


def _best_place(
    network: Network, index: EdgeIndex, stand: Stand, strips: Sequence[Strip]
) -> tuple[Edge, Point] | None:
    places = index.near(stand.at, REACH)
    places += [place for lead in stand.leads for place in index.near(lead, 2 * SHORT)]
    for edge, point in sorted(places, key=lambda place: _cost(network, stand, *place)):
        if _is_clear(stand.at, point, strips):
            # The first taxiway on the way will do, and a segment across it would need a node there.
            crossed = (p for p in index.crossed(stand.at, point) if math.dist(p[1], stand.at) >= TINY)
            return _set_back(network, stand.at, *next(crossed, (edge, point)))
    return None


def _cost(network: Network, stand: Stand, edge: Edge, point: Point) -> float:
    """Near a lead is best. Without one, a taxiway behind the aircraft is likelier than one past its nose."""
    metres = math.dist(stand.at, point)
    if stand.leads:
        return metres / 4 + min(math.dist(lead, point) for lead in stand.leads)
    if stand.heading is not None:
        metres *= 1 + plane.between(plane.bearing(point, stand.at), stand.heading) / 90
    fits = network.links[edge[0]][edge[1]].max_wingspan >= stand.max_wingspan
    return metres if fits else 1.5 * metres


def _is_clear(stand: Point, point: Point, strips: Sequence[Strip]) -> bool:
    line = shapely.LineString([stand, point])
    crosses = (line.intersects(shapely.LineString([strip.start, strip.end])) for strip in strips)
    return not any(is_on(strip, point) for strip in strips) and not any(crosses)


def _set_back(network: Network, stand: Point, edge: Edge, point: Point) -> tuple[Edge, Point]:
    """Move the join along its edge if the stand lies on the taxiway itself."""
    if math.dist(stand, point) >= TINY:
        return edge, point
    inner = max(edge, key=lambda node: (len(network.links[node]) > 1, math.dist(network.at[node], stand)))
    return edge, plane.towards(point, network.at[inner], min(SHORT, math.dist(point, network.at[inner])))
