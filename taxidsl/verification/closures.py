"""Judges that flights keep off closed taxiways and runways."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from taxidsl.domain.airport import Airport, Closure, Step
from taxidsl.domain.clock import clock
from taxidsl.domain.plan import Visit
from taxidsl.verification import tolerance
from taxidsl.verification.movement import FlownPlan
from taxidsl.verification.strips import Strips, StripStay
from taxidsl.verification.verdict import Breach


def breaches(flown: FlownPlan) -> Iterator[Breach]:
    yield from _taxiing(flown)
    yield from _landing_or_taking_off(flown)


def _closed(airport: Airport, closure: Closure) -> str:
    sort = "runway" if airport.closed_runway(closure.taxiway) else "taxiway"
    return f"{sort} {closure.taxiway} is closed from {clock(closure.start)} to {clock(closure.end)}"


def _taxiing(flown: FlownPlan) -> Iterator[Breach]:
    airport = flown.scenario.airport
    by_start = sorted(flown.movements, key=lambda movement: movement.planned.start)
    starts = [movement.planned.start for movement in by_start]
    longest = max((movement.planned.end - movement.planned.start for movement in by_start), default=0.0)
    for closure in flown.scenario.closures:
        pavement, closed = airport.closed_steps(closure.taxiway), _closed(airport, closure)
        under_way = by_start[bisect_left(starts, closure.start - longest) : bisect_left(starts, closure.end)]
        for movement in under_way:
            for first, last in stretches(movement.visits, pavement):
                if forbids(closure, first.leave, last.arrive):
                    message = f"{closed}, and it is on it until {clock(last.arrive)}"
                    place, overstays = f"{first.node} -> {last.node}", first.leave < closure.start
                    yield movement.breach("closure", place, first.leave, message, overstays)


def _landing_or_taking_off(flown: FlownPlan) -> Iterator[Breach]:
    airport = flown.scenario.airport
    closed = [(c, shut.name) for c in flown.scenario.closures if (shut := airport.closed_runway(c.taxiway))]
    if not closed:
        return
    for since, until, use, runway, movement in _runway_uses(flown):
        for closure, name in closed:
            if name == runway and forbids(closure, since, until):
                message = f"{_closed(airport, closure)}, and its {use} has it until {clock(until)}"
                yield movement.breach("closure", f"runway {runway}", since, message, since < closure.start)


def _runway_uses(flown: FlownPlan) -> Iterator[StripStay]:
    """Yields each take-off and landing. Under the paper's rules, it lasts an instant."""
    if flown.scenario.operational:
        yield from (each for each in Strips(flown.scenario).occupations(flown.movements) if each.is_exclusive)
        return
    for movement in flown.movements:
        if movement.runway is not None:
            lands = movement.flight.kind == "arrival"
            time = movement.planned.start if lands else movement.planned.end
            runway = movement.runway.runway.name
            yield StripStay(time, time, "landing" if lands else "take-off", runway, movement)


def stretches(visits: Sequence[Visit], pavement: frozenset[Step]) -> Iterator[tuple[Visit, Visit]]:
    """Yields the first and last visit of each unbroken run over this pavement."""
    for on_it, run in groupby(pairwise(visits), key=lambda step: (step[0].node, step[1].node) in pavement):
        if on_it:
            steps = list(run)
            yield steps[0][0], steps[-1][1]


def forbids(closure: Closure, begins: float, ends: float) -> bool:
    overlaps = ends > closure.start + tolerance.TIME and begins < closure.end - tolerance.TIME
    return overlaps and begins > closure.announced + tolerance.TIME
