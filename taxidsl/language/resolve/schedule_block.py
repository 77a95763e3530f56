"""Reads the block of a `flights from` statement, and the flights of the schedule that it names."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast, get_args

from taxidsl.domain import limits
from taxidsl.domain.diagnostic import InputError
from taxidsl.domain.flight import Kind
from taxidsl.domain.text import either
from taxidsl.files.disk import shipped
from taxidsl.inputs.schedules import Schedule, ScheduleSpec, open_schedule, specs_for
from taxidsl.inputs.schedules import spec as parts
from taxidsl.language import keys
from taxidsl.language.diagnostics.findings import Findings
from taxidsl.language.keys import Key, Keys
from taxidsl.language.resolve.blocks import read_block
from taxidsl.language.resolve.flights import Known, Listed
from taxidsl.language.syntax.parser import parse
from taxidsl.language.syntax.tree import FLIGHT_KINDS, Section, Source, Statement, Word, beside

if TYPE_CHECKING:
    from taxidsl.inputs.schedules.reader import Reading

SCHEDULE: Keys = {
    **dict.fromkeys(("sheet", "encoding", "zone", "written_in", "day", "airport", "stand_in"), keys.NAME),
    "dates": keys.NAMES,
    "day_starts": keys.TIME,
    "date_order": Key("name", choices=("day_first", "month_first")),
    "time_format": Key("name", choices=get_args(parts.TimeFormat)),
    "number_repeats": keys.SWITCH,
    "turnarounds": keys.SWITCH,
}
_KEEP: Keys = {
    **dict.fromkeys(parts.TESTS, keys.NAMES),
    "filled": keys.SWITCH,
    "for": Key("name", choices=FLIGHT_KINDS),
}
SECTIONS: dict[str, tuple[str, Keys]] = {
    "columns": ("columns", dict.fromkeys(parts.MAPPED_FIELDS, keys.NAMES)),
    "defaults": ("defaults", dict.fromkeys(parts.DEFAULT_FIELDS, keys.NAME)),
    "offsets": ("offsets", dict.fromkeys(parts.TIME_FIELDS, keys.OFFSET)),
    "map": ("replacements", {}),
    "keep": ("filters", _KEEP),
}
"""Each nested block's field in `ScheduleSpec`, and its keys."""


def schedules_of(
    statements: list[Statement],
    instead: Path | None,
    known: Known,
    written: int,
    findings: Findings,
    lenders: Sequence[Statement] = (),
    folder: Path = Path(),
) -> list[Listed]:
    """Returns the flights of the schedules that these statements name, or of the one to read `instead`.

    The `written` flights of the .tx files count towards the limit. A statement without a block borrows
    its mapping from the `lenders`, as `instead` does. `folder` is that of the airport's file.
    """
    errors = findings.errors
    stated = [(beside(statement.title), _spec(statement, findings)) for statement in statements]
    lent = [(beside(lender.title), _spec(lender, findings)) for lender in lenders]
    if findings.errors > errors or findings.flights_missing:
        findings.flights_missing = True
        return []
    # One file is read by one mapping, or by several that it borrows together.
    files: list[tuple[Path, list[ScheduleSpec]]] = []
    for statement, (path, spec) in zip(statements, stated, strict=True):
        specs = specs_for(path, lent) if lent and not statement.block else [spec]
        files.append((path, [replace(each, span=spec.span, written=spec.written) for each in specs]))
    if instead is not None:
        name = _as_written(instead, folder)
        files = [(instead, [replace(spec, written=name) for spec in specs_for(instead, stated)])]
    entries: list[Listed] = []
    for schedule in _read(files, known, limits.FLIGHTS - written, findings):
        for diagnostic in schedule.diagnostics:
            findings.add(diagnostic)
            findings.flights_missing |= diagnostic.level == "error"
        day = schedule.midnight.date() if schedule.midnight else None
        entries += [
            Listed(row.flight, row.spans, True, row.registration, row.gate, day, row.airline)
            for row in schedule.flights
        ]
    return entries


def _read(
    files: Sequence[tuple[Path, list[ScheduleSpec]]], known: Known, room: int, findings: Findings
) -> list[Schedule]:
    if not files:
        return []
    from taxidsl.inputs.schedules.summary import summary_of
    from taxidsl.inputs.schedules.together import aware_of_each_other, in_step

    stands = {name for name, node in known.airport.nodes.items() if node.is_stand}
    aware = iter(aware_of_each_other([(path, spec) for path, specs in files for spec in specs]))
    readings: list[Reading] = []
    opened = []
    for count, (_, specs) in enumerate(files):
        first = len(readings)
        for path, spec in list(islice(aware, len(specs))):
            if spec.span and count >= limits.FILES:
                findings.refuse(f"the input has more than {limits.FILES:,} files", spec.span)
            reading = open_schedule(
                path, spec, places=known.ends, stands=stands, aircraft=known.aircraft, sources=known_sources
            )
            if spec.borrowed and any(map(reading.repeats, readings[first:])):
                continue  # the mappings were for sheets that this file does not have
            readings.append(reading)
            opened.append((path, spec))
            rows = reading.rows
            if len(rows) > room >= 0:
                findings.too_many("flights", limits.FLIGHTS, rows[room].span())
            room -= len(rows)
            if reading.by_headings:
                break  # it is read whole, and a second mapping would read it again
    schedules, taken = [], set[str]()
    while readings:  # each lets go of its rows in turn
        schedules.append(readings.pop(0).schedule(taken))
        taken.update(row.flight.id for row in schedules[-1].flights)
    schedules = in_step(opened, schedules)
    for (path, _), schedule in zip(opened, schedules, strict=True):
        if schedule.flights and all(each.level != "error" for each in schedule.diagnostics):
            findings.add(summary_of(schedule, str(path)))
    return schedules


@cache
def known_sources() -> list[parts.KnownSource]:
    """Returns the mappings in `airports/schedules`. Raises InputError if one of them has a mistake.

    Each file has one `flights from` statement, whose name is the source's and whose `headings` tell it.
    """
    sources, findings = [], Findings()
    for path in sorted((shipped("airports") / "schedules").glob("*.tx")):
        text = path.read_text(encoding="utf-8")
        for statement, _ in parse(Source(str(path), text), findings):
            if isinstance(statement, Statement):
                telling = tuple(item for item in statement.block if item.key.text == "headings")
                given = read_block(telling, {"headings": keys.NAMES}, "a source", findings)
                given.require(["headings"], "a source", statement.title, findings)
                rest = statement._replace(
                    block=tuple(item for item in statement.block if item not in telling)
                )
                headings = tuple(word.text for word in given.values.get("headings", ()))
                checks = tuple(re.findall(r"# (CHECK: .*)", text))
                sources.append(
                    parts.KnownSource(statement.title.text, headings, _spec(rest, findings), checks)
                )
    if findings.errors:
        raise InputError(findings.sorted())
    return sources


def _as_written(path: Path, folder: Path) -> str:
    """Returns the path as a file in `folder` would write it."""
    return (path if path.is_absolute() else Path(os.path.relpath(path, folder.absolute()))).as_posix()


def _spec(statement: Statement, findings: Findings) -> ScheduleSpec:
    given = read_block(statement.block, SCHEDULE, "a schedule", findings, nested=SECTIONS)
    values: dict[str, Any] = {key: v.text if isinstance(v, Word) else v for key, v in given.values.items()}
    if "dates" in values:
        values["dates"] = tuple(word.text for word in values["dates"])
    spans = {key: word.span for key, word in given.written.items()}
    # Blocks with the same heading are one block, so that a key repeated across them is noticed.
    merged: dict[tuple[str, str], list[Section]] = {}
    for section in given.sections:
        merged.setdefault((section.key.text, section.label.text if section.label else ""), []).append(section)
    records: dict[str, list[Any]] = {field: [] for field, _ in SECTIONS.values()}
    for alike in merged.values():
        section = alike[0]._replace(block=tuple(item for part in alike for item in part.block))
        if _is_labelled_well(section, findings):
            records[SECTIONS[section.key.text][0]] += _records(section, findings)
    values |= {field: tuple(found) for field, found in records.items()}
    return replace(ScheduleSpec(statement.title.span, spans=spans, written=statement.title.text), **values)


def _is_labelled_well(section: Section, findings: Findings) -> bool:
    name, label = section.key.text, section.label
    choices = parts.MAPPED_FIELDS if name == "map" else FLIGHT_KINDS
    if label is None and name in ("map", "keep"):
        example = "map stand { D6: D7 }" if name == "map" else "keep state { is_not: cancelled }"
        what = "a field" if name == "map" else "a column"
        message = f"`{name}` is followed by {what}"
        findings.error("wrong-type", message, section.key, f"for example: {example}")
    elif label is not None and name != "keep" and label.text not in choices:
        message = f"`{name}` is followed by {either(list(choices))}"
        findings.error("bad-value", message, label, findings.suggest(label.text, choices))
    else:
        return True
    return False


def _records(section: Section, findings: Findings) -> Iterator[object]:
    name, label = section.key.text, section.label.text if section.label else ""
    kind = cast(Kind | None, label or None)
    known = SECTIONS[name][1] or {item.key.text: keys.NAME for item in section.block}
    given = read_block(section.block, known, f"`{name}`", findings)
    if name == "keep":
        kind = given.values.pop("for", None)
    for key, value in given.values.items():
        span = given.written[key].span
        if value == () and (name != "columns" or key == "time"):
            findings.error("bad-value", f"the list of {key} is empty", span)
        elif name == "columns":
            yield parts.Column(key, tuple(word.text for word in value), span, kind)
        elif name == "defaults":
            yield parts.Default(key, value.text, span, kind)
        elif name == "offsets":
            yield parts.Offset(key, value, span, kind)
        elif name == "map":
            yield parts.Replacement(label, key, value.text, span)
        elif key == "filled":
            yield parts.Filter(label, key, ("yes" if value else "no",), span, kind)
        else:
            yield parts.Filter(label, key, tuple(word.text for word in value), span, kind)
