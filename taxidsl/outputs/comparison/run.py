"""The figures of one planned scenario."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from taxidsl.domain.diagnostic import Diagnostic


@dataclass(frozen=True)
class Run:
    """One scenario's result. One that failed has a `failure`, and no figures.

    `fell_back` counts the windows in which the search gave up, so that the totals may be needlessly high.
    `delay` is the seconds by which its flights together end later than each would alone, and `elapsed`
    those from their ready or exit times to their ends. `masses` are its totals by each method.
    """

    totals: Mapping[str, float] = field(default_factory=dict)
    unimpeded: Mapping[str, float] = field(default_factory=dict)
    flights: int = 0
    late: int = 0
    seconds: float = 0.0
    plan_file: Path | None = None
    failure: str = ""
    diagnostics: tuple[Diagnostic, ...] = ()
    fell_back: int = 0
    delay: float = 0.0
    elapsed: float = 0.0
    departures: int = 0
    departure_fuel: float = 0.0
    towed: int = 0
    masses: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
