"""Plans by a file's own rules of the form `departures stop at [pad1, pad2] for 8 min holdover 20 min`."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from taxidsl.domain.flight import Flight
from taxidsl.domain.own_rules import StopAt
from taxidsl.network.trajectory.demands import Demands, RequiredStop
from taxidsl.network.trajectory.stages import segment_stage
from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.rules.own import OwnRules

if TYPE_CHECKING:
    from taxidsl.compiler.formulation import Formulation


def holdover(f: "Formulation") -> Any:
    """After a stop, a flight loses no more time than its holdover leaves it."""
    stops = f.cases(lambda route: [stop for stop in route.stops if stop.to_spare < math.inf])
    if not stops:
        return None
    lost = stops.delay_after(lambda stop: segment_stage(stop.node))
    return lost - f.longest_hold * stops.not_taken <= stops.each(lambda _, stop: stop.to_spare)


class Stops(OwnRules):
    """A flight has candidate routes by way of each pad, so choosing a route chooses the pad.

    The stop is part of the route's timetable, and the queue follows from the separation at the pad's node.
    """

    forms = (StopAt,)
    families = (holdover,)

    def demands(self, flight: Flight) -> Iterator[Demands]:
        for rule, form in self.concerning(flight):
            limit, price = (math.inf if given is None else given for given in (form.holdover, rule.price))
            yield Demands(stops=(RequiredStop(form.nodes, form.seconds, limit, price),))

    def broken_by(self, trajectory: Trajectory) -> str:
        names = [rule.name for rule, form in self.concerning(trajectory.movement.flight) if form.holdover]
        return f"outlasts the holdover of rule {' or '.join(names)}" if trajectory.outlasts_holdover else ""
