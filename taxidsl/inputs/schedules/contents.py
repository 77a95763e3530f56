"""This module describes what a column holds, judged by its heading and its cells."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from taxidsl.domain.flight import Kind
from taxidsl.inputs.schedules import headings
from taxidsl.inputs.schedules.header import heading_key
from taxidsl.inputs.schedules.rows import Row
from taxidsl.inputs.schedules.spec import TimeFormat
from taxidsl.inputs.schedules.stamps import Stamp, Unreadable, as_clock, date_of, format_of, stamp_of

_SAMPLE = 200
_WIDEST = 500


@dataclass(frozen=True, eq=False)
class Contents:
    """One column of a table. `heading` is its name in a mapping, and `side` the kind of flight it is for."""

    index: int
    heading: str
    side: Kind | None
    rows: Sequence[Row]

    def says(self, pattern: str) -> bool:
        return headings.says(self.heading, pattern)

    def is_headed(self, pattern: str) -> bool:
        """Returns whether the whole heading matches, apart from filler such as `arrival` or `flight`."""
        padding = rf"(?:{headings.ARRIVAL}|{headings.DEPARTURE}|{headings.PLANNED}|flight|fl|num|no|of|op)"
        whole = rf"(?:{padding} )*(?:{pattern})(?: {padding})*"
        return re.fullmatch(whole, headings.words_of(self.heading)) is not None

    @cached_property
    def values(self) -> Counter[str]:
        """Counts the rows that hold each value. Empty cells count as ""."""
        return Counter(row.cell(self.index) for row in self.rows)

    @cached_property
    def distinct(self) -> list[str]:
        return [value for value in self.values if value]

    @cached_property
    def sample(self) -> list[str]:
        """Returns filled cells from all over the column, at an odd step to meet alternating kinds."""
        cells = [row.cell(self.index) for row in self.rows[:: len(self.rows) // _SAMPLE | 1]]
        return [cell for cell in cells if cell] or self.distinct[:_SAMPLE]

    def share(self, test: Callable[[str], object]) -> float:
        """Returns the share of the sampled cells that pass the test, from 0 to 1."""
        return sum(bool(test(cell)) for cell in self.sample) / max(1, len(self.sample))

    @cached_property
    def is_numeric(self) -> bool:
        return self.share(re.compile(r"[\d.,]+").fullmatch) >= 0.5

    @cached_property
    def time_format(self) -> TimeFormat | None:
        """Returns what the column's bare numbers would most likely mean, if they are times."""
        usual = format_of(self.sample)
        whole = [cell.removesuffix(".0") for cell in self.sample]
        numbers = [int(cell) for cell in whole if re.fullmatch(r"0|[1-9]\d{0,5}", cell, re.ASCII)]
        if not numbers or len(numbers) < len(whole):
            return usual
        # Of minutes or seconds since midnight, two in five end in 60 or more, which no clock shows.
        off_the_clock = sum(number % 100 >= 60 for number in numbers) > len(numbers) / 10
        if max(numbers) <= 2 * 1440:
            is_headed_so = self.says(headings.MINUTES) and not self.says("h+|hours?") and max(numbers) <= 1800
            return "minutes" if off_the_clock or is_headed_so else usual
        return "seconds" if off_the_clock or self.says("secs?|seconds") else usual

    @cached_property
    def could_be_minutes(self) -> bool:
        """Returns whether every cell is a bare number that could count the minutes of one day."""
        return self.share(re.compile(r"(0|[1-9]\d{0,2}|1[0-3]\d\d|14[0-3]\d)(\.0)?").fullmatch) == 1

    def stamp(self, cell: str) -> Stamp | None:
        try:
            return stamp_of(as_clock(cell, self.time_format))
        except Unreadable:
            return None

    @cached_property
    def has_times(self) -> bool:
        return self.share(self.stamp) >= 0.6

    @cached_property
    def has_dated_times(self) -> bool:
        return self.share(lambda cell: (stamp := self.stamp(cell)) and stamp.date) == 1

    @cached_property
    def has_dates(self) -> bool:
        """Returns whether most cells are dates. A bare number counts only if the heading says `date`."""
        named = self.says(headings.DATE)
        return (
            self.share(lambda cell: is_date(cell) and (named or not re.fullmatch(r"[\d.,]{5,6}", cell))) > 0.5
        )


def contents_of(header: Row, rows: Sequence[Row], above: Row | None = None) -> list[Contents]:
    """Returns the table's columns. Of two with one heading, one is for arrivals and one for departures."""
    cells = [
        header.written(index) or f"column {index + 1}" for index in range(min(len(header.cells), _WIDEST))
    ]
    sides = [headings.side_of(cell) for cell in (*(above.cells if above else ()), *cells)]
    halves: tuple[Kind, Kind] = ("arrival", "departure")
    if next(filter(None, sides), None) == "departure":
        halves = ("departure", "arrival")
    counts, seen, found = Counter(map(heading_key, cells)), Counter[str](), []
    for index, cell in enumerate(cells):
        key, side = heading_key(cell), headings.side_of(cell)
        seen[key] += 1
        if counts[key] == 2:
            side = side or halves[seen[key] - 1]
        if seen[key] < 9:
            found.append(Contents(index, f"{cell} {seen[key]}" if counts[key] > 1 else cell, side, rows))
    return found


def is_time(cell: str) -> bool:
    try:
        stamp_of(cell)
    except Unreadable:
        return False
    return True


def is_date(cell: str) -> bool:
    try:
        date_of(cell)
    except Unreadable:
        return False
    return True
