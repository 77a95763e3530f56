"""Finding where on its course a reported aircraft is."""

import numpy as np

from taxidsl.domain.airport import Airport
from taxidsl.domain.events import Position
from taxidsl.domain.geo import to_local
from taxidsl.network.trajectory.stages import HOLDS, SEGMENTS
from taxidsl.planner.control.course import Course
from taxidsl.planner.events.refusals import RefusedError

_NOISE = 15.0
"""An aircraft that is reported within this many metres of where it last was has not moved."""
_OFF_ROUTE = 60.0
_FASTEST = 3.0
"""No aircraft makes more seconds of progress than this in a second."""


def progress_of(
    report: Position, course: Course, airport: Airport, last: float, seconds: float
) -> float | None:
    """Returns the progress of an aircraft that had made `last` so many seconds ago.

    Returns `None` for coordinates that are off its route, as they are in the air, or by a fault of the feed.
    """
    nodes = course.route.nodes
    if report.latitude is None or report.longitude is None:
        if report.node not in nodes:
            raise RefusedError(f"{report.node} is not on the route of {report.flight}")
        numbers = [number for number, node in enumerate(nodes) if node == report.node]
        places = [course.progress_at(number, report.share) for number in numbers]
        return min(places, key=lambda place: abs(place - last - seconds))
    if airport.origin is None:
        raise RefusedError("the airport has no `origin`, so it knows no latitude and longitude")
    here = complex(*to_local(airport.origin, report.latitude, report.longitude))
    points = np.array([complex(airport.nodes[node].x, airport.nodes[node].y) for node in nodes])
    timetable = course.route.timetable
    was = complex(np.interp(last, timetable, np.repeat(points, 2)))
    if abs(here - was) < _NOISE:
        return course.length if abs(here - points[-1]) < _NOISE and last > 0 else last
    ways = np.diff(points)
    shares = np.clip(((here - points[:-1]) * ways.conj()).real / np.maximum(abs(ways) ** 2, 1e-9), 0.0, 1.0)
    progress = timetable[SEGMENTS][:-1] + shares * (timetable[HOLDS][1:] - timetable[SEGMENTS][:-1])
    is_in_reach = (timetable[HOLDS][1:] >= last) & (progress <= last + _FASTEST * seconds + course.pushback)
    off = np.where(is_in_reach, abs(points[:-1] + shares * ways - here), np.inf)
    if off.min() > _OFF_ROUTE:
        return None
    return course.length if abs(here - points[-1]) < _NOISE else float(progress[off.argmin()])
