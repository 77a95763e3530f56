"""Collects the places where recorded aircraft taxied or parked, and the map has nothing."""

from collections import Counter

import numpy as np

from taxidsl.domain.geo import to_geographic
from taxidsl.domain.text import counted
from taxidsl.inputs.import_notes import Topic
from taxidsl.inputs.recordings.cutting import NO_STAND, Omission
from taxidsl.inputs.recordings.pavement import Pavement
from taxidsl.inputs.recordings.track import Fixes, Floats, lengths, runs

# A track is off the map where it runs for `_LEAST_RUN` metres at over `_OFF` metres from every segment.
_OFF, _LEAST_RUN = 30.0, 40.0
_SAME_PLACE = 150.0


class MapGaps:
    def __init__(self, pavement: Pavement) -> None:
        self._pavement = pavement
        self._places: Floats = np.empty((0, 2))
        self._uses = Counter[int]()

    def add_track(self, fixes: Fixes) -> None:
        places, used = fixes.places[::2], set()
        for first, last in runs(self._pavement.to_pavement(places) > _OFF):
            if lengths(places[first:last] - places[first]).max() >= _LEAST_RUN:
                used.add(self._number_of(places[(first + last) // 2]))
        self._uses.update(used)

    def add_omission(self, omission: Omission) -> None:
        if omission.reason == NO_STAND:
            self._uses[self._number_of(omission.place)] += 1

    def _number_of(self, place: Floats) -> int:
        near = np.flatnonzero(lengths(self._places - place) < _SAME_PLACE)
        if not len(near):
            self._places = np.vstack([self._places, place])
        return int(near[0]) if len(near) else len(self._places) - 1

    def tell(self, topic: Topic) -> None:
        """Lists the places, the most used first."""
        origin, named = self._pavement.airport.origin or (0.0, 0.0), []
        for number, uses in self._uses.most_common():
            latitude, longitude = to_geographic(origin, *self._places[number])
            where = f"{abs(latitude):.4f} {'NS'[latitude < 0]} {abs(longitude):.4f} {'EW'[longitude < 0]}"
            named.append(f"{counted(uses, 'flight')} at {where}")
        topic.name("places where aircraft used pavement that the map lacks", named)
