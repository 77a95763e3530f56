"""Judges that aircraft keep off the stands and taxiways that are too narrow for them."""

from collections.abc import Iterator
from itertools import pairwise

from taxidsl.verification.movement import FlownPlan, segment_name
from taxidsl.verification.verdict import Breach


def breaches(flown: FlownPlan) -> Iterator[Breach]:
    airport, words = flown.scenario.airport, "its wingspan is {:g} m, and the limit is {:g} m".format
    for movement in flown.movements:
        span = movement.performance.aircraft.wingspan or 0.0
        for visit in movement.visits:
            if span > (limit := airport.nodes[visit.node].max_wingspan):
                yield movement.breach("wingspan", visit.node, visit.arrive, words(span, limit))
        for here, there in pairwise(movement.visits):
            segment = airport.steps.get((here.node, there.node))
            if segment is not None and span > segment.max_wingspan:
                message = words(span, segment.max_wingspan)
                yield movement.breach("wingspan", segment_name(here, there), here.leave, message)
