"""Which flights are one aircraft, and for how long each aircraft needs a stand."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from taxidsl.domain.assigning import Wishes
from taxidsl.domain.flight import OPEN, Flight
from taxidsl.domain.own_rules import DAY
from taxidsl.domain.scenario import Scenario
from taxidsl.prepare.generate.fleet import size_of

_LONGEST_GUESS = 4 * 3600.0
_LONE_STAY = 3600.0
"""With room to spare, an aircraft with one flight is on its stand for this long. It is long enough for the
planner not to take it for one that came or left beside it."""
_BUFFER = 300.0


class Pairs(NamedTuple):
    """The inbound flight of each outbound one, besides those that `after` states."""

    registered: dict[str, str]
    guessed: dict[str, str]


@dataclass(frozen=True, slots=True)
class Stay:
    """One aircraft on one stand, which is `OPEN` unless one of its flights names it."""

    flights: tuple[Flight, ...]
    stand: str
    since: float
    until: float


def paired(scenario: Scenario, wishes: Wishes) -> Pairs:
    followed = {flight.after for flight in scenario.flights}
    single = [f for f in scenario.flights if f.kind != "tow" and f.after is None and f.id not in followed]
    single.sort(key=lambda flight: flight.time)
    registered = dict(_by_registration(single, wishes))
    known = {*registered, *registered.values()}
    rest = [f for f in single if f.id not in known and getattr(f, f.stand_end) == OPEN]
    return Pairs(registered, dict(_by_airline_and_type(scenario, rest, wishes)))


def _by_registration(flights: Sequence[Flight], wishes: Wishes) -> Iterator[tuple[str, str]]:
    """An aircraft that leaves from another stand than it came to was towed, and is two stays."""
    by_aircraft = defaultdict(list)
    for flight in flights:
        if registration := re.sub(r"\W", "", wishes.registrations.get(flight.id, "")).upper():
            by_aircraft[registration].append(flight)
    for own in by_aircraft.values():
        for first, second in pairwise(own):
            is_turnaround = (first.kind, second.kind) == ("arrival", "departure")
            stands = {first.destination, second.origin} - {OPEN}
            if is_turnaround and len(stands) < 2 and 0 < second.time - first.time < DAY:
                yield second.id, first.id


def _by_airline_and_type(
    scenario: Scenario, flights: Sequence[Flight], wishes: Wishes
) -> Iterator[tuple[str, str]]:
    """A departure takes the last arrival that leaves it time to turn round, unless both are registered."""
    arrived: dict[tuple[str, str], list[Flight]] = defaultdict(list)
    for flight in flights:
        aircraft = scenario.aircraft[flight.aircraft]
        alike = arrived[airline_of(flight), aircraft.name]
        if flight.kind == "arrival":
            alike.append(flight)
            continue
        least = max(scenario.settings.stands.turnaround, size_of(aircraft).turnaround)
        for inbound in reversed(alike):
            if flight.time - inbound.time > _LONGEST_GUESS:
                break
            is_another = flight.id in wishes.registrations and inbound.id in wishes.registrations
            if flight.time - inbound.time >= least and not is_another:
                alike.remove(inbound)
                yield flight.id, inbound.id
                break


def airline_of(flight: Flight) -> str:
    """KL for KL1001, BAW for BAW12A, and U2 for U28871. A flight that is only numbered has none."""
    found = re.match(r"[A-Z]{3}|[A-Z][A-Z0-9]|[0-9][A-Z]", flight.id.upper())
    return found[0] if found else ""


def with_pairs(flights: Sequence[Flight], pairs: Pairs) -> list[Flight]:
    inbound = pairs.registered | pairs.guessed
    return [replace(f, after=inbound[f.id]) if f.id in inbound else f for f in flights]


def stays_of(scenario: Scenario, flights: Sequence[Flight], roomy: bool) -> list[Stay]:
    """By rising `since`. Unless they are `roomy`, they are as short as the file's settings allow."""
    stands, by_id = scenario.settings.stands, {flight.id: flight for flight in flights}
    lone = max(stands.turnaround, _LONE_STAY) if roomy else stands.turnaround
    leaving = stands.pushback + _BUFFER if roomy else 0.0
    followed, stays = {flight.after for flight in flights}, []
    for flight in flights:
        inbound = by_id.get(flight.after or "")
        if flight.kind != "arrival" and inbound:
            since, until = inbound.time, max(flight.time, inbound.time + 1.0) + leaving
            stays.append(Stay((inbound, flight), flight.origin or inbound.destination, since, until))
        elif flight.kind != "arrival":
            stays.append(Stay((flight,), flight.origin, flight.time - max(lone, 1.0), flight.time + leaving))
        if flight.kind != "departure" and flight.id not in followed:
            stays.append(Stay((flight,), flight.destination, flight.time, flight.time + max(lone, 1.0)))
    return sorted(stays, key=lambda stay: stay.since)
