"""Turns the rules between flights into times at which one flight may not be in a place."""

import math
from collections.abc import Collection, Iterator, Sequence

import numpy as np

from taxidsl.network.router import Router
from taxidsl.network.trajectory.arrays import Floats, Mask
from taxidsl.network.trajectory.demands import Area
from taxidsl.network.trajectory.movement import Movement
from taxidsl.planner.conflicts.crowds import rivals
from taxidsl.planner.conflicts.index import Booking
from taxidsl.planner.conflicts.traffic import Traffic
from taxidsl.planner.through_time.search_records import AT_END, AT_START, BLOCK, IN_AREA, PASSING, Request
from taxidsl.rules.claims import NEVER, Claim, Reservation

Block = tuple[int, int, int, float, float]
_ANY_NODE = _NOBODY = -1


class Blocks:
    """Builds the `Request` for a search from what other flights and closures have claimed."""

    def __init__(self, traffic: Traffic, router: Router) -> None:
        self._traffic, self._network, self._tariff = traffic, router.network, router.tariff
        self._rules = traffic.rules
        self._area_number: dict[Area, int] = {}
        self._areas: Floats = np.empty((0, len(router.network.steps), 2))
        self._asked: tuple[object, ...] = ()
        self._all_taken: list[tuple[Claim, list[tuple[int, float, float]]]] = []

    def request(
        self,
        movement: Movement,
        allowed: Mask,
        stops: Floats,
        time_to_go: Floats,
        earliest_start: float,
        latest_start: float,
        latest_end: float,
        cutoff: float,
        foreseen: Sequence[Reservation],
        ignoring: Collection[str],
    ) -> Request:
        traffic, flight = self._traffic, movement.flight
        if self._rules is not traffic.rules:
            self._rules, self._area_number, self._areas = traffic.rules, {}, self._areas[:0]
        soonest = movement.earliest_end
        blocks: list[Block] = [(AT_END, _ANY_NODE, _NOBODY, -NEVER, soonest)]
        closed_ends = [(_ANY_NODE, -NEVER, soonest)]
        arcs = np.ones(len(self._network.tail), dtype=bool)
        # A flight that finds no way is searched for again, with more time or at a lower speed.
        asked = flight, traffic.index.changes, tuple(foreseen), frozenset(ignoring)
        if asked != self._asked:
            claims = self._rules.claims(flight)
            self._all_taken = [(c, list(self._taken(c, flight.id, foreseen, ignoring))) for c in claims]
            self._asked = asked
        for claim, taken in self._all_taken:
            places = self._places(claim) if taken else []
            ends = [place for kind, place in places if kind == AT_END]
            inside = self._least_inside(claim, allowed, time_to_go) if ends and taken else 0.0
            for owner, since, until in taken:
                if until > earliest_start and since < latest_end:
                    blocks += [(kind, place, owner, since, until) for kind, place in places]
                    closed_ends += [(node, since, until + inside) for node in ends]
                    if claim.turns:  # for all of the search, which errs on the safe side
                        arcs[self._network.arcs(claim.turns)] = False
        span = float(earliest_start), float(latest_start), float(latest_end)
        records, open_ends = np.array(blocks, dtype=BLOCK), _open_ends(closed_ends)
        return Request(allowed, arcs, stops, records, self._areas, open_ends, *span, float(cutoff))

    def _least_inside(self, claim: Claim, allowed: Mask, time_to_go: Floats) -> float:
        """Returns how long before its end the flight has to be in the claim's area, as when it backtracks.

        Without this, a search tries the whole airport for gaps on the runway that are too short.
        """
        if claim.area is None or claim.extent == "passing":
            return 0.0
        enters, leaves = self._tariff.shares(claim.area).T
        outside = time_to_go[allowed & ((enters > 0) | (leaves < 1))]
        return float(outside.min()) if np.isfinite(outside).any() else 0.0

    def _places(self, claim: Claim) -> list[tuple[int, int]]:
        """Returns the kind and the place of each block that a claim needs, erring on the safe side."""
        places = []
        if claim.area is not None:
            places.append((PASSING if claim.extent == "passing" else IN_AREA, self._number(claim.area)))
        if claim.is_at_start or claim.is_at_end:
            node = _ANY_NODE if claim.node is None else self._traffic.proximity.node_number[claim.node]
            places.append((AT_START if claim.is_at_start else AT_END, node))
        return places

    def _taken(
        self, claim: Claim, flight: str, foreseen: Sequence[Reservation], ignoring: Collection[str]
    ) -> Iterator[tuple[int, float, float]]:
        """Yields each span of time that others take from a claim, after its owner's row in the index."""
        index = self._traffic.index
        for other, (before, after) in rivals(self._rules, index, claim, flight, ignoring, foreseen=foreseen):
            owner = other.trajectory.id if isinstance(other, Booking) else other.flight
            if owner != flight:
                yield index.row_of.get(owner or "", _NOBODY), other.start - before, other.end + after

    def _number(self, area: Area) -> int:
        if area not in self._area_number:
            shares = self._tariff.shares(area)[None]
            self._area_number[area], self._areas = len(self._areas), np.concatenate([self._areas, shares])
        return self._area_number[area]


def _open_ends(closed_ends: list[tuple[int, float, float]]) -> Floats:
    """Returns the spans of time in which the flight could end at some node, given when each is closed."""
    everywhere = [(since, until) for node, since, until in closed_ends if node == _ANY_NODE]
    by_node: dict[int, list[tuple[float, float]]] = {}
    for node, since, until in closed_ends:
        if node != _ANY_NODE:
            by_node.setdefault(node, list(everywhere)).append((since, until))
    spans = []
    for closed in by_node.values() or [everywhere]:
        opens = -math.inf
        for since, until in sorted(closed):
            if since >= opens > -math.inf:
                spans.append((opens, since))
            opens = max(opens, until)
        spans.append((opens, math.inf))
    return np.array(sorted(spans))
