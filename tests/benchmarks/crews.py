"""Flies a period with real crews, under guidance and in practice, and prints means over the seeds.

python -m tests.benchmarks.crews FILE [--from 8 --to 11] [--seeds 10] [--scale pace=2 ...] [--highs alone|too]
"""

import argparse
import time
from dataclasses import fields

import numpy as np
from scipy import stats

from taxidsl import load, plan, verify
from taxidsl.domain.settings import Crews
from taxidsl.simulation import fly, rehearse
from tests.benchmarks.orders_by_highs import let_highs_choose
from tests.benchmarks.variants import with_settings


def flown(scenario, seed, rehearsal):
    """The fuel, the seconds from ready to take-off, the landings over 10 s late, and the seconds taken."""
    began = time.process_time()
    day = fly(scenario, seed=seed, rehearsal=rehearsal)
    took = time.process_time() - began
    assert verify(scenario, day).ok
    assert len(day.flights) == len(scenario.flights)
    departures = sum(flight.kind == "departure" for flight in day.flights)
    held = sum(flight.kind == "arrival" and flight.late > 10 for flight in day.flights)
    return day.totals["fuel_kg"], day.totals["ready_to_takeoff_s"] / departures, held, took


def crews_at(scale):
    """The usual crews, with one spread scaled as in `pace=2`, or `all` of them, or `ready` in seconds."""
    name, factor = scale.split("=")
    if name == "ready":
        return Crews(ready=float(factor))
    names = [spread.name for spread in fields(Crews)] if name == "all" else [name]
    return Crews(**{each: getattr(Crews(), each) * float(factor) for each in names})


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file")
    parser.add_argument("--from", dest="start", type=float, default=8, help="in hours")
    parser.add_argument("--to", dest="end", type=float, default=11)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--scale", nargs="+", default=["all=1"], help="factors on the usual spreads")
    parser.add_argument("--highs", choices=["alone", "too"], help="let HiGHS choose the guided orders")
    options = parser.parse_args()
    period = load(options.file).between(3600 * options.start, 3600 * options.end)
    exact = plan(period).totals["fuel_kg"]
    print(f"The exact plan burns {exact:,.0f} kg.")
    if options.highs:
        let_highs_choose(greedy_too=options.highs == "too")
    manners = {"practice": period.searched_by("practice"), "guided": period}
    rehearsals = {name: rehearse(scenario) for name, scenario in manners.items()}
    for scale in options.scale:
        fuels = []
        for name, scenario in manners.items():
            scenario = with_settings(scenario, crews=crews_at(scale))
            runs = np.array([flown(scenario, seed, rehearsals[name]) for seed in range(options.seeds)])
            fuel, to_takeoff, held, took = runs.mean(axis=0)
            figures = f"{fuel:,.0f} | {fuel / exact:.3f} | {to_takeoff:.0f} s | {held:.1f} | {took:.0f} s"
            print(f"| {scale} | {name} | {figures} |")
            fuels.append(runs[:, 0])
        saved = 100 * (fuels[0] - fuels[1]) / fuels[0].mean()
        margin = stats.t.ppf(0.975, len(saved) - 1) * stats.sem(saved)
        print(f"Guidance saves {saved.mean():.2f} % ± {margin:.2f}.", flush=True)


if __name__ == "__main__":
    main()
