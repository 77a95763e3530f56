"""What reading a schedule gives."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime

from taxidsl.domain.diagnostic import Diagnostic, Span
from taxidsl.domain.flight import Flight


@dataclass(frozen=True, slots=True)
class ScheduledFlight:
    """`spans` has the cell, or the default, that each field of `Flight` came from, by its name.

    An arrival's or a departure's stand and runway may be `OPEN`. The `registration` pairs it with its
    aircraft's other flight, and its stand is to be at or near the `gate`.
    It `has_own_date` if the cell of its time has one.
    """

    flight: Flight
    spans: Mapping[str, Span]
    registration: str = ""
    gate: str = ""
    has_own_date: bool = False


@dataclass(frozen=True, slots=True)
class Schedule:
    """`midnight` is the first, from which its times count, if it has dates."""

    flights: tuple[ScheduledFlight, ...] = ()
    diagnostics: tuple[Diagnostic, ...] = ()
    midnight: datetime | None = None
