"""Scales several days of traffic, each with a weight, to one year."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from taxidsl.domain.own_rules import DAY
from taxidsl.domain.scenario import BASELINE, Scenario
from taxidsl.outputs.comparison.run import Run
from taxidsl.outputs.comparison.sums import weighted

DAYS_A_YEAR = 365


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
    delays = []
    for day, run in zip(days, runs, strict=True):
        delays += [delay._replace(flight=f"{delay.flight} on {day.name}") for delay in run.long_delays]
    return replace(
        weighted(runs, factors), long_delays=tuple(sorted(delays, key=lambda delay: -delay.seconds))
    )
