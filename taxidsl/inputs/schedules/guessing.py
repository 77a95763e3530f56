"""This module guesses which column holds which field, in a table that nobody has mapped."""

import re
from collections.abc import Iterator, Sequence

from taxidsl.domain.flight import Kind
from taxidsl.inputs.schedules import headings
from taxidsl.inputs.schedules.contents import Contents
from taxidsl.inputs.schedules.fields import KIND_WORDS, Names
from taxidsl.inputs.schedules.stamps import DAY

Guess = dict[tuple[Kind | None, str], list[Contents]]
"""The columns of each field, for one kind of flight or for all."""

SIDES: tuple[Kind, Kind] = ("arrival", "departure")
_TRACK_ENDS = {"arrival": r"finish|end|last ?seen", "departure": r"start|begin|first ?seen"}
_NO_NAME = (
    f"{headings.REGISTRATION}|{headings.STAND}|{headings.GATE}|{headings.RUNWAY}|{headings.KIND}"
    f"|{headings.DATE}|type|states?|status|seats|pax|passengers|main|master|codeshares?|minutes|delay|time"
    "|(number|no|nr) of|count|profile|track|engine"
)


def movement_times(table: Sequence[Contents]) -> list[Contents]:
    """Returns the columns that may say when an aircraft came or left. Bare numbers need a telling heading."""
    timely = "|".join((headings.TIME, headings.PLANNED, headings.ACTUAL, headings.ESTIMATED))
    barred = "|".join((headings.NO_MOVEMENT, headings.BOOKKEEPING, headings.SLOT))
    found = [column for column in table if not column.says(barred) and column.has_times]
    sure = [c for c in found if c.says(timely) or c.share(re.compile(r"[\d.,]+").fullmatch) < 0.5]
    lacking = set(SIDES) - {column.side for column in sure}
    # A column that is empty, or full of mistakes, still holds the times if its heading says just that.
    headed = [c for c in table if c.side in lacking and c.says(headings.TIME) and c.is_headed(headings.TIME)]
    lacking -= {column.side for column in headed}
    sides = f"{headings.ARRIVAL}|{headings.DEPARTURE}"
    return sure + headed + [c for c in found if c.side in lacking and c.is_headed(sides)]


def kind_column(table: Sequence[Contents]) -> Contents | None:
    """Returns the column that tells arrivals from departures, or None.

    Piers and classes are called A and D too, so it has to hold both kinds, or be headed as the kind.
    """
    found = []
    for column in table:
        if column.share(lambda cell: cell.casefold().rstrip(".") in KIND_WORDS) >= 0.9:
            kinds = {KIND_WORDS.get(cell.casefold().rstrip(".")) for cell in column.sample}
            if column.says(headings.KIND) or kinds >= set(SIDES):
                found.append(column)
    return max(found, key=lambda column: column.says(headings.KIND), default=None)


def best_times(times: Sequence[Contents], side: Kind, *, or_any: bool) -> list[Contents]:
    """Returns the column with the truest time for this kind of flight, and a planned one for its day."""
    own = [column for column in times if column.side == side]
    if or_any:
        own = own or [column for column in times if column.side is None and column.says(_TRACK_ENDS[side])]
        own += [c for c in times if c.side is None and not c.says("|".join(_TRACK_ENDS.values()))]

    def rank(column: Contents) -> tuple[int, ...]:
        truth = (headings.PLANNED, headings.ESTIMATED)
        doubt = next((len(truth) - i for i, words in enumerate(truth) if column.says(words)), 0)
        exact = column.says(headings.ACTUAL), column.says(headings.TOUCHDOWN), column.has_dated_times
        return doubt, column.side is None, *(not each for each in exact)

    own.sort(key=rank)
    if own and own[0].has_dated_times and own[0].values[""] < 0.7 * len(own[0].rows):
        return own[:1]
    return own[:1] + [column for column in own[1:] if headings.is_planned(column.heading)][:1]


def are_turnarounds(arrives: Contents, leaves: Contents, longest_stay: float = 14 * 3600) -> bool:
    """Returns whether most rows leave after they arrive, as turnarounds do and flight legs do not."""
    later = earlier = 0
    for row in arrives.rows[:200]:
        first, second = arrives.stamp(row.cell(arrives.index)), leaves.stamp(row.cell(leaves.index))
        if first and second:
            stay = (second.seconds - first.seconds) % DAY
            is_later = stay < longest_stay
            came, left = (stamp.date and stamp.date.day_first for stamp in (first, second))
            if came and left:
                is_later = (left, second.seconds) >= (came, first.seconds)
            later, earlier = later + is_later, earlier + (not is_later)
    return later >= earlier


def best_id(table: Sequence[Contents]) -> Contents | None:
    """Returns the column that most likely names the flights, or None."""
    able = [c for c in table if c.sample and not c.says(_NO_NAME) and not c.has_dates]
    for words in headings.FLIGHT:
        if named := [
            c for c in able if c.says(words) and not c.share(re.compile(r"(?i)true|false").fullmatch)
        ]:
            return max(named, key=lambda column: column.share(re.compile(r"[A-Z]\w ?\w{1,6}").fullmatch))
    return next((c for c in able if c.is_headed(f"{headings.ARRIVAL}|{headings.DEPARTURE}")), None)


def turnaround_columns(table: Sequence[Contents], names: Names) -> Guess:
    """Returns the columns of a table that has an arrival and its departure in each row, or else nothing."""
    times = movement_times(table)
    arrives, leaves = (best_times(times, side, or_any=False) for side in SIDES)
    if not (arrives and leaves) or kind_column(table):
        return {}
    guess = other_columns([column for column in table if column not in times], names)
    has_stands = any(column.says(headings.STAND) for column in table)  # a table of legs seldom has
    is_likely = are_turnarounds(arrives[0], leaves[0], (20 if has_stands else 14) * 3600)
    if ("arrival", "id") not in guess and not is_likely:
        return {}
    return guess | {("arrival", "time"): arrives, ("departure", "time"): leaves}


def other_columns(table: Sequence[Contents], names: Names) -> Guess:
    """Returns the columns of all fields but the kind, time and date, either for each side or for both."""
    guess: Guess = {}
    halves = [dict(_fields([c for c in table if c.side == side], names)) for side in SIDES]
    shared = dict(_fields([column for column in table if column.side is None], names))
    for field in dict.fromkeys((*shared, *halves[0], *halves[1])):
        own = {side: half[field] for side, half in zip(SIDES, halves, strict=True) if field in half}
        if len(own) < 2 and field in ("id", "aircraft", "registration"):
            guess[None, field] = shared.get(field) or next(iter(own.values()))
            continue
        if field in shared and len(own) < 2:
            guess[None, field] = shared[field]
        guess |= {(side, field): columns for side, columns in own.items()}
    return guess


def _fields(table: Sequence[Contents], names: Names) -> Iterator[tuple[str, list[Contents]]]:
    slots = [column for column in table if column.says(headings.SLOT) and column.has_times]
    table = [c for c in table if c.sample and c.share(lambda cell: ":" in cell) < 0.5]
    types = _types(table, names)
    if name := best_id([column for column in table if column not in types]):
        yield "id", [name]
    if types:
        yield "aircraft", types
    places = [c for c in table if c.says(f"{headings.STAND}|{headings.GATE}") and not c.says(headings.TIME)]
    stands = [c for c in places if not c.says(headings.GATE) and c.share(names.is_stand) >= 0.5]
    stands += [c for c in places if all(map(names.is_stand, c.distinct))]
    # A gate is only a wish, so it may be a name that the airport does not have.
    gates = [] if stands else [c for c in places if c.share(re.compile(r"[\w -]{1,10}").fullmatch) > 0.9]
    runways = [c for c in table if c.says(headings.RUNWAY) and c.share(names.places.find) >= 0.5]
    registrations = [column for column in table if column.says(headings.REGISTRATION)]
    found = {"stand": stands, "gate": gates, "runway": runways, "registration": registrations, "slot": slots}
    yield from ((field, columns[:1]) for field, columns in found.items() if columns)


def _types(table: Sequence[Contents], names: Names) -> list[Contents]:
    """Returns up to two columns of aircraft types, the one with more distinct names first."""
    known = {column: column.share(names.aircraft.find) for column in table}
    named = [c for c in table if c.says(headings.AIRCRAFT) and not c.says(headings.REGISTRATION)]
    found = [column for column in named if known[column] >= 0.3]
    found = found or [c for c in table if known[c] >= 0.8 and c.share(str.isdigit) < 1]
    found = (
        found or [column for column in named if column.is_headed(r"aircraft( type)?|a ?c ?type?|type")][:1]
    )
    return sorted(found, key=lambda column: -len(column.distinct))[:2]
