"""Routes and places in a controller's words."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise, takewhile

from taxidsl.domain.airport import Airport, Node, Runway
from taxidsl.domain.runway_use import RunwayInUse
from taxidsl.verification.movement import PlannedMovement


def clearance(airport: Airport, movement: PlannedMovement) -> str:
    """Such as `taxi to runway 24 at 24.S7 via A, cross runway 18/36, B`."""
    flight, route, use = movement.flight, movement.planned.route, movement.runway
    goal = route[-1]
    if airport.nodes[goal].is_stand:
        goal = f"stand {goal}"
    elif flight.kind == "departure" and use:
        goal = f"runway {use.direction} at {goal}"
    way = by_way_of(airport, route, use if movement.backtracks else None)
    return f"{'tow' if flight.kind == 'tow' else 'taxi'} to {goal}{way and ' via '}{way}"


def by_way_of(airport: Airport, route: Sequence[str], backtrack: RunwayInUse | None = None) -> str:
    """Segments without a name go unsaid."""
    return ", ".join(words for words, _ in groupby(filter(None, _instructions(airport, route, backtrack))))


def _instructions(
    airport: Airport, route: Sequence[str], backtrack: RunwayInUse | None
) -> Iterator[str | None]:
    on = airport.runways_at
    for i, (start, end) in enumerate(pairwise(route)):
        along = airport.along_runways.get((start, end))
        if backtrack and along == backtrack.runway.name:
            yield f"backtrack runway {backtrack.direction}"
        elif along:
            yield f"runway {along}"
        elif set(on.get(start, ())).isdisjoint(on.get(end, ())):
            yield airport.steps[start, end].taxiway
        for runway in airport.runways.values():
            if runway.name not in on.get(start, ()) and _crosses(airport, runway, route, i):
                yield f"cross runway {runway.name}"


def _crosses(airport: Airport, runway: Runway, route: Sequence[str], stage: int) -> bool:
    """Whether the step from node number `stage` begins a crossing, with or without the runway's nodes."""
    if route[stage + 1] in runway.nodes:
        on_it = list(takewhile(lambda node: node in runway.nodes, route[stage + 1 :]))
        goes_on = on_it[-1] != route[-1]
        return goes_on and not any(step in airport.along_runways for step in pairwise(on_it))
    start, end = airport.nodes[route[stage]], airport.nodes[route[stage + 1]]
    before, after = _side(runway, start), _side(runway, end)
    if before == 0 or before * after > 0 or (after == 0 and stage + 2 == len(route)):
        return False
    first, last = (runway.along(runway.directions[0], node) for node in (start, end))
    return 0 <= first + (last - first) * before / (before - after) <= runway.length


def _side(runway: Runway, node: Node) -> float:
    """In proportion to the distance from the centreline: positive on one side, and negative on the other."""
    (x0, y0), (x1, y1) = runway.start, runway.end
    return (x1 - x0) * (node.y - y0) - (y1 - y0) * (node.x - x0)


def located(airport: Airport, route: Sequence[str], stage: int) -> str:
    """A node of a route, with the taxiway that leads to it."""
    node = route[stage]
    if airport.nodes[node].is_stand:
        return f"stand {node}"
    before = max(stage - 1, 0)
    segment = airport.steps[route[before], route[before + 1]]
    if segment.runway:
        return f"{node} on runway {segment.runway}"
    return f"{node} on {segment.taxiway}" if segment.taxiway else node
