"""Keeping off closed taxiways."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from taxidsl.domain.airport import Closure, Step
from taxidsl.domain.clock import clock
from taxidsl.domain.plan import Visit
from taxidsl.verification import tolerance
from taxidsl.verification.movement import FlownPlan
from taxidsl.verification.verdict import Breach


def breaches(flown: FlownPlan) -> Iterator[Breach]:
    by_start = sorted(flown.movements, key=lambda movement: movement.planned.start)
    starts = [movement.planned.start for movement in by_start]
    longest = max((movement.planned.end - movement.planned.start for movement in by_start), default=0.0)
    for closure in flown.scenario.closures:
        pavement = flown.scenario.airport.taxiways.get(closure.taxiway, frozenset())
        closed = f"taxiway {closure.taxiway} is closed from {clock(closure.start)} to {clock(closure.end)}"
        under_way = by_start[bisect_left(starts, closure.start - longest) : bisect_left(starts, closure.end)]
        for movement in under_way:
            for first, last in stretches(movement.visits, pavement):
                if forbids(closure, first.leave, last.arrive):
                    message = f"{closed}, and it is on it until {clock(last.arrive)}"
                    yield movement.breach("closure", f"{first.node} -> {last.node}", first.leave, message)


def stretches(visits: Sequence[Visit], pavement: frozenset[Step]) -> Iterator[tuple[Visit, Visit]]:
    """The first and last visit of each unbroken run over a taxiway."""
    for on_it, run in groupby(pairwise(visits), key=lambda step: (step[0].node, step[1].node) in pavement):
        if on_it:
            steps = list(run)
            yield steps[0][0], steps[-1][1]


def forbids(closure: Closure, begins: float, ends: float) -> bool:
    overlaps = ends > closure.start + tolerance.TIME and begins < closure.end - tolerance.TIME
    return overlaps and begins > closure.announced + tolerance.TIME
