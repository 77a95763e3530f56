"""Bringing a track into line with where its aircraft was really seen."""

from dataclasses import dataclass, replace

import numpy as np

from taxidsl.model.track import STANDSTILL, Kink, Track

_ON_TIME = 2.0
"""Seconds off the plan that are put down to the report itself."""
_SLOWEST = 2.0
"""An aircraft that took more than this many times as long as planned is taken to have stood still."""
_ORIGIN = 1.0


@dataclass(frozen=True, slots=True)
class Sighting:
    """The corrected `track`, where the aircraft is taken to be, and what was amiss since when."""

    track: Track
    position: float
    oddity: tuple[float, str] | None = None


def corrected(track: Track, position: float, now: float, last_seen: Kink | None) -> Sighting:
    """Make the track pass `position` at `now`, by changing its pace since it was last known for certain."""
    known, since = max(last_seen or (_ORIGIN, track.start), _last_stop(track, now))
    position = max(position, known)  # nobody taxis backwards
    comes, goes = track.time_at(np.array([position - 2 * STANDSTILL, position + 2 * STANDSTILL])).tolist()
    if position % 2 == 1:
        comes = -np.inf if position == _ORIGIN else track.times.item(int(position) - 1)
    due = min(max(now, comes), goes)
    if abs(now - due) <= _ON_TIME:
        return Sighting(track, position)
    if position == _ORIGIN or now <= track.start:
        return Sighting(replace(track, times=track.times + (now - due), kinks=()), position)
    since = min(since, track.time_at(np.array([known])).item())
    past = replace(track, kinks=tuple(kink for kink in track.kinks if kink[0] <= position + 2 * STANDSTILL))
    least, most = _stretch(past, since, due)
    if now - since > min(most, _SLOWEST) * (due - since):
        return Sighting(_stood(past, position, due, now), position, (due, "standing still"))
    too_fast = (now, "ahead of its top speed") if now - since < least * (due - since) else None
    return Sighting(_repaced(past, position, since, due, now), position, too_fast)


def _stretch(track: Track, since: float, until: float) -> tuple[float, float]:
    """The least and the most by which the time between can be multiplied, within rule 2."""
    (positions, times), course = track.knots, track.course
    stages = positions[:-1].astype(int)
    moving = (stages % 2 == 1) & (np.diff(positions) > 2 * STANDSTILL)
    pieces = np.flatnonzero(moving & (times[1:] > since + 1e-6) & (times[:-1] < until - 1e-6))
    pace, stages = np.diff(times)[pieces] / np.diff(positions)[pieces], stages[pieces]
    quickest = np.diff(course.timetable)[stages]
    return (quickest / pace).max(initial=0.0), ((quickest + course.slack[stages]) / pace).min(initial=np.inf)


def _last_stop(track: Track, now: float) -> Kink:
    """Where and when the last forced stop ended."""
    pairs = zip(track.kinks, track.kinks[1:], strict=False)
    ends = (end for begin, end in pairs if end[0] - begin[0] < 2 * STANDSTILL and end[1] <= now)
    return max(ends, default=(0.0, track.start))


def _repaced(track: Track, position: float, since: float, due: float, now: float) -> Track:
    def warped(time: float) -> float:
        if time <= since:
            return time
        return since + (time - since) * (now - since) / (due - since) if time < due else time + now - due

    kinks = [(where, warped(when)) for where, when in track.kinks]
    for where, when in ((track.position_at(since), since), (position, now)):
        if where % 2 > 1 and all(abs(when - other) > 1e-6 for _, other in kinks):
            kinks.append((where, when))
    times = np.array([warped(time) for time in track.times.tolist()])
    return replace(track, times=times, kinks=tuple(sorted(kinks)))


def _stood(track: Track, position: float, due: float, now: float) -> Track:
    times, stage = track.times.copy(), int(position)
    if position == len(times) - 1:  # short of its destination, for all we know
        position, stage = position - 1 - 2 * STANDSTILL, stage - 2
    elif position == stage and track.course.may_hold[stage - 1]:
        times[stage:] += now - due
        return replace(track, times=times)
    times[stage + 1 :] += now - due
    earlier = tuple(kink for kink in track.kinks if kink[0] < position - 2 * STANDSTILL)
    begun = next((kink for kink in track.kinks if kink not in earlier), (position, due))
    return replace(track, times=times, kinks=(*earlier, begun, (begun[0] + STANDSTILL, now)))
