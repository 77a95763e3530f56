"""Grows traffic by copying aircraft into free room, or thins it by leaving some out.

Neither choice looks at how many flights are wanted, so a larger share contains a smaller one.
"""

import random
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from taxidsl.domain.flight import Flight
from taxidsl.domain.progress import working
from taxidsl.domain.scenario import Scenario
from taxidsl.network.turnarounds import stays_by_stand
from taxidsl.prepare.growth.room import Room

_SKEW = 0.05
"""How far the departures' share of the copies, or the arrivals', may exceed that in the schedule."""


class Copy(NamedTuple):
    flight: Flight
    original: Flight


def count_of(flights: Iterable[Flight]) -> int:
    """Returns the number of arrivals and departures. Tows are no traffic of their own."""
    return sum(flight.kind != "tow" for flight in flights)


def thinned(scenario: Scenario, fewer: int, seed: int) -> tuple[Flight, ...]:
    """Returns the flights without `fewer` of them. An aircraft's flights go together, so one more may go."""
    gone: set[str] = set()
    for visit in _in_seeded_order(_visits(scenario), seed):
        if fewer > 0 and count_of(visit):
            gone.update(flight.id for flight in visit)
            fewer -= count_of(visit)
    return tuple(flight for flight in scenario.flights if flight.id not in gone)


@working("Growing the traffic")
def copies(scenario: Scenario, more: int, seed: int) -> list[Copy]:
    """Returns `more` copies of flights: one more if the last is a pair, and fewer if there is no room."""
    room, added = Room(scenario), list[Copy]()
    visits = [[flight for flight in visit if flight.kind != "tow"] for visit in _visits(scenario)]
    visits = _in_seeded_order(_paired(scenario, [visit for visit in visits if visit]), seed)
    usual, copied = Counter(flight.kind for visit in visits for flight in visit), Counter[str]()
    # Without stand occupancy, a schedule need not leave any stand free, and a copy need not find one.
    for shares_stands in (False,) if scenario.occupancy else (False, True):
        waiting, count = visits, -1
        while len(added) > count:
            this_round, waiting, count = waiting, [], len(added)
            for visit in this_round:
                if len(added) >= more:
                    return added
                kind, draw = visit[0].kind, random.Random(f"{seed} {visit[0].id} shift")
                if len(visit) == 1 and copied[kind] > len(added) * (usual[kind] / usual.total() + _SKEW) + 1:
                    waiting.append(visit)
                elif flights := room.take(visit, draw, shares_stands):
                    added += map(Copy, flights, visit)
                    copied.update(flight.kind for flight in flights)
                    waiting.append(visit)
    return added


def _paired(scenario: Scenario, visits: list[list[Flight]]) -> list[list[Flight]]:
    """Returns the visits with each lone arrival given a lone departure, so that its copy frees its stand."""
    lone = sorted((visit[0] for visit in visits if len(visit) == 1), key=lambda flight: flight.time)
    pairs, landed = [visit for visit in visits if len(visit) > 1], defaultdict[str, list[Flight]](list)
    for flight in lone:
        alike = landed[scenario.aircraft[flight.aircraft].name]
        in_time = [each for each in alike if each.time + scenario.settings.stands.turnaround <= flight.time]
        if flight.kind == "arrival":
            alike.append(flight)
        elif in_time:
            alike.remove(in_time[-1])
            pairs.append([in_time[-1], flight])
        else:
            pairs.append([flight])
    return [*pairs, *([flight] for alike in landed.values() for flight in alike)]


def _visits(scenario: Scenario) -> list[list[Flight]]:
    """Returns the flights of each aircraft, from its arrival through its tows to its departure."""
    occupied = scenario.with_settings("stands", occupancy=True)  # it pairs the flights that have no `after`
    stays = (stay for found in stays_by_stand(occupied).values() for stay in found)
    following = {stay.inbound.id: stay.outbound for stay in stays if stay.inbound and stay.outbound}
    followers = {flight.id for flight in following.values()}
    visits = [[flight] for flight in scenario.flights if flight.id not in followers]
    for visit in visits:
        while visit[-1].id in following:
            visit.append(following.pop(visit[-1].id))
    return visits


def _in_seeded_order(visits: Iterable[list[Flight]], seed: int) -> list[list[Flight]]:
    """Shuffles the visits. Each draws by its own name, so removing one leaves the others' order alone."""
    return sorted(visits, key=lambda visit: random.Random(f"{seed} {visit[0].id}").random())
