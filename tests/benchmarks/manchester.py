"""Measures how much each departure that is already taxiing adds to a taxi-out at Manchester.

python -m tests.benchmarks.manchester MANCHESTER.tx [TABLE.csv.gz ...]
"""

import random
import sys
from dataclasses import replace
from itertools import pairwise

import numpy as np
import polars as pl

from taxidsl import load
from taxidsl.simulation import fly

_DAY = 29 * 3600, 47 * 3600  # 05:00 to 23:00 UTC on the first whole day


def slope(rows):
    """Describes the regression of (taxi-out, departures ahead, distance) rows."""
    seconds, ahead, metres = np.array(rows, dtype=float).T
    terms = np.column_stack([ahead, metres, np.ones(len(ahead))])
    fit = np.linalg.lstsq(terms, seconds)[0]
    error = np.sqrt(np.linalg.inv(terms.T @ terms)[0, 0] * np.var(seconds - terms @ fit))
    means = f"{len(seconds):,} departures, {ahead.mean():.1f} ahead, "
    means += f"{seconds.mean():.0f} s on average, median {np.median(seconds):.0f} s"
    return f"{fit[0]:.0f} ± {2 * error:.0f} s ({means})"


def of_table(path):
    table = pl.read_csv(path, infer_schema_length=None)
    if "depArr" in table.columns:
        table = table.filter(depArr=0).rename({"TaxiTime": "taxi_time"})
    else:
        table = table.filter(pl.col("type") == "departure", pl.col("taxi_time").is_between(1, 40))
    return slope(table.select(60 * pl.col("taxi_time"), "NDepDep", "distance").rows())


def of_practice(scenario):
    """Yields the regression for all departures, and for those from each runway node."""
    departures = [flight for flight in fly(scenario, seed=0).flights if flight.kind == "departure"]
    starts, ends = np.array([(flight.start, flight.end) for flight in departures]).T
    ahead = ((starts < starts[:, None]) & (ends > starts[:, None])).sum(axis=1)
    metres = [sum(scenario.airport.length(*step) for step in pairwise(f.route)) for f in departures]
    rows, nodes = np.column_stack([ends - starts, ahead, metres]), np.array([f.route[-1] for f in departures])
    yield f"all: {slope(rows)}"
    for node in np.unique(nodes):
        yield f"{node}: {slope(rows[nodes == node])}"


def variants(file):
    day = load(file).between(*_DAY).searched_by("practice")
    day = replace(day, flights=tuple(replace(flight, slot=None) for flight in day.flights))
    yield "as imported, without slots", day
    # The source has only take-off times, so its departures come ready-sorted for the runway.
    draw = random.Random(0)
    shaken = (f.later_by(draw.uniform(-300, 300)) if f.kind == "departure" else f for f in day.flights)
    day = replace(day, flights=tuple(shaken))
    yield "ready times moved by up to 5 min", day
    yield "and 2 min between take-offs", day.with_settings("wake", minimum=120.0)


if __name__ == "__main__":
    for path in sys.argv[2:]:
        print(f"{path}: {of_table(path)}")
    for name, scenario in variants(sys.argv[1]):
        print(name, *of_practice(scenario), sep="\n  ", flush=True)
