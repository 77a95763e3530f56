"""Lists the flights of a file, and applies a scenario's changes to that list."""

from dataclasses import dataclass
from itertools import groupby

from taxidsl.language.diagnostics.findings import Findings
from taxidsl.language.resolve.editing import FLIGHT_SORTS, chosen
from taxidsl.language.resolve.flights import Known, Listed, listed
from taxidsl.language.resolve.schedule_block import schedules_of
from taxidsl.language.syntax.tree import FLIGHT_KINDS, Statement, having


@dataclass(frozen=True)
class Roster:
    """The `written` flights, and those that the `flights from` statements in `schedules` bring."""

    written: list[Listed]
    scheduled: list[Listed]
    schedules: list[Statement]

    @property
    def entries(self) -> list[Listed]:
        return [*self.written, *self.scheduled]


def about_flights(own: list[Statement]) -> list[Statement]:
    """Returns those of a scenario's statements that add, replace or remove flights."""
    return [
        statement
        for statement in having(own, "flights", "remove", *FLIGHT_KINDS)
        if statement.keyword.written != "remove" or statement.title.text in FLIGHT_SORTS
    ]


def changed_entries(base: Roster, own: list[Statement], known: Known, findings: Findings) -> list[Listed]:
    """Returns the flights of a scenario. Its schedules replace the file's, and a flight its namesake."""
    entries, stated = base.entries, set[int]()
    for keyword, group in groupby(about_flights(own), key=_action):
        statements = list(group)
        if keyword == "remove":
            for removal in statements:
                sort = removal.title.text
                names = {entry.flight.id for entry in entries if sort in ("flight", entry.flight.kind)}
                gone = chosen(removal, names, findings)
                entries = [entry for entry in entries if entry.flight.id not in gone]
        elif keyword == "flights":
            swapped = {id(entry) for entry in base.scheduled}
            for entry in base.scheduled:
                why = f"flight {entry.flight.id} goes with the file's schedule"
                findings.removed("flight", entry.flight.id, statements[0].title, why)
            entries = [entry for entry in entries if id(entry) not in swapped]
            new = schedules_of(statements, None, known, len(entries), findings, lenders=base.schedules)
            written = {entry.flight.id for entry in entries if id(entry) in stated}
            entries = _with(entries, [entry for entry in new if entry.flight.id not in written], stated)
        else:
            new = [listed(statement, findings) for statement in statements]
            entries = _with(entries, new, stated)
            stated.update(map(id, new))
    return entries


def _action(statement: Statement) -> str:
    return "flight" if statement.keyword.written in FLIGHT_KINDS else statement.keyword.written


def _with(entries: list[Listed], new: list[Listed], stated: set[int]) -> list[Listed]:
    """Returns the entries with the `new` ones in place of their namesakes, unless those are `stated`.

    A flight that the scenario states twice stays in twice, so that it is reported.
    """
    entries = list(entries)
    index = {entry.flight.id: i for i, entry in enumerate(entries) if id(entry) not in stated}
    for entry in new:
        if (at := index.pop(entry.flight.id, None)) is None:
            entries.append(entry)
        else:
            entries[at] = entry
    return entries
