"""A slow, simple second judge of runways and wings, which looks at where everybody is at regular times.

It misses what lasts less than a `step`, and accuses nobody wrongly: `verify` must find all that it does.
"""

import math
from collections import defaultdict
from itertools import combinations

import numpy as np
import shapely

from taxidsl.domain.events import Stop
from taxidsl.domain.runway_use import runway_at

# More than rounding can account for.
METRES, SECONDS = 0.1, 0.01


def sampled_breaches(scenario, plan, step=0.25):
    """A set of (code, frozenset of flight ids), by the operational rules.

    The codes are `runway-conflict`, `runway-hold`, `wingtip` and `distance`. A flight that an event stops
    or an incident names may hold anywhere.
    """
    scenario = scenario.ruled_by("operational").after(plan.events)
    tracks = {planned.id: _track(scenario, planned, step) for planned in plan.flights}
    return {
        *_too_close(scenario, plan, tracks),
        *_runway_conflicts(scenario, plan, tracks, step),
        *_holds(scenario, plan),
    }


def _track(scenario, planned, step):
    """The numbers of the samples at which a flight is under way, and its x and y at each."""
    points, last = [], None
    for visit in planned.visits:
        node = scenario.airport.nodes[visit.node]
        for time, share in visit.via:
            points.append((time, last.x + share * (node.x - last.x), last.y + share * (node.y - last.y)))
        points += [(visit.arrive, node.x, node.y), (visit.leave, node.x, node.y)]
        last = node
    times, xs, ys = zip(*points, strict=True)
    ticks = np.array(_ticks(planned.start, planned.end, step), dtype=int)
    return ticks, np.interp(ticks * step, times, xs), np.interp(ticks * step, times, ys)


def _ticks(since, until, step):
    return range(math.ceil((since + SECONDS) / step), math.floor((until - SECONDS) / step) + 1)


def _too_close(scenario, plan, tracks):
    separation = scenario.settings.separation
    for one, other in combinations(plan.flights, 2):
        if one.end < other.start or other.end < one.start:
            continue
        (ticks, x, y), (other_ticks, other_x, other_y) = tracks[one.id], tracks[other.id]
        _, i, j = np.intersect1d(ticks, other_ticks, return_indices=True)
        nearest = np.hypot(x[i] - other_x[j], y[i] - other_y[j]).min(initial=math.inf) + METRES
        spans = sum(scenario.aircraft[flight.aircraft].wingspan or 0.0 for flight in (one, other))
        wings = spans / 2 + separation.wingtip
        if nearest < separation.distance:
            yield "distance", frozenset((one.id, other.id))
        if nearest < wings and wings > separation.distance:
            yield "wingtip", frozenset((one.id, other.id))


def _centreline(runway):
    return shapely.LineString([runway.start, runway.end])


def _in_strip(scenario, runway, x, y):
    return shapely.distance(_centreline(runway), shapely.points(x, y)) < scenario.strip_of(runway) - METRES


def _own_runway(scenario, planned):
    node = planned.route[0 if planned.kind == "arrival" else -1]
    use = runway_at(scenario, scenario.flights_by_id[planned.id], node)
    return use and use.runway


def _uses(scenario, planned, track, step):
    """(sample, runway, whether it lands or takes off there), for each sample at which it has a runway."""
    (ticks, x, y), own = track, _own_runway(scenario, planned)
    for runway in scenario.airport.runways.values():
        inside = _in_strip(scenario, runway, x, y)
        flying = np.zeros_like(inside)
        if runway is own:
            if planned.kind == "arrival":
                flying = np.logical_and.accumulate(inside)
                roll = planned.start - scenario.landing_time(runway), planned.start
            else:
                flying = np.logical_and.accumulate(inside[::-1])[::-1]
                roll = planned.end, planned.end + scenario.takeoff_time(runway)
            yield from ((tick, runway, True) for tick in _ticks(*roll, step))
        yield from ((int(ticks[i]), runway, flying[i]) for i in np.flatnonzero(inside))


def _runway_conflicts(scenario, plan, tracks, step):
    at = defaultdict(list)
    for planned in plan.flights:
        for tick, runway, flying in _uses(scenario, planned, tracks[planned.id], step):
            at[tick].append((planned.id, runway, flying))
    for present in at.values():
        for (one, runway, flying), (other, other_runway, other_flying) in combinations(present, 2):
            if runway is other_runway:
                clash = flying or other_flying
            else:
                clash = flying and other_flying and _centreline(runway).intersects(_centreline(other_runway))
            if clash and one != other:
                yield "runway-conflict", frozenset((one, other))


def _holds(scenario, plan):
    in_use = {runway for planned in plan.flights if (runway := _own_runway(scenario, planned))}
    forced = {event.flight for event in plan.events if isinstance(event, Stop)}
    forced |= {flight for incident in plan.incidents for flight in incident.flights}
    for planned in plan.flights:
        for visit in planned.visits:
            node = scenario.airport.nodes[visit.node]
            holds = visit.leave - visit.arrive > SECONDS and planned.id not in forced
            if holds and any(_in_strip(scenario, runway, node.x, node.y) for runway in in_use):
                yield "runway-hold", frozenset([planned.id])
