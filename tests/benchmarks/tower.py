"""Plans Schiphol's export on its map from OpenStreetMap, with and without the tower's three settings.

    python -m tests.benchmarks.tower DATA OUT [--from 7:00 --to 10:00] [--only icao]

DATA has the folders osm and schedules. The files and plans are kept in OUT, and a table is printed.
"""

import argparse
import os
import re
import shutil
import statistics
from pathlib import Path

from taxidsl import read_plan
from tests.benchmarks.processes import run
from tests.support import ROOT

EXPORT = "eham_2025-10-29_fullday_flights.csv"
VARIANTS = ("without", "icao", "recat_eu")
COLUMNS = "Settings", "Flights", "CPU (s)", "Late landings", "Their mean (s)", "Longest (s)"
COLUMNS += "Mean wait of a departure (s)", "Fuel (kg)", "Verified"
OTHER_SETTINGS = "runways { reversal: 5 min }\nstands { clearance: 4.5 m }\n"
RUNWAYS = "configuration south { landing: [18R, 18C], takeoff: [24, 18L] }\n"


def write_files(data, out):
    """Writes a file for each variant: the imported map, the manual's mapping and the runways in use."""
    layout = run("taxidsl", "import", "osm", data / "osm" / "EHAM.overpass.json", "-o", "-").output
    manual = (ROOT / "docs" / "schedules.md").read_text(encoding="utf-8")
    text = layout + re.search(rf'flights from "{EXPORT}".*?\n}}\n', manual, re.DOTALL).group() + RUNWAYS
    shutil.copyfile(data / "schedules" / EXPORT, out / EXPORT)
    without = re.sub(r"(?m)^(wake|runways) \{.*\n|, clearance: [\d.]+ m", "", text)
    for variant in VARIANTS:
        settings = "" if variant == "without" else f"wake {{ scheme: {variant} }}\n{OTHER_SETTINGS}"
        (out / f"{variant}.tx").write_text(without + settings, encoding="utf-8")


def cpu_seconds():
    times = os.times()
    return times.children_user + times.children_system


def row(file, period):
    stored, began = file.with_suffix(".json"), cpu_seconds()
    stored.unlink(missing_ok=True)
    summary = run("taxidsl", "plan", file, "-o", stored, *period, check=False).output
    seconds = cpu_seconds() - began
    file.with_suffix(".txt").write_text(summary, encoding="utf-8")
    flights = (planned := read_plan(stored)).flights
    late = [flight.late for flight in planned.late if flight.kind == "arrival"] or [0.0]
    waits = (flight.end - flight.unimpeded.end for flight in flights if flight.kind == "departure")
    verdict = run("taxidsl", "verify", file, stored, check=False).output.splitlines()[-1]
    figures = len(flights), seconds, sum(map(bool, late)), statistics.fmean(late), max(late)
    figures += statistics.fmean(waits), planned.totals["fuel_kg"]
    return file.stem, *(f"{figure:,.0f}" for figure in figures), "yes" if verdict.startswith("OK") else "NO"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("out", type=Path)
    parser.add_argument("--from", dest="start")
    parser.add_argument("--to", dest="end")
    parser.add_argument("--only", nargs="+", choices=VARIANTS, default=VARIANTS)
    options = parser.parse_args()
    period = ["--from", options.start] * bool(options.start) + ["--to", options.end] * bool(options.end)
    out = options.out.resolve()
    out.mkdir(parents=True, exist_ok=True)
    write_files(options.data.resolve(), out)
    print(f"| {' | '.join(COLUMNS)} |\n|{'---|' * len(COLUMNS)}")
    for variant in options.only:
        print(f"| {' | '.join(row(out / f'{variant}.tx', period))} |", flush=True)


if __name__ == "__main__":
    main()
