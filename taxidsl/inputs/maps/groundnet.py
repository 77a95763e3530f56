"""This module reads FlightGear's groundnet.xml, and the runways in the threshold file beside it."""

import math
import re
from pathlib import Path
from xml.etree.ElementTree import Element

from taxidsl.domain.airport import Point
from taxidsl.inputs.import_notes import Notes, plain
from taxidsl.inputs.maps.pavement_names import is_for_helicopters
from taxidsl.inputs.maps.source_map import (
    Arc,
    RunwayLine,
    SourceMap,
    Stand,
    Threshold,
    lines_and_stands,
    runway_with_ends,
)
from taxidsl.inputs.source_files import number, parsing, position, refusal, xml_elements

_CREDIT = (
    "A FlightGear ground network. FlightGear's scenery is under the GNU General Public License,",
    "version 2 or later. The source's terms apply to this file too.",
)
_NO_NAMES = ("route", "pushback", "taxiway", "unnamed")  # what editors fill in


def read_groundnet(path: Path, notes: Notes) -> SourceMap:
    places: dict[str, Point] = {}
    stands: dict[str, Stand] = {}
    helipads: dict[str, None] = {}
    arcs, on_runway, holds = [], [], []
    for element in xml_elements(path, "groundnet", {"Parking", "node", "arc"}, "a FlightGear ground network"):
        if element.tag == "arc":
            arcs.append(_arc(element))
            continue
        index = element.get("index", "").strip()
        with parsing(path, f"{element.tag} {plain(index)}"):
            places[index] = at = position(_degrees(element.get("lat", "")), _degrees(element.get("lon", "")))
            if element.tag == "Parking":
                stands[index] = _stand(element, at)
                users = element.get("type", "").strip().lower()
                helipads |= {index: None} if users == "vtol" or is_for_helicopters(users) else {}
        on_runway += [at] if _is_set(element, "isOnRunway") else []
        holds += [at] if element.get("holdPointType", "").strip().lower() == "normal" else []
    lines, stands = lines_and_stands(arcs, places, stands, notes)
    notes.left_out.name("stands for helicopters only", [stands.pop(index).name for index in helipads])
    if not lines:
        raise refusal(path, "no-network", "this ground network has no taxiways: no arc joins two taxi nodes")
    notes.assumed.say("a stand takes a wingspan of twice its radius")
    code = path.name.split(".")[0]
    runways, thresholds = _runways(path, code, notes)
    return SourceMap(code, _CREDIT, lines, list(stands.values()), runways, on_runway, holds, thresholds)


def _is_set(element: Element, flag: str) -> bool:
    return element.get(flag, "").strip().lower() in ("1", "true")


def _arc(element: Element) -> Arc:
    """Returns an arc. It is one-way unless it is a pushback route, along which aircraft also taxi in."""
    name = element.get("name", "").strip()
    start, end = element.get("begin", "").strip(), element.get("end", "").strip()
    return Arc(start, end, "" if name.lower() in _NO_NAMES else name, not _is_set(element, "isPushBackRoute"))


def _degrees(text: str) -> float:
    """Returns the degrees in a plain number or in text such as `W0 27.5`, which is -0.458."""
    match = re.fullmatch(r"\s*([NSEW])\s*([0-9]{1,3})\s+([0-9]{1,2}(?:[.,][0-9]*)?)\s*", text.upper())
    if match is None:
        return number(text)
    return (-1 if match[1] in "SW" else 1) * (int(match[2]) + float(match[3].replace(",", ".")) / 60)


def _stand(element: Element, at: Point) -> Stand:
    name = element.get("name", "").strip() + element.get("number", "").strip()
    heading = number(element.get("heading")) if element.get("heading") else None
    radius = number(element.get("radius", "").upper().strip().removesuffix("M") or 0)
    return Stand(name, at, (), heading, round(2 * radius, 1) if 1 <= radius < 1000 else math.inf)


def _runways(groundnet: Path, code: str, notes: Notes) -> tuple[list[RunwayLine], list[Threshold]]:
    wanted = f"{code}.threshold.xml"
    beside = (file for file in sorted(groundnet.parent.iterdir()) if file.name.lower() == wanted.lower())
    if (path := next(beside, None)) is None:
        notes.assumed.say(f"there is no {plain(wanted)} beside the source to name and place the runways")
        return [], []
    runways: list[RunwayLine] = []
    thresholds: list[Threshold] = []
    for runway in xml_elements(path, "PropertyList", {"runway"}, "a FlightGear threshold file"):
        ends = runway.findall("threshold")
        name = "/".join(end.findtext("rwy", "") for end in ends)
        with parsing(path, f"runway {plain(name)}"):
            points = [position(end.findtext("lat"), end.findtext("lon")) for end in ends]
            displaced = [number(end.findtext("displ-m", "").strip() or 0) for end in ends]
            stopways = [number(end.findtext("stopw-m", "").strip() or 0) for end in ends]
        if len(points) == 2:
            line, its_thresholds = runway_with_ends(name, points, displaced, stopways)
            runways.append(line)
            thresholds += its_thresholds
        else:
            notes.left_out.name("runways that do not have two thresholds", [name])
    return runways, thresholds
