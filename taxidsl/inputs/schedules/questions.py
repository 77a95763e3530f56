"""This module writes the lines that only the user can settle: which airport, and which dates."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from typing import get_args

from taxidsl.domain.diagnostic import InputError, Span
from taxidsl.domain.limits import DAYS
from taxidsl.inputs.schedules.contents import Contents, is_date
from taxidsl.inputs.schedules.mapping_text import CHECK, name
from taxidsl.inputs.schedules.rows import quoted, refusal
from taxidsl.inputs.schedules.spec import DateOrder, ScheduleSpec
from taxidsl.inputs.schedules.stamps import date_of


def only_airport(airports: Counter[str], rows: int) -> str | None:
    """Returns the airport that all the rows name, if exactly one is. `airports` counts the rows of each."""
    everywhere = [airport for airport, count in airports.items() if count >= rows]
    return everywhere[0] if len(everywhere) == 1 else None


def _busiest(airports: Counter[str]) -> str:
    return ", ".join(airport for airport, _ in airports.most_common(8))


def unknown_airport(spec: ScheduleSpec, airports: Counter[str], file: str) -> InputError:
    message = f"no flight of {file} comes to or leaves {quoted(spec.airport or '')}"
    hint = f"give its code as the file has it; the file's busiest are {_busiest(airports)}"
    return refusal("bad-mapping", message, spec.spans.get("airport") or Span(file), hint)


def airport_line(airports: Counter[str]) -> str:
    return f"airport: {name(airports.most_common(1)[0][0])}{CHECK}the file's busiest are {_busiest(airports)}"


def date_lines(column: Contents, order: DateOrder | None) -> Iterator[str]:
    """Yields a `date_order` line if the dates are ambiguous, and `dates` if they span too many days."""
    written = Counter(date_of(cell) for cell in column.values.elements() if is_date(cell))
    orders = [each for each in get_args(DateOrder) if all(day.read(each) for day in written)]
    if not orders:
        return
    if not order and len(orders) > 1 and any(each.day_first != each.month_first for each in written):
        order = "month_first" if column.says("mm dd") else "day_first"
        yield f"date_order: {order}" + ("" if column.says("mm dd|dd mm") else f"{CHECK}or month_first")
    days = Counter[date]({day: n for each, n in written.items() if (day := each.read(order or orders[0]))})
    if days and (max(days) - min(days)).days >= DAYS - 1:
        why = f"the busiest day; the file runs from {min(days)} to {max(days)}, and [FIRST, LAST] takes more"
        yield f"dates: {days.most_common(1)[0][0]}{CHECK}{why}"
