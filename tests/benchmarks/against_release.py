"""Planning and flying beside release 0.2.0. A unit is the time that it takes to plan the operational day."""

import json
import statistics
import subprocess
from pathlib import Path
from typing import NamedTuple

from tests.benchmarks.processes import run
from tests.support import ROOT

RELEASE = "61a63b1"
COLUMNS = "Run", "Time (s)", "Units", "Slowest window (s)", "Memory (MB)", "Objective", "Fuel (kg)", "Late"


class Timed(NamedTuple):
    seconds: float
    megabytes: float
    plan: dict


def checked_out(folder):
    checkout = Path(folder, RELEASE)
    checkout.mkdir()
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
    subprocess.run(["tar", "x"], input=archive, cwd=checkout, check=True)
    return checkout


def timed(folder, *arguments, **options):
    written = Path(folder, "plan.json")
    took = run("taxidsl", *arguments, "-o", written, statuses=(0, 3), **options)
    return Timed(took.seconds, took.megabytes, json.loads(written.read_text()))


def rows(paper_day, operational_day, release, folder, rounds):
    """The runs take turns, so that a slow spell of the machine meets them all. Times are medians."""
    paper, operational = (paper_day, "--rules", "paper"), (operational_day, "--rules", "operational")
    ours, theirs = {"NUMBA_CACHE_DIR": str(Path(folder, "numba"))}, {"checkout": release}
    hour = "--from", "8:00", "--to", "9:00"
    timed(folder, "plan", *paper, *hour, **theirs)
    timed(folder, "simulate", *operational, *hour, **ours)
    commands = {
        "Planning the operational day, 0.2.0": (("plan", *operational), theirs),
        "Planning the operational day": (("plan", *operational), ours),
        "Planning the paper day, 0.2.0": (("plan", *paper), theirs),
        "Planning the paper day": (("plan", *paper), ours),
        "The same, first run after installing": (("plan", *paper), None),
        "Flying the operational day": (("simulate", *operational), ours),
    }
    runs = {name: [] for name in commands}
    for number in range(rounds):
        for name, (arguments, options) in commands.items():
            fresh = {"NUMBA_CACHE_DIR": str(Path(folder, f"numba-{number}"))}
            runs[name].append(timed(folder, *arguments, **options or fresh))
    runs["The same, on one core"] = [timed(folder, "simulate", *operational, one_core=True, **ours)]
    unit = statistics.median(each.seconds for each in runs["Planning the operational day, 0.2.0"])

    yield f"| {' | '.join(COLUMNS)} |\n|{'---|' * len(COLUMNS)}"
    for name, all_rounds in runs.items():
        seconds, plan = statistics.median(each.seconds for each in all_rounds), all_rounds[0].plan
        slowest = statistics.median(max(w["seconds"] for w in each.plan["windows"]) for each in all_rounds)
        cells = (
            f"{name} | {seconds:.1f} | {seconds / unit:.2f} | {slowest:.2f}",
            f"{max(each.megabytes for each in all_rounds):.0f} | {plan['totals']['objective']:,.1f}",
            f"{plan['totals']['fuel_kg']:,.0f} | {sum('late' in flight for flight in plan['flights'])}",
        )
        yield f"| {' | '.join(cells)} |"
    two, one = (runs[name][0].plan["flights"] for name in list(runs)[-2:])
    yield f"\nThe flights on one core and on two: {'the same' if one == two else 'DIFFERENT'}"
    for name, all_rounds in runs.items():
        yield f"{name}: {', '.join(f'{each.seconds:.1f}' for each in all_rounds)} s"


def ten_seeds(operational_day, release, folder):
    """`compare --runs 10`, with a unit measured before it and after it."""
    unit = "plan", operational_day, "--rules", "operational"
    timed(folder, *unit, "--from", "8:00", "--to", "9:00", checkout=release)
    before = timed(folder, *unit, checkout=release).seconds
    kept = Path(folder, "study")
    study = run("taxidsl", "compare", operational_day, "--runs", 10, "--keep", kept, statuses=(0, 3))
    after = timed(folder, *unit, checkout=release).seconds
    units = study.seconds / statistics.mean([before, after])
    yield study.output
    yield f"Ten seeds: {study.seconds:.0f} s and {study.megabytes:.0f} MB"
    yield f"That is {units:.1f} units of {before:.1f} and {after:.1f} s\n"
