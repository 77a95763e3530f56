"""Cuts a target's track into movements, each between a stand and a runway."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from taxidsl.domain.airport import Runway
from taxidsl.inputs.recordings.pavement import STAND_WITHIN, Pavement
from taxidsl.inputs.recordings.track import Fixes, Flags, Floats, Track, cleaned, lengths, runs

PARTLY_SEEN = "movements that were seen only in part"
NO_RUNWAY = "take-offs and landings that are on no runway of the map"
NO_STAND = f"movements with no stand within {STAND_WITHIN:.0f} m"

# Speeds are in m/s. Nothing taxis at `_FAST`, and no vehicle reaches `_FLYING`.
_FAST, _FLYING = 25.0, 50.0
# After this many seconds of silence, a target's track starts afresh.
_SILENCE = 600.0
# A target stays where it is while it covers under 25 m in a minute, which allows for noise among buildings.
_STAY_OVER, _STAY_SPEED = 60.0, 25 / 60
# A stay of this many seconds at a stand, or of the longer time anywhere near one, is parking and no wait.
_PARKED_AT_STAND, _PARKED_NEAR_STAND = 600.0, 1800.0
# This many metres from a centreline count as on the runway, and as in line with it when in the air.
_ON_RUNWAY, _IN_LINE = 30.0, 150.0
# A take-off covers its first 100 m in about 10 s.
_ROLL_METRES, _ROLL_SECONDS = 100.0, 10.0


@dataclass(frozen=True, eq=False)
class Movement:
    """The `fixes` run from the stand to the runway, so an arrival's are backwards in time.

    `direction` is that of the take-off or landing, or "" if it was not recorded. `with_roll` has that too.
    """

    is_arrival: bool
    fixes: Fixes
    runway: Runway
    direction: str
    with_roll: Fixes


@dataclass(frozen=True, eq=False)
class Omission:
    """A take-off or landing at this time gives no movement, for this reason."""

    reason: str
    time: float
    place: Floats


def movements(track: Track, pavement: Pavement) -> Iterator[Movement | Omission]:
    """Yields what becomes of each of the track's take-offs and landings. A vehicle's track has none."""
    breaks = (np.flatnonzero(np.diff(track.times) > _SILENCE) + 1).tolist()
    for start, end in pairwise((0, *breaks, len(track.times))):
        fixes = cleaned(Fixes(track.times[start:end], track.places[start:end]))
        if len(fixes) < 5:
            continue
        airborne = track.airborne[np.searchsorted(track.times, fixes.times)]
        for first, last in _ground_spells(fixes, airborne):
            ground = fixes[first:last].smoothed(4.0)
            stays = _stays(ground)
            flies_in, flies_out = first > 0, last < len(fixes)
            parkings = _parkings(ground, stays, pavement, is_turnaround=flies_in and flies_out)
            inbound = ground.between(-np.inf, parkings[0][1] if parkings else np.inf)
            outbound = ground.between(parkings[-1][0] if parkings else -np.inf, np.inf)
            if parkings or flies_in or not flies_out:
                yield from _movement(inbound.backwards(), fixes[:first].backwards(), True, pavement)
            if parkings or flies_out or not flies_in:
                yield from _movement(outbound, fixes[last:], False, pavement)


def _ground_spells(fixes: Fixes, airborne: Flags) -> list[tuple[int, int]]:
    """Returns the runs of fixes between flights. A dash along a runway that never lifts off is no flight."""
    speeds = fixes.speeds(fixes.times, 6.0)
    flying = np.zeros(len(fixes), dtype=bool)
    for first, last in runs(speeds > _FAST):
        lasts = fixes.times[last - 1] - fixes.times[first] > 10  # or it is a jump among reflected signals
        lifts_off = lasts and (speeds[first:last].max() > _FLYING or airborne[first:last].any())
        flying[first:last] = lifts_off or first == 0 or last == len(fixes)
    # A position that is a little late makes a flight seem slow for a moment.
    return [(first, last) for first, last in runs(~flying) if fixes.times[last - 1] - fixes.times[first] > 20]


def _stays(ground: Fixes) -> list[tuple[float, float]]:
    """Returns when each stay in one place begins and ends."""
    times = np.arange(ground.times[0], ground.times[-1], 10.0)
    is_still = ground.speeds(times, _STAY_OVER) < _STAY_SPEED
    return [(times[first], times[last - 1]) for first, last in runs(is_still)]


def _parkings(
    ground: Fixes, stays: list[tuple[float, float]], pavement: Pavement, is_turnaround: bool
) -> list[tuple[float, float]]:
    """Returns the stays in which the aircraft is parked. Between a landing and a take-off there is one."""
    near, parked = [], []
    for start, end in stays:
        place = ground.at(np.array([(start + end) / 2]))[0]
        if (to_stand := pavement.to_stand(place)) <= STAND_WITHIN:
            near.append((start, end))
            is_at_stand = to_stand < pavement.to_lane(place)
            if end - start >= (_PARKED_AT_STAND if is_at_stand else _PARKED_NEAR_STAND):
                parked.append((start, end))
    if is_turnaround and near and not parked:
        return [max(near, key=lambda stay: stay[1] - stay[0])]
    return parked


def _movement(
    ground: Fixes, flight: Fixes, is_arrival: bool, pavement: Pavement
) -> Iterator[Movement | Omission]:
    """Yields the movement that ends with this flight, if any. An arrival's fixes are given backwards."""
    if len(ground) < 2:
        return
    time, spot = abs(float(ground.times[-1])), ground.places[0]
    runway, direction = _runway_used(ground, flight, is_arrival, pavement)
    if runway is None:
        if (
            len(flight)
            and lengths(ground.places - spot).max() > 100
            and pavement.to_stand(spot) <= STAND_WITHIN
        ):
            yield Omission(NO_RUNWAY, time, ground.places[-1])
        return
    both = Fixes(np.append(ground.times, flight.times[:60]), np.vstack([ground.places, flight.places[:60]]))
    if direction:
        ground = _up_to_the_roll(both, len(ground), runway, direction, is_arrival)
    is_rolling = ground.speeds(ground.times[:1], 30.0)[0] > 4.0
    to_stand = pavement.to_stand(spot)
    is_on_its_way = to_stand > 100 and (is_rolling or pavement.to_lane(spot) < 25)
    if is_on_its_way or len(ground) < 5 or lengths(ground.places[-1] - spot) < 50:
        if direction:
            yield Omission(PARTLY_SEEN, time, spot)
    elif to_stand > STAND_WITHIN:
        yield Omission(NO_STAND, time, spot)
    else:
        yield Movement(is_arrival, _from_the_stand(ground), runway, direction, both)


def _along_and_across(
    places: Floats, runway: Runway, direction: str, backwards: bool
) -> tuple[Floats, Floats]:
    """Returns the metres down the runway and beside it. With `backwards`, they count from its far end."""
    start, end = np.array(runway.thresholds(direction))[:: -1 if backwards else 1]
    east, north = (end - start) / (runway.length or 1.0)
    return (places - start) @ (east, north), np.abs((places - start) @ (-north, east))


def _runway_used(
    ground: Fixes, flight: Fixes, is_arrival: bool, pavement: Pavement
) -> tuple[Runway | None, str]:
    """Returns the runway that the flight's first fixes follow, or else the one on which the track ends."""
    best: tuple[float, Runway | None, str] = _IN_LINE, None, ""
    line = flight.places[:15] if len(flight) > 1 else np.vstack([ground.places[-1:], flight.places])
    for runway in pavement.airport.runways.values():
        for direction in runway.directions:
            along, across = _along_and_across(line, runway, direction, is_arrival)
            beside = float(np.median(across))
            if len(flight):
                is_lengthwise = along[-1] - along[0] > 0.9 * lengths(line[-1] - line[0])
                fits = is_lengthwise and -500 < along[0] < runway.length + 3000
            else:
                fits = beside < _ON_RUNWAY and -_ON_RUNWAY < along[0] < runway.length + _ON_RUNWAY
            if fits and beside < best[0]:
                best = beside, runway, direction if len(flight) else ""
    return best[1:]


def _up_to_the_roll(fixes: Fixes, on_ground: int, runway: Runway, direction: str, is_arrival: bool) -> Fixes:
    """Returns the fixes up to the start of the take-off roll, or back to where a landing left the runway."""
    along, across = _along_and_across(fixes.places, runway, direction, is_arrival)
    beside = np.flatnonzero(across[:on_ground] > _ON_RUNWAY)
    enters = int(beside[-1]) + 1 if len(beside) else 0
    if enters == on_ground:  # nothing was heard between the taxiway and the roll
        return fixes[:on_ground]
    turns = enters + int(along[enters:on_ground].argmin())
    if is_arrival:  # a rapid exit's node lies well before the place where it leaves the pavement
        return fixes[: turns + 1 + int(np.argmax(np.append(across[turns:on_ground] < 8, True)))]
    gone = np.maximum.accumulate(along[turns:]) - along[turns]
    rolls = np.interp(_ROLL_METRES, gone, fixes.times[turns:]) - _ROLL_SECONDS
    return fixes.between(-np.inf, max(rolls, fixes.times[turns]))


def _from_the_stand(fixes: Fixes) -> Fixes:
    """Returns the fixes from the moment at which the aircraft leaves the spot where it was parked."""
    seconds = np.arange(fixes.times[0], fixes.times[-1] + 1)
    calm = Fixes(seconds, fixes.at(seconds)).median_of(9, "mirror")
    # Noise moves a parked aircraft about, so the spot is its usual place before it is clearly gone.
    gone = int(np.argmax(lengths(calm.places - calm.places[0]) > 45))
    times = np.arange(calm.times[0], calm.times[gone], 2.0)
    parked = times[calm.speeds(times, _STAY_OVER) < _STAY_SPEED / 3]
    places = calm.at(parked[-150:]) if len(parked) else calm.places[:1]
    spot = np.median(places, axis=0)
    radius = max(4.0, 2 * float(np.quantile(lengths(places - spot), 0.8)))
    away = lengths(calm.places - spot)
    if not (away[: gone + 1] <= radius).any():
        return fixes
    last = int(np.flatnonzero(away[: gone + 1] <= radius)[-1])
    # It moved before it showed, and its pace over the next metres says how long before.
    passes, beyond = np.interp((radius, 3 * radius), np.maximum.accumulate(away[last:]), calm.times[last:])
    leaves = max(fixes.times[0], passes - min((beyond - passes) / 2, 30.0))
    later = fixes[fixes.times > leaves]
    return Fixes(np.append(leaves, later.times), np.vstack([spot, later.places]))
