"""Flies a period with real crews, under guidance and in practice, and prints means over the seeds.

python -m tests.benchmarks.crews FILE [--from 8 --to 11] [--seeds 10] [--scale pace=2] [--highs alone|too]
"""

import argparse
import time
from dataclasses import replace

import numpy as np
from scipy import stats

from taxidsl import load, plan, verify
from taxidsl.domain.settings import Crews
from taxidsl.simulation import fly
from tests.benchmarks.orders_by_highs import let_highs_choose


def flown(scenario, seed):
    """The fuel, the seconds from ready to take-off, the landings over 10 s late, and the seconds taken."""
    began = time.process_time()
    day = fly(scenario, seed=seed)
    took = time.process_time() - began
    assert verify(scenario, day).ok
    departures = sum(flight.kind == "departure" for flight in day.flights)
    held = sum(flight.kind == "arrival" and flight.late > 10 for flight in day.flights)
    return day.totals["fuel_kg"], day.totals["ready_to_takeoff_s"] / departures, held, took


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file")
    parser.add_argument("--from", dest="start", type=float, default=8, help="in hours")
    parser.add_argument("--to", dest="end", type=float, default=11)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--scale", default="pace=1", help="a factor on one of the usual spreads")
    parser.add_argument("--highs", choices=["alone", "too"], help="let HiGHS choose the guided orders")
    options = parser.parse_args()
    spread, factor = options.scale.split("=")
    crews = replace(Crews(), **{spread: getattr(Crews(), spread) * float(factor)})
    scenario = load(options.file).between(3600 * options.start, 3600 * options.end)
    exact = plan(scenario).totals["fuel_kg"]
    scenario = replace(scenario, settings=replace(scenario.settings, crews=crews))
    runs = {"practice": [flown(scenario.searched_by("practice"), seed) for seed in range(options.seeds)]}
    if options.highs:
        let_highs_choose(greedy_too=options.highs == "too")
    runs["guided"] = [flown(scenario, seed) for seed in range(options.seeds)]
    print(f"The exact plan burns {exact:,.0f} kg.")
    for name, figures in runs.items():
        fuel, to_takeoff, held, took = np.mean(figures, axis=0)
        print(
            f"| {name} | {fuel:,.0f} | {fuel / exact:.3f} | {to_takeoff:.0f} s | {held:.1f} | {took:.0f} s |"
        )
    practice, guided = (np.array(figures)[:, 0] for figures in runs.values())
    saved = 100 * (practice - guided) / practice.mean()
    print(
        f"Guidance saves {saved.mean():.1f} % ± {stats.t.ppf(0.975, len(saved) - 1) * stats.sem(saved):.1f}."
    )


if __name__ == "__main__":
    main()
