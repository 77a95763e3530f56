"""This module settles the mapping that a table is read by: the one given, or one that suits its headings."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from taxidsl.domain.diagnostic import Diagnostic, InputError
from taxidsl.domain.text import as_lines
from taxidsl.inputs.schedules.alaqs_movements import as_movement_table, is_movement_table
from taxidsl.inputs.schedules.contents import Contents, contents_of
from taxidsl.inputs.schedules.fields import Names
from taxidsl.inputs.schedules.guessing import turnaround_columns
from taxidsl.inputs.schedules.header import Header, header_of, header_position, wanted_headings
from taxidsl.inputs.schedules.proposal import column_blocks, has_repeats, proposal
from taxidsl.inputs.schedules.rows import Row
from taxidsl.inputs.schedules.spec import Column, ScheduleSpec


class FittedMapping(NamedTuple):
    """A table's header with the mapping that reads it. `above` is the row over the header.

    `by_headings` is set when a borrowed mapping did not fit, so that the table is read without it.
    """

    header: Header
    spec: ScheduleSpec
    above: Row | None
    by_headings: bool = False


def fit_mapping(
    rows: Sequence[Row], spec: ScheduleSpec, names: Names, file: str, found: list[Diagnostic]
) -> FittedMapping:
    """Returns the table's header and mapping. Raises InputError, often with a proposal, if none fits."""
    at = header_position(rows, wanted_headings(spec), file)
    row, above = rows[at], rows[at - 1] if at else None
    try:
        return FittedMapping(header_of(row, spec), spec, above)
    except InputError as error:
        misfit = error
    own = spec
    if spec.borrowed:
        kept = {name: getattr(spec, name) for name in ("span", "spans", "stand_in", "day_starts", "written")}
        own = ScheduleSpec(**kept)
        with suppress(InputError):
            return FittedMapping(header_of(row, own), own, above, by_headings=True)
    if own.maps("time") and not is_movement_table(row):
        raise misfit
    if is_movement_table(row):
        own = as_movement_table(own, row)
        return FittedMapping(header_of(row, own), own, above, spec.borrowed)
    table = contents_of(row, [other for other in rows[at + 1 :] if other.cells != row.cells], above)
    with suppress(InputError):
        if fit := _as_turnarounds(row, own, table, names, found):
            return FittedMapping(*fit, above, spec.borrowed)
    # A heading that the file's own mapping misspells, or that is there twice, has a better hint already.
    lacks_columns = all(
        each.code == "missing-column" and each.span == row.span() for each in misfit.diagnostics
    )
    if (lacks_columns or spec.borrowed) and (
        hint := proposal(replace(own, written=spec.written or file), row, table, names)
    ):
        if own.columns:
            raise InputError([*misfit.diagnostics[:-1], replace(misfit.diagnostics[-1], hint=hint)])
        lacking = ", ".join(diagnostic.message.split()[-1] for diagnostic in misfit.diagnostics)
        message = f"this table needs a mapping: it has no column {lacking}"
        if spec.borrowed:
            message = f"this table needs a mapping of its own: {misfit.diagnostics[0].message}"
        raise InputError([Diagnostic("missing-column", message, row.span(), hint)])
    raise misfit


def _as_turnarounds(
    row: Row, spec: ScheduleSpec, table: Sequence[Contents], names: Names, found: list[Diagnostic]
) -> tuple[Header, ScheduleSpec] | None:
    """Returns a guessed header and mapping if each row seems to hold an arrival and its departure."""
    if not (guess := turnaround_columns(table, names)):
        return None
    columns = [
        Column(field, tuple(column.heading for column in listed), row.span(), kind)
        for (kind, field), listed in guess.items()
    ]
    spec = replace(spec.over(columns), number_repeats=spec.number_repeats or has_repeats(guess))
    header = header_of(row, spec)
    if not header.turnarounds:
        return None
    hint = as_lines(["it is read by:", *column_blocks(guess)])
    found.append(Diagnostic("guessed-column", "each row is taken for a turnaround", row.span(), hint, "note"))
    return header, spec
