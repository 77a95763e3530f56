"""Who has to wait for whom at a stand."""

from collections import defaultdict
from dataclasses import dataclass, replace

from taxidsl.domain.flight import Flight
from taxidsl.domain.scenario import Scenario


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


def stand_orders(scenario: Scenario) -> list[StandOrder]:
    """The orders that `after` states, and those that stand occupancy adds when it is on."""
    inbound: dict[str, list[Flight]] = defaultdict(list)
    outbound: dict[str, list[Flight]] = defaultdict(list)
    # As scheduled: a delay does not change whose aircraft is on the stand.
    first = scenario.scheduled
    flights = (replace(f, time=first[f.id]) if f.id in first else f for f in scenario.flights)
    for flight in sorted(flights, key=lambda flight: (flight.time, flight.id)):
        if flight.kind != "departure":
            inbound[flight.destination].append(flight)
        if flight.kind != "arrival":
            outbound[flight.origin].append(flight)
    return [
        order
        for stand, leaving in outbound.items()
        if stand in inbound
        for order in _orders_at(scenario, stand, inbound[stand], leaving)
    ]


def _orders_at(
    scenario: Scenario, stand: str, coming: list[Flight], leaving: list[Flight]
) -> list[StandOrder]:
    stands = scenario.settings.stands
    brought_by = _turnarounds(scenario, coming, leaving)
    orders = [StandOrder(stand, inbound.id, out, turnaround=True) for out, inbound in brought_by.items()]
    if not stands.occupancy:
        return orders
    # An aircraft that no listed flight brought has stood there for one turnaround.
    since = {
        f.id: brought_by[f.id].time if f.id in brought_by else f.time - stands.turnaround for f in leaving
    }
    earlier = sorted(since, key=since.__getitem__, reverse=True)
    for inbound in coming:
        while earlier and since[earlier[-1]] < inbound.time:
            orders.append(StandOrder(stand, earlier.pop(), inbound.id, turnaround=False))
    return [order for order in orders if order.first != order.second]


def _turnarounds(scenario: Scenario, coming: list[Flight], leaving: list[Flight]) -> dict[str, Flight]:
    """The inbound flight of each outbound one: as `after` says, or else the last of its type in time."""
    stands = scenario.settings.stands
    free = {flight.id: flight for flight in coming}
    found = {out.id: free.pop(out.after) for out in leaving if out.after is not None and out.after in free}
    for out in leaving if stands.occupancy else ():
        fitting = [
            inbound
            for inbound in free.values()
            if inbound.time + stands.turnaround <= out.time
            and scenario.aircraft[inbound.aircraft].name == scenario.aircraft[out.aircraft].name
        ]
        if fitting and out.after is None:
            found[out.id] = free.pop(fitting[-1].id)
    return found
