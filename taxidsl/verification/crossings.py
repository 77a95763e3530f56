"""Judges that flights cross a runway without a stop, and `separation.runway` from each use of it."""

from collections.abc import Iterator

from taxidsl.domain.plan import Visit
from taxidsl.verification import tolerance
from taxidsl.verification.movement import FlownPlan, PlannedMovement
from taxidsl.verification.runway_times import RunwayMoment, runway_uses, runways_of, within
from taxidsl.verification.verdict import Breach


def breaches(flown: FlownPlan) -> Iterator[Breach]:
    airport, needed = flown.scenario.airport, flown.scenario.settings.separation.runway
    if needed is None:
        return
    uses = runway_uses(airport, flown.movements)
    for movement in flown.movements:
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


def _too_near(
    movement: PlannedMovement, visit: Visit, runway: str, use: RunwayMoment, needed: float
) -> Breach:
    gap = abs(use.time - visit.arrive)
    message = f"{movement.id} crosses {runway} {gap:.3f} s from {use}; {needed:g} s is needed"
    return Breach("runway", (movement.id, use.movement.id), visit.node, visit.arrive, message)
