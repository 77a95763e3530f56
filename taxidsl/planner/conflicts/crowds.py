"""Rules of many flights: when a resource is full."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from taxidsl.domain.own_rules import Hours
from taxidsl.planner.conflicts.index import Booking
from taxidsl.rules.claims import FULL, Claim, Reservation


@dataclass(frozen=True, slots=True)
class Crowd(Reservation):
    """A time during which `members` fill a resource, within the `hours` of its limit if it has any."""

    members: tuple[Booking, ...] = ()
    hours: tuple[float, float] | None = None


def crowds(claim: Claim, bookings: Sequence[Booking], capacity: int, hours: Hours | None) -> Iterator[Crowd]:
    """Each stretch of time in which the same `capacity` bookings, or more, overlap."""
    if len(bookings) < capacity:
        return
    full = replace(claim, role=FULL)
    for start, end in pairwise(
        sorted({time for booking in bookings for time in (booking.start, booking.end)})
    ):
        members = [booking for booking in bookings if booking.start <= start and end <= booking.end]
        if len(members) < capacity:
            continue
        flight, filling = members[0].trajectory.id, tuple(members[:capacity])
        if hours is None:
            yield Crowd(full, start, end, flight=flight, members=filling)
        for span in hours.spans(start, end) if hours else ():
            if span[0] < end:
                yield Crowd(
                    full, max(start, span[0]), min(end, span[1]), flight=flight, members=filling, hours=span
                )
