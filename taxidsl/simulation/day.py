"""Flying a day: the crews and the controller take turns, and know of each other only by their messages."""

import heapq
import warnings
from collections.abc import Callable
from dataclasses import replace

from taxidsl import planner as planning
from taxidsl.compiler.extension import Extension
from taxidsl.domain.diagnostic import InputError
from taxidsl.domain.events import Addition, Cancellation, Change, Event, Stop
from taxidsl.domain.plan import Flown, Plan
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.settings import Crews
from taxidsl.planner.control.adviser import Adviser
from taxidsl.planner.control.controller import Controller
from taxidsl.planner.control.messages import Instructions
from taxidsl.planner.control.record import flown_plan
from taxidsl.simulation.crew import Crew
from taxidsl.simulation.ground import Ground
from taxidsl.simulation.habits import EXACT_CREWS, Habits
from taxidsl.simulation.rehearsal import Rehearsal, Rehearsed

_LANDING_KNOWN = 180.0
"""The controller learns an arrival's true landing time this many seconds ahead."""


def fly(
    scenario: Scenario,
    *,
    seed: int,
    start: float | None = None,
    end: float | None = None,
    progress: Callable[[float], None] | None = None,
    rehearsal: Rehearsal | None = None,
) -> Plan:
    """Flies the flights whose ready or exit time is in [start, end) with the file's crews, or the usual ones.

    Calls `progress` with the time of each window. Raises `InputError` if a flight cannot get through.
    A `rehearsal` of the same flights saves planning them again, and changes nothing.
    """
    period = rehearsal.scenario if rehearsal else scenario.between(start, end).with_own_events()
    crews = scenario.settings.crews or Crews()
    if crews == EXACT_CREWS and not scenario.is_practice:
        # As in `live`, the controller only takes over from the planner when somebody drifts.
        plan = planning.plan(scenario, start=start, end=end)
        flights = (replace(each, planned=replace(each, unimpeded=None)) for each in plan.flights)
        return replace(plan, flights=tuple(flights), flown=Flown("simulated", seed))
    adviser = Rehearsed(rehearsal) if rehearsal else planning.Planner(period)
    flown = _Day(period, adviser, crews, seed).fly(progress)
    return replace(flown, period=(start, end), assigned=period.assignments())


def rehearse(scenario: Scenario, start: float | None = None, end: float | None = None) -> Rehearsal:
    """Returns a rehearsal of these flights, which `fly` can use for any number of seeds."""
    return Rehearsal(scenario.between(start, end).with_own_events())


def plan_day(
    scenario: Scenario,
    *,
    start: float | None = None,
    end: float | None = None,
    extend: Extension | None = None,
    progress: Callable[[planning.Planner, planning.Update], None] | None = None,
) -> Plan:
    """Returns the plan for exact crews. Practice makes no plan, so that is what such crews fly under it."""
    if scenario.is_practice and extend is None:
        exact = replace(scenario, settings=replace(scenario.settings, crews=EXACT_CREWS))
        return replace(fly(exact, seed=0, start=start, end=end), flown=Flown("simulated"))
    if scenario.is_practice:
        warnings.warn("practice has no model to extend, so the search is `sequential`", stacklevel=3)
        scenario = scenario.searched_by("sequential")
    return planning.plan(scenario, start=start, end=end, extend=extend, progress=progress)


class _Day:
    def __init__(self, scenario: Scenario, adviser: Adviser, crews: Crews, seed: int) -> None:
        self._scenario, self._crews, self._seed = scenario, crews, seed
        self._controller, self._ground = Controller(adviser, crews), Ground()
        self._landings: list[tuple[float, str]] = []
        self._true_time: dict[str, float] = {}
        self._told: set[Event] = set()
        self._arrivals = {flight.id for flight in scenario.flights if flight.kind == "arrival"}
        for flight in scenario.flights:
            self._approach(flight.id, flight.time)

    def fly(self, progress: Callable[[float], None] | None) -> Plan:
        controller = self._controller
        while (now := controller.next_time) is not None:
            sightings = self._ground.move_on(now)
            self._tell_landings(now)
            self._hear(controller.window(now, sightings), now)
            if controller.state.stranded:
                raise InputError(controller.state.stranded.values())
            if progress is not None:
                progress(now)
        return flown_plan(controller.field, self._ground.tracks(), Flown("simulated", self._seed))

    def _approach(self, flight: str, scheduled: float) -> None:
        """Draws an arrival's true landing time, to be told when it is near."""
        if flight in self._arrivals and self._crews.landing:
            self._true_time[flight] = time = max(
                0.0, round(scheduled + Habits(self._crews, self._seed, flight).landing, 3)
            )
            heapq.heappush(self._landings, (time, flight))

    def _tell_landings(self, now: float) -> None:
        while self._landings and self._landings[0][0] <= now + _LANDING_KNOWN:
            time, flight = heapq.heappop(self._landings)
            crew = self._ground.crews.get(flight)
            if self._true_time.get(flight) == time and not (crew and crew.has_started):
                self._told.add(event := Change(now, flight, start=max(time, now)))
                self._controller.submit(event)

    def _hear(self, instructions: Instructions, now: float) -> None:
        ground = self._ground
        for flight in instructions.withdrawn:
            ground.withdraw(flight)
        for clearance in instructions.clearances:
            flight, crew = clearance.flight.id, ground.crews.get(clearance.flight.id)
            if crew is not None and (crew.has_started or crew.clearance.flight == clearance.flight):
                crew.receive(clearance)
            else:
                ground.add(Crew(self._scenario, clearance, Habits(self._crews, self._seed, flight), now))
        for event in instructions.applied:
            match event:
                case Stop():
                    ground.stop(event)
                case Addition(flight=added) if added.kind == "arrival":
                    self._arrivals.add(added.id)
                    self._approach(added.id, added.time)
                case Change(start=time) if time is not None and event not in self._told:
                    self._approach(event.flight, time)
                case Cancellation():
                    self._true_time.pop(event.flight, None)
