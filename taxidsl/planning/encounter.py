"""All the places where two courses could conflict, as rows of "this point comes after that one"."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from taxidsl.model.movement import Floats, Ints, Mask
from taxidsl.model.track import Kink

TOLERANCE = 1e-4

Row = tuple[float, float, float]
"""The first party's position, the second's, and the seconds between them."""


class Timed(Protocol):
    def time_at(self, positions: Floats) -> Floats: ...


@dataclass(frozen=True, eq=False)
class Encounter:
    """In each zone one party goes first, and then all rows of that order must hold.

    Rows are sorted by `order`, which is twice the zone, plus 1 if the second party leads. A row that is
    `joined` shares an edge of its polygon with the next.
    """

    first: Floats
    second: Floats
    gap: Floats
    order: Ints
    joined: Mask

    @staticmethod
    def of(zones: Sequence[tuple[Row, Row]]) -> "Encounter | None":
        """From zones that have one row for each order."""
        if not zones:
            return None
        first, second, gap = np.array(zones, dtype=float).reshape(-1, 3).T
        return Encounter(first, second, gap, np.arange(len(gap)), np.zeros(len(gap), dtype=bool))

    @cached_property
    def starts(self) -> Ints:
        """Where each order's rows begin, and where the last one's end."""
        return np.searchsorted(self.order, np.arange(self.order[-1] + 2))

    @cached_property
    def _sign(self) -> Floats:
        return 1.0 - 2.0 * (self.order % 2)

    def margins(self, first: Timed, second: Timed) -> Floats:
        """The seconds that each row has to spare."""
        return (second.time_at(self.second) - first.time_at(self.first)) * self._sign - self.gap

    def worst(self, margins: Floats) -> Floats:
        """The least margin, by zone and by who leads."""
        return np.minimum.reduceat(margins, self.starts[:-1]).reshape(-1, 2)

    def is_clear(self, first: Timed, second: Timed) -> bool:
        return bool(self.worst(self.margins(first, second)).max(axis=1).min() >= -TOLERANCE)

    def plus(self, other: "Encounter | None") -> "Encounter":
        if other is None:
            return self
        other = replace(other, order=other.order + self.order[-1] + 1)
        return Encounter(*map(np.append, self._columns, other._columns))

    def turned_round(self) -> "Encounter":
        """With the parties swapped."""
        rows = np.argsort(self.order ^ 1, kind="stable")
        return Encounter(
            self.second[rows], self.first[rows], self.gap[rows], self.order[rows] ^ 1, self.joined[rows]
        )

    def with_stop(self, party: int, stop: Kink | None) -> "Encounter":
        """Add rows where a leader's stop cuts a polygon's edge: its time is not linear along that edge."""
        if stop is None:
            return self
        position = stop[0]
        leader, follower = (self.second, self.first) if party else (self.first, self.second)
        edges = np.flatnonzero(self.joined & (self.order % 2 == party))
        cut = edges[(leader[edges] < position) & (position < leader[edges + 1])]
        share = (position - leader[cut]) / (leader[cut + 1] - leader[cut])
        points = np.full(len(cut), position), follower[cut] + share * (follower[cut + 1] - follower[cut])
        added = (*points[:: 1 - 2 * party], self.gap[cut], self.order[cut], self.joined[cut])
        return Encounter(
            *(np.insert(old, cut + 1, new) for old, new in zip(self._columns, added, strict=True))
        )

    @property
    def _columns(self) -> tuple[Any, ...]:
        return self.first, self.second, self.gap, self.order, self.joined
