"""Chooses the runways in use, so that they serve most stands by flows that do not meet head-on."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise, product

from taxidsl.domain.airport import Airport, Step
from taxidsl.prepare.generate.fleet import Mix
from taxidsl.prepare.generate.timetable import share_pavement
from taxidsl.prepare.generate.trips import Trip, Trips, Use

_SAMPLED_STANDS = 24
FLIGHTS_A_RUNWAY = 380

# What each drawback is worth, in seconds of taxiing for every flight.
_NO_STAND_SERVED = 20_000.0
_NO_TYPE_SERVED = 3000.0
_HEAD_ON_SECOND = 4.0
_CROSSING = 150.0
_SHARED_RUNWAY = 600.0
_TAILWIND = 1500.0


@dataclass(frozen=True)
class _Flow:
    """The traffic of one runway, as a mean over some stands: seconds on each step, and runways crossed."""

    use: Use
    stands: frozenset[str]
    seconds: dict[Step, float]
    crossings: dict[Hashable, float]
    unsuited: float


def runway_uses(airport: Airport, *, landing: bool) -> list[Use]:
    runways = airport.runways.values()
    return [Use(way, landing, runway, way) for runway in runways for way in runway.directions]


def use_at(airport: Airport, name: str, landing: bool) -> Use:
    """Returns the landings or take-offs at a node, or on a runway in whichever direction."""
    listing = (airport.runways[runway] for runway in airport.runways_at.get(name, ()))
    return Use(name, landing, next(listing, None) if name in airport.nodes else airport.runway_named(name))


def choose(trips: Trips, mix: Mix, offered: Sequence[Use], fixed: Sequence[Use], count: int) -> list[Use]:
    """Returns the `fixed` runways and the best `offered`: one for each missing kind, and more if busy.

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
    """Returns the flows with independent runways added, while there is more traffic than they take easily."""
    for _ in range(1, math.ceil(count / 2 / FLIGHTS_A_RUNWAY)):
        # Both kinds together, since the best further runway for landing may cross all that are left.
        landings = [chosen, *_with_another(chosen, free, landing=True)]
        both = (more for some in landings for more in _with_another(some, free, landing=False))
        options = [*landings, *both]
        chosen = min(options, key=lambda option: (-len(option), _cost(option, stands, count)))
    return chosen


def _with_another(chosen: list[_Flow], free: list[_Flow], *, landing: bool) -> list[list[_Flow]]:
    return [
        [*chosen, flow]
        for flow in free
        if flow.use.landing == landing
        and flow.unsuited < 0.5
        and not flow.stands.isdisjoint(_served(chosen))
        and not any(share_pavement(flow.use, each.use) or are_opposed(flow.use, each.use) for each in chosen)
    ]


def _flow(trips: Trips, mix: Mix, use: Use, stands: Sequence[str]) -> _Flow:
    suited = [aircraft for aircraft in mix.types if trips.ends(aircraft, use)]
    probes = [max(suited, key=lambda aircraft: mix.shares[aircraft.name]), suited[0]] if suited else []
    found: dict[str, Trip] = {}
    for stand, aircraft in product(stands, probes):
        if stand not in found and (trip := trips.find(aircraft, stand, use)):
            found[stand] = trip
    seconds: dict[Step, float] = defaultdict(float)
    for trip in found.values():
        for start, end in pairwise(trip.times):
            seconds[start, end] += (trip.times[end] - trip.times[start]) / len(found)
    crossed = Counter(runway for trip in found.values() for runway in trip.crossed)
    unsuited = sum(mix.shares[each.name] for each in mix.types if each not in suited)
    crossings = defaultdict(float, {runway: times / len(found) for runway, times in crossed.items()})
    return _Flow(use, frozenset(found), seconds, crossings, unsuited / sum(mix.shares.values()))


def _served(flows: Sequence[_Flow]) -> set[str]:
    reached = {stand for flow in flows if flow.use.landing for stand in flow.stands}
    return reached & {stand for flow in flows if not flow.use.landing for stand in flow.stands}


def _cost(flows: Sequence[_Flow], stands: int, count: int) -> float:
    cost = _NO_STAND_SERVED * (1 - len(_served(flows)) / stands)
    cost += sum(sum(flow.seconds.values()) + _NO_TYPE_SERVED * flow.unsuited for flow in flows)
    for one, other in combinations(flows, 2):
        against = (seconds * other.seconds.get(step[::-1], 0.0) for step, seconds in one.seconds.items())
        cost += _HEAD_ON_SECOND * sum(map(math.sqrt, against))
        cost += _CROSSING * (one.crossings[other.use.pavement] + other.crossings[one.use.pavement])
        cost += _SHARED_RUNWAY * share_pavement(one.use, other.use) * count / FLIGHTS_A_RUNWAY
        if are_opposed(one.use, other.use):
            cost += _NO_STAND_SERVED / 2 if one.use.runway is other.use.runway else _TAILWIND
    return cost


def are_opposed(one: Use, other: Use) -> bool:
    """Returns whether two runway directions are so far apart that no wind would suit both."""
    headings = []
    for use in one, other:
        if use.runway is None or use.direction is None:
            return False
        (x0, y0), (x1, y1) = use.runway.thresholds(use.direction)
        headings.append(math.atan2(x1 - x0, y1 - y0))
    return math.cos(headings[0] - headings[1]) < -0.2
