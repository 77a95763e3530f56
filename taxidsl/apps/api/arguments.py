"""Turns a caller's arguments into taxidsl's records, and refuses a wrong one by its name."""

import math
import os
from collections.abc import Callable, Mapping
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from taxidsl import prepare
from taxidsl.domain.clock import seconds_of
from taxidsl.domain.events import Event
from taxidsl.domain.marks import SEED
from taxidsl.domain.plan import Plan
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.text import brief
from taxidsl.files.source import read_text
from taxidsl.outputs.formats import event_json, plan_file
from taxidsl.outputs.formats.recorded_flights import has_flights, recorded_flights

AnyPath = str | os.PathLike[str]
AnyTime = float | str
AnyEvent = Event | Mapping[str, Any]


def wrong(argument: str, wanted: str, given: object) -> TypeError:
    """Returns the error for an argument that has the wrong type."""
    is_short = given is None or isinstance(given, str | bytes | Real | Path)
    shown = brief(repr(given)) if is_short else f"of the type {type(given).__name__}"
    return TypeError(f"{argument} must be {wanted}, but is {shown}")


def as_path(given: object, argument: str = "path", wanted: str = "a file's path") -> Path:
    if not isinstance(given, str | os.PathLike):
        raise wrong(argument, wanted, given)
    if isinstance(given, str) and "\n" in given:
        raise ValueError(f"{argument} must be {wanted}, but is several lines; taxidsl.loads reads .tx text")
    return Path(given)


def loaded(path: object, flights: object, scenario: object, text: str | None = None) -> Scenario:
    """Checks the arguments of `load` or `loads`, and returns the scenario that they name."""
    file, wanted = as_path(path), "the path of a .tx, .csv or .xlsx file"
    flights_file = None if flights is None else as_path(flights, "flights", wanted)
    if scenario is not None and not isinstance(scenario, str):
        raise wrong("scenario", "the name of one of the file's scenarios", scenario)
    return prepare.load(file, flights_file, scenario=scenario, text=text)


def as_seed(given: object) -> int:
    if isinstance(given, bool) or not isinstance(given, Integral):
        raise wrong("seed", "a whole number", given)
    if not 0 <= int(given) <= SEED.high:
        raise ValueError(f"seed must lie between 0 and {SEED.high}")
    return int(given)


def as_scenario(given: object) -> Scenario:
    return given if isinstance(given, Scenario) else prepare.load(_airport_file(given))


def as_plan(given: object) -> Plan:
    if isinstance(given, Plan):
        return given
    path = as_path(given, "plan", "a plan or the path of a plan file")
    return plan_file.loads(read_text(path, limit=plan_file.LARGEST), str(path))


def as_scenario_and_plan(airport: object, planned: object) -> tuple[Scenario, Plan]:
    """Returns both as records. An airport's path is loaded with the plan's own scenario and flights."""
    if isinstance(airport, Scenario):
        return airport, as_plan(planned)
    path, plan = _airport_file(airport), as_plan(planned)
    scenario = prepare.load(path, scenario=plan.scenario)
    flights = recorded_flights(plan, Path() if isinstance(planned, Plan) else as_path(planned).parent)
    if flights is not None and not has_flights(scenario, plan):
        scenario = prepare.load(path, flights, scenario=plan.scenario)
    return scenario, plan


def _airport_file(given: object) -> Path:
    return as_path(given, "scenario", "a scenario or the path of a .tx file")


def as_seconds(given: object, argument: str) -> float:
    if isinstance(given, str):
        return seconds_of(given)
    wanted = 'seconds from midnight or text such as "8:05"'
    if isinstance(given, bool) or not isinstance(given, Real):
        raise wrong(argument, wanted, given)
    if math.isnan(given):
        raise ValueError(f"{argument} must be {wanted}, but is nan")
    return float(given)


def as_period(start: object, end: object) -> tuple[float | None, float | None]:
    return (
        None if start is None else as_seconds(start, "start"),
        None if end is None else as_seconds(end, "end"),
    )


def as_event(given: object) -> Event:
    """Returns the event for a record or a JSON object. One without a time is due at once."""
    if isinstance(given, Event):
        return given
    if not isinstance(given, Mapping):
        refusal = wrong("an event", 'a dict such as {"type": "cancel", "flight": "KL1"}', given)
        raise ValueError(*refusal.args)  # as for any other bad event, which callers may be catching
    return event_json.from_json(dict(given), now=-math.inf)


def check_extension(extend: Callable[[Any], object] | None) -> None:
    if extend is not None and not callable(extend):
        raise wrong("extend", "a function that takes the model", extend)
