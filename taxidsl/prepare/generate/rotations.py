"""Makes up aircraft that come in banks, stand and go, with a stand, a runway and a time for each flight."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, pairwise
from random import Random

from taxidsl.domain.aircraft import AircraftType
from taxidsl.domain.airport import Step
from taxidsl.domain.flight import Flight
from taxidsl.prepare.clear_stays import ClearStays, Visitor
from taxidsl.prepare.generate.fleet import Mix, size_of
from taxidsl.prepare.generate.timetable import Timetable
from taxidsl.prepare.generate.trips import Trip, Trips, Use
from taxidsl.rules.obstacles import Spot

_SLACK = (300, 600)
_STAND_BUFFER = 180.0
_AMPLE = 600.0
_WAIT_FOR_STAND = 300.0
_WAIT_FOR_ROOM = 1800.0
_FEW_STANDS = 3
_MOST_TRIED = 200
_FIRST_NUMBER = 1001
HOUR = 3600.0
MIDNIGHT = 24 * HOUR

# The hour at which each bank of arrivals peaks, and its height. Departures follow a turnaround later.
_BANKS = ((8.0, 1.0), (10.8, 0.7), (13.1, 0.8), (15.6, 0.7), (18.9, 1.0), (21.6, 0.5))
_BANK_WIDTH = 0.5
_DAYTIME = (6.0, 22.7)
_BETWEEN_BANKS = 0.75
_NIGHT = 0.03
_LAST_MINUTE = 23 * 60 + 15


@dataclass(frozen=True, slots=True)
class _Stay:
    stand: str
    inbound: list[Trip]
    outbound: list[Trip]
    visitor: Visitor | None = None
    """Its booking among the parked aircraft, if the airport has a `clearance`."""


class Rotations:
    """Makes one attempt at a day. As `pressure` rises from 0 to 1, banks flatten and stays shorten."""

    def __init__(self, trips: Trips, mix: Mix, uses: Sequence[Use], seed: int, pressure: float) -> None:
        self._trips, self._mix, self._uses, self._pressure = trips, mix, uses, pressure
        self._random = Random(str(seed))  # as text, or else -1 would give the day of 1
        self._timetable = Timetable(trips.scenario, trips.rules)
        self._used: set[Use] = set()
        self._nodes = trips.scenario.airport.nodes
        stands = (name for name, node in self._nodes.items() if node.is_stand)
        self.stands = [name for name in stands if any(self._stays(mix.types, [name]))]
        self._free_from = dict.fromkeys(self.stands, -math.inf)
        self._last_ready = dict.fromkeys(self.stands, -math.inf)
        self._parked = (
            None if trips.scenario.settings.stands.clearance is None else ClearStays(trips.scenario)
        )
        self.types = {each for each in mix.types if any(self._stays([each], self.stands))}

    @property
    def idle(self) -> list[Use]:
        """Returns the runways in use that no movement has been booked on."""
        return [use for use in self._uses if use not in self._used]

    def flights(self, count: int) -> list[Flight]:
        """Returns `count` flights in order of time. There has to be at least one usable stand."""
        overnight = min(int(0.6 * len(self.stands)), count // 10)
        turnarounds = count // 2 - overnight
        flights: list[Flight] = []
        for ready in _first_wave(overnight, self._pressure, self._random):
            stay = self._stay(-math.inf)
            assert stay is not None
            clear = _clear_from(stay) + self._trips.scenario.settings.stands.turnaround
            flights.append(self._depart(stay, max(ready, clear), _name(len(flights))))
        now = 0.0
        staying: list[tuple[_Stay, Flight, float]] = []
        for i, wanted in enumerate(_landing_times(count - count // 2, self._pressure, self._random)):
            now = max(now, wanted)
            stay = self._stay(now)
            if stay is None:  # those that were to stay the night leave no room, so one of them goes
                flights.append(self._turn_round(*staying.pop(0), _name(len(flights))))
                continue
            arrival, parked = self._arrive(stay, max(now, _clear_from(stay)), _name(len(flights)))
            flights.append(arrival)
            # A backlog moves the clock on, so that no search has to start from far behind it.
            now = max(now, arrival.time - HOUR / 4)
            if i < turnarounds:
                flights.append(self._turn_round(stay, arrival, parked, _name(len(flights))))
            else:
                staying.append((stay, arrival, parked))
        return sorted(flights, key=lambda flight: (flight.time, flight.id))

    def _stay(self, time: float) -> _Stay | None:
        """Draws a type, and a stand for it that is free at about this time, or else the next to come free."""
        types = [aircraft for aircraft in self._mix.draw(self._random) if aircraft in self.types]
        soonest = min(self._free_from.values())
        free_by = max(time + _WAIT_FOR_STAND, soonest)
        free = [name for name, since in self._free_from.items() if since <= free_by]
        self._random.shuffle(free)
        # Mostly the smallest stand that fits, which keeps the large ones for large aircraft.
        if len(free) < len(self.stands) / 2 or self._random.random() < 0.7:
            free.sort(key=lambda name: (self._free_from[name] > time, self._nodes[name].max_wingspan))
        if self._parked is None:
            return next(self._stays(types, free))
        # A stand beside a busy taxiway would shut it for all, so it comes last.
        in_the_way, clear = self._beside_busy_taxiways, self._parked
        aside = (stay for stay in self._stays(types, free) if not in_the_way(stay))
        clear.visitors = [other for other in clear.visitors if other.until > time]
        return _soonest_clear(clear, aside, time) or _soonest_clear(clear, self._stays(types, free), time)

    def _beside_busy_taxiways(self, stay: _Stay) -> bool:
        assert self._parked is not None
        usual, users = self._usual_traffic
        closed = self._parked.obstacles.on_taxiways(Spot(stay.stand, stay.inbound[0].aircraft.name), usual)
        return any(users[step] > max(_FEW_STANDS, len(self.stands) / 10) for step in closed)

    @cached_property
    def _usual_traffic(self) -> tuple[str, Counter[Step]]:
        """Returns the commonest type, and how many stands it reaches by each step."""
        flown = (aircraft for aircraft in self._mix.types if aircraft in self.types)
        usual = max(flown, key=lambda aircraft: self._mix.shares[aircraft.name])
        return usual.name, Counter(
            step for stay in self._stays([usual], self.stands) for step in _steps(stay)
        )

    def _stays(self, types: Sequence[AircraftType], stands: Sequence[str]) -> Iterator[_Stay]:
        for aircraft in types:
            for stand in stands:
                inbound = self._ways(aircraft, stand, landing=True)
                if inbound and (outbound := self._ways(aircraft, stand, landing=False)):
                    yield _Stay(stand, inbound, outbound)

    def _ways(self, aircraft: AircraftType, stand: str, *, landing: bool) -> list[Trip]:
        found = (self._trips.find(aircraft, stand, use) for use in self._uses if use.landing == landing)
        return [trip for trip in found if trip is not None]

    def _book(self, wanted: Sequence[tuple[Trip, float]]) -> tuple[Trip, float]:
        """Books the trip with the shortest wait for its runway. Chance stands in for where it is bound."""
        offers = [(trip, self._timetable.earliest(trip, time), time) for trip, time in wanted]
        trip, time, _ = min(offers, key=lambda offer: offer[1] - offer[2] + 120 * self._random.random())
        self._timetable.book(trip, time)
        self._used.add(trip.use)
        return trip, time

    def _arrive(self, stay: _Stay, wanted: float, name: str) -> tuple[Flight, float]:
        free = self._free_from[stay.stand]
        # Who has a stand first is read from the times, so it lands after the last aircraft there is ready.
        wanted = max(wanted, self._last_ready[stay.stand] + 1)
        trip, time = self._book([(trip, max(wanted, free - trip.least)) for trip in stay.inbound])
        self._free_from[stay.stand] = math.inf
        return replace(trip.flight, id=name, time=time), time + trip.least

    def _turn_round(self, stay: _Stay, arrival: Flight, parked: float, name: str) -> Flight:
        turnaround = self._trips.scenario.settings.stands.turnaround
        least = max(size_of(stay.inbound[0].aircraft).turnaround, turnaround)
        vacant = sum(since <= parked for since in self._free_from.values()) / len(self.stands)
        leisure = (1 - self._pressure) * min(1.0, 2 * vacant) * self._random.uniform(0.1, 0.9) * least
        ready = max(parked + least, min(parked + least + leisure, MIDNIGHT - HOUR))
        departure = self._depart(stay, ready, name)
        ample = departure.time - parked >= turnaround + _AMPLE
        return replace(departure, after=arrival.id) if ample else departure

    def _depart(self, stay: _Stay, ready: float, name: str) -> Flight:
        slack = self._random.randint(_SLACK[0], _SLACK[1] - 1)
        trip, slot = self._book([(trip, ready + math.ceil(trip.least) + slack) for trip in stay.outbound])
        # It may wait at its stand until the last moment that still makes the slot.
        off_blocks = slot + trip.times[stay.stand] + self._trips.scenario.pushback_of(trip.flight)
        separation = self._trips.scenario.settings.separation.time
        self._free_from[stay.stand] = off_blocks + separation + _STAND_BUFFER
        if stay.visitor:
            stay.visitor.until = self._free_from[stay.stand]
        self._last_ready[stay.stand] = ready = slot - math.ceil(trip.least) - slack
        return replace(trip.flight, id=name, time=ready, slot=slot)


def _soonest_clear(parked: ClearStays, stays: Iterable[_Stay], time: float) -> _Stay | None:
    """Books the first stay that is clear of the others at this time, or else the soonest to be, if any."""
    best, soonest = None, math.inf
    for tried, stay in enumerate(stays):
        # Without a short wait, wide-bodies would lose their share to the types that fit in anywhere.
        if (
            best
            and soonest <= time + _WAIT_FOR_ROOM
            and stay.inbound[0].aircraft is not best.inbound[0].aircraft
        ):
            break
        visitor = Visitor(Spot(stay.stand, stay.inbound[0].aircraft.name), _steps(stay), time, math.inf)
        visitor.since = max((other.until for other in parked.rivals(visitor)), default=time)
        if visitor.since < soonest:
            best, soonest = replace(stay, visitor=visitor), visitor.since
        if soonest <= time or (best and tried >= _MOST_TRIED):
            break
    if best and best.visitor:
        parked.visitors.append(best.visitor)
    return best


def _steps(stay: _Stay) -> frozenset[Step]:
    return frozenset(step for trip in (*stay.inbound, *stay.outbound) for step in pairwise(trip.times))


def _clear_from(stay: _Stay) -> float:
    return stay.visitor.since if stay.visitor else -math.inf


def _name(index: int) -> str:
    return f"TX{_FIRST_NUMBER + index}"


def _landing_times(count: int, pressure: float, random: Random) -> list[float]:
    """Returns rising landing times, in banks. A `pressure` of 1 spreads them over day and night instead."""
    levels = [(1 - pressure) * _level(minute / 60) + pressure**2 for minute in range(_LAST_MINUTE)]
    running = list(accumulate(levels))
    # One draw from each equal slice of the demand, so that a small day has its banks too.
    shares = ((i + random.random()) / count for i in range(count))
    return sorted(60 * (bisect_left(running, share * running[-1]) + random.random()) for share in shares)


def _first_wave(count: int, pressure: float, random: Random) -> list[float]:
    """Returns the times at which the aircraft that stayed the night are ready to leave."""
    start = 5.75 * HOUR * (1 - pressure)
    return [start + 1.5 * HOUR * (i + random.random()) / count for i in range(count)]


def _level(hour: float) -> float:
    banks = sum(height * math.exp(-(((hour - peak) / _BANK_WIDTH) ** 2) / 2) for peak, height in _BANKS)
    return banks + (_BETWEEN_BANKS if _DAYTIME[0] <= hour < _DAYTIME[1] else _NIGHT)
