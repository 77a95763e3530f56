"""Step 1 converts the map to metres from a point in the airport's middle, and drops what is far away."""

import math
import statistics
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from pathlib import Path

import shapely

from taxidsl.domain.airport import Point
from taxidsl.domain.geo import apart, to_local
from taxidsl.inputs.import_notes import Notes
from taxidsl.inputs.maps.source_map import RADIUS, RunwayLine, SourceMap, Threshold, check_count
from taxidsl.inputs.source_files import refusal

_BATCH = 100


@dataclass(frozen=True, slots=True)
class Site:
    """The point that becomes the airport's origin. `centre` is in the source's own coordinates."""

    centre: Point
    geographic: bool

    def local(self, point: Point) -> Point:
        if self.geographic:
            # The far side of the Earth would be projected on to the airport.
            return to_local(self.centre, *point) if apart(self.centre, point) < 1e6 else (math.inf, math.inf)
        return point[0] - self.centre[0], point[1] - self.centre[1]


def place_in_metres(source: SourceMap, path: Path, notes: Notes) -> tuple[Site, SourceMap]:
    """Returns the site, and the map in metres from it. Raises InputError if it is empty or too large."""
    points = [point for line in source.lines for point in line.points]
    if len(set(points)) < 2:
        raise refusal(path, "no-network", "there is no taxiway in this file")
    check_count(path, "points on taxiways", len(points))
    check_count(path, "stands", len(source.stands))
    check_count(path, "pieces of runway", len(source.runways))
    # The point nearest the median is on an airport, even if the file has several.
    median = statistics.median(p[0] for p in points), statistics.median(p[1] for p in points)
    first, second = min(points, key=lambda point: math.dist(point, median))
    digits = 4 if source.geographic else 0
    site = Site((round(first, digits), round(second, digits)), source.geographic)
    source = _nearby_in_metres(source, cache(site.local), notes)
    _refuse_scribble(source, path)
    return site, source


def _refuse_scribble(source: SourceMap, path: Path) -> None:
    """Raises InputError if the taxiways meet too often, as thousands of lines drawn at random would."""
    steps = {(min(step), max(step)) for line in source.lines for step in pairwise(line.points)}
    tree = shapely.STRtree([shapely.LineString(step) for step in steps])
    meetings = 0
    for start in range(0, len(steps), _BATCH):
        batch = tree.geometries[start : start + _BATCH]
        # A step along a plain line meets itself and two others, and each meeting is seen from both sides.
        meetings += tree.query(batch, "intersects").shape[1] - 3 * len(batch)
        check_count(path, "meetings of taxiways", meetings // 2)


def _nearby_in_metres(source: SourceMap, local: Callable[[Point], Point], notes: Notes) -> SourceMap:
    """Returns the map with every point converted by `local`, and without what is far from the airport."""

    def near(*points: Point) -> bool:
        return all(math.hypot(*local(point)) <= RADIUS for point in points)

    def moved(points: Iterable[Point]) -> tuple[Point, ...]:
        return tuple(map(local, filter(near, points)))

    far = f"more than {RADIUS / 1000:.0f} km from the airport"
    notes.left_out.name(f"taxiways {far}", [line.name for line in source.lines if not near(*line.points)])
    notes.left_out.name(f"stands {far}", [s.name for s in source.stands if not near(s.at)])
    notes.left_out.name(f"runways {far}", [r.name for r in source.runways if not near(r.start, r.end)])
    runways = (runway for runway in source.runways if near(runway.start, runway.end))
    return replace(
        source,
        lines=[replace(line, points=moved(line.points)) for line in source.lines if near(*line.points)],
        stands=[replace(s, at=local(s.at), leads=moved(s.leads)) for s in source.stands if near(s.at)],
        runways=[RunwayLine(r.name, local(r.start), local(r.end), moved(r.stopways)) for r in runways],
        on_runway=moved(source.on_runway),
        thresholds=[Threshold(local(t.at), local(t.end)) for t in source.thresholds if near(t.at, t.end)],
        holds=moved(source.holds),
    )
