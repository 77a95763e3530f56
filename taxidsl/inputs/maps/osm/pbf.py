"""This module reads the aeroways of an .osm.pbf extract, as the elements that Overpass would give."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import osmium

from taxidsl.inputs.import_notes import plain
from taxidsl.inputs.source_files import MEGABYTE, check_size, refusal

LARGEST_PBF = 500 * MEGABYTE
_SORTS = {"n": "node", "w": "way", "r": "relation"}


def pbf_as_overpass(path: Path) -> list[dict[str, Any]]:
    check_size(path, LARGEST_PBF)
    try:
        # An absolute path, as osmium takes some relative ones for addresses.
        return list(_elements(osmium.io.File(str(path.resolve()), "pbf")))
    except (RuntimeError, ValueError, IndexError) as error:
        message = f"this PBF file is damaged or cut short: {plain(str(error), 200)}"
        raise refusal(path, "damaged-source", message, hint="download it again") from None


def _elements(file: osmium.io.File) -> Iterator[dict[str, Any]]:
    """Yields the aeroways and their nodes. It reads once for each type of object, so any order will do."""
    # All the region's nodes stay inside osmium, at 16 bytes each. Its filter by id would take far more.
    places = osmium.NodeLocationsForWays(store := osmium.index.create_map("flex_mem"))
    places.ignore_errors()
    tagged = osmium.filter.KeyFilter("aeroway")
    for node in _read(file, osmium.osm.NODE, places, tagged):
        yield _node(node.id, node.location) | {"tags": dict(node.tags)}
    outlines: set[int] = set()
    for relation in _read(file, osmium.osm.RELATION, tagged):
        members = [{"type": _SORTS[member.type], "ref": member.ref} for member in relation.members]
        yield {"type": "relation", "id": relation.id, "tags": dict(relation.tags), "members": members}
        if relation.tags["aeroway"] == "aerodrome":
            outlines.update(
                member.ref for member in relation.members if member.type == "w" and member.ref > 0
            )
    unplaced: set[int] = set()
    for way in _read(file, osmium.osm.WAY, tagged, places):
        yield from _way(way, dict(way.tags), unplaced)
    if outlines:
        for way in _read(file, osmium.osm.WAY, osmium.filter.IdFilter(outlines), places):
            yield from _way(way, {}, unplaced)
    store.clear()
    # An editor gives new nodes negative ids, which the store does not hold.
    if min(unplaced, default=0) < 0:
        yield from (_node(n.id, n.location) for n in _read(file, osmium.osm.NODE) if n.id in unplaced)


def _read(file: osmium.io.File, sort: osmium.osm.osm_entity_bits, *handlers: Any) -> Iterator[Any]:
    reader: Any = osmium.FileProcessor(file, sort)
    for handler in handlers:
        reader.with_filter(handler)
    return (item for item in reader if item.visible)


def _node(number: int, location: osmium.osm.Location) -> dict[str, Any]:
    latitude, longitude = location.lat_without_check(), location.lon_without_check()
    return {"type": "node", "id": number, "lat": latitude, "lon": longitude}


def _way(way: osmium.osm.Way, tags: dict[str, str], unplaced: set[int]) -> Iterator[dict[str, Any]]:
    for node in way.nodes:
        if node.location.valid():
            yield _node(node.ref, node.location)
        else:
            unplaced.add(node.ref)
    yield {"type": "way", "id": way.id, "tags": tags, "nodes": [node.ref for node in way.nodes]}
