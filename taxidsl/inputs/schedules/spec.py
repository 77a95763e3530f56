"""These records hold the block after `flights from`, which says how a spreadsheet becomes flights."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from taxidsl.domain.diagnostic import Span
from taxidsl.domain.flight import DETAILS, TIME_DETAILS, Kind

TIME_FIELDS = ("time", *(DETAILS[name].word for name in TIME_DETAILS))
"""These fields hold a time of day. They are the keys of `offsets`."""

_PLACES = ("from", "to", "stand", "runway")
_NAME_DETAILS = tuple(detail.word for name, detail in DETAILS.items() if name not in TIME_DETAILS)
_WISHES = ("registration", "gate")
FIELDS = ("id", "airline", "kind", "aircraft", *_PLACES, "date", *TIME_FIELDS, *_NAME_DETAILS, *_WISHES)
"""These fields are read from the column of the same name, unless they are mapped or among `ASKED_FIELDS`."""

ASKED_FIELDS = ("ctot", "via")
"""These are read only if they are mapped. Exports have such columns, which are to bind nothing unasked."""

SIDES: tuple[Kind, Kind] = ("arrival", "departure")
DATE_PARTS = ("year", "month", "day")
LEG_ENDS: Mapping[Kind, str] = {"departure": "origin", "arrival": "destination"}
"""A leg gives a flight of each kind whose field holds the mapping's `airport`."""
TIMETABLE = ("first_date", "last_date", "weekdays")
MAPPED_FIELDS = (*FIELDS, *LEG_ENDS.values(), *DATE_PARTS, *TIMETABLE)
"""These are the keys of `columns`, and the names that `map` takes."""

_SHARED_DETAILS = tuple(word for word in _NAME_DETAILS if word != "after")
DEFAULT_FIELDS = ("airline", "kind", "aircraft", *_PLACES, *_SHARED_DETAILS, "year", "month")
TESTS = ("is", "is_not", "contains", "excludes", "same_as", "filled")

DateOrder = Literal["day_first", "month_first"]
TimeFormat = Literal["hhmm", "minutes", "seconds", "unix"]
"""These are the meanings of a time that is one number. Minutes and seconds count from midnight."""


@dataclass(frozen=True, slots=True)
class Column:
    """A field is read from the first of `headers` whose cell is not empty. With none, it is not read."""

    field: str
    headers: tuple[str, ...]
    span: Span
    kind: Kind | None = None


@dataclass(frozen=True, slots=True)
class Default:
    field: str
    value: str
    span: Span
    kind: Kind | None = None


@dataclass(frozen=True, slots=True)
class Offset:
    field: str
    seconds: float
    span: Span
    kind: Kind | None = None


@dataclass(frozen=True, slots=True)
class Replacement:
    field: str
    old: str
    new: str
    span: Span


@dataclass(frozen=True, slots=True)
class Filter:
    """A row's flights, or only the one of this `kind`, have to pass this test of a column.

    For `filled`, `values` is `("yes",)` or `("no",)`.
    """

    column: str
    test: str
    values: tuple[str, ...]
    span: Span
    kind: Kind | None = None


@dataclass(frozen=True)
class ScheduleSpec:
    """This is the optional block of a `flights from` statement. docs/schedules.md explains its keys.

    Each key is a field here, and is None if the block leaves it out. Each line of a nested block is one
    record, with the span of that line's key or value. Whoever builds the record checks the keys and the
    shapes of the values; `open_schedule` checks the rest (the zone, the day, whether columns exist).

    `span` is the statement's file name, and `spans` holds the places of the top-level values, by key.
    `borrowed` marks a block that was written for another file: see `specs_for`. `written` is the file's
    name as a statement would give it, and `read_elsewhere` the headings that other statements take from it.
    `bare_ids` marks a block that does not ask for airlines, so that any which are found rename no flight.
    """

    span: Span | None = None
    sheet: str | None = None
    encoding: str | None = None
    zone: str | None = None
    written_in: str | None = None
    day: str | None = None
    dates: tuple[str, ...] = ()
    airport: str | None = None
    stand_in: str | None = None
    day_starts: float | None = None
    date_order: DateOrder | None = None
    time_format: TimeFormat | None = None
    number_repeats: bool | None = None
    turnarounds: bool | None = None
    columns: tuple[Column, ...] = ()
    defaults: tuple[Default, ...] = ()
    offsets: tuple[Offset, ...] = ()
    replacements: tuple[Replacement, ...] = ()
    filters: tuple[Filter, ...] = ()
    spans: Mapping[str, Span] = field(default_factory=dict)
    borrowed: bool = False
    written: str = ""
    read_elsewhere: tuple[str, ...] = ()
    bare_ids: bool = False

    def maps(self, field: str) -> bool:
        return any(column.field == field for column in self.columns)

    def over(self, columns: Iterable[Column]) -> "ScheduleSpec":
        """Returns the spec with these columns added, except for the fields that it maps itself."""
        own = {(column.kind, column.field) for column in self.columns}
        added = (c for c in columns if not own & {(None, c.field), (c.kind, c.field)})
        return replace(self, columns=(*added, *self.columns))

    def without(self, *fields: str) -> "ScheduleSpec":
        """Returns the spec with no column read for these fields."""
        span = self.span or Span(self.written)
        kept = (column for column in self.columns if column.field not in fields)
        return replace(self, columns=(*kept, *(Column(field, (), span) for field in fields)))


@dataclass(frozen=True)
class KnownSource:
    """A shipped mapping, which reads any table that has all of its `headings`.

    Its `checks` are sentences about what the source's times mean, which the user is shown.
    """

    name: str
    headings: tuple[str, ...]
    spec: ScheduleSpec
    checks: tuple[str, ...]


Sources = Callable[[], Sequence[KnownSource]]
"""This supplies the known sources. It is called only for a table that its own mapping cannot read."""
