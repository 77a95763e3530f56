"""This module reads OpenStreetMap's XML, PBF, Overpass JSON and GeoJSON files into one form."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Any

from taxidsl.domain.airport import Point
from taxidsl.inputs.import_notes import Notes, plain
from taxidsl.inputs.maps.osm.tags import is_set, of_properties, tidy
from taxidsl.inputs.source_files import PBF, json_of, opening, position, refusal, wrong_format, xml_elements

_FORMAT = "OpenStreetMap data"
_CORNERS = 8


@dataclass(frozen=True, slots=True)
class Feature:
    """A tagged node, which has one point, or a way. `is_area` marks an outline."""

    tags: Mapping[str, str]
    points: tuple[Point, ...]
    is_area: bool = False


def aeroways(path: Path, notes: Notes) -> list[Feature]:
    """Returns every feature of the file that has an `aeroway` tag."""
    start = opening(path).lstrip()
    if re.match(PBF, start, re.DOTALL):
        from taxidsl.inputs.maps.osm.pbf import pbf_as_overpass  # the other containers do without osmium

        return _from_elements(path, iter(pbf_as_overpass(path)), notes)
    # JSON with a stray line before it is still JSON, and its parser says where the fault is.
    if start.startswith("<") or not re.search(r"(?m)^\s*{", start):
        return _from_elements(path, _xml_as_overpass(path), notes)
    document = json_of(path)
    if not isinstance(document, dict):
        raise wrong_format(path, _FORMAT)
    if isinstance(document.get("elements"), list):
        _check_remark(path, document.get("remark"))
        return _from_elements(path, iter(document["elements"]), notes)
    if isinstance(document.get("features"), list):
        return _from_geojson(path, document["features"])
    raise wrong_format(path, _FORMAT)


def _check_remark(path: Path, remark: object) -> None:
    """Raises InputError if Overpass remarks that its query failed, as the data is then incomplete."""
    if "error" in str(remark):
        message = f"the Overpass query did not finish: {plain(str(remark), 200)}"
        raise refusal(path, "damaged-source", message, hint="run the query again")


def _xml_as_overpass(path: Path) -> Iterator[dict[str, Any]]:
    for element in xml_elements(path, "osm", {"node", "way", "relation", "remark"}, _FORMAT):
        if element.tag == "remark":
            _check_remark(path, element.text)
        elif element.get("action") != "delete" and element.get("visible") != "false":
            members = element.findall("nd")
            yield {
                **element.attrib,
                "type": element.tag,
                "tags": {tag.get("k"): tag.get("v") for tag in element.findall("tag")},
                "nodes": [member.get("ref") for member in members],
                "geometry": [m.attrib if "lat" in m.attrib else None for m in members],
                "members": [member.attrib for member in element.findall("member")],
            }


def _from_elements(path: Path, elements: Iterator[Any], notes: Notes) -> list[Feature]:
    """Returns the aeroways among Overpass elements. A way is broken where its nodes are missing."""
    places: dict[object, Point] = {}
    features, ways = [], []
    corners: dict[object, list[object]] = {}
    element: Any = None
    incomplete = 0
    try:
        for element in elements:
            tags = tidy(element.get("tags"))
            if _element_type(element) == "way" and (nodes := element.get("nodes")):
                corners[element.get("id")] = nodes[:: len(nodes) // _CORNERS + 1]
            if _element_type(element) == "node" and "lat" in element:
                places[element["id"]] = point = position(element["lat"], element.get("lon"))
                features += [Feature(tags, (point,))] if "aeroway" in tags else []
            elif "aeroway" in tags:
                ways.append(element)
        for element in ways:
            points = _way_points(element, places) if _element_type(element) == "way" else []
            incomplete += None in points or (_element_type(element) == "way" and not points)
            runs = [tuple(filter(None, run)) for known, run in groupby(points, bool) if known]
            tags = tidy(element["tags"])
            features += [Feature(tags, run, is_set(tags, "area")) for run in runs if len(run) > 1]
            features += [] if points else [Feature(tags, _outline(element, corners, places), is_area=True)]
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        name = f"{element.get('type')} {element.get('id')}" if isinstance(element, dict) else "an element"
        raise _damaged(path, plain(name), error) from None
    if incomplete and not any(len(feature.points) > 1 and not feature.is_area for feature in features):
        hint = "end the Overpass query with `out geom;`"
        raise refusal(path, "no-network", "the ways in this file have no coordinates", hint=hint)
    notes.left_out.count("parts of ways whose nodes are not in the file", incomplete)
    return features


def _element_type(element: Mapping[str, Any]) -> str:
    """Returns `node`, `way` or `relation`. An element that has lost its `type` is judged by what it holds."""
    if element.get("type") in ("node", "way", "relation"):
        return str(element["type"])
    return "node" if "lat" in element else "way" if element.keys() & {"nodes", "geometry"} else "relation"


def _way_points(way: Mapping[str, Any], places: Mapping[object, Point]) -> Sequence[Point | None]:
    if any(way.get("geometry") or ()):
        return [point and position(point["lat"], point["lon"]) for point in way["geometry"]]
    return [places.get(node) for node in way.get("nodes", ())]


def _outline(
    relation: Mapping[str, Any], corners: Mapping[object, list[object]], places: Mapping[object, Point]
) -> tuple[Point, ...]:
    """Returns a few points of a relation's ways, which are enough to tell where it is."""
    points: list[Point | None] = []
    for member in relation.get("members", ()):
        if member.get("type") == "way":
            points += _way_points({"nodes": corners.get(member.get("ref"), ()), **member}, places)
    if centre := relation.get("center"):
        points.append(position(centre["lat"], centre["lon"]))
    return tuple(filter(None, points))


def _from_geojson(path: Path, features: list[Any]) -> list[Feature]:
    found: list[Feature] = []
    for index, feature in enumerate(features, 1):
        try:
            tags = of_properties(feature.get("properties") or {})
            if "aeroway" in tags and feature.get("geometry"):
                found += _shapes(tags, feature["geometry"])
        except (AttributeError, LookupError, TypeError, ValueError) as error:
            raise _damaged(path, f"feature {index}", error) from None
    return found


def _shapes(tags: Mapping[str, str], geometry: Mapping[str, Any]) -> list[Feature]:
    kind, coordinates = geometry["type"], geometry.get("coordinates", ())
    if kind == "GeometryCollection":
        return [feature for part in geometry["geometries"] for feature in _shapes(tags, part)]
    parts: Any = []
    match kind:
        case "Point":
            parts = [[coordinates]]
        case "MultiPoint":
            parts = [[point] for point in coordinates]
        case "LineString":
            parts = [coordinates]
        case "MultiLineString":
            parts = coordinates
        case "Polygon":
            parts = coordinates[:1]
        case "MultiPolygon":
            parts = [[point for polygon in coordinates for point in polygon[0]]]
    lines = (tuple(position(point[1], point[0]) for point in part) for part in parts)
    return [Feature(tags, line, "Polygon" in kind or is_set(tags, "area")) for line in lines if line]


def _damaged(path: Path, what: str, error: Exception) -> Exception:
    reason = str(error) if isinstance(error, ValueError) else "a part of it is missing or of the wrong type"
    return refusal(path, "damaged-source", f"{what} cannot be read: {reason}")
