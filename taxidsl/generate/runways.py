"""Choosing the runways in use: most stands served, by flows that do not meet head-on."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise, product

from taxidsl.domain.aircraft import AircraftType
from taxidsl.domain.airport import Airport, Runway, Step
from taxidsl.generate.fleet import Mix, size_of
from taxidsl.generate.timetable import share_pavement
from taxidsl.generate.trips import Trip, Trips, Use

_SAMPLED_STANDS = 24
_FLIGHTS_A_RUNWAY = 380
_LANDING_ROLL = 0.6  # of the runway that a type usually needs

# What each drawback is worth, in seconds of taxiing for every flight.
_NO_STAND_SERVED = 20_000.0
_NO_TYPE_SERVED = 3000.0
_HEAD_ON_SECOND = 4.0
_CROSSING = 150.0
_SHARED_RUNWAY = 600.0
_TAILWIND = 1500.0


@dataclass(frozen=True)
class _Flow:
    """The mean over the sampled stands: seconds on each step, and crossings of each runway."""

    use: Use
    stands: frozenset[str]
    seconds: dict[Step, float]
    crossings: dict[str, float]
    unsuited: float


def runway_uses(airport: Airport, *, landing: bool) -> list[Use]:
    return [
        Use(way, landing, runway, way, _length(airport, runway, way, landing))
        for runway in airport.runways.values()
        for way in runway.directions
    ]


def _length(airport: Airport, runway: Runway, direction: str, landing: bool) -> float:
    listed = next(
        (end.exits if landing else end.entries for end in runway.ends if end.name == direction), None
    )
    joined = airport.left_by if landing else airport.reached_by
    nodes = joined.intersection(runway.nodes if listed is None else listed)
    along = [runway.along(direction, airport.nodes[node]) for node in nodes]
    if landing:
        return min(runway.length, max(along, default=0.0) / _LANDING_ROLL)
    return runway.length - min(along, default=runway.length)


def choose(trips: Trips, mix: Mix, offered: Sequence[Use], fixed: Sequence[Use], count: int) -> list[Use]:
    """`fixed`, and the best of `offered`: one for each kind that is missing, and more for a busy day.

    The list is empty if no stand lies between a landing and a take-off.
    """
    stands = [name for name, node in trips.scenario.airport.nodes.items() if node.is_stand]
    sample = stands[:: math.ceil(len(stands) / _SAMPLED_STANDS)]
    for tried in sample, stands:
        flows = [_flow(trips, mix, use, tried) for use in (*fixed, *offered)]
        told, free = flows[: len(fixed)], [flow for flow in flows[len(fixed) :] if flow.stands]
        missing = [kind for kind in (True, False) if all(use.landing != kind for use in fixed)]
        options = product(*([flow for flow in free if flow.use.landing == kind] for kind in missing))
        workable = [option for added in options if _served(option := [*told, *added])]
        if workable:
            best = min(workable, key=lambda option: _cost(option, len(tried), count))
            return [flow.use for flow in _widened(best, free, len(tried), count)]
    return []


def _widened(chosen: list[_Flow], free: list[_Flow], stands: int, count: int) -> list[_Flow]:
    """Add independent runways, as long as there is more traffic than those in use take with ease."""
    for _, landing in product(range(1, math.ceil(count / 2 / _FLIGHTS_A_RUNWAY)), (True, False)):
        options = [
            [*chosen, flow]
            for flow in free
            if flow.use.landing == landing
            and flow.unsuited < 0.5
            and not flow.stands.isdisjoint(_served(chosen))
            and not any(share_pavement(flow.use, each.use) or _opposed(flow.use, each.use) for each in chosen)
        ]
        chosen = min(options, key=lambda option: _cost(option, stands, count), default=chosen)
    return chosen


def _flow(trips: Trips, mix: Mix, use: Use, stands: Sequence[str]) -> _Flow:
    probes = mix.commonest, mix.types[0]
    found = {stand: trip for stand in stands if (trip := _first_trip(trips, probes, stand, use))}
    seconds: dict[Step, float] = {}
    for trip in found.values():
        for start, end in pairwise(trip.route):
            share = (trip.times[end] - trip.times[start]) / len(found)
            seconds[start, end] = seconds.get((start, end), 0.0) + share
    crossed = Counter(runway for trip in found.values() for runway in dict(trip.crossings))
    unsuited = sum(mix.shares[each.name] for each in mix.types if size_of(each).runway > use.length)
    crossings = {runway: times / len(found) for runway, times in crossed.items()}
    return _Flow(use, frozenset(found), seconds, crossings, unsuited / sum(mix.shares.values()))


def _first_trip(trips: Trips, types: Sequence[AircraftType], stand: str, use: Use) -> Trip | None:
    return next(filter(None, (trips.find(aircraft, stand, use) for aircraft in types)), None)


def _served(flows: Sequence[_Flow]) -> set[str]:
    reached = {stand for flow in flows if flow.use.landing for stand in flow.stands}
    return reached & {stand for flow in flows if not flow.use.landing for stand in flow.stands}


def _cost(flows: Sequence[_Flow], stands: int, count: int) -> float:
    cost = _NO_STAND_SERVED * (1 - len(_served(flows)) / stands)
    cost += sum(sum(flow.seconds.values()) + _NO_TYPE_SERVED * flow.unsuited for flow in flows)
    for one, other in combinations(flows, 2):
        against = (
            seconds * other.seconds.get((end, start), 0.0) for (start, end), seconds in one.seconds.items()
        )
        cost += _HEAD_ON_SECOND * sum(map(math.sqrt, against))
        cost += _CROSSING * (_crosses(one, other) + _crosses(other, one))
        cost += _SHARED_RUNWAY * share_pavement(one.use, other.use) * count / _FLIGHTS_A_RUNWAY
        if _opposed(one.use, other.use):
            cost += _NO_STAND_SERVED / 2 if one.use.runway is other.use.runway else _TAILWIND
    return cost


def _crosses(flow: _Flow, other: _Flow) -> float:
    return 0.0 if other.use.runway is None else flow.crossings.get(other.use.runway.name, 0.0)


def _opposed(one: Use, other: Use) -> bool:
    """Whether no wind would suit both."""
    headings = []
    for use in one, other:
        if use.runway is None or use.direction is None:
            return False
        (x0, y0), (x1, y1) = use.runway.thresholds(use.direction)
        headings.append(math.atan2(x1 - x0, y1 - y0))
    return math.cos(headings[0] - headings[1]) < -0.2
