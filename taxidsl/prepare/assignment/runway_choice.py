"""Which of the runways in use each landing and each take-off gets."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from taxidsl.domain.assigning import Configuration, in_force
from taxidsl.domain.diagnostic import Diagnostic, InputError
from taxidsl.domain.flight import OPEN, Flight, Kind
from taxidsl.domain.own_rules import DAY
from taxidsl.domain.runway_use import runway_at
from taxidsl.domain.scenario import Scenario
from taxidsl.network.trajectory.arrays import Floats
from taxidsl.prepare.assignment.taxi_times import TaxiTimes
from taxidsl.prepare.generate.fleet import mix_of
from taxidsl.prepare.generate.runways_in_use import FLIGHTS_A_RUNWAY, choose, runway_uses
from taxidsl.prepare.generate.trips import Trip, Trips, Use

_SPACING = 90.0
"""The least seconds for which a flight is taken to need its runway, in sharing the traffic out."""
_QUEUEING = {"arrival": 30.0, "departure": 2.0}
"""What a second of waiting for the runway weighs against one of taxiing. A landing that waits is late."""
_CLOSED = 1e5


class Option(NamedTuple):
    """A flight as it would be on one of the runways in use."""

    use: Use
    flight: Flight


class RunwayChooser:
    def __init__(self, scenario: Scenario, configurations: Sequence[Configuration], times: TaxiTimes) -> None:
        self._scenario, self._configurations, self._times = scenario, configurations, times
        self._strict, self._lenient = Trips(times.scenario), Trips(times.scenario, any_length=True)
        self._needed: dict[tuple[str, Use], float] = {}
        airport = scenario.airport
        self._uses = {
            (use.name, kind): use for kind in (True, False) for use in runway_uses(airport, landing=kind)
        }

    def options(self, flight: Flight) -> list[Option]:
        """Those that are long enough for its type. An estimate of that shuts out no flight, though."""
        landing, aircraft = flight.kind == "arrival", self._scenario.aircraft[flight.aircraft]
        if (named := getattr(flight, flight.runway_end)) != OPEN:
            return [Option(self._use(named, landing), flight)]
        for trips in (self._strict, self._lenient):
            found = [(use, end) for use in self._in_use(flight) for end in trips.ends(aircraft, use)]
            if found:
                return [Option(use, flight.on_runway(end)) for use, end in found]
        raise self._error(flight, f"no runway in use is long enough for the {flight.aircraft} of {flight.id}")

    def with_runways(self, flights: Sequence[Flight], kind: Kind) -> list[Flight]:
        """In order of time, each takes the runway that is nearest, unless it would queue there for longer."""
        if not any(f.kind == kind and getattr(f, f.runway_end) == OPEN for f in flights):
            return list(flights)
        taken: dict[str, float] = {}
        chosen = {}
        for flight in sorted((f for f in flights if f.kind == kind), key=lambda f: f.slot or f.time):
            _, free_from, option = min(self._weighed(flight, taken), key=lambda found: found[0])
            taken[_pavement(option.use)], chosen[flight.id] = free_from, option.flight
        return [chosen.get(flight.id, flight) for flight in flights]

    def _weighed(self, flight: Flight, taken: dict[str, float]) -> Iterator[tuple[float, float, Option]]:
        """Each option with its cost, and the time at which it would leave the runway free."""
        stand = self._times.number.get(getattr(flight, flight.stand_end))
        for option in self.options(flight):
            by_stand = self._times.by_stand(option.flight)
            reached = by_stand[np.isfinite(by_stand)]
            usual = float(np.median(reached)) if reached.size else math.inf
            taxiing = usual if stand is None else by_stand.item(stand)
            way_out = 0.0 if flight.kind == "arrival" or math.isinf(taxiing) else taxiing
            due = flight.slot or flight.time + way_out + self._scenario.pushback_of(flight)
            on_it = max(due, taken.get(_pavement(option.use), -math.inf))
            cost = (
                taxiing + _QUEUEING[flight.kind] * (on_it - due) + _CLOSED * self._is_closed(option.use, due)
            )
            yield cost, on_it + self._runway_time(option, by_stand), option

    def _runway_time(self, option: Option, by_stand: Floats) -> float:
        """That of the first flight of its type on this runway, by way of the nearest stand."""
        key = name, use = option.flight.aircraft, option.use
        if key not in self._needed:
            trip = None
            if np.isfinite(by_stand).any():
                nearest = self._times.stands[by_stand.argmin()]
                trip = self._lenient.find(self._scenario.aircraft[name], nearest, use)
            self._needed[key] = max(_SPACING, _on_own_runway(trip)) if trip else _SPACING
        return self._needed[key]

    def _is_closed(self, use: Use, time: float) -> bool:
        airport = self._scenario.airport
        closed = (
            airport.closed_runway(c.taxiway) for c in self._scenario.closures if c.start <= time < c.end
        )
        return use.runway is not None and any(runway and runway.name == use.runway.name for runway in closed)

    def _in_use(self, flight: Flight) -> list[Use]:
        landing = flight.kind == "arrival"
        if self._configurations:
            configuration = in_force(self._configurations, flight.slot or flight.time)
            if names := configuration.landing if landing else configuration.takeoff:
                return [self._use(name, landing) for name in names]
        uses = [use for use in self._picked if use.landing == landing]
        if not uses:
            raise self._error(flight, f"{flight.id} has no runway, and none is joined to the stands")
        return uses

    def _use(self, name: str, landing: bool) -> Use:
        """That of a direction, or else of a node or of a whole runway's name."""
        if (name, landing) not in self._uses:
            airport = self._scenario.airport
            on = [airport.runways[runway] for runway in airport.runways_at.get(name, ())]
            self._uses[name, landing] = Use(name, landing, airport.runway_named(name) or next(iter(on), None))
        return self._uses[name, landing]

    @cached_property
    def _picked(self) -> list[Use]:
        """As `traffic` picks them, beside those that the file and the schedule name."""
        scenario, fixed = self._scenario, list(dict.fromkeys(self._named()))
        if not self._times.stands:
            return fixed
        missing = {True, False} - {use.landing for use in fixed}
        offered = [
            use
            for use in self._uses.values()
            if use.landing in missing and use.direction and use.runway and use.runway.nodes
        ]
        types = {
            aircraft.name: aircraft for aircraft in (scenario.aircraft[f.aircraft] for f in scenario.flights)
        }
        # `traffic` expects as many landings as take-offs, and a schedule may have only the one kind.
        busiest = 2 * max(Counter((flight.time // DAY, flight.kind) for flight in scenario.flights).values())
        for trips in (self._strict, self._lenient):
            if offered and (uses := choose(trips, mix_of(list(types.values())), offered, fixed, busiest)):
                return self._with_idle_ones(uses, fixed) if busiest > 2 * FLIGHTS_A_RUNWAY else uses
        return fixed or offered

    def _with_idle_ones(self, uses: list[Use], fixed: list[Use]) -> list[Use]:
        """A busy day of one kind of flight also gets the runways that were picked for the other."""
        kinds = {flight.kind for flight in self._scenario.flights} - {"tow"}
        landing = kinds == {"arrival"}
        if len(kinds) > 1 or fixed:
            return uses
        return list(dict.fromkeys(self._use(use.name, landing) for use in uses))

    def _named(self) -> Iterator[Use]:
        for configuration in self._configurations:
            yield from (self._use(name, True) for name in configuration.landing)
            yield from (self._use(name, False) for name in configuration.takeoff)
        for flight in self._scenario.flights:
            if flight.kind != "tow" and (name := getattr(flight, flight.runway_end)) != OPEN:
                place = (
                    runway_at(self._scenario, flight, name) if name in self._scenario.airport.nodes else None
                )
                yield self._use(place.direction if place else name, flight.kind == "arrival")

    def _error(self, flight: Flight, message: str) -> InputError:
        hint = "name the runways in use, as in: configuration west { landing: [27L], takeoff: [27R] }"
        return InputError(
            [Diagnostic("unassignable", message, self._scenario.place("flight", flight.id), hint)]
        )


def _on_own_runway(trip: Trip) -> float:
    """A flight that backtracks, or first crosses its own runway, keeps others off it for longer."""
    periods = [trip.occupation] if trip.occupation else []
    periods += [period for runway, period in trip.crossings if runway == _pavement(trip.use)]
    return sum(until - since for since, until in periods)


def _pavement(use: Use) -> str:
    return use.name if use.runway is None else use.runway.name
