"""This module settles the mapping that a table is read by: the one given, a known source's, or a guess."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from taxidsl.domain.diagnostic import Diagnostic, InputError, Span
from taxidsl.domain.text import as_lines
from taxidsl.inputs.schedules import headings, questions
from taxidsl.inputs.schedules.contents import Contents, contents_of
from taxidsl.inputs.schedules.fields import Fields, Names
from taxidsl.inputs.schedules.file_formats import Sheet
from taxidsl.inputs.schedules.guessing import Guess, turnaround_columns
from taxidsl.inputs.schedules.header import Header, header_of, header_position, wanted_headings
from taxidsl.inputs.schedules.known_sources import over_source, recognised, source_note
from taxidsl.inputs.schedules.mapping_text import CHECK, name, statement
from taxidsl.inputs.schedules.proposal import column_blocks, has_repeats, proposed_lines
from taxidsl.inputs.schedules.rows import Row, refusal
from taxidsl.inputs.schedules.spec import LEG_ENDS, Column, KnownSource, ScheduleSpec, Sources

_LENT_ANYWAY = ("span", "spans", "stand_in", "day_starts", "written")


class FittedMapping(NamedTuple):
    """A table's header with the mapping that reads it, the `source` that is under that, and `notes` on it.

    `by_headings` is set when a borrowed mapping did not fit, so that the table is read without it.
    """

    header: Header
    spec: ScheduleSpec
    by_headings: bool = False
    source: KnownSource | None = None
    notes: tuple[Diagnostic, ...] = ()


@dataclass(frozen=True)
class Table:
    """A sheet whose header is the row `at` this index."""

    sheet: Sheet
    at: int
    file: str

    @property
    def row(self) -> Row:
        return self.sheet.rows[self.at]

    @property
    def above(self) -> Row | None:
        return self.sheet.rows[self.at - 1] if self.at else None

    @cached_property
    def body(self) -> list[Row]:
        return [row for row in self.sheet.rows[self.at + 1 :] if row.cells != self.row.cells]

    @cached_property
    def contents(self) -> list[Contents]:
        return contents_of(self.row, self.body, self.above)


def table_of(sheet: Sheet, spec: ScheduleSpec, file: str) -> Table:
    return Table(sheet, header_position(sheet.rows, wanted_headings(spec), file), file)


def fit_mapping(table: Table, spec: ScheduleSpec, names: Names, sources: Sources) -> FittedMapping:
    """Returns the table's header and mapping. Raises InputError, often with a proposal, if none fits."""
    fitted = _fitted(table, spec, names, sources)
    return fitted if table.sheet.is_ssim else _settled(fitted, table, spec, names)


def _fitted(table: Table, spec: ScheduleSpec, names: Names, sources: Sources) -> FittedMapping:
    try:
        return FittedMapping(header_of(table.row, spec), spec)
    except InputError as error:
        misfit = error
    own = spec
    if spec.borrowed:
        own = ScheduleSpec(**{key: getattr(spec, key) for key in _LENT_ANYWAY})
        with suppress(InputError):
            return FittedMapping(header_of(table.row, own), own, by_headings=True)
    if source := recognised(table.row, table.body, sources):
        if spec.borrowed and not spec.maps("time"):  # it was written for another table of this source
            with suppress(InputError):
                return _by_source(table, spec, source, by_headings=False)
        return _by_source(table, own, source, spec.borrowed)
    if own.maps("time"):
        raise misfit
    if spec.borrowed and not spec.maps("time"):
        own = replace(own, turnarounds=spec.turnarounds)
    with suppress(InputError):
        if not own.airport and (fitted := _as_turnarounds(table, own, names)):
            return fitted._replace(by_headings=spec.borrowed)
    raise _with_proposal(misfit, table, own, names, spec.borrowed)


def _by_source(table: Table, spec: ScheduleSpec, source: KnownSource, by_headings: bool) -> FittedMapping:
    spec = over_source(spec, source)
    return FittedMapping(
        header_of(table.row, spec), spec, by_headings, source, (source_note(source, table.row),)
    )


def _as_turnarounds(table: Table, spec: ScheduleSpec, names: Names) -> FittedMapping | None:
    """Returns a guessed mapping if each row seems to hold an arrival and a departure."""
    if not (guess := turnaround_columns(table.contents, names, is_stated=spec.turnarounds is not None)):
        return None
    guess = _without_unasked(guess, spec)
    span = table.row.span()
    columns = [
        Column(field, tuple(column.heading for column in listed), span, kind)
        for (kind, field), listed in guess.items()
    ]
    spec = replace(spec.over(columns), number_repeats=spec.number_repeats or has_repeats(guess))
    lines = list(column_blocks(guess, table.contents))
    if (time_format := guess["arrival", "time"][0].time_format) in (
        "minutes",
        "seconds",
    ) and not spec.time_format:
        spec = replace(spec, time_format=time_format)
        lines.append(f"time_format: {time_format}{CHECK}since midnight")
    for (_, field), (column, *_) in guess.items():
        if field == "slot" and column.says(headings.CTOT):
            lines.append(f"# CHECK: a slot is a fixed time; for a window, write ctot: {name(column.heading)}")
    header = header_of(table.row, spec)
    if not header.turnarounds:
        return None
    message = "each row is taken for a turnaround"
    if spec.turnarounds is None:
        lines.append(f"turnarounds: yes{CHECK}or no, if these are two lists side by side")
    elif not spec.turnarounds:
        message = "the rows are taken for two lists side by side"
    note = Diagnostic("guessed-column", message, span, as_lines(["it is read by:", *lines]), "note")
    return FittedMapping(header, spec, notes=(note,))


def _without_unasked(guess: Guess, spec: ScheduleSpec) -> Guess:
    """Returns a guess that renames no flight, and takes a CTOT for a slot unless the mapping has `ctot`.

    Nobody has agreed to this guess, so it has to give what released files rely on.
    """
    kept = {key: columns for key, columns in guess.items() if key[1] not in ("airline", "ctot")}
    for (kind, field), columns in guess.items():
        if field == "ctot" and not spec.maps("ctot"):
            rivals = [*columns, *kept.get((kind, "slot"), ())]
            kept[kind, "slot"] = [min(rivals, key=lambda column: column.index)]
    return kept


def _with_proposal(
    misfit: InputError, table: Table, spec: ScheduleSpec, names: Names, is_borrowed: bool
) -> InputError:
    """Returns the error for a table that its mapping does not fit, with a better mapping if there is one."""
    span, errors = table.row.span(), misfit.diagnostics
    # A heading that the file's own mapping misspells, or that is there twice, has a better hint already.
    lacks_columns = all(each.code == "missing-column" and each.span == span for each in errors)
    lines = proposed_lines(spec, table.row, table.contents, names) if lacks_columns or is_borrowed else []
    if not lines:
        return misfit
    if table.sheet.code_page and not all(map(str.isascii, lines)):
        lines.insert(0, f"encoding: {name(table.sheet.code_page)}{CHECK}a guess: do the headings read well?")
    hint = statement(spec, table.file, lines)
    if spec.columns:
        return InputError([*errors[:-1], replace(errors[-1], hint=hint)])
    message = (
        f"this table needs a mapping: it has no column {', '.join(e.message.split()[-1] for e in errors)}"
    )
    if is_borrowed:
        message = f"this table needs a mapping of its own: {errors[0].message}"
    return refusal("missing-column", message, span, hint)


def _settled(fitted: FittedMapping, table: Table, own: ScheduleSpec, names: Names) -> FittedMapping:
    """Returns the mapping with the airport of a table of legs. Raises InputError if the user has to choose.

    `own` is the part of the mapping that the user wrote.
    """
    header, spec, lines = fitted.header, fitted.spec, []
    if header.legs and table.body:
        fields = Fields(header, spec, names)
        rows = [{fields.station(row, kind) for kind in LEG_ENDS} - {""} for row in table.body]
        airports = Counter(airport for row in rows for airport in sorted(row))
        if spec.airport and spec.airport.upper() not in airports:
            raise questions.unknown_airport(spec, airports, table.file)
        spec = replace(spec, airport=spec.airport or questions.only_airport(airports, sum(map(bool, rows))))
        if airports and not spec.airport:
            lines.append(questions.airport_line(airports))
    elif spec.airport and not (header.legs or spec.borrowed):
        message = "`airport` chooses among legs, and this mapping names no `origin` or `destination`"
        hint = "write, for example: columns { origin: From, destination: To }"
        raise refusal("bad-mapping", message, spec.spans.get("airport") or Span(table.file), hint)
    if fitted.source and not spec.dates:
        dated = [c for c in table.contents if c.index in (header.columns("date") or header.columns("time"))]
        lines += questions.date_lines(dated[0], spec.date_order) if dated else ()
    if lines:
        what = f"this is {fitted.source.name}" if fitted.source else "this is a table of legs"
        keys = " and ".join(f"`{line.partition(':')[0]}`" for line in lines)
        hint = statement(own, table.file, lines) if fitted.source else as_lines(["add to it:", *lines])
        raise refusal("bad-mapping", f"{what}: the mapping has to give {keys}", table.row.span(), hint)
    return fitted._replace(spec=spec)
