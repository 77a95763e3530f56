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


def sampled_outlines(scenario, plan, step=0.5):
    """A set of (flight, the flight that parked an aircraft) whose outlines come within the clearance.

    It sees only aircraft that an `after` or the plan's end keeps on their stands, and draws each as a cross
    of fuselage and wings, of its own making. A flight on a taxiway is its wings, across its track.
    """
    airport, clearance = scenario.airport, scenario.settings.stands.clearance
    flights, planned = scenario.flights_by_id, {each.id: each for each in plan.flights}
    taken_away = {flight.after: planned[flight.id].start for flight in flights.values() if flight.after}
    found = set()
    for inbound in (each for each in plan.flights if flights[each.id].kind != "departure"):
        stand, aircraft = airport.nodes[inbound.visits[-1].node], scenario.aircraft[inbound.aircraft]
        is_shared = any(
            f is not inbound and stand.name in (f.visits[0].node, f.visits[-1].node) for f in plan.flights
        )
        if is_shared and inbound.id not in taken_away:
            continue
        body = _cross(*_on_stand(scenario, inbound.visits[-2].node, stand.name, aircraft), aircraft)
        since, until = inbound.end, taken_away.get(inbound.id, math.inf)
        for other in (f for f in plan.flights if stand.name not in (f.visits[0].node, f.visits[-1].node)):
            shapes = _moving(scenario, other, since, until, step)
            if shapes and shapely.distance(body, shapes).min() < clearance - METRES:
                found.add((other.id, inbound.id))
    return found


def _on_stand(scenario, lane, stand, aircraft):
    """The middle and the heading of an aircraft on its stand."""
    start, end = (complex(node.x, node.y) for node in map(scenario.airport.nodes.get, (lane, stand)))
    metres, half = abs(end - start), aircraft.overall_length / 2
    clear_of_lane = half + aircraft.wingspan / 2 + scenario.settings.stands.clearance + 1
    along = min(metres, max(metres - half, clear_of_lane))
    return start + along * (end - start) / metres, (end - start) / metres


def _cross(middle, heading, aircraft, fuselage=True):
    length, half_span = aircraft.overall_length * heading, aircraft.wingspan / 2 * heading * 1j
    wings = middle - 0.1 * length if fuselage else middle
    lines = [(wings - half_span, wings + half_span), *[(middle - length / 2, middle + length / 2)] * fuselage]
    return shapely.MultiLineString([[(z.real, z.imag) for z in line] for line in lines])


def _moving(scenario, planned, since, until, step):
    """A flight's wings at each sample on the taxiways, and its whole body at each stand, within the times."""
    aircraft, nodes, visits = scenario.aircraft[planned.aircraft], scenario.airport.nodes, planned.visits
    ticks, xs, ys = _track(scenario, planned, step)
    first = visits[1].arrive if nodes[visits[0].node].is_stand else planned.start
    last = visits[-2].leave if nodes[visits[-1].node].is_stand else planned.end
    places, shapes = xs + 1j * ys, []
    for tick, here, then in zip(ticks, places, places[1:], strict=False):
        if max(since, first) + SECONDS < tick * step < min(until, last) - SECONDS and here != then:
            shapes.append(_cross(here, (then - here) / abs(then - here), aircraft, fuselage=False))
    for stand, lane, time in ((visits[0], visits[1], planned.start), (visits[-1], visits[-2], planned.end)):
        if nodes[stand.node].is_stand and since + SECONDS < time < until - SECONDS:
            shapes.append(_cross(*_on_stand(scenario, lane.node, stand.node, aircraft), aircraft))
    return shapes
