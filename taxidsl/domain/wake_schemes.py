"""Holds the wake tables of ICAO Doc 4444 and of RECAT-EU. docs/rules.md gives their sources."""

from collections.abc import Mapping
from typing import NamedTuple

from taxidsl.domain.aircraft import AircraftType
from taxidsl.domain.settings import Wake

NAUTICAL_MILE = 1852.0
RADAR_MINIMUM = 3.0
"""Two landings are at least this many nautical miles apart, whatever their classes."""

CLOSE_PARALLELS, PARALLEL_WITHIN = 760.0, 15.0
"""Runways are one for wake if they are less than these metres apart, and differ by at most these degrees."""

# Each table goes by the leader's class and then the follower's. A pair that is left out has no wake minimum.
_Table = Mapping[str, Mapping[str, float]]
_ICAO_MILES: _Table = {
    "super": {"heavy": 6, "medium": 7, "light": 8},
    "heavy": {"heavy": 4, "medium": 5, "light": 6},
    "medium": {"light": 5},
}
_RECAT_MILES: _Table = {
    "A": {"B": 4, "C": 5, "D": 5, "E": 6, "F": 8},
    "B": {"C": 4, "D": 4, "E": 5, "F": 7},
    "C": {"E": 4, "F": 6},
    "D": {"F": 5},
    "E": {"F": 4},
}
_RECAT_SECONDS: _Table = {
    "A": {"B": 100, "C": 120, "D": 140, "E": 160, "F": 180},
    "B": {"D": 100, "E": 120, "F": 140},
    "C": {"D": 80, "E": 100, "F": 120},
    "D": {"F": 120},
    "E": {"F": 100},
    "F": {"F": 80},
}
MOST_MILES, MOST_SECONDS = 8.0, 180.0
"""These are the largest entries of the tables."""


class WakeClass(NamedTuple):
    """A type's class under each scheme."""

    icao: str
    recat: str


def classes_of(aircraft: AircraftType) -> WakeClass:
    return WakeClass(aircraft.wake_class, aircraft.recat_class)


def landing_miles(wake: Wake, leader: WakeClass, follower: WakeClass) -> float:
    """Returns the nautical miles that the scheme asks for between two aircraft on approach."""
    if wake.scheme == "recat_eu":
        return _RECAT_MILES.get(leader.recat, {}).get(follower.recat, RADAR_MINIMUM)
    return _ICAO_MILES.get(leader.icao, {}).get(follower.icao, RADAR_MINIMUM)


def takeoff_seconds(wake: Wake, leader: WakeClass, follower: WakeClass) -> float | None:
    """Returns the gap between two take-offs that the file or else its scheme lists, if either lists one."""
    pair = leader.icao, follower.icao
    if wake.scheme == "recat_eu" and pair not in wake.given:
        return _RECAT_SECONDS.get(leader.recat, {}).get(follower.recat)
    return next((gap for ahead, behind, gap in wake.gaps if (ahead, behind) == pair), None)
