"""Turns points, written in metres or in latitude and longitude, into metres east and north."""

from collections.abc import Iterable
from statistics import median_low

from taxidsl.domain import geo
from taxidsl.domain.airport import Point
from taxidsl.language import keys
from taxidsl.language.diagnostics.findings import Findings
from taxidsl.language.resolve.values import quantity, split
from taxidsl.language.syntax.tree import Pair

_FARTHEST = 100_000.0
_EXAMPLE = "write it as (52.3081 N, 4.7642 E)"


def is_geographic(pair: Pair) -> bool:
    return any(word.written[-1] in "NSEW" and _compass(split(word)[1]) for word in pair)


def _compass(unit: str) -> str:
    letter = unit.lstrip("° ")
    return letter if letter in ("N", "S", "E", "W") else ""


def degrees(pair: Pair, findings: Findings) -> Point | None:
    """Returns (latitude, longitude), whichever is written first, or `None` after a mistake."""
    found = {}
    for word in pair:
        number, unit = split(word)
        if letter := _compass(unit):
            axis, most = ("latitude", 90) if letter in "NS" else ("longitude", 180)
            if not abs(number) <= most:
                findings.error("bad-value", f"a {axis} is at most {most} degrees", word)
                return None
            found[axis] = -number if letter in "SW" else number
    if len(found) < 2:
        findings.error("bad-point", "this point needs a latitude and a longitude", pair.first, _EXAMPLE)
        return None
    return found["latitude"], found["longitude"]


def implied_origin(pairs: Iterable[Pair], findings: Findings) -> Point | None:
    """Returns the middle of the points in latitude and longitude, for a file that states no origin."""
    geographic: list[Pair] = []
    metric: list[Pair] = []
    for pair in pairs:
        (geographic if is_geographic(pair) else metric).append(pair)
    points = [point for pair in geographic if (point := degrees(pair, findings))]
    if points and metric:
        findings.layout_broken = True
        report_mixed(min(geographic, metric, key=len)[0], findings)
    return (median_low(p[0] for p in points), median_low(p[1] for p in points)) if points else None


def report_mixed(pair: Pair, findings: Findings) -> None:
    if not findings.excused("origin", ""):
        hint = 'say where (0 m, 0 m) lies: airport "Name" { origin: (52.3081 N, 4.7642 E) }'
        message = "points in metres and in degrees are mixed, and the airport has no origin"
        findings.error("missing-origin", message, pair.first, hint)


def position(pair: Pair, origin: Point | None, findings: Findings) -> Point | None:
    """Returns a point in metres east and north of the `origin`, or `None` after a mistake."""
    if not is_geographic(pair):
        x, y = (quantity(word, "a coordinate", keys.COORDINATE, findings) for word in pair)
        return None if x is None or y is None else (x, y)
    point = degrees(pair, findings)
    if point is None or origin is None:
        return None
    if (distance := geo.apart(origin, point)) > _FARTHEST:
        message = f"this point lies {distance / 1000:,.0f} km from the airport"
        findings.error("bad-point", message, pair.first, "check its N, S, E and W, and the airport's origin")
        return None
    return geo.to_local(origin, *point)
