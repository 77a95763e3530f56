"""Adds the runways as pavement to the airport that a file draws, as the operational rules ask."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import count, pairwise

from taxidsl.domain.airport import Airport, Node, Runway, Segment

SAME_PLACE = 1.0
"""Two points within this many metres along a runway count as one place."""


def with_pavement(airport: Airport) -> Airport:
    """Returns the airport with a node at each runway end, and segments that join each runway's nodes."""
    if airport.paved:
        return airport
    nodes, segments, runways = dict(airport.nodes), list(airport.segments), {}
    joined = {frozenset(step) for step in airport.steps}
    for runway in airport.runways.values():
        ends = list(_missing_ends(airport, runway, nodes))
        nodes.update((node.name, node) for node in ends)
        runways[runway.name] = runway = replace(runway, nodes=(*runway.nodes, *(node.name for node in ends)))
        for a, b in pairwise(runway.in_line(nodes)):
            if frozenset((a.name, b.name)) not in joined and (a.x, a.y) != (b.x, b.y):
                joined.add(frozenset((a.name, b.name)))
                segments.append(Segment(a.name, b.name, runway=runway.name))
    return replace(airport, nodes=nodes, segments=tuple(segments), runways=runways, paved=True)


def as_drawn(airport: Airport) -> Airport:
    """Returns the airport without what `with_pavement` added."""
    if not airport.paved:
        return airport
    nodes = {name: node for name, node in airport.nodes.items() if node.runway is None}
    segments = tuple(segment for segment in airport.segments if segment.runway is None)
    runways = {
        name: replace(runway, nodes=tuple(node for node in runway.nodes if node in nodes))
        for name, runway in airport.runways.items()
    }
    return replace(airport, nodes=nodes, segments=segments, runways=runways, paved=False)


def _missing_ends(airport: Airport, runway: Runway, taken: Collection[str]) -> Iterator[Node]:
    """Yields a node for each end of the runway that has none, named `09.start` or else `09.end`."""
    first, last = runway.directions[0], runway.directions[-1]
    start, end = runway.thresholds(first)
    along = [runway.along(first, node) for node in runway.in_line(airport.nodes)]
    if min(along, default=runway.length) > SAME_PLACE:
        yield Node(_unused(f"{first}.start", airport, taken), *start, runway=runway.name)
    if max(along, default=0.0) < runway.length - SAME_PLACE:
        name = f"{first}.end" if first == last else f"{last}.start"
        yield Node(_unused(name, airport, taken), *end, runway=runway.name)


def _unused(name: str, airport: Airport, taken: Collection[str]) -> str:
    numbered = (name if number == 1 else f"{name}{number}" for number in count(1))
    return next(name for name in numbered if name not in taken and not airport.runway_named(name))
