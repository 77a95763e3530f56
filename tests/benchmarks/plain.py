"""The plain method: the model of all active flights, rebuilt and solved in every window."""

import time

from taxidsl.domain.plan import Plan, Window
from taxidsl.model.scope import Scope
from taxidsl.model.solver import Limits
from taxidsl.planning.dispatch import Dispatch
from taxidsl.planning.effort import Effort
from taxidsl.planning.group import Group
from taxidsl.planning.records import entry_of, summed
from taxidsl.planning.replanning import Replanner
from taxidsl.planning.sequential import USUAL_DELAY

CAP = 15.0


def plan_plainly(scenario):
    """A window that hits the cap keeps the standing plans, with its new flights fitted in around them.

    That fitting is the `sequential` search, whose time is left out of the window's.
    """
    dispatch, planning = Dispatch(scenario.searched_by("sequential")), scenario.settings.planning
    traffic, windows, ended = dispatch.traffic, [], []
    first = min(flight.time for flight in scenario.flights)
    traffic.now = ((first - planning.window) // planning.advance + 1) * planning.advance
    while dispatch.schedule.next_flight() or traffic.active():
        ended += traffic.retire()
        dispatch.admit_due(Effort.within(CAP, planning.holding))
        if traffic.active():
            windows.append(_solve_window(traffic))
        traffic.now += planning.advance
    entries = [entry_of(scenario, t, dispatch.alone[t.id], "") for t in [*ended, *traffic.tracks.values()]]
    totals, unimpeded = summed([e.totals for e in entries]), summed([e.unimpeded for e in entries])
    return Plan(scenario.airport.name, tuple(e.plan for e in entries), totals, unimpeded, tuple(windows))


def _solve_window(traffic):
    began, group = time.monotonic(), Group(traffic, [track.id for track in traffic.active()])
    scopes = [Scope(footing, footing.courses, USUAL_DELAY, group.late, "all") for footing in group.footings]
    outcome = Replanner(traffic, list, merge=False).solve(scopes, Limits(began + CAP))
    if outcome.cost < group.cost:
        traffic.put(outcome.tracks)
    took = time.monotonic() - began
    return Window(traffic.now, took, "capped" if took >= CAP else outcome.status, len(scopes))
