"""The planner that a user steps: exact while the crews are, and a controller once they drift."""

import heapq
import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from taxidsl.apps.live.briefing import Briefer
from taxidsl.apps.live.positions import progress_of
from taxidsl.apps.live.tracking import DOUBT, Tracker
from taxidsl.compiler.extension import Extension
from taxidsl.domain.diagnostic import Diagnostic
from taxidsl.domain.events import Event, Position
from taxidsl.domain.plan import FlightPlan, Plan, Refusal
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.settings import Crews
from taxidsl.planner import Update
from taxidsl.planner.control.course import Course
from taxidsl.planner.events.refusals import RefusedError, need_flight
from taxidsl.planner.snapshot import ResumablePlanner
from taxidsl.simulation.habits import EXACT_CREWS

_ON_TIME = 2.0
"""A report that is off the plan by no more seconds than this is put down to the report itself."""


class Tower:
    """Plans a scenario window by window. Raises `InputError` if a flight has no legal route.

    A controller takes over at the first report that is off the plan. It is in charge from the start for a
    file with `crews`, and in practice. `extend` is given each linopy model.
    """

    def __init__(self, scenario: Scenario, *, extend: Extension | None = None) -> None:
        self.exact = ResumablePlanner(scenario, extend=extend)
        self._scenario, self._briefer = scenario, Briefer()
        self._tracker: Tracker | None = None
        self._reports: list[tuple[float, int, Position]] = []
        self._serial = 0
        if scenario.is_practice or scenario.settings.crews:
            self._tracker = Tracker(self.exact, scenario.settings.crews or EXACT_CREWS, -math.inf)

    @property
    def is_exact(self) -> bool:
        """Whether the exact planner's state is all that there is to know."""
        return self._tracker is None and not self._reports

    @property
    def now(self) -> float:
        """The time of the last step, or minus infinity before the first."""
        return self.exact.now if self._tracker is None else self._tracker.controller.state.now

    @property
    def next_time(self) -> float | None:
        """When there is work to do next, or `None` if every known flight is planned and no event waits."""
        due = (self._tracker.controller if self._tracker else self.exact).next_time
        if not self._reports or (self._tracker and due is not None):  # a controller hears them at its windows
            return due
        return min(max(self._reports[0][0], self.now), math.inf if due is None else due)

    @property
    def stranded(self) -> tuple[Diagnostic, ...]:
        """The flights that no rule lets through. They get no clearance."""
        return (
            tuple(self._tracker.controller.state.stranded.values()) if self._tracker else self.exact.stranded
        )

    def submit(self, event: Event) -> None:
        """Makes an event known at its time, or now if that has passed."""
        if isinstance(event, Position):
            self._serial += 1
            event = replace(event, time=max(event.time, self.now))
            heapq.heappush(self._reports, (event.time, self._serial, event))
        else:
            (self._tracker.controller if self._tracker else self.exact).submit(event)

    def step(self) -> Update | None:
        """Plans the next window that needs work, if there is one."""
        now = self.next_time
        if now is None:
            return None
        if self._tracker is None:
            if now == self.exact.next_time:
                update = self.exact.step()
                return update and self._briefer.of_exact(update, self.exact)
            self.exact.advance_to(now)
            if update := self._answer_if_on_plan(self._reports[0][2]):
                heapq.heappop(self._reports)
                return update
            events = [event.time for event in self.exact.state.applied if not isinstance(event, Position)]
            self._tracker = Tracker(self.exact, Crews(), max([now - DOUBT, *events]))
        instructions = self._tracker.window(now, list(self._reports_due(now)))
        return self._briefer.of_controller(now, instructions, self._tracker.controller)

    def advance_to(self, time: float) -> list[Update]:
        """Plans every window up to and including `time`, and makes that the present."""
        updates = []
        while (now := self.next_time) is not None and now <= time and (update := self.step()):
            updates.append(update)
        if self._tracker is None:
            self.exact.advance_to(time)
        else:
            self._tracker.controller.state.now = max(self.now, time)
        return updates

    def clearances(self) -> list[FlightPlan]:
        """Returns the plans of the flights that have not yet reached their destination."""
        return list(self.standing().clearances)

    def standing(self) -> Update:
        """Returns all that holds at present as one update, for somebody who has missed the earlier ones."""
        if self._tracker is None:
            return Briefer().of_exact(Update(self.now, tuple(self.exact.clearances())), self.exact)
        controller = self._tracker.controller
        return Briefer().of_controller(self.now, None, controller)

    def plan(self) -> Plan:
        """Returns a plan of all that has been flown, and all that is cleared."""
        if self._tracker is None:
            return self.exact.plan()
        return replace(self._tracker.plan(), assigned=self._scenario.assignments())

    def write_model(self, path: Path | str) -> None:
        """Writes the last window's model as `.lp` or `.mps`, with the conflicts that solving it added."""
        self.exact.write_model(path)

    def _reports_due(self, now: float) -> Iterator[Position]:
        while self._reports and self._reports[0][0] <= now:
            yield heapq.heappop(self._reports)[2]

    def _answer_if_on_plan(self, report: Position) -> Update | None:
        """Returns the exact planner's answer to a report, or `None` if the report shows drift."""
        planned, state = self.exact.intended(report.flight), self.exact.state
        try:
            if report.latitude is None or report.flight not in state.scenario.flights_by_id:
                need_flight(state, report.flight, even_if_overdue=True)
                if report.flight in state.waiting:
                    raise RefusedError(f"{report.flight} has no clearance yet")
            if planned is not None and report.flight not in state.waiting:
                course = Course.along(planned.route, 0.0, ())
                first, last = (course.reached(planned, report.time + off) for off in (-_ON_TIME, _ON_TIME))
                seen = progress_of(report, course, state.scenario.airport, 0.0, (first + last) / 2 + DOUBT)
                if seen is not None and not first <= seen <= last:
                    return None
        except RefusedError as refusal:
            return self.exact.note(Refusal(report, str(refusal)))
        return self.exact.note(report)
