"""One run of the benchmark, in its own process: `FILE VARIANT SEARCH` in, and figures out as JSON."""

import json
import resource
import sys
import time
from collections import Counter
from functools import wraps

import numpy as np

from taxidsl import load, verify
from taxidsl.formats.plan_file import dumps
from taxidsl.model.compiler import Compiler
from taxidsl.model.solver import Solver
from taxidsl.planning import plan
from taxidsl.planning.candidates import Candidates
from tests.benchmarks import variants
from tests.benchmarks.plain import plan_plainly

PARTS = {
    "routes": [(Candidates, "__init__"), (Candidates, "movement")],
    "linopy": [(Compiler, "build")],
    "HiGHS": [(Solver, "solve")],
}


def timed(function, part, spent):
    @wraps(function)
    def run(*arguments, **options):
        began = time.perf_counter()
        try:
            return function(*arguments, **options)
        finally:
            spent[part] += time.perf_counter() - began

    return run


def measure(file, variant, search):
    spent = Counter()
    for part, places in PARTS.items():
        for owner, name in places:
            setattr(owner, name, timed(getattr(owner, name), part, spent))
    scenario = load(file) if variant == "day" else getattr(variants, variant)(load(file))
    began = time.perf_counter()
    planned = plan_plainly(scenario) if search == "plain" else plan(scenario.searched_by(search))
    planning = time.perf_counter() - began
    dumps(planned)  # as `taxidsl plan -o` does, for its time and memory
    seconds = [window.seconds for window in planned.windows]
    return {
        "verified": verify(scenario, planned).ok,
        "flights": len(planned.flights),
        "planning": planning,
        "spent": spent,
        "windows": [float(np.median(seconds)), float(np.percentile(seconds, 99)), max(seconds)],
        "statuses": Counter(window.status for window in planned.windows),
        "fuel": planned.totals["fuel_kg"],
        "unimpeded": planned.unimpeded["fuel_kg"],
        "late": [flight.late for flight in planned.late],
        "events": [len(planned.events), len(planned.refused), len(planned.incidents)],
        "megabytes": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        / (1e6 if sys.platform == "darwin" else 1e3),
    }


if __name__ == "__main__":
    print(json.dumps(measure(*sys.argv[1:])))
