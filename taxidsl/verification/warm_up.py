"""Engines that did not taxi have time to warm up before the take-off."""

from collections.abc import Iterator

from taxidsl.verification import tolerance
from taxidsl.verification.movement import FlownPlan
from taxidsl.verification.verdict import Breach


def breaches(flown: FlownPlan) -> Iterator[Breach]:
    for movement in flown.movements:
        warm_up, last = movement.performance.warm_up, movement.visits[-1]
        if warm_up and (early := movement.flight.time + warm_up - last.arrive) > tolerance.TIME:
            message = f"it takes off {early:.3f} s before its engines have warmed up for {warm_up:g} s"
            yield movement.breach("warm-up", last.node, last.arrive, message)
