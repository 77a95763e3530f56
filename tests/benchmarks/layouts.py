"""Import each layout in a folder, then check, plan and verify generated flights on it.

    python tests/benchmarks/layouts.py DATA OUT [--flights 200] [--only EHAM]

DATA has the folders osm, aptdat, groundnet and gm. The results are kept in OUT, and a table is printed.
"""

import argparse
import json
import re
import subprocess
import sys
import time
from pathlib import Path

PATTERNS = {"osm": "*", "aptdat": "*.dat", "groundnet": "*.groundnet.xml", "gm": "*.txt"}
COLUMNS = ("Layout", "Import", "Nodes", "Stands", "Reachable", "Warnings", "Planning", "Result")
LONGEST_RUN = 900
LATE = 3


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


def measure(name, arguments, out, count):
    """A row of the table, and whether all went well."""
    airport = out / f"{name}.tx"
    imported = taxidsl("import", *arguments, "-o", airport, "--force")
    if imported.returncode:
        return [name, *["-"] * 6, complaint(imported)], "no-network" in imported.stderr
    nodes, stands = re.search(r"nodes: ([\d,]+);.* stands: ([\d,]+)", imported.stdout).groups()
    share = re.search(r"\((\d+ %)\)", imported.stdout)
    checked = taxidsl("check", airport, "--format", "github")
    warnings = str(checked.stdout.count("::warning"))
    row = [name, f"{imported.seconds:.1f} s", nodes, stands, share[1] if share else "-", warnings]
    if checked.returncode:
        return [*row, "-", "`check` finds errors"], False
    if not share:
        return [*row, "-", "no runways or no stands"], True
    seconds, result, well = planned(airport, count)
    return [*row, seconds, result], well


def planned(airport, count):
    flights, plan = airport.with_suffix(".flights.tx"), airport.with_suffix(".plan.json")
    flights.unlink(missing_ok=True)
    generated = taxidsl("traffic", airport, "--count", count, "--seed", 1, "-o", flights)
    if generated.returncode:
        return "-", f"traffic: {complaint(generated)}", False
    planning = taxidsl("plan", airport, "--flights", flights, "-o", plan)
    seconds = f"{planning.seconds:.0f} s"
    if planning.returncode not in (0, LATE):
        return seconds, f"plan: {complaint(planning)}", False
    verified = taxidsl("verify", airport, plan, "--flights", flights)
    if verified.returncode:
        return seconds, f"verify: {complaint(verified)}", False
    flown = len(json.loads(plan.read_text(encoding="utf-8"))["flights"])
    return seconds, f"{flown} verified{', some late' if planning.returncode else ''}", flown == count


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
    options = parser.parse_args()
    chosen = [layout for layout in layouts(options.data) if re.search(options.only, layout[0])]
    if not chosen:
        parser.error(f"there is no such layout in {options.data}")
    options.out.mkdir(parents=True, exist_ok=True)
    print(f"| {' | '.join(COLUMNS)} |\n|{'---|' * len(COLUMNS)}")
    failures = 0
    for name, arguments in chosen:
        row, well = measure(name, arguments, options.out, options.flights)
        print(f"| {' | '.join(row)} |", flush=True)
        failures += not well
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
