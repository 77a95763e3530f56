"""Some standing flights that are replanned together, and how far that could take each of them."""

from collections.abc import Iterable, Sequence

from taxidsl.model.alone import ideals
from taxidsl.model.footing import Footing
from taxidsl.model.movement import Course
from taxidsl.model.track import Track
from taxidsl.planning.traffic import Traffic


class Group:
    """`excess` is what the flights' tracks cost above their ideals, and so the most that can be gained."""

    def __init__(self, traffic: Traffic, flights: Iterable[str]) -> None:
        self._traffic = traffic
        self.tracks = [traffic.tracks[flight] for flight in flights]
        self.footings = [traffic.footing(track) for track in self.tracks]
        best = [ideals(footing)[0] for footing in self.footings]
        self.cost = sum(track.cost for track in self.tracks)
        self.excess = max(0.0, self.cost - sum(ideal.floor for ideal in best))
        self.late = sum(track.late for track in self.tracks)
        self.could_be_less_late = self.late > sum(ideal.quickest.late for ideal in best) + 1e-4

    @property
    def second(self) -> float:
        """What a second of delay costs these flights, on average."""
        return sum(track.movement.second for track in self.tracks) / len(self.tracks)

    def courses(self, footing: Footing) -> tuple[Course, ...]:
        """The courses that a cheaper plan for the group could use."""
        options = ideals(footing)
        return tuple(i.track.course for i in options if i.floor <= options[0].floor + self.excess + 1e-9)

    def adopt(self, tracks: Sequence[Track]) -> None:
        """Put new tracks in place, and then give back each old one that is as good and still fits."""
        self._traffic.put(tracks)
        for old, new in zip(self.tracks, tracks, strict=True):
            if old.cost <= new.cost + 1e-6 and not self._traffic.met_by(old):
                self._traffic.put([old])
