"""Describes where two routes could conflict, as rows of "this point comes after that one"."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from taxidsl.network.trajectory.arrays import Floats, Ints, Mask
from taxidsl.rules.rulebook import Clash

TOLERANCE = 1e-4

FIRST, SECOND = PARTIES = 0, 1


class Timed(Protocol):
    def time_at(self, positions: Floats) -> Floats: ...


@dataclass(frozen=True, eq=False)
class Encounter:
    """Lists the zones in which two routes conflict. In each, one party leads and its rows must hold.

    A row has a position of the `first` party, one of the `second`, and the `gap` in seconds between them.
    Rows are sorted by `order`, which is twice the zone plus the party that leads. A row that is `joined`
    shares an edge of its polygon with the next.
    """

    first: Floats
    second: Floats
    gap: Floats
    order: Ints
    joined: Mask

    @staticmethod
    def of(clashes: Sequence[Clash]) -> "Encounter | None":
        """Returns a zone for each clash, in which one claim has to end before the other begins."""
        if not clashes:
            return None
        rows = []
        for mine, theirs, gap_ahead, gap_behind in clashes:
            rows += [(mine.last, theirs.first, gap_ahead), (mine.first, theirs.last, gap_behind)]
        first, second, gap = np.array(rows, dtype=float).T.copy()
        return Encounter(first, second, gap, np.arange(len(gap)), np.zeros(len(gap), dtype=bool))

    @cached_property
    def _starts(self) -> Ints:
        """Returns where each order's rows begin, and where the last one's end."""
        return np.searchsorted(self.order, np.arange(self.order[-1] + 2))

    @cached_property
    def _leader(self) -> Ints:
        return self.order % 2

    @property
    def zones(self) -> int:
        return self.order.item(-1) // 2 + 1

    def rows(self, zone: int, leader: int) -> slice:
        return slice(self._starts.item(2 * zone + leader), self._starts.item(2 * zone + leader + 1))

    def margins(self, first: Timed, second: Timed) -> Floats:
        """Returns the seconds that each row has to spare. A broken row's margin is negative."""
        lead = second.time_at(self.second) - first.time_at(self.first)
        return np.where(self._leader, -lead, lead) - self.gap

    def worst(self, margins: Floats) -> Floats:
        """Returns the least of the margins, by zone and by who leads."""
        return np.minimum.reduceat(margins, self._starts[:-1]).reshape(-1, 2)

    def is_clear(self, first: Timed, second: Timed) -> bool:
        return bool(self.worst(self.margins(first, second)).max(axis=1).min() >= -TOLERANCE)

    def plus(self, other: "Encounter | None") -> "Encounter":
        if other is None:
            return self
        order = other.order + (self.order.item(-1) + 1)
        theirs = other.first, other.second, other.gap, order, other.joined
        joined: list[Any] = [np.concatenate(pair) for pair in zip(self._columns, theirs, strict=True)]
        return Encounter(*joined)

    def turned_round(self) -> "Encounter":
        """Returns the same encounter with the parties swapped."""
        order = self.order + 1 - 2 * self._leader
        rows = np.argsort(order, kind="stable")
        return Encounter(self.second[rows], self.first[rows], self.gap[rows], order[rows], self.joined[rows])

    def with_stop(self, party: int, position: float) -> "Encounter":
        """Adds a row wherever a forced stop of the leading `party` cuts an edge of a polygon.

        The corners stand for an edge only while time is linear along it, and at a stop it is not.
        """
        own, other = (self.first, self.second) if party == FIRST else (self.second, self.first)
        edges = np.flatnonzero(self.joined & (self._leader == party))
        cut = edges[(own[edges] - position) * (own[edges + 1] - position) < 0]
        share = (position - own[cut]) / (own[cut + 1] - own[cut])
        here, there = np.full(len(cut), position), other[cut] + share * np.diff(other)[cut]
        first, second = (here, there) if party == FIRST else (there, here)
        added = first, second, self.gap[cut], self.order[cut], self.joined[cut]
        columns = [np.insert(old, cut + 1, new) for old, new in zip(self._columns, added, strict=True)]
        return Encounter(*columns)

    @property
    def _columns(self) -> tuple[Any, ...]:
        return self.first, self.second, self.gap, self.order, self.joined
