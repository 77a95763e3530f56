"""Routes and places in a controller's words."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from taxidsl.domain.airport import Airport
from taxidsl.domain.flight import Flight


def clearance(airport: Airport, flight: Flight, route: Sequence[str]) -> str:
    """Such as `taxi to runway 24 at 24.S7 via A, cross runway 18/36, B`."""
    goal = route[-1]
    if airport.nodes[goal].is_stand:
        goal = f"stand {goal}"
    elif flight.kind == "departure" and goal in airport.runways_at:
        runway = airport.runways_at[goal][0] if flight.destination in airport.nodes else flight.destination
        goal = f"runway {runway} at {goal}"
    way = by_way_of(airport, route)
    return f"{'tow' if flight.kind == 'tow' else 'taxi'} to {goal}{way and ' via '}{way}"


def by_way_of(airport: Airport, route: Sequence[str]) -> str:
    """Segments without a name go unsaid."""
    return ", ".join(words for words, _ in groupby(filter(None, _instructions(airport, route))))


def _instructions(airport: Airport, route: Sequence[str]) -> Iterator[str | None]:
    on = airport.runways_at
    for i, (start, end) in enumerate(pairwise(route)):
        stays_on = set(on.get(start, ())) & set(on.get(end, ()))
        if not stays_on:
            yield airport.steps[start, end].taxiway
        if i + 2 < len(route):
            yield from (f"cross runway {name}" for name in on.get(end, ()) if name not in stays_on)


def located(airport: Airport, route: Sequence[str], stage: int) -> str:
    """A node of a route, with the taxiway that leads to it."""
    node = route[stage]
    if airport.nodes[node].is_stand:
        return f"stand {node}"
    before = max(stage - 1, 0)
    taxiway = airport.steps[route[before], route[before + 1]].taxiway
    return f"{node} on {taxiway}" if taxiway else node
