"""What goes on the page of a study."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from taxidsl.domain.scenario import BASELINE, Scenario, Swept
from taxidsl.outputs.comparison import savings, totals
from taxidsl.outputs.comparison.run import Run
from taxidsl.outputs.pages.board import Bar, Board, Column
from taxidsl.outputs.pages.charts import Chart, page
from taxidsl.outputs.pages.curves import Curve, Dot

_CURVES = ("fuel_kg", "NOx_g", "taxi_time_s", "slot_deviation_s")
_DELAY = "In the curves, delay is how much later a flight ends than it would alone."
_UNITS = {"t": "tonnes", "kg": "kilograms"}
_WIDE_RANGE = 50
"""Values that span this factor, as weights do, are set out by their logarithm."""


def study_page(
    title: str,
    scenarios: Mapping[str, Scenario],
    runs: Mapping[str, Run],
    year: Sequence[str],
    changes: Mapping[str, Sequence[str]],
) -> str:
    """`year` says how the runs were scaled to one, if they were."""
    sweeps, (baseline, *others) = totals.sweeps_of(scenarios), runs
    charts = [
        Chart(
            f"{measure.title}, against the baseline",
            "%" if measure.relative else measure.unit,
            tuple((name, totals.change(runs[name], runs[baseline], measure)) for name in others),
        )
        for measure in totals.MEASURES
        if not runs[baseline].failure
    ]
    said = [(name, changes[name]) for name in others]
    by_sweep: dict[str, list[tuple[Swept, Run]]] = defaultdict(list)
    for name, swept in sweeps.items():
        if runs[name].flights:
            by_sweep[swept.scenario].append((swept, runs[name]))
    curves = [
        (f"{name}: a sweep of {found[0][0].what}", list(_curves(found))) for name, found in by_sweep.items()
    ]
    notes = [totals.LEGEND, *([_DELAY] if curves else []), *totals.troubles(runs)]
    credit = " ".join(dict.fromkeys(each.airport.credit for each in scenarios.values())).strip()
    rows, board = totals.rows(runs, sweeps), _board(scenarios, runs, year)
    return page(title, notes, rows, charts, said, curves, board, savings.cautions(scenarios), credit)


def _board(scenarios: Mapping[str, Scenario], runs: Mapping[str, Run], year: Sequence[str]) -> Board | None:
    saved = savings.savings(runs)
    if not saved:
        return None
    own = scenarios[BASELINE].settings.emissions.method
    other = next(method for method in savings.METHODS if method != own)
    columns = []
    for mass in savings.MASSES:
        pairs = [(each.masses[own][mass.key], each.masses[other][mass.key]) for each in saved.values()]
        bars = [Bar(first, savings.figure(first), second, savings.figure(second)) for first, second in pairs]
        whole = savings.figure(runs[BASELINE].masses[own][mass.key] / 1000)
        columns.append(Column(f"{mass.title} saved", f"{_UNITS[mass.unit]}, out of {whole}", bars))
    delays = [Bar(each.delay, savings.figure(each.delay, signed=True)) for each in saved.values()]
    columns.append(Column("Delay added", "minutes, all flights together", delays, is_a_cost=True))
    legend = f"The thick bars are {savings.METHODS[own]}, and the thin ones {savings.METHODS[other]}."
    heading = savings.heading(scenarios[BASELINE], is_a_year=bool(year))
    return Board(heading, list(saved), columns, [legend, *year, *savings.caveats(scenarios)])


def _curves(sweep: list[tuple[Swept, Run]]) -> Iterator[Curve]:
    """For a flight, so that runs with more traffic can stand beside those with less."""
    if all(swept.number is not None for swept, _ in sweep):
        sweep = sorted(sweep, key=lambda pair: pair[0].number or 0.0)
    values, runs = [swept.value for swept, _ in sweep], [run for _, run in sweep]
    places, axis = _places([swept for swept, _ in sweep])
    delays = [run.delay / run.flights for run in runs]
    fuels = [run.totals["fuel_kg"] / run.flights for run in runs]
    trade = tuple(map(Dot, values, delays, fuels))
    yield Curve("Fuel against delay (kg a flight)", "delay (s a flight)", "kg", trade, is_measured=True)
    yield Curve("Delay (s a flight)", axis, "s", tuple(map(Dot, values, places, delays)))
    for measure in totals.MEASURES:
        if measure.key in _CURVES:
            figures = [run.totals.get(measure.key, 0.0) / run.flights for run in runs]
            dots = tuple(map(Dot, values, places, figures))
            yield Curve(f"{measure.title} ({measure.unit} a flight)", axis, measure.unit, dots)


def _places(sweep: list[Swept]) -> tuple[list[float], str]:
    """Where each value lies along the axis, and the axis's title. Names and times are evenly spaced."""
    numbers, title = [swept.number for swept in sweep if swept.number is not None], sweep[0].what
    if len(numbers) < len(sweep):
        return list(map(float, range(len(sweep)))), title
    if min(numbers) > 0 and max(numbers) >= _WIDE_RANGE * min(numbers):
        return list(map(math.log10, numbers)), f"{title} (logarithmic)"
    return numbers, title
