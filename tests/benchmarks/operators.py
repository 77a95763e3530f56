"""What each operator of the search gains and costs."""

import time
from collections import defaultdict

from taxidsl.planner.search.loop import Search

DAYS = {
    "Operational": ("operational", "day", "local"),
    "Paper": ("paper", "day", "local"),
    "Slotted": ("paper", "with_operational_rules", "local"),
    "Disturbed": ("operational", "disturbed", "local"),
    "Overloaded": ("operational", "half_as_many_again", "local"),
}


def tally_from_now_on():
    """By operator: the minutes of taxiing gained, the seconds of lateness saved, and the seconds taken."""
    tally, attempt = defaultdict(lambda: [0.0, 0.0, 0.0]), Search._attempt

    def counting(search, move, second_price):
        began = time.perf_counter()
        new, gain, work = attempt(search, move, second_price)
        tally[move.operator][2] += time.perf_counter() - began
        for now in new if gain else ():
            was = search._state.trajectories[now.id]
            less_late = was.late - now.late
            saved = was.cost - now.cost - less_late * was.movement.lateness
            tally[move.operator][0] += saved / second_price / 60
            tally[move.operator][1] += less_late
        return new, gain, work

    Search._attempt = counting
    return tally


def rows(runs):
    days = [runs[key]["operators"] for key in DAYS.values()]
    yield f"| Operator | {' | '.join(DAYS)} |\n{'|---' * (len(DAYS) + 1)}|"
    for operator in sorted({operator for day in days for operator in day}):
        cells = (
            "{:,.0f} min, {:,.0f} s late, in {:.1f} s".format(*day[operator]) if operator in day else ""
            for day in days
        )
        yield f"| {operator} | {' | '.join(cells)} |"
