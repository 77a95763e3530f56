"""These records hold the block after `flights from`, which says how a spreadsheet becomes flights."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from taxidsl.domain.diagnostic import Span
from taxidsl.domain.flight import DETAILS, TIME_DETAILS, Kind

TIME_FIELDS = ("time", *(DETAILS[name].word for name in TIME_DETAILS))
"""These fields hold a time of day. They are the keys of `offsets`."""

_PLACES = ("from", "to", "stand", "runway")
_NAME_DETAILS = tuple(detail.word for name, detail in DETAILS.items() if name not in TIME_DETAILS)
FIELDS = ("id", "kind", "aircraft", *_PLACES, "date", *TIME_FIELDS, *_NAME_DETAILS, "registration", "gate")
"""Each of these fields is read from the column of the same name, unless the mapping names another."""

DATE_PARTS = ("year", "month", "day")
MAPPED_FIELDS = (*FIELDS, *DATE_PARTS)
"""These are the keys of `columns`, and the names that `map` takes."""

DEFAULT_FIELDS = ("kind", "aircraft", *_PLACES, *(w for w in _NAME_DETAILS if w != "after"), "year", "month")
TESTS = ("is", "is_not", "contains", "excludes", "same_as", "filled")

DateOrder = Literal["day_first", "month_first"]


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
    """A row has to pass this test of a column. For `filled`, `values` is `("yes",)` or `("no",)`."""

    column: str
    test: str
    values: tuple[str, ...]
    span: Span


@dataclass(frozen=True)
class ScheduleSpec:
    """This is the optional block of a `flights from` statement. Every part of it is optional too.

        flights from "day.csv" {
          sheet: "Monday"                  # a name
          zone: "Europe/Amsterdam"         # a name
          day: 2025-10-29                  # a name
          dates: [2025-10-29, 2025-10-31]  # one name, or two
          airport: AMS                     # a name
          stand_in: A320                   # a name
          day_starts: 4:00                 # a time
          date_order: day_first            # or month_first
          number_repeats: on               # a switch

          columns { id: "Flight no", stand: gate, time: [actual, planned] }    # FIELDS: a name or a list
          columns arrival { time: landed }
          defaults { aircraft: B738 }                                          # DEFAULT_FIELDS: a name
          defaults departure { runway: 24, stand: B12 }
          offsets arrival { time: 50 s }                                       # TIME_FIELDS: a duration,
          offsets departure { time: -5 min }                                   #   which may be negative
          map stand { D6: D7, "Gate 1": B12, "M*": G3 }                        # any name: a name
          keep flightName { same_as: mainFlight }                              # TESTS: a name or a list
          keep "Flight state" { excludes: [CNX, DIV], filled: yes }            #   (`filled`: a switch)
        }

    `columns`, `defaults` and `offsets` may name a kind (departure, arrival or tow); `map` names one of
    `FIELDS`; `keep` names any column. Each line of a sub-block is one record here, with the span of that
    line's key or value. Whoever builds the record checks the keys and the shapes of the values;
    `open_schedule` checks the rest (the zone, the day, whether columns exist).

    `span` is the statement's file name, and `spans` holds the places of the top-level values, by key.
    `borrowed` marks a block that was written for another file: see `specs_for`. `written` is the file's
    name as a statement would give it, and `read_elsewhere` the headings that other statements take from it.
    """

    span: Span | None = None
    sheet: str | None = None
    zone: str | None = None
    day: str | None = None
    dates: tuple[str, ...] = ()
    airport: str | None = None
    stand_in: str | None = None
    day_starts: float | None = None
    date_order: DateOrder | None = None
    number_repeats: bool = False
    columns: tuple[Column, ...] = ()
    defaults: tuple[Default, ...] = ()
    offsets: tuple[Offset, ...] = ()
    replacements: tuple[Replacement, ...] = ()
    filters: tuple[Filter, ...] = ()
    spans: Mapping[str, Span] = field(default_factory=dict)
    borrowed: bool = False
    written: str = ""
    read_elsewhere: tuple[str, ...] = ()

    def maps(self, field: str) -> bool:
        return any(column.field == field for column in self.columns)

    def over(self, columns: Iterable[Column]) -> "ScheduleSpec":
        """Returns the spec with these columns added, except for the fields that it maps itself."""
        own = {(column.kind, column.field) for column in self.columns}
        added = (c for c in columns if not own & {(None, c.field), (c.kind, c.field)})
        return replace(self, columns=(*added, *self.columns))
