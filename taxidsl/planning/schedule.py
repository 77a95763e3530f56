"""The flights still to be admitted, and turning a flight into a movement with candidate routes."""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import replace

from taxidsl.domain.airport import Closure
from taxidsl.domain.diagnostic import InputError
from taxidsl.domain.flight import Flight
from taxidsl.domain.scenario import Scenario
from taxidsl.model.movement import Movement, movement_of
from taxidsl.model.prices import Prices, prices_of
from taxidsl.model.track import Track
from taxidsl.routing import Router
from taxidsl.routing.network import Route

# A closure may matter to a flight until this long after its slot or its ready time.
_CLOSURE_REACH = 3600.0


class Schedule:
    def __init__(self, scenario: Scenario) -> None:
        self.router = Router(scenario)
        self._scenario = scenario
        self._prices: Prices | None = None
        self._waiting: dict[str, Flight] = {}
        self._queue: list[tuple[float, int, Flight]] = []
        self._entered = 0
        self._prepared: dict[Flight, Movement] = {}
        self._price(scenario.flights)
        for flight in scenario.flights:
            self.enter(flight)

    def _price(self, flights: tuple[Flight, ...]) -> None:
        blocked = []

        def fastest() -> Iterator[tuple[Flight, tuple[str, ...]]]:
            for flight in flights:
                if route := self.router.fastest(flight):
                    yield flight, route
                else:
                    blocked.append(flight)

        self._prices = prices_of(self._scenario, fastest()) if flights else None
        if blocked:
            raise InputError(self.router.why_no_route(flight) for flight in blocked)

    def update(self, scenario: Scenario) -> None:
        if scenario.closures != self._scenario.closures:
            self._prepared.clear()
        self._scenario = scenario

    def enter(self, flight: Flight) -> None:
        self._waiting[flight.id] = flight
        self._entered += 1
        heapq.heappush(self._queue, (self.due(flight), self._entered, flight))

    def due(self, flight: Flight) -> float:
        """When a flight first needs the airport. A guarded runway is claimed before the landing leaves it."""
        return flight.time - (self._scenario.settings.separation.runway or 0.0) * (flight.kind == "arrival")

    def withdraw(self, flight: str) -> Flight | None:
        return self._waiting.pop(flight, None)

    def is_waiting(self, flight: str) -> bool:
        return flight in self._waiting

    def next_flight(self) -> Flight | None:
        while self._queue and self._waiting.get(self._queue[0][2].id) is not self._queue[0][2]:
            heapq.heappop(self._queue)
        return self._queue[0][2] if self._queue else None

    def admit(self, flight: str) -> Movement:
        waiting = self._waiting.pop(flight)
        return self._prepared.pop(waiting, None) or self._prepare(waiting)

    def upcoming(self, count: int) -> list[Movement]:
        """The next flights, prepared early only so that they can be compiled together."""
        flights = [f for *_, f in heapq.nsmallest(count, self._queue) if self._waiting.get(f.id) is f]
        self._prepared = {f: self._prepared.get(f) or self._prepare(f) for f in flights}
        return list(self._prepared.values())

    def movement(
        self, flight: Flight, flown: Route = (), also: Sequence[Route] = (), far: bool = False
    ) -> Movement | None:
        """With routes that go on from the nodes `flown`, and the routes `also`. None if there is no route."""
        if self._prices is None:
            self._price((flight,))
        prices = self._prices
        assert prices is not None
        per_second = prices.taxi_time + (prices.finish_of(flight) if flight.slot is None else 0.0)
        routes = self.router.candidates(
            flight, prices.mass, per_second, self._closures_for(flight), flown, far
        )
        routes = list(dict.fromkeys([*routes, *also]))
        return movement_of(self._scenario, prices, flight, routes) if routes else None

    def with_more_routes(self, track: Track, flown: Route, far: bool) -> Track:
        """The same track, with routes from where it is now added to its candidates."""
        old = track.movement
        kept = [course.nodes for course in old.courses if course.nodes[: len(flown)] == flown]
        new = self.movement(old.flight, flown, kept, far)
        if new is None or len(new.courses) == len(kept):
            return track
        course = next(course for course in new.courses if course.nodes == track.course.nodes)
        return replace(track, movement=replace(new, early=old.early), course=course)

    def _prepare(self, flight: Flight) -> Movement:
        movement = self.movement(flight)
        if movement is None:
            raise InputError([self.router.why_no_route(flight)])
        return movement

    def _closures_for(self, flight: Flight) -> list[Closure]:
        """Those that the flight could run into, also after waiting for one of them to end."""
        until, found = max(flight.time, flight.slot or 0.0) + _CLOSURE_REACH, []
        for closure in sorted(self._scenario.closures, key=lambda closure: closure.start):
            if closure.end > flight.time and closure.start < until:
                found.append(closure)
                until = max(until, closure.end + _CLOSURE_REACH)
        return found
