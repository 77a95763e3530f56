"""One run of the benchmark, in its own process: `FILE RULES VARIANT SEARCH` in, and figures out as JSON."""

import json
import sys
import time
from collections import Counter

import numpy as np

from taxidsl import load, verify
from taxidsl.outputs.formats.plan_file import dumps
from taxidsl.planner import plan
from taxidsl.simulation import fly
from tests.benchmarks import operators, variants
from tests.benchmarks.plain import plan_plainly


def measure(file, rules, variant, search):
    scenario = load(file).ruled_by(rules)
    loaded = time.perf_counter()
    scenario = scenario if variant == "day" else getattr(variants, variant)(scenario)
    tally = operators.tally_from_now_on()
    began = time.perf_counter()
    others = {"plain": plan_plainly, "flown": lambda day: fly(day, seed=0)}
    planned = others[search](scenario) if search in others else plan(scenario.searched_by(search))
    planning = time.perf_counter() - began
    dumps(planned)  # as `taxidsl plan -o` does, for its time and memory
    seconds = [window.seconds for window in planned.windows]
    ready = {flight.id: flight.time for flight in scenario.after(planned.events).flights}
    return {
        "verified": verify(scenario, planned).ok,
        "objective": planned.totals["objective"],
        "operators": tally,
        "flights": len(planned.flights),
        "varying": began - loaded,
        "planning": planning,
        "to_takeoff": float(np.mean([f.end - ready[f.id] for f in planned.flights if f.kind == "departure"])),
        "windows": [float(np.median(seconds)), float(np.percentile(seconds, 99)), max(seconds)],
        "statuses": Counter(window.status for window in planned.windows),
        "fuel": planned.totals["fuel_kg"],
        "unimpeded": planned.unimpeded["fuel_kg"],
        "late": [flight.late for flight in planned.late],
        "events": [len(planned.events), len(planned.refused), len(planned.incidents)],
    }


if __name__ == "__main__":
    print(json.dumps(measure(*sys.argv[1:])))
