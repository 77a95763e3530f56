"""OpenStreetMap's aeroways as a Survey."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from taxidsl.importers.limits import check_count
from taxidsl.importers.notes import Notes, plain
from taxidsl.importers.osm_files import Feature, aeroways
from taxidsl.importers.osm_stands import stands_of
from taxidsl.importers.reading import refusal
from taxidsl.importers.repair.plane import middle
from taxidsl.importers.survey import Line, Stand, Strip, Survey, Threshold

_CREDIT = (
    "Map data © OpenStreetMap contributors, under the Open Database Licence (ODbL).",
    "Those terms apply to this file too: https://www.openstreetmap.org/copyright",
)
_USED = (
    "taxiway",
    "taxilane",
    "runway",
    "parking_position",
    "gate",
    "aerodrome",
    "holding_position",
    "threshold",
)
_FOOT = 0.3048


def read_osm(path: Path, notes: Notes) -> Survey:
    features = _by_kind(aeroways(path, notes), notes)
    lines = tuple(_line(way) for way in features["taxiway"] + features["taxilane"])
    if not lines:
        hint = "taxiways are ways tagged aeroway=taxiway or aeroway=taxilane"
        raise refusal(path, "no-network", "there is no taxiway in this file", hint=hint)
    notes.assumed.say("taxiways with no `oneway` tag are two-way")
    check_count(path, "points on taxiways", sum(len(line.points) for line in lines))
    check_count(path, "stands", len(features["parking_position"]))
    stands = stands_of([(_stand(f), f.points) for f in features["parking_position"]], lines, notes)
    if stands:
        notes.left_out.count("passenger gates, as the stands themselves are mapped", len(features["gate"]))
    else:
        stands = [_stand(gate) for gate in features["gate"]]
        notes.assumed.count("passenger gates taken for stands, as no parking position is mapped", len(stands))
    strips = (Strip(_name(way.tags), way.points[0], way.points[-1]) for way in features["runway"])
    titles = [feature.tags["name"] for feature in features["aerodrome"] if feature.tags.get("name")]
    title = titles[0] if len(set(titles)) == 1 else path.name.split(".")[0]
    holds = (
        middle(*mark.points)
        for mark in features["holding_position"]
        if "runway" in mark.tags.get("holding_position:type", "runway")
    )
    thresholds = tuple(_thresholds(features))
    return Survey(
        title, _CREDIT, lines, tuple(stands), tuple(strips), thresholds=thresholds, holds=tuple(holds)
    )


def _thresholds(features: Mapping[str, list[Feature]]) -> Iterator[Threshold]:
    """The piece before a displaced threshold may be drawn either way: the end that is farther in counts."""
    for way in features["runway"]:
        if way.tags.get("runway") == "displaced_threshold":
            yield from (Threshold(at, middle(*way.points)) for at in (way.points[0], way.points[-1]))
    for mark in features["threshold"]:
        yield Threshold(middle(*mark.points), middle(*mark.points))


def _by_kind(features: Sequence[Feature], notes: Notes) -> Mapping[str, list[Feature]]:
    kinds: dict[str, list[Feature]] = defaultdict(list)
    others: Counter[str] = Counter()
    closed, shapeless = [], []
    for feature in features:
        kind, points = feature.tags["aeroway"], feature.points
        ring = kind in ("runway", "parking_position") and len(points) > 2 and points[0] == points[-1]
        if kind not in _USED:
            others[plain(kind)] += 1
        elif any(feature.tags.get(key, "no") != "no" for key in ("disused", "abandoned", "construction")):
            closed.append(_name(feature.tags))
        elif kind != "aerodrome" and (feature.is_area or ring or len(points) < 1 + (kind in _USED[:3])):
            shapeless.append(_name(feature.tags))
        else:
            kinds[kind].append(feature)
    notes.left_out.name("disused or unfinished taxiways, runways and stands", closed)
    notes.left_out.name("taxiways, runways and stands that are not drawn as centrelines", shapeless)
    if others:
        listed = ", ".join(f"{kind} {number:,}" for kind, number in others.most_common(12))
        notes.left_out.say(f"other aeroway features: {others.total():,} ({listed})")
    return kinds


def _name(tags: Mapping[str, str]) -> str:
    return tags.get("ref") or re.sub(r"(?i)^(taxiway|taxilane|twy|stand|gate) +", "", tags.get("name", ""))


def _line(way: Feature) -> Line:
    rule = way.tags.get("oneway", "no")
    points = way.points[::-1] if rule == "-1" else way.points
    return Line(points, _name(way.tags), rule in ("yes", "true", "1", "-1"), _wingspan(way.tags))


def _stand(feature: Feature) -> Stand:
    return Stand(_name(feature.tags), feature.points[-1], max_wingspan=_wingspan(feature.tags))


def _wingspan(tags: Mapping[str, str]) -> float:
    text = tags.get("maxspan") or tags.get("maxwingspan") or tags.get("wingspan") or ""
    if match := re.fullmatch(r"([1-9][0-9]{0,2}(?:[.,][0-9]+)?) *(m|ft|')?", text):
        return round(float(match[1].replace(",", ".")) * (_FOOT if match[2] in ("ft", "'") else 1), 1)
    return math.inf
