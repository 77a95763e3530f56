"""This package repairs a map of any format, in the nine steps that `repair` runs in order."""

from dataclasses import replace
from pathlib import Path

from taxidsl.domain.airport import Airport
from taxidsl.inputs.import_notes import Notes
from taxidsl.inputs.maps.repair.map_graph import MapGraph
from taxidsl.inputs.maps.repair.step1_site import Site, place_in_metres
from taxidsl.inputs.maps.repair.step2_runways import whole_runways
from taxidsl.inputs.maps.repair.step3_lead_ins import distinct_stands, straighten_lead_ins
from taxidsl.inputs.maps.repair.step4_connect import connect
from taxidsl.inputs.maps.repair.step5_simplify import simplify
from taxidsl.inputs.maps.repair.step6_stands import add_stands
from taxidsl.inputs.maps.repair.step7_prune import prune
from taxidsl.inputs.maps.repair.step8_holding import add_holding_nodes, strip_widths
from taxidsl.inputs.maps.repair.step9_assemble import assemble
from taxidsl.inputs.maps.source_map import SourceMap
from taxidsl.inputs.source_files import refusal


def repair(source: SourceMap, path: Path, notes: Notes) -> tuple[Airport, Site]:
    """Returns an airport that can be planned on, and the site that turns source points into its metres.

    Every repair and assumption is entered in `notes`. Raises InputError if the map is too large or empty.
    """
    site, source = place_in_metres(source, path, notes)
    network = MapGraph(source.lines, whole_runways(source.runways, source.on_runway, path, notes))
    drawn = len(network.at)
    wanted = straighten_lead_ins(network, distinct_stands(source, network.runways, notes))
    connect(network, notes)
    simplify(network, path)
    redrawn = f"{drawn:,} points became {len(network.at):,} nodes"
    notes.repaired.say(f"curves and junctions redrawn with straight chords: {redrawn}")
    add_stands(network, wanted, notes)
    prune(network, notes)
    if next(network.edges(), None) is None:
        raise refusal(path, "no-network", "no taxiway is left once those along the runways are taken away")
    widths = strip_widths(network, source.holds, notes)
    holds = add_holding_nodes(network, widths, notes)
    airport = assemble(network, source, widths, holds, len(wanted), notes)
    return replace(airport, origin=site.centre if site.geographic else None), site
