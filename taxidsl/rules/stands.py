"""At a stand, an aircraft comes in before it goes out, and goes out before the next comes in."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

from taxidsl.domain.flight import Flight
from taxidsl.network.turnarounds import StandOrder, stand_orders
from taxidsl.rules.claims import NEVER, Claim
from taxidsl.rules.rule import Rule


class Stands(Rule):
    """Each order at a stand is a resource of its own, which two flights claim."""

    code = "stand"
    fixes_the_order = True

    @property
    def longest_gap(self) -> float:
        return self.settings.separation.time

    def claims(self, flight: Flight) -> Iterator[Claim]:
        for order in self._orders.get(flight.id, ()):
            is_first = order.first == flight.id
            comes_in = is_first == order.turnaround
            yield Claim(self.name, order, "first" if is_first else "second", "end" if comes_in else "start")

    def gap(self, leader: Claim, follower: Claim) -> float | None:
        return self.longest_gap if leader.role == "first" else NEVER

    def waits_for(self, flight: str) -> list[str]:
        return [order.first for order in self._orders.get(flight, ()) if order.second == flight]

    def describe(self, mine: Claim, theirs: Claim, other: str, time: float) -> str:
        order = mine.resource
        assert isinstance(order, StandOrder)
        if order.turnaround:
            return f"{other} (the same aircraft)"
        reason = "which needs the stand next" if mine.role == "first" else "the stand is not free"
        return f"{other} ({reason})"

    def excuse(self, mine: Claim, theirs: Claim, other: str) -> str:
        order = mine.resource
        assert isinstance(order, StandOrder)
        if mine.role == "first":
            return ""
        return f"it waits for {other} to {'reach' if order.turnaround else 'leave'} stand {order.stand}"

    @cached_property
    def _orders(self) -> dict[str, list[StandOrder]]:
        orders = defaultdict(list)
        for order in stand_orders(self.scenario):
            orders[order.first].append(order)
            orders[order.second].append(order)
        return orders
