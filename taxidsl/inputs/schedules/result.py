"""These records are the result of reading a schedule."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime

from taxidsl.domain.diagnostic import Diagnostic, Span
from taxidsl.domain.flight import Flight


@dataclass(frozen=True, slots=True)
class ScheduledFlight:
    """A flight from a schedule. `spans` locates the cell or default that gave each of its fields.

    An arrival's or a departure's stand and runway may be `OPEN`. The `registration` pairs it with its
    aircraft's other flight, and its stand is to be at or near the `gate`. `has_own_date` says whether the
    cell of its time holds a date. It `was_moved` if it is on another day than its row says. Its `airline` is
    the one that its row gives.
    """

    flight: Flight
    spans: Mapping[str, Span]
    registration: str = ""
    gate: str = ""
    has_own_date: bool = False
    was_moved: bool = False
    airline: str = ""


@dataclass(frozen=True, slots=True)
class Schedule:
    """A file's flights and diagnostics. If the file has dates, its times count from `midnight`."""

    flights: tuple[ScheduledFlight, ...] = ()
    diagnostics: tuple[Diagnostic, ...] = ()
    midnight: datetime | None = None
