"""The days that the benchmark plans, each made from the one that it is given."""

import random
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

from taxidsl.domain.airport import Runway
from taxidsl.domain.settings import Disturbances
from tests.benchmarks.own_rules import one_of_each

HOUR, DAY = 3600.0, 86_400.0


def with_settings(scenario, **settings):
    return replace(scenario, settings=replace(scenario.settings, **settings))


def moved(flight, seconds, suffix):
    slot = None if flight.slot is None else flight.slot + seconds
    after = flight.after and flight.after + suffix
    return replace(flight, id=flight.id + suffix, time=flight.time + seconds, slot=slot, after=after)


def quarter_hour(scenario):
    return scenario.between(8 * HOUR, 8.25 * HOUR)


def ten_days(scenario):
    return replace(
        scenario, flights=tuple(moved(f, day * DAY, f".{day}") for day in range(10) for f in scenario.flights)
    )


def half_as_many_again(scenario):
    """Every other flight has a twin, in the middle of one of the next gaps at its runway node."""
    draw, by_node = random.Random(1), defaultdict(list)
    for flight in scenario.flights:
        node = flight.origin if flight.kind == "arrival" else flight.destination
        by_node[node].append((flight.slot or flight.time, flight))
    twins = []
    for uses in by_node.values():
        uses.sort(key=lambda use: use[0])
        for (time, flight), (following, _) in list(pairwise([*uses, (uses[-1][0] + 600, None)]))[::2]:
            twin = replace(moved(flight, round(min(following - time, 600) / 2), ".twin"), after=None)
            # From another stand of that node's flights, so that the two do not simply go in file.
            other = draw.choice([f for _, f in uses if f.kind == flight.kind])
            if flight.kind == "arrival":
                twins.append(replace(twin, aircraft=other.aircraft, destination=other.destination))
            elif flight.slot is not None and other.slot is not None:
                ready = twin.slot - (other.slot - other.time)
                twins.append(replace(twin, aircraft=other.aircraft, origin=other.origin, time=ready))
            else:
                twins.append(twin)
    return replace(scenario, flights=(*scenario.flights, *twins))


def with_operational_rules(scenario):
    return scenario.ruled_by("operational")


with_own_rules = one_of_each


def disturbed(scenario):
    return with_settings(scenario, disturbances=Disturbances(share=0.1, seed=1))


def ten_airports(scenario):
    """Ten copies of the layout side by side, each with the day's flights."""
    airport, nodes, segments, runways, flights = scenario.airport, {}, [], {}, []
    for copy in range(10):
        east, tag = 20_000.0 * copy, f"_{copy}"
        nodes |= {
            name + tag: replace(node, name=name + tag, x=node.x + east)
            for name, node in airport.nodes.items()
        }
        segments += [replace(s, start=s.start + tag, end=s.end + tag) for s in airport.segments]
        for runway in airport.runways.values():
            name = "/".join(direction + tag for direction in runway.directions)
            start, end = ((x + east, y) for x, y in (runway.start, runway.end))
            runways[name] = Runway(name, start, end, tuple(node + tag for node in runway.nodes))
        flights += [
            replace(moved(f, 0, tag), origin=f.origin + tag, destination=f.destination + tag)
            for f in scenario.flights
        ]
    airport = replace(airport, nodes=nodes, segments=tuple(segments), runways=runways)
    return replace(scenario, airport=airport, flights=tuple(flights))
