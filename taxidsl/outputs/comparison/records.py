"""Gives the rows of a study's CSV file."""

from collections.abc import Mapping
from typing import get_args

from taxidsl.domain.plan import EMISSION_KEYS
from taxidsl.domain.scenario import BASELINE, Swept
from taxidsl.domain.settings import Method
from taxidsl.outputs.comparison.intervals import by_seed, margin
from taxidsl.outputs.comparison.run import Run
from taxidsl.outputs.comparison.totals import Sweeps

Record = dict[str, str | float | None]

# The columns of the CSV file keep their places, so further totals come last.
_TOTALS = (*EMISSION_KEYS, "taxi_time_s", "arrival_taxi_time_s", "hold_time_s", "slot_deviation_s")
_FURTHER_TOTALS = ("stand_wait_s", "ready_to_takeoff_s")
_SWEPT_COLUMNS = {
    "sweep": "scenario",
    "swept": "what",
    "swept_value": "value",
    "swept_number": "number",
    "swept_unit": "unit",
}
_NO_INTERVAL = (
    *("scenario", "flights", "departures", "planning_s", "plan", "failure", "fell_back", *_SWEPT_COLUMNS),
    *(f"unimpeded_{key}" for key in _TOTALS),
)
_SAVED = (
    *_TOTALS,
    *_FURTHER_TOTALS,
    "delay_s",
    "elapsed_s",
    *(f"{method}_{key}" for method in get_args(Method) for key in EMISSION_KEYS),
)


def records(runs: Mapping[str, Run], sweeps: Sweeps) -> list[Record]:
    """Returns a row of the CSV file for each run. It has totals, since a spreadsheet can work out changes."""
    rows = [_record(name, run, sweeps.get(name)) for name, run in runs.items()]
    if any(run.seeds for run in runs.values()):
        for row, run in zip(rows, runs.values(), strict=True):
            row |= _intervals(run, runs[BASELINE])
    return rows


def _intervals(run: Run, baseline: Run) -> Record:
    """Returns the further columns of a flown study: each figure's interval, and each saving with its own.

    A saving's interval needs the seeds in pairs, so a spreadsheet could not work it out from the totals.
    """
    own, base, days = _figures(run), _figures(baseline), [_figures(day) for day in run.seeds]
    columns: Record = {"runs": len(run.seeds)}
    for key, mean in own.items():
        columns |= _ends(key, mean, margin([day[key] for day in days]))
    can_compare = not (run.failure or baseline.failure) and run.flights == baseline.flights
    pairs = [(_figures(day), _figures(other)) for day, other in by_seed(run, baseline) if can_compare]
    for key in _SAVED:
        saved = base[key] - own[key]
        columns[f"saved_{key}"] = round(saved, 6) if can_compare else None
        columns |= _ends(f"saved_{key}", saved, margin([other[key] - day[key] for day, other in pairs]))
    return columns


def _figures(run: Run) -> dict[str, float]:
    """Returns the figures of a run's record that can differ from seed to seed."""
    record = _record("", run, None)
    return {key: float(value or 0.0) for key, value in record.items() if key not in _NO_INTERVAL}


def _ends(key: str, mean: float, sure_to: float | None) -> Record:
    if sure_to is None:
        return {f"{key}_low": None, f"{key}_high": None}
    return {f"{key}_low": round(mean - sure_to, 6), f"{key}_high": round(mean + sure_to, 6)}


def _record(name: str, run: Run, swept: Swept | None) -> Record:
    def figure(value: float, decimals: int = 6) -> float | None:
        return None if run.failure else round(value, decimals)

    record: Record = {
        "scenario": name,
        "flights": figure(run.flights),
        "late": figure(run.late),
        **{key: run.totals.get(key) for key in _TOTALS},
        **{f"unimpeded_{key}": run.unimpeded.get(key) for key in _TOTALS},
        "planning_s": figure(run.seconds, 3),
        "plan": str(run.plan_file or ""),
        "failure": run.failure,
        "fell_back": figure(run.fell_back),
        "delay_s": figure(run.delay, 3),
        **{column: getattr(swept, field) if swept else None for column, field in _SWEPT_COLUMNS.items()},
        **{key: run.totals.get(key) for key in _FURTHER_TOTALS},
        "elapsed_s": figure(run.elapsed),
        "departures": figure(run.departures),
        "departure_fuel_kg": figure(run.departure_fuel),
        "towed": figure(run.towed),
    }
    for method in get_args(Method):
        masses = run.masses.get(method, {})
        record |= {f"{method}_{key}": figure(masses.get(key, 0.0)) for key in EMISSION_KEYS}
    return record
