"""Whose aircraft is on each stand, and who has to wait for whom there."""

import math
from collections import defaultdict, deque
from collections.abc import Iterator
from dataclasses import dataclass, replace

from taxidsl.domain.flight import Flight
from taxidsl.domain.scenario import Scenario

# Schedules leave out tows. A guessed pair that would keep another aircraft waiting longer is no pair.
_LONGEST_WAIT = 3600.0


@dataclass(frozen=True, slots=True)
class StandOrder:
    """`second` uses the stand only after `first`.

    In a `turnaround` they are one aircraft, which comes in as `first` and goes out as `second`. Otherwise
    `first` leaves the stand, and so frees it for `second`.
    """

    stand: str
    first: str
    second: str
    turnaround: bool


@dataclass(frozen=True, slots=True)
class Stay:
    """One aircraft on a stand, by the scheduled times.

    With no `inbound` flight it is taken to have stood there for one turnaround. With no `outbound` flight
    it stays for good.
    """

    stand: str
    inbound: Flight | None
    outbound: Flight | None
    since: float
    until: float

    @property
    def flight(self) -> Flight:
        """The first of its flights."""
        flight = self.inbound or self.outbound
        assert flight is not None
        return flight

    def __str__(self) -> str:
        if self.inbound is None:
            return f"the aircraft of {self.flight.id} (which no listed flight brings)"
        return f"the aircraft of {self.flight.id}" + (
            "" if self.outbound else " (which no flight takes away)"
        )


@dataclass(frozen=True, slots=True)
class BrokenTurnaround:
    """`outbound` is `after` a flight that cannot bring it its aircraft."""

    inbound: str
    outbound: Flight
    reason: str


def stand_orders(scenario: Scenario) -> list[StandOrder]:
    """The orders that `after` states, and those that stand occupancy adds when it is on."""
    orders = []
    for stand, stays in stays_by_stand(scenario).items():
        for stay in stays:
            if stay.inbound and stay.outbound:
                orders.append(StandOrder(stand, stay.inbound.id, stay.outbound.id, turnaround=True))
        if scenario.occupancy:
            orders += _making_way(stand, stays)
    return [order for order in orders if order.first != order.second]


def stays_by_stand(scenario: Scenario) -> dict[str, list[Stay]]:
    """By rising `since`. As scheduled, for a delay does not change whose aircraft is on the stand."""
    scheduled = scenario.scheduled
    flights = [replace(f, time=scheduled[f.id]) if f.id in scheduled else f for f in scenario.flights]
    flights.sort(key=lambda flight: (flight.time, flight.id))
    brought_by = _turnarounds(scenario, flights)
    taken_away = {inbound.id for inbound in brought_by.values()}
    stays = defaultdict(list)
    for flight in flights:
        if flight.kind != "arrival":
            inbound = brought_by.get(flight.id)
            since = inbound.time if inbound else flight.time - scenario.settings.stands.turnaround
            stays[flight.origin].append(Stay(flight.origin, inbound, flight, since, flight.time))
        if flight.kind != "departure" and flight.id not in taken_away:
            stays[flight.destination].append(Stay(flight.destination, flight, None, flight.time, math.inf))
    return {
        stand: sorted(found, key=lambda stay: (stay.since, stay.flight.id)) for stand, found in stays.items()
    }


def overlaps(stays: list[Stay]) -> Iterator[tuple[Stay, Stay]]:
    """Each two stays on one stand that overlap in time, the earlier first."""
    present: list[Stay] = []
    for stay in sorted(stays, key=lambda stay: stay.since):
        present = [other for other in present if other.until > stay.since]
        for other in present:
            yield other, stay
        present.append(stay)


def broken_turnarounds(scenario: Scenario) -> list[str]:
    """Why each `after` that cannot be kept cannot. An inbound flight outside the period is no reason."""
    return [broken.reason for broken in each_broken_turnaround(scenario)]


def each_broken_turnaround(scenario: Scenario) -> Iterator[BrokenTurnaround]:
    taken_by: dict[str, str] = {}
    for outbound in scenario.flights:
        if outbound.after is None:
            continue
        inbound = scenario.flights_by_id.get(outbound.after)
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
        yield BrokenTurnaround(outbound.after, outbound, f"{outbound.id} is after {outbound.after}, {but}")


def _making_way(stand: str, stays: list[Stay]) -> Iterator[StandOrder]:
    """Each outbound flight leaves before the next inbound one that is due after its own aircraft came."""
    leaving = deque((stay.since, stay.outbound.id) for stay in stays if stay.outbound)
    for stay in stays:
        while stay.inbound and leaving and leaving[0][0] < stay.since:
            _, outbound = leaving.popleft()
            yield StandOrder(stand, outbound, stay.inbound.id, turnaround=False)


def _turnarounds(scenario: Scenario, flights: list[Flight]) -> dict[str, Flight]:
    """The inbound flight of each outbound one: as `after` says, or else the last of its type in time."""
    stands = scenario.settings.stands
    coming = {flight.id: flight for flight in flights if flight.kind != "departure"}
    leaving = [flight for flight in flights if flight.kind != "arrival"]
    found = {out.id: coming[out.after] for out in leaving if out.after is not None and out.after in coming}
    if not scenario.occupancy:
        return found
    followed = {out.after for out in leaving}
    free: dict[tuple[str, str], list[Flight]] = defaultdict(list)
    due: dict[str, list[float]] = defaultdict(list)
    for inbound in coming.values():
        due[inbound.destination].append(inbound.time)
        if inbound.id not in followed:
            free[inbound.destination, scenario.aircraft[inbound.aircraft].name].append(inbound)
    for out in leaving:
        alike = free[out.origin, scenario.aircraft[out.aircraft].name]
        in_time = [inbound for inbound in alike if inbound.time + stands.turnaround <= out.time]
        if in_time and out.after is None:
            if scenario.operational and _was_towed_away(in_time[-1], out, due[out.origin]):
                continue
            found[out.id] = in_time[-1]
            alike.remove(in_time[-1])
    return found


def _was_towed_away(inbound: Flight, outbound: Flight, due: list[float]) -> bool:
    """Whether another aircraft is due at the stand so long before `outbound` that this one must be gone."""
    return any(inbound.time < time < outbound.time - _LONGEST_WAIT for time in due)
