"""The layout in a GM benchmark file as a Survey."""

import math
import statistics
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path

from taxidsl.domain.airport import Point
from taxidsl.domain.geo import METRES_PER_DEGREE, apart
from taxidsl.inputs.import_notes import Notes
from taxidsl.inputs.maps.gm.sections import GmRow, Sections
from taxidsl.inputs.maps.pavement_names import is_helicopter_strip
from taxidsl.inputs.maps.source_map import Arc, RunwayLine, SourceMap, Stand, lines_and_stands
from taxidsl.inputs.source_files import number, position, refusal

_CREDIT = "A file in the GM benchmark format. The source's terms apply to this file too."
# A stated length may differ by this share, or by so many metres, from that between the edge's nodes.
_LENGTH_SHARE, _LENGTH_ERROR = 0.05, 5.0


def read_gm(path: Path, sections: Sections, notes: Notes) -> tuple[SourceMap, dict[str, Point]]:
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
    _compare_lengths(taxied, places, apart if geographic else math.dist, notes)
    on_runway = tuple(places[node] for node, kind in kinds.items() if kind == "runway")
    unused = sections.rows.keys() - {"general", "nodes", "edges", "aircraft"}
    notes.left_out.name("sections that the planner has rules of its own for", sorted(unused))
    credit = [_CREDIT, *sections.notice[:20]]
    holds = [places[node] for node, kind in kinds.items() if kind == "holding_point"]
    parked, runways = list(stands.values()), list(_runways(edges, places))
    return SourceMap(
        path.stem, credit, lines, parked, runways, on_runway, holds, geographic=geographic
    ), places


def _compare_lengths(
    edges: list[GmRow], places: Mapping[str, Point], distance: Callable[[Point, Point], float], notes: Notes
) -> None:
    """A segment is as long as its nodes are apart, so a schematic source is planned on the wrong lengths."""
    differing, stated, drawn = [], 0.0, 0.0
    for edge in edges:
        start, end = places.get(edge.get("start_node")), places.get(edge.get("end_node"))
        try:
            length = number(edge.get("length").replace(",", "."))
        except ValueError:
            continue
        if start and end and length > 0:
            metres = distance(start, end)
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
    """Latitudes and longitudes if the file has them, under whatever heading; or else metres."""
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
    notes.assumed.say(
        f"x and y are {'latitude and longitude' if best is places else 'longitude and latitude'}"
    )
    return best, True


def _misfit(places: Mapping[str, Point], edges: list[GmRow]) -> float:
    """How far the edges' stated lengths are from those between these latitudes and longitudes."""
    if any(abs(north) > 90 or abs(east) > 180 for north, east in places.values()):
        return math.inf
    errors = []
    for edge in edges:
        start, end = places.get(edge.get("start_node")), places.get(edge.get("end_node"))
        if start and end and edge.get("length"):
            degrees = math.hypot(end[0] - start[0], (end[1] - start[1]) * math.cos(math.radians(start[0])))
            with edge.read():
                errors.append(abs(degrees * METRES_PER_DEGREE - number(edge["length"])))
    return statistics.fmean(errors or [0.0])
