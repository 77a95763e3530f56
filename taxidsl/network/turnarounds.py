"""Which flights are one aircraft, how long it is on its stand, and who has to wait for whom there."""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from taxidsl.domain.flight import Flight
from taxidsl.domain.own_rules import DAY
from taxidsl.domain.scenario import Scenario

# Schedules leave out tows. A guessed pair that would keep another aircraft waiting longer is no pair.
_LONGEST_WAIT = 3600.0


@dataclass(frozen=True, slots=True)
class StandOrder:
    """The flight `second` may use the stand only after the flight `first`.

    In a `turnaround` they are one aircraft, which comes in as `first` and goes out as `second`. Otherwise
    `first` leaves the stand, and so frees it for `second`.
    """

    stand: str
    first: str
    second: str
    turnaround: bool


@dataclass(frozen=True, slots=True)
class Stay:
    """One aircraft is on a stand from `since` to `until`. The schedule may lack one of its two flights."""

    stand: str
    inbound: Flight | None
    outbound: Flight | None
    since: float
    until: float

    @property
    def flights(self) -> list[Flight]:
        return [flight for flight in (self.inbound, self.outbound) if flight]

    @property
    def flight(self) -> Flight:
        """Returns the first of the stay's flights."""
        return self.flights[0]

    def __str__(self) -> str:
        if self.inbound is None:
            return f"the aircraft of {self.flight.id} (which no listed flight brings)"
        if self.outbound is None:
            return f"the aircraft of {self.flight.id} (which no flight takes away)"
        return f"the aircraft of {self.flight.id}"


def stand_orders(scenario: Scenario) -> list[StandOrder]:
    """Returns the orders that `after` states, and those that stand occupancy adds when it is on."""
    orders = []
    for stand, stays in stays_by_stand(scenario).items():
        for stay in stays:
            if stay.inbound and stay.outbound:
                orders.append(StandOrder(stand, stay.inbound.id, stay.outbound.id, turnaround=True))
        if scenario.occupancy:
            orders += _making_way(stand, stays)
    return [order for order in orders if order.first != order.second]


def stays_by_stand(scenario: Scenario) -> dict[str, list[Stay]]:
    """Returns each stand's stays in order, by the scheduled times, since a delay changes no pair."""
    scheduled = scenario.scheduled
    flights = [replace(f, time=scheduled[f.id]) if f.id in scheduled else f for f in scenario.flights]
    flights.sort(key=lambda flight: (flight.time, flight.id))
    guessed = _guessed_at_stands(scenario, flights) if scenario.occupancy else {}
    stays = defaultdict(list)
    for stay in stays_of(flights, guessed, scenario.settings.stands.turnaround):
        stays[stay.stand].append(stay)
    for at_one_stand in stays.values():
        at_one_stand.sort(key=lambda stay: (stay.since, stay.flight.id))
    return dict(stays)


def stays_of(flights: Sequence[Flight], guessed: Mapping[str, str], lone_stay: float) -> Iterator[Stay]:
    """Yields a stay for each aircraft. An outbound flight's inbound one is its `after`, or is `guessed`.

    An aircraft that no flight brings has stood for `lone_stay` seconds. One that none takes away stays.
    """
    coming = {flight.id: flight for flight in flights if flight.kind != "departure"}
    brought_by = {f.id: f.after or guessed.get(f.id, "") for f in flights if f.kind != "arrival"}
    taken_away = set(brought_by.values())
    for flight in flights:
        if flight.kind != "arrival":
            inbound = coming.get(brought_by[flight.id])
            since = inbound.time if inbound else flight.time - lone_stay
            yield Stay(flight.origin, inbound, flight, since, flight.time)
        if flight.kind != "departure" and flight.id not in taken_away:
            yield Stay(flight.destination, flight, None, flight.time, math.inf)


def in_time_for(outbound: Flight, inbound: list[Flight], turnaround: float, since: float) -> list[Flight]:
    """Returns the `inbound` flights that are due from `since` on, and in time to turn round as `outbound`.

    They are given in order of time and returned latest first, which is the order in which to guess a pair.
    """
    first = bisect_left(inbound, since, key=lambda flight: flight.time)
    last = bisect_right(inbound, outbound.time, key=lambda flight: flight.time + turnaround)
    return inbound[first:last][::-1]


def overlaps(stays: list[Stay]) -> Iterator[tuple[Stay, Stay]]:
    """Yields each two of one stand's stays that overlap in time, the earlier first."""
    present: list[Stay] = []
    for stay in sorted(stays, key=lambda stay: stay.since):
        present = [other for other in present if other.until > stay.since]
        for other in present:
            yield other, stay
        present.append(stay)


def broken_turnarounds(scenario: Scenario) -> list[str]:
    """Returns a sentence for each `after` that cannot be kept. A flight before the period counts as in."""
    taken_by: dict[str, str] = {}
    reasons = []
    for outbound in scenario.flights:
        inbound = scenario.flights_by_id.get(outbound.after or "")
        if outbound.after in scenario.cancelled:
            but = "which is cancelled"
        elif inbound is None:
            continue
        elif inbound.kind == "departure" or inbound is outbound:
            but = "which brings it no aircraft"
        elif inbound.destination != outbound.origin:
            but = f"which ends at {inbound.destination}, so it cannot leave from {outbound.origin}"
        elif outbound.origin == outbound.destination:
            but = f"which already ends at {outbound.destination}"
        elif taken_by.setdefault(inbound.id, outbound.id) != outbound.id:
            but = f"whose aircraft already leaves as {taken_by[inbound.id]}"
        else:
            continue
        reasons.append(f"{outbound.id} is after {outbound.after}, {but}")
    return reasons


def _making_way(stand: str, stays: list[Stay]) -> Iterator[StandOrder]:
    """Yields the orders that make each inbound flight wait for the aircraft that were there before it.

    It needs no order for an aircraft that left a day ago, or that a turnaround in between has waited for.
    """
    ahead: list[Stay] = []
    for _, group in groupby(stays, key=lambda stay: stay.since):
        due_together = list(group)
        for stay in due_together:
            for earlier in ahead:
                if stay.inbound and earlier.outbound:
                    yield StandOrder(stand, earlier.outbound.id, stay.inbound.id, turnaround=False)
        if any(stay.inbound and stay.outbound for stay in due_together):
            ahead = []
        elif any(stay.inbound for stay in due_together):
            ahead = [earlier for earlier in ahead if earlier.until + DAY > due_together[0].since]
        ahead += [stay for stay in due_together if stay.outbound]


def _guessed_at_stands(scenario: Scenario, flights: list[Flight]) -> dict[str, str]:
    """Returns, for each outbound flight without `after`, the last inbound one of its type at its stand."""
    followed = {flight.after for flight in flights if flight.kind != "arrival"}
    unpaired: dict[tuple[str, str], list[Flight]] = defaultdict(list)
    due: dict[str, list[float]] = defaultdict(list)
    for inbound in (flight for flight in flights if flight.kind != "departure"):
        due[inbound.destination].append(inbound.time)
        if inbound.id not in followed:
            unpaired[inbound.destination, scenario.aircraft[inbound.aircraft].name].append(inbound)
    guessed = {}
    for outbound in (flight for flight in flights if flight.kind != "arrival" and flight.after is None):
        alike = unpaired[outbound.origin, scenario.aircraft[outbound.aircraft].name]
        too_early = bisect_left(due[outbound.origin], outbound.time - _LONGEST_WAIT)
        since = due[outbound.origin][too_early - 1] if too_early and scenario.operational else -math.inf
        if in_time := in_time_for(outbound, alike, scenario.settings.stands.turnaround, since):
            guessed[outbound.id] = in_time[0].id
            alike.remove(in_time[0])
    return guessed
