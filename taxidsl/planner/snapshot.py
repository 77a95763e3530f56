"""Writes the planner's state as JSON text, and reads it back.

A number, a string, a truth value and `None` stand for themselves. Any other value is a list that begins with
its kind. Reading makes nothing but collections, arrays and the `RECORDS`, whatever the text holds.
"""

import json
from base64 import b64decode, b64encode
from collections.abc import Callable, Mapping
from dataclasses import fields, replace
from functools import cache
from typing import Any, get_args

import numpy as np

from taxidsl.domain.airport import Closure
from taxidsl.domain.amounts import Amounts
from taxidsl.domain.diagnostic import Diagnostic, Span
from taxidsl.domain.events import Amendments, Event
from taxidsl.domain.flight import Flight
from taxidsl.domain.plan import FlightPlan, Incident, Refusal, Unimpeded, Visit, Window
from taxidsl.domain.scenario import Scenario
from taxidsl.network.trajectory.demands import Area
from taxidsl.network.trajectory.movement import CandidateRoute, Movement, PlacePrices, PlannedStop
from taxidsl.network.trajectory.prices import Prices
from taxidsl.network.trajectory.trajectory import Trajectory, Waypoint
from taxidsl.planner.conflicts.crowds import Crowd
from taxidsl.planner.conflicts.encounter import Encounter
from taxidsl.planner.conflicts.index import Booking
from taxidsl.planner.records import FlightRecord
from taxidsl.planner.search.budget import Merit
from taxidsl.planner.state import PlannerState
from taxidsl.planner.updates import Update
from taxidsl.planner.windows import Planner
from taxidsl.prepare.tug_jobs import Job
from taxidsl.rules.claims import Claim, Occupation, Reservation
from taxidsl.rules.rulebook import Rulebook

SHARED: frozenset[type] = frozenset({Flight, CandidateRoute, Movement, Trajectory, Encounter, Area})
"""The planner tells these apart by identity. So each is written once, in a table, and then by its number."""

RECORDS: frozenset[type] = SHARED | {
    *get_args(Event),
    *(Amounts, Prices, PlacePrices, PlannedStop, Waypoint, Closure, Diagnostic, Span),
    *(Claim, Occupation, Reservation, Booking, Crowd),
    *(FlightRecord, FlightPlan, Unimpeded, Visit, Window, Incident, Refusal, Job, Merit),
}

_PLAIN = frozenset({str, float, int, bool, type(None)})
_SEQUENCES = {kind.__name__: kind for kind in (tuple, list, set, frozenset)}
_RECORDS_BY_NAME = {kind.__name__: kind for kind in RECORDS}
_as_text = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


class ResumablePlanner(Planner):
    def saved(self) -> dict[str, Any]:
        """Returns all that `resume` needs. Call it only after a step that ended well."""
        return self._state.saved()

    def resume(self, saved: dict[str, Any]) -> None:
        self._state.restore(saved)
        self._with_news(Update(self.now))  # all of it has been told


class SnapshotWriter:
    """Writes one snapshot after another. The day's history does not change, so it is encoded only once."""

    def __init__(self) -> None:
        self._texts: dict[int, tuple[object, str]] = {}
        """The key is a value's identity. The value is kept alive here so that no other can take that over."""

    def text_of(self, saved: Mapping[str, Any]) -> str:
        """Returns the JSON text of a state that `ResumablePlanner.saved` gave."""
        encoder, earlier, self._texts = _Encoder(), self._texts, {}

        def item_text(item: object) -> str:
            known, references = earlier.get(id(item)), encoder.references
            text = known[1] if known else _as_text(encoder.encoded(item))
            if encoder.references == references:  # numbers in the table hold for one snapshot only
                self._texts[id(item)] = item, text
            return text

        def field_text(value: object) -> str:
            if isinstance(value, dict):
                return f"[{','.join([_as_text('dict'), *map(item_text, _flattened(value))])}]"
            if isinstance(value, list):
                return f"[{','.join([_as_text('list'), *map(item_text, value)])}]"
            return _as_text(encoder.encoded(value))

        state = ",".join(f"{_as_text(name)}:{field_text(value)}" for name, value in saved.items())
        return f'{{"shared":{_as_text(encoder.table)},"state":{{{state}}}}}'


def read_snapshot(text: str | bytes, scenario: Scenario) -> dict[str, Any]:
    """Returns the state in a snapshot, for `ResumablePlanner.resume`. Raises `ValueError` if there is none.

    `scenario` is as it was before any event.
    """
    try:
        document, decoder = json.loads(text), _Decoder(scenario)
        for entry in document["shared"]:
            decoder.table.append(decoder.decoded(entry))
        return {entry.name: decoder.decoded(document["state"][entry.name]) for entry in fields(PlannerState)}
    except (AttributeError, LookupError, RecursionError, TypeError) as error:
        raise ValueError(f"this is no snapshot of a planner: {error!r}") from error


class _Encoder:
    def __init__(self) -> None:
        self.table: list[object] = []
        self.references = 0
        self._numbers: dict[int, int] = {}

    def encoded(self, value: Any) -> object:
        kind = type(value)
        if kind in SHARED:
            return self._reference(value)
        if kind in RECORDS:
            return self._record(value)
        if kind in (tuple, list, set, frozenset):
            return self._listed(kind.__name__, value)
        if kind is dict:
            return self._listed("dict", _flattened(value))
        if kind is np.ndarray:
            return ["array", value.dtype.str, value.shape, b64encode(value.tobytes()).decode()]
        if kind is Rulebook:  # it follows from the scenario, of which events change only these parts
            return self._listed("rules", [getattr(value.scenario, name) for name in _names(Amendments)])
        if isinstance(value, np.generic):
            return value.item()
        if kind in _PLAIN or isinstance(value, str):
            return value
        raise TypeError(f"a snapshot cannot hold a {kind.__name__}: add it to RECORDS")

    def _reference(self, record: object) -> object:
        self.references += 1
        if id(record) not in self._numbers:
            self.table.append(self._record(record))
            self._numbers[id(record)] = len(self.table) - 1
        return ["shared", self._numbers[id(record)]]

    def _record(self, record: object) -> object:
        kind: type = type(record)
        parts = record if isinstance(record, tuple) else [getattr(record, name) for name in _names(kind)]
        return self._listed(kind.__name__, parts)

    def _listed(self, kind: str, parts: Any) -> object:
        return [kind, *[part if type(part) in _PLAIN else self.encoded(part) for part in parts]]


class _Decoder:
    def __init__(self, scenario: Scenario) -> None:
        self.table: list[object] = []
        self._scenario = scenario
        self._makers: dict[str, Callable[..., object]] = {
            **_RECORDS_BY_NAME,
            "shared": self.table.__getitem__,
            "dict": lambda *parts: dict(zip(parts[::2], parts[1::2], strict=True)),
            "rules": self._rules,
        }

    def decoded(self, value: Any) -> Any:
        if type(value) is not list:
            return value
        kind, *parts = value
        if kind == "array":
            dtype, shape, data = parts
            return np.frombuffer(b64decode(data), dtype).reshape(shape).copy()
        parts = [self.decoded(part) if type(part) is list else part for part in parts]
        return _SEQUENCES[kind](parts) if kind in _SEQUENCES else self._makers[kind](*parts)

    def _rules(self, *parts: Any) -> Rulebook:
        return Rulebook(replace(self._scenario, **dict(zip(_names(Amendments), parts, strict=True))))


@cache
def _names(record: Any) -> tuple[str, ...]:
    return tuple(entry.name for entry in fields(record) if entry.init)


def _flattened(table: Mapping[Any, Any]) -> list[object]:
    return [part for pair in table.items() for part in pair]
