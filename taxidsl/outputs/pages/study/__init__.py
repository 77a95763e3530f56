"""Writes the page of a study. Its text and tables are markup, and a script adds the bars and curves."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from operator import attrgetter

from taxidsl.domain.scenario import BASELINE
from taxidsl.outputs.comparison import savings, totals
from taxidsl.outputs.comparison.capacity import Capacity
from taxidsl.outputs.comparison.intervals import shown
from taxidsl.outputs.comparison.run import Run
from taxidsl.outputs.comparison.study import Comparison
from taxidsl.outputs.explanations.long_delays import HEADING
from taxidsl.outputs.pages.html_file import document
from taxidsl.outputs.pages.markup import Markup, paragraph, table, tag
from taxidsl.outputs.pages.study.change_maps import LEGEND, change_maps
from taxidsl.outputs.pages.study.charts import Charts, figure_cell
from taxidsl.outputs.pages.study.curves import capacity_section, sweep_sections

_UNITS = {"t": ("kilograms", "tonnes"), "kg": ("grams", "kilograms")}
_LEAST_SPAN = {"%": 0.1, "s": 10.0}
"""The least range of a bar chart, so that changes too small to print are too small to see."""
_MOST_IN_KILOGRAMS = 10_000
_MOST_COLUMNS = 9
"""So many columns of figures fit across upright A4."""


def study_page(
    study: Comparison, changes: Mapping[str, Sequence[str]], limits: Sequence[Capacity] = ()
) -> str:
    """Returns the page. `changes` has the sentences that say how each scenario differs from the baseline."""
    runs, charts = study.runs, Charts()
    cautions = savings.cautions(study.scenarios)
    body = [tag("p", tag("b", "Caution: "), caution, style="caution") for caution in cautions]
    body += (tag("p", sentence) for sentence in totals.on_chance(runs))
    body += (capacity_section(capacity, charts) for capacity in limits)
    body += _savings(study, charts)
    body += _by_scenario("What each scenario changes", changes)
    body += _maps(study)
    body += [tag("h2", "All figures"), *(tag("p", note) for note in [totals.LEGEND, *totals.troubles(runs)])]
    body += _in_parts(totals.rows(runs, totals.sweeps_of(study.scenarios), totals.duration))
    delays = {name: list(map(str, run.long_delays)) for name, run in runs.items() if run.long_delays}
    body += _by_scenario(HEADING, delays)
    body += sweep_sections(study, charts)
    if not runs[BASELINE].failure:
        figures = (_change(runs, measure, charts) for measure in totals.MEASURES)
        body += [tag("h2", "Against the baseline"), tag("div", *figures, style="charts")]
    credits = dict.fromkeys(scenario.airport.credit for scenario in study.scenarios.values())
    if credit := " ".join(credits).strip():
        body.append(tag("footer", credit))
    return document(study.title, charts.data, "study", "\n".join(body))


def _savings(study: Comparison, charts: Charts) -> Iterator[Markup]:
    """Yields the opening table: what each scenario saves by both methods, and its cost in time."""
    saved, baseline = savings.savings(study.runs), study.scenarios[BASELINE]
    if not saved:
        return
    own = baseline.settings.emissions.method
    other = next(method for method in savings.METHODS if method != own)
    columns: list[Sequence[str]] = [["", *saved]]
    is_small = study.runs[BASELINE].masses[own]["fuel_kg"] < _MOST_IN_KILOGRAMS
    for mass in savings.MASSES:
        whole = study.runs[BASELINE].masses[own][mass.key] / 1000
        factor, unit = (1000, _UNITS[mass.unit][0]) if is_small else (1, _UNITS[mass.unit][1])
        parts = [partial(savings.mass_saved, method, mass.key) for method in (own, other)]
        write = partial(_scaled, factor)
        figures = [
            (factor * part(each), each.shown(part, write)) for each in saved.values() for part in parts
        ]
        bars = charts.bars(figures, is_cost=False, least=factor * whole * _LEAST_SPAN["%"] / 100)
        out_of = tag("small", f"{unit}, out of {savings.figure(factor * whole)}")
        pairs = (tag("div", *bars[row : row + 2]) for row in range(0, len(bars), 2))
        columns.append([tag("div", f"{mass.title} saved ", out_of), *pairs])
    for title, field in (("Delay added ", "delay"), ("Time added ", "time")):
        added = [(getattr(each, field), each.shown(attrgetter(field), _added)) for each in saved.values()]
        bars = charts.bars(added, is_cost=True, least=60)
        columns.append([tag("div", title, tag("small", "for each flight")), *bars])
    legend = f"The thick bars are {savings.METHODS[own]}, and the thin ones {savings.METHODS[other]}."
    yield tag("h2", savings.heading(baseline, is_a_year=bool(study.year)))
    yield table(list(zip(*columns, strict=True)), style="table board")
    yield from (tag("p", note) for note in [legend, *study.year, *savings.caveats(study.scenarios)])


def _scaled(factor: float, value: float) -> str:
    return savings.figure(factor * value)


def _added(seconds: float) -> str:
    return totals.duration(seconds, signed=True)


def _maps(study: Comparison) -> Iterator[Markup]:
    """Yields a section with the maps of each scenario that alters the layout or the rules."""
    opening = [tag("h2", "Where is the change?"), tag("p", LEGEND)]
    for name in study.scenarios:
        if maps := change_maps(study, name):
            yield tag("section", *opening, tag("h3", name), tag("div", *maps, style="charts"))
            opening = []


def _in_parts(rows: Sequence[Sequence[str]]) -> Iterator[Markup]:
    """Yields a wide table as several of about equal width, each with the first column."""
    count = len(rows[0]) - 1
    each = math.ceil(count / math.ceil(count / _MOST_COLUMNS))
    for first in range(1, count + 1, each):
        heading, *body = ([row[0], *row[first : first + each]] for row in rows)
        yield table([heading, *([name, *map(figure_cell, cells)] for name, *cells in body)])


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
    unit = "%" if measure.relative else measure.unit
    names, figures = [name for name in runs if name != BASELINE], []
    for name in names:
        change = totals.change(runs[name], runs[BASELINE], measure)
        if change is None:
            figures.append((0.0, "none"))
        else:
            margin = totals.change_margin(runs[name], runs[BASELINE], measure)
            write = "{:+z,.2f} %".format if unit == "%" else _added
            figures.append((change, shown(change, margin, write, is_difference=True)))
    bars = charts.bars(figures, is_cost=True, least=_LEAST_SPAN[unit])
    rows = [("Scenario", "Change"), *zip(names, bars, strict=True)]
    return tag("figure", tag("figcaption", measure.title), table(rows, "change"))
