"""The plain method: the model of all active flights, rebuilt and solved in every window."""

import time
from dataclasses import replace

from taxidsl.compiler.solver import Limits
from taxidsl.compiler.window import WindowProgram
from taxidsl.domain.plan import Window
from taxidsl.planner.admission import Dispatcher
from taxidsl.planner.parameters import PARAMETERS
from taxidsl.planner.records import plan_of, record_of
from taxidsl.planner.solving import replanning
from taxidsl.planner.solving.group import Group
from taxidsl.planner.state import PlannerState
from taxidsl.rules.rulebook import Rulebook

CAP = 15.0


def plan_plainly(scenario):
    """A window that hits the cap keeps the standing plans, with its new flights fitted in around them.

    That fitting is the `sequential` search, whose time is left out of the window's.
    """
    state, planning = PlannerState(Rulebook(scenario.searched_by("sequential"))), scenario.settings.planning
    dispatcher, windows, records = Dispatcher(state), [], {}
    for flight in scenario.flights:
        state.enter(flight)
    now = ((state.next_due()[0] - planning.window) // planning.advance + 1) * planning.advance
    while state.next_due() or dispatcher.traffic.active():
        state.move_to(now)
        dispatcher.admit_due()
        if dispatcher.traffic.active():
            windows.append(_solve_window(dispatcher.replanner))
        for flight, trajectory in state.trajectories.items():
            records[flight] = trajectory, state.unimpeded[flight]
        now += planning.advance
    plan = plan_of(scenario, [record_of(scenario, *pair, "") for pair in records.values()])
    return replace(plan, windows=tuple(windows))


def _solve_window(replanner):
    began, traffic = time.monotonic(), replanner.traffic
    group = Group(replanner, traffic.active())
    flights = [replanner.bounds(state, PARAMETERS.solve_delay_s, group.late, "all") for state in group.states]
    models = replanner.compiler.build([state.movement for state in group.states], keep_X=True)
    unreduced = dict(zip(flights, models, strict=True))
    replanning.WindowProgram = lambda _, conflicts: WindowProgram(unreduced, conflicts, every_stage=True)
    outcome = replanner.solve(flights, Limits(deadline=began + CAP))
    replanning.WindowProgram = WindowProgram
    if outcome.cost < group.cost:
        traffic.put(outcome.trajectories)
    took = time.monotonic() - began
    return Window(traffic.now, took, "capped" if took >= CAP else outcome.status, len(flights))
