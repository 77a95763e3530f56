"""One airport's part of a source, in metres from an origin in its middle."""

import math
import statistics
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from pathlib import Path

import shapely

from taxidsl.domain.airport import Point
from taxidsl.domain.geo import apart, to_local
from taxidsl.inputs.maps.limits import check_count
from taxidsl.inputs.maps.notes import Notes
from taxidsl.inputs.maps.reading import refusal
from taxidsl.inputs.maps.survey import Survey

RADIUS = 10_000.0
_BATCH = 100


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
    check_count(path, "points on taxiways", len(points))
    check_count(path, "stands", len(survey.stands))
    check_count(path, "pieces of runway", len(survey.strips))
    # The point nearest the median is on an airport, even if the file has several.
    median = statistics.median(p[0] for p in points), statistics.median(p[1] for p in points)
    first, second = min(points, key=lambda point: math.dist(point, median))
    digits = 4 if survey.geographic else 0
    site = Site((round(first, digits), round(second, digits)), survey.geographic)
    survey = _nearby(survey.mapped(cache(site.local)), notes)
    _refuse_scribble(survey, path)
    return site, survey


def _refuse_scribble(survey: Survey, path: Path) -> None:
    """Each meeting becomes a node, and a few thousand lines drawn at random meet millions of times."""
    steps = {(min(step), max(step)) for line in survey.lines for step in pairwise(line.points)}
    tree = shapely.STRtree([shapely.LineString(step) for step in steps])
    meetings = 0
    for start in range(0, len(steps), _BATCH):
        batch = tree.geometries[start : start + _BATCH]
        # A step along a plain line meets itself and two others, and each meeting is seen from both sides.
        meetings += tree.query(batch, "intersects").shape[1] - 3 * len(batch)
        check_count(path, "meetings of taxiways", meetings // 2)


def _nearby(survey: Survey, notes: Notes) -> Survey:
    def near(*points: Point) -> bool:
        return all(math.hypot(*point) <= RADIUS for point in points)

    far = f"more than {RADIUS / 1000:.0f} km from the airport"
    notes.left_out.name(f"taxiways {far}", [line.name for line in survey.lines if not near(*line.points)])
    notes.left_out.name(f"stands {far}", [s.name for s in survey.stands if not near(s.at)])
    notes.left_out.name(f"runways {far}", [s.name for s in survey.strips if not near(s.start, s.end)])
    return replace(
        survey,
        lines=tuple(line for line in survey.lines if near(*line.points)),
        stands=tuple(replace(s, leads=tuple(filter(near, s.leads))) for s in survey.stands if near(s.at)),
        strips=tuple(strip for strip in survey.strips if near(strip.start, strip.end)),
        on_runway=tuple(filter(near, survey.on_runway)),
        thresholds=tuple(threshold for threshold in survey.thresholds if near(threshold.at, threshold.end)),
        holds=tuple(filter(near, survey.holds)),
    )
