"""Rules of many flights: when a resource is full."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from taxidsl.conflicts.index import Booking
from taxidsl.rules.claims import FULL, Claim, Reservation


@dataclass(frozen=True, slots=True)
class Crowd(Reservation):
    """A time during which `members` fill a resource."""

    members: tuple[Booking, ...] = ()


def crowds(claim: Claim, bookings: Sequence[Booking], capacity: int) -> Iterator[Crowd]:
    """Each stretch of time in which the same `capacity` bookings, or more, overlap."""
    full = replace(claim, role=FULL)
    for start, end in pairwise(
        sorted({time for booking in bookings for time in (booking.start, booking.end)})
    ):
        members = [booking for booking in bookings if booking.start <= start and end <= booking.end]
        if len(members) >= capacity:
            yield Crowd(full, start, end, flight=members[0].trajectory.id, members=tuple(members[:capacity]))
