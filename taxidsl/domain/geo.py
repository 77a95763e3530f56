"""Converts latitude and longitude to metres east and north of an origin, and back.

The metres lie in the plane that touches the WGS 84 ellipsoid at the origin. Within 10 km of it, lengths
are true to about a millimetre in a kilometre.
"""

import math
from operator import mul
from typing import Any

from taxidsl.domain.airport import Point

METRES_PER_DEGREE = 111_200.0
"""A degree of latitude is roughly this long, which is enough for comparing nearby things."""

_RADIUS = 6_378_137.0
_ECCENTRICITY_SQUARED = 6.69437999014e-3

_Vector = tuple[float, float, float]


def to_local(origin: Point, latitude: float, longitude: float) -> Point:
    """Returns a place's metres east and north of `origin`, which is (latitude, longitude)."""
    east, north, _ = _axes(origin)
    offset = [a - b for a, b in zip(_position(latitude, longitude), _position(*origin), strict=True)]
    return sum(map(mul, offset, east)), sum(map(mul, offset, north))


def local_arrays(origin: Point, latitudes: Any, longitudes: Any) -> list[Any]:
    """Returns the metres east of, north of and above `origin` for numpy arrays of places."""
    import numpy as np

    offset = [a - b for a, b in zip(_position(latitudes, longitudes, np), _position(*origin), strict=True)]
    return [sum(map(mul, offset, axis)) for axis in _axes(origin)]


def to_geographic(origin: Point, x: float, y: float) -> Point:
    """Returns the (latitude, longitude) of the place `x` metres east and `y` metres north of `origin`."""
    east, north, up = _axes(origin)
    plane = [o + x * e + y * n for o, e, n in zip(_position(*origin), east, north, strict=True)]
    # Drop from the plane to the ellipsoid, along the origin's vertical: a quadratic in the height.
    squash = (1.0, 1.0, 1 / (1 - _ECCENTRICITY_SQUARED))
    a = sum(s * u * u for s, u in zip(squash, up, strict=True))
    b = sum(s * u * p for s, u, p in zip(squash, up, plane, strict=True))
    c = sum(s * p * p for s, p in zip(squash, plane, strict=True)) - _RADIUS**2
    height = (math.sqrt(max(0.0, b * b - a * c)) - b) / a
    px, py, pz = (p + height * u for p, u in zip(plane, up, strict=True))
    return math.degrees(math.atan2(pz * squash[2], math.hypot(px, py))), math.degrees(math.atan2(py, px))


def apart(first: Point, second: Point) -> float:
    """Returns the straight distance between two (latitude, longitude) pairs, in metres."""
    return math.dist(_position(*first), _position(*second))


def _position(latitude: float, longitude: float, maths: Any = math) -> _Vector:
    """Returns a place's position in metres from the centre of the Earth. `maths` may be numpy, for arrays."""
    phi, lam = maths.radians(latitude), maths.radians(longitude)
    normal = _RADIUS / maths.sqrt(1 - _ECCENTRICITY_SQUARED * maths.sin(phi) ** 2)
    ring = normal * maths.cos(phi)
    return ring * maths.cos(lam), ring * maths.sin(lam), normal * (1 - _ECCENTRICITY_SQUARED) * maths.sin(phi)


def _axes(origin: Point) -> tuple[_Vector, _Vector, _Vector]:
    """Returns the unit vectors that point east, north and up at `origin`."""
    phi, lam = map(math.radians, origin)
    return (
        (-math.sin(lam), math.cos(lam), 0.0),
        (-math.sin(phi) * math.cos(lam), -math.sin(phi) * math.sin(lam), math.cos(phi)),
        (math.cos(phi) * math.cos(lam), math.cos(phi) * math.sin(lam), math.sin(phi)),
    )
