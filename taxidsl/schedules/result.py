"""What reading a schedule gives."""

from collections.abc import Mapping
from dataclasses import dataclass

from taxidsl.domain.diagnostic import Diagnostic, Span
from taxidsl.domain.flight import Flight


@dataclass(frozen=True, slots=True)
class ScheduledFlight:
    """`spans` has the cell, or the default, that each field of `Flight` came from, by its name."""

    flight: Flight
    spans: Mapping[str, Span]


@dataclass(frozen=True, slots=True)
class Schedule:
    flights: tuple[ScheduledFlight, ...] = ()
    diagnostics: tuple[Diagnostic, ...] = ()
