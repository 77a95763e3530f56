"""Works out when each aircraft is within the strip of each runway, from the geometry alone."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import Literal, NamedTuple

from taxidsl.domain.airport import Node, Runway
from taxidsl.domain.plan import Visit
from taxidsl.domain.scenario import Scenario
from taxidsl.verification import tolerance
from taxidsl.verification.movement import PlannedMovement, pieces

Interval = tuple[float, float]


class StripStay(NamedTuple):
    since: float
    until: float
    use: Literal["landing", "take-off", "crossing"]
    runway: str
    movement: PlannedMovement

    @property
    def is_exclusive(self) -> bool:
        return self.use != "crossing"


class Strip:
    """The points within `reach` of a centreline. Places are complex, with the runway along the real axis."""

    def __init__(self, runway: Runway, reach: float) -> None:
        self.name, self._length = runway.name, runway.length
        self._start = complex(*runway.start)
        self._heading = (complex(*runway.end) - self._start) / runway.length
        self._reach = reach - tolerance.LENGTH  # a holding position on the very edge is outside

    def _place(self, x: float, y: float) -> complex:
        return (complex(x, y) - self._start) / self._heading

    def holds(self, node: Node) -> bool:
        place = self._place(node.x, node.y)
        return abs(place - min(max(place.real, 0.0), self._length)) < self._reach

    def shares(self, start: Node, end: Node) -> Interval | None:
        """Returns the part of a segment that lies inside, if any. A strip is convex, so it is one piece."""
        a, b = self._place(start.x, start.y), self._place(end.x, end.y)
        if min(a.imag, b.imag) >= self._reach or max(a.imag, b.imag) <= -self._reach:
            return None
        lengthwise = _between(a.real, b.real, 0.0, self._length)
        sideways = _between(a.imag, b.imag, -self._reach, self._reach)
        beside = max(lengthwise[0], sideways[0]), min(lengthwise[1], sideways[1])
        round_the_ends = (_near(a - tip, b - tip, self._reach) for tip in (0.0, self._length))
        parts = [(max(low, 0.0), min(high, 1.0)) for low, high in (beside, *round_the_ends)]
        inside = [share for low, high in parts if low < high for share in (low, high)]
        return (min(inside), max(inside)) if inside else None

    def is_crossed_by(self, other: Runway) -> bool:
        """Returns whether the other runway's centreline meets this one's."""
        a, b, blur = self._place(*other.start), self._place(*other.end), tolerance.LENGTH
        lengthwise = _between(a.real, b.real, -blur, self._length + blur)
        sideways = _between(a.imag, b.imag, -blur, blur)
        return max(0.0, lengthwise[0], sideways[0]) <= min(1.0, lengthwise[1], sideways[1])


_ALWAYS, _NEVER = (-math.inf, math.inf), (math.inf, -math.inf)


def _between(first: float, last: float, low: float, high: float) -> Interval:
    """Returns the shares of the way from `first` to `last` at which the value is between the limits."""
    if first == last:
        return _ALWAYS if low <= first <= high else _NEVER
    one, other = (low - first) / (last - first), (high - first) / (last - first)
    return min(one, other), max(one, other)


def _near(first: complex, last: complex, reach: float) -> Interval:
    """Returns the shares of the way from `first` to `last` that are within `reach` of zero."""
    if first == last:
        return _ALWAYS if abs(first) < reach else _NEVER
    centre = -first / (last - first)  # in units of the way: how far along it, and how far to its side
    half_squared = (reach / abs(last - first)) ** 2 - centre.imag**2
    if half_squared <= 0:
        return _NEVER
    return centre.real - math.sqrt(half_squared), centre.real + math.sqrt(half_squared)


class Strips:
    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        runways = scenario.airport.runways
        self.by_name = {name: Strip(runway, scenario.strip_of(runway)) for name, runway in runways.items()}
        self._inside = cache(self._find_inside)

    def occupations(self, movements: Sequence[PlannedMovement]) -> list[StripStay]:
        """Returns every landing, take-off and crossing of these flights, by rising start."""
        found = [occupation for movement in movements for occupation in self._occupations_of(movement)]
        return sorted(found, key=lambda occupation: occupation.since)

    def _occupations_of(self, movement: PlannedMovement) -> Iterator[StripStay]:
        stays, planned = self._stays(movement.visits), movement.planned
        if movement.runway is not None:
            runway = movement.runway.runway
            own = stays[runway.name]
            # A listed node may lie outside the strip, and then no stay belongs to the take-off or landing.
            if movement.flight.kind == "arrival":
                left = own.pop(0)[1] if own and own[0][0] <= planned.start else planned.start
                since = planned.start - self._scenario.landing_time(runway)
                yield StripStay(since, left, "landing", runway.name, movement)
            else:
                entered = own.pop()[0] if own and own[-1][1] >= planned.end else planned.end
                until = planned.end + self._scenario.takeoff_time(runway)
                yield StripStay(entered, until, "take-off", runway.name, movement)
        for name, intervals in stays.items():
            yield from (StripStay(*interval, "crossing", name, movement) for interval in intervals)

    def _stays(self, visits: Sequence[Visit]) -> dict[str, list[Interval]]:
        """Returns the unbroken periods that a route spends in each strip."""
        stays: dict[str, list[Interval]] = defaultdict(list)
        for here, there in pairwise(visits):
            for name, (first, last) in self._inside(here.node, there.node):
                since = here.arrive if first == 0 else _entering(here, there, first)
                until = there.leave if last == 1 else _leaving(here, there, last)
                known = stays[name]
                if known and first == 0 and known[-1][1] >= since:
                    since = known.pop()[0]
                if since <= until:
                    known.append((since, until))
        return stays

    def _find_inside(self, start: str, end: str) -> list[tuple[str, Interval]]:
        a, b = self._scenario.airport.nodes[start], self._scenario.airport.nodes[end]
        return [(name, shares) for name, strip in self.by_name.items() if (shares := strip.shares(a, b))]


def _entering(here: Visit, there: Visit, share: float) -> float:
    """Returns when an aircraft is surely past this share of the segment, whatever rounding did."""
    for begins, ends, first, last, error, _ in pieces(here, there):
        if last > share + error:
            return begins + (ends - begins) * max(share + error - first, 0.0) / (last - first or 1.0)
    return there.arrive


def _leaving(here: Visit, there: Visit, share: float) -> float:
    """Returns until when an aircraft is surely short of this share of the segment."""
    for begins, ends, first, last, error, _ in reversed(list(pieces(here, there))):
        if first < share - error:
            return ends - (ends - begins) * max(last - share + error, 0.0) / (last - first or 1.0)
    return here.leave
