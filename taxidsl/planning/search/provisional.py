"""Provisional plans: searching through time for each flight well before it needs a clearance.

The search finds routes and a safe first plan. The model then chooses, reorders and retimes, when the flight
is admitted.
"""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import lru_cache

from taxidsl.conflicts.index import bookings_of
from taxidsl.domain.scenario import Scenario
from taxidsl.planning.candidates import Candidates
from taxidsl.planning.search.budget import SearchBudget
from taxidsl.planning.search.local import TRIFLE
from taxidsl.planning.search.replanning import Replanner
from taxidsl.planning.search.waiting import first_gap
from taxidsl.planning.state import PlannerState
from taxidsl.routing.through_time.search import Span, TimeSearch, Way
from taxidsl.rules.claims import Reservation
from taxidsl.trajectory.ideal import Ideal, closed_form_ideals
from taxidsl.trajectory.movement import Movement
from taxidsl.trajectory.state import FlightState
from taxidsl.trajectory.trajectory import Trajectory

_USUAL_DELAY = 900.0
"""The seconds that a flight may lose in a first search, which keeps it small."""
_SETTLED = 300.0
"""A flight that is due within this many seconds keeps to the routes that it has, so that it is compiled."""
_WORTH_A_TRY = 3.0
"""The seconds of taxiing that must be at stake to try another order."""
_WORTH_A_ROUTE = 7.0
"""And to compile a flight again for the sake of one more route."""
_SEARCHES = 24
"""How many searches one new flight may set off."""
_MOST_DISPLACED = 4
_NUDGE = 5.0
_LEAST_LATE = 0.05


def sees_ahead(scenario: Scenario) -> bool:
    """If not, the search only gives a first plan on the candidate routes, and the model does all the rest."""
    return scenario.operational or scenario.foresight > scenario.settings.planning.window


class Forecaster:
    def __init__(self, state: PlannerState, candidates: Candidates, replanner: Replanner) -> None:
        self._state, self._candidates, self._replanner = state, candidates, replanner
        self._traffic = replanner.traffic
        self._search = TimeSearch(candidates.router, self._traffic)
        self._route = lru_cache(maxsize=1024)(candidates.route)
        self._foreseen: list[Reservation] = []
        self._searches = 0

    def get_ready(self) -> None:
        due, prices = self._state.next_due(), self._state.prices
        if not self._search.is_ready and due and prices and (movement := self._candidates.movement(due[1])):
            self._search.get_ready(self._ideal(movement).trajectory, prices, sees_ahead(self._state.scenario))

    def look_ahead(self, budget: SearchBudget) -> None:
        """Give a provisional plan to each known flight whose turn has come."""
        state = self._state
        known = state.due_before(state.now + state.scenario.foresight)
        unplanned = [self._candidates.of_waiting(f) for f in known if f.id not in state.trajectories]
        self._foreseen = list(self._landings(unplanned))
        for movement in sorted(unplanned, key=self._when_to_plan):
            if self._when_to_plan(movement) <= state.now + state.scenario.settings.planning.window:
                self._plan(movement, budget, ())

    def reroute(self, flights: Iterable[str]) -> None:
        """Move any that has not started off its candidates, where that gains enough."""
        state = self._state
        assert state.prices is not None
        for trajectory in (state.trajectories[flight] for flight in self._movable(flights)):
            movement, ideal = trajectory.movement, self._ideal(trajectory.movement)
            cutoff = trajectory.cost - _WORTH_A_ROUTE * movement.second_price
            if cutoff > ideal.floor and not self._has_stops(movement):
                way = self._search.cheapest(
                    movement, state.prices, self._span(ideal, _USUAL_DELAY), cutoff=cutoff
                )
                found = None if way is None else self._trajectory(movement, way)
                if found and found.cost < cutoff and self._may_replace(trajectory, found):
                    self._traffic.put([found])

    def _when_to_plan(self, movement: Movement) -> float:
        """Arrivals go in the order in which they reach their stands, and ahead of those that wait there."""
        flight, foresight = movement.flight, self._state.scenario.foresight
        due = flight.time - self._state.rules.notice(flight)
        if flight.kind == "arrival":
            return min(due, flight.time + movement.routes[0].duration - foresight)
        return due - foresight / 2

    def _landings(self, movements: Sequence[Movement]) -> Iterator[Reservation]:
        """Each landing keeps its runway free from the start, after those before it."""
        rules, index, held = self._state.rules, self._traffic.index, list(self._state.rules.reservations)
        for movement in (movement for movement in movements if movement.flight.kind == "arrival"):
            ideal, wait = self._ideal(movement).trajectory, 0.0
            claims = [b for b in bookings_of(rules, ideal) if b.occupation.claim.is_at_start]
            taken = []
            for mine in claims:
                claim = mine.occupation.claim
                others = [(o.claim, o.start, o.end) for o in held if o.claim.subject == claim.subject]
                others += [
                    (b.occupation.claim, b.start, b.end)
                    for b in index.bookings(claim)
                    if b.occupation.claim.is_at_start
                ]
                for theirs, start, end in others:
                    if gaps := rules.gaps(claim, theirs):
                        taken.append((start - gaps[0] - mine.end, end + gaps[1] - mine.start))
            for since, until in sorted(taken):
                if since < wait - 1e-6:
                    wait = max(wait, until)
            mine_now = [
                Reservation(b.occupation.claim, b.start + wait, b.end + wait, flight=ideal.id) for b in claims
            ]
            held += mine_now
            yield from mine_now

    def _plan(self, movement: Movement, budget: SearchBudget, on_the_way: tuple[str, ...]) -> None:
        state, flight = self._state, movement.flight.id
        if flight in state.trajectories or flight in on_the_way:
            return
        for awaited in state.rules.waits_for(flight):
            if awaited in state.waiting:
                self._plan(self._candidates.of_waiting(state.waiting[awaited]), budget, (*on_the_way, flight))
        self._foreseen = [landing for landing in self._foreseen if landing.flight != flight]
        trajectory = self._any_way(movement)
        if trajectory is None:
            return  # admission has stronger means
        self._traffic.put([trajectory])
        reorders = sees_ahead(state.scenario) and state.scenario.settings.planning.search != "sequential"
        if reorders and not budget.is_over(improving=True):
            self._reorder(flight)

    def _any_way(self, movement: Movement) -> Trajectory | None:
        """The search's way. Or, if there are too many to look through, the first gap at full speed."""
        ideal = self._ideal(movement).trajectory
        if not self._foreseen and not self._traffic.met_by(ideal):
            return ideal
        return self._cheapest(movement) or first_gap(self._traffic, ideal)

    def _reorder(self, flight: str) -> None:
        """Try the flight ahead of those that hold it up. Any that then lose get their own tries."""
        until, queue = self._searches + _SEARCHES, [flight]
        while queue and self._searches < until:
            trajectory = self._traffic.trajectories[queue.pop(0)]
            if (
                trajectory.cost - self._ideal(trajectory.movement).floor
                < _WORTH_A_TRY * trajectory.movement.second_price
            ):
                continue
            for others in self._choices(trajectory):
                if self._searches >= until:
                    return
                if self._put_ahead(trajectory, others):
                    queue += [name for name in (trajectory.id, *others) if name not in queue]
                    break

    def _choices(self, trajectory: Trajectory) -> list[tuple[str, ...]]:
        """Whom to go ahead of: those that it just stays behind, and those on its best way alone."""
        prices = self._state.prices
        assert prices is not None
        close = self._movable(self._search.met_by(trajectory.shifted(-_NUDGE), prices))
        on_best = self._movable(self._search.met_by(self._ideal(trajectory.movement).trajectory, prices))
        everyone = tuple(dict.fromkeys([*close, *on_best]))[:_MOST_DISPLACED]
        choices = [tuple(on_best[:_MOST_DISPLACED]), *((name,) for name in everyone), everyone]
        return list({frozenset(choice): choice for choice in choices if choice}.values())

    def _movable(self, flights: Iterable[str]) -> list[str]:
        return [flight for flight in flights if self._traffic.trajectories[flight].start >= self._state.now]

    def _put_ahead(self, trajectory: Trajectory, others: tuple[str, ...]) -> bool:
        """Plan it as if the others were not there, and then them in turn. Keep that if it is cheaper."""
        traffic = self._traffic
        old = [trajectory, *(traffic.trajectories[name] for name in others)]
        floors = [self._ideal(each.movement).floor for each in old]
        trifle = TRIFLE * trajectory.movement.second_price
        to_spend = sum(each.cost for each in old) - trifle
        new: list[Trajectory] = []
        for number, each in enumerate(old):
            cutoff = to_spend - sum(floors[number + 1 :])
            cutoff = min(cutoff, each.cost - trifle) if each is trajectory else cutoff
            not_yet_replanned = others[number:]
            found = self._cheapest(each.movement, not_yet_replanned, cutoff)
            if found is None:
                break
            traffic.put([found])
            new.append(found)
            to_spend -= found.cost
        if len(new) == len(old) and all(self._may_replace(*pair) for pair in zip(old, new, strict=True)):
            return True
        traffic.put(old)
        return False

    def _may_replace(self, old: Trajectory, new: Trajectory) -> bool:
        """A clearance gives way only to what the model allows, at the price that the search went by."""
        if old.id in self._state.waiting:
            return True
        appraiser = self._replanner.appraiser
        as_priced = appraiser.cost(new) - appraiser.cost(old) <= new.cost - old.cost + 1e-6
        return as_priced and appraiser.allows(new, self._state.now) and not self._traffic.met_by(new)

    def _cheapest(
        self, movement: Movement, ignoring: Collection[str] = (), cutoff: float = math.inf
    ) -> Trajectory | None:
        """A flight crawls only if that makes it less late, or makes way for another that would be."""
        self._searches += 1
        ideal, lands = self._ideal(movement), movement.flight.kind == "arrival"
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
        """With the usual delay, and then with any."""
        ideal, flight = self._ideal(movement), movement.flight
        alone, to_spare = ideal.trajectory, cutoff - ideal.floor
        price = movement.cheapest_second if flight.kind == "arrival" else movement.finish
        longest = max(0.0, self._traffic.horizon() - alone.start)
        longest = (min(longest, to_spare / price) if price > 0 else longest) + alone.route.duration
        for delay in dict.fromkeys((min(_USUAL_DELAY, longest), longest)):
            span = self._span(ideal, delay, min(delay, to_spare / movement.lateness) if landing_late else 0.0)
            if found := self._search_once(movement, span, ignoring, cutoff):
                return found
        return None

    def _span(self, ideal: Ideal, delay: float, landing_delay: float = 0.0) -> Span:
        alone, flight = ideal.trajectory, ideal.state.movement.flight
        latest = alone.start + (landing_delay if flight.kind == "arrival" else delay)
        return Span(max(ideal.state.time, alone.start - delay), latest, alone.end + delay)

    def _search_once(
        self, movement: Movement, span: Span, ignoring: Collection[str], cutoff: float
    ) -> Trajectory | None:
        state, flight, best = self._state, movement.flight, None
        assert state.prices is not None
        is_settled = flight.id in state.trajectories and flight.time < state.now + _SETTLED
        keeps_its_routes = is_settled or flight.id not in state.waiting or not sees_ahead(state.scenario)
        keeps_its_routes |= self._has_stops(movement)
        for ideal in self._ideals(movement) if keeps_its_routes else [self._ideal(movement)]:
            if ideal.floor >= cutoff:
                break
            along = ideal.route if keeps_its_routes else None
            way = self._search.cheapest(movement, state.prices, span, self._foreseen, ignoring, cutoff, along)
            found = way and (
                Trajectory(movement, along, way.times) if along else self._trajectory(movement, way)
            )
            if found and found.cost < cutoff and not found.outlasts_holdover:
                best, cutoff = found, found.cost
        return best

    def _trajectory(self, movement: Movement, way: Way) -> Trajectory:
        route = movement.route_along(way.nodes)
        if route is None:
            route = self._route(movement.flight, way.nodes)
            movement = movement.with_routes([*movement.routes, route])
        return Trajectory(movement, route, way.times)

    def _has_stops(self, movement: Movement) -> bool:
        """The search makes a required stop only on a route that it is given."""
        return bool(self._candidates.router.access(movement.flight).demands.stops)

    def _ideals(self, movement: Movement) -> list[Ideal]:
        return closed_form_ideals(FlightState.waiting(movement, self._state.now))

    def _ideal(self, movement: Movement) -> Ideal:
        return self._ideals(movement)[0]
