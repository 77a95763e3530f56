"""One airport's part of a source, in metres from an origin in its middle."""

import math
import statistics
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from taxidsl.domain.airport import Point
from taxidsl.domain.geo import apart, to_local
from taxidsl.importers.notes import Notes
from taxidsl.importers.reading import refusal
from taxidsl.importers.survey import Survey

_RADIUS = 10_000.0
_MOST_POINTS = 100_000
_MOST_STANDS = 3_000
_MOST_RUNWAY_PIECES = 200


@dataclass(frozen=True, slots=True)
class Site:
    """`centre` is in the source's own coordinates."""

    centre: Point
    geographic: bool

    @property
    def origin(self) -> Point | None:
        return self.centre if self.geographic else None

    def local(self, point: Point) -> Point:
        if self.geographic:
            # The far side of the Earth would be projected on to the airport.
            return to_local(self.centre, *point) if apart(self.centre, point) < 1e6 else (math.inf, math.inf)
        return point[0] - self.centre[0], point[1] - self.centre[1]


def sited(survey: Survey, path: Path, notes: Notes) -> tuple[Site, Survey]:
    points = list(survey.taxiway_points())
    if len(set(points)) < 2:
        raise refusal(path, "no-network", "there is no taxiway in this file")
    for found, most, what in (
        (len(points), _MOST_POINTS, "points on taxiways"),
        (len(survey.stands), _MOST_STANDS, "stands"),
        (len(survey.strips), _MOST_RUNWAY_PIECES, "pieces of runway"),
    ):
        if found > most:
            message = f"this file has {found:,} {what}, and the limit is {most:,}"
            raise refusal(path, "too-large", message, hint="cut it down to one airport")
    # The point nearest the median is on an airport, even if the file has several.
    median = statistics.median(p[0] for p in points), statistics.median(p[1] for p in points)
    first, second = min(points, key=lambda point: math.dist(point, median))
    digits = 4 if survey.geographic else 0
    site = Site((round(first, digits), round(second, digits)), survey.geographic)
    return site, _nearby(survey.mapped(cache(site.local)), notes)


def _nearby(survey: Survey, notes: Notes) -> Survey:
    def near(*points: Point) -> bool:
        return all(math.hypot(*point) <= _RADIUS for point in points)

    far = f"more than {_RADIUS / 1000:.0f} km from the airport"
    notes.left_out.name(f"taxiways {far}", [line.name for line in survey.lines if not near(*line.points)])
    notes.left_out.name(f"stands {far}", [s.name for s in survey.stands if not near(s.at)])
    notes.left_out.name(f"runways {far}", [s.name for s in survey.strips if not near(s.start, s.end)])
    return replace(
        survey,
        lines=tuple(line for line in survey.lines if near(*line.points)),
        stands=tuple(replace(s, leads=tuple(filter(near, s.leads))) for s in survey.stands if near(s.at)),
        strips=tuple(strip for strip in survey.strips if near(strip.start, strip.end)),
        on_runway=tuple(filter(near, survey.on_runway)),
    )
