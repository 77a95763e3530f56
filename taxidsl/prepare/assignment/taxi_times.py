"""Works out how long a flight would take between its runway and each stand, at its own time of day."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import cache, reduce

import numpy as np

from taxidsl.domain.flight import Flight, Kind
from taxidsl.domain.own_rules import DAY
from taxidsl.domain.runway_use import destinations, origins
from taxidsl.domain.scenario import Scenario
from taxidsl.network.bans import Ban, Bans
from taxidsl.network.router import Router
from taxidsl.network.trajectory.arrays import Floats, Ints
from taxidsl.network.trajectory.demands import Demands

_TRAFFIC = 300.0
"""A flight should be clear of pavement this many seconds before it closes, in case others hold it up."""
_NEVER_OPEN = 2 * DAY
"""The wait for a way that never opens. It is finite, so that `check` gets to name the rules at fault."""


class TaxiTimes:
    """Gives arrays over `stands`. Types that fit the same pavement and exits share their searches."""

    def __init__(self, scenario: Scenario) -> None:
        self._bans = Bans(scenario)
        self.scenario = scenario = replace(scenario, flights=(), events=())
        airport = scenario.airport
        self.stands = [name for name, node in airport.nodes.items() if node.is_stand]
        self.number = {name: number for number, name in enumerate(self.stands)}
        self.widths = np.array([airport.nodes[name].max_wingspan for name in self.stands])
        places = np.array([complex(airport.nodes[name].x, airport.nodes[name].y) for name in self.stands])
        self.distance: Floats = np.abs(places[:, None] - places[None, :])
        self._router = Router(scenario)
        self._limits = sorted({*self.widths, *(segment.max_wingspan for segment in airport.segments)})
        self._known: dict[Hashable, Floats] = {}
        self._runway_nodes = cache(self._find_runway_nodes)
        ruled_alike = defaultdict(list)
        for number, stand in enumerate(self.stands):
            ruled_alike[tuple(rule.group.has_stand(stand) for rule in scenario.own_rules)].append(number)
        self._ruled_alike = [np.array(numbers) for numbers in ruled_alike.values()]

    def by_stand(self, flight: Flight) -> Floats:
        """Returns the seconds of taxiing and `waits` for a flight with a runway, or infinity for no way."""
        seconds: Floats = self._taxiing_and_waiting(flight).sum(axis=0)
        return seconds

    def waits(self, flight: Flight) -> Floats:
        """Returns the seconds for which the flight would wait for a closure or a rule's hours to end."""
        return self._taxiing_and_waiting(flight)[1, :]

    def _taxiing_and_waiting(self, flight: Flight) -> Floats:
        table = np.zeros((2, len(self.stands)))
        for numbers in self._ruled_alike:
            table[:, numbers] = self._round_or_after_bans(flight.at_stand(self.stands[numbers[0]]), numbers)
        return table

    def _round_or_after_bans(self, flight: Flight, numbers: Ints) -> tuple[Floats, Floats]:
        """Returns the taxiing and the waiting of the soonest way: now, or when one of the bans ends."""
        free, bans = self._seconds(flight, numbers, ()), self._bans.ahead_of(flight)
        taxiing, waiting = free, np.where(np.isfinite(free), _NEVER_OPEN, 0.0)
        for start in sorted({flight.time, *(ban.end for ban in bans)}):
            wait, seconds, in_force = start - flight.time, free, []
            if (wait + free >= waiting + taxiing).all():
                break
            for ban in (ban for ban in bans if ban.end > start):
                clear = start + self.scenario.pushback_of(flight) + seconds + _TRAFFIC
                meets = np.isfinite(seconds) & (ban.start < np.maximum(clear, flight.booked_takeoff or 0.0))
                if meets.any():
                    in_force.append(ban)
                    seconds = np.where(meets, self._seconds(flight, numbers, in_force), seconds)
            is_sooner = wait + seconds < waiting + taxiing
            taxiing, waiting = np.where(is_sooner, seconds, taxiing), np.where(is_sooner, wait, waiting)
        return taxiing, waiting

    def _seconds(self, flight: Flight, numbers: Ints, bans: Sequence[Ban]) -> Floats:
        """Returns the seconds of taxiing for these stands, while the `bans` hold."""
        span = self.scenario.aircraft[flight.aircraft].wingspan or 0.0
        nodes = self._runway_nodes(flight.kind, flight.aircraft, getattr(flight, flight.runway_end))
        rules = tuple(rule.name for rule in self.scenario.own_rules_of(flight))
        closed = reduce(Demands.together_with, (ban.closed for ban in bans), Demands())
        # A rule may tell apart two directions that have the same nodes.
        way = getattr(flight, flight.runway_end) if rules else ""
        key = flight.kind, nodes, way, bisect_left(self._limits, span), rules, numbers[0], closed
        if key not in self._known:
            stands, fits = [self.stands[number] for number in numbers], self.widths[numbers] >= span
            seconds = self._router.seconds_by_stand(flight, stands, closed)
            # One search serves all stands, but for those that need a runway as pavement or a rule's stops.
            for place in np.flatnonzero(fits & np.isinf(seconds)):
                least = self._router.least_time(flight.at_stand(stands[place]), closed)
                seconds[place] = math.inf if least is None else least
            self._known[key] = np.where(fits, seconds, np.inf)
        return self._known[key]

    def _find_runway_nodes(self, kind: Kind, aircraft: str, runway: str) -> tuple[str, ...]:
        flight = Flight("", kind, aircraft, runway, runway, 0.0)
        return (origins if kind == "arrival" else destinations)(self.scenario, flight)
