"""Reads off a sweep of growth how much traffic the airport takes before its mean delay passes a limit."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from taxidsl.domain.plan import Period
from taxidsl.domain.scenario import BASELINE, Scenario
from taxidsl.outputs.comparison.study import Comparison
from taxidsl.outputs.comparison.totals import duration
from taxidsl.outputs.explanations.bottlenecks import bottlenecks
from taxidsl.outputs.formats import plan_file

GROWTH = "traffic.growth"
_HOUR = 3600
_FULL = "The last step of growth adds nothing to that hour: it only fills free stands and runway times."
_SAME_AIRPORT = ("airport", "aircraft", "settings", "modes", "closures", "own_rules", "areas", "pools")


class Load(NamedTuple):
    """The run `name` has `movements` in its busiest hour, and a flight's mean `delay` in seconds.

    `low` and `high` are the 95 % interval of the delay. Without one, they are the delay.
    """

    movements: float
    name: str
    delay: float
    low: float
    high: float


@dataclass(frozen=True)
class Capacity:
    """What one `sweep` says about a `limit` on the mean delay. Its `loads` have the least traffic first."""

    sweep: str
    limit: float
    loads: Sequence[Load]
    sentences: Sequence[str]

    @property
    def heading(self) -> str:
        return f'How much can the airport take in scenario "{self.sweep}"?'


def growth_sweeps(scenarios: Mapping[str, Scenario]) -> dict[str, list[str]]:
    """Returns the runs of each sweep of growth, with the baseline if only their traffic differs from it."""
    found: dict[str, list[str]] = defaultdict(list)
    for name, scenario in scenarios.items():
        if scenario.swept and scenario.swept.what == GROWTH:
            found[scenario.swept.scenario].append(name)
    for names in found.values():
        grown, baseline = scenarios[names[0]], scenarios[BASELINE]
        if all(getattr(grown, part) == getattr(baseline, part) for part in _SAME_AIRPORT):
            names.insert(0, BASELINE)
    return dict(found)


def capacities(study: Comparison, limit: float, period: Period) -> Iterator[Capacity]:
    """Yields the capacity that each sweep of growth shows, for a limit in seconds."""
    records = {record["scenario"]: record for record in study.records}
    for sweep, names in growth_sweeps(study.scenarios).items():
        loads = []
        for name in sorted(names, key=lambda name: study.runs[name].flights):
            if flights := study.runs[name].flights:
                total = study.runs[name].delay
                low, high = (records[name].get(f"delay_s_{end}") for end in ("low", "high"))
                delays = [float(total if each is None else each) / flights for each in (total, low, high)]
                loads.append(Load(busiest_hour(study.scenarios[name], period), name, *delays))
        said = list(_sentences(study, loads, limit)) if loads else ["No run has a delay to go by."]
        if failed := [name for name in names if study.runs[name].failure]:
            said.append(f"This leaves out what failed: {', '.join(failed)}.")
        yield Capacity(sweep, limit, loads, said)


def busiest_hour(scenario: Scenario, period: Period) -> float:
    """Returns the most arrivals and departures due in any 60 minutes. A shorter period is scaled up."""
    times = sorted(flight.time for flight in scenario.between(*period).flights if flight.kind != "tow")
    most = max((bisect_left(times, time + _HOUR) - first for first, time in enumerate(times)), default=0)
    start, end = period
    return most if start is None or end is None else most * max(1.0, _HOUR / (end - start))


def crossing(points: Sequence[tuple[float, float]], limit: float) -> float | None:
    """Returns the x at which straight lines through the points first rise past the limit.

    Returns `None` if they begin above it, or never pass it.
    """
    for (x0, y0), (x1, y1) in pairwise(points):
        if y0 > limit:
            break
        if y1 > limit:
            return x0 + (x1 - x0) * (limit - y0) / (y1 - y0)
    return None


def _sentences(study: Comparison, loads: Sequence[Load], limit: float) -> Iterator[str]:
    over = next((load for load in loads if load.delay > limit), None)
    most = crossing([(load.movements, load.delay) for load in loads], limit)
    if over is None:
        is_full = len(loads) > 1 and loads[-2].movements == loads[-1].movements
        advice = _FULL if is_full else "Sweep more growth to find the limit."
        yield (
            f"The mean delay stays within {duration(limit)} up to {loads[-1].movements:,.0f} movements an "
            f"hour, where it is {duration(loads[-1].delay)}. {advice}"
        )
        if doubtful := next((load for load in loads if load.high > limit), None):
            yield f"That could be chance: at {doubtful.movements:,.0f}, its 95 % interval passes the limit."
    elif most is None:
        yield (
            f"The mean delay is over {duration(limit)} already at {over.movements:,.0f} movements an hour, "
            f"where it is {duration(over.delay)}. Sweep growth below zero to find the limit."
        )
    else:
        interval = _interval(loads, over, limit)
        yield f"The mean delay passes {duration(limit)} at {most:,.0f} movements an hour ({interval})."
    shown = over or loads[-1]
    if (path := study.runs[shown.name].plan_file) and round(shown.delay):
        plan = plan_file.loads(path.read_text(encoding="utf-8"))
        for place, share in bottlenecks(study.scenarios[shown.name], plan)[:1]:
            lost = f"{100 * share:.0f} % of the time that flights lose at {shown.movements:,.0f} an hour"
            yield f"{'The bottleneck' if over else 'The tightest place'} is {place}, which causes {lost}."


def _interval(loads: Sequence[Load], over: Load, limit: float) -> str:
    """Returns where the delay's interval passes the limit, or else the two runs on either side of it."""
    if all(load.low == load.high for load in loads):
        under = loads[loads.index(over) - 1]
        return f"between the runs with {under.movements:,.0f} and {over.movements:,.0f}"
    least = crossing([(load.movements, load.high) for load in loads], limit)
    most = crossing([(load.movements, load.low) for load in loads], limit)
    since = f"under {loads[0].movements:,.0f}" if least is None else f"{least:,.0f}"
    until = f"over {loads[-1].movements:,.0f}" if most is None else f"{most:,.0f}"
    return f"95 % interval: {since} to {until}"
