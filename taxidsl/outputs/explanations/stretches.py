"""Cuts a route into the stretches of pavement that it follows, and chooses those worth naming."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise, takewhile
from typing import Literal

from taxidsl.domain.airport import Airport, Node, Runway
from taxidsl.network.walks import joined_to, links_of

# Metres. A junction is about as wide as a large aircraft, and a taxiway may lose its name over two of them.
_JUNCTION = 60.0
_INTERRUPTION = 150.0
_LEAD_IN = 150.0


@dataclass(frozen=True, slots=True)
class Stretch:
    """A part of a route, from stage `first` to `last`: on a taxiway, along a runway, or across a runway."""

    sort: Literal["taxiway", "runway", "crossing"]
    name: str | None
    first: int
    last: int
    length: float = 0.0

    def joined(self, later: "Stretch") -> "Stretch":
        return replace(self, last=later.last, length=self.length + later.length)


def stretches(airport: Airport, route: Sequence[str]) -> list[Stretch]:
    """Returns the route's stretches in order. Steps in a row on one taxiway or runway make one stretch."""
    found: list[Stretch] = []
    for stretch in _steps(airport, route):
        if found and (found[-1].sort, found[-1].name) == (stretch.sort, stretch.name):
            found[-1] = found[-1].joined(stretch)
        else:
            found.append(stretch)
    return found


def _steps(airport: Airport, route: Sequence[str]) -> Iterator[Stretch]:
    on = airport.runways_at
    for i, (start, end) in enumerate(pairwise(route)):
        if along := airport.along_runways.get((start, end)):
            yield Stretch("runway", along, i, i + 1, airport.length(start, end))
        elif set(on.get(start, ())).isdisjoint(on.get(end, ())):
            yield Stretch("taxiway", airport.steps[start, end].taxiway, i, i + 1, airport.length(start, end))
        for runway in airport.runways.values():
            if runway.name not in on.get(start, ()) and _crosses(airport, runway, route, i):
                yield Stretch("crossing", runway.name, i, i + 1)


def _crosses(airport: Airport, runway: Runway, route: Sequence[str], stage: int) -> bool:
    """Says whether the step from node number `stage` begins a crossing of the runway."""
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
    """Returns a number that grows with the node's distance from the centreline, with a sign for its side."""
    (x0, y0), (x1, y1) = runway.start, runway.end
    return (x1 - x0) * (node.y - y0) - (y1 - y0) * (node.x - x0)


class Signposts:
    """Chooses the taxiways that a clearance names.

    One that is only touched at a junction is left out, unless it tells one way from another.
    """

    def __init__(self, airport: Airport) -> None:
        self._airport = airport
        self._links = {name: links_of(steps) for name, steps in airport.taxiways.items()}
        self._meetings = cache(self._find_meetings)

    def along(self, route: Sequence[str], leg: Sequence[Stretch]) -> list[Stretch]:
        """Returns the stretches to name in a run of taxiways, with unnamed ones if silence would mislead."""
        leg = [stretch for stretch in leg if not self._is_lead_in(route, stretch, leg)]
        named = [i for i, stretch in enumerate(leg) if stretch.name is not None]
        if not named:
            return []
        here = named[0]
        said = [leg[here]]
        while later := [i for i in named if i > here]:
            reached = next((i for i in reversed(later) if self._goes_unsaid(route, leg[here : i + 1])), None)
            if reached is None:
                reached = later[0]
                if self._has_another_way(route, leg[here], leg[reached]):
                    said += leg[here + 1 : reached]
            if leg[reached].name == said[-1].name:
                said[-1] = said[-1].joined(leg[reached])
            else:
                said.append(leg[reached])
            here = reached
        return said

    def _is_lead_in(self, route: Sequence[str], stretch: Stretch, leg: Sequence[Stretch]) -> bool:
        """Says whether this is the line onto a stand, which maps draw as a taxiway with its number."""
        if stretch.name is None or stretch.length > _LEAD_IN:
            return False
        ends = [(0, leg[0].first, stretch.first), (len(route) - 1, leg[-1].last, stretch.last)]
        for stage, end_of_leg, own_end in ends:
            is_at_stand = stage == end_of_leg and self._airport.nodes[route[stage]].is_stand
            if is_at_stand and abs(own_end - stage) <= 1 and stretch.name[0].isdigit():
                return True
        return False

    def _goes_unsaid(self, route: Sequence[str], run: Sequence[Stretch]) -> bool:
        """Says whether the stretches between the first and the last can be left out without any doubt."""
        before, *between, after = run
        most = _INTERRUPTION if before.name == after.name else _JUNCTION
        if not between or sum(stretch.length for stretch in between) > most:
            return False
        return not self._has_another_way(route, before, after)

    def _has_another_way(self, route: Sequence[str], before: Stretch, after: Stretch) -> bool:
        """Says whether a pilot could get from the one taxiway to the other somewhere else."""
        left, joined = route[before.last], route[after.first]
        one, other = str(before.name), str(after.name)
        if one == other:
            return joined in joined_to([left], self._links[one])
        return any(self._airport.length(node, left) > _INTERRUPTION for node in self._meetings(one, other))

    def _find_meetings(self, one: str, other: str) -> list[str]:
        """Returns the nodes of `one` that lie within a junction's width of a node of the `other`."""
        apart, theirs = self._airport.length, self._links[other]
        return [node for node in self._links[one] if any(apart(node, each) <= _JUNCTION for each in theirs)]
