"""Finds who else takes a resource that a flight claims, and when a shared resource is full."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from taxidsl.domain.own_rules import Hours
from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner.conflicts.index import Booking, Index, bookings_of
from taxidsl.rules.claims import FULL, Claim, Reservation
from taxidsl.rules.rulebook import Rulebook


@dataclass(frozen=True, slots=True)
class Crowd(Reservation):
    """Reserves a resource while `members` fill it, within the `hours` of its limit if it has any."""

    members: tuple[Booking, ...] = ()
    hours: tuple[float, float] | None = None


def rivals(
    rules: Rulebook,
    index: Index,
    claim: Claim,
    during: tuple[float, float],
    left_out: Collection[str],
    beside: Sequence[Trajectory] = (),
    foreseen: Sequence[Reservation] = (),
) -> Iterator[tuple[Booking | Reservation, tuple[float, float]]]:
    """Yields whatever could clash with a claim made `during` some time, with the gaps on both sides."""
    subject, reach = claim.subject, rules.reach(claim)
    near = index.bookings(claim, during[0] - reach, during[1] + reach)
    bookings = [booking for booking in near if booking.trajectory.id not in left_out]
    for booking in bookings:
        if gaps := rules.gaps(claim, booking.occupation.claim):
            yield booking, gaps
    reservations = [other for other in (*rules.reservations, *foreseen) if other.claim.subject == subject]
    if (capacity := rules.capacity(claim)) is not None:
        for trajectory in beside:
            bookings += [b for b in bookings_of(rules, trajectory) if b.occupation.claim.subject == subject]
        reservations += _crowds(claim, bookings, capacity, rules.hours(claim))
    for reservation in reservations:
        if gaps := rules.gaps(claim, reservation.claim):
            yield reservation, gaps


def _crowds(claim: Claim, bookings: Sequence[Booking], capacity: int, hours: Hours | None) -> Iterator[Crowd]:
    """Yields each stretch of time in which at least `capacity` of the bookings overlap."""
    if len(bookings) < capacity:
        return
    full = replace(claim, role=FULL)
    times = sorted({time for booking in bookings for time in (booking.start, booking.end)})
    # Passing a single node takes no time, and yet nobody else may be holding in the place just then.
    instants = [(booking.start, booking.end) for booking in bookings if booking.start == booking.end]
    for start, end in (*pairwise(times), *instants):
        members = [booking for booking in bookings if booking.start <= start and end <= booking.end]
        if len(members) < capacity:
            continue
        flight, filling = members[0].trajectory.id, tuple(members[:capacity])
        if hours is None:
            yield Crowd(full, start, end, flight=flight, members=filling)
        for span in hours.spans(start, end) if hours else ():
            if span[0] < end:
                since, until = max(start, span[0]), min(end, span[1])
                yield Crowd(full, since, until, flight=flight, members=filling, hours=span)
