"""Makes the tracks that a receiver would have recorded of a plan, with noise, gaps, repeats and vehicles.

The guide's recording is: python -m tests.inputs.recordings.made_up LAYOUT.tx FLIGHTS.tx TRACKS.csv.gz
for Hillside's layout, and `taxidsl traffic LAYOUT.tx --count 80 --seed 1 --aircraft A320,B738,E190`.
"""

import gzip
import sys
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import polars as pl

from taxidsl.domain.aircraft import KNOT
from taxidsl.domain.geo import local_arrays, to_geographic
from taxidsl.domain.runway_use import runway_at

MIDNIGHT = 1_761_696_000  # of 29 October 2025
PARKED, ROLL, ACCELERATION = 60, 35, 2.0


def as_it_really_is(scenario):
    """Returns the scenario with the speeds and crews that a calibration is to find, and without a planner."""
    scenario = scenario.with_settings("planning", arrival_speed=18 * KNOT, departure_speed=13 * KNOT)
    scenario = scenario.with_settings("stands", pushback=200.0).searched_by("practice")
    return scenario.with_settings("crews", pace=0.15, unevenness=0.2, pushback=40.0)


def knots(airport, flown):
    """Returns rows of (time, x, y), between which the flight moves steadily."""
    first = airport.nodes[flown.visits[0].node]
    rows = [(flown.start, first.x, first.y)]
    for here, there in pairwise(flown.visits):
        a, b = airport.nodes[here.node], airport.nodes[there.node]
        for time, share in (*there.via, (there.arrive, 1), (there.leave, 1)):
            rows.append((time, a.x + share * (b.x - a.x), a.y + share * (b.y - a.y)))
    return np.array(rows)


def _with_its_roll(scenario, flight, flown):
    """Returns the knots with a minute on the stand, and with the take-off or landing."""
    rows, lands = knots(scenario.airport, flown), flight.kind == "arrival"
    use = runway_at(scenario, flight, flown.route[0 if lands else -1])
    start, end = np.array(use.runway.thresholds(use.direction))
    seconds = np.arange(1.0, ROLL + 1)
    metres = (8 * seconds if lands else 0) + ACCELERATION * seconds**2 / 2
    roll = np.column_stack([seconds, metres[:, None] * (end - start) / use.runway.length])
    parked = np.array([PARKED, 0, 0])
    if lands:
        return np.vstack([(rows[0] - roll)[::-1], rows, rows[-1] + parked])
    return np.vstack([rows[0] - parked, rows, rows[-1] + roll])


def recording(scenario, plan, seed=0, noise=2.0, every=1.0, vehicles=2, faults=True):
    """Returns a table with OpenSky's headings. `faults` are a gap of 20 s, a wild point and stale rows."""
    random, airport, tables = np.random.default_rng(seed), scenario.airport, []
    flights = [scenario.flights_by_id[flown.id] for flown in plan.flights]
    targets = [
        (flight.id, flight.aircraft, _with_its_roll(scenario, flight, flown))
        for flight, flown in zip(flights, plan.flights, strict=True)
        if flight.kind != "tow"
    ]
    nodes = np.array([(node.x, node.y) for node in airport.nodes.values()])
    for _ in range(vehicles):  # each drives from node to node for some minutes, over the runways too
        places = nodes[random.integers(len(nodes), size=6)]
        times = np.cumsum([0, *np.hypot(*np.diff(places, axis=0).T) / 12 + 1])
        targets.append(("", "", np.column_stack([times + random.choice(plan.flights).start, places])))
    for number, (callsign, aircraft, rows) in enumerate(targets):
        times = np.arange(np.ceil(rows[0, 0]), rows[-1, 0], every)
        places = np.column_stack([np.interp(times, rows[:, 0], rows[:, axis]) for axis in (1, 2)])
        places += random.normal(0, noise, places.shape)
        if faults:
            stale = np.flatnonzero(random.random(len(times) - 1) < 0.1)
            places[stale + 1] = places[stale]
            places[random.integers(len(times))] += 400
            gap = random.uniform(times[0] + 2 * PARKED, max(times[0] + 2 * PARKED, times[-1] - 2 * PARKED))
            is_heard = (times < gap) | (times > gap + 20)
            times, places = times[is_heard], places[is_heard]
        latitudes, longitudes = _degrees(airport.origin, places)
        columns = {"time": (times + MIDNIGHT).astype(int), "icao24": f"{0xF00000 + number:06x}"}
        columns |= {"lat": latitudes.round(6), "lon": longitudes.round(6)}
        tables.append(pl.DataFrame(columns | {"callsign": callsign, "typecode": aircraft}))
    return pl.concat(tables).sort("time", "icao24")


def _degrees(origin, places):
    """Inverts the projection for many places at once, by correcting a flat guess."""
    per_metre = (np.array(to_geographic(origin, 1, 1)) - origin)[:, None]
    degrees = np.array(origin)[:, None] + np.zeros((2, len(places)))
    for _ in range(3):
        east, north, _ = local_arrays(origin, *degrees)
        degrees += per_metre * (places[:, 1] - north, places[:, 0] - east)
    return degrees


if __name__ == "__main__":
    from taxidsl import load
    from taxidsl.simulation import fly

    day = as_it_really_is(load(*sys.argv[1:3])).between(6 * 3600, 15 * 3600)
    day = replace(day, flights=tuple(replace(flight, slot=None) for flight in day.flights))
    table = recording(day, fly(day, seed=1), every=2.0)
    Path(sys.argv[3]).write_bytes(gzip.compress(table.write_csv().encode(), mtime=0))
