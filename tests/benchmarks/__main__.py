"""Measure side by side, and print the figures of docs/results.md. Run it on an idle machine.

python -m tests.benchmarks [PAPER.tx [OPERATIONAL.tx]] [--only PART ...]
"""

import argparse
import json
import statistics
import sys
import tempfile
from pathlib import Path

from taxidsl import load
from taxidsl.language.writer import write
from tests.benchmarks import against_release, assigning, editor, operators
from tests.benchmarks.processes import run
from tests.benchmarks.variants import ten_airports
from tests.support import ROOT

# Each run has its rules, its variant of the day, and its search.
DAY = "operational", "day", "local"
RUNS = {
    "searches": [DAY, ("operational", "day", "sequential"), ("paper", "day", "sequential")],
    "plain": [("paper", "quarter_hour", "local"), ("paper", "quarter_hour", "plain")],
    "scale": [DAY, ("operational", "ten_days", "local")],
    "flown-scale": [("operational", "day", "flown"), ("operational", "ten_days", "flown")],
    "operators": list(operators.DAYS.values()),
    "own-rules": [DAY, ("operational", "with_own_rules", "local")],
}
PARTS = ["release", "seeds", *RUNS, "commands", "editor", "assigning"]
COLUMNS = (
    "File",
    "Flights planned",
    "Search",
    "Flights",
    "Whole run (s)",
    "Window: median, 99 %, slowest (s)",
    "Memory (MB)",
    "Fuel (kg)",
    "Over unimpeded",
    "Late",
    "Verified",
)


def measured(files, rules, variant, search):
    seconds, megabytes, output = run("tests.benchmarks.measure", files[rules], rules, variant, search)
    found = json.loads(output)
    seconds -= found["varying"]  # making the variant is the benchmark's own work
    found |= {"seconds": seconds, "megabytes": megabytes}
    cells = (
        rules,
        variant.replace("_", " "),
        search,
        f"{found['flights']:,}",
        f"{seconds:.1f}",
        ", ".join(f"{window:.2f}" for window in found["windows"]),
        f"{megabytes:.0f}",
        f"{found['fuel']:,.0f}",
        f"{100 * (found['fuel'] / found['unimpeded'] - 1):.2f} %",
        str(len(found["late"])),
        "yes" if found["verified"] else "NO",
    )
    print(f"| {' | '.join(cells)} |", flush=True)
    return found


def remarks(runs):
    for key, found in runs.items():
        late = f"; late by {sum(found['late']):,.0f} s in all" if found["late"] else ""
        events = "; {} events applied, {} refused, {} incidents".format(*found["events"]) * any(
            found["events"]
        )
        times = f"planning {found['planning']:.1f} s; ready to take-off {found['to_takeoff']:.0f} s"
        times += f"; objective {found['objective']:,.1f}"
        yield f"{', '.join(key)}: {times}; {found['statuses']}{late}{events}"
    for one, other in (RUNS[part][::-1] for part in ("plain", "scale", "flown-scale", "own-rules")):
        if one in runs and other in runs:
            ratios = (
                f"{key} × {runs[one][key] / runs[other][key]:.1f}"
                for key in ("planning", "seconds", "megabytes")
            )
            yield f"{' '.join(one)} against {' '.join(other)}: {', '.join(ratios)}"


def commands(file, folder):
    large = Path(folder, "ten.tx")
    large.write_text(write(ten_airports(load(file))), encoding="utf-8")
    for name, call in {
        "--help": ["--help"],
        "check": ["check", file],
        "check, ten times over": ["check", large],
    }.items():
        seconds = statistics.median(run("taxidsl", *call, check=False).seconds for _ in range(5))
        yield f"taxidsl {name}: {seconds:.2f} s, the median of five"


def measure_all(options, folder):
    release = against_release.checked_out(folder) if {"release", "seeds"} & {*options.only} else None
    shipped = Path("airports", "schiphol.tx")
    paper = (options.paper or (release or ROOT) / shipped).resolve()
    files = {
        "paper": paper,
        "operational": (options.operational or options.paper or ROOT / shipped).resolve(),
    }
    if "release" in options.only:
        print(*against_release.rows(*files.values(), release, folder, options.rounds), sep="\n", flush=True)
    if "seeds" in options.only:
        print(*against_release.ten_seeds(files["operational"], release, folder), sep="\n", flush=True)
    wanted = dict.fromkeys(key for part in RUNS if part in options.only for key in RUNS[part])
    if wanted:
        print(f"| {' | '.join(COLUMNS)} |\n|{'---|' * len(COLUMNS)}")
    runs = {key: measured(files, *key) for key in wanted}
    print("", *remarks(runs), *(commands(paper, folder) if "commands" in options.only else ()), sep="\n")
    if "operators" in options.only:
        print(*operators.rows(runs), sep="\n", flush=True)
    for file in dict.fromkeys(files.values()) if "editor" in options.only else ():
        print(*editor.rows(file), sep="\n")
    for row in assigning.rows(files["operational"], folder) if "assigning" in options.only else ():
        print(row, flush=True)
    return all(found["verified"] for found in runs.values())


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paper", nargs="?", type=Path, help="a day with slots, for the paper's rules")
    parser.add_argument("operational", nargs="?", type=Path, help="a day for the operational rules")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--rounds", type=int, default=3, help="of the runs beside the release")
    with tempfile.TemporaryDirectory() as folder:
        return not measure_all(parser.parse_args(), folder)


if __name__ == "__main__":
    sys.exit(main())
