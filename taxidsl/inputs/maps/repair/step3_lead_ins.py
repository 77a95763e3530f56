"""Step 3 settles which stands there are, and removes their lead-in lines for step 6 to redraw straight."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from taxidsl.domain.airport import Point
from taxidsl.inputs.import_notes import Notes
from taxidsl.inputs.maps import plane
from taxidsl.inputs.maps.pavement_names import is_for_helicopters
from taxidsl.inputs.maps.repair.map_graph import TINY, EdgeIndex, MapGraph
from taxidsl.inputs.maps.source_map import RunwayLine, SourceMap, Stand

# In metres: the longest spur that is a lead-in, and how far from straight it may be.
_LEAD_IN = 150.0
_LEAD_IN_ERROR = 25.0


def distinct_stands(source: SourceMap, runways: Sequence[RunwayLine], notes: Notes) -> list[Stand]:
    """Returns the stands without helipads, doubles and positions on a runway, each on a spot of its own."""
    spots: dict[Point, list[Stand]] = defaultdict(list)
    lined_up, doubles, moved, helipads = [], [], [], []
    for stand in source.stands:
        x, y = stand.at
        others = spots[round(x), round(y)]
        if is_for_helicopters(stand.name):
            helipads.append(stand.name)
        elif any(runway.covers(stand.at) for runway in runways):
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


def straighten_lead_ins(network: MapGraph, stands: Sequence[Stand]) -> list[Stand]:
    """Removes the spurs that serve one stand, and returns the stands with leads where those branched off."""
    nodes = {point: node for node, point in network.at.items()}
    tips = EdgeIndex(network, ((tip, other) for tip in network.dead_ends() for other in network.links[tip]))
    stands = [stand if stand.leads else _with_tip(network, stand, tips) for stand in stands]
    users = Counter(lead for stand in stands for lead in stand.leads)

    def root(stand: Stand, lead: Point) -> Point:
        node, passed = nodes.get(lead), [lead]
        while node in network.at and len(network.links[node]) == 1 and users[passed[-1]] == 1:
            (following,) = network.links[node]
            ahead = network.at[following]
            bent = any(plane.away(stand.at, ahead, point) > _LEAD_IN_ERROR for point in passed)
            if bent or math.dist(stand.at, ahead) > _LEAD_IN or len(network.links[following]) == 1:
                break
            network.remove(node)
            users[ahead] += 1
            node = following
            passed.append(ahead)
        return passed[-1]

    return [replace(stand, leads=tuple(root(stand, lead) for lead in stand.leads)) for stand in stands]


def _with_tip(network: MapGraph, stand: Stand, tips: EdgeIndex) -> Stand:
    """Returns the stand with a lead at the end of a taxiway that stops at it, if there is one."""
    ends = (network.at[edge[0]] for edge, _ in tips.near(stand.at, TINY))
    return replace(stand, leads=tuple(end for end in ends if math.dist(end, stand.at) <= TINY)[:1])
