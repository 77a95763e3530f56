"""This module guesses which column holds which field, in a table that nobody has mapped."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations

from taxidsl.domain.flight import Kind
from taxidsl.inputs.schedules import headings
from taxidsl.inputs.schedules.airlines import airline_column
from taxidsl.inputs.schedules.contents import Contents
from taxidsl.inputs.schedules.fields import KIND_WORDS, Names
from taxidsl.inputs.schedules.spec import SIDES
from taxidsl.inputs.schedules.stamps import DAY

Guess = dict[tuple[Kind | None, str], list[Contents]]
"""The columns of each field, for one kind of flight or for all."""

_EITHER_SIDE = f"{headings.ARRIVAL}|{headings.DEPARTURE}"
_END_WORDS: dict[Kind, str] = {"departure": headings.ORIGIN, "arrival": headings.DESTINATION}
_TRACK_ENDS = {"arrival": r"finish|end|last ?seen", "departure": r"start|begin|first ?seen"}
_NO_AIRPORT = f"{headings.AIRLINE}|{headings.REGISTRATION}|{headings.AIRCRAFT}|states?|status|zone|service"
_NO_NAME = (
    f"{headings.REGISTRATION}|{headings.STAND}|{headings.GATE}|{headings.RUNWAY}|{headings.KIND}"
    f"|{headings.DATE}|type|states?|status|seats|pax|passengers|main|master|codeshares?|minutes|delay|time"
    "|(number|no|nr) of|count|profile|track|engine"
)


def movement_times(table: Sequence[Contents]) -> list[Contents]:
    """Returns the columns that may say when an aircraft came or left. Bare numbers need a telling heading."""
    timely = "|".join((headings.TIME, headings.PLANNED, headings.ACTUAL, headings.ESTIMATED))
    barred = "|".join((headings.NO_MOVEMENT, headings.BOOKKEEPING, headings.SLOT, headings.CTOT))
    found = [column for column in table if not column.says(barred) and column.has_times]
    found = [column for column in found if not _are_counts(column)]
    sure = [c for c in found if c.says(timely) or not c.is_numeric or _is_telling_number(c)]
    lacking = set(SIDES) - {column.side for column in sure}
    # A column that is empty, or full of mistakes, still holds the times if its heading says just that.
    headed = [c for c in table if c.side in lacking and c.says(headings.TIME) and c.is_headed(headings.TIME)]
    lacking -= {column.side for column in headed}
    return sure + headed + [c for c in found if c.side in lacking and c.is_headed(_EITHER_SIDE)]


def _are_counts(column: Contents) -> bool:
    """Returns whether a column holds only small bare numbers, as counts and durations are."""
    return column.share(re.compile(r"-?(0|[1-9]\d?|1\d\d)([.,]0)?").fullmatch) == 1


def _is_telling_number(column: Contents) -> bool:
    if column.time_format == "unix":
        return not column.says("|".join(headings.FLIGHT))
    is_since_midnight = column.time_format in ("minutes", "seconds")
    return is_since_midnight and column.says(f"{headings.MINUTES}|secs?|seconds")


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
    """Returns the column with the truest time for this kind of flight, and a planned one for its day.

    An arrival's is at the runway, and a departure's at the stand.
    """
    own = [column for column in times if column.side == side]
    if or_any:
        own = own or [column for column in times if column.side is None and column.says(_TRACK_ENDS[side])]
        own += [c for c in times if c.side is None and not c.says("|".join(_TRACK_ENDS.values()))]

    def rank(column: Contents) -> tuple[int, ...]:
        truth = (headings.PLANNED, headings.ESTIMATED)
        doubt = next((len(truth) - i for i, words in enumerate(truth) if column.says(words)), 0)
        on_runway = column.says(headings.ON_RUNWAY)
        if side == "departure":
            # Block time is a duration too, so a bare number needs more than that word.
            at_stand = column.says(headings.AT_STAND) and bool(column.side or not column.is_numeric)
            exact = at_stand, column.side is not None, column.says(headings.ACTUAL)
            return on_runway, doubt, *(not each for each in exact), not column.has_dated_times
        exact = column.side is not None, on_runway, column.says(headings.ACTUAL)
        return doubt, *(not each for each in exact), not column.has_dated_times

    own.sort(key=rank)
    if own and own[0].has_dated_times and own[0].values[""] < 0.7 * len(own[0].rows):
        return own[:1]
    planned = [column for column in own[1:] if headings.is_planned(column.heading)]
    return own[:1] + [c for c in planned if not c.is_numeric or c.time_format == own[0].time_format][:1]


def leg_ends(table: Sequence[Contents]) -> dict[Kind, Contents]:
    """Returns the columns that seem to hold the airports at which each row departs and arrives."""
    named = [c for c in table if c.share(re.compile(r"\D{3,}").fullmatch) > 0.9]
    codes = [column for column in named if column.share(re.compile(r"[A-Z]{3,4}").fullmatch) > 0.9]
    ends: dict[Kind, Contents] = {}
    for side, words in _END_WORDS.items():
        able = [column for column in (*codes, *named) if column.says(words)]
        able += [column for column in codes if column.side == side and not column.says(_NO_AIRPORT)]
        able += [column for column in named if column.side == side and column.says(headings.AIRPORT)]
        if able:
            ends[side] = able[0]
    # Under unknown headings, they are two columns that share their codes, though not in the same rows.
    for first, second in combinations(codes if not ends else (), 2):
        if set(first.distinct) & set(second.distinct) and _differ(first, second):
            return {"departure": first, "arrival": second}
    return ends


def airports_by_use(ends: Iterable[Contents]) -> Counter[str]:
    """Counts the rows that name each airport in these columns."""
    columns = list(ends)
    rows = ({row.cell(column.index).upper() for column in columns} for row in columns[0].rows)
    return Counter(airport for row in rows for airport in sorted(row) if airport)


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


def id_columns(table: Sequence[Contents]) -> list[Contents]:
    """Returns the column that most likely names the flights, followed by those that fill its gaps."""
    able = [c for c in table if c.sample and not c.says(_NO_NAME) and not c.has_dates]
    able = [column for column in able if not column.share(re.compile(r"(?i)true|false").fullmatch)]
    like_a_flight = re.compile(r"[A-Z]\w ?\w{1,6}").fullmatch
    ranked = []
    for words in headings.FLIGHT:
        named = [c for c in able if c.says(words) and not c.is_headed(f"({headings.AIRLINE})( code| id)?")]
        ranked += sorted(named, key=lambda column: -column.share(like_a_flight))
    ranked = ranked or [c for c in able if c.is_headed(_EITHER_SIDE) and not c.says(headings.PLANNED)][:1]
    chosen = ranked[:1]
    for column in ranked[1:]:
        gaps = (row for row in column.rows if not any(row.cell(each.index) for each in chosen))
        if any(row.cell(column.index) for row in gaps):
            chosen.append(column)
    return chosen


def turnaround_columns(table: Sequence[Contents], names: Names, *, is_stated: bool = False) -> Guess:
    """Returns the columns of a table that has an arrival and a departure in each row, or else nothing.

    If that `is_stated`, it does not ask whether the rows could be legs.
    """
    times = movement_times(table)
    arrives, leaves = (best_times(times, side, or_any=False) for side in SIDES)
    if not (arrives and leaves) or kind_column(table):
        return {}
    guess = other_columns([column for column in table if column not in times], names)
    is_sure = is_stated or ("arrival", "id") in guess
    if not is_sure and _are_legs(table, arrives[0], leaves[0]):
        return {}
    return guess | {("arrival", "time"): arrives, ("departure", "time"): leaves}


def _are_legs(table: Sequence[Contents], arrives: Contents, leaves: Contents) -> bool:
    """Returns whether a row's two times seem to be those of one flight, at two airports."""
    hours = 20 if any(column.says(headings.STAND) for column in table) else 14  # legs seldom have stands
    ends = leg_ends(table)
    if len(ends) == 2 and _differ(*ends.values()):
        has_hub = max(airports_by_use(ends.values()).values()) > len(leaves.rows) / 2
        if has_hub and leaves.index < arrives.index:
            return True
        hours = 6 if has_hub else hours
    return not are_turnarounds(arrives, leaves, hours * 3600)


def _differ(first: Contents, second: Contents) -> bool:
    return sum(row.cell(first.index) != row.cell(second.index) for row in first.rows) > 0.9 * len(first.rows)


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
    if not any(field == "id" for _, field in guess) and (column := airline_column(None, table)):
        guess[None, "airline"] = [column]
    for (kind, field), columns in list(guess.items()):
        airlines = [airline_column(ids, table) for ids in columns if field == "id"]
        if column := next(filter(None, airlines), None):
            guess[kind, "airline"] = [column]
    return guess


def _fields(table: Sequence[Contents], names: Names) -> Iterator[tuple[str, list[Contents]]]:
    ctots = [column for column in table if column.says(headings.CTOT) and column.has_times]
    slots = [c for c in table if c.says(headings.SLOT) and c.has_times and c not in ctots]
    table = [c for c in table if c.sample and c.share(lambda cell: ":" in cell) < 0.5]
    types = type_columns(table, names)
    if ids := id_columns([column for column in table if column not in types]):
        yield "id", ids
    if types:
        yield "aircraft", types
    places = [c for c in table if c.says(f"{headings.STAND}|{headings.GATE}") and not c.says(headings.TIME)]
    stands = [c for c in places if not c.says(headings.GATE) and c.share(names.is_stand) >= 0.5]
    stands += [c for c in places if all(map(names.is_stand, c.distinct))]
    # A gate is only a wish, so it may be a name that the airport does not have.
    gates = [] if stands else [c for c in places if c.share(re.compile(r"[\w -]{1,10}").fullmatch) > 0.9]
    runways = [c for c in table if c.says(headings.RUNWAY) and c.share(names.places.find) >= 0.5]
    registrations = [column for column in table if column.says(headings.REGISTRATION)]
    found = {"stand": stands, "gate": gates, "runway": runways, "registration": registrations}
    found |= {"slot": slots, "ctot": ctots}
    yield from ((field, columns[:1]) for field, columns in found.items() if columns)


def type_columns(table: Sequence[Contents], names: Names) -> list[Contents]:
    """Returns up to two columns of aircraft types, the one with more distinct names first."""
    known = {column: column.share(names.aircraft.find) for column in table}
    named = [c for c in table if c.says(headings.AIRCRAFT) and not c.says(headings.REGISTRATION)]
    found = [column for column in named if known[column] >= 0.3]
    found = found or [c for c in table if known[c] >= 0.8 and c.share(str.isdigit) < 1]
    found = (
        found or [column for column in named if column.is_headed(r"aircraft( type)?|a ?c ?type?|type")][:1]
    )
    return sorted(found, key=lambda column: -len(column.distinct))[:2]
