"""Holds one target's recorded positions, and clears them of repeats and wild points."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.ndimage import median_filter

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

# An aircraft that is next seen nearby has stood still, and has then covered the way at this many m/s.
_CREEP = 1.0
# A position this many metres from the median of its neighbours is a fault of the receiver.
_WILD = 60.0


@dataclass(frozen=True, eq=False)
class Fixes:
    """These are positions in the order of time. `places` has a row of metres east and north for each."""

    times: Floats
    places: Floats

    def __len__(self) -> int:
        return len(self.times)

    def __getitem__(self, which: slice | Flags) -> "Fixes":
        return Fixes(self.times[which], self.places[which])

    def at(self, times: Floats) -> Floats:
        """Returns the places at these times, on straight lines between the fixes."""
        return np.column_stack([np.interp(times, self.times, axis) for axis in self.places.T])

    def between(self, start: float, end: float) -> "Fixes":
        return self[np.searchsorted(self.times, start) : np.searchsorted(self.times, end, "right")]

    def speeds(self, times: Floats, over: float) -> Floats:
        """Returns the mean speed in the `over` seconds around each time, as far as the fixes cover them."""
        before, after = (np.clip(times + side * over / 2, self.times[0], self.times[-1]) for side in (-1, 1))
        return lengths(self.at(after) - self.at(before)) / np.maximum(after - before, 1e-3)

    def backwards(self) -> "Fixes":
        """Returns the fixes with time reversed and negated, so that an arrival looks like a departure."""
        return Fixes(-self.times[::-1], self.places[::-1])

    def smoothed(self, seconds: float) -> "Fixes":
        """Returns the running median over this long, which takes out noise and keeps steady motion."""
        interval = np.median(np.diff(self.times)) if len(self) > 1 else seconds
        return self.median_of(2 * round(seconds / 2 / max(interval, 0.1) - 0.1) + 1)

    def median_of(self, count: int, mode: str = "nearest") -> "Fixes":
        """Returns the running median. It keeps the first and the last place, unless `mode` is "mirror"."""
        return Fixes(self.times, median_filter(self.places, (count, 1), mode=mode))


@dataclass(frozen=True, eq=False)
class Track:
    """These are one target's rows. `labels` has the `callsign` and `aircraft` of each."""

    target: str
    times: Floats
    places: Floats
    airborne: Flags
    labels: Mapping[str, pl.Series]

    def label(self, field: str, start: float, end: float) -> str:
        """Returns the value that a field has most often between two times, or "" if it has none."""
        first, last = np.searchsorted(self.times, (start, end))
        counts = Counter(filter(None, self.labels[field].slice(first, last + 1 - first).to_list()))
        return str(max(counts, key=counts.__getitem__, default=""))


def lengths(vectors: Floats) -> Floats:
    return np.hypot(vectors[..., 0], vectors[..., 1])


def runs(flags: Flags) -> list[tuple[int, int]]:
    """Returns the first index, and the one after the last, of each unbroken run of true flags."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def cleaned(raw: Fixes) -> Fixes:
    """Returns the fixes without repeated and wild positions.

    A receiver repeats a position both when an aircraft stands and when it hears nothing new. The distance to
    the next position tells which it was.
    """
    raw = raw[np.diff(raw.times, prepend=-np.inf) > 0]
    fixes = raw[lengths(np.diff(raw.places, axis=0, prepend=np.inf)) > 0]
    fixes = fixes[lengths(fixes.places - fixes.median_of(5).places) < _WILD]
    leaves = np.append(fixes.times[1:] - lengths(np.diff(fixes.places, axis=0)) / _CREEP - 0.5, raw.times[-1])
    stood = np.flatnonzero(leaves > fixes.times + 1)
    return Fixes(
        np.insert(fixes.times, stood + 1, leaves[stood]),
        np.insert(fixes.places, stood + 1, fixes.places[stood], axis=0),
    )
