"""The tracks that stand at the moment, and finding whom a track would meet."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from taxidsl.model.footing import Footing
from taxidsl.model.movement import Floats, Ints
from taxidsl.model.track import Track
from taxidsl.planning.operating_rules import Closed
from taxidsl.planning.rulebook import Party, Rulebook, Waivers

_footing = lru_cache(maxsize=256)(Footing.of)


@dataclass(frozen=True, eq=False)
class Snapshot:
    tracks: Mapping[str, Track]
    waived: Waivers


class Traffic:
    def __init__(self, rules: Rulebook) -> None:
        self.rules = rules
        self.now = -np.inf
        self.tracks: dict[str, Track] = {}
        self._table: _Occupation | None = None

    def put(self, tracks: Iterable[Track]) -> None:
        self.tracks.update((track.id, track) for track in tracks)
        self._table = None

    def take(self, flight: str) -> Track:
        self._table = None
        return self.tracks.pop(flight)

    def snapshot(self) -> Snapshot:
        return Snapshot(dict(self.tracks), dict(self.rules.waived))

    def restore(self, snapshot: Snapshot) -> None:
        self.tracks, self.rules.waived, self._table = dict(snapshot.tracks), dict(snapshot.waived), None

    def footing(self, track: Track) -> Footing:
        return _footing(track, self.now)

    def is_active(self, flight: str) -> bool:
        return flight in self.tracks and self.tracks[flight].end > self.now

    def active(self) -> list[Track]:
        """The flights that are planned and have not ended."""
        return [track for track in self.tracks.values() if track.end > self.now]

    def retire(self) -> list[Track]:
        """Remove the flights that ended too long ago to hold anyone up."""
        over = [track.id for track in self.tracks.values() if track.end + self.rules.longest_gap < self.now]
        return [self.take(flight) for flight in over]

    def horizon(self) -> float:
        """When the airport will be empty and open again."""
        ends = [track.end for track in self.tracks.values()] + [c.closure.end for c in self.rules.closures]
        return max([self.now, *ends]) + self.rules.longest_gap

    def met_by(self, track: Track, ignoring: Collection[str] = ()) -> list[Party]:
        """The standing tracks and the closures that `track` is in conflict with."""
        return [other for other in self.near(track, ignoring) if not self.is_clear(track, other)]

    def is_clear(self, track: Track, other: Party) -> bool:
        encounter = self.rules.encounter(track, other, self.now)
        return encounter is None or encounter.is_clear(track, other)

    def near(self, track: Track, ignoring: Collection[str] = (), seconds: float = 0.0) -> Iterator[Party]:
        """A quick sieve: whatever is not yielded is clear of `track`, by `seconds` at least."""
        rules = self.rules
        if self._table is None:
            self._table = _Occupation(rules, list(self.tracks.values()))
        close = self._table.close_to(track, rules.scenario.settings.separation.time + seconds + 1.0)
        for order in rules.stand_orders.get(track.id, ()):
            close.update((order.first, order.second))
        for other in self.tracks.values():
            wanted = other.id != track.id and other.id not in ignoring
            if wanted and (other.id in close or self._share_a_runway(track, other, seconds)):
                yield other
        yield from (closed for closed in rules.closures if _overlaps(track, closed))

    def _share_a_runway(self, a: Track, b: Track, seconds: float) -> bool:
        rules = self.rules
        return rules.longest_runway_gap > 0 and any(
            mine.runway == theirs.runway
            and abs(a.times.item(mine.position) - b.times.item(theirs.position)) < rules.longest_gap + seconds
            for mine in rules.reach(a.movement, a.course).runway_uses
            for theirs in rules.reach(b.movement, b.course).runway_uses
        )


def _overlaps(track: Track, closed: Closed) -> bool:
    return track.start < closed.closure.end and track.end > closed.closure.start


class _Occupation:
    """When each track is on each of its segments, with the holds at both ends."""

    def __init__(self, rules: Rulebook, tracks: list[Track]) -> None:
        self._rules, self._ids = rules, [track.id for track in tracks]
        segments = [rules.reach(track.movement, track.course).footprint.segments for track in tracks]
        self._segment: Ints = np.concatenate([np.empty(0, dtype=int), *segments])
        self._owner = np.repeat(np.arange(len(tracks)), [len(part) for part in segments] or 0)
        self._enters: Floats = np.concatenate([[], *(track.times[:-2:2] for track in tracks)])
        self._leaves: Floats = np.concatenate([[], *(track.times[3::2] for track in tracks)])

    def close_to(self, track: Track, seconds: float) -> set[str]:
        reach = self._rules.reach(track.movement, track.course)
        comes, goes = np.full((2, self._rules.proximity.count), [[np.inf], [-np.inf]])
        comes[reach.segments] = track.times[2 * reach.first] - seconds
        goes[reach.segments] = track.times[2 * reach.last + 3] + seconds
        close = (self._leaves >= comes[self._segment]) & (self._enters <= goes[self._segment])
        return {self._ids[owner] for owner in set(self._owner[close].tolist())}
