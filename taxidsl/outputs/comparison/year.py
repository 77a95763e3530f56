"""Scales several days of traffic, each with a weight, to one year."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

from taxidsl.domain.own_rules import DAY
from taxidsl.domain.scenario import BASELINE, Scenario
from taxidsl.outputs.comparison.run import Run

DAYS_A_YEAR = 365
Key = TypeVar("Key")


@dataclass(frozen=True)
class Day:
    """One schedule, with the study's scenarios for it. It stands for `days` days of the year."""

    name: str
    days: float
    scenarios: Mapping[str, Scenario]

    def run_name(self, scenario: str) -> str:
        return f"{scenario} on {self.name}"

    def length(self, start: float | None, end: float | None) -> int:
        """Returns how many days the schedule covers. A night that runs on past midnight is no second day."""
        times = [flight.time for flight in self.scenarios[BASELINE].between(start, end).flights]
        return max(1, round((max(times) - min(times)) / DAY)) if times else 1


def shares_of_the_year(weights: Sequence[float]) -> list[float]:
    """Returns the days of the year that each weight stands for."""
    return [DAYS_A_YEAR * weight / sum(weights) for weight in weights]


def over_the_year(
    days: Sequence[Day], runs: Mapping[str, Run], start: float | None, end: float | None
) -> dict[str, Run]:
    """Returns one run for each scenario: the weighted sum of its days, or a failure if any day failed."""
    factors, year = [day.days / day.length(start, end) for day in days], {}
    for scenario in days[0].scenarios:
        own = [runs[day.run_name(scenario)] for day in days]
        failures = [
            f"on {day.name}, {run.failure}" for day, run in zip(days, own, strict=True) if run.failure
        ]
        year[scenario] = Run(failure=failures[0]) if failures else _weighted(days, own, factors)
    return year


def _weighted(days: Sequence[Day], runs: Sequence[Run], factors: Sequence[float]) -> Run:
    def total(field: str) -> float:
        return float(sum(getattr(run, field) * factor for run, factor in zip(runs, factors, strict=True)))

    def by_key(tables: Iterable[Mapping[Key, float]]) -> dict[Key, float]:
        sums: dict[Key, float] = defaultdict(float)
        for table, factor in zip(tables, factors, strict=True):
            for key, value in table.items():
                sums[key] += value * factor
        return dict(sums)

    delays = []
    for day, run in zip(days, runs, strict=True):
        delays += [delay._replace(flight=f"{delay.flight} on {day.name}") for delay in run.long_delays]
    return Run(
        totals=by_key(run.totals for run in runs),
        unimpeded=by_key(run.unimpeded for run in runs),
        flights=round(total("flights")),
        late=round(total("late")),
        seconds=sum(run.seconds for run in runs),
        fell_back=sum(run.fell_back for run in runs),
        delay=total("delay"),
        elapsed=total("elapsed"),
        departures=round(total("departures")),
        departure_fuel=total("departure_fuel"),
        towed=round(total("towed")),
        masses={method: by_key(run.masses[method] for run in runs) for method in runs[0].masses},
        long_delays=tuple(sorted(delays, key=lambda delay: -delay.seconds)),
        fuel_at=by_key(run.fuel_at for run in runs),
        delay_at=by_key(run.delay_at for run in runs),
    )
