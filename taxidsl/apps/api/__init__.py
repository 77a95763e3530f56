"""The functions and classes of the Python API."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, Any, Literal

from taxidsl import verification
from taxidsl.apps.api import arguments
from taxidsl.apps.api.arguments import AnyEvent, AnyPath, AnyTime
from taxidsl.apps.study.fingerprint import traced
from taxidsl.domain.diagnostic import Diagnostic, InputError
from taxidsl.domain.events import Event
from taxidsl.domain.plan import Plan
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.settings import Rules, Search
from taxidsl.files.disk import write_text
from taxidsl.outputs.formats import plan_file
from taxidsl.verification import Verdict

if TYPE_CHECKING:
    import linopy
    import pandas as pd
    import xarray as xr

    from taxidsl.planner.period import Period

_TABLES = ("flights", "visits", "totals", "windows")


@dataclass(frozen=True, repr=False)
class Result(Plan):
    """A plan, with its tables. `str()` gives the summary that `taxidsl plan` prints."""

    planned_scenario: Scenario | None = field(default=None, compare=False)

    @staticmethod
    def of(plan: Plan | AnyPath) -> "Result":
        plan = arguments.as_plan(plan)
        return Result(**{each.name: getattr(plan, each.name) for each in fields(plan)})

    def to_pandas(
        self, table: Literal["flights", "visits", "totals", "windows"] = "flights"
    ) -> "pd.DataFrame":
        from taxidsl.outputs.tables import frames

        if table not in _TABLES:
            raise ValueError(f"there is no table {table!r}; choose from {', '.join(_TABLES)}")
        return getattr(frames, table)(self)

    def to_xarray(self) -> "xr.Dataset":
        from taxidsl.outputs.tables import frames

        return frames.dataset(self)

    def write(self, path: AnyPath) -> None:
        write_text(arguments.as_path(path), plan_file.dumps(self))

    def __str__(self) -> str:
        from taxidsl.outputs.summary import summary

        return summary(self, self.planned_scenario)

    def _repr_html_(self) -> str:
        from taxidsl.outputs.pages.notebook import summary_html

        return summary_html(self, self.planned_scenario)


class UnsafePlanError(RuntimeError):
    """The planner's own plan broke a rule, which is a fault in taxidsl."""

    def __init__(self, verdict: Verdict) -> None:
        super().__init__(str(verdict))
        self.verdict = verdict


def load(path: AnyPath, flights: AnyPath | None = None, *, scenario: str | None = None) -> Scenario:
    """Returns an airport file's scenario, or raises `InputError`. Warnings go to standard error.

    `flights` is a file that replaces its flights, and `scenario` names one of its scenarios.
    """
    return arguments.loaded(path, flights, scenario)


def loads(
    text: str, path: AnyPath = "airport.tx", flights: AnyPath | None = None, *, scenario: str | None = None
) -> Scenario:
    """Loads .tx text as `load` does a file. `path` names it in diagnostics, and includes are beside it."""
    if not isinstance(text, str):
        raise arguments.wrong("text", "the text of a .tx file (taxidsl.load takes a path)", text)
    return arguments.loaded(path, flights, scenario, text)


def plan(
    scenario: Scenario | AnyPath,
    *,
    start: AnyTime | None = None,
    end: AnyTime | None = None,
    search: Search | None = None,
    holding: bool | None = None,
    rules: Rules | None = None,
    extend: "Callable[[linopy.Model], object] | None" = None,
) -> Result:
    """Plans and verifies the flights whose ready or exit time is in [start, end): seconds, or `"8:00"`.

    `extend` is called with each linopy model, and may add constraints and objective terms for single flights.
    """
    from taxidsl.simulation import plan_day

    start, end = arguments.as_period(start, end)
    arguments.check_extension(extend)
    scenario = _ready_to_plan(scenario, (start, end), holding, rules)
    searched = scenario.searched_by(search, holding)
    planned = plan_day(searched, start=start, end=end, extend=extend)
    return _verified(scenario, traced(planned, searched))


def simulate(
    scenario: Scenario | AnyPath,
    *,
    seed: int = 0,
    start: AnyTime | None = None,
    end: AnyTime | None = None,
    search: Search | None = None,
    holding: bool | None = None,
    rules: Rules | None = None,
) -> Result:
    """Flies the flights with the file's crews, or else the default ones, and verifies what was flown.

    The same `seed` gives the same crews. The other arguments are those of `plan`.
    """
    from taxidsl.simulation import fly

    start, end = arguments.as_period(start, end)
    seed = arguments.as_seed(seed)
    scenario = _ready_to_plan(scenario, (start, end), holding, rules)
    searched = scenario.searched_by(search, holding)
    return _verified(scenario, traced(fly(searched, seed=seed, start=start, end=end), searched))


def _ready_to_plan(
    given: Scenario | AnyPath, period: tuple[float | None, float | None], holding: object, rules: Rules | None
) -> Scenario:
    """Returns the scenario under these rules. Raises for a wrong argument, or an endless wait."""
    from taxidsl.prepare.checks.rule_hours import refuse_endless_waits

    if holding not in (None, True, False):
        raise arguments.wrong("holding", "True or False", holding)
    scenario = arguments.as_scenario(given).ruled_by(rules)
    refuse_endless_waits(scenario.between(*period))
    return scenario


class Program:
    """A period as one program. `model` is its `linopy.Model`, to be inspected and changed at will."""

    def __init__(self, scenario: Scenario, period: "Period") -> None:
        self._scenario, self._period = scenario, period
        self.model: linopy.Model = period.whole.model

    def __repr__(self) -> str:
        size = f"{self.model.nvars:,} variables, {self.model.ncons:,} constraints"
        return f"<Program for {self._scenario.airport.name!r}: {size}>"

    def solve(self, solver: str = "highs", **options: Any) -> Result:
        """Solves with any solver that linopy knows, and verifies the plan. `options` go to linopy."""
        try:
            solved = self._period.solve(solver, **options)
            return _verified(self._scenario, traced(solved, self._scenario.searched_by("exact")))
        except UnsafePlanError as error:
            message = f"the model's best plan breaks a rule: {error.verdict.breaches[0]}"
            hint = "a built-in constraint may have been removed or loosened"
            place = self._scenario.place("airport", "")
            raise InputError([Diagnostic("unsafe-model", message, place, hint)]) from error


def compile(
    scenario: Scenario | AnyPath, *, start: AnyTime | None = None, end: AnyTime | None = None
) -> Program:
    """Returns one program, with every conflict, for the flights whose time is in [start, end)."""
    from taxidsl.planner.period import Period
    from taxidsl.prepare.checks.rule_hours import refuse_endless_waits

    start, end = arguments.as_period(start, end)
    scenario = arguments.as_scenario(scenario)
    refuse_endless_waits(scenario.between(start, end))
    return Program(scenario, Period(scenario, start, end))


def verify(scenario: Scenario | AnyPath, plan: Plan | AnyPath, rules: Rules | None = None) -> Verdict:
    """Judges a plan from any source. Without `rules`, the operational ones hold if either asks for them."""
    return verification.verify(*arguments.as_scenario_and_plan(scenario, plan), rules)


def _verified(scenario: Scenario, plan: Plan) -> Result:
    """Returns the plan as a `Result`. Raises `UnsafePlanError` for a breach that no incident explains."""
    verdict = verify(scenario, plan)
    if verdict.unexcused:
        raise UnsafePlanError(verdict)
    return replace(Result.of(plan), scenario=scenario.own_name, planned_scenario=scenario)


def read_plan(path: AnyPath) -> Result:
    """Returns the plan in a plan file, or raises `InputError`."""
    return Result.of(path)


def event(fields: AnyEvent) -> Event:
    """Returns the event for a JSON object that `taxidsl live` takes, or raises `ValueError`."""
    return arguments.as_event(fields)
