"""From a Survey to an Airport that can be planned on."""

import math
import statistics
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from taxidsl.domain.airport import Airport, Point
from taxidsl.inputs.maps.limits import check_count
from taxidsl.inputs.maps.notes import Notes, plain
from taxidsl.inputs.maps.pavement_names import is_for_helicopters
from taxidsl.inputs.maps.reading import refusal
from taxidsl.inputs.maps.repair import access, fillets, gaps, holding, pavement, runways, thinning
from taxidsl.inputs.maps.repair.assembly import EXIT_KNOTS, RunwayFacts, assemble
from taxidsl.inputs.maps.repair.crossings import uncross
from taxidsl.inputs.maps.repair.naming import node_names
from taxidsl.inputs.maps.repair.network import Network
from taxidsl.inputs.maps.repair.rapid_exits import with_rapid_exits
from taxidsl.inputs.maps.repair.reach import rolls_of, served_by
from taxidsl.inputs.maps.repair.siting import Site, sited
from taxidsl.inputs.maps.repair.stands import (
    REACH,
    join_stands,
    rejoin_stranded,
    straighten_lead_ins,
    undrawn,
    untangle,
)
from taxidsl.inputs.maps.repair.strips import whole_runways
from taxidsl.inputs.maps.survey import Stand, Strip, Survey


def repair(survey: Survey, path: Path, notes: Notes) -> tuple[Airport, Site]:
    """The airport, and the site that places the source's points on it."""
    site, survey = sited(survey, path, notes)
    strips = whole_runways(survey.strips, survey.on_runway, path, notes)
    network = Network.of(replace(line, name=plain(line.name)) for line in survey.lines)
    drawn = len(network.at)
    wanted = straighten_lead_ins(network, _distinct(survey.stands, strips, notes))
    _connect(network, strips, notes)
    _drop_islands(network, notes)
    thinning.draw_chords(network)
    check_count(path, "junctions and bends", len(network.at))
    _thin(network, strips)
    redrawn = f"{drawn:,} points became {len(network.at):,} nodes"
    notes.repaired.say(f"curves and junctions redrawn with straight chords: {redrawn}")
    stands = _add_stands(network, wanted, strips, notes)
    if next(network.edges(), None) is None:
        raise refusal(path, "no-network", "no taxiway is left once those along the runways are taken away")
    widths = holding.strip_widths(network, strips, survey.holds, notes)
    holds = holding.add_holding_nodes(network, strips, widths)
    notes.repaired.count("nodes added just outside a runway's strip, to hold short at", len(holds))
    uncross(network)  # a new node can part two segments that overlap
    paved = pavement.paved(network, strips)
    rolls, rapid = with_rapid_exits(network, rolls_of(paved, strips))
    notes.assumed.count(f"rapid exits, known by their angle and taken at {EXIT_KNOTS} kt", len(rapid))
    names = node_names(network, stands, strips, holds, notes)
    facts = RunwayFacts(strips, rolls, survey.thresholds, widths, rapid)
    airport = replace(assemble(plain(survey.name), network, stands, facts, names), origin=site.origin)
    reachable = served_by(paved, rolls)
    stranded = [names[node] for node in stands if node not in reachable]
    partial = [r.name for r in rolls if (r.entries or r.exits) and reachable - served_by(paved, [r])]
    _report(airport, len(wanted), stranded, partial, notes)
    return airport, site


def _distinct(stands: Sequence[Stand], strips: Sequence[Strip], notes: Notes) -> list[Stand]:
    spots: dict[Point, list[Stand]] = defaultdict(list)
    lined_up, doubles, moved, helipads = [], [], [], []
    for stand in stands:
        x, y = stand.at
        others = spots[round(x), round(y)]
        if is_for_helicopters(stand.name):
            helipads.append(stand.name)
        elif any(runways.is_on(strip, stand.at) for strip in strips):
            lined_up.append(stand.name)
        elif any(stand.name in ("", other.name) for other in others):
            doubles.append(stand.name)
        else:
            moved += [stand.name] if others else []
            others.append(replace(stand, at=(x + len(others), y)))
    notes.left_out.name("stands named as helipads", helipads)
    notes.left_out.name("start positions on a runway", lined_up)
    notes.left_out.name("stands that are listed twice", doubles)
    notes.repaired.name("stands moved a metre, off the very spot of another", moved)
    return [stand for others in spots.values() for stand in others]


def _connect(network: Network, strips: Sequence[Strip], notes: Notes) -> None:
    notes.repaired.count(
        "edges along a runway, replaced by the runway itself", runways.clear_runways(network, strips)
    )
    thinning.draw_chords(network, error=1.0)
    notes.repaired.count("nodes added where taxiways cross", gaps.join_crossings(network))
    notes.repaired.count(
        "nodes added where a taxiway crosses a runway", runways.mark_crossings(network, strips)
    )
    notes.repaired.count(f"gaps of up to {gaps.SMALL_GAP:.0f} m closed", gaps.close_gaps(network))
    stopped = f"taxiways that stopped up to {runways.STOP_SHORT:.0f} m short of a runway, taken on to it"
    notes.repaired.count(stopped, runways.reach_runways(network, strips))
    staggered = f"runway crossings staggered by up to {runways.STAGGER:.0f} m, given one node"
    notes.repaired.count(staggered, runways.line_up_crossings(network, strips))
    cut_off = f"cut-off pieces joined across up to {gaps.WIDE_GAP:.0f} m"
    notes.repaired.count(cut_off, gaps.join_pieces(network, strips))


def _drop_islands(network: Network, notes: Notes) -> None:
    """Remove the pieces that touch no runway. Without any runway, all but the largest go."""
    pieces = network.pieces()
    kept = [piece for piece in pieces if piece & network.runways.keys()] or pieces[:1]
    _drop(network, [piece for piece in pieces if piece not in kept], "cut-off pieces of taxiway", notes)


def _drop(network: Network, pieces: list[set[int]], what: str, notes: Notes) -> None:
    names = [{link.name for node in piece for link in network.links[node].values()} for piece in pieces]
    notes.left_out.name(what, ["/".join(sorted(found - {""})) for found in names if found])
    for node in set().union(*pieces):
        network.remove(node)


def _thin(network: Network, strips: Sequence[Strip]) -> None:
    """Each step makes room for the others, so go round until nothing changes."""
    for _ in range(8):
        before = set(network.edges())
        thinning.draw_chords(network)
        fillets.drop_fillets(network)
        fillets.close_forks(network)
        thinning.merge_close_nodes(network)
        gaps.join_crossings(network)
        runways.mark_crossings(network, strips)
        runways.clear_runways(network, strips)
        if set(network.edges()) == before:
            break


def _add_stands(
    network: Network, wanted: Sequence[Stand], strips: Sequence[Strip], notes: Notes
) -> Mapping[int, Stand]:
    stands = join_stands(network, wanted, strips, network.edges())
    joined = set(stands.values())
    far = [stand.name for stand in wanted if stand not in joined]
    notes.left_out.name(f"stands with no connected taxiway within {REACH:.0f} m", far)
    if guessed := undrawn(network, stands):
        notes.assumed.say(
            f"stands joined by a straight line that the source does not draw: {len(guessed):,} "
            f"(median {statistics.median(guessed):.0f} m, longest {max(guessed):.0f} m)"
        )
    if stands and network.runways:
        opened = access.open_traps(network)
        notes.repaired.name("one-way segments made two-way, as a stand's only access", opened)
        notes.repaired.count("corners too sharp to turn, cut across", access.ease_turns(network, strips))
        moved = rejoin_stranded(network, stands, strips)
        notes.repaired.name("stands joined to another taxiway, as no legal route served theirs", moved)
    untangle(network)
    notes.repaired.count("segments that crossed another, joined to it", uncross(network))
    if stands and network.runways:
        _drop_unused(network, strips, notes)
    return stands


def _drop_unused(network: Network, strips: Sequence[Strip], notes: Notes) -> None:
    pads = pavement.take_out_turn_pads(network, strips)
    if metres := thinning.prune_dead_ends(network):
        notes.left_out.say(f"dead ends that lead to no stand and no runway: {math.ceil(metres):,} m")
    joined = pavement.join_runways(network, strips)
    notes.repaired.count("nodes added where runways cross, as the only way between them", joined)
    idle = [piece for piece in pavement.paved(network, strips).pieces() if not piece & network.stands]
    _drop(network, idle, "pieces of taxiway that nothing joins to the stands", notes)
    notes.repaired.count(
        "turn pads, each made a node of its runway", len(pavement.add_turn_pads(network, pads))
    )


def _report(airport: Airport, wanted: int, stranded: list[str], partial: list[str], notes: Notes) -> None:
    stands = sum(node.is_stand for node in airport.nodes.values())
    notes.result.say(
        f"nodes: {len(airport.nodes):,}; segments: {len(airport.segments):,}; stands: {stands:,}; "
        f"runways: {', '.join(airport.runways) or 'none'}"
    )
    displaced = (end for runway in airport.runways.values() for end in runway.ends if end.displaced)
    notes.result.name("displaced thresholds", [f"{end.name} {end.displaced:.0f} m" for end in displaced])
    if not wanted:
        notes.result.say("the source has no stands: add some before planning")
    if not airport.runways_at:
        notes.result.say("no taxiway meets a runway: add one, with its nodes, before planning")
    elif wanted:
        reachable = stands - len(stranded)
        share = math.floor(100 * reachable / wanted)
        notes.result.say(
            f"stands with a route from a runway and to one: {reachable:,} of {wanted:,} ({share} %)"
        )
        notes.result.name("stands that one-way rules or sharp turns keep from the runways", stranded)
        notes.result.name("runway ends that some of the other stands have no route to or from", partial)
        unused = [runway.name for runway in airport.runways.values() if not runway.nodes]
        notes.result.name("runways that no taxiway from a stand meets", unused)
