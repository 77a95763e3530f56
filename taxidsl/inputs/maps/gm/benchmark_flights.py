"""This module turns the movements of a GM benchmark file into flights on the repaired airport."""

import math
import statistics
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from functools import cache

from taxidsl.domain.airport import Point
from taxidsl.domain.flight import Flight, Kind
from taxidsl.domain.limits import DAYS
from taxidsl.domain.runway_use import shortfall
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.settings import Separation
from taxidsl.inputs.import_notes import Notes, plain
from taxidsl.inputs.maps.gm.sections import GmRow, Sections
from taxidsl.inputs.maps.repair.node_names import Namer
from taxidsl.inputs.source_files import number
from taxidsl.network import Router
from taxidsl.network.turnarounds import overlaps, stays_by_stand
from taxidsl.rules.parking_order import parking_order

_KINDS: Mapping[str, Kind] = {"arrival": "arrival", "departure": "departure", "other": "tow"}
_FLEET = {"1": "E190", "2": "B738", "3": "A333"}
_USUAL = "B738"
_DAY = 86_400
_MARGIN = 180.0
_SAME_NODE = 1.0
_NEARBY = 500.0


def with_traffic(
    scenario: Scenario, sections: Sections, places: Mapping[str, Point], notes: Notes
) -> Scenario:
    """Returns the scenario with the file's flights. `places` has the source's nodes in local metres."""
    scenario = _with_separation(scenario, sections.rows["general"])
    rows = sections.rows["aircraft"]
    if not rows:
        return scenario
    flights = _with_enough_runway(
        scenario, _moved_to_nodes(scenario, _source_flights(rows, notes), places, notes), notes
    )
    flights = _from_first_midnight(_with_ready_times(scenario, flights, notes), notes)
    kinds = Counter(flight.kind for flight in flights)
    notes.result.say("; ".join(f"{kind}s: {kinds[kind]:,}" for kind in _KINDS.values()))
    uses = Counter((f.origin, f.time) for f in flights if f.kind == "arrival")
    uses.update((f.destination, f.slot) for f in flights if f.slot is not None)
    clashes = "movements that will be late, as the source gives another the same runway node and time"
    notes.result.count(clashes, uses.total() - len(uses))
    return _with_occupancy(replace(scenario, flights=tuple(sorted(flights, key=lambda f: f.time))), notes)


def _with_occupancy(scenario: Scenario, notes: Notes) -> Scenario:
    """Returns the scenario without the rules of the stands that its own movements cannot keep."""
    shared = sum(any(overlaps(stays)) for stays in stays_by_stand(scenario).values())
    if shared or parking_order(scenario).stuck:
        notes.assumed.say("the stands' clearance is off after all, as the source's movements do not keep it")
        scenario = scenario.with_settings("stands", clearance=None)
    if not shared:
        return scenario
    notes.assumed.say(
        f"stand occupancy is off, as the movements put two aircraft at once on {shared:,} stands"
    )
    return scenario.with_settings("stands", occupancy=False)


def _with_separation(scenario: Scenario, general: Sequence[GmRow]) -> Scenario:
    for row in general[:1]:
        if text := row.get("separation_distance_on_ground"):
            with row.read():
                separation = Separation(distance=max(0.0, number(text)))
            return replace(scenario, settings=replace(scenario.settings, separation=separation))
    return scenario


def _source_flights(rows: Sequence[GmRow], notes: Notes) -> list[Flight]:
    """Returns flights with the source's own nodes and clock. A departure with only a slot is ready then."""
    classes = {row.get("weight_class") for row in rows}
    fleet = _FLEET if len(classes) > 1 else {}
    if fleet:
        by_class = ", ".join(f"{fleet.get(c, _USUAL)} for {plain(c) or 'none'}" for c in sorted(classes)[:9])
        notes.assumed.say(f"the source names no aircraft types; by weight class: {by_class}")
    else:
        notes.assumed.say(f"the source names no aircraft types and has one weight class: each is a {_USUAL}")
    flights, timeless, namer = [], [], Namer()
    for row in rows:
        with row.read():
            if (kind := _KINDS.get(row["type"].lower())) is None:
                raise ValueError(f"the type is '{plain(row['type'])}', and not arrival, departure or other")
            name = namer.unique(kind[0].upper() + plain(row["aircraft_id"]))
            start, end = _time(row.get("start_time")), _time(row.get("end_time"))
            slot = end if kind == "departure" else None
            ends = row["start_node"], row["end_node"]
        if (time := slot if start is None else start) is None:
            timeless.append(name)
        else:
            flights.append(Flight(name, kind, fleet.get(row.get("weight_class"), _USUAL), *ends, time, slot))
    notes.left_out.name("movements with no time to start from", timeless)
    return flights


def _time(text: str) -> float | None:
    """Returns in seconds the scheduled time of [earliest, scheduled, latest], or else one of the others."""
    parts = [part.strip() for part in text.strip("[]").split(",")]
    times = [number(part) for part in (*parts[1:2], *parts) if part.lstrip("-") not in ("", "inf")]
    time = next((time for time in times if time >= 0), None)
    if time is not None and time > 1e13:
        raise ValueError(f"{time:g} is not a time in seconds or milliseconds")
    return time / 1000 if time is not None and time > 1e11 else time


def _moved_to_nodes(
    scenario: Scenario, flights: list[Flight], places: Mapping[str, Point], notes: Notes
) -> list[Flight]:
    """Returns the flights with each end at the nearest suitable node, as repairs move and remove nodes."""
    airport = scenario.airport
    joined = [name for name in airport.nodes if name in airport.left_by or name in airport.reached_by]
    sorts = {"runway": [name for name in joined if name in airport.runways_at] or joined, "any": joined}
    moved: dict[str, float] = {}

    @cache
    def nearest(source: str, sort: str) -> str:
        if source not in places:
            return ""
        away = {n: math.dist(places[source], (airport.nodes[n].x, airport.nodes[n].y)) for n in sorts[sort]}
        name = min(away, key=away.__getitem__)
        if _SAME_NODE < away[name] <= _NEARBY:
            moved[source] = away[name]
        return name if away[name] <= _NEARBY else ""

    placed = [
        replace(
            flight,
            origin=nearest(flight.origin, "runway" if flight.kind == "arrival" else "any"),
            destination=nearest(flight.destination, "runway" if flight.kind == "departure" else "any"),
        )
        for flight in flights
    ]
    furthest = max(moved.values(), default=0.0)
    notes.repaired.count(f"end points of movements moved to a node up to {furthest:.0f} m away", len(moved))
    lost = {f.id: f for f in placed if not f.origin or not f.destination}
    still = {f.id: f for f in placed if f.origin == f.destination and f.id not in lost}
    notes.left_out.name("movements from or to a node that is not on the network", lost)
    notes.left_out.name("movements that end where they start", still)
    return [flight for flight in placed if flight.id not in lost and flight.id not in still]


def _with_enough_runway(scenario: Scenario, flights: list[Flight], notes: Notes) -> list[Flight]:
    """Returns the flights. One whose assumed type has too little runway at its node names the runway."""
    placed, changed = [], []
    for flight in flights:
        if lack := shortfall(scenario, flight):
            changed.append(flight.id)
            if flight.kind == "arrival":
                flight = replace(flight, origin=lack.direction)
            else:
                flight = replace(flight, destination=lack.direction)
        placed.append(flight)
    notes.assumed.count(
        "movements that name their runway, as their type lacks its distance at their node", len(changed)
    )
    return placed


def _with_ready_times(scenario: Scenario, flights: list[Flight], notes: Notes) -> list[Flight]:
    """Returns the flights that have a route, with each departure ready early enough for its slot."""
    router = Router(scenario)
    least = cache(router.least_time)
    kept, stranded, readied = [], [], 0
    # The router reuses a search for the flights that share its runway node.
    for flight in sorted(flights, key=lambda f: (f.kind, f.destination if f.slot else f.origin)):
        if (seconds := least(replace(flight, id="", time=0.0, slot=None))) is None:
            stranded.append(flight.id)
        elif flight.slot is not None and flight.time + seconds > flight.slot:
            kept.append(replace(flight, time=math.floor(flight.slot - seconds - _MARGIN)))
            readied += 1
        else:
            kept.append(flight)
    notes.left_out.name("movements with no legal route", stranded)
    rule = (
        f"departures made ready with {_MARGIN / 60:.0f} min to spare, after pushback and the least taxi time"
    )
    notes.assumed.count(rule, readied)
    return kept


def _from_first_midnight(flights: list[Flight], notes: Notes) -> list[Flight]:
    """Returns the flights with times counted from their first midnight, without those on far-off days."""
    middle = statistics.median_low([flight.time for flight in flights] or [0.0])
    reach = (DAYS // 2 - 1) * _DAY
    stray = {f.id: f for f in flights if max(middle - f.time, (f.slot or f.time) - middle) > reach}
    notes.left_out.name(f"movements more than {reach // _DAY} days from the middle of the traffic", stray)
    flights = [flight for flight in flights if flight.id not in stray]
    midnight = _DAY * math.floor(min((flight.time for flight in flights), default=0.0) / _DAY)
    if midnight > 365 * _DAY:
        notes.assumed.say(
            f"times are UTC, counted from {datetime.fromtimestamp(midnight, UTC):%Y-%m-%d} 00:00"
        )
    elif midnight:
        notes.assumed.say(f"times are the source's, moved by {-midnight // 3600:+} h")
    return [
        replace(f, time=f.time - midnight, slot=None if f.slot is None else f.slot - midnight)
        for f in flights
    ]
