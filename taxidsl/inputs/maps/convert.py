"""This module takes a map from its source file to the text of a .tx file."""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from taxidsl.domain.aircraft import AircraftType, Engine, EnginePoint
from taxidsl.domain.airport import Airport
from taxidsl.domain.own_rules import Group, OwnRule, UseFullLength
from taxidsl.domain.progress import working
from taxidsl.domain.runway_pavement import SAME_PLACE
from taxidsl.domain.runway_use import distance_of
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.settings import Planning, Runways, Settings, Stands, Wake
from taxidsl.inputs.import_notes import Imported, Notes
from taxidsl.inputs.maps.aptdat import read_aptdat
from taxidsl.inputs.maps.gm import read_gm
from taxidsl.inputs.maps.gm.benchmark_flights import with_traffic
from taxidsl.inputs.maps.gm.sections import read_sections
from taxidsl.inputs.maps.groundnet import read_groundnet
from taxidsl.inputs.maps.osm import read_osm
from taxidsl.inputs.maps.repair import repair
from taxidsl.inputs.maps.source_map import SourceMap
from taxidsl.language.resolve.fleet import built_in
from taxidsl.language.writer import write

# LightJet is for airfields whose stands or runways are too small for every built-in type. Its engine is
# the JT15D-1 of the ICAO Aircraft Engine Emissions Databank, issue 32. That gives only the take-off smoke
# number, of which these are the usual shares. The airframe has the round figures of a small business jet.
_ENGINE = Engine(
    "1PW035",
    rated_thrust=9790.0,
    bypass_ratio=3.3,
    points=(
        EnginePoint(0.07, fuel=0.023, NOx=1.75e-3, CO=132e-3, HC=50.5e-3, smoke=4.5),
        EnginePoint(0.30, fuel=0.051, NOx=3.44e-3, CO=40.5e-3, HC=4.43e-3, smoke=4.5),
        EnginePoint(0.85, fuel=0.124, NOx=6.77e-3, CO=3.5e-3, HC=0.01e-3, smoke=13.5),
    ),
)
_LIGHT_JET = AircraftType("LightJet", _ENGINE, 2, takeoff_mass=5400.0, landing_mass=5100.0, wingspan=14.0)
# From off-block to taxiing, and the part of that with the engines running, in recorded departures.
_STANDS = Stands(pushback=240.0, engine_start=150.0, clearance=4.5)
_SETTINGS = Settings(
    stands=_STANDS,
    planning=Planning(rules="operational"),
    wake=Wake(scheme="icao"),
    runways=Runways(reversal=300.0),
)
# Its group is not called `heavies`, which leaves that name free for the user.
_HEAVY_DEPARTURES = Group("heavy_departures", wake=("heavy", "super"), kind=("departure",))
_FULL_LENGTH = OwnRule("full_length", _HEAVY_DEPARTURES, UseFullLength())


@working("Importing the map")
def import_map(kind: str, path: Path, code: str | None = None) -> Imported:
    """Returns the .tx text for an `osm`, `aptdat`, `groundnet` or `gm` file. `code` chooses its airport."""
    notes = Notes()
    if kind == "gm":
        sections = read_sections(path)
        source, places = read_gm(path, sections, notes)
        airport, site = repair(source, path, notes)
        places = {node: site.local(place) for node, place in places.items()}
        scenario = with_traffic(_scenario(airport, source, built_in().types, notes), sections, places, notes)
    else:
        readers = {"osm": read_osm, "aptdat": read_aptdat}
        source = read_groundnet(path, notes) if kind == "groundnet" else readers[kind](path, notes, code)
        airport, _ = repair(source, path, notes)
        scenario = _scenario(airport, source, _extra_types(airport, notes), notes)
        # A benchmark's flights name the nodes at which they take off, so only the other maps get this rule.
        scenario = replace(scenario, own_rules=(_FULL_LENGTH,))
        notes.assumed.say("heavy aircraft take off from the full length of their runway")
    return Imported(write(scenario, notes.header(path, source.credit)), notes.summary())


def _extra_types(airport: Airport, notes: Notes) -> dict[str, AircraftType]:
    """Returns LightJet if no built-in type fits the airport's stands or runways, and otherwise no type."""
    common = built_in().common.values()
    smallest = min(aircraft.wingspan or 0.0 for aircraft in common)
    narrow = [name for name, node in airport.nodes.items() if node.max_wingspan < smallest]
    longest = max((runway.length for runway in airport.runways.values() if runway.nodes), default=math.inf)
    is_short = all(distance_of(aircraft, landing=False) > longest + SAME_PLACE for aircraft in common)
    if is_short or (narrow and len(narrow) == sum(node.is_stand for node in airport.nodes.values())):
        types = {_LIGHT_JET.name: _LIGHT_JET}
        notes.assumed.name("types added so that something fits, with engines from the ICAO databank", types)
        return types
    notes.result.name("stands too small for every built-in type, which need an `aircraft` of yours", narrow)
    return {}


def _scenario(
    airport: Airport, source: SourceMap, types: Mapping[str, AircraftType], notes: Notes
) -> Scenario:
    """Returns the airport with its source's credit, under the operational rules."""
    notes.assumed.say(
        f"the operational rules hold, and a pushback takes {_STANDS.pushback:.0f} s, "
        f"with the engines running for the last {_STANDS.engine_start:.0f} s"
    )
    notes.assumed.say("ICAO's wake gaps hold, and a runway needs 5 min to change direction")
    notes.assumed.say(f"every aircraft keeps {_STANDS.clearance:g} m from one that is parked")
    airport = replace(airport, credit=" ".join(" ".join(source.credit).split()))
    return Scenario(airport, types, settings=_SETTINGS)
