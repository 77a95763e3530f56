"""The conflicts that a model has to know of, added as solutions run into them."""

from collections.abc import Sequence

import numpy as np

from taxidsl.model.alone import ideals
from taxidsl.model.movement import Course, Floats
from taxidsl.model.scope import Scope
from taxidsl.model.separation import Conflict, Moment, margin, moment
from taxidsl.model.track import Track
from taxidsl.planning.encounter import TOLERANCE, Encounter
from taxidsl.planning.operating_rules import Closed
from taxidsl.planning.rulebook import Party, course_of, name_of
from taxidsl.planning.traffic import Traffic

# When two flights first meet, their zones with less than this many seconds to spare join the model too.
_CLOSE = 20.0
_TIE = 1e-3


class Conflicts:
    """For the flights of `scopes`, against each other and against the rest of the traffic.

    `met` lists the standing flights that have been in their way, in the order of meeting.
    """

    def __init__(self, traffic: Traffic, scopes: Sequence[Scope]) -> None:
        self._traffic = traffic
        self._scopes = {scope.movement.flight.id: scope for scope in scopes}
        self.guesses = {
            flight: [ideal.track for ideal in ideals(scope.footing) if ideal.track.course in scope.courses]
            for flight, scope in self._scopes.items()
        }
        self._pairs: set[tuple[str, str | Closed]] = set()
        self._zones: dict[tuple[Course, Course | Closed, int], tuple[Conflict, set[int]]] = {}
        self.met: dict[str, None] = {}

    def known(self) -> list[Conflict]:
        return [conflict for conflict, _ in self._zones.values()]

    def broken_by(self, tracks: Sequence[Track]) -> list[tuple[Track, Party]]:
        """The pairs in conflict, if the free flights took these tracks."""
        traffic = self._traffic
        pairs = [(a, b) for a in tracks for b in traffic.met_by(a, self._scopes)]
        among = ((a, b) for i, a in enumerate(tracks) for b in tracks[i + 1 :])
        return pairs + [pair for pair in among if not traffic.is_clear(*pair)]

    def learn(self, pairs: Sequence[tuple[Track, Party]]) -> bool:
        """Add the rows that these pairs break. A new pair is added for all its courses at once."""
        before = self._row_count()
        for track, other in pairs:
            self._add(track, other, -TOLERANCE)
            self._introduce(track, other)
        return self._row_count() > before

    def _introduce(self, track: Track, other: Party) -> None:
        name = name_of(other)
        if (track.id, name) in self._pairs:
            return
        self._pairs.add((track.id, name))
        if isinstance(name, str) and name not in self._scopes:
            self.met[name] = None
        for mine in self._alternatives(track):
            for theirs in [other] if isinstance(other, Closed) else self._alternatives(other):
                self._add(mine, theirs, _CLOSE)

    def _alternatives(self, track: Track) -> list[Track]:
        return [
            track,
            *(guess for guess in self.guesses.get(track.id, ()) if guess.course is not track.course),
        ]

    def _row_count(self) -> int:
        return sum(len(rows) for _, rows in self._zones.values())

    def _add(self, track: Track, other: Party, within: float) -> None:
        """For each order of each tight zone, the first and the last of the rows with the least to spare."""
        encounter = self._traffic.rules.encounter(track, other, self._traffic.now)
        if encounter is None:
            return
        margins = encounter.margins(track, other)
        worst = encounter.worst(margins)
        for zone in np.flatnonzero(worst.max(axis=1) < within).tolist():
            conflict, added = self._zone(track, other, zone)
            for leader in (0, 1):
                start, end = encounter.starts[2 * zone + leader : 2 * zone + leader + 2].tolist()
                rows = _tightest(encounter, margins, start, end)
                for row in sorted(set(rows) - added):
                    added.add(row)
                    points = (
                        self._moment(track, encounter.first.item(row)),
                        self._moment(other, encounter.second.item(row)),
                    )
                    conflict.orders[leader].append(
                        margin(points[leader], points[1 - leader], encounter.gap.item(row))
                    )

    def _zone(self, track: Track, other: Party, zone: int) -> tuple[Conflict, set[int]]:
        key = track.course, course_of(other), zone
        if key not in self._zones:
            free = (p for p in (track, other) if isinstance(p, Track) and p.id in self._scopes)
            self._zones[key] = Conflict(tuple((self._scopes[p.id], p.course) for p in free)), set()
        return self._zones[key]

    def _moment(self, party: Party, position: float) -> Moment:
        if isinstance(party, Track) and party.id in self._scopes:
            return moment(self._scopes[party.id], party.course, position)
        return Moment(party.time_at(np.array([position])).item())


def _tightest(encounter: Encounter, margins: Floats, start: int, end: int) -> list[int]:
    mine = margins[start:end]
    tied = start + np.flatnonzero(mine <= mine.min() + _TIE)
    places = encounter.first[tied]
    return [tied.item(places.argmin()), tied.item(places.argmax())]
