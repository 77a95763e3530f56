"""Reads and checks flights, whether a .tx file or a schedule gives them."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple, cast, get_args

from taxidsl.domain import limits
from taxidsl.domain.airport import Airport
from taxidsl.domain.clock import clock
from taxidsl.domain.diagnostic import Span
from taxidsl.domain.flight import DETAILS, OPEN, Flight, Kind
from taxidsl.domain.stand_names import stand_aliases
from taxidsl.domain.text import brief, either, with_article
from taxidsl.language.diagnostics.findings import Findings
from taxidsl.language.resolve.blocks import Places
from taxidsl.language.resolve.values import time_of_day
from taxidsl.language.syntax.tree import Clause, Statement, Word
from taxidsl.language.type_names import report_unknown_type

KEYWORDS = {
    kind: ["at" if kind == "arrival" else "ready", *(d.word for d in DETAILS.values() if kind in d.kinds)]
    for kind in get_args(Kind)
}
"""These words may follow the two ends of each kind of flight. The first gives its time."""

_FIELDS = {"ready": "time", "at": "time", "from": "origin", "to": "destination"}
_FIELDS |= {detail.word: name for name, detail in DETAILS.items()}


class Listed(NamedTuple):
    """This flight's names are not looked up yet. `where` has the place of each field, by its name."""

    flight: Flight
    where: Mapping[str, Word | Span]
    timed: bool = True
    registration: str = ""
    gate: str = ""
    day: date | None = None
    airline: str = ""

    def place(self, field: str) -> Word | Span:
        return self.where.get(field) or self.where["id"]


@dataclass(frozen=True)
class Known:
    """These are the names that a flight may use."""

    airport: Airport
    aircraft: Collection[str]
    modes: Collection[str]

    @cached_property
    def ends(self) -> frozenset[str]:
        """Returns the names of the nodes, the runways and the runways' directions."""
        runways = self.airport.runways.values()
        return frozenset([*self.airport.nodes, *(name for r in runways for name in (r.name, *r.directions))])

    @cached_property
    def _aliases(self) -> Mapping[str, str]:
        return stand_aliases({name for name, node in self.airport.nodes.items() if node.is_stand})

    def full_name(self, name: str) -> str:
        """Returns `B1;B1A` for B1 if a stand is called so and nothing is called B1, and else the name."""
        return name if name in self.ends else self._aliases.get(name, name)

    def has_end(self, name: str, kind: Kind, field: str, where: Word | Span, findings: Findings) -> bool:
        """Returns whether `name` can be such a flight's `origin` or `destination`, and reports it if not."""
        on_runway = (kind, field) in (("arrival", "origin"), ("departure", "destination"))
        known = self.ends if on_runway else self.airport.nodes
        if name in known or (name == OPEN and isinstance(where, Span)):  # only a schedule's cell can be open
            return True
        if name in self.ends and not findings.excused("node", name):
            verb = "begin" if field == "origin" else "end"
            message = f"{with_article(kind)} cannot {verb} on runway {name}"
            findings.error("bad-flight", message, where, "name a stand or a node")
        elif not (on_runway and findings.excused("runway", name)):
            findings.unknown("node", name, where, known)
        return False


def details_of(details: Iterable[Clause], kind: Kind, findings: Findings) -> dict[str, Word]:
    """Returns the word after each keyword, by the field of `Flight` that it gives.

    A keyword that is repeated, or is not for this kind of flight, is reported.
    """
    found: dict[str, Word] = {}
    for key, value in details:
        if key.written not in ("from", "to", *KEYWORDS[kind]):
            hint = f"it takes {either([f'`{word}`' for word in KEYWORDS[kind]])}"
            findings.error("bad-flight", f"{with_article(kind)} has no `{key.written}`", key, hint)
        elif (first := found.setdefault(_FIELDS[key.written], value)) is not value:
            findings.twice("repeated-key", f"`{key.written}` is given twice", value, first)
    return found


def values_of(words: Mapping[str, Word], findings: Findings) -> dict[str, Any]:
    """Returns the seconds or the name that each word stands for. A wrong time is reported, and is `None`."""
    return {
        field: time_of_day(word, findings) if word.type == "TIME" else word.text
        for field, word in words.items()
    }


def listed(statement: Statement, findings: Findings) -> Listed:
    """Returns the flight that a `departure`, `arrival` or `tow` statement gives."""
    kind, errors = cast(Kind, statement.keyword.written), findings.errors
    where = details_of(statement.details, kind, findings)
    if "time" not in where and findings.errors == errors:
        hint = f"add `{KEYWORDS[kind][0]} H:MM`"
        findings.error("bad-flight", f"{with_article(kind)} needs a time", statement.title, hint)
    aircraft, origin, destination = statement.words
    where |= {"id": statement.title, "aircraft": aircraft, "origin": origin, "destination": destination}
    values = values_of(where, findings)
    time = values.pop("time", None)
    return Listed(Flight(kind=kind, time=time or 0.0, **values), where, timed=time is not None)


def read_flights(
    entries: list[Listed], known: Known, places: Places, findings: Findings
) -> tuple[Flight, ...]:
    """Returns the flights in which nothing is wrong, and reports the mistakes of the others."""
    if len(entries) > limits.FLIGHTS:
        findings.too_many("flights", limits.FLIGHTS, entries[limits.FLIGHTS].place("id"))
    first: dict[str, Listed] = {}
    sound: dict[str, Listed] = {}
    for entry in (_with_full_names(entry, known) for entry in entries):
        name, where = entry.flight.id, entry.place("id")
        fits = _fits(entry, known, findings)
        if first.setdefault(name, entry) is not entry:
            message = f"{brief(name)} is defined twice"
            findings.twice("duplicate-name", message, where, first[name].place("id"))
        elif fits:
            sound[name], places["flight", name] = entry, where if isinstance(where, Span) else where.span
        else:
            findings.broken("flight", name)
    taken: dict[str, Listed] = {}
    return tuple(
        entry.flight if _follows(entry, sound, taken, findings) else replace(entry.flight, after=None)
        for entry in sound.values()
    )


def _with_full_names(entry: Listed, known: Known) -> Listed:
    flight = entry.flight
    origin, destination = known.full_name(flight.origin), known.full_name(flight.destination)
    if (origin, destination) == (flight.origin, flight.destination):
        return entry
    return entry._replace(flight=replace(flight, origin=origin, destination=destination))


def _fits(entry: Listed, known: Known, findings: Findings) -> bool:
    flight, place = entry.flight, entry.place
    fits = entry.timed
    if flight.aircraft not in known.aircraft:
        report_unknown_type(flight.aircraft, place("aircraft"), known.aircraft, findings)
        fits = False
    fits &= known.has_end(flight.origin, flight.kind, "origin", place("origin"), findings)
    fits &= known.has_end(flight.destination, flight.kind, "destination", place("destination"), findings)
    if flight.mode is not None and flight.mode not in known.modes:
        findings.unknown("mode", flight.mode, place("mode"), known.modes)
        fits = False
    return is_possible(flight, place("destination"), place("slot"), findings) and fits


def is_possible(flight: Flight, end: Word | Span, slot: Word | Span | None, findings: Findings) -> bool:
    """Returns whether a flight ends elsewhere than it begins and is ready before its slot.

    Mistakes are reported at `end` and at `slot`. If `slot` is `None`, the slot is not checked.
    """
    errors = findings.errors
    if flight.origin == flight.destination != OPEN:
        findings.error("same-ends", f"{brief(flight.id)} begins and ends at {brief(flight.origin)}", end)
    if slot and flight.slot is not None and flight.slot < flight.time:
        message = f"the slot of {brief(flight.id)} is before it is ready, at {clock(flight.time)}"
        overnight = flight.time - flight.slot > 12 * 3600
        hint = f"times run on past midnight: {clock(flight.slot + 86_400)}" if overnight else ""
        findings.error("slot-before-ready", message, slot, hint)
    return findings.errors == errors


def _follows(
    entry: Listed, flights: Mapping[str, Listed], taken: dict[str, Listed], findings: Findings
) -> bool:
    """Returns whether `after` names a flight that can have brought this aircraft, and reports it if not."""
    flight, where = entry.flight, entry.place("after")
    if flight.after is None:
        return True
    if flight.after not in flights:
        findings.unknown("flight", flight.after, where, flights)
        return False
    before = flights[flight.after].flight
    if before.kind == "departure" or before is flight:
        problem = f"{before.id} does not bring an aircraft in: `after` names an arrival or another tow"
    elif len({before.destination, flight.origin} - {OPEN}) > 1:
        problem = f"{before.id} ends at {before.destination}, but {flight.id} begins at {flight.origin}"
    elif before.kind == flight.kind == "tow" and before.time >= flight.time:
        problem = f"tow {flight.id} must be ready later than tow {before.id}, which it follows"
    elif taken.setdefault(before.id, entry) is not entry:
        findings.twice("bad-after", f"two flights follow {before.id}", where, taken[before.id].place("after"))
        return False
    else:
        return True
    findings.error("bad-after", problem, where)
    return False
