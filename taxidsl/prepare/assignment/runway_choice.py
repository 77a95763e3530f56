"""Chooses one of the runways in use for each landing and each take-off."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from taxidsl.domain.diagnostic import Diagnostic, InputError
from taxidsl.domain.draft import Configuration, in_force
from taxidsl.domain.flight import OPEN, Flight, Kind
from taxidsl.domain.own_rules import DAY, UseRunway
from taxidsl.domain.runway_use import runway_at, usual_runway
from taxidsl.domain.scenario import Scenario
from taxidsl.prepare.assignment.taxi_times import TaxiTimes
from taxidsl.prepare.generate.fleet import mix_of
from taxidsl.prepare.generate.runways_in_use import FLIGHTS_A_RUNWAY, are_opposed, choose, runway_uses, use_at
from taxidsl.prepare.generate.trips import Trips, Use
from taxidsl.rules.runway_rules import RunwayUse

_SPACING = 90.0
"""The least seconds for which a flight is taken to need its runway, in sharing the traffic out."""
_QUEUEING = {"arrival": 30.0, "departure": 2.0}
"""What a second of waiting for the runway weighs against one of taxiing. A landing that waits is late."""
_LONG_WAIT = 300.0
"""A flight that closures would hold up for more seconds than this looks for another runway."""


class Option(NamedTuple):
    """A flight as it would be on one of the runways in use."""

    use: Use
    flight: Flight


class _Turn(NamedTuple):
    """When a flight would land or take off if it took an option, and what that would cost it."""

    cost: float
    time: float
    option: Option
    runway_use: RunwayUse


def _due(flight: Flight) -> float:
    return max(flight.time, flight.booked_takeoff or 0.0)


class RunwayChooser:
    """Shares the runways in use out among the flights whose schedule names none."""

    def __init__(self, scenario: Scenario, configurations: Sequence[Configuration], times: TaxiTimes) -> None:
        self._scenario, self._configurations, self._times = scenario, configurations, times
        self._strict, self._lenient = Trips(times.scenario), Trips(times.scenario, any_length=True)
        self._rules = self._lenient.rules
        self._alone = lru_cache(maxsize=64)(self._work_out_alone)
        self._directions = {kind: runway_uses(scenario.airport, landing=kind) for kind in (True, False)}
        self._use = cache(self._find_use)

    def options(self, flight: Flight) -> list[Option]:
        """Returns the flight on each runway that it may be given. Raises `InputError` if there is none.

        A runway that would hold it up for long is left out if another would not. Where no configuration
        names the runways in use, that other may be any runway.
        """
        landing = flight.kind == "arrival"
        if (named := getattr(flight, flight.runway_end)) != OPEN:
            return [Option(self._use(named, landing), flight)]
        configured = self._configured(flight)
        in_use = configured or self._picked_for(flight)
        if any(isinstance(rule.form, UseRunway) for rule in self._scenario.own_rules):
            in_use = self._within_the_rules(flight, in_use)
        if not self._long_enough(flight, in_use):
            problem = f"no runway in use is long enough for the {flight.aircraft} of {flight.id}"
            raise self._error(flight, problem)
        others = [] if configured else self._allowed(flight, self._directions[landing])
        same_wind = [use for use in others if not any(are_opposed(use, each) for each in in_use)]
        for uses in (in_use, same_wind, others):
            if prompt := [each for each in self._long_enough(flight, uses) if self._is_prompt(each)]:
                return prompt
        return self._long_enough(flight, [*in_use, *others])

    def with_runways(self, flights: Sequence[Flight], kind: Kind) -> list[Flight]:
        """Returns the flights, with a runway for each of this kind.

        In order of time, each takes the nearest runway, unless the wait there costs more than it saves.
        """
        if not any(f.kind == kind and getattr(f, f.runway_end) == OPEN for f in flights):
            return list(flights)
        latest: dict[Use, _Turn] = {}
        chosen = {}
        for flight in sorted((f for f in flights if f.kind == kind), key=_due):
            turns = (self._turn(option, latest.values()) for option in self.options(flight))
            best = min(turns, key=lambda turn: turn.cost)
            latest[best.option.use], chosen[flight.id] = best, best.option.flight
        return [chosen.get(flight.id, flight) for flight in flights]

    def _within_the_rules(self, flight: Flight, in_use: list[Use]) -> list[Use]:
        """Returns the runways in use that `use runway` allows the flight, or else those that it names."""
        allowed = self._allowed(flight, self._directions[flight.kind == "arrival"])
        same_wind = [use for use in allowed if not any(are_opposed(use, each) for each in in_use)]
        if uses := self._allowed(flight, in_use) or same_wind or allowed:
            return uses
        message = f"the rules with `use runway` leave {flight.id} no runway"
        place, hint = self._scenario.place("flight", flight.id), "narrow the group of one of them"
        raise InputError([Diagnostic("unassignable", message, place, hint)])

    def _allowed(self, flight: Flight, uses: Sequence[Use]) -> list[Use]:
        def is_allowed(use: Use) -> bool:
            there = flight.on_runway(use.name)
            for rule in self._scenario.own_rules_of(there):
                if isinstance(rule.form, UseRunway):
                    at = None if use.direction else usual_runway(self._scenario, there)
                    if not rule.form.allows(use.pavement, at.direction if at else use.name):
                        return False
            return True

        return [use for use in uses if is_allowed(use)]

    def _long_enough(self, flight: Flight, uses: Sequence[Use]) -> list[Option]:
        """Returns the options that give the flight its distance. Our estimate of that yields if none does."""
        aircraft = self._scenario.aircraft[flight.aircraft]
        for trips in (self._strict, self._lenient):
            if ends := [(use, end) for use in uses for end in trips.ends(aircraft, use)]:
                return [Option(use, flight.on_runway(end)) for use, end in ends]
        return []

    def _is_prompt(self, option: Option) -> bool:
        """Returns whether the flight has a way, and no closure or rule with hours holds it up for long."""
        taxiing, due, open_at = self._alone(option)
        return math.isfinite(taxiing) and open_at - due <= _LONG_WAIT

    def _work_out_alone(self, option: Option) -> tuple[float, float, float]:
        """Returns the flight's taxi time, when it is due on the runway, and when closures let it be there."""
        flight = option.flight
        by_stand, waits = self._times.by_stand(flight), self._times.waits(flight)
        stand = self._times.number.get(getattr(flight, flight.stand_end))
        stands = [n for n in np.flatnonzero(np.isfinite(by_stand)).tolist() if stand in (None, n)]
        wait = min(waits[stands].tolist(), default=0.0)
        taxiing = float(np.median(by_stand[stands])) - wait if stands else math.inf
        way_out = taxiing if stands and flight.kind == "departure" else 0.0
        soonest = flight.time + way_out + self._scenario.pushback_of(flight)
        due = flight.slot or soonest
        if flight.ctot is not None:
            due = max(due, flight.ctot - self._scenario.settings.planning.ctot_early)
        return taxiing, due, self._next_open(option.use, max(due, soonest + wait) if wait else due)

    def _next_open(self, use: Use, time: float) -> float:
        for start, end in self._rules.closed_times(use.runway):
            if start - _SPACING < time < end:
                time = end
        return time

    def _turn(self, option: Option, earlier: Iterable[_Turn]) -> _Turn:
        """Returns the flight's turn on this runway, behind the `earlier` ones."""
        taxiing, due, time = self._alone(option)
        runway_use, pavement = self._runway_use(option), option.use.pavement
        # A flight that first crosses its own runway keeps others off it for longer.
        crossing = sum(need.until - need.since for need in runway_use.crossings if need.resource == pavement)
        for turn in earlier:
            gap = self._rules.gap(turn.runway_use, runway_use)
            if turn.option.use.pavement == pavement:
                gap = max(_SPACING, (gap or 0.0) + crossing)
            if gap is not None:
                time = max(time, turn.time + gap)
        time = self._next_open(option.use, time)
        return _Turn(taxiing + _QUEUEING[option.flight.kind] * (time - due), time, option, runway_use)

    def _runway_use(self, option: Option) -> RunwayUse:
        """Returns the flight's landing or take-off, timed on the way to or from the nearest stand."""
        by_stand, trip = self._times.by_stand(option.flight), None
        if np.isfinite(by_stand).any():
            aircraft = self._scenario.aircraft[option.flight.aircraft]
            trip = self._lenient.find(aircraft, self._times.stands[by_stand.argmin()], option.use)
        return self._rules.use(option.flight, trip.times if trip else None)

    def _configured(self, flight: Flight) -> list[Use]:
        """Returns the runways that the configuration in force names for this kind of flight, if any."""
        if not self._configurations:
            return []
        configuration = in_force(self._configurations, _due(flight))
        landing = flight.kind == "arrival"
        names = configuration.landing if landing else configuration.takeoff
        return [self._use(name, landing) for name in names]

    def _picked_for(self, flight: Flight) -> list[Use]:
        uses = [use for use in self._picked if use.landing == (flight.kind == "arrival")]
        if not uses:
            raise self._error(flight, f"{flight.id} has no runway, and none is joined to the stands")
        return uses

    def _find_use(self, name: str, landing: bool) -> Use:
        directions = {use.name: use for use in self._directions[landing]}
        return directions.get(name) or use_at(self._scenario.airport, name, landing)

    @cached_property
    def _picked(self) -> list[Use]:
        """Returns the runways that the file and the schedule name, and those that `traffic` would add."""
        scenario, fixed = self._scenario, list(dict.fromkeys(self._named()))
        if not self._times.stands:
            return fixed
        missing = {True, False} - {use.landing for use in fixed}
        offered = [use for kind in (True, False) if kind in missing for use in self._directions[kind]]
        offered = [use for use in offered if use.runway and use.runway.nodes]
        mix = mix_of(scenario.aircraft[flight.aircraft] for flight in scenario.flights)
        # `traffic` expects as many landings as take-offs, and a schedule may have only the one kind.
        busiest = 2 * max(Counter((flight.time // DAY, flight.kind) for flight in scenario.flights).values())
        for trips in (self._strict, self._lenient):
            if offered and (uses := choose(trips, mix, offered, fixed, busiest)):
                return self._with_idle_ones(uses, fixed) if busiest > 2 * FLIGHTS_A_RUNWAY else uses
        return fixed or offered

    def _with_idle_ones(self, uses: list[Use], fixed: list[Use]) -> list[Use]:
        """Returns the uses. A day of one kind of flight also gets the runways picked for the other kind."""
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
                is_node = name in self._scenario.airport.nodes
                place = runway_at(self._scenario, flight, name) if is_node else None
                yield self._use(place.direction if place else name, flight.kind == "arrival")

    def _error(self, flight: Flight, message: str) -> InputError:
        hint = "name the runways in use, as in: configuration west { landing: [27L], takeoff: [27R] }"
        place = self._scenario.place("flight", flight.id)
        return InputError([Diagnostic("unassignable", message, place, hint)])
