"""`taxidsl plan` beside release 0.2.0, to show that it has become neither slower nor worse."""

import json
import statistics
import subprocess
from pathlib import Path

from tests.benchmarks.processes import run
from tests.support import CASES, ROOT

RELEASE = "61a63b1"


def checked_out(folder):
    checkout = Path(folder, RELEASE)
    checkout.mkdir()
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
    subprocess.run(["tar", "x"], input=archive, cwd=checkout, check=True)
    return checkout


def rows(paper_day, operational_day, release, folder):
    def planned(*arguments, **options):
        written = Path(folder, "plan.json")
        return run("taxidsl", "plan", *arguments, "-o", written, **options), json.loads(written.read_text())

    two_flights = {release: [], ROOT: []}
    for _ in range(6):
        for checkout, times in two_flights.items():
            times.append(planned(CASES / "head_on.tx", checkout=checkout)[0].seconds)
    then, now = (statistics.median(times[1:]) for times in two_flights.values())

    paper, operational = (paper_day, "--rules", "paper"), (operational_day, "--rules", "operational")
    cache = {"NUMBA_CACHE_DIR": str(Path(folder, "numba"))}
    runs = {
        "Paper's rules, first run after installing": planned(*paper, **cache),
        "Paper's rules": planned(*paper, **cache),
        "Paper's rules, one core": planned(*paper, one_core=True, **cache),
        "Operational rules": planned(*operational, **cache),
        "Paper's rules, 0.2.0, first run": planned(*paper, checkout=release),
        "Paper's rules, 0.2.0": planned(*paper, checkout=release),
        "Operational rules, 0.2.0": planned(*operational, checkout=release),
    }
    yield (
        "| Run | Time (s) | Slowest window (s) | Memory (MB) | Objective | Fuel (kg) | Late |\n"
        + "|---" * 7
        + "|"
    )
    for name, (took, plan) in runs.items():
        slowest = max(window["seconds"] for window in plan["windows"])
        late = sum("late" in flight for flight in plan["flights"])
        yield (
            f"| {name} | {took.seconds:.1f} | {slowest:.2f} | {took.megabytes:.0f} "
            f"| {plan['totals']['objective']:,.1f} | {plan['totals']['fuel_kg']:,.0f} | {late} |"
        )
    same = runs["Paper's rules"][1]["flights"] == runs["Paper's rules, one core"][1]["flights"]
    yield f"\nThe flights on one core and on two: {'the same' if same else 'DIFFERENT'}"
    yield f"Two flights, the median of five: {now:.2f} s against {then:.2f} s, or {now / then:.2f}\n"
