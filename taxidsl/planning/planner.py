"""The planner that can be stepped: a window every `advance`, and one more at each event."""

import heapq
import math
import time
from dataclasses import dataclass, replace
from pathlib import Path

from taxidsl.domain.diagnostic import Diagnostic
from taxidsl.domain.events import Event
from taxidsl.domain.plan import FlightPlan, Incident, Plan, Refusal, Window
from taxidsl.domain.scenario import Scenario
from taxidsl.model.alone import ideals
from taxidsl.model.track import Track
from taxidsl.planning.dispatch import Dispatch
from taxidsl.planning.disruption import Disruption, RefusedError
from taxidsl.planning.effort import Effort
from taxidsl.planning.random_events import random_events
from taxidsl.planning.records import Entry, cause_of, entry_of, summed


@dataclass(frozen=True, slots=True)
class Update:
    """What one step changed. `clearances` are new or changed, and `withdrawn` ones no longer hold."""

    time: float
    clearances: tuple[FlightPlan, ...] = ()
    withdrawn: tuple[str, ...] = ()
    applied: tuple[Event, ...] = ()
    refused: tuple[Refusal, ...] = ()
    incidents: tuple[Incident, ...] = ()
    window: Window | None = None


class Planner:
    """Plans a scenario window by window. Raises `InputError` if a flight has no legal route."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._settings = scenario, scenario.settings.planning
        self._dispatch = Dispatch(scenario)
        self._traffic, self._disruption = self._dispatch.traffic, Disruption(self._dispatch)
        self._entries: dict[str, Entry] = {}
        self._causes: dict[str, str] = {}
        self._windows: list[Window] = []
        self._applied: list[Event] = []
        self._refused: list[Refusal] = []
        self._events: list[tuple[float, int, Event]] = []
        self._submitted = 0
        for event in (*scenario.events, *random_events(scenario, self._dispatch.schedule.router)):
            self.submit(event)

    @property
    def now(self) -> float:
        """The time of the last step, or minus infinity before the first."""
        return self._traffic.now

    @property
    def next_time(self) -> float | None:
        """When there is work to do next, or `None` if every known flight is planned and no event waits."""
        times = [self._events[0][0]] if self._events else []
        if flight := self._dispatch.schedule.next_flight():
            advance, due = self._settings.advance, self._dispatch.schedule.due(flight)
            window = (math.floor((due - self._settings.window) / advance + 1e-9) + 1) * advance
            times.append(max(min(window, due), self.now))
        return min(times, default=None)

    @property
    def stranded(self) -> tuple[Diagnostic, ...]:
        """The flights that no rule lets through. They get no clearance."""
        return tuple(self._dispatch.stranded)

    def submit(self, event: Event) -> None:
        """Make an event known at its time, or now if that has passed."""
        self._submitted += 1
        event = replace(event, time=self.now) if event.time < self.now else event
        heapq.heappush(self._events, (event.time, self._submitted, event))

    def step(self) -> Update | None:
        """Plan the next window that needs work, if there is one."""
        now = self.next_time
        return None if now is None else self._plan_window(now)

    def advance_to(self, time: float) -> list[Update]:
        """Plan every window up to and including `time`, and make that the present."""
        updates = []
        while (now := self.next_time) is not None and now <= time:
            updates.append(self._plan_window(now))
        self._traffic.now = max(self.now, time)
        return updates

    def clearances(self) -> list[FlightPlan]:
        """The plans of the flights that have not yet reached their destination."""
        return [self._entries[track.id].plan for track in self._traffic.active()]

    def plan(self) -> Plan:
        """All that has been flown, and all that is cleared."""
        entries = [self._entries[f.id] for f in self._dispatch.scenario.flights if f.id in self._entries]
        return Plan(
            airport=self._scenario.airport.name,
            flights=tuple(entry.plan for entry in entries),
            totals=summed([entry.totals for entry in entries]),
            unimpeded=summed([entry.unimpeded for entry in entries]),
            windows=tuple(self._windows),
            advance=self._settings.advance,
            events=tuple(self._applied),
            refused=tuple(self._refused),
            incidents=tuple(self._dispatch.incidents),
        )

    def write_model(self, path: Path | str) -> None:
        """Write the last window's model as `.lp` or `.mps`, with the conflicts that solving it added."""
        if not self._traffic.active():
            raise ValueError("no flight is planned at present, so there is no model")
        self._dispatch.write_model(Path(path))

    def _plan_window(self, now: float) -> Update:
        began, dispatch, traffic = time.perf_counter(), self._dispatch, self._traffic
        seconds = math.inf if self._settings.search == "exact" else self._settings.advance
        effort = Effort.within(seconds, self._settings.holding)
        dispatch.open_window(now)
        before, solves = dict(traffic.tracks), dispatch.replanner.solves
        applied, refused, incidents = len(self._applied), len(self._refused), len(dispatch.incidents)
        while self._events and self._events[0][0] <= now:
            self._apply(heapq.heappop(self._events)[2], effort)
        dispatch.admit_due(effort)
        verdict = dispatch.conclude(effort) if before != traffic.tracks else None
        clearances, withdrawn = self._record(before)
        window = None
        if verdict is not None:
            (status, gap), solved = verdict, dispatch.replanner.solves - solves
            took = round(time.perf_counter() - began, 4)
            window = Window(now, took, status, len(traffic.active()), solved, round(gap, 6))
            self._windows.append(window)
        return Update(
            now,
            clearances,
            withdrawn,
            applied=tuple(self._applied[applied:]),
            refused=tuple(self._refused[refused:]),
            incidents=tuple(dispatch.incidents[incidents:]),
            window=window,
        )

    def _apply(self, event: Event, effort: Effort) -> None:
        try:
            self._disruption.apply(event, effort)
        except RefusedError as refusal:
            self._refused.append(Refusal(event, str(refusal)))
        else:
            self._applied.append(event)

    def _record(self, before: dict[str, Track]) -> tuple[tuple[FlightPlan, ...], tuple[str, ...]]:
        """Write up the tracks that changed. Returns the changed clearances, and the withdrawn ones."""
        traffic, dispatch, clearances = self._traffic, self._dispatch, []
        for name, track in traffic.tracks.items():
            if before.get(name) is not track:
                old = self._entries.get(name)
                new = entry_of(dispatch.scenario, track, dispatch.alone[name], self._cause(track))
                self._entries[name] = new
                clearances += [new.plan] if old is None or old.plan.visits != new.plan.visits else []
        withdrawn = tuple(name for name in before if name not in traffic.tracks)
        for name in withdrawn:
            del self._entries[name]
        return tuple(clearances), withdrawn

    def _cause(self, track: Track) -> str:
        traffic = self._traffic
        if track.late > 0 and track.end > traffic.now:
            ideal = ideals(traffic.footing(track))[0].track
            if ideal.late < track.late and (in_the_way := traffic.met_by(ideal)):
                self._causes[track.id] = cause_of(traffic.rules, track.id, in_the_way)
        return self._causes.get(track.id, "")
