"""The API's `Planner`. It has a module of its own, since importing it brings in the solvers."""

from collections.abc import Callable
from math import isfinite
from typing import Any

from taxidsl import planner as planning
from taxidsl.apps.api import arguments
from taxidsl.apps.api.arguments import AnyEvent, AnyPath, AnyTime
from taxidsl.apps.live.tower import Tower
from taxidsl.apps.study.fingerprint import traced
from taxidsl.domain.clock import clock
from taxidsl.domain.plan import Plan
from taxidsl.domain.scenario import Scenario


class Planner(Tower):
    """Plans a scenario, or the file at a path, window by window. `extend` is given each linopy model.

    Raises `InputError` if a flight has no legal route.
    """

    def __init__(
        self, scenario: Scenario | AnyPath, *, extend: Callable[[Any], object] | None = None
    ) -> None:
        arguments.check_extension(extend)
        self._as_given = arguments.as_scenario(scenario)
        super().__init__(self._as_given, extend=extend)

    def plan(self) -> Plan:
        """Returns the plan of all that has been flown and all that is cleared."""
        return traced(super().plan(), self._as_given)

    def submit(self, event: AnyEvent) -> None:
        """Makes an event, or its JSON object, known at its time, or now if it has none or that is past."""
        super().submit(arguments.as_event(event))

    def advance_to(self, time: AnyTime) -> list[planning.Update]:
        """Plans every window up to and including `time`, such as `"8:05"`, and makes that the present."""
        return super().advance_to(arguments.as_seconds(time, "time"))

    def write_model(self, path: AnyPath) -> None:
        """Writes the last window's model as `.lp` or `.mps`, with the conflicts that solving added."""
        super().write_model(arguments.as_path(path))

    def __repr__(self) -> str:
        when = f" at {clock(self.now)}" if isfinite(self.now) else ""
        return f"<Planner for {self._as_given.airport.name!r}{when}>"
