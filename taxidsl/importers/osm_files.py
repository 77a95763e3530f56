"""OpenStreetMap's three containers, read into one form: XML, Overpass JSON and GeoJSON."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Any

from taxidsl.domain.airport import Point
from taxidsl.importers.notes import Notes, plain
from taxidsl.importers.reading import json_of, opening, position, refusal, wrong_format, xml_elements

_FORMAT = "OpenStreetMap data"


@dataclass(frozen=True, slots=True)
class Feature:
    """A node, with one point, or a way. `is_area` marks an outline."""

    tags: Mapping[str, str]
    points: tuple[Point, ...]
    is_area: bool = False


def aeroways(path: Path, notes: Notes) -> list[Feature]:
    """Whatever has an `aeroway` tag."""
    if not opening(path).lstrip().startswith("{"):
        return _from_elements(path, _xml_as_overpass(path), notes)
    document = json_of(path)
    if isinstance(document.get("elements"), list):
        _check_remark(path, document.get("remark"))
        return _from_elements(path, iter(document["elements"]), notes)
    if isinstance(document.get("features"), list):
        return _from_geojson(path, document["features"])
    raise wrong_format(path, _FORMAT)


def _check_remark(path: Path, remark: object) -> None:
    """Overpass answers a query that ran out of time with part of the data, and a remark."""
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
            }


def _from_elements(path: Path, elements: Iterator[Any], notes: Notes) -> list[Feature]:
    places: dict[object, Point] = {}
    features, ways = [], []
    element: Any = None
    incomplete = 0
    try:
        for element in elements:
            tags = _tags(element.get("tags"))
            if element.get("type") == "node" and "lat" in element:
                places[element["id"]] = point = position(element["lat"], element.get("lon"))
                features += [Feature(tags, (point,))] if "aeroway" in tags else []
            elif "aeroway" in tags:
                ways.append(element)
        for element in ways:
            points = _way_points(element, places) if element.get("type") == "way" else []
            incomplete += None in points or (element.get("type") == "way" and not points)
            runs = [tuple(filter(None, run)) for known, run in groupby(points, bool) if known]
            tags = _tags(element["tags"])
            features += [Feature(tags, run, tags.get("area") == "yes") for run in runs if len(run) > 1]
            features += [] if points else [Feature(tags, (), is_area=True)]
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        name = f"{element.get('type')} {element.get('id')}" if isinstance(element, dict) else "an element"
        raise _damaged(path, plain(name), error) from None
    if incomplete and not any(len(feature.points) > 1 for feature in features):
        hint = "end the Overpass query with `out geom;`"
        raise refusal(path, "no-network", "the ways in this file have no coordinates", hint=hint)
    notes.left_out.count("parts of ways whose nodes are not in the file", incomplete)
    return features


def _way_points(way: Mapping[str, Any], places: Mapping[object, Point]) -> Sequence[Point | None]:
    if any(way.get("geometry") or ()):
        return [point and position(point["lat"], point["lon"]) for point in way["geometry"]]
    return [places.get(node) for node in way.get("nodes", ())]


def _from_geojson(path: Path, features: list[Any]) -> list[Feature]:
    found: list[Feature] = []
    for index, feature in enumerate(features, 1):
        try:
            properties = feature.get("properties") or {}
            tags = _tags(properties.get("tags") if isinstance(properties.get("tags"), dict) else properties)
            if "aeroway" in tags and feature.get("geometry"):
                found += _shapes(tags, feature["geometry"])
        except (AttributeError, LookupError, TypeError, ValueError) as error:
            raise _damaged(path, f"feature {index}", error) from None
    return found


def _shapes(tags: Mapping[str, str], geometry: Mapping[str, Any]) -> list[Feature]:
    kind, coordinates = geometry["type"], geometry.get("coordinates")
    parts: Any = {"Point": [[coordinates]], "LineString": [coordinates], "MultiLineString": coordinates}.get(
        kind
    )
    if parts is None:
        return [Feature(tags, (), is_area=True)]
    lines = (tuple(position(point[1], point[0]) for point in part) for part in parts)
    return [Feature(tags, line, tags.get("area") == "yes") for line in lines if line]


def _tags(tags: Any) -> dict[str, str]:
    return {str(key): str(value).strip() for key, value in (tags or {}).items() if value is not None}


def _damaged(path: Path, what: str, error: Exception) -> Exception:
    reason = str(error) if isinstance(error, ValueError) else "a part of it is missing or of the wrong type"
    return refusal(path, "damaged-source", f"{what} cannot be read: {reason}")
