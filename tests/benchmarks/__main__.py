"""Measure the searches side by side, and print the tables of docs/performance.md. Run it on an idle machine.

python -m tests.benchmarks [AIRPORT.tx] [--only PART ...]
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from taxidsl import load
from taxidsl.language.writer import write
from tests.benchmarks.variants import ten_airports
from tests.support import ROOT

RUNS = {
    "searches": [("day", "local"), ("day", "sequential")],
    "plain": [("quarter_hour", "local"), ("quarter_hour", "sequential"), ("quarter_hour", "plain")],
    "scale": [("ten_days", "local"), ("half_as_many_again", "local")],
    "rules": [("runways_and_closure", "local"), ("without_slots", "local"), ("disturbed", "local")],
}
COLUMNS = (
    "Flights planned",
    "Search",
    "Flights",
    "Whole run (s)",
    "Routes, linopy, HiGHS, rest (s)",
    "Window: median, 99 %, slowest (s)",
    "Memory (MB)",
    "Fuel (kg)",
    "Over unimpeded",
    "Late",
    "Verified",
)


def timed(*arguments, check=True):
    began = time.perf_counter()
    command = [sys.executable, "-m", *map(str, arguments)]
    done = subprocess.run(
        command, cwd=ROOT, stdout=subprocess.PIPE, stderr=None if check else subprocess.DEVNULL, check=check
    )
    return time.perf_counter() - began, done.stdout


def measured(file, variant, search):
    seconds, output = timed("tests.benchmarks.measure", file, variant, search)
    run = json.loads(output) | {"seconds": seconds}
    parts = [run["spent"].get(part, 0.0) for part in ("routes", "linopy", "HiGHS")]
    cells = (
        variant.replace("_", " "),
        search,
        f"{run['flights']:,}",
        f"{seconds:.1f}",
        ", ".join(f"{part:.1f}" for part in (*parts, seconds - sum(parts))),
        ", ".join(f"{window:.2f}" for window in run["windows"]),
        f"{run['megabytes']:.0f}",
        f"{run['fuel']:,.0f}",
        f"{100 * (run['fuel'] / run['unimpeded'] - 1):.2f} %",
        str(len(run["late"])),
        "yes" if run["verified"] else "NO",
    )
    print(f"| {' | '.join(cells)} |", flush=True)
    return run


def remarks(runs):
    for (variant, search), run in runs.items():
        late = f"; late by {sum(run['late']):,.0f} s in all" if run["late"] else ""
        events = "; {} events applied, {} refused, {} incidents".format(*run["events"]) * any(run["events"])
        yield f"{variant}, {search}: planning {run['planning']:.1f} s; {run['statuses']}{late}{events}"
    for one, other in (
        (("quarter_hour", "plain"), ("quarter_hour", "local")),
        (("ten_days", "local"), ("day", "local")),
    ):
        if one in runs and other in runs:
            ratios = (
                f"{key} × {runs[one][key] / runs[other][key]:.1f}"
                for key in ("planning", "seconds", "megabytes")
            )
            yield f"{' '.join(one)} against {' '.join(other)}: {', '.join(ratios)}"


def commands(file):
    with tempfile.TemporaryDirectory() as folder:
        large = Path(folder, "ten.tx")
        large.write_text(write(ten_airports(load(file))), encoding="utf-8")
        for name, call in {
            "--help": ["--help"],
            "check": ["check", file],
            "check, ten times over": ["check", large],
        }.items():
            seconds = statistics.median(timed("taxidsl", *call, check=False)[0] for _ in range(5))
            yield f"taxidsl {name}: {seconds:.2f} s, the median of five"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path, default=ROOT / "airports" / "schiphol.tx")
    parser.add_argument("--only", nargs="+", choices=[*RUNS, "commands"], default=[*RUNS, "commands"])
    options = parser.parse_args()
    file = options.file.resolve()
    print(f"| {' | '.join(COLUMNS)} |\n|{'---|' * len(COLUMNS)}")
    runs = {run: measured(file, *run) for part in RUNS if part in options.only for run in RUNS[part]}
    print("", *remarks(runs), *(commands(file) if "commands" in options.only else ()), sep="\n")
    return not all(run["verified"] for run in runs.values())


if __name__ == "__main__":
    sys.exit(main())
