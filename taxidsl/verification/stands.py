"""Taking turns at a stand."""

from collections.abc import Iterator

from taxidsl.domain.clock import clock
from taxidsl.domain.plan import FlightPlan
from taxidsl.domain.stand_use import StandOrder, stand_orders
from taxidsl.verification import tolerance
from taxidsl.verification.movement import FlownPlan
from taxidsl.verification.verdict import Breach


def breaches(flown: FlownPlan) -> Iterator[Breach]:
    scenario = flown.scenario
    planned = {movement.id: movement.planned for movement in flown.movements}
    needed = scenario.settings.separation.time
    for order in stand_orders(scenario):
        if order.first not in planned or order.second not in planned:
            continue
        first, second = planned[order.first], planned[order.second]
        before, after = times_at_stand(order, first, second)
        if after - before < needed - tolerance.TIME:
            does, did = ("leave", "brought the aircraft") if order.turnaround else ("enter", "left")
            message = f"{second.id} may not {does} until {needed:g} s after {first.id} has {did}"
            yield Breach("stand", (first.id, second.id), order.stand, after, f"{message}, at {clock(before)}")


def times_at_stand(order: StandOrder, first: FlightPlan, second: FlightPlan) -> tuple[float, float]:
    return (first.end, second.start) if order.turnaround else (first.start, second.end)
