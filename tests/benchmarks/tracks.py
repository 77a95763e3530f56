"""Measures `import tracks` on a large made-up recording, and how well it gives back a simulated day.

python -m tests.benchmarks.tracks large|simulated [AIRPORT.tx]
"""

import argparse
import os
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl

from taxidsl import load, plan
from taxidsl.inputs.recordings.calibrated_file import fit_rows
from taxidsl.inputs.recordings.calibration import calibrate
from taxidsl.inputs.recordings.observations import tracked
from taxidsl.inputs.recordings.recorded_day import import_tracks
from taxidsl.language.writer import write
from taxidsl.simulation import fly
from tests.benchmarks.processes import run
from tests.inputs.recordings.made_up import as_it_really_is, recording
from tests.support import ROOT

_HOURS = 8 * 3600, 10 * 3600
# The further columns of OpenSky's state vectors, which the import has to read past.
_OTHERS = {
    "velocity": 7.716666666666667,
    "heading": 241.92751306414706,
    "vertrate": 0.0,
    "onground": True,
    "alert": False,
    "spi": False,
    "squawk": 1000,
    "baroaltitude": 91.44,
    "geoaltitude": 99.06,
    "lastposupdate": 1761696000.123,
    "lastcontact": 1761696000.456,
}


def large(file, rows, folder):
    """Imports two planned hours, repeated with other aircraft until they have this many rows."""
    scenario = _located(file)
    planned = plan(scenario, start=_HOURS[0], end=_HOURS[1], search="sequential")
    once = recording(scenario, planned).with_columns(**{key: pl.lit(value) for key, value in _OTHERS.items()})
    copies = -(-rows // once.height)
    table = pl.concat(
        once.with_columns(pl.col("time") + 3 * 3600 * copy, pl.col("icao24") + f"{copy % 8}")
        for copy in range(copies)
    )
    layout = folder / "layout.tx"
    layout.write_text(write(scenario.with_flights([])), encoding="utf-8")
    table.write_csv(folder / "tracks.csv")
    table.write_parquet(folder / "tracks.parquet")
    made = copies * sum(flight.kind != "tow" for flight in planned.flights)
    for name in ("tracks.csv", "tracks.parquet"):
        outputs = "-o", folder / "flights.tx", "--flown", folder / "flown.json", "--force"
        before = sum(os.times()[2:4])
        seconds, megabytes, said = run(
            "taxidsl", "import", "tracks", folder / name, "--layout", layout, *outputs
        )
        busy, size = sum(os.times()[2:4]) - before, (folder / name).stat().st_size / 1e6
        found = said.splitlines()[2].strip()
        took = f"{seconds:.0f} s ({busy:.0f} s of processor time), {megabytes:.0f} MB"
        yield f"{name}, {size:.0f} MB, {made:,} flights: {took}; {found}"


def simulated(file, folder):
    """Imports and calibrates the tracks of two flown hours, whose speeds and crews are not the file's."""
    scenario = _located(file).between(*_HOURS)
    truth = as_it_really_is(replace(scenario, flights=tuple(replace(f, slot=None) for f in scenario.flights)))
    flown = fly(truth, seed=1)
    recording(truth, flown).write_csv(folder / "day.csv")
    day = import_tracks(folder / "day.csv", scenario)
    found = {flight.id: flight for flight in day.plan.flights}
    pairs = [(real, found[real.id]) for real in flown.flights if real.id in found]
    same = [(real, mine) for real, mine in pairs if real.route == mine.route]
    yield f"{len(flown.flights)} flights; found {len(found)}; {len(same)} on the same route"
    visits = [pair for real, mine in same for pair in zip(real.visits, mine.visits, strict=True)]
    for name, errors in {
        "start": [abs(real.start - mine.start) for real, mine in pairs],
        "end": [abs(real.end - mine.end) for real, mine in pairs],
        "nodes": [max(abs(a.arrive - b.arrive), abs(a.leave - b.leave)) for a, b in visits],
    }.items():
        within = np.mean(np.array(errors) <= 10)
        yield f"{name}: median {np.median(errors):.1f} s, {within:.1%} within 10 s, worst {max(errors):.0f} s"
    observed = [tracked(day.scenario, day.scenario.flights_by_id[each.id], each) for each in day.plan.flights]
    yield from map("  ".join, fit_rows(truth, calibrate(day.scenario, observed)))


def _located(file):
    scenario = load(file)
    return replace(
        scenario, airport=replace(scenario.airport, origin=scenario.airport.origin or (52.31, 4.76))
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["large", "simulated"])
    parser.add_argument("airport", nargs="?", type=Path, default=ROOT / "airports" / "schiphol.tx")
    parser.add_argument("--rows", type=int, default=5_000_000)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        file, folder = options.airport, Path(name)
        for line in large(file, options.rows, folder) if options.part == "large" else simulated(file, folder):
            print(line, flush=True)


if __name__ == "__main__":
    main()
