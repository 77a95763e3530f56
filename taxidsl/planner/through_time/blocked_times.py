"""Turns the rules between flights into times at which one flight may not be in a place."""

import math
from collections.abc import Collection, Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np

from taxidsl.network.router import Router
from taxidsl.network.trajectory.arrays import Floats, Ints, Mask, Records
from taxidsl.network.trajectory.demands import Area
from taxidsl.network.trajectory.movement import CandidateRoute, Movement
from taxidsl.planner.conflicts.crowds import rivals
from taxidsl.planner.conflicts.index import Booking
from taxidsl.planner.conflicts.traffic import Traffic
from taxidsl.planner.through_time.search_records import (
    AT_END,
    AT_START,
    BLOCK,
    IN_AREA,
    PASSING,
    Request,
    Span,
)
from taxidsl.rules.claims import NEVER, Claim, Reservation

Block = tuple[int, int, int, float, float]
_ANY_NODE = _NOBODY = -1


class Blocks:
    """Builds the `Request` for a search from what other flights and closures have claimed."""

    def __init__(self, traffic: Traffic, router: Router) -> None:
        self._traffic, self._network, self._tariff = traffic, router.network, router.tariff
        self._rules, self._index = traffic.rules, traffic.index
        self._no_stops = np.zeros(len(router.network.steps))
        self.path = lru_cache(maxsize=256)(self._steps_of)
        self._is_partly_outside = lru_cache(maxsize=64)(self._partly_outside)
        self._area_number: dict[Area, int] = {}
        self._areas: Floats = np.empty((0, len(router.network.steps), 2))

    def request(
        self,
        movement: Movement,
        span: Span,
        steps: Records,
        along: CandidateRoute | None,
        foreseen: Sequence[Reservation],
        ignoring: Collection[str],
        cutoff: float,
    ) -> Request:
        """Returns the request for a flight with these `steps`, on any route or `along` one."""
        rules, flight = self._traffic.rules, movement.flight
        self._index = self._traffic.index
        if self._rules is not rules:
            self._rules, self._area_number, self._areas = rules, {}, self._areas[:0]
        allowed, stops, claims = np.isfinite(steps["cost_to_go"]), self._no_stops, rules.claims(flight)
        if along:
            allowed, stops = self._on_route(along)
            made = {each.claim.subject for each in rules.occupations(flight, along.nodes)}
            claims = tuple(claim for claim in claims if claim.subject in made)
        blocks: list[Block] = [(AT_END, _ANY_NODE, _NOBODY, -NEVER, movement.earliest_end)]
        closed_ends = [(_ANY_NODE, -NEVER, movement.earliest_end)]
        arcs = np.ones(len(self._network.tail), dtype=bool)
        for claim in claims:
            taken = self._taken(claim, flight.id, span, foreseen, ignoring)
            for kind, place in self._places(claim) if taken else ():
                blocks += [(kind, place, owner, since, until) for owner, since, until in taken]
                if kind == AT_END:
                    inside = self._least_inside(claim, allowed, steps["time_to_go"])
                    closed_ends += [(place, since, until + inside) for _, since, until in taken]
            if taken and claim.turns:  # for all of the search, which errs on the safe side
                arcs[self._network.arcs(claim.turns)] = False
        limits = map(float, (*span, cutoff))
        return Request(
            allowed, arcs, stops, np.array(blocks, BLOCK), self._areas, _open_ends(closed_ends), *limits
        )

    def _taken(
        self,
        claim: Claim,
        flight: str,
        span: Span,
        foreseen: Sequence[Reservation],
        ignoring: Collection[str],
    ) -> list[tuple[int, float, float]]:
        """Returns the times within the span that others take from a claim, each after its owner's row."""
        index, during, taken = self._index, (span.earliest_start, span.latest_end), []
        for other, gaps in rivals(self._rules, index, claim, during, {flight, *ignoring}, foreseen=foreseen):
            owner = other.trajectory.id if isinstance(other, Booking) else other.flight
            since, until = other.start - gaps[0], other.end + gaps[1]
            if owner != flight and until > span.earliest_start and since < span.latest_end:
                taken.append((index.row_of.get(owner or "", _NOBODY), since, until))
        return taken

    def _steps_of(self, route: CandidateRoute) -> Ints:
        return np.array([self._network.number[step] for step in pairwise(route.nodes)], dtype=int)

    def _on_route(self, route: CandidateRoute) -> tuple[Mask, Floats]:
        """Returns which steps are on a route, and the seconds for which it stops after each."""
        allowed, stops, path = (
            np.zeros(len(self._no_stops), dtype=bool),
            self._no_stops.copy(),
            self.path(route),
        )
        allowed[path] = True
        for stop in route.stops:
            stops[path[stop.node - 1]] = stop.seconds
        return allowed, stops

    def _least_inside(self, claim: Claim, allowed: Mask, time_to_go: Floats) -> float:
        """Returns how long before its end the flight has to be in the claim's area, as when it backtracks.

        Without this, a search tries the whole airport for gaps on the runway that are too short.
        """
        if claim.area is None or claim.extent == "passing":
            return 0.0
        outside = time_to_go[allowed & self._is_partly_outside(claim.area)]
        least = float(outside.min(initial=math.inf))
        return least if least < math.inf else 0.0

    def _partly_outside(self, area: Area) -> Mask:
        enters, leaves = self._tariff.shares(area).T
        outside: Mask = (enters > 0) | (leaves < 1)
        return outside

    def _places(self, claim: Claim) -> list[tuple[int, int]]:
        """Returns the kind and the place of each block that a claim needs, erring on the safe side."""
        places = []
        if claim.area is not None:
            places.append((PASSING if claim.extent == "passing" else IN_AREA, self._number(claim.area)))
        if claim.is_at_start or claim.is_at_end:
            node = _ANY_NODE if claim.node is None else self._traffic.proximity.node_number[claim.node]
            places.append((AT_START if claim.is_at_start else AT_END, node))
        return places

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
