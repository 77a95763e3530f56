"""Draws the curves of a study's sweeps. Each has means for a flight, and shows the baseline."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial

from taxidsl.domain.scenario import BASELINE, Swept
from taxidsl.outputs.comparison import totals
from taxidsl.outputs.comparison.capacity import GROWTH, Capacity, growth_sweeps
from taxidsl.outputs.comparison.intervals import margin_of
from taxidsl.outputs.comparison.run import Run
from taxidsl.outputs.comparison.study import Comparison
from taxidsl.outputs.pages.markup import Markup, tag
from taxidsl.outputs.pages.study.charts import Charts, Dot, Level

_DELAY = totals.Measure("delay_s", "Delay", "s")
_CURVES = ("fuel_kg", "NOx_g", "taxi_time_s", "slot_deviation_s")
_WIDE_RANGE = 50
"""Values that span this factor, as weights do, are set out by their logarithm."""


def sweep_sections(study: Comparison, charts: Charts) -> Iterator[Markup]:
    """Yields a section of curves for each sweep."""
    by_sweep: dict[str, list[tuple[Swept, Run]]] = defaultdict(list)
    for name, swept in totals.sweeps_of(study.scenarios).items():
        if study.runs[name].flights:
            by_sweep[swept.scenario].append((swept, study.runs[name]))
    growth, baseline = growth_sweeps(study.scenarios), study.runs[BASELINE]
    for name, sweep in by_sweep.items():
        if all(swept.number is not None for swept, _ in sweep):
            sweep.sort(key=lambda pair: pair[0].number or 0.0)
        places, axis = _places([swept for swept, _ in sweep])
        runs = [(swept.value, place, run) for (swept, run), place in zip(sweep, places, strict=True)]
        if BASELINE in growth.get(name, ()) and baseline.flights:
            runs = [(label, run.flights, run) for label, _, run in [(BASELINE, 0, baseline), *runs]]
            runs.sort(key=lambda each: each[1])
        figures = tag("div", *_curves(runs, baseline, axis, charts), style="charts")
        yield tag("section", tag("h2", f"{name}: as the {_subject(sweep[0][0])} varies"), figures)


def capacity_section(capacity: Capacity, charts: Charts) -> Markup:
    """Returns what a sweep of growth says about the limit on delay, in words and as a curve."""
    dots = [
        Dot(f"{load.movements:,.0f}", load.movements, load.delay, load.high - load.delay)
        for load in capacity.loads
    ]
    levels = [Level(f"limit of {totals.duration(capacity.limit)}", capacity.limit)]
    levels += [Level(BASELINE, load.delay) for load in capacity.loads if load.name == BASELINE]
    parts = [tag("div", *(tag("p", sentence, style="finding") for sentence in capacity.sentences))]
    if dots:
        parts.append(charts.curve("Delay", "s", dots, "movements in the busiest hour", levels))
    heading = tag("h2", capacity.heading)
    return tag("section", heading, tag("div", *parts, style="charts"))


def _curves(
    runs: Sequence[tuple[str, float, Run]], baseline: Run, axis: str, charts: Charts
) -> Iterator[Markup]:
    """Yields the curves through the runs, each of which has a label and a place along the `axis`."""
    fuel = totals.MEASURES[0]
    dots = [Dot(label, _mean(run, _DELAY), _mean(run, fuel)) for label, _, run in runs]
    if baseline.flights and all(dot.label != BASELINE for dot in dots):
        dots.insert(0, Dot(BASELINE, _mean(baseline, _DELAY), _mean(baseline, fuel), joined=False))
    yield charts.curve("Fuel against delay", "kg", dots, "delay (s a flight)", least_x=60)
    for measure in (_DELAY, *(each for each in totals.MEASURES if each.key in _CURVES)):
        mean = partial(_mean, measure=measure)
        dots = [Dot(label, place, mean(run), margin_of(mean, run)) for label, place, run in runs]
        levels = [Level(BASELINE, _mean(baseline, measure))] if baseline.flights else []
        yield charts.curve(measure.title, measure.unit, dots, axis, levels)


def _mean(run: Run, measure: totals.Measure) -> float:
    return (run.delay if measure is _DELAY else run.totals.get(measure.key, 0.0)) / run.flights


def _subject(swept: Swept) -> str:
    """Returns what a sweep varies in words, such as `max speed of taxiway G`."""
    owner, _, key = swept.what.rpartition(".")
    if swept.what == GROWTH:
        return "growth in traffic"
    if owner.startswith("tugs ") and key == "count":
        return "number of tugs"
    if owner == "objective":
        return f"weight of {key.replace('_', ' ')}"
    return f"{key.replace('_', ' ')} of {owner}" if owner else f"value in {key}"


def _places(sweep: list[Swept]) -> tuple[list[float], str]:
    """Returns each value's place along the axis, and the axis's title. Names and times are evenly spaced."""
    numbers, title = [swept.number for swept in sweep if swept.number is not None], _subject(sweep[0])
    if len(numbers) < len(sweep):
        return list(map(float, range(len(sweep)))), title
    if min(numbers) > 0 and max(numbers) >= _WIDE_RANGE * min(numbers) and sweep[0].what != GROWTH:
        return list(map(math.log10, numbers)), f"{title} (logarithmic)"
    return numbers, title
