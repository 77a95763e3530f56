"""Import each layout in a folder, then check, plan, fly and verify generated flights on it.

    python tests/benchmarks/layouts.py DATA OUT [--flights 200] [--only EHAM] [--search practice]

DATA has the folders osm, aptdat, groundnet and gm. The results are kept in OUT, and a table is printed.
"""

import argparse
import re
import subprocess
import sys
import time
from pathlib import Path

from taxidsl import load, read_plan
from taxidsl.domain.emissions.legs import turns_round
from taxidsl.domain.runway_pavement import SAME_PLACE
from taxidsl.domain.runway_use import distance_of, runway_at

PATTERNS = {"osm": "*", "aptdat": "*.dat", "groundnet": "*.groundnet.xml", "gm": "*.txt"}
COLUMNS = ("Layout", "Import", "Nodes", "Stands", "Reachable", "Warnings")
COLUMNS += ("Planning", "Too short", "Backtracks", "Late", "Flown", "Result")
LONGEST_RUN = 900
LATE = 3
UNPLANNED = ["-"] * 5


def taxidsl(*arguments):
    """The finished process, with the seconds that it took."""
    started = time.perf_counter()
    command = [sys.executable, "-m", "taxidsl", *map(str, arguments)]
    try:
        done = subprocess.run(command, capture_output=True, text=True, check=False, timeout=LONGEST_RUN)
    except subprocess.TimeoutExpired:
        done = subprocess.CompletedProcess(command, 1, "", f"stopped after {LONGEST_RUN} s")
    done.seconds = time.perf_counter() - started
    return done


def layouts(data):
    """The name and the import arguments of each layout. An apt.dat gives one for each airport in it."""
    for kind, pattern in PATTERNS.items():
        for source in sorted((data / kind).glob(pattern)):
            name = source.stem if kind == "gm" else source.name.split(".")[0]
            refusal = taxidsl("import", kind, source, "-o", "-").stderr if kind == "aptdat" else ""
            if choices := re.search(r"with a taxi network: (.*)", refusal):
                for code in choices[1].split(", "):
                    yield f"{kind}-{code}", (kind, source, "--airport", code)
            else:
                yield f"{kind}-{name}", (kind, source)


def measure(name, arguments, out, count, search):
    """A row of the table, and whether all went well."""
    airport = out / f"{name}.tx"
    imported = taxidsl("import", *arguments, "-o", airport, "--force")
    if imported.returncode:
        return [name, *["-"] * 10, complaint(imported)], "no-network" in imported.stderr
    nodes, stands = re.search(r"nodes: ([\d,]+);.* stands: ([\d,]+)", imported.stdout).groups()
    share = re.search(r"\((\d+ %)\)", imported.stdout)
    checked = taxidsl("check", airport, "--format", "github")
    warnings = str(checked.stdout.count("::warning"))
    row = [name, f"{imported.seconds:.1f} s", nodes, stands, share[1] if share else "-", warnings]
    if checked.returncode:
        return [*row, *UNPLANNED, "`check` finds errors"], False
    if not share:
        return [*row, *UNPLANNED, "no runways or no stands"], True
    cells, well = planned(airport, count, search)
    return [*row, *cells], well


def planned(airport, count, search):
    flights, plan = airport.with_suffix(".flights.tx"), airport.with_suffix(".plan.json")
    flights.unlink(missing_ok=True)
    generated = taxidsl("traffic", airport, "--count", count, "--seed", 1, "-o", flights)
    if generated.returncode:
        return [*UNPLANNED, f"traffic: {complaint(generated)}"], False
    planning = taxidsl("plan", airport, "--flights", flights, "--search", search, "-o", plan)
    seconds = f"{planning.seconds:.0f} s"
    if planning.returncode not in (0, LATE):
        return [seconds, *UNPLANNED[1:], f"plan: {complaint(planning)}"], False
    verified = taxidsl("verify", airport, plan, "--flights", flights)
    flown = read_plan(plan).flights
    short, backtracks = runway_use(load(airport, flights), flown)
    late = [flight.late for flight in flown if flight.late]
    lateness = f"{len(late)}, by up to {max(late):.0f} s" if late else "0"
    result = f"verify: {complaint(verified)}" if verified.returncode else f"{len(flown)} verified"
    well = not verified.returncode and len(flown) == count and not short
    outcome, flew_well = flown_with_crews(airport, flights, count, search)
    return [seconds, str(short), str(backtracks), lateness, outcome, result], well and flew_well


def flown_with_crews(airport, flights, count, search):
    """What became of the day with the default crews, and whether all flights got through safely."""
    day = airport.with_suffix(".flown.json")
    flying = taxidsl("simulate", airport, "--flights", flights, "--search", search, "-o", day)
    if flying.returncode not in (0, LATE):  # it verifies what it has flown
        return f"simulate: {complaint(flying)}", False
    flown = read_plan(day)
    outcome = f"{len(flown.flights)} verified, {len(flown.late)} late, {len(flown.incidents)} incidents"
    return outcome, len(flown.flights) == count and not flown.incidents


def runway_use(scenario, flown):
    """How many of the planned flights lack their distance, and how many backtrack."""
    short = backtracks = 0
    for planned in flown:
        flight, landing = scenario.flights_by_id[planned.id], planned.kind == "arrival"
        step = planned.route[:2] if landing else planned.route[-2:]
        run = runway_at(scenario, flight, step[0 if landing else 1]).run(landing)
        short += run < distance_of(scenario.aircraft[flight.aircraft], landing) - SAME_PLACE
        backtracks += turns_round(scenario, flight, step, at_end=not landing)
    return short, backtracks


def complaint(done):
    lines = (done.stderr or done.stdout).strip().splitlines() or [f"exit status {done.returncode}"]
    errors = (line.partition("error")[2] for line in lines if "error[" in line)
    return next(errors, lines[-1])[:100]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("out", type=Path)
    parser.add_argument("--flights", type=int, default=200)
    parser.add_argument("--only", default="", help="a regular expression for the layouts' names")
    parser.add_argument("--search", default="local")
    options = parser.parse_args()
    chosen = [layout for layout in layouts(options.data) if re.search(options.only, layout[0])]
    if not chosen:
        parser.error(f"there is no such layout in {options.data}")
    options.out.mkdir(parents=True, exist_ok=True)
    print(f"| {' | '.join(COLUMNS)} |\n|{'---|' * len(COLUMNS)}")
    failures = 0
    for name, arguments in chosen:
        row, well = measure(name, arguments, options.out, options.flights, options.search)
        print(f"| {' | '.join(row)} |", flush=True)
        failures += not well
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
