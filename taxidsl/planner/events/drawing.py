"""Seeded disturbances, for a share of the flights."""

import random
from collections.abc import Callable
from dataclasses import replace

from taxidsl.domain.events import Cancellation, Change, Event, Stop
from taxidsl.domain.flight import Flight
from taxidsl.domain.scenario import Scenario
from taxidsl.network import Router

_NEAREST_STANDS = 8


def random_events(scenario: Scenario, router: Router) -> list[Event]:
    """Draws the share of the flights that the file asks for, and gives each a random event."""
    wanted = scenario.settings.disturbances
    draws = _Draws(scenario, router, random.Random(wanted.seed))
    flights = draws.random.sample(scenario.flights, round(wanted.share * len(scenario.flights)))
    return [draws.event(flight) for flight in flights]


class _Draws:
    def __init__(self, scenario: Scenario, router: Router, source: random.Random) -> None:
        self.scenario, self.router, self.random = scenario, router, source
        self._followers = {flight.after: flight for flight in scenario.flights if flight.after}

    def event(self, flight: Flight) -> Event:
        kinds: dict[Callable[[Flight], Event | None], int] = {
            self._retime: 45,
            self._stop: 20,
            self._other_stand: 15,
            self._other_runway: 5,
            self._other_slot: 10,
            self._cancel: 5,
        }
        kind = self.random.choices(list(kinds), list(kinds.values()))[0]
        return kind(flight) or self._retime(flight)

    def _before(self, time: float, least: int = 20, most: int = 300) -> float:
        return max(0.0, time - self.random.randint(least, most))

    def _retime(self, flight: Flight) -> Event:
        if flight.kind == "arrival":
            start = max(0.0, flight.time + self.random.randint(-120, 300))
            return Change(self._before(min(start, flight.time), 45), flight.id, start=start)
        late = self.random.randint(60, 600)
        missed = flight.slot is not None and flight.time + late + self._taxi_time(flight) > flight.slot
        slot = flight.slot + late if flight.slot is not None and missed else None
        return Change(self._before(flight.time, 0, 60), flight.id, start=flight.time + late, slot=slot)

    def _stop(self, flight: Flight) -> Event:
        taxi_time = self._taxi_time(flight)
        start = flight.time if flight.slot is None else max(flight.time, flight.slot - taxi_time)
        return Stop(
            round(start + self.random.uniform(0.2, 0.8) * taxi_time), flight.id, self.random.randint(20, 120)
        )

    def _other_stand(self, flight: Flight) -> Event | None:
        airport, leaving = self.scenario.airport, flight.kind == "departure"
        if leaving and flight.after:
            return None  # it leaves from wherever its aircraft is
        usual = flight.origin if leaving else flight.destination
        stands = [name for name, node in airport.nodes.items() if node.is_stand and name != usual]
        nearest = sorted(stands, key=lambda stand: airport.length(stand, usual))[:_NEAREST_STANDS]
        if leaving:
            return self._possible(
                flight, [Change(self._before(flight.time), flight.id, origin=s) for s in nearest]
            )
        time = round(flight.time + self.random.uniform(-0.3, 0.3) * self._taxi_time(flight))
        return self._possible(
            flight, [Change(max(0, time), flight.id, destination=stand) for stand in nearest]
        )

    def _other_runway(self, flight: Flight) -> Event | None:
        """Moves the flight to another runway that other flights use in the same direction."""
        alike = [other for other in self.scenario.flights if other.kind == flight.kind != "tow"]
        change = Change(self._before(flight.time, 45), flight.id)
        if flight.kind == "arrival":
            options = [
                replace(change, origin=end) for end in sorted({f.origin for f in alike} - {flight.origin})
            ]
        else:
            ends = sorted({other.destination for other in alike} - {flight.destination})
            options = [replace(change, destination=end) for end in ends]
        return self._possible(flight, options)

    def _other_slot(self, flight: Flight) -> Event | None:
        if flight.slot is None:
            return None
        return Change(
            self._before(flight.time, 0, 60), flight.id, slot=flight.slot + self.random.randint(60, 600)
        )

    def _cancel(self, flight: Flight) -> Event | None:
        if flight.id in self._followers:
            return None  # another flight needs its aircraft
        return Cancellation(self._before(flight.time, 0), flight.id)

    def _possible(self, flight: Flight, changes: list[Change]) -> Event | None:
        self.random.shuffle(changes)
        return next((change for change in changes if self.router.fastest(change.applied_to(flight))), None)

    def _taxi_time(self, flight: Flight) -> float:
        return self.router.least_time(flight) or 0.0
