"""When airlines would like to land, before runways and stands have had their say."""

import math
from bisect import bisect_left
from itertools import accumulate
from random import Random

HOUR = 3600.0
MIDNIGHT = 24 * HOUR

# The hour at which each bank of arrivals peaks, and its height. Departures follow a turnaround later.
_BANKS = ((8.0, 1.0), (10.8, 0.7), (13.1, 0.8), (15.6, 0.7), (18.9, 1.0), (21.6, 0.5))
_BANK_WIDTH = 0.5
_DAYTIME = (6.0, 22.7)
_BETWEEN_BANKS = 0.75
_NIGHT = 0.03
_LAST_MINUTE = 23 * 60 + 15


def landing_times(count: int, pressure: float, random: Random) -> list[float]:
    """Returns rising landing times, in banks. A `pressure` of 1 spreads them over day and night instead."""
    levels = [(1 - pressure) * _level(minute / 60) + pressure**2 for minute in range(_LAST_MINUTE)]
    running = list(accumulate(levels))
    # One draw from each equal slice of the demand, so that a small day has its banks too.
    shares = ((i + random.random()) / count for i in range(count))
    return sorted(60 * (bisect_left(running, share * running[-1]) + random.random()) for share in shares)


def first_wave(count: int, pressure: float, random: Random) -> list[float]:
    """Returns the times at which the aircraft that stayed the night are ready to leave."""
    start = 5.75 * HOUR * (1 - pressure)
    return [start + 1.5 * HOUR * (i + random.random()) / count for i in range(count)]


def _level(hour: float) -> float:
    banks = sum(height * math.exp(-(((hour - peak) / _BANK_WIDTH) ** 2) / 2) for peak, height in _BANKS)
    return banks + (_BETWEEN_BANKS if _DAYTIME[0] <= hour < _DAYTIME[1] else _NIGHT)
