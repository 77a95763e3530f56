"""One call for each format, from a source file to the text of a .tx file."""

import math
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from taxidsl.domain.aircraft import AircraftType
from taxidsl.domain.airport import Airport
from taxidsl.domain.progress import working
from taxidsl.domain.runway_pavement import SAME_PLACE
from taxidsl.domain.runway_use import distance_of
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.settings import Planning, Settings, Stands
from taxidsl.inputs.maps.aptdat import read_aptdat
from taxidsl.inputs.maps.engines import CREDIT, read_engines
from taxidsl.inputs.maps.gm import read_ground
from taxidsl.inputs.maps.gm_file import read_sections
from taxidsl.inputs.maps.gm_traffic import with_traffic
from taxidsl.inputs.maps.groundnet import read_groundnet
from taxidsl.inputs.maps.light_jet import LIGHT_JET
from taxidsl.inputs.maps.notes import Notes, plain
from taxidsl.inputs.maps.osm import read_osm
from taxidsl.inputs.maps.recording import read_recording
from taxidsl.inputs.maps.repair.pipeline import repair
from taxidsl.inputs.maps.survey import Survey
from taxidsl.language import keys
from taxidsl.language.resolve.fleet import built_in
from taxidsl.language.spelling import comment, entries, name
from taxidsl.language.writer import write, write_engines

_WIDTH = 106
# From off-block to taxiing, and the part of that with the engines running, in recorded departures.
_STANDS = Stands(pushback=240.0, engine_start=150.0)


@dataclass(frozen=True, slots=True)
class Imported:
    """`text` has the whole summary among its opening comments. In `summary`, long lists are cut short."""

    text: str
    summary: str


@working("Importing the map")
def from_osm(path: Path, airport: str | None = None) -> Imported:
    notes = Notes()
    return _layout(path, read_osm(path, notes, airport), notes)


@working("Importing the map")
def from_aptdat(path: Path, airport: str | None = None) -> Imported:
    notes = Notes()
    return _layout(path, read_aptdat(path, notes, airport), notes)


@working("Importing the map")
def from_groundnet(path: Path) -> Imported:
    notes = Notes()
    return _layout(path, read_groundnet(path, notes), notes)


@working("Importing the map")
def from_gm(path: Path) -> Imported:
    notes, sections = Notes(), read_sections(path)
    ground = read_ground(path, sections, notes)
    airport, site = repair(ground.survey, path, notes)
    airport = _credited(airport, ground.survey)
    places = {node: site.local(place) for node, place in ground.places.items()}
    scenario = with_traffic(_operational(airport, built_in().types, notes), sections, places, notes)
    return Imported(write(scenario, _header(path, ground.survey.credit, notes)), notes.summary())


def from_engines(path: Path) -> Imported:
    notes = Notes()
    engines = read_engines(path, notes)
    models = {engine.name: model for engine, model in engines.items()}
    return Imported(write_engines(engines, _header(path, CREDIT, notes), models), notes.summary())


def from_recording(path: Path) -> Imported:
    notes = Notes()
    aircraft, hold, taxi = read_recording(path, built_in().aircraft, notes)
    flows = {key: round(flow, 4) for key, flow in (("hold_flow", hold), ("taxi_flow", taxi)) if flow}
    lines = [line for text in _header(path, (), notes) for line in comment(text)]
    block = f"aircraft {name(aircraft.name)} {{ {', '.join(entries(flows, keys.AIRCRAFT))} }}"
    return Imported("\n".join([*lines, "", block, ""]), notes.summary())


def _layout(path: Path, survey: Survey, notes: Notes) -> Imported:
    airport, _ = repair(survey, path, notes)
    smallest = min(aircraft.wingspan or 0.0 for aircraft in built_in().common.values())
    narrow = [name for name, node in airport.nodes.items() if node.max_wingspan < smallest]
    types = {}
    longest = max((runway.length for runway in airport.runways.values() if runway.nodes), default=math.inf)
    is_short = all(
        distance_of(aircraft, landing=False) > longest + SAME_PLACE for aircraft in built_in().common.values()
    )
    if is_short or (narrow and len(narrow) == sum(node.is_stand for node in airport.nodes.values())):
        types[LIGHT_JET.name] = LIGHT_JET
        notes.assumed.name(
            "types added so that something fits, with engines from the ICAO databank", list(types)
        )
    else:
        notes.result.name(
            "stands too small for every built-in type, which need an `aircraft` of yours", narrow
        )
    scenario = _operational(_credited(airport, survey), types, notes)
    return Imported(write(scenario, _header(path, survey.credit, notes)), notes.summary())


def _credited(airport: Airport, survey: Survey) -> Airport:
    return replace(airport, credit=" ".join(" ".join(survey.credit).split()))


def _operational(airport: Airport, types: Mapping[str, AircraftType], notes: Notes) -> Scenario:
    notes.assumed.say(
        f"the operational rules hold, and a pushback takes {_STANDS.pushback:.0f} s, "
        f"with the engines running for the last {_STANDS.engine_start:.0f} s"
    )
    return Scenario(airport, types, settings=Settings(stands=_STANDS, planning=Planning(rules="operational")))


def _header(path: Path, credit: Sequence[str], notes: Notes) -> Iterator[str]:
    for line in (
        f"Imported by taxidsl from {plain(path.name, 200)}.",
        *credit,
        "",
        *notes.lines(brief=False),
    ):
        indent = "    " if line.startswith(" ") else ""
        yield from textwrap.wrap(line, _WIDTH, subsequent_indent=indent, break_on_hyphens=False) or [""]
