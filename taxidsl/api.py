"""The calls that a notebook needs."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from taxidsl.domain.clock import seconds_of
from taxidsl.domain.diagnostic import Diagnostic, InputError
from taxidsl.domain.events import Event
from taxidsl.domain.own_rules import OwnRule
from taxidsl.domain.plan import Plan
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.settings import Rules, Search
from taxidsl.formats import event_json, plan_file
from taxidsl.formats.files import write_text
from taxidsl.reports.summary import summary
from taxidsl.verification import Verdict
from taxidsl.verification import verify as verify

if TYPE_CHECKING:
    import linopy
    import pandas as pd
    import xarray as xr

    from taxidsl.planning.period import Period

_TABLES = ("flights", "visits", "totals", "windows")


@dataclass(frozen=True, repr=False)
class Result(Plan):
    """A plan, with its tables. `str()` gives the summary that `taxidsl plan` prints."""

    own_rules: tuple[OwnRule, ...] = field(default=(), compare=False)

    @staticmethod
    def of(plan: Plan) -> "Result":
        return Result(**{each.name: getattr(plan, each.name) for each in fields(plan)})

    def to_pandas(
        self, table: Literal["flights", "visits", "totals", "windows"] = "flights"
    ) -> "pd.DataFrame":
        from taxidsl.reports import frames

        if table not in _TABLES:
            raise ValueError(f"there is no table {table!r}; choose from {', '.join(_TABLES)}")
        return getattr(frames, table)(self)

    def to_xarray(self) -> "xr.Dataset":
        from taxidsl.reports import frames

        return frames.dataset(self)

    def write(self, path: Path | str) -> None:
        write_text(Path(path), plan_file.dumps(self))

    def __repr__(self) -> str:
        return summary(self, self.own_rules)


class UnsafePlanError(RuntimeError):
    """The planner's own plan broke a rule, which is a fault in taxidsl."""

    def __init__(self, verdict: Verdict) -> None:
        super().__init__(str(verdict))
        self.verdict = verdict


def plan(
    scenario: Scenario,
    *,
    start: float | str | None = None,
    end: float | str | None = None,
    search: Search | None = None,
    holding: bool | None = None,
    rules: Rules | None = None,
    extend: "Callable[[linopy.Model], object] | None" = None,
) -> Result:
    """Plan and verify the flights whose ready or exit time is in [start, end), in seconds or as `"8:00"`.

    `extend` is called with each linopy model, and may add constraints and objective terms for single flights.
    """
    from taxidsl import planning
    from taxidsl.checks.rule_hours import refuse_endless_waits

    scenario = scenario.ruled_by(rules)
    refuse_endless_waits(scenario.between(_seconds(start), _seconds(end)))
    searched = scenario.searched_by(search, holding)
    return _verified(
        scenario, planning.plan(searched, start=_seconds(start), end=_seconds(end), extend=extend)
    )


class Program:
    """A period as one program. `model` is its `linopy.Model`, to be inspected and changed at will."""

    def __init__(self, scenario: Scenario, period: "Period") -> None:
        self._scenario, self._period = scenario, period
        self.model: linopy.Model = period.whole.model

    def solve(self, solver: str = "highs", **options: Any) -> Result:
        """Solve with any solver that linopy knows, and verify the plan. `options` go to linopy's `solve`."""
        try:
            return _verified(self._scenario, self._period.solve(solver, **options))
        except UnsafePlanError as error:
            message = f"the model's best plan breaks a rule: {error.verdict.breaches[0]}"
            hint = "a built-in constraint may have been removed or loosened"
            place = self._scenario.place("airport", "")
            raise InputError([Diagnostic("unsafe-model", message, place, hint)]) from error


def compile(
    scenario: Scenario, *, start: float | str | None = None, end: float | str | None = None
) -> Program:
    """One program for the flights whose ready or exit time is in [start, end), with every conflict."""
    from taxidsl.checks.rule_hours import refuse_endless_waits
    from taxidsl.planning.period import Period

    refuse_endless_waits(scenario.between(_seconds(start), _seconds(end)))
    return Program(scenario, Period(scenario, _seconds(start), _seconds(end)))


def _seconds(time: float | str | None) -> float | None:
    return seconds_of(time) if isinstance(time, str) else time


def _verified(scenario: Scenario, plan: Plan) -> Result:
    """A breach that an incident names is a record of what a disturbance forced. Any other is a fault."""
    verdict = verify(scenario, plan)
    if verdict.unexcused:
        raise UnsafePlanError(verdict)
    return replace(Result.of(plan), scenario=scenario.own_name, own_rules=scenario.own_rules)


def read_plan(path: Path | str) -> Result:
    from taxidsl.formats.source import read_text

    return Result.of(plan_file.loads(read_text(Path(path), limit=plan_file.LARGEST), str(path)))


def event(fields: dict[str, Any]) -> Event:
    """An event for `Planner.submit`, from the JSON object that `taxidsl live` takes. Raises `ValueError`."""
    return event_json.from_json(fields, now=float("-inf"))
