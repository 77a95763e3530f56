"""Holds the figures of one planned scenario."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from taxidsl.domain.airport import Step
from taxidsl.domain.diagnostic import Diagnostic
from taxidsl.outputs.explanations.long_delays import LongDelay


@dataclass(frozen=True)
class Run:
    """The result of planning one scenario. A run that failed has a `failure`, and no figures.

    `fell_back` counts the windows in which the search gave up, so that the totals may be needlessly high.
    `delay` sums the seconds by which each flight ends later than it would alone, and `elapsed` those from its
    ready or exit time to its end. `masses` has the totals by each method of counting. `fuel_at` and
    `delay_at` say where fuel is burnt and delay arises, as `hotspots.by_place` does.

    A flown scenario's figures are the means of its `seeds`, which has the totals of each flown day in order.
    """

    totals: Mapping[str, float] = field(default_factory=dict)
    unimpeded: Mapping[str, float] = field(default_factory=dict)
    flights: int = 0
    late: float = 0
    seconds: float = 0.0
    plan_file: Path | None = None
    failure: str = ""
    diagnostics: tuple[Diagnostic, ...] = ()
    fell_back: int = 0
    delay: float = 0.0
    elapsed: float = 0.0
    departures: int = 0
    departure_fuel: float = 0.0
    towed: float = 0
    masses: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    long_delays: tuple[LongDelay, ...] = ()
    fuel_at: Mapping[Step, float] = field(default_factory=dict)
    delay_at: Mapping[Step, float] = field(default_factory=dict)
    seeds: tuple["Run", ...] = ()
