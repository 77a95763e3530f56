"""Works out when a recorded movement passed each node of its route, and where it stopped."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import isotonic_regression

from taxidsl.domain.plan import Visit
from taxidsl.inputs.recordings.cutting import Movement
from taxidsl.inputs.recordings.track import Fixes, Floats, lengths, runs

# An aircraft stands while it covers under 8 m in 10 s. A slower test would be fooled by noise.
_STOP_OVER, _STOP_SPEED = 10.0, 0.8
# Few tugs push at this many m/s, or farther than this many metres. Uncoupling takes at least these seconds.
_TAXIING, _LONGEST_PUSH, _UNCOUPLING = 3.0, 250.0, 45.0
# A stop within this many metres of a node is a hold at that node.
_AT_NODE = 12.0
# A long segment gets a `via` point about every this many metres, so that its changes of pace are kept.
_VIA_EVERY = 100.0
# Where the map lacks what the aircraft used, its place on the route jumps. It catches up at this many m/s.
_CATCHING_UP = 30.0


@dataclass(frozen=True, slots=True)
class Timed:
    """`off_route` is the median distance of the moving aircraft from its route, in metres."""

    visits: tuple[Visit, ...]
    pushback: float | None
    off_route: float


def timed(movement: Movement, route: tuple[str, ...], corners: Floats, midnight: float) -> Timed:
    """Returns the visits of a route, whose nodes lie at `corners`, with times counted from `midnight`."""
    fixes = _from_the_exit(movement, corners[0]) if movement.is_arrival else movement.fixes
    fixes = Fixes(fixes.times - midnight, fixes.places)
    times = np.linspace(fixes.times[0], fixes.times[-1], max(3, round(fixes.times[-1] - fixes.times[0]) + 1))
    places, speeds = fixes.at(times), fixes.speeds(times, _STOP_OVER)
    marks = np.append(0.0, np.maximum(lengths(np.diff(corners, axis=0)), 1e-3).cumsum())
    stops = _stops(speeds)
    taxis = 0 if movement.is_arrival else _end_of_pushback(places, speeds, stops)
    covered, _ = _projected(places[taxis:], corners, marks)
    covered = np.append(np.zeros(taxis), isotonic_regression(covered).x)
    stops = [(first, last) for first, last in stops if first > taxis]
    if movement.is_arrival:  # it has arrived once it stands for good
        stops = [(first, last) for first, last in stops if last < len(times) - 1]
    # A plan has its pushback on the first segment.
    covered[taxis] = min(covered[taxis], 0.95 * marks[1]) if taxis else 0.0
    reach = _CATCHING_UP * times[taxis:]
    covered[taxis:] = np.minimum.accumulate(covered[taxis:] - reach) + reach
    covered[: taxis + 1] = np.linspace(0.0, covered[taxis], taxis + 1)
    covered[-1] = marks[-1]
    visits = _visits(route, marks, times, np.maximum.accumulate(covered), stops, taxis)
    moving = fixes.places[
        (fixes.speeds(fixes.times, _STOP_OVER) > _STOP_SPEED) & (fixes.times >= times[taxis])
    ]
    off_route = np.median(_projected(moving if len(moving) else places, corners, marks)[1])
    pushback = None if movement.is_arrival else round(float(times[taxis] - times[0]), 3)
    return Timed(visits, pushback, float(off_route))


def _from_the_exit(movement: Movement, exit_place: Floats) -> Fixes:
    """Returns an arrival's fixes, forwards in time, from the moment at which it is nearest to its exit."""
    landing, taxiing = movement.with_roll.backwards(), movement.fixes.backwards()
    start, end = taxiing.times[[0, -1]]
    times = np.arange(max(start - 60, landing.times[0]), min(start + 60, (start + end) / 2), 0.5)
    leaves = times[lengths(landing.at(times) - exit_place).argmin()] if len(times) else start
    times = np.concatenate([[leaves], landing.times[(landing.times > leaves) & (landing.times < end)], [end]])
    return Fixes(times, np.vstack([landing.at(times[:-1]), taxiing.places[-1]]))


def _stops(speeds: Floats) -> list[tuple[int, int]]:
    """Returns the first and the last second of each stop."""
    stops: list[tuple[int, int]] = []
    for first, last in runs(speeds < _STOP_SPEED):
        # The test looks at 10 s, so it misses a stop's first and last seconds.
        first, last = max(first - 3, 0), min(last + 2, len(speeds) - 1)
        if stops and first - stops[-1][1] < 5:
            first = stops.pop()[0]
        stops.append((first, last))
    return [(first, last) for first, last in stops if last - first >= 8]


def _end_of_pushback(places: Floats, speeds: Floats, stops: list[tuple[int, int]]) -> int:
    """Returns the second at which a departure starts to taxi, which is 0 if it left under its own power."""
    is_away = lengths(places - places[0]) > _LONGEST_PUSH
    # Noise can look fast for a moment, but it leads nowhere.
    goes_on = lengths(places[np.minimum(np.arange(len(places)) + 20, len(places) - 1)] - places) > 40
    taxis = int(np.argmax(((speeds > _TAXIING) & goes_on) | is_away))
    waits = [last for first, last in stops if first < taxis and last < len(places) - 1]
    # A quick tug passes for taxiing, but the wait for it to leave gives it away.
    long_waits = [last for first, last in stops if last - first >= _UNCOUPLING]
    if long_waits and long_waits[0] < len(places) - 1 and not is_away[: long_waits[0]].any():
        waits.append(long_waits[0])
    return max(waits, default=taxis if taxis > 30 and taxis < len(places) - 1 else 0)


def _projected(places: Floats, corners: Floats, marks: Floats) -> tuple[Floats, Floats]:
    """Returns the metres along the route of the point nearest to each place, and the distance to it."""
    sides, sizes = np.diff(corners, axis=0), np.diff(marks)
    east, north = (places[:, axis, None] - corners[:-1, axis] for axis in (0, 1))
    shares = ((east * sides[:, 0] + north * sides[:, 1]) / sizes**2).clip(0, 1)
    squares = (east - shares * sides[:, 0]) ** 2 + (north - shares * sides[:, 1]) ** 2
    rows, nearest = np.arange(len(places)), squares.argmin(axis=1)
    return marks[nearest] + shares[rows, nearest] * sizes[nearest], np.sqrt(squares[rows, nearest])


def _visits(
    route: tuple[str, ...],
    marks: Floats,
    times: Floats,
    covered: Floats,
    stops: list[tuple[int, int]],
    taxis: int,
) -> tuple[Visit, ...]:
    """Returns the visits of an aircraft that has `covered` these metres of its route at these `times`."""
    waits: dict[float, tuple[float, float]] = {}  # when it reaches and leaves each place at which it stops
    for first, last in stops:
        where = float(np.clip(covered[(first + last) // 2], covered[taxis] + 0.1, marks[-1] - 0.1))
        nearest = int(np.abs(marks - where).argmin())
        if abs(marks[nearest] - where) < _AT_NODE and 0 < nearest < len(route) - 1:
            where = float(marks[nearest])
        where = max([where, *waits])
        waits[where] = waits.get(where, (times[first],))[0], times[last]
        covered[:first] = np.minimum(covered[:first], where)
        covered[first : last + 1] = where
        covered[last + 1 :] = np.maximum(covered[last + 1 :], where)
    points = {*marks.tolist(), *waits, float(covered[taxis])}
    for start, end in zip(marks[1:] if taxis else marks, marks[2:] if taxis else marks[1:], strict=False):
        if (pieces := round((end - start) / _VIA_EVERY)) > 1:
            points.update(np.linspace(start, end, pieces + 1)[1:-1].tolist())
    ordered = sorted(points)
    # The tilt makes the metres rise throughout, so that they can be looked up.
    passes = np.interp(ordered, covered + np.linspace(0, 1e-6, len(covered)), times).tolist()
    passes[0], passes[-1] = times[0], times[-1]
    visits: list[Visit] = []
    via: list[tuple[float, float]] = []
    clock = times[0]
    for where, time in zip(ordered, passes, strict=True):
        arrive, leave = (round(float(max(clock, moment)), 3) for moment in waits.get(where, (time, time)))
        clock, node = leave, len(visits)
        if where == marks[node]:
            visits.append(Visit(route[node], arrive, leave, tuple(via)))
            via = []
            continue
        share = round(float((where - marks[node - 1]) / (marks[node] - marks[node - 1])), 6)
        if not via or share > via[-1][1] or leave > arrive:
            via += [(moment, share) for moment in dict.fromkeys((arrive, leave))]
    return tuple(visits)
