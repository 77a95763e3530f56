"""This module interprets OpenStreetMap's tags, in the many ways that mappers and exporters spell them."""

import re
from collections.abc import Mapping
from typing import Any

from taxidsl.inputs.maps.pavement_names import is_for_helicopters, is_helicopter_strip, is_stopway
from taxidsl.inputs.maps.source_map import WINGSPANS

Tags = Mapping[str, str]

TAXIWAYS = ("taxiway", "taxilane")
LINES = (*TAXIWAYS, "runway")
USED = (*LINES, "parking_position", "gate", "aerodrome", "holding_position", "threshold")
_KINDS = (*USED, "apron", "terminal", "hangar", "helipad", "heliport", "stopway", "blast_pad", "jet_bridge")
_CLOSED = ("disused", "abandoned", "construction", "proposed", "closed")
_SPAN_KEYS = ("maxspan", "maxwingspan", "max_wingspan", "wingspan", "maxspan:physical")
_NO_LIMIT = ("", "none", "no", "default", "unlimited")
# Each unit's spellings, and its metres.
_UNITS = {
    r"(?:m|met(?:er|re)s?)?": 1.0,
    r"ft|feet|foot|['′’]": 0.3048,
    r"in|inch(?:es)?|[\"″”]|''|’’": 0.0254,
    r"cm": 0.01,
    r"mm": 0.001,
    r"km": 1000.0,
    r"yds?|yards?": 0.9144,
    r"mi": 1609.344,
    r"nmi": 1852.0,
}
_PART = re.compile(r"([0-9]{1,6}(?:[.,][0-9]+)?)([^0-9]*)")
_NARROWEST, _WIDEST = 1.0, 1000.0


def tidy(tags: Any) -> dict[str, str]:
    """Returns tags as text with lower-case keys: `true` becomes `yes`, `36.0` becomes `36`, and blanks go."""
    found = {}
    for key, value in (tags or {}).items():
        if isinstance(value, bool):
            value = "yes" if value else "no"
        elif isinstance(value, float) and value.is_integer():
            value = int(value)
        if value is not None and (text := str(value).strip()):
            found[str(key).strip().lower()] = text
    if "aeroway" in found:
        found["aeroway"] = _word(found["aeroway"])
    return found


def of_properties(properties: Any) -> dict[str, str]:
    """Returns a GeoJSON feature's tags, even if GDAL has packed them or an exporter has renamed `aeroway`."""
    tags = tidy(properties.get("tags") if isinstance(properties.get("tags"), dict) else properties)
    packed = re.findall(r'"([^"]*)"=>"((?:[^"\\]|\\.)*)"', tags.get("other_tags", ""))
    tags = tidy({key: re.sub(r"\\(.)", r"\1", value) for key, value in packed}) | tags
    for key in ("type", "class", "kind"):
        if (kind := _word(tags.get(key, ""))) in (*_KINDS, "stand"):
            tags.setdefault("aeroway", "parking_position" if kind == "stand" else kind)
    return tags


def _word(value: str) -> str:
    return re.sub(r"[ -]", "_", value.lower())


def value_of(tags: Tags, key: str) -> str:
    """Returns a tag's value in lower case with underscores, or "" if the tag is absent."""
    return _word(tags.get(key, ""))


def is_set(tags: Tags, key: str) -> bool:
    return value_of(tags, key) not in ("", "no", "false", "0")


def name_of(tags: Tags) -> str:
    return tags.get("ref") or re.sub(r"(?i)^(taxiway|taxilane|twy|stand|gate) +", "", tags.get("name", ""))


def direction_of(tags: Tags) -> int:
    """Returns 1 for a way that is one-way as drawn, -1 for the reverse, and 0 for a two-way one."""
    rule = tags.get("oneway", "").lower()
    return 1 if rule in ("yes", "true", "1") else -1 if rule in ("-1", "reverse") else 0


def why_unused(tags: Tags) -> str:
    """Returns the summary's heading for a feature that aeroplanes do not use, or "" if they do use it."""
    kind = tags["aeroway"]
    if any(is_set(tags, key) or value_of(tags, kind) == key for key in _CLOSED):
        return "disused or unfinished taxiways, runways and stands"
    if kind != "aerodrome" and _is_for_helicopters(tags):
        return "strips, taxiways and stands for helicopters"
    if kind != "runway":
        return ""
    if any(is_stopway(tags.get(key, "")) for key in ("runway", "ref", "name", "type")):
        return "stopways and blast pads"
    if any(is_stopway(key) and ":" not in key and value_of(tags, key) == "yes" for key in tags):
        return "stopways and blast pads"
    return "water runways" if value_of(tags, "surface") == "water" else ""


def _is_for_helicopters(tags: Tags) -> bool:
    kind = tags["aeroway"]
    if kind == "runway" and (is_helicopter_strip(name_of(tags)) or is_for_helicopters(tags.get("name", ""))):
        return True
    remarks = (tags.get(key, "") for key in ("description", "note", "designation"))
    if kind == "runway" and not name_of(tags) and any(map(is_for_helicopters, remarks)):
        return True
    # `aircraft=helicopter;airplane` and `helicopter=yes` only add helicopters to the others.
    purposes = (tags.get(key, "") for key in (kind, f"{kind}:type", "aircraft", "aircraft:type"))
    is_only = any(all(map(is_for_helicopters, purpose.split(";"))) for purpose in purposes)
    return is_only or value_of(tags, "helicopter") in ("designated", "only")


def span_text(tags: Tags) -> str:
    """Returns the wingspan limit as it is written, or "" if there is none."""
    return next((tags[key] for key in _SPAN_KEYS if tags.get(key, "").lower() not in _NO_LIMIT), "")


def wingspan_of(tags: Tags) -> float | None:
    """Returns the wingspan limit in metres, the least of several, or None if none can be read."""
    spans = [_span(text.strip()) for text in span_text(tags).lower().split(";") if text.strip()]
    known = [span for span in spans if span is not None and _NARROWEST <= span < _WIDEST]
    return round(min(known), 1) if known and len(known) == len(spans) else None


def _span(text: str) -> float | None:
    """Returns the metres in text such as `36`, `36,5 m`, `118 ft`, `118'1"`, `<36m` or `code C`."""
    if letter := re.fullmatch(r"(?:icao )?(?:code )?([a-f])", text):
        return WINGSPANS[letter[1].upper()]
    text = re.sub(r"^(?:<=?|≤|max\.?)\s*", "", text)
    parts = _PART.findall(text)
    if not parts or "".join(map("".join, parts)) != text:
        return None
    units = [_metres_in(unit.strip().rstrip("-. ")) for _, unit in parts]
    if len(parts) == 2 and units[0] == _metres_in("ft") and (units[1] == _metres_in("in") or not parts[1][1]):
        units[1] = _metres_in("in")
    elif len(parts) > 1:
        return None
    return sum(float(figure.replace(",", ".")) * unit for (figure, _), unit in zip(parts, units, strict=True))


def _metres_in(unit: str) -> float:
    """Returns the metres in one of a unit, or 0 if the unit is not known."""
    return next((metres for spellings, metres in _UNITS.items() if re.fullmatch(spellings, unit)), 0.0)
