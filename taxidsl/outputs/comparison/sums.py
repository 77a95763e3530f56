"""Adds runs up: the days of a year by their weights, and the seeds of a flown scenario to their mean."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from statistics import fmean
from typing import TypeVar

from taxidsl.domain.airport import Step
from taxidsl.outputs.comparison.intervals import by_seed
from taxidsl.outputs.comparison.run import Run
from taxidsl.outputs.explanations.long_delays import LongDelay

Key = TypeVar("Key")

_PARTS = 1_000_000
"""Sums by place are kept in whole millionths, so that the order in which seeds finish cannot change them."""


def weighted(runs: Sequence[Run], factors: Sequence[float]) -> Run:
    """Returns the sum of the runs' figures, each times its factor. Flown runs are also summed by seed."""

    def total(field: str) -> float:
        return float(sum(getattr(run, field) * factor for run, factor in zip(runs, factors, strict=True)))

    def by_key(tables: Iterable[Mapping[Key, float]]) -> dict[Key, float]:
        sums: dict[Key, float] = defaultdict(float)
        for table, factor in zip(tables, factors, strict=True):
            for key, value in table.items():
                sums[key] += value * factor
        return dict(sums)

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
        fuel_at=by_key(run.fuel_at for run in runs),
        delay_at=by_key(run.delay_at for run in runs),
        seeds=tuple(weighted(days, factors) for days in by_seed(*runs)),
    )


class Tally:
    """Collects one scenario's flown days as they finish, and keeps only the totals of each."""

    def __init__(self) -> None:
        self._days: dict[int, Run] = {}
        self._fuel_at: dict[Step, int] = defaultdict(int)
        self._delay_at: dict[Step, int] = defaultdict(int)
        self._longest: dict[str, tuple[float, int, str]] = {}

    def add(self, seed: int, run: Run) -> None:
        self._days[seed] = replace(run, fuel_at={}, delay_at={}, long_delays=())
        for sums, amounts in ((self._fuel_at, run.fuel_at), (self._delay_at, run.delay_at)):
            for place, amount in amounts.items():
                sums[place] += round(amount * _PARTS)
        for flight, seconds, cause in run.long_delays:
            lost = seconds, seed, cause
            self._longest[flight] = max(lost, self._longest.get(flight, lost))

    def mean(self) -> Run:
        """Returns the mean of the days, with each flight's longest delay. It fails if any day failed."""
        by_number = sorted(self._days.items())
        for seed, day in by_number:
            if day.failure:
                return replace(day, failure=f"with seed {seed}, {day.failure}")
        days = tuple(day for _, day in by_number)
        mean, parts = weighted(days, [1 / len(days)] * len(days)), _PARTS * len(days)
        longest = sorted(self._longest.items(), key=lambda item: (-item[1][0], item[0]))
        return replace(
            mean,
            totals={key: round(total, 6) for key, total in mean.totals.items()},
            unimpeded={key: round(total, 6) for key, total in mean.unimpeded.items()},
            late=fmean(day.late for day in days),
            towed=fmean(day.towed for day in days),
            plan_file=days[0].plan_file,
            long_delays=tuple(
                LongDelay(f"{flight} with seed {seed}", seconds, cause)
                for flight, (seconds, seed, cause) in longest
            ),
            fuel_at={place: amount / parts for place, amount in sorted(self._fuel_at.items())},
            delay_at={place: amount / parts for place, amount in sorted(self._delay_at.items())},
            seeds=days,
        )
