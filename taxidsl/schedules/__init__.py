"""Flights from CSV files and workbooks. The readers are imported only when a schedule is read."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from taxidsl.schedules.result import Schedule, ScheduledFlight
from taxidsl.schedules.spec import ScheduleSpec

if TYPE_CHECKING:
    from taxidsl.schedules.reader import Reading

__all__ = ["Schedule", "ScheduleSpec", "ScheduledFlight", "open_schedule", "spec_for"]


def open_schedule(
    path: Path, spec: ScheduleSpec, *, places: Collection[str] = (), aircraft: Collection[str] = ()
) -> "Reading":
    """Open a CSV file or a workbook. Bad input, an unreadable file included, gives diagnostics, never raises.

    `places` are the airport's nodes, runways and runway directions, and `aircraft` every name of a type,
    built-in names and IATA codes included. They serve to mend spelling only: `b12` becomes `B12`, and `6`
    becomes `06`. A name that matches none is passed on as written, so the caller checks these flights as it
    checks written ones (unknown names, repeated ids, a slot before the ready time, the limit on flights).

    Each row that is not empty gives a flight or an error, or is counted in a `skipped-rows` warning, which
    every command should show.
    """
    from taxidsl.schedules.reader import Reading

    return Reading(path, spec, places, aircraft)


def spec_for(path: Path, stated: Sequence[tuple[Path, ScheduleSpec]]) -> ScheduleSpec:
    """The mapping for `--flights path`, given the airport's own `flights from` statements.

    It is that of the statement that names this very file. Otherwise the first statement's is borrowed,
    without its `day`; a file that lacks its columns, but has the standard ones, is read by those.
    The stated files need not exist.
    """
    for written, spec in stated:
        if written.resolve() == path.resolve():
            return replace(spec, span=None)
    return replace(stated[0][1], span=None, day=None, borrowed=True) if stated else ScheduleSpec()
