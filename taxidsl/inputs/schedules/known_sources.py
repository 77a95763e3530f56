"""This module recognises a table from a known source, and puts that source's mapping under the user's."""

from collections.abc import Sequence
from dataclasses import fields as record_fields
from dataclasses import replace
from pathlib import Path

from taxidsl.domain.diagnostic import Diagnostic
from taxidsl.domain.text import as_lines
from taxidsl.inputs.schedules.fields import Fields
from taxidsl.inputs.schedules.header import Header, bare_header, heading_key
from taxidsl.inputs.schedules.rows import Row, quoted
from taxidsl.inputs.schedules.spec import FIELDS, LEG_ENDS, SIDES, Column, KnownSource, ScheduleSpec, Sources


def recognised(row: Row, body: Sequence[Row], sources: Sources) -> KnownSource | None:
    """Returns the source that has this header, with its mapping cut down to the columns that are there."""
    header = bare_header(row)
    for source in sources():
        if not all(map(header.find, source.headings)):
            continue
        spec = source.spec
        columns = [replace(c, headers=tuple(filter(header.find, c.headers))) for c in spec.columns]
        if _are_enough(columns, header, body):
            present = tuple(_without_repeats(column, header) for column in columns if column.headers)
            tests = tuple(test for test in spec.filters if test.column in FIELDS or header.find(test.column))
            return replace(source, spec=replace(spec, columns=present, filters=tests))
    return None


def _are_enough(columns: Sequence[Column], header: Header, body: Sequence[Row]) -> bool:
    """Returns whether what is left of a source's columns tells each flight's kind, and holds any times."""
    ends = [column for column in columns if column.field in LEG_ENDS.values()]
    needed = [column for column in columns if column.field in ("kind", "time")]
    if not all(column.headers for column in needed):
        return False
    if ends and not any(column.headers for column in (*ends, *needed) if column.field != "time"):
        return False
    times = [i for c in needed if c.field == "time" for heading in c.headers for i in header.find(heading)]
    return not body or any(row.cell(index) for row in body for index in times)


def _without_repeats(column: Column, header: Header) -> Column:
    return replace(
        column, headers=tuple({header.find(heading): heading for heading in column.headers}.values())
    )


def over_source(own: ScheduleSpec, source: KnownSource) -> ScheduleSpec:
    """Returns the user's mapping with all that it leaves open taken from the source's."""
    shipped = source.spec
    keys = (
        each.name for each in record_fields(own) if each.name != "span" and getattr(own, each.name) is None
    )
    tested = {heading_key(test.column) for test in own.filters}
    return replace(
        own.over(shipped.columns),
        defaults=(*shipped.defaults, *own.defaults),
        offsets=(*shipped.offsets, *own.offsets),
        replacements=(*shipped.replacements, *own.replacements),
        filters=(*(test for test in shipped.filters if heading_key(test.column) not in tested), *own.filters),
        **{key: getattr(shipped, key) for key in keys},
    )


def source_note(source: KnownSource, header: Row) -> Diagnostic:
    mapping = Path(source.spec.span.file).name if source.spec.span else ""
    advice = f"by the mapping that ships as airports/schedules/{mapping}; your own keys override it"
    hint = as_lines([advice, *source.checks])
    return Diagnostic("known-source", f"this table is read as {source.name}", header.span(), hint, "note")


def with_known_places(
    spec: ScheduleSpec, source: KnownSource, fields: Fields, rows: Sequence[Row], found: list[Diagnostic]
) -> ScheduleSpec:
    """Returns the mapping without the source's stands or runways, if the airport lacks most of them.

    Such stands are read as gates. Notes on this are appended to `found`.
    """
    for field in ("stand", "runway"):
        columns = [c for c in spec.columns if c.field == field and c in source.spec.columns]
        flights = ((row, kind) for row in rows if columns for kind in fields.kinds(row) if kind in SIDES)
        cells = [cell for row, kind in flights for cell in fields.cells(row, kind, field)]
        unknown = [(index, value) for index, value in cells if value.text not in fields.names.places.names]
        if 2 * len(unknown) <= len(cells):
            continue
        spec = spec.without(field)
        if field == "stand":
            spec = spec.over(replace(column, field="gate") for column in columns)
        (index, example), header = unknown[0], fields.header.row
        fate = "they are taken for gates" if field == "stand" else "runways are assigned"
        message = f"the airport lacks most of these {field}s, such as {quoted(example.text)}, so {fate}"
        hint = f"CHECK: to use them, rename them with `map {field}`"
        found.append(Diagnostic("guessed-column", message, header.span(index), hint, "note"))
    return spec
