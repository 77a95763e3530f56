"""Pairs the flights of a schedule that has no stands, and says how long each aircraft needs one."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from taxidsl.domain.draft import Wishes
from taxidsl.domain.flight import OPEN, Flight
from taxidsl.domain.own_rules import DAY
from taxidsl.domain.scenario import Scenario
from taxidsl.network.turnarounds import Stay, in_time_for, stays_of
from taxidsl.prepare.generate.fleet import size_of

_DESIGNATOR = re.compile(r"([A-Z]{2,3}|[A-Z]\d|\d[A-Z]) ?\d")
_LONGEST_GUESS = 4 * 3600.0
_LONE_STAY = 3600.0
"""With room to spare, an aircraft with one flight is on its stand for this long. It is long enough for the
planner not to take it for one that came or left beside it."""
_BUFFER = 300.0
_TAXIING = 600.0
"""A departure that waits for its CTOT is taken to leave its stand these seconds before it may take off."""
Pairs = dict[str, str]
"""This gives the inbound flight of each outbound one."""


def paired(scenario: Scenario, wishes: Wishes) -> tuple[Pairs, Pairs]:
    """Returns the pairs that registrations give, and the guessed ones. Neither has a stated `after`."""
    followed = {flight.after for flight in scenario.flights}
    single = [f for f in scenario.flights if f.kind != "tow" and f.after is None and f.id not in followed]
    single.sort(key=lambda flight: flight.time)
    registered = dict(_by_registration(single, wishes))
    known = {*registered, *registered.values()}
    rest = [f for f in single if f.id not in known and getattr(f, f.stand_end) == OPEN]
    return registered, dict(_by_airline_and_type(scenario, rest, wishes))


def _by_registration(flights: Sequence[Flight], wishes: Wishes) -> Iterator[tuple[str, str]]:
    """Yields each departure's id with its arrival's. An aircraft that changed stands was towed: no pair."""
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
    """Yields each departure's id with that of the last like arrival in time, unless both are registered."""
    arrived: dict[tuple[str, str], list[Flight]] = defaultdict(list)
    for flight in flights:
        aircraft = scenario.aircraft[flight.aircraft]
        alike = arrived[airline_of(flight, wishes), aircraft.name]
        if flight.kind == "arrival":
            alike.append(flight)
            continue
        least = max(scenario.settings.stands.turnaround, size_of(aircraft).turnaround)
        for inbound in in_time_for(flight, alike, least, since=flight.time - _LONGEST_GUESS):
            if flight.id not in wishes.registrations or inbound.id not in wishes.registrations:
                alike.remove(inbound)
                yield flight.id, inbound.id
                break


def airline_of(flight: Flight, wishes: Wishes) -> str:
    """Returns KL for KL1001, BAW for BAW12A, U2 for U28871, and Air France for `Air France 12`.

    A flight with any other id, such as a bare number, has the airline that its schedule gives it.
    """
    if flight.id in wishes.airlines and not _DESIGNATOR.match(flight.id.upper()):
        return wishes.airlines[flight.id]
    if named := re.fullmatch(r"(.{4,}) \d+[A-Z]?(\.\d+)?", flight.id):
        return named[1]
    found = re.match(r"[A-Z]{3}|[A-Z][A-Z0-9]|[0-9][A-Z]", flight.id.upper())
    return found[0] if found else ""


def stays_to_place(scenario: Scenario, flights: Sequence[Flight], roomy: bool) -> list[Stay]:
    """Returns the stays in order of time. Unless `roomy`, they are as short as the file's settings allow."""
    stands, stays = scenario.settings.stands, []
    lone = max(stands.turnaround, _LONE_STAY if roomy else 1.0)
    leaving = stands.pushback + _BUFFER if roomy else 0.0
    for stay in stays_of(flights, {}, lone):
        until = max(stay.until, stay.since + 1.0) + leaving if stay.outbound else stay.since + lone
        if roomy and stay.outbound and stay.outbound.ctot is not None:
            opens = stay.outbound.ctot - scenario.settings.planning.ctot_early
            until = max(until, opens - _TAXIING + leaving)
        stand = stay.stand or (stay.inbound.destination if stay.inbound else OPEN)
        stays.append(replace(stay, stand=stand, until=until))
    return sorted(stays, key=lambda stay: stay.since)
