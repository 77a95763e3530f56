"""Gathers what `compare` shows: the runs as they were planned, or scaled to a year."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from taxidsl.domain.scenario import BASELINE, Scenario
from taxidsl.domain.text import as_lines, counted, visible
from taxidsl.outputs.comparison import savings, totals
from taxidsl.outputs.comparison.records import Record, records
from taxidsl.outputs.comparison.run import Run
from taxidsl.outputs.comparison.year import DAYS_A_YEAR, Day, over_the_year
from taxidsl.outputs.explanations.long_delays import HEADING, listed
from taxidsl.outputs.summary import aligned
from taxidsl.verification.verdict import period_text

Period = tuple[float | None, float | None]

_MOST_DELAYS = 5


@dataclass(frozen=True)
class Comparison:
    """A finished study. `records` are the rows of its CSV file, and `year` has a sentence on each day."""

    title: str
    scenarios: Mapping[str, Scenario]
    runs: Mapping[str, Run]
    records: list[Record]
    year: Sequence[str] = ()

    def as_text(self) -> str:
        """Returns what `taxidsl compare` prints."""
        rows = totals.rows(self.runs, totals.sweeps_of(self.scenarios))
        parts = [[self.title, *self.year], _aligned(rows), [totals.LEGEND, *totals.on_chance(self.runs)]]
        baseline, saved = self.scenarios[BASELINE], savings.savings(self.runs)
        if saved and (baseline.is_practice or self.year):
            heading = savings.heading(baseline, is_a_year=bool(self.year))
            parts += [[f"{heading}:"], _aligned(savings.rows(saved)), savings.caveats(self.scenarios)]
        for name, run in self.runs.items():
            parts.append(list(listed(run.long_delays, _MOST_DELAYS, f"{HEADING} in {name}")))
        return "\n\n".join(as_lines(lines) for lines in parts if lines)


def _aligned(rows: list[list[str]]) -> list[str]:
    return list(aligned([[visible(cell) for cell in row] for row in rows], gap=2))


def as_planned(scenarios: Mapping[str, Scenario], runs: Mapping[str, Run], period: Period) -> Comparison:
    """Returns the comparison of the runs just as they are."""
    baseline = scenarios[BASELINE].between(*period)
    title = f"{baseline.airport.name}: {counted(len(baseline.flights), 'flight')} {period_text(period)}"
    return Comparison(title, scenarios, runs, records(runs, totals.sweeps_of(scenarios)))


def of_a_year(days: Sequence[Day], runs: Mapping[str, Run], period: Period) -> Comparison:
    """Returns the comparison of a year. Its records have the year's rows first, and then each day's."""
    scenarios, year = days[0].scenarios, over_the_year(days, runs, *period)
    sweeps, said = totals.sweeps_of(scenarios), []
    rows = [{**record, "day": "year", "days": DAYS_A_YEAR} for record in records(year, sweeps)]
    for day in days:
        own = {name: runs[day.run_name(name)] for name in scenarios}
        rows += [{**record, "day": day.name, "days": round(day.days, 6)} for record in records(own, sweeps)]
        flights, length = len(day.scenarios[BASELINE].between(*period).flights), day.length(*period)
        over = f" over {length} days" if length > 1 else ""
        said.append(f"{day.name}, with {counted(flights, 'flight')}{over}, stands for {day.days:.4g} days.")
    hours = "" if period == (None, None) else f", {period_text(period)} on each day"
    return Comparison(f"{scenarios[BASELINE].airport.name}: a year{hours}", scenarios, year, rows, said)
