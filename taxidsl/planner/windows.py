"""The planner that can be stepped: a window every `advance`, and one more at each event."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from taxidsl.compiler.export import write_model
from taxidsl.compiler.extension import Extension
from taxidsl.compiler.matrix import ModelError
from taxidsl.domain.diagnostic import Diagnostic, InputError
from taxidsl.domain.events import Event
from taxidsl.domain.plan import FlightPlan, Plan, Refusal, Window
from taxidsl.domain.scenario import Scenario
from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner.admission import Dispatcher
from taxidsl.planner.candidates import Candidates
from taxidsl.planner.causes import cause_of
from taxidsl.planner.conflicts.traffic import Traffic
from taxidsl.planner.deadlines import Deadlines
from taxidsl.planner.events import effects
from taxidsl.planner.events.drawing import random_events
from taxidsl.planner.events.refusals import RefusedError
from taxidsl.planner.records import plan_of, record_of, with_tugs
from taxidsl.planner.state import PlannerState
from taxidsl.planner.tug_dispatch import TugDispatcher
from taxidsl.planner.updates import Update
from taxidsl.prepare.tug_jobs import chosen_jobs
from taxidsl.rules.rulebook import Rulebook


class EventError(RuntimeError):
    """A fault in taxidsl, met in taking in an event. The planner is as it was before that event."""

    def __init__(self, event: Event) -> None:
        super().__init__(f"a fault in taxidsl, which please report, at the event: {event.description}")
        self.event = event


class Planner:
    """Plans a scenario window by window. Raises `InputError` if a flight has no legal route.

    `extend` is given each linopy model. A window may take `seconds_per_window` by the clock; without that,
    the clock has no say in any plan.
    """

    def __init__(self, scenario: Scenario, *, extend: Extension | None = None) -> None:
        self._settings = scenario.settings.planning
        self.seconds_per_window: float | None = None
        with located_model_errors(scenario):
            jobs = chosen_jobs(scenario)
        tugs = {job.flight: tug for tug, own in jobs.items() for job in own}
        self._state = state = PlannerState(Rulebook(scenario.towed_by(tugs)), tugs=tugs, jobs=jobs)
        self._dispatcher, self._tugs = Dispatcher(state, extend), TugDispatcher(state)
        self._assigned = scenario.assignments()
        self._told = (0, 0, 0)  # how many applied events, refusals and incidents have been in an update
        self._is_interrupted = False
        for flight in state.scenario.flights:
            state.enter(flight)
        for event in (*scenario.events, *random_events(scenario, self._dispatcher.candidates.router)):
            self.submit(event)

    @property
    def now(self) -> float:
        """The time of the last step, or minus infinity before the first."""
        return self._state.now

    @property
    def next_time(self) -> float | None:
        """When there is work to do next, or `None` if every known flight is planned and no event waits."""
        times = [self.now] if self._is_interrupted else [time for time, *_ in self._state.events[:1]]
        if due := self._state.next_due():
            advance = self._settings.advance
            window = (math.floor((due[0] - self._settings.window) / advance + 1e-9) + 1) * advance
            times.append(max(min(window, due[0]), self.now))
        return min(times, default=None)

    @property
    def stranded(self) -> tuple[Diagnostic, ...]:
        """The flights that no rule lets through. They get no clearance."""
        return tuple(self._state.stranded.values())

    def submit(self, event: Event) -> None:
        """Makes an event known at its time, or now if that has passed."""
        self._state.schedule(event)

    def get_ready(self) -> None:
        """Does the work of starting up, so that no window has to. A step does it too, if need be."""
        if self.next_time is not None:
            with located_model_errors(self._state.scenario):
                self._dispatcher.get_ready()

    def step(self) -> Update | None:
        """Plans the next window that needs work, if there is one."""
        now = self.next_time
        if now is None:
            return None
        self.get_ready()
        with located_model_errors(self._state.scenario):
            update = self._plan_window(now)
        if self.next_time is None:
            self._dispatcher.candidates.rest()
        return update

    def advance_to(self, time: float) -> list[Update]:
        """Plans every window up to and including `time`, and makes that the present."""
        updates = []
        while (now := self.next_time) is not None and now <= time and (update := self.step()):
            updates.append(update)
        self._state.now = max(self.now, time)
        return updates

    def clearances(self) -> list[FlightPlan]:
        """Returns the plans of the flights that have not yet reached their destination."""
        state = self._state
        under_way = (flight for flight, cleared in state.recorded.items() if cleared.end > self.now)
        return [self._with_its_tug(state.records[flight].plan) for flight in under_way]

    def plan(self) -> Plan:
        """Returns a plan of all that has been flown, and all that is cleared."""
        state = self._state
        records = {f.id: state.records[f.id] for f in state.scenario.flights if f.id in state.records}
        plan = plan_of(state.scenario, with_tugs(state.scenario, records, state.tugs))
        return replace(plan, assigned=self._assigned, **state.history(records))

    @property
    def state(self) -> PlannerState:
        return self._state

    @property
    def traffic(self) -> Traffic:
        return self._dispatcher.traffic

    def note(self, outcome: Event | Refusal) -> Update:
        """Records an event that changes nothing, or its refusal, and returns the update that tells of it."""
        if isinstance(outcome, Refusal):
            self._state.refused.append(outcome)
        else:
            self._state.applied.append(outcome)
        return self._with_news(Update(self.now))

    def intended(self, flight: str) -> Trajectory | None:
        """Returns the trajectory that the planner has for a flight at present, cleared or provisional."""
        return self._state.trajectories.get(flight)

    def tug_of(self, flight: str) -> str | None:
        """Returns the tug that is to tow a flight at present, if any."""
        return self._state.tugs.get(flight)

    def fork(self) -> tuple[PlannerState, Candidates, Traffic]:
        """Returns a copy of the state, for a controller to go on from, with routes and conflicts for that."""
        state = PlannerState(**self._state.saved())
        return state, self._dispatcher.candidates.beside(state), self._dispatcher.traffic.beside(state)

    def write_model(self, path: Path | str) -> None:
        """Writes the last window's model as `.lp` or `.mps`, with the conflicts that solving it added."""
        if not self._dispatcher.traffic.active():
            raise ValueError("no flight is planned at present, so there is no model")
        write_model(self._dispatcher.last_program(), Path(path))

    def _plan_window(self, now: float) -> Update:
        state, dispatcher, replanner = self._state, self._dispatcher, self._dispatcher.replanner
        began, solves, faults = time.perf_counter(), replanner.solves, replanner.solver.faults
        seconds = None if self._settings.search == "exact" else self.seconds_per_window
        replanner.deadlines = Deadlines.within(seconds)
        self._is_interrupted = True
        state.move_to(now)
        replanner.involved.clear()
        while state.events and state.events[0][0] <= now:
            self._apply(state.next_event())
        with state.whole_or_not_at_all():
            dispatcher.admit_due()
            self._see_to_the_tugs()
        update = Update(now)
        if state.cleared() != state.recorded:
            replanner.deadlines.fell_back |= replanner.solver.faults > faults
            status, gap = dispatcher.conclude()
            while self._see_to_the_tugs():  # proving a window optimal moves flights too
                status, gap = dispatcher.conclude()
            clearances, withdrawn = self._record()
            took, active = round(time.perf_counter() - began, 4), len(self.clearances())
            window = Window(now, took, status, active, replanner.solves - solves, round(gap, 6))
            state.windows.append(window)
            update = Update(now, clearances, withdrawn, window=window)
        self._is_interrupted = False
        return self._with_news(update)

    def _see_to_the_tugs(self) -> bool:
        """Plans the flights whose tugs are held up again, and says whether there were any."""
        state, were_any = self._state, False
        while state.tugs:
            cleared = state.cleared()
            if not (released := self._tugs.follow_the_plans()):
                break
            for flight in released:
                if flight in cleared and flight in state.waiting:
                    self._dispatcher.admit(flight)
            self._dispatcher.admit_due()
            were_any = True
        return were_any

    def _with_its_tug(self, flight: FlightPlan) -> FlightPlan:
        tug = self.tug_of(flight.id)
        return flight if tug is None else replace(flight, tug=tug)

    def _with_news(self, update: Update) -> Update:
        """Returns the update with the events, refusals and incidents that no update has told of yet."""
        state, (applied, refused, incidents) = self._state, self._told
        self._told = len(state.applied), len(state.refused), len(state.incidents)
        return replace(
            update,
            applied=tuple(state.applied[applied:]),
            refused=tuple(state.refused[refused:]),
            incidents=tuple(state.incidents[incidents:]),
        )

    def _apply(self, event: Event) -> None:
        try:
            effects.apply(event, self._dispatcher)
        except RefusedError as refusal:
            self._state.refused.append(Refusal(event, str(refusal)))
        except (InputError, ModelError):
            raise
        except Exception as fault:
            raise EventError(event) from fault
        else:
            self._state.applied.append(event)

    def _record(self) -> tuple[tuple[FlightPlan, ...], tuple[str, ...]]:
        """Records the trajectories that changed, and returns the new clearances and the withdrawn ones."""
        state, appraiser, clearances = self._state, self._dispatcher.replanner.appraiser, []
        cleared = state.cleared()
        for flight, trajectory in cleared.items():
            if state.recorded.get(flight) is not trajectory:
                appraiser.insist_on(trajectory, state.now, disturbed=flight in state.disturbed)
                old = state.records.get(flight)
                new = record_of(state.scenario, trajectory, state.unimpeded[flight], self._cause(trajectory))
                state.records[flight] = new
                if old is None or old.plan.visits != new.plan.visits:
                    clearances.append(self._with_its_tug(new.plan))
        withdrawn = tuple(flight for flight in state.recorded if flight not in cleared)
        for flight in withdrawn:
            del state.records[flight]
        state.recorded = cleared
        return tuple(clearances), withdrawn

    def _cause(self, trajectory: Trajectory) -> str:
        traffic, causes = self._dispatcher.traffic, self._state.causes
        if trajectory.late > 0 and trajectory.end > traffic.now:
            ideal = self._dispatcher.replanner.ideal(traffic.state_of(trajectory)).trajectory
            if ideal.late < trajectory.late and (in_the_way := traffic.met_by(ideal)):
                causes[trajectory.id] = cause_of(traffic, ideal, in_the_way)
        return causes.get(trajectory.id, "")


@contextmanager
def located_model_errors(scenario: Scenario) -> Iterator[None]:
    """Turns a model that cannot be used into an `InputError` at the flight concerned."""
    try:
        yield
    except ModelError as error:
        place = scenario.place("flight", error.flight)
        raise InputError([Diagnostic(error.code, error.message, place, error.hint)]) from None
