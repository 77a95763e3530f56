"""The units that a file may use."""

import math
from typing import NamedTuple

from taxidsl.domain.aircraft import GRAVITY, KNOT

_POUND = 0.45359237


class Unit(NamedTuple):
    """A value in SI is the number × `times` / `per`. Dividing makes `7 %` exactly 0.07."""

    dimension: str
    times: float = 1.0
    per: float = 1.0

    def to_si(self, number: float) -> float:
        return number * self.times / self.per


_UNITS = {
    spelling: unit
    for spellings, unit in {
        "m metre metres meter meters": Unit("length"),
        "km": Unit("length", 1000),
        "cm": Unit("length", per=100),
        "mm": Unit("length", per=1000),
        "ft feet": Unit("length", 3048, 10_000),
        "yd": Unit("length", 9144, 10_000),
        "mi": Unit("length", 1609.344),
        "NM nmi": Unit("length", 1852),
        "ms": Unit("duration", per=1000),
        "s sec second seconds": Unit("duration"),
        "min minute minutes": Unit("duration", 60),
        "h hr hour hours": Unit("duration", 3600),
        "d day days": Unit("duration", 86_400),
        "kg": Unit("mass"),
        "g": Unit("mass", per=1000),
        "mg": Unit("mass", per=1e6),
        "t tonne tonnes": Unit("mass", 1000),
        "lb lbs": Unit("mass", _POUND),
        "kt kts kn knot knots": Unit("speed", KNOT),
        "kph": Unit("speed", 1000, 3600),
        "mph": Unit("speed", 1609.344, 3600),
        "g0": Unit("acceleration", GRAVITY),
        "N": Unit("force"),
        "daN": Unit("force", 10),
        "kN": Unit("force", 1000),
        "MN": Unit("force", 1e6),
        "lbf": Unit("force", _POUND * GRAVITY),
        "kgf": Unit("force", GRAVITY),
        "deg ° degree degrees": Unit("angle"),
        "rad": Unit("angle", 180, math.pi),
        "%": Unit("share", per=100),
        "ppm": Unit("share", per=1e6),
        "s2 s^2 s²": Unit("squared duration"),
    }.items()
    for spelling in spellings.split()
}
_QUOTIENTS = {
    ("length", "duration"): "speed",
    ("length", "squared duration"): "acceleration",
    ("speed", "duration"): "acceleration",
    ("angle", "duration"): "turn rate",
    ("mass", "duration"): "mass flow",
    ("mass", "mass"): "mass ratio",
}

USUAL = {
    "length": ["m", "km", "ft", "NM"],
    "duration": ["s", "min", "h"],
    "mass": ["kg", "t", "g", "lb"],
    "speed": ["kt", "m/s", "km/h"],
    "acceleration": ["g0", "m/s2"],
    "force": ["kN", "N", "lbf"],
    "angle": ["deg", "rad"],
    "turn rate": ["deg/s"],
    "mass flow": ["kg/s", "kg/h", "lb/h"],
    "mass ratio": ["g/kg", "mg/kg", "kg/kg"],
    "share": ["%"],
}
"""The units that hints offer for each dimension."""


def unit_named(spelling: str) -> Unit | None:
    """Returns the unit with this spelling, which may be a quotient such as `kg/h`, or `None`."""
    top, slash, bottom = spelling.rpartition("/")
    if not slash:
        return _UNITS.get(spelling)
    over, under = unit_named(top) if top.count("/") < 2 else None, _UNITS.get(bottom)
    if over is None or under is None or (over.dimension, under.dimension) not in _QUOTIENTS:
        return None
    return Unit(_QUOTIENTS[over.dimension, under.dimension], over.times * under.per, over.per * under.times)
