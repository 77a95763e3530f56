"""For the formats in which stands are nodes of the taxi graph."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from taxidsl.domain.airport import Point
from taxidsl.inputs.maps.notes import Notes
from taxidsl.inputs.maps.survey import Line, Stand


@dataclass(frozen=True, slots=True)
class Arc:
    start: str
    end: str
    name: str
    one_way: bool


def lines_and_stands(
    arcs: Iterable[Arc], places: Mapping[str, Point], stands: Mapping[str, Stand], notes: Notes
) -> tuple[tuple[Line, ...], tuple[Stand, ...]]:
    """An arc at a stand becomes one of its leads, because no route passes through a stand."""
    lines, loose = [], 0
    leads: dict[str, dict[Point, None]] = defaultdict(dict)
    for arc in arcs:
        if arc.start not in places or arc.end not in places:
            loose += 1
        elif arc.start in stands or arc.end in stands:
            stand, other = (arc.start, arc.end) if arc.start in stands else (arc.end, arc.start)
            leads[stand] |= {} if other in stands else {places[other]: None}
        else:
            lines.append(Line((places[arc.start], places[arc.end]), arc.name, arc.one_way))
    notes.left_out.count("edges to a node that is not in the file", loose)
    return tuple(lines), tuple(replace(stand, leads=tuple(leads[key])) for key, stand in stands.items())
