"""More traffic, or less, of the same kind: aircraft are copied into free room, or are left out.

Neither choice looks at how many flights are wanted, so a larger share contains a smaller one.
"""

import random
from collections.abc import Iterable
from typing import NamedTuple

from taxidsl.domain.flight import Flight
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.stand_use import stays_by_stand
from taxidsl.schedules.room import Room, occupied


class Copy(NamedTuple):
    flight: Flight
    original: Flight


def count_of(flights: Iterable[Flight]) -> int:
    """Tows are no traffic of their own."""
    return sum(flight.kind != "tow" for flight in flights)


def thinned(scenario: Scenario, fewer: int, seed: int) -> tuple[Flight, ...]:
    """An aircraft goes with all of its flights, so one more than `fewer` may go."""
    gone: set[str] = set()
    for visit in _in_seeded_order(_visits(scenario), seed):
        if fewer > 0 and count_of(visit):
            gone.update(flight.id for flight in visit)
            fewer -= count_of(visit)
    return tuple(flight for flight in scenario.flights if flight.id not in gone)


def copies(scenario: Scenario, more: int, seed: int) -> list[Copy]:
    """One more than `more` where the last is a pair, and fewer where there is no room."""
    room, added = Room(scenario), list[Copy]()
    visits = [[flight for flight in visit if flight.kind != "tow"] for visit in _visits(scenario)]
    visits = _in_seeded_order(filter(None, visits), seed)
    # Without stand occupancy, a schedule need not leave any stand free, and a copy need not find one.
    for shares_stands in (False,) if scenario.occupancy else (False, True):
        waiting = visits
        while waiting:
            placed = []
            for visit in waiting:
                if len(added) >= more:
                    return added
                if flights := room.take(visit, random.Random(f"{seed} {visit[0].id} shift"), shares_stands):
                    added += map(Copy, flights, visit)
                    placed.append(visit)
            waiting = placed
    return added


def _visits(scenario: Scenario) -> list[list[Flight]]:
    """The flights of each aircraft, from its arrival through its tows to its departure."""
    stays = (stay for found in stays_by_stand(occupied(scenario)).values() for stay in found)
    following = {stay.inbound.id: stay.outbound for stay in stays if stay.inbound and stay.outbound}
    followers = {flight.id for flight in following.values()}
    visits = [[flight] for flight in scenario.flights if flight.id not in followers]
    for visit in visits:
        while visit[-1].id in following:
            visit.append(following.pop(visit[-1].id))
    return visits


def _in_seeded_order(visits: Iterable[list[Flight]], seed: int) -> list[list[Flight]]:
    """Each draws by its own name, so that the order of the others is the same without it."""
    return sorted(visits, key=lambda visit: random.Random(f"{seed} {visit[0].id}").random())
