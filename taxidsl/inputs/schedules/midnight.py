"""This module notices a schedule of bare clock times that seems to run past midnight."""

from collections.abc import Sequence
from itertools import pairwise

from taxidsl.inputs.schedules.stamps import DAY

_LONG_DROP = 18 * 3600
_DISORDER = 3 * 3600


def doubtful_midnight(times: Sequence[float], kinds: Sequence[str]) -> int | None:
    """Returns the index of a time such as 00:10 after 23:50, if it seems to belong to the next day.

    A day in no order, or with its arrivals listed before its departures, has such drops too, and gives None.
    """
    drops = [i for i in range(1, len(times)) if times[i - 1] - times[i] > _LONG_DROP]
    if not drops or max(times) >= DAY:
        return None
    _, after_lull = max((later - sooner, later) for sooner, later in pairwise(sorted(times)))
    for day_starts in (min(times[: drops[0]]), after_lull):
        if _disorder([time + DAY * (time < day_starts) for time in times]) < _disorder(times) / 2:
            return drops[0]
    # More than 24 hours in order: one drop, which is not where the rows turn to another kind.
    only_drop = sum(sooner - later > _DISORDER for sooner, later in pairwise(times)) == 1
    return drops[0] if only_drop and set(kinds[: drops[0]]) & set(kinds[drops[0] :]) else None


def _disorder(times: Sequence[float]) -> float:
    return sum(max(0.0, sooner - later) for sooner, later in pairwise(times))
