"""Bringing a track into line with where its aircraft was really seen."""

from dataclasses import replace

import numpy as np

from taxidsl.model.track import Track

_ON_TIME = 2.0
"""Seconds off the plan that are put down to the report itself."""
_SLOWEST = 2.0
"""An aircraft that took more than this many times as long as planned is taken to have stood still."""


def corrected(track: Track, position: float, now: float, last_seen: float) -> tuple[Track, float | None]:
    """The track through `position` at `now`, and the time at which the aircraft stopped there, if it did.

    The difference is spread over the time since the aircraft was `last_seen`.
    """
    position = float(position)
    comes, goes = track.time_at(np.array([position - 1e-9, position + 1e-9])).tolist()
    comes = track.times.item(int(position) - 1) if position % 2 == 1 else comes
    due = min(max(now, comes), goes)
    if abs(now - due) <= _ON_TIME:
        return track, None
    if now <= track.start or (position == 1 and last_seen <= track.start):
        return replace(track, times=track.times + (now - due), kinks=()), None
    since = min(max(last_seen, track.start), due)
    past = replace(track, kinks=tuple(kink for kink in track.kinks if kink[1] <= due + 1e-6))
    if now - since > _SLOWEST * (due - since):
        return _stood(past, position, due, now), due

    def warped(time: float) -> float:
        return time if time <= since else since + (time - since) * (now - since) / (due - since)

    times = np.array([warped(time) if time <= due else time + now - due for time in track.times.tolist()])
    kinks = [(where, warped(when)) for where, when in past.kinks]
    if (seen := track.position_at(since)) % 2 > 1 and all(when != since for _, when in kinks):
        kinks.append((seen, since))
    kinks += [(position, now)] * (position % 2 > 1)
    return replace(track, times=times, kinks=tuple(sorted(kinks))), None


def _stood(past: Track, position: float, due: float, now: float) -> Track:
    times = past.times.copy()
    times[int(position) + (position % 2 > 1) :] += now - due
    if position % 2 == 1:
        return replace(past, times=times)
    earlier = tuple(kink for kink in past.kinks if kink[0] < position + 1e-12)
    begun = () if earlier and earlier[-1][0] > position - 1e-9 else ((position, due),)
    return replace(past, times=times, kinks=(*earlier, *begun, (position + 1e-11, now)))
