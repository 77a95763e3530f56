"""Writes the page of a study. Its text and tables are markup, and a script adds the bars and curves."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from taxidsl.domain.scenario import BASELINE, Swept
from taxidsl.domain.text import brief
from taxidsl.outputs.comparison import savings, totals
from taxidsl.outputs.comparison.run import Run
from taxidsl.outputs.comparison.study import Comparison
from taxidsl.outputs.explanations.long_delays import HEADING
from taxidsl.outputs.pages.html_file import Data, document
from taxidsl.outputs.pages.markup import Markup, paragraph, table, tag

Dot = tuple[str, float, float]
"""A label, an x and a y."""

_CURVES = ("fuel_kg", "NOx_g", "taxi_time_s", "slot_deviation_s")
_DELAY = "In the curves, delay is how much later a flight ends than it would alone."
_UNITS = {"t": "tonnes", "kg": "kilograms"}
_LEAST_SPAN = {"%": 0.1, "s": 10.0}
"""The least range of a bar chart, so that changes too small to print are too small to see."""
_WIDE_RANGE = 50
"""Values that span this factor, as weights do, are set out by their logarithm."""


class Charts:
    """Collects the data that the page's script draws, and hands out the markup that it draws into."""

    def __init__(self) -> None:
        self.data: Data = {"curves": [], "scales": []}

    def bars(self, figures: Sequence[tuple[float, str]], is_cost: bool, least: float = 0.0) -> list[Markup]:
        """Returns a bar for each value and its text, all to one scale. Where it `is_cost`, less is better."""
        scale = len(self.data["scales"])
        values = [value for value, _ in figures]
        self.data["scales"].append({"values": values, "least": least, "is_cost": is_cost})
        return [tag("div", tag("span", text), style="bar", data_scale=scale) for _, text in figures]

    def curve(
        self, title: str, unit: str, dots: Iterable[Dot], x_title: str, is_measured: bool = False
    ) -> Markup:
        """Returns a figure with a line through the dots, whose labels are the x axis unless x is measured."""
        number, title = len(self.data["curves"]), f"{title} ({unit} a flight)"
        drawn = []
        for label, x, y in dots:
            drawn.append({"label": brief(label, 16), "x": x, "y": y, "tip": f"{label}: {y:z,.2f} {unit}"})
        curve = {"title": title, "x_title": brief(x_title, 50), "dots": drawn, "is_measured": is_measured}
        self.data["curves"].append(curve)
        return tag("figure", tag("figcaption", title), id=f"curve-{number}")


def study_page(study: Comparison, changes: Mapping[str, Sequence[str]]) -> str:
    """Returns the page. `changes` has the sentences that say how each scenario differs from the baseline."""
    runs, sweeps, charts = study.runs, totals.sweeps_of(study.scenarios), Charts()
    curves = list(_sweeps(runs, sweeps, charts))
    notes = [totals.LEGEND, *([_DELAY] if curves else []), *totals.troubles(runs)]
    cautions = savings.cautions(study.scenarios)
    body = [tag("p", tag("b", "Caution: "), caution, style="caution") for caution in cautions]
    body += _savings(study, charts)
    body += [*(tag("p", note) for note in notes), table(totals.rows(runs, sweeps))]
    delays = {name: list(map(str, run.long_delays)) for name, run in runs.items() if run.long_delays}
    body += _by_scenario(HEADING, delays)
    body += _by_scenario("What each scenario changes", changes)
    body += curves
    if not runs[BASELINE].failure:
        figures = (_change(runs, measure, charts) for measure in totals.MEASURES)
        body += [tag("h2", "Against the baseline"), tag("div", *figures, style="charts")]
    credits = dict.fromkeys(scenario.airport.credit for scenario in study.scenarios.values())
    if credit := " ".join(credits).strip():
        body.append(tag("footer", credit))
    return document(study.title, charts.data, "study", "\n".join(body))


def _savings(study: Comparison, charts: Charts) -> Iterator[Markup]:
    """Yields the table that opens the page: what each scenario saves by both methods, and its delay."""
    saved, baseline = savings.savings(study.runs), study.scenarios[BASELINE]
    if not saved:
        return
    own = baseline.settings.emissions.method
    other = next(method for method in savings.METHODS if method != own)
    columns: list[Sequence[str]] = [["", *saved]]
    for mass in savings.MASSES:
        values = [saving.masses[method][mass.key] for saving in saved.values() for method in (own, other)]
        bars = charts.bars([(value, savings.figure(value)) for value in values], is_cost=False)
        whole = savings.figure(study.runs[BASELINE].masses[own][mass.key] / 1000)
        title = tag("div", f"{mass.title} saved ", tag("small", f"{_UNITS[mass.unit]}, out of {whole}"))
        columns.append([title, *(tag("div", *bars[row : row + 2]) for row in range(0, len(bars), 2))])
    delays = [(saving.delay, savings.figure(saving.delay, signed=True)) for saving in saved.values()]
    title = tag("div", "Delay added ", tag("small", "minutes, all flights together"))
    columns.append([title, *charts.bars(delays, is_cost=True)])
    legend = f"The thick bars are {savings.METHODS[own]}, and the thin ones {savings.METHODS[other]}."
    yield tag("h2", savings.heading(baseline, is_a_year=bool(study.year)))
    yield table(list(zip(*columns, strict=True)), style="table board")
    yield from (tag("p", note) for note in [legend, *study.year, *savings.caveats(study.scenarios)])
    yield tag("h2", "All figures")


def _by_scenario(heading: str, sentences: Mapping[str, Sequence[str]]) -> Iterator[Markup]:
    """Yields a section with each scenario's sentences beside its name, folded after the first ten."""
    items = []
    for name, lines in sentences.items():
        rest = [paragraph([f"{len(lines) - 10:,} more", *lines[10:]], most=1)] if lines[10:] else []
        items += [tag("dt", name), tag("dd", paragraph(lines[:10], most=10), *rest)]
    if items:
        yield from (tag("h2", heading), tag("dl", *items))


def _change(runs: Mapping[str, Run], measure: totals.Measure, charts: Charts) -> Markup:
    """Returns a figure with a bar for each scenario's change in one measure."""
    unit, decimals = ("%", 2) if measure.relative else (measure.unit, 0)
    names, figures = [name for name in runs if name != BASELINE], []
    for name in names:
        change = totals.change(runs[name], runs[BASELINE], measure)
        figures.append((0.0, "none") if change is None else (change, f"{change:+z,.{decimals}f} {unit}"))
    bars = charts.bars(figures, is_cost=True, least=_LEAST_SPAN[unit])
    rows = [("Scenario", "Change"), *zip(names, bars, strict=True)]
    return tag("figure", tag("figcaption", f"{measure.title}, against the baseline"), table(rows, "change"))


def _sweeps(runs: Mapping[str, Run], sweeps: totals.Sweeps, charts: Charts) -> Iterator[Markup]:
    by_sweep: dict[str, list[tuple[Swept, Run]]] = defaultdict(list)
    for name, swept in sweeps.items():
        if runs[name].flights:
            by_sweep[swept.scenario].append((swept, runs[name]))
    for name, sweep in by_sweep.items():
        yield tag("h2", f"{name}: a sweep of {sweep[0][0].what}")
        yield tag("div", *_curves(sweep, charts), style="charts")


def _curves(sweep: list[tuple[Swept, Run]], charts: Charts) -> Iterator[Markup]:
    """Yields a sweep's curves, as means for a flight, so that runs with more traffic can be compared."""
    if all(swept.number is not None for swept, _ in sweep):
        sweep = sorted(sweep, key=lambda pair: pair[0].number or 0.0)
    labels, runs = [swept.value for swept, _ in sweep], [run for _, run in sweep]
    places, axis = _places([swept for swept, _ in sweep])
    delays = [run.delay / run.flights for run in runs]
    fuels = [run.totals["fuel_kg"] / run.flights for run in runs]
    dots = zip(labels, delays, fuels, strict=True)
    yield charts.curve("Fuel against delay", "kg", dots, "delay (s a flight)", is_measured=True)
    yield charts.curve("Delay", "s", zip(labels, places, delays, strict=True), axis)
    for measure in totals.MEASURES:
        if measure.key in _CURVES:
            means = [run.totals.get(measure.key, 0.0) / run.flights for run in runs]
            yield charts.curve(measure.title, measure.unit, zip(labels, places, means, strict=True), axis)


def _places(sweep: list[Swept]) -> tuple[list[float], str]:
    """Returns each value's place along the axis, and the axis's title. Names and times are evenly spaced."""
    numbers, title = [swept.number for swept in sweep if swept.number is not None], sweep[0].what
    if len(numbers) < len(sweep):
        return list(map(float, range(len(sweep)))), title
    if min(numbers) > 0 and max(numbers) >= _WIDE_RANGE * min(numbers):
        return list(map(math.log10, numbers)), f"{title} (logarithmic)"
    return numbers, title
