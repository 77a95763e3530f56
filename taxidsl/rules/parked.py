"""Every other aircraft keeps the `clearance` from one that is parked.

A flight keeps off the steps beside the aircraft that are parked at its turn (see `parking_order`). It may
take the steps beside any other, but only before that one comes in, or after it has left.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from functools import cache, cached_property
from typing import TYPE_CHECKING, Literal, NamedTuple

from taxidsl.domain.airport import Step
from taxidsl.domain.flight import Flight
from taxidsl.domain.scenario import Scenario
from taxidsl.network.trajectory.demands import Area, Demands
from taxidsl.rules.claims import NEVER, Claim
from taxidsl.rules.rule import Detour, Rule

if TYPE_CHECKING:
    from taxidsl.rules.obstacles import Spot
    from taxidsl.rules.parking_order import ParkingOrder


class _Role(NamedTuple):
    does: Literal["passes", "parks", "frees"]
    turn: int
    stand: str
    aircraft: str


class ParkedAircraft(Rule):
    """Each type on each stand is a resource, which a flight passes, parks on or frees, in its turn."""

    fixes_the_order = True

    def __init__(self, scenario: Scenario, name: str) -> None:
        super().__init__(scenario, name)
        self._area = cache(_area_of)

    @property
    def applies(self) -> bool:
        return self.settings.stands.clearance is not None and bool(self.scenario.flights)

    @property
    def longest_gap(self) -> float:
        return self.settings.separation.time

    def demands(self, flight: Flight) -> list[Demands]:
        closed = self._order.closed.get(flight.id) if self._is_listed(flight) else None
        return [Demands(barred=closed)] if closed else []

    def claims(self, flight: Flight) -> Iterator[Claim]:
        if not self._is_listed(flight):
            return
        order, turn = self._order, self._order.turn[flight.id]
        for spot, steps in self._passable(flight).items():
            yield Claim(self.name, spot, _Role("passes", turn, *spot), "inside", self._area(steps))
        if brought := order.brings.get(flight.id):
            yield Claim(self.name, brought.spot, _Role("parks", turn, *brought.spot), "end")
        for freed in order.frees.get(flight.id, ()):
            leaves = flight.kind != "arrival" and flight.origin == freed.spot.stand
            role = _Role("frees", turn, *freed.spot)
            yield Claim(self.name, freed.spot, role, "start" if leaves else "end")

    def gap(self, leader: Claim, follower: Claim) -> float | None:
        is_in_turn = leader.role.turn < follower.role.turn
        first, second = (leader, follower) if is_in_turn else (follower, leader)
        if (first.role.does, second.role.does) not in (("passes", "parks"), ("frees", "passes")):
            return None
        return self.longest_gap if is_in_turn else NEVER

    def waits_for(self, flight: str) -> list[str]:
        return self._awaited.get(flight, [])

    def detours(self, flight: Flight) -> Iterator[Detour]:
        """Yields a way past nothing but what the flight's known way passes, and one past nothing at all."""
        way = self._order.way.get(flight.id, frozenset())
        near = list(self._passable(flight).values()) if self._is_listed(flight) else []
        elsewhere = frozenset().union(*(steps for steps in near if steps.isdisjoint(way)))
        nodes = self.scenario.airport.nodes
        avoidable = (
            steps for steps in near if not any(nodes[end].is_stand for step in steps for end in step)
        )
        for steps in dict.fromkeys((elsewhere, elsewhere.union(*avoidable))):
            if steps:
                yield Detour(steps, 1)

    def still_binding(self, ended: Collection[str], unfinished: Iterable[str]) -> list[str]:
        order = self._order
        first = min(map(order.turn.__getitem__, unfinished), default=len(order.turn))
        return [flight for flight in ended if flight in order.brings and order.turn[flight] > first]

    def no_way_for(self, flight: Flight) -> tuple[str, Flight] | None:
        culprits = self._order.stuck.get(flight.id) if self._is_listed(flight) else None
        if not culprits:
            return None
        parked = min(culprits, key=lambda each: each.gone_with is not None)
        blocks = f"{parked.stay} on stand {parked.spot.stand} blocks its way"
        if parked.gone_with:
            blocks += f", and {parked.gone_with.id} cannot free it first"
        return blocks, parked.stay.flight

    def describe(self, mine: Claim, theirs: Claim, other: str, time: float) -> str:
        role = mine.role
        if role.does == "parks":
            return f"{other} (which has to pass stand {role.stand} first)"
        if role.does == "frees":
            return f"{other} (which waits to pass stand {role.stand})"
        if theirs.role.does == "parks":
            return f"{other} (whose {role.aircraft} will be in the way on stand {role.stand})"
        return f"{other} (the {role.aircraft} on stand {role.stand} is in the way)"

    def excuse(self, mine: Claim, theirs: Claim, other: str) -> str:
        role = mine.role
        if role.does == "parks":
            return f"it waits for {other} to pass stand {role.stand}"
        if theirs.role.does == "frees":
            return f"the {role.aircraft} on stand {role.stand} is in its way until {other} moves"
        return ""

    def _is_listed(self, flight: Flight) -> bool:
        """Tells a flight of the schedule from one that is only being tried, as at another stand."""
        listed = self.scenario.flights_by_id.get(flight.id)
        return listed is not None and _ends(listed) == _ends(flight)

    def _passable(self, flight: Flight) -> dict["Spot", frozenset[Step]]:
        """Returns the spots that the flight could pass too closely, on steps that it may take."""
        order = self._order
        near = order.in_the_way(flight)
        barred, closed = order.ways.demands(flight).barred, order.closed.get(flight.id, frozenset())
        return {spot: steps for spot, steps in near.items() if not (steps <= closed or steps <= barred)}

    @cached_property
    def _order(self) -> "ParkingOrder":
        from taxidsl.rules.parking_order import parking_order  # it loads shapely, and asks the other rules

        return parking_order(self.scenario)

    @cached_property
    def _awaited(self) -> dict[str, list[str]]:
        """Returns who goes first, between each flight and the nearest turns at the spots on its known way."""
        order, awaited = self._order, defaultdict(list)
        parks, frees = defaultdict(list), defaultdict(list)
        for name in order.turn:
            if name in order.brings:
                parks[order.brings[name].spot].append(name)
            for freed in order.frees.get(name, ()):
                frees[freed.spot].append(name)
        for name, way in order.way.items():
            for spot, steps in order.in_the_way(self.scenario.flights_by_id[name]).items():
                if steps.isdisjoint(way):
                    continue
                if gone := bisect_left(frees[spot], order.turn[name], key=order.turn.__getitem__):
                    awaited[name].append(frees[spot][gone - 1])
                come = bisect_left(parks[spot], order.turn[name], key=order.turn.__getitem__)
                if come < len(parks[spot]):
                    awaited[parks[spot][come]].append(name)
        return awaited


def _ends(flight: Flight) -> tuple[str, str, str]:
    return flight.origin, flight.destination, flight.aircraft


def _area_of(steps: frozenset[Step]) -> Area:
    return Area(dict.fromkeys(sorted(steps), (0.0, 1.0)))
