"""This module reads one row into flights, whose times are not yet on the schedule's time line."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

from taxidsl.domain.diagnostic import Diagnostic, InputError, Span
from taxidsl.domain.flight import DETAILS, OPEN, TIME_DETAILS, Kind, unfit_details
from taxidsl.domain.limits import NAME_LENGTH
from taxidsl.domain.text import HIDDEN
from taxidsl.inputs.schedules.airlines import with_airline
from taxidsl.inputs.schedules.contents import is_time
from taxidsl.inputs.schedules.fields import Fields, Value
from taxidsl.inputs.schedules.row_times import slot_of, time_of
from taxidsl.inputs.schedules.rows import Row, quoted
from taxidsl.inputs.schedules.spec import TIME_FIELDS
from taxidsl.inputs.schedules.timeline import CellTime

_ENDS: Mapping[Kind, Mapping[str, tuple[str, ...]]] = {
    "arrival": {"origin": ("from", "runway"), "destination": ("to", "stand")},
    "departure": {"origin": ("from", "stand"), "destination": ("to", "runway")},
    "tow": {"origin": ("from", "stand"), "destination": ("to",)},
}
_NEEDED = {"id": ("id",), "aircraft": ("aircraft",), "time": ("time",)}
_OPTIONAL = {name: detail.word for name, detail in DETAILS.items()}
_OPTIONAL |= {name: name for name in ("registration", "gate", "airline")}


@dataclass(frozen=True, eq=False)
class RowFlight:
    """A flight as one row gives it, with `values` keyed by the fields of Flight.

    `other_times` holds its slot and any other detail that is a time. `unused` locates the details that its
    kind cannot have. `inbound` is the flight that brought its aircraft. `replaced` is the type that the
    stand-in replaced, or "" if the row gave none. An id that is `borrowed`, from the row's number or its
    other flight, may be changed to make it unique. `number` is the id as its cell has it, if the airline
    has been put before it.
    """

    row: Row
    kind: Kind
    values: Mapping[str, Value]
    time: CellTime
    other_times: Mapping[str, CellTime]
    unused: Mapping[str, Span]
    inbound: "RowFlight | None" = field(default=None, repr=False)
    replaced: str | None = None
    borrowed: bool = False
    number: str = ""


def flights_in_row(row: Row, count: int, fields: Fields, day: date | None = None) -> list[RowFlight]:
    """Returns the row's flights: one, or an arrival and a departure. Raises InputError for a faulty row.

    A flight in a table without ids is named by `count`. `day` is the date on which a timetable's row flies.
    """
    _refuse_surplus(row, fields)
    flights: list[RowFlight] = []
    is_linked = fields.header.turnarounds and fields.spec.turnarounds is not False
    for kind in fields.kinds(row):
        if kind is None:
            raise InputError([_bad_kind(row, fields)])
        if not fields.failed_test(row, kind):
            inbound = flights[0] if flights and is_linked else None
            flights.append(_row_flight(row, count, fields, kind, inbound, day))
    return flights


def _row_flight(
    row: Row, count: int, fields: Fields, kind: Kind, inbound: RowFlight | None, day: date | None
) -> RowFlight:
    needed = _NEEDED | dict(_ENDS[kind])
    found = {name: fields.value(row, kind, *sources) for name, sources in needed.items()}
    found |= {name: fields.value(row, kind, source) for name, source in _OPTIONAL.items()}
    values = {name: value for name, value in found.items() if value}
    for end in _ENDS[kind] if kind != "tow" else ():
        values.setdefault(end, Value(OPEN, row.span()))
    if inbound:
        values = {"id": inbound.values["id"], "aircraft": inbound.values["aircraft"]} | values
    borrowed = False
    if "id" not in values and not fields.header.sources[kind, "id"]:
        values["id"], borrowed = Value(str(count), row.span()), True
    number = "" if fields.spec.bare_ids else _add_airline(values)
    borrowed |= inbound is not None and values["id"].text == inbound.values["id"].text
    replaced = inbound.replaced if inbound and not found["aircraft"] else None
    written = values["aircraft"].text if "aircraft" in values else ""
    if fields.stand_in and written not in fields.names.aircraft.names and replaced is None:
        values["aircraft"], replaced = fields.stand_in, written
    errors = [_missing(row, fields, kind, sources) for name, sources in needed.items() if name not in values]
    if (id_ := values.get("id")) and (len(id_.text) > NAME_LENGTH or HIDDEN.search(id_.text)):
        message = f"row {row.number}: the id holds a control character, or more than {NAME_LENGTH} characters"
        errors.append(Diagnostic("bad-name", message, id_.span))
    unused = {name: values.pop(name).span for name in unfit_details(kind) if name in values}
    time = time_of(row, fields, kind, inbound.time if inbound else None, day, errors)
    others = {name: cell for name in TIME_DETAILS if (cell := slot_of(values.get(name), time, errors))}
    if errors or time is None:
        raise InputError(errors)
    unused = {} if fields.header.turnarounds else unused
    return RowFlight(row, kind, values, time, others, unused, inbound, replaced, borrowed, number)


def _add_airline(values: dict[str, Value]) -> str:
    """Puts the airline before an id that is a bare number. Returns that number, or "" if nothing changes."""
    if "id" not in values or "airline" not in values:
        return ""
    written = values["id"]
    values["id"] = Value(with_airline(written.text, values["airline"].text), written.span)
    return written.text if values["id"] != written else ""


def _refuse_surplus(row: Row, fields: Fields) -> None:
    """Raises InputError if a cell to the right of the headings may have been pushed there by a separator."""
    width = len(fields.header.row.cells)
    surplus = [index for index in range(width, len(row.cells)) if row.cell(index)]
    if not (surplus and row.may_shift) or surplus[0] > width:
        return
    if not _is_in_place(row, width - 1, fields) or _is_in_place(row, width - 1, fields, row.cell(width)):
        message = f"row {row.number} has more cells than the header has columns"
        hint = "put a cell that holds the separator in double quotes, or give the column a heading"
        raise InputError([Diagnostic("bad-row", message, row.span(surplus[0]), hint)])


def _is_in_place(row: Row, index: int, fields: Fields, cell: str | None = None) -> bool:
    """Returns whether a column's cell, or else this other `cell`, is plainly a value of its field."""
    text, header, names = cell or row.cell(index), fields.header, fields.names
    if index in header.columns(*TIME_FIELDS):
        return is_time(text) and (":" in text) == (":" in row.cell(index))
    if index in header.columns("aircraft"):
        return bool(names.aircraft.find(text))
    return index in header.columns("stand", "runway", "from", "to") and bool(names.places.find(text))


def _bad_kind(row: Row, fields: Fields) -> Diagnostic:
    value = fields.value(row, None, "kind")
    if value is None:
        return _missing(row, fields, None, ("kind",))
    message = f"row {row.number}: {quoted(value.text)} is not a kind of flight"
    hint = f"write arrival, departure or tow, or map it: map kind {{ {quoted(value.text)}: arrival }}"
    return Diagnostic("bad-kind", message, value.span, hint)


def _missing(row: Row, fields: Fields, kind: Kind | None, sources: tuple[str, ...]) -> Diagnostic:
    field = sources[-1]
    column = next((index for source in sources for index in fields.header.sources[kind, source]), None)
    if field in ("id", "kind", "time"):
        hint = f"fill it in, or leave such rows out: keep {field} {{ filled: yes }}"
    elif field == "aircraft":
        hint = "fill it in, or name a type for such rows in the mapping: stand_in: A320"
    else:
        hint = f"fill it in, or give a default: defaults {kind} {{ {field}: … }}"
    what = "stand to go to" if field == "to" else field
    return Diagnostic("missing-cell", f"row {row.number} has no {what}", row.span(column), hint)
