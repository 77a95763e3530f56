"""Step 6 joins each stand to a taxiway by one straight segment, and opens a legal way to the runways."""

import math
import statistics
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

import networkx as nx
import shapely

from taxidsl.domain.airport import Point
from taxidsl.inputs.import_notes import Notes
from taxidsl.inputs.maps import plane
from taxidsl.inputs.maps.repair.map_graph import SHORT, TINY, Edge, EdgeIndex, Link, MapGraph
from taxidsl.inputs.maps.repair.served import reached, rolls_of, served
from taxidsl.inputs.maps.repair.uncrossing import SHARED_JOIN, uncross, untangle
from taxidsl.inputs.maps.source_map import Stand

_REACH = 300.0  # metres from a stand to its taxiway, at most
_MOST_CORNERS = 50


def add_stands(network: MapGraph, wanted: Sequence[Stand], notes: Notes) -> None:
    """Joins the stands to the taxiways, and mends whatever keeps aircraft from reaching them."""
    joined = set(_join_stands(network, wanted, network.edges()))
    far = [stand.name for stand in wanted if stand not in joined]
    notes.left_out.name(f"stands with no connected taxiway within {_REACH:.0f} m", far)
    if guessed := _undrawn_lengths(network):
        notes.assumed.say(
            f"stands joined by a straight line that the source does not draw: {len(guessed):,} "
            f"(median {statistics.median(guessed):.0f} m, longest {max(guessed):.0f} m)"
        )
    if network.stands and network.runways_at:
        notes.repaired.name("one-way segments made two-way, as a stand's only access", _open_traps(network))
        notes.repaired.count("corners too sharp to turn, cut across", _ease_turns(network))
        moved = _rejoin_stranded(network)
        notes.repaired.name("stands joined to another taxiway, as no legal route served theirs", moved)
    untangle(network)
    notes.repaired.count("segments that crossed another, joined to it", uncross(network))


def _join_stands(network: MapGraph, stands: Iterable[Stand], lanes: Iterable[Edge]) -> list[Stand]:
    """Adds the stands that have one of the `lanes` within reach, and returns them."""
    index = EdgeIndex(network, lanes)
    places = [(stand, place) for stand in stands if (place := _best_place(network, index, stand))]
    nodes = network.split([place for _, place in places], snap=SHARED_JOIN)
    for (stand, _), lane in zip(places, nodes, strict=True):
        node = network.add(stand.at)
        network.join(node, _clear_of(network, lane, stand.at), Link())
        network.stand_at[node] = stand
    return [stand for stand, _ in places]


def _undrawn_lengths(network: MapGraph) -> list[float]:
    """Returns the lengths of the stands' segments that end far from any lead that the source draws."""
    return [
        network.length(node, lane)
        for node, stand in network.stand_at.items()
        for lane in network.links[node]
        if all(math.dist(lead, network.at[lane]) > 2 * SHORT for lead in stand.leads)
    ]


def _rejoin_stranded(network: MapGraph) -> list[str]:
    """Rejoins stands that no runway serves to a nearby taxiway that one does, and returns their names."""
    good = served(network)
    lanes = [edge for edge in network.edges() if good.issuperset(edge) and network.stands.isdisjoint(edge)]
    stranded = {stand: node for node, stand in network.stand_at.items() if node not in good}
    moved = _join_stands(network, stranded, lanes)
    network.remove(*(stranded[stand] for stand in moved))
    return [stand.name for stand in moved]


def _clear_of(network: MapGraph, lane: int, stand: Point) -> int:
    """Returns the node `lane`, or a neighbour of it if `lane` is on a runway or right under the stand."""
    choices = [lane, *sorted(network.links[lane].keys() - network.stands, key=partial(network.length, lane))]
    clear = (n for n in choices if n not in network.runways_at and math.dist(network.at[n], stand) >= TINY)
    return next(clear, max(choices, key=lambda node: math.dist(network.at[node], stand)))


def _best_place(network: MapGraph, index: EdgeIndex, stand: Stand) -> tuple[Edge, Point] | None:
    places = index.near(stand.at, _REACH)
    places += [place for lead in stand.leads for place in index.near(lead, 2 * SHORT)]
    for edge, point in sorted(places, key=lambda place: _join_cost(network, stand, *place)):
        lead = shapely.LineString([stand.at, point])
        if not any(runway.covers(point) or lead.intersects(runway.shape) for runway in network.runways):
            # The first taxiway on the way will do, and a segment across it would need a node there.
            crossed = (p for p in index.crossed(stand.at, point) if math.dist(p[1], stand.at) >= TINY)
            return _set_back(network, stand.at, *next(crossed, (edge, point)))
    return None


def _join_cost(network: MapGraph, stand: Stand, edge: Edge, point: Point) -> float:
    """Returns how unlikely a join at this point is. Near a lead is best, or else behind the aircraft."""
    metres = math.dist(stand.at, point)
    if stand.leads:
        return metres / 4 + min(math.dist(lead, point) for lead in stand.leads)
    if stand.heading is not None:
        metres *= 1 + plane.between(plane.bearing(point, stand.at), stand.heading) / 90
    fits = network.links[edge[0]][edge[1]].max_wingspan >= stand.max_wingspan
    return metres if fits else 1.5 * metres


def _set_back(network: MapGraph, stand: Point, edge: Edge, point: Point) -> tuple[Edge, Point]:
    """Returns the place of the join, moved along its edge if the stand lies on the taxiway itself."""
    if math.dist(stand, point) >= TINY:
        return edge, point
    inner = max(edge, key=lambda node: (len(network.links[node]) > 1, math.dist(network.at[node], stand)))
    return edge, plane.towards(point, network.at[inner], min(SHORT, math.dist(point, network.at[inner])))


def _open_traps(network: MapGraph) -> list[str]:
    """Opens both ways each one-way edge that is a stand's only link to the runways, and returns the names."""
    graph, sky = network.graph(), -1
    graph.add_edges_from((sky, node) for node in network.runways_at)
    # A bridge is on every path between its two sides, so one path to each stand finds all that matter.
    paths = nx.single_source_shortest_path(graph, sky)
    used = {frozenset(step) for stand in network.stands for step in pairwise(paths.get(stand, [])[1:])}
    opened = []
    for start, end in nx.bridges(graph, root=sky):
        if frozenset((start, end)) in used and (link := network.links[start][end]).out != link.back:
            network.join(start, end, replace(link, out=True, back=True))
            opened.append(link.name)
    return opened


def _ease_turns(network: MapGraph) -> int:
    """Cuts across each corner that is too sharp for a stand to reach a runway end, and returns how many."""
    eased = sum(_ease(network, list(network.runways_at), backwards) for backwards in (False, True))
    # Every type can use the entry and the exit with the longest run, so those have to serve every stand.
    for roll in rolls_of(network, network.runways):
        eased += _ease(network, roll.exits[-1:], False) + _ease(network, roll.entries[:1], True)
    return eased


def _ease(network: MapGraph, starts: list[int], backwards: bool) -> int:
    tried: set[int] = set()
    while len(tried) < _MOST_CORNERS:
        corner = next((c for c in _blocking_corners(network, starts, backwards) if c[1] not in tried), None)
        if corner is None:
            break
        tried.add(corner[1])
        _cut_across(network, *(corner[::-1] if backwards else corner))
    return len(tried)


def _blocking_corners(network: MapGraph, starts: list[int], backwards: bool) -> list[tuple[int, int, int]]:
    """Returns the sharp corners that keep some stand out of reach from `starts`, the gentlest first."""
    steps = reached(network, starts, backwards=backwards)
    known = {node for step in steps for node in step}
    beyond = nx.DiGraph(
        (start, end)
        for start, links in network.links.items()
        for end, link in links.items()
        if start not in known and end not in known and (link.back if backwards else link.out)
    )
    layers = nx.bfs_layers(beyond.reverse(copy=False), list(network.stands & set(beyond)))
    wanted = {node for layer in layers for node in layer} - network.stands
    corners = [
        (before, node, after)
        for before, node in steps
        for after, link in network.links[node].items()
        if after in wanted and node not in network.runways_at and (link.back if backwards else link.out)
    ]
    return sorted(corners, key=lambda corner: (network.turn(*corner), corner))


def _cut_across(network: MapGraph, before: int, node: int, after: int) -> None:
    metres = min(2 * SHORT, network.length(before, node), network.length(node, after))
    places = [((node, n), plane.towards(network.at[node], network.at[n], metres)) for n in (before, after)]
    first, second = network.links[before][node], network.links[node][after]
    link = replace(second, out=first.out and second.out, back=first.back and second.back)
    start, end = network.split(places, snap=TINY)
    network.join(start, end, replace(link, max_wingspan=min(first.max_wingspan, second.max_wingspan)))
