"""This package reads flights from CSV, .xlsx and SSIM files. Its readers are imported only when needed."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from taxidsl.domain.stand_names import stand_aliases
from taxidsl.inputs.schedules.result import Schedule, ScheduledFlight
from taxidsl.inputs.schedules.spec import ScheduleSpec, Sources

if TYPE_CHECKING:
    from taxidsl.inputs.schedules.reader import Reading

__all__ = ["Schedule", "ScheduleSpec", "ScheduledFlight", "open_schedule", "specs_for"]


def open_schedule(
    path: Path,
    spec: ScheduleSpec,
    *,
    places: Collection[str] = (),
    stands: Collection[str] = (),
    aircraft: Collection[str] = (),
    sources: Sources = tuple,
) -> "Reading":
    """Opens a schedule. It never raises: bad input, even an unreadable file, gives diagnostics.

    `places` are the airport's nodes, runways and runway directions, and `aircraft` every name of a type,
    built-in names and IATA codes included. They tell what a column holds, and mend spelling: `b12` becomes
    `B12`, and `6` becomes `06`. A name that matches none is passed on as written, so the caller checks these
    flights as it checks written ones (unknown names, repeated ids, a slot before the ready time, the limit).
    A table that `spec` cannot read may be one of the known `sources`.

    Each row that is not empty gives a flight or an error, or is counted in a `skipped-rows` warning, which
    every command should show.
    """
    from taxidsl.inputs.schedules.fields import Names, Spelling
    from taxidsl.inputs.schedules.reader import Reading

    return Reading(
        path, spec, Names(Spelling(places, stand_aliases(stands)), stands, Spelling(aircraft)), sources
    )


def specs_for(path: Path, stated: Sequence[tuple[Path, ScheduleSpec]]) -> list[ScheduleSpec]:
    """Returns the mappings for `--flights path`, given the airport's own `flights from` statements.

    They are those of the statements that name this very file. Otherwise those of the first file are borrowed,
    without their `day`; a file that lacks their columns is read by its headings. A file has several mappings
    where one reads its arrivals and another its departures. The stated files need not exist.
    """
    if own := [replace(spec, span=None) for written, spec in stated if written.resolve() == path.resolve()]:
        return own
    lent = [spec for written, spec in stated if written == stated[0][0]]
    return [replace(spec, span=None, day=None, borrowed=True) for spec in lent] or [ScheduleSpec()]
