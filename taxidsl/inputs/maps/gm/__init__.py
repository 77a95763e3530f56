"""This package reads the GM benchmark format: its layout here, and its movements in `benchmark_flights`."""

import math
import statistics
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path

from taxidsl.domain.airport import Point
from taxidsl.domain.geo import apart
from taxidsl.inputs.import_notes import Notes
from taxidsl.inputs.maps.gm.sections import GmRow, Sections
from taxidsl.inputs.maps.pavement_names import is_helicopter_strip
from taxidsl.inputs.maps.source_map import Arc, RunwayLine, SourceMap, Stand, lines_and_stands
from taxidsl.inputs.source_files import number, position, refusal

_CREDIT = "A file in the GM benchmark format. The source's terms apply to this file too."
# A stated length may differ by this share, or by so many metres, from that between the edge's nodes.
_LENGTH_SHARE, _LENGTH_ERROR = 0.05, 5.0


def read_gm(path: Path, sections: Sections, notes: Notes) -> tuple[SourceMap, dict[str, Point]]:
    """Returns the layout, and the place of every node by its id, which the movements refer to."""
    nodes, edges = sections.rows["nodes"], sections.rows["edges"]
    if not nodes or not edges:
        cause = "" if sections.closed else ", and it has no %END: it may be cut short"
        raise refusal(path, "no-network", f"this file has no {'edges' if nodes else 'nodes'}{cause}")
    if not sections.closed:
        notes.assumed.say("the source has no %END, and is taken to be complete")
    places, geographic = _places(nodes, edges, notes)
    kinds = {row["node_id"]: row.get("specification").lower() for row in nodes}
    stands = {
        row["node_id"]: Stand(row.get("name", "node_id"), places[row["node_id"]])
        for row in nodes
        if kinds[row["node_id"]] == "gate"
    }
    taxied = [edge for edge in edges if not (_is_runway(edge) and is_helicopter_strip(edge.get("name")))]
    lines, stands = lines_and_stands(map(_arc, taxied), places, stands, notes)
    _compare_lengths(_lengths(taxied, places, geographic), notes)
    on_runway = tuple(places[node] for node, kind in kinds.items() if kind == "runway")
    unused = sections.rows.keys() - {"general", "nodes", "edges", "aircraft"}
    notes.left_out.name("sections that the planner has rules of its own for", sorted(unused))
    credit = [_CREDIT, *sections.notice[:20]]
    holds = [places[node] for node, kind in kinds.items() if kind == "holding_point"]
    parked, runways = list(stands.values()), list(_runways(edges, places))
    return SourceMap(
        path.stem, credit, lines, parked, runways, on_runway, holds, geographic=geographic
    ), places


def _lengths(
    edges: list[GmRow], places: Mapping[str, Point], geographic: bool
) -> Iterator[tuple[GmRow, float, float]]:
    """Yields each edge that states a length, with that length and the metres between its nodes."""
    for edge in edges:
        with suppress(KeyError, ValueError):
            ends = places[edge["start_node"]], places[edge["end_node"]]
            if (stated := number(edge["length"].replace(",", "."))) > 0:
                yield edge, stated, apart(*ends) if geographic else math.dist(*ends)


def _compare_lengths(lengths: Iterable[tuple[GmRow, float, float]], notes: Notes) -> None:
    """Warns of edges whose stated length is not the distance between their nodes, which plans go by."""
    differing, stated, drawn = [], 0.0, 0.0
    for edge, length, metres in lengths:
        if not math.isclose(length, metres, rel_tol=_LENGTH_SHARE, abs_tol=_LENGTH_ERROR):
            differing.append(edge.get("edge_id") or f"line {edge.line}")
            stated, drawn = stated + length, drawn + metres
    notes.result.name(
        f"warning: stated lengths are not used, and {stated:,.0f} m will be planned as the {drawn:,.0f} m "
        "between the nodes; edges whose length differs",
        differing,
    )


def _is_runway(edge: GmRow) -> bool:
    return edge.get("specification", "type").lower() in ("runway", "taxiwayrunway")


def _arc(edge: GmRow) -> Arc:
    with edge.read():
        # A gate's edge is named for the gate, and a runway's for the runway: neither is a taxiway's name.
        name = "" if _is_runway(edge) or edge.get("specification") == "gate" else edge.get("name")
        return Arc(edge["start_node"], edge["end_node"], name, edge.get("directed") == "1")


def _runways(edges: list[GmRow], places: Mapping[str, Point]) -> Iterator[RunwayLine]:
    """Yields a runway between the farthest nodes of the edges with one name. A nameless edge is a piece."""
    nodes: dict[tuple[str, int], list[Point]] = defaultdict(list)
    for edge in filter(_is_runway, edges):
        if edge["start_node"] in places and edge["end_node"] in places:
            name = edge.get("name")
            nodes[name, 0 if name else edge.line] += places[edge["start_node"]], places[edge["end_node"]]
    for (name, _), points in nodes.items():
        start = max(points, key=partial(math.dist, points[0]))
        yield RunwayLine(name, start, max(points, key=partial(math.dist, start)))


def _places(nodes: list[GmRow], edges: list[GmRow], notes: Notes) -> tuple[dict[str, Point], bool]:
    """Returns each node's place, and whether places are latitudes and longitudes and not metres."""
    located = all(row.get("lat") and row.get("lon") for row in nodes)
    located = located and len({(row["lat"], row["lon"]) for row in nodes}) > 1
    places = {}
    for row in nodes:
        with row.read():
            place = position(row["lat"], row["lon"]) if located else (number(row["x"]), number(row["y"]))
            places[row["node_id"]] = place
    if located:
        return places, True
    spans = [max(axis) - min(axis) for axis in zip(*places.values(), strict=True)]
    if max(spans) >= 1:  # no airport is a degree wide, or less than a metre
        return places, False
    swapped = {node: (y, x) for node, (x, y) in places.items()}
    best = min((places, swapped), key=lambda reading: _misfit(reading, edges))
    if math.isinf(_misfit(best, edges)):
        return places, False
    order = "latitude and longitude" if best is places else "longitude and latitude"
    notes.assumed.say(f"x and y are {order}")
    return best, True


def _misfit(places: Mapping[str, Point], edges: list[GmRow]) -> float:
    """Returns the mean error of the edges' stated lengths, if `places` are latitudes and longitudes."""
    if any(abs(north) > 90 or abs(east) > 180 for north, east in places.values()):
        return math.inf
    errors = [abs(stated - metres) for _, stated, metres in _lengths(edges, places, geographic=True)]
    return statistics.fmean(errors or [0.0])
