"""Keeps track of who is on which stand, and works out what each stand would cost an aircraft."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cache, lru_cache

import numpy as np

from taxidsl.domain.draft import Wishes
from taxidsl.domain.flight import Flight
from taxidsl.network.trajectory.arrays import Floats, Ints, Mask
from taxidsl.network.turnarounds import Stay
from taxidsl.prepare.assignment.runway_choice import RunwayChooser
from taxidsl.prepare.assignment.taxi_times import TaxiTimes

NOWHERE = -1
_HOUR = 3600.0
_WIDEST = 80.0

# Costs are seconds of taxiing.
_SPARE_METRE = 1.0
"""Each metre by which a stand is too wide costs this much, which keeps large ones for large aircraft."""
_OTHER_PIER = 1200.0
_OTHER_GATE = 600.0
_METRE_FROM_GATE = 1.0


class Apron:
    """Holds each stay's stand, both by number. `stand_of` is `NOWHERE` for a stay that has none yet."""

    def __init__(self, stays: Sequence[Stay], times: TaxiTimes) -> None:
        self.stays = stays
        self.since, self.until = (np.array([getattr(s, end) for s in stays]) for end in ("since", "until"))
        self.stand_of = np.array([times.number.get(stay.stand, NOWHERE) for stay in stays])
        self.distance = times.distance
        self._in_hour = defaultdict(list)
        for number in range(len(stays)):
            for hour in self._hours(number):
                self._in_hour[hour].append(number)

    def beside(self, stay: int) -> Ints:
        """Returns the other stays that have a stand and overlap this one in time."""
        near = np.unique(np.concatenate([self._in_hour[hour] for hour in self._hours(stay)]))
        overlaps = (self.since[near] < self.until[stay]) & (self.since[stay] < self.until[near])
        others: Ints = near[overlaps & (near != stay) & (self.stand_of[near] != NOWHERE)]
        return others

    def free_for(self, stay: int) -> Mask:
        free = np.ones(len(self.distance), dtype=bool)
        free[self.stand_of[self.beside(stay)]] = False
        return free

    def _hours(self, stay: int) -> range:
        return range(int(self.since[stay] // _HOUR), int(self.until[stay] // _HOUR) + 1)


class StandCosts:
    """A stand costs infinitely much if the aircraft does not fit it, cannot reach it, or may not use it."""

    def __init__(self, wishes: Wishes, times: TaxiTimes, runways: RunwayChooser) -> None:
        self._wishes, self._times, self._runways = wishes, times, runways
        self._on_pier = {pier.name: np.isin(times.stands, list(pier.stands)) for pier in wishes.piers}
        self._from_gate = cache(self._work_out_gate)
        self.taxiing = lru_cache(maxsize=4096)(self._taxiing)

    def of(self, stay: Stay) -> Floats:
        spare = np.minimum(self._times.widths, _WIDEST) - min(self.span(stay), _WIDEST)
        cost = _SPARE_METRE * spare + sum(map(self.taxiing, stay.flights))
        gates = [self._wishes.gates[flight.id] for flight in stay.flights if flight.id in self._wishes.gates]
        cost = cost + sum(map(self._from_gate, gates))
        return np.where(self.allowed(stay), cost, np.inf)

    def span(self, stay: Stay) -> float:
        return max(self._times.scenario.aircraft[flight.aircraft].wingspan or 0.0 for flight in stay.flights)

    def allowed(self, stay: Stay) -> Mask:
        """Marks the stands that the piers allow. An aircraft belongs to a pier if either flight does."""
        aircraft = self._times.scenario.aircraft
        own, barred = np.zeros((2, len(self._times.stands)), dtype=bool)
        for pier in self._wishes.piers:
            in_group = pier.group and any(pier.group.has(f, aircraft[f.aircraft]) for f in stay.flights)
            if in_group or any(flight.id in pier.by_airline for flight in stay.flights):
                own |= self._on_pier[pier.name]
            elif pier.exclusive:
                barred |= self._on_pier[pier.name]
        return own if own.any() else ~barred

    def _taxiing(self, flight: Flight) -> Floats:
        """Returns the seconds between each stand and the nearest runway that the flight may use."""
        by_runway = [self._times.by_stand(option.flight) for option in self._runways.options(flight)]
        least: Floats = np.min(by_runway, axis=0)
        return least

    def _work_out_gate(self, gate: str) -> Floats:
        """Returns what each stand costs a flight that wishes for this gate.

        A gate that is no stand, such as one for buses, counts as its pier's stand nearest in number.
        """
        stands, (pier, number) = self._times.stands, _parts(gate)
        alike = [name for name in stands if _parts(name)[0] == pier and (pier or _parts(name)[1] == number)]
        if gate not in self._times.number and not alike:
            return np.zeros(len(stands))
        nearest = gate if gate in self._times.number else min(alike, key=lambda s: abs(_parts(s)[1] - number))
        metres: Floats = self._times.distance[self._times.number[nearest]]
        on_pier: Mask = np.array([_parts(stand)[0] == pier for stand in stands])
        elsewhere: Floats = _OTHER_GATE * (metres > 0) + _OTHER_PIER * ~on_pier
        return _METRE_FROM_GATE * metres + elsewhere


def _parts(name: str) -> tuple[str, int]:
    """Returns the pier and the number in a stand's name, such as D and 7 for D7A."""
    found = re.match(r"([^\W\d]*)[ .-]?([0-9]{0,9})", name.upper())
    assert found is not None
    return found[1], int(found[2] or 0)
