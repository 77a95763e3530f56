"""Finds a field's value in a row: from its columns, through its `map`, or else from its default."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase

from taxidsl.domain.diagnostic import Span
from taxidsl.domain.flight import Kind
from taxidsl.inputs.schedules.header import Header
from taxidsl.inputs.schedules.rows import Row, tidy
from taxidsl.inputs.schedules.spec import LEG_ENDS, SIDES, TIME_FIELDS, Filter, ScheduleSpec
from taxidsl.inputs.schedules.stamps import as_clock, format_of

_WORDS: Mapping[Kind, tuple[str, ...]] = {
    "arrival": ("a", "arr", "arrival", "arrivals", "arriving", "in", "inbound", "landing"),
    "departure": ("d", "dep", "departure", "departures", "departing", "out", "outbound", "takeoff"),
    "tow": ("t", "tow", "tows", "towing"),
}
KIND_WORDS = {word: kind for kind, words in _WORDS.items() for word in words}


@dataclass(frozen=True, slots=True)
class Value:
    text: str
    span: Span


class Spelling:
    """Finds a name whatever its letter case, spaces and leading zeros, as long as only one fits.

    It finds a name by its `aliases` too, if nothing else fits.
    """

    def __init__(self, names: Collection[str], aliases: Mapping[str, str] | None = None) -> None:
        self.names = frozenset(names)
        keys = {name: _loose(name) for name in self.names}
        counts = Counter(keys.values())
        self.by_key = {key: name for name, key in keys.items() if counts[key] == 1}
        for alias, name in (aliases or {}).items():
            if not counts[_loose(alias)]:
                self.by_key[_loose(alias)] = name

    def find(self, text: str) -> str | None:
        if text in self.names:
            return text
        # An export puts an apostrophe before a name that a spreadsheet would take for a formula.
        return self.by_key.get(_loose(text)) or self.by_key.get(_loose(text.removeprefix("'")))


@dataclass(frozen=True)
class Names:
    """These are the names that the airport knows. The `stands` are among the `places`."""

    places: Spelling
    stands: Collection[str]
    aircraft: Spelling

    def is_stand(self, text: str) -> bool:
        return self.places.find(text) in self.stands

    def is_runway(self, text: str) -> bool:
        name = self.places.find(text)
        return name is not None and name not in self.stands and bool(re.fullmatch(r"\d\d?[LCR]?", name))


class Fields:
    """Reads the fields of a table's rows. The sample `rows` show which columns write times as numbers."""

    def __init__(self, header: Header, spec: ScheduleSpec, names: Names, rows: Sequence[Row] = ()) -> None:
        self.header, self.spec, self.names = header, spec, names
        self.spellings = dict.fromkeys(("from", "to", "stand", "runway", "gate"), names.places)
        self.spellings |= {"aircraft": names.aircraft, "kind": Spelling(KIND_WORDS)}
        self.defaults = {(entry.kind, entry.field): Value(entry.value, entry.span) for entry in spec.defaults}
        self.replacements = {(entry.field, _loose(entry.old)): entry.new for entry in spec.replacements}
        self.patterns = [entry for entry in spec.replacements if "*" in entry.old]
        self.stand_in = None
        if spec.stand_in is not None:
            span = spec.spans.get("stand_in") or header.row.span()
            self.stand_in = Value(names.aircraft.find(spec.stand_in) or spec.stand_in, span)
        times = header.columns(*TIME_FIELDS)
        self.formats = {i: spec.time_format or format_of([row.cell(i) for row in rows]) for i in times}
        if "hhmm" in self.formats.values():  # a column of only small numbers is written as its neighbour is
            for i in times:
                if all(row.cell(i).isdigit() or not row.cell(i) for row in rows):
                    self.formats[i] = self.formats[i] or "hhmm"

    def value(self, row: Row, kind: Kind | None, *fields: str) -> Value | None:
        """Returns the value of the first of these fields that has one, such as `from` and then `stand`."""
        for _, value in self.cells(row, kind, *fields):
            return value
        defaults = (self.defaults.get((which, field)) for which in (kind, None) for field in fields)
        return next(filter(None, defaults), None)

    def cells(self, row: Row, kind: Kind | None, *fields: str) -> Iterator[tuple[int, Value]]:
        """Yields the index and the value of each column of these fields whose cell is filled."""
        for field in fields:
            for index in self.header.sources[kind, field]:
                if text := row.cell(index) or self._meant(row.written(index), fields):
                    text = self.mapped(text, fields)
                    yield index, Value(as_clock(text, self.formats.get(index)), row.span(index))

    def kind(self, row: Row) -> Kind | None:
        value = self.value(row, None, "kind")
        return KIND_WORDS.get(value.text.casefold().rstrip(".")) if value else None

    def kinds(self, row: Row) -> list[Kind | None]:
        """Returns the kinds of the flights that a row gives at this airport. None is an unreadable kind."""
        if self.header.turnarounds:
            return [kind for kind in SIDES if self._has_half(row, kind)] or ["arrival"]
        if not self.header.legs:
            return [self.kind(row)]
        airport = tidy(self.spec.airport or "").upper()
        here: list[Kind | None] = [kind for kind in LEG_ENDS if self.station(row, kind) == airport]
        if here and self.value(row, None, "kind"):
            stated = self.kind(row)
            return [stated] if stated in (*here, "tow", None) else []
        return here

    def station(self, row: Row, kind: Kind) -> str:
        """Returns the airport at which a leg is a flight of this kind, in capitals, or "" if it has none."""
        field = LEG_ENDS[kind]
        cell = next(filter(None, map(row.cell, self.header.sources[kind, field])), "")
        return self.mapped(cell, (field,)).upper()

    def _has_half(self, row: Row, kind: Kind) -> bool:
        """Returns whether a turnaround's row has a flight of this kind: a time, or an id of its own."""
        sources = self.header.sources
        has_own_id = sources["arrival", "id"] != sources["departure", "id"]
        return bool(self.value(row, kind, "time") or (has_own_id and self.value(row, kind, "id")))

    def failed_test(self, row: Row, kind: Kind | None) -> Filter | None:
        """Returns the first `keep` test that a row's flight of this kind fails, or None if it is kept."""
        tests = (test for test in self.spec.filters if test.kind in (None, kind))
        return next((test for test in tests if not self._passes(row, kind, test)), None)

    def _passes(self, row: Row, kind: Kind | None, test: Filter) -> bool:
        kind = test.kind if self.header.turnarounds else kind
        values = [tidy(value).casefold() for value in test.values]
        text = self._tested(row, kind, test.column, values if test.test not in ("filled", "same_as") else ())
        if test.test == "filled":
            return bool(text) == (values == ["yes"])
        if test.test == "same_as":
            return any(text == self._tested(row, kind, other) for other in test.values)
        if test.test in ("is", "is_not"):
            return (text in values) == (test.test == "is")
        return any(value in text for value in values) == (test.test == "contains")

    def _tested(self, row: Row, kind: Kind | None, column: str, named: Collection[str] = ()) -> str:
        """Returns the cell under this heading or, if there is none, that of the field of this name.

        A placeholder that the test has `named` counts as text: NA may be North America.
        """
        header = self.header
        indices: Sequence[int] = header.find(column)
        if not indices:
            indices = (
                header.columns(column) if header.turnarounds and not kind else header.sources[kind, column]
            )
        for index in indices:
            written = row.written(index).casefold()
            if row.cell(index) or (written and written in named):
                return written
        return ""

    def _meant(self, placeholder: str, fields: tuple[str, ...]) -> str:
        """Returns a placeholder such as NA if it is mapped or is a known name, and else nothing."""
        if placeholder and any((field, _loose(placeholder)) in self.replacements for field in fields):
            return placeholder
        is_name = fields[0] in self.spellings and placeholder in self.spellings[fields[0]].names
        return placeholder if is_name else ""

    def mapped(self, text: str, fields: tuple[str, ...]) -> str:
        """Returns the text after the `map`. Its patterns apply only to text that is no known name."""
        key = _loose(text) if self.replacements else ""
        for field in fields:
            if (field, key) in self.replacements:
                return self.replacements[field, key]
        if fields[0] in self.spellings and (known := self.spellings[fields[0]].find(text)):
            return known
        for entry in self.patterns:
            if entry.field in fields and fnmatchcase(text.casefold(), _only_stars(entry.old.casefold())):
                return entry.new
        return text


def _loose(name: str) -> str:
    return re.sub(r"(?<!\d)0+(?=\d)", "", tidy(name).casefold().replace(" ", "").removesuffix(".0"))


def _only_stars(pattern: str) -> str:
    return re.sub(r"[?\[]", r"[\g<0>]", pattern)
