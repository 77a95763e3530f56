"""Planning a whole scenario, from its first window to its last."""

from collections.abc import Callable
from dataclasses import replace

from taxidsl.compiler.extension import Extension
from taxidsl.domain.diagnostic import InputError
from taxidsl.domain.plan import Plan
from taxidsl.domain.scenario import Scenario
from taxidsl.planner.updates import Update
from taxidsl.planner.windows import Planner


def plan(
    scenario: Scenario,
    *,
    start: float | None = None,
    end: float | None = None,
    extend: Extension | None = None,
    progress: Callable[[Planner, Update], None] | None = None,
) -> Plan:
    """Plans the flights whose ready or exit time is in [start, end). Calls `progress` after each window."""
    planner = Planner(scenario.between(start, end).with_own_events(), extend=extend)
    while update := planner.step():
        if planner.stranded:
            raise InputError(planner.stranded)
        if progress is not None:
            progress(planner, update)
    return replace(planner.plan(), period=(start, end))
