"""What reading a schedule gives."""

from collections.abc import Mapping
from dataclasses import dataclass

from taxidsl.domain.diagnostic import Diagnostic, Span
from taxidsl.domain.flight import Flight


@dataclass(frozen=True, slots=True)
class ScheduledFlight:
    """`spans` has an entry for each field of `Flight`, by its name: the cell, or the default, it came from."""

    flight: Flight
    spans: Mapping[str, Span]


@dataclass(frozen=True, slots=True)
class Schedule:
    flights: tuple[ScheduledFlight, ...] = ()
    diagnostics: tuple[Diagnostic, ...] = ()
