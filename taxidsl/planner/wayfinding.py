"""One flight's cheapest trajectory between the others, by the search through time."""

import math
from collections.abc import Collection
from functools import lru_cache

from taxidsl.domain.scenario import Scenario
from taxidsl.network.trajectory.ideal import Ideal, closed_form_ideals
from taxidsl.network.trajectory.movement import CandidateRoute, Movement
from taxidsl.network.trajectory.state import FlightState
from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner.candidates import Candidates
from taxidsl.planner.conflicts.traffic import Traffic
from taxidsl.planner.parameters import PARAMETERS
from taxidsl.planner.state import PlannerState
from taxidsl.planner.through_time.search import TimeSearch, Way
from taxidsl.planner.through_time.search_records import Span
from taxidsl.rules.claims import Reservation

_LEAST_LATE = 0.05
_OTHER_ROUTES = 30.0
"""A route beyond the candidates may take so many seconds longer than they do, for the same cost."""
_WORK_PER_SEARCH = 8
_LABELS_PER_WORK = 30
"""A search takes as long as so many simplex iterations, and one more for each so many labels."""


def sees_ahead(scenario: Scenario) -> bool:
    """Says whether flights are known before their window, so that they can be given provisional plans."""
    return scenario.operational or scenario.foresight > scenario.settings.planning.window


def _price_of_delay(movement: Movement) -> float:
    """Returns the least that it costs a flight to end a second later."""
    return movement.cheapest_second if movement.flight.kind == "arrival" else movement.finish


class Wayfinder:
    """Finds trajectories for flights that have not started, and counts the `work` that this takes.

    They keep clear of the standing plans, and of the `foreseen` landings that have no plan yet.
    """

    def __init__(self, state: PlannerState, candidates: Candidates, traffic: Traffic) -> None:
        self._state, self._candidates, self._traffic = state, candidates, traffic
        self._search = TimeSearch(candidates.router, traffic)
        self._route = lru_cache(maxsize=1024)(candidates.route)
        self.foreseen: list[Reservation] = []
        self.work = 0

    def get_ready(self) -> None:
        due, prices = self._state.next_due(), self._state.prices
        if not self._search.is_ready and due and prices and (movement := self._candidates.movement(due[1])):
            self._search.get_ready(self.ideal(movement).trajectory, prices)

    def met_by(self, trajectory: Trajectory) -> list[str]:
        """Returns the standing flights that the trajectory runs into, in the order of meeting them."""
        assert self._state.prices is not None
        return self._search.met_by(trajectory, self._state.prices)

    def on_any_route(self, movement: Movement, cutoff: float) -> Trajectory | None:
        """Returns a trajectory that costs less than `cutoff`, on any legal route, if there is one."""
        ideal = self.ideal(movement)
        if cutoff <= ideal.floor or self._has_stops(movement):
            return None
        span = self._within_cutoff(movement, self._span(ideal, PARAMETERS.search_delay_s), cutoff)
        way = self._way(movement, span, cutoff=cutoff)
        found = None if way is None else self._trajectory(movement, way)
        return found if found and found.cost < cutoff else None

    def cheapest(
        self, movement: Movement, ignoring: Collection[str] = (), cutoff: float = math.inf
    ) -> Trajectory | None:
        """Returns the flight's cheapest trajectory if that costs less than `cutoff`, and else `None`.

        It crawls only if that makes it less late, or makes way for another flight that would be late.
        """
        ideal, lands = self.ideal(movement), movement.flight.kind == "arrival"
        best = self._search_ever_wider(movement, ignoring, cutoff)
        lateness_is_at_stake = cutoff - ideal.floor > movement.lateness * _LEAST_LATE
        if not lateness_is_at_stake or (best is not None and best.late <= ideal.least_late + _LEAST_LATE):
            return best
        if (crawling := movement.crawling()) is not movement:
            to_beat = cutoff if best is None else best.cost - movement.lateness * _LEAST_LATE
            best = self._search_ever_wider(crawling, ignoring, to_beat) or best
        if best is None and lands:
            best = self._search_ever_wider(crawling, ignoring, cutoff, landing_late=True)
        return best

    def _search_ever_wider(
        self, movement: Movement, ignoring: Collection[str], cutoff: float, landing_late: bool = False
    ) -> Trajectory | None:
        """Searches with the usual limit on the delay, and with none if that finds nothing."""
        ideal = self.ideal(movement)
        alone, to_spare, price = ideal.trajectory, cutoff - ideal.floor, _price_of_delay(movement)
        longest = max(0.0, self._traffic.horizon() - alone.start)
        longest = (min(longest, to_spare / price) if price > 0 else longest) + alone.route.duration
        for delay in dict.fromkeys((min(PARAMETERS.search_delay_s, longest), longest)):
            span = self._span(ideal, delay, min(delay, to_spare / movement.lateness) if landing_late else 0.0)
            span = self._within_cutoff(movement, span, cutoff)
            if found := self._search_once(movement, span, ignoring, cutoff):
                return found
            if span.latest_end < alone.end + delay:
                break
        return None

    def _span(self, ideal: Ideal, delay: float, landing_delay: float = 0.0) -> Span:
        alone, flight = ideal.trajectory, ideal.state.movement.flight
        latest = alone.start + (landing_delay if flight.kind == "arrival" else delay)
        return Span(max(ideal.state.time, alone.start - delay), latest, alone.end + delay)

    def _within_cutoff(self, movement: Movement, span: Span, cutoff: float) -> Span:
        """Returns the span up to the last end that could cost less than `cutoff`. A short one is quicker."""
        price = _price_of_delay(movement)
        if price <= 0:
            return span
        ends = (each.trajectory.end + (cutoff - each.floor) / price for each in self._ideals(movement))
        return span._replace(latest_end=min(span.latest_end, max(ends) + _OTHER_ROUTES))

    def _search_once(
        self, movement: Movement, span: Span, ignoring: Collection[str], cutoff: float
    ) -> Trajectory | None:
        state, flight, best = self._state, movement.flight, None
        is_settled = flight.id in state.trajectories and flight.time < state.now + PARAMETERS.settled_s
        keeps_its_routes = is_settled or flight.id not in state.waiting or not sees_ahead(state.scenario)
        keeps_its_routes |= self._has_stops(movement)
        for ideal in self._ideals(movement) if keeps_its_routes else [self.ideal(movement)]:
            if ideal.floor >= cutoff:
                break
            along = ideal.route if keeps_its_routes else None
            way = self._way(movement, span, ignoring, cutoff, along)
            found = way and (
                Trajectory(movement, along, way.times) if along else self._trajectory(movement, way)
            )
            if found and found.cost < cutoff and not found.outlasts_holdover:
                best, cutoff = found, found.cost
        return best

    def _way(
        self,
        movement: Movement,
        span: Span,
        ignoring: Collection[str] = (),
        cutoff: float = math.inf,
        along: CandidateRoute | None = None,
    ) -> Way | None:
        search, prices, labels = self._search, self._state.prices, self._search.labels
        assert prices is not None
        way = search.cheapest(movement, prices, span, self.foreseen, ignoring, cutoff, along)
        self.work += _WORK_PER_SEARCH + (search.labels - labels) // _LABELS_PER_WORK
        return way

    def _trajectory(self, movement: Movement, way: Way) -> Trajectory:
        route = movement.route_along(way.nodes)
        if route is None:
            route = self._route(movement.flight, way.nodes)
            movement = movement.with_routes([*movement.routes, route])
        return Trajectory(movement, route, way.times)

    def _has_stops(self, movement: Movement) -> bool:
        """Says whether a rule makes the flight stop, which the search can do only on a given route."""
        return bool(self._candidates.router.access(movement.flight).demands.stops)

    def _ideals(self, movement: Movement) -> list[Ideal]:
        return closed_form_ideals(FlightState.waiting(movement, self._state.now))

    def ideal(self, movement: Movement) -> Ideal:
        return self._ideals(movement)[0]
