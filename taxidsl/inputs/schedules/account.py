"""This module keeps account of the rows that are left out, and of the types that are replaced."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence

from taxidsl.domain.diagnostic import Diagnostic, InputError, Span
from taxidsl.domain.text import brief
from taxidsl.inputs.schedules import size_limits
from taxidsl.inputs.schedules.rows import Row, refusal
from taxidsl.inputs.schedules.spec import ScheduleSpec

_TYPES_SHOWN = 8


class RowAccount:
    """Records why rows are left out. A row counts once, under the first reason that is given for it.

    `notes` holds what else was noticed while the file was split into rows.
    """

    def __init__(self, file: str) -> None:
        self.file = file
        self.notes: list[Diagnostic] = []
        self._left_out: dict[int, tuple[str, Span | None, Row]] = {}

    def leave_out(self, row: Row, reason: str, span: Span | None = None) -> None:
        self._left_out.setdefault(row.number, (reason, span, row))

    def is_empty(self) -> bool:
        return not self._left_out

    def warnings(self, used: Collection[int], at: Span) -> Iterator[Diagnostic]:
        """Yields the `skipped-rows` warning, if any. The rows in `used` gave a flight or an error."""
        by_reason: dict[tuple[str, Span | None], list[Row]] = defaultdict(list)
        for number, (reason, span, row) in sorted(self._left_out.items()):
            by_reason[f"partly {reason}" if number in used else reason, span].append(row)
        if not by_reason:
            return
        related = tuple(
            (span or rows[0].span(), f"{len(rows):,} {reason} ({_numbers(rows)})")
            for (reason, span), rows in by_reason.items()
        )
        count = sum(number not in used for number in self._left_out)
        verb = "is" if count == 1 else "are"
        message = f"{count:,} of the {count + len(used):,} rows of {self.file} {verb} left out"
        if partly := len(self._left_out) - count:
            message += f", and {partly:,} in part"
        hint = "if that is as meant, write: allow skipped-rows"
        yield Diagnostic("skipped-rows", message, at, hint, "warning", related)


def too_many_flights(spec: ScheduleSpec, file: str) -> InputError:
    """Returns the error for a timetable that flies too often on the mapping's `dates`."""
    message = f"these dates have more than {size_limits.ROWS:,} flights"
    return refusal("too-large", message, spec.spans.get("dates") or Span(file), "choose fewer")


def stand_in_note(replaced: Iterable[str | None], spec: ScheduleSpec, file: str) -> Iterator[Diagnostic]:
    """Yields a note that counts the types which the stand-in replaced. `replaced` has an item per flight."""
    counts = Counter(replaced)
    flights = counts.total()
    del counts[None]
    if counts:
        listed = [f"{n:,} {brief(name or 'without a type', 20)}" for name, n in counts.most_common()]
        more = f", and {len(listed) - _TYPES_SHOWN:,} other types" if listed[_TYPES_SHOWN:] else ""
        message = (
            f"{spec.stand_in} stands in for {counts.total():,} of the {flights:,} flights of {file}: "
            f"{', '.join(listed[:_TYPES_SHOWN])}{more}"
        )
        hint = "they burn and emit what the stand-in does; `map aircraft` gives one a closer type"
        yield Diagnostic("stand-in", message, spec.spans.get("stand_in") or Span(file), hint, "note")


def _numbers(rows: Sequence[Row]) -> str:
    listed = ", ".join(str(row.number) for row in rows[:5])
    return f"row {listed}" if len(rows) == 1 else f"rows {listed}{', …' if len(rows) > 5 else ''}"
