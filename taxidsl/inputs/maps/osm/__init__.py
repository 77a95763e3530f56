"""This package reads OpenStreetMap's aeroways into a SourceMap."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from taxidsl.inputs.import_notes import Notes, plain
from taxidsl.inputs.maps.osm.containers import Feature, aeroways
from taxidsl.inputs.maps.osm.parking_positions import stands_of
from taxidsl.inputs.maps.osm.regions import one_airport
from taxidsl.inputs.maps.osm.tags import (
    LINES,
    TAXIWAYS,
    USED,
    direction_of,
    name_of,
    span_text,
    value_of,
    why_unused,
    wingspan_of,
)
from taxidsl.inputs.maps.plane import middle
from taxidsl.inputs.maps.source_map import Line, RunwayLine, SourceMap, Stand, Threshold, check_count
from taxidsl.inputs.source_files import refusal

_CREDIT = (
    "Map data © OpenStreetMap contributors, under the Open Database Licence (ODbL).",
    "Those terms apply to this file too: https://www.openstreetmap.org/copyright",
)


def read_osm(path: Path, notes: Notes, code: str | None = None) -> SourceMap:
    features = _by_kind(one_airport(aeroways(path, notes), code, path, notes), notes)
    lines = tuple(_line(way) for way in features["taxiway"] + features["taxilane"])
    if not lines:
        hint = "taxiways are ways tagged aeroway=taxiway or aeroway=taxilane"
        raise refusal(path, "no-network", "there is no taxiway in this file", hint=hint)
    notes.assumed.say("taxiways with no `oneway` tag are two-way")
    check_count(path, "points on taxiways", sum(len(line.points) for line in lines))
    check_count(path, "stands", max(len(features["parking_position"]), len(features["gate"])))
    positions = [(_stand(feature), feature.points) for feature in features["parking_position"]]
    stands = stands_of(positions, [_stand(gate) for gate in features["gate"]], lines, notes)
    limited = (f.tags for kind in (*TAXIWAYS, "parking_position", "gate") for f in features[kind])
    unread = [f"{name_of(t)} {span_text(t)}" for t in limited if span_text(t) and wingspan_of(t) is None]
    notes.left_out.name("wingspan limits that cannot be read, so that any aircraft may pass", unread)
    runways = [RunwayLine(name_of(way.tags), way.points[0], way.points[-1]) for way in features["runway"]]
    titles = [feature.tags["name"] for feature in features["aerodrome"] if feature.tags.get("name")]
    title = titles[0] if len(set(titles)) == 1 else path.name.split(".")[0]
    marks = ((f, f.tags.get("holding_position:type", "runway")) for f in features["holding_position"])
    holds = [middle(*mark.points) for mark, guarded in marks if "runway" in guarded.lower()]
    return SourceMap(title, _CREDIT, lines, stands, runways, (), holds, list(_thresholds(features)))


def _thresholds(features: Mapping[str, list[Feature]]) -> Iterator[Threshold]:
    """Yields the possible thresholds. A displaced piece may be drawn either way, so it gives both ends."""
    for way in features["runway"]:
        if value_of(way.tags, "runway") == "displaced_threshold":
            yield from (Threshold(at, middle(*way.points)) for at in (way.points[0], way.points[-1]))
    for mark in features["threshold"]:
        yield Threshold(middle(*mark.points), middle(*mark.points))


def _by_kind(features: Sequence[Feature], notes: Notes) -> Mapping[str, list[Feature]]:
    """Returns the usable features by their `aeroway` tag, and notes those that are left out."""
    kinds: dict[str, list[Feature]] = defaultdict(list)
    others: Counter[str] = Counter()
    unused: dict[str, list[str]] = defaultdict(list)
    for feature in features:
        kind, points, name = feature.tags["aeroway"], feature.points, name_of(feature.tags)
        ring = kind in ("runway", "parking_position") and len(points) > 2 and points[0] == points[-1]
        if kind not in USED:
            others[plain(kind)] += 1
        elif why := why_unused(feature.tags):
            unused[why].append(name)
        elif kind != "aerodrome" and (feature.is_area or ring or len(points) < 1 + (kind in LINES)):
            unused["taxiways, runways and stands that are not drawn as centrelines"].append(name)
        else:
            kinds[kind].append(feature)
    for why, names in sorted(unused.items()):
        notes.left_out.name(why, names)
    if others:
        # By name among equals, as the containers list features in different orders.
        commonest = Counter(dict(sorted(others.items()))).most_common(12)
        listed = ", ".join(f"{kind} {number:,}" for kind, number in commonest)
        notes.left_out.say(f"other aeroway features: {others.total():,} ({listed})")
    return kinds


def _line(way: Feature) -> Line:
    direction = direction_of(way.tags)
    points = way.points[::-1] if direction < 0 else way.points
    return Line(points, name_of(way.tags), direction != 0, wingspan_of(way.tags) or math.inf)


def _stand(feature: Feature) -> Stand:
    return Stand(
        name_of(feature.tags), feature.points[-1], max_wingspan=wingspan_of(feature.tags) or math.inf
    )
