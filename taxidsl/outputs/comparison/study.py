"""What `compare` shows: the runs as they were planned, or scaled to a year."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from taxidsl.domain.scenario import BASELINE, Scenario
from taxidsl.domain.text import visible
from taxidsl.outputs.comparison import savings, totals
from taxidsl.outputs.comparison.run import Run
from taxidsl.outputs.comparison.year import DAYS_A_YEAR, Day, over_the_year
from taxidsl.verification.verdict import counted, period_text

Period = tuple[float | None, float | None]


@dataclass(frozen=True)
class Comparison:
    """`records` are the rows of the CSV file. `year` has a sentence for each day that a year is made of."""

    title: str
    scenarios: Mapping[str, Scenario]
    runs: Mapping[str, Run]
    records: list[dict[str, str | float | None]]
    year: Sequence[str] = ()

    def as_text(self) -> str:
        parts = [
            "\n".join(map(visible, [self.title, *self.year])),
            totals.as_text(totals.rows(self.runs, totals.sweeps_of(self.scenarios))),
            totals.LEGEND,
        ]
        baseline, saved = self.scenarios[BASELINE], savings.savings(self.runs)
        if saved and (baseline.is_practice or self.year):
            heading = savings.heading(baseline, is_a_year=bool(self.year))
            parts += [
                f"{heading}:",
                totals.as_text(savings.rows(saved)),
                "\n".join(savings.caveats(self.scenarios)),
            ]
        return "\n\n".join(parts)


def as_planned(scenarios: Mapping[str, Scenario], runs: Mapping[str, Run], period: Period) -> Comparison:
    baseline = scenarios[BASELINE].between(*period)
    title = f"{baseline.airport.name}: {counted(len(baseline.flights), 'flight')} {period_text(period)}"
    return Comparison(title, scenarios, runs, totals.records(runs, totals.sweeps_of(scenarios)))


def of_a_year(days: Sequence[Day], runs: Mapping[str, Run], period: Period) -> Comparison:
    """The CSV file has the year's rows first, and then each day's."""
    scenarios, year = days[0].scenarios, over_the_year(days, runs, *period)
    sweeps, said = totals.sweeps_of(scenarios), []
    records = [{**record, "day": "year", "days": DAYS_A_YEAR} for record in totals.records(year, sweeps)]
    for day in days:
        own = {name: runs[day.run_name(name)] for name in scenarios}
        records += [
            {**record, "day": day.name, "days": round(day.days, 6)} for record in totals.records(own, sweeps)
        ]
        flights, length = len(day.scenarios[BASELINE].between(*period).flights), day.length(*period)
        over = f" over {length} days" if length > 1 else ""
        said.append(f"{day.name}, with {counted(flights, 'flight')}{over}, stands for {day.days:.4g} days.")
    hours = "" if period == (None, None) else f", {period_text(period)} on each day"
    return Comparison(f"{scenarios[BASELINE].airport.name}: a year{hours}", scenarios, year, records, said)
