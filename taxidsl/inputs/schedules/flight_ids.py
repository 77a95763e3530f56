"""This module makes flights' ids unique, and notices a flight that is listed twice."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import pairwise

from taxidsl.domain.diagnostic import Diagnostic
from taxidsl.inputs.schedules.row_flights import RowFlight
from taxidsl.inputs.schedules.rows import quoted

_SAME_FLIGHT = 900.0


def numbered(names: Sequence[tuple[str, bool]], taken: Collection[str] = ()) -> Iterator[str]:
    """Yields the names with repeats numbered: the second KL1 becomes KL1.2, and the third KL1.3.

    Each name comes with a flag that says whether it may be changed. No new name is one of those `taken`.
    """
    written, seen = {name for name, _ in names}, Counter[str]()
    for name, may_change in names:
        seen[name] = max(seen[name], name in taken) + 1
        while seen[name] > 1 and (f"{name}.{seen[name]}" in written or f"{name}.{seen[name]}" in taken):
            seen[name] += 1
        yield f"{name}.{seen[name]}" if may_change and seen[name] > 1 else name


def listed_twice(times: Mapping[RowFlight, float]) -> Iterator[Diagnostic]:
    """Yields a note if an id recurs within minutes, as when a tracker loses an aircraft and refinds it."""

    def flight(entry: RowFlight) -> tuple[str, str]:
        return entry.values["id"].text, entry.kind

    in_order = sorted(times, key=lambda entry: (flight(entry), times[entry]))
    twice = [
        (first, second)
        for first, second in pairwise(in_order)
        if flight(first) == flight(second) and times[second] - times[first] <= _SAME_FLIGHT
    ]
    if twice:
        first, second = min(twice, key=lambda pair: pair[1].row.number)
        message = (
            f"in {len(twice):,} of the rows, an id comes again within {_SAME_FLIGHT / 60:.0f} minutes, "
            f"as {quoted(flight(first)[0])} does: each may be one flight that is listed twice"
        )
        hint = "both are planned; if they are one flight, delete a row, or leave it out with `keep`"
        related = ((first.values["id"].span, "the other row"),)
        yield Diagnostic("repeated-flight", message, second.values["id"].span, hint, "note", related)
