"""Judges that flights cross a runway without a stop, and `separation.runway` from each use of it."""

from collections.abc import Iterator
from itertools import pairwise

from taxidsl.domain.plan import Visit
from taxidsl.verification import tolerance
from taxidsl.verification.movement import FlownPlan, PlannedMovement, stops
from taxidsl.verification.runway_times import RunwayMoment, runway_uses, runways_of, within
from taxidsl.verification.runways import is_forced
from taxidsl.verification.verdict import Breach


def breaches(flown: FlownPlan) -> Iterator[Breach]:
    airport, needed = flown.scenario.airport, flown.scenario.settings.separation.runway
    if needed is None:
        return
    uses = runway_uses(airport, flown.movements)
    for movement in flown.movements:
        if flown.plan.flown is not None:
            yield from _stops_at_either_end(flown, movement)
        for visit in movement.visits[1:-1]:
            for runway in runways_of(airport, visit.node):
                if (held := visit.leave - visit.arrive) > tolerance.TIME:
                    message = f"it stops on {runway} for {held:.3f} s"
                    yield movement.breach("runway", visit.node, visit.arrive, message)
                yield from flown.first_of(
                    _too_near(movement, visit, runway, use, needed)
                    for use in within(uses.get(runway, ()), visit.arrive - needed, visit.leave + needed)
                    if use.movement is not movement
                )


def _stops_at_either_end(flown: FlownPlan, movement: PlannedMovement) -> Iterator[Breach]:
    """Yields a breach for each stop at a segment's very start or end that is on a runway's node."""
    for here, there in pairwise(movement.visits):
        for begins, ends, share, *_ in stops(here, there):
            if 0 < share < 1 or ends - begins <= tolerance.TIME:
                continue
            node = there.node if share else here.node
            for runway in runways_of(flown.scenario.airport, node):
                if not is_forced(flown.plan, movement.id, begins, ends):
                    yield movement.breach(
                        "runway", node, begins, f"it stops on {runway} for {ends - begins:.3f} s"
                    )


def _too_near(
    movement: PlannedMovement, visit: Visit, runway: str, use: RunwayMoment, needed: float
) -> Breach:
    gap = abs(use.time - visit.arrive)
    message = f"{movement.id} crosses {runway} {gap:.3f} s from {use}; {needed:g} s is needed"
    return Breach("runway", (movement.id, use.movement.id), visit.node, visit.arrive, message)
