"""This module measures angles and distances between points that are in metres east and north."""

import math

from taxidsl.domain.airport import Point


def bearing(start: Point, end: Point) -> float:
    """Returns the direction from `start` to `end`, in degrees clockwise from north."""
    return math.degrees(math.atan2(end[0] - start[0], end[1] - start[1])) % 360


def between(first: float, second: float) -> float:
    """Returns the angle between two bearings, from 0 to 180 degrees."""
    return abs((first - second + 180) % 360 - 180)


def skew(first: float, second: float) -> float:
    """Returns the angle between two lines with these bearings, whichever way each runs: 0 to 90 degrees."""
    return 90 - abs(90 - between(first, second))


def turn(before: Point, at: Point, after: Point) -> float:
    """Returns the change of heading, from 0 to 180 degrees, on the way through three points."""
    return between(bearing(before, at), bearing(at, after))


def towards(start: Point, end: Point, metres: float) -> Point:
    """Returns the point so many metres from `start`, on the endless line through `end`."""
    share = metres / (math.dist(start, end) or 1.0)
    return start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1])


def along(start: Point, end: Point, point: Point) -> float:
    """Returns how far from `start` a point lies, measured along the endless line through `end`."""
    dot = (point[0] - start[0]) * (end[0] - start[0]) + (point[1] - start[1]) * (end[1] - start[1])
    return dot / (math.dist(start, end) or 1.0)


def aside(start: Point, end: Point, point: Point) -> float:
    """Returns a point's distance from the endless line through `start` and `end`."""
    return math.dist(point, towards(start, end, along(start, end, point)))


def foot(start: Point, end: Point, point: Point) -> Point:
    """Returns the point of the segment from `start` to `end` that is nearest to `point`."""
    return towards(start, end, min(max(along(start, end, point), 0.0), math.dist(start, end)))


def away(start: Point, end: Point, point: Point) -> float:
    """Returns a point's distance from the segment between `start` and `end`."""
    return math.dist(point, foot(start, end, point))


def middle(*points: Point) -> Point:
    return sum(x for x, _ in points) / len(points), sum(y for _, y in points) / len(points)
