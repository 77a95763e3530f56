"""The calls that a notebook needs."""

from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from taxidsl.domain.clock import seconds_of
from taxidsl.domain.events import Event
from taxidsl.domain.plan import Plan
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.settings import Search
from taxidsl.formats import event_json, plan_file
from taxidsl.formats.files import write_text
from taxidsl.reports.summary import summary
from taxidsl.verification import Verdict
from taxidsl.verification import verify as verify

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

_TABLES = ("flights", "visits", "totals", "windows")


@dataclass(frozen=True, repr=False)
class Result(Plan):
    """A plan, with its tables. `str()` gives the summary that `taxidsl plan` prints."""

    @staticmethod
    def of(plan: Plan) -> "Result":
        return Result(**{field.name: getattr(plan, field.name) for field in fields(plan)})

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
        return summary(self)


class UnsafePlanError(RuntimeError):
    """The planner's own plan broke a rule, which is a fault in taxidsl."""

    def __init__(self, verdict: Verdict) -> None:
        super().__init__(str(verdict))


def plan(
    scenario: Scenario,
    *,
    start: float | str | None = None,
    end: float | str | None = None,
    search: Search | None = None,
    holding: bool | None = None,
) -> Result:
    """Plan and verify the flights whose ready or exit time is in [start, end), in seconds or as `"8:00"`."""
    from taxidsl import planning

    start, end = (seconds_of(time) if isinstance(time, str) else time for time in (start, end))
    result = planning.plan(scenario.searched_by(search, holding), start=start, end=end)
    if not result.incidents and not (verdict := verify(scenario, result)).ok:
        raise UnsafePlanError(verdict)
    return Result.of(result)


def read_plan(path: Path | str) -> Result:
    from taxidsl.formats.source import read_text

    return Result.of(plan_file.loads(read_text(Path(path), limit=plan_file.LARGEST), str(path)))


def event(fields: dict[str, Any]) -> Event:
    """An event for `Planner.submit`, from the JSON object that `taxidsl live` takes. Raises `ValueError`."""
    return event_json.from_json(fields, now=float("-inf"))
