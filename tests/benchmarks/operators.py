"""What each operator of the search gains and costs: `FILE RULES VARIANT` in, and figures out as JSON."""

import json
import sys
import time
from collections import defaultdict

from taxidsl import load
from taxidsl.planner import plan
from taxidsl.planner.search.loop import Search
from tests.benchmarks import variants
from tests.benchmarks.processes import run

DAYS = {
    "Operational": ("operational", "day"),
    "Paper": ("paper", "day"),
    "Slotted": ("paper", "with_operational_rules"),
    "Disturbed": ("operational", "disturbed"),
    "Overloaded": ("operational", "half_as_many_again"),
}


def tallied(file, rules, variant):
    """By operator: the minutes of taxiing gained, the seconds of lateness saved, and the seconds taken."""
    tally, attempt = defaultdict(lambda: [0.0, 0.0, 0.0]), Search._attempt

    def counting(search, move, second_price):
        began = time.perf_counter()
        new, gain, work = attempt(search, move, second_price)
        tally[move.operator][2] += time.perf_counter() - began
        for now in new if gain else ():
            was = search._state.trajectories[now.id]
            less_late = was.late - now.late
            tally[move.operator][0] += (
                (was.cost - now.cost - less_late * was.movement.lateness) / second_price / 60
            )
            tally[move.operator][1] += less_late
        return new, gain, work

    Search._attempt = counting
    scenario = load(file).ruled_by(rules)
    plan(scenario if variant == "day" else getattr(variants, variant)(scenario))
    return tally


def rows(files):
    days = [
        json.loads(run(__name__, files[rules], rules, variant).output) for rules, variant in DAYS.values()
    ]
    yield f"| Operator | {' | '.join(DAYS)} |\n{'|---' * (len(DAYS) + 1)}|"
    for operator in sorted({operator for day in days for operator in day}):
        cells = (
            "{:,.0f} min, {:,.0f} s late, in {:.1f} s".format(*day[operator]) if operator in day else ""
            for day in days
        )
        yield f"| {operator} | {' | '.join(cells)} |"


if __name__ == "__main__":
    print(json.dumps(tallied(*sys.argv[1:])))
