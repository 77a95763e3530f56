"""Measures `import tracks` on a large made-up recording, and how well it gives back a simulated day.

python -m tests.benchmarks.tracks [--rows N]
"""

import argparse
import os
import tempfile
from dataclasses import replace
from pathlib import Path

import polars as pl

from taxidsl import load, plan
from taxidsl.language.writer import write
from tests.benchmarks.processes import run
from tests.inputs.recordings.made_up import recording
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
    scenario = load(file)
    scenario = replace(scenario, airport=replace(scenario.airport, origin=(52.31, 4.76)))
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


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("airport", nargs="?", type=Path, default=ROOT / "airports" / "schiphol.tx")
    parser.add_argument("--rows", type=int, default=5_000_000)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for line in large(options.airport, options.rows, Path(folder)):
            print(line, flush=True)


if __name__ == "__main__":
    main()
