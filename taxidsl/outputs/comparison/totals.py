"""Sets the totals of a study's runs beside those of its baseline, as a table and as CSV records."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import get_args

from taxidsl.domain.plan import EMISSION_KEYS
from taxidsl.domain.scenario import BASELINE, Scenario, Swept
from taxidsl.domain.settings import Method
from taxidsl.domain.substances import FUEL, by_thrust
from taxidsl.domain.text import counted
from taxidsl.outputs.comparison.run import Run
from taxidsl.outputs.summary import percent_over

Sweeps = Mapping[str, Swept]
"""What was swept in each run of a sweep, by the name of the run."""
Record = dict[str, str | float | None]

LEGEND = (
    "Percentages are changes against the baseline. Delay is how much later a flight ends than it would with "
    "the airport to itself, on average, and Over unimpeded compares the fuel in the same way. "
    "To take-off is the mean time from ready."
)


@dataclass(frozen=True, slots=True)
class Measure:
    """A total to compare. One that is often near zero is not `relative`, and is compared by difference."""

    key: str
    title: str
    unit: str
    relative: bool = True

    @property
    def heading(self) -> str:
        return self.title.replace("' taxi time", "")


MEASURES = (
    Measure(FUEL.key, FUEL.title, FUEL.unit),
    Measure("CO2_kg", "CO2", "kg"),
    *(Measure(substance.key, substance.title, substance.unit) for substance in by_thrust()),
    Measure("taxi_time_s", "Taxi time", "s"),
    Measure("arrival_taxi_time_s", "Arrivals' taxi time", "s"),
    Measure("hold_time_s", "Holding", "s", relative=False),
    Measure("stand_wait_s", "At stands", "s", relative=False),
    Measure("slot_deviation_s", "Slot deviation", "s", relative=False),
)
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


def sweeps_of(scenarios: Mapping[str, Scenario]) -> Sweeps:
    return {name: scenario.swept for name, scenario in scenarios.items() if scenario.swept}


def change(run: Run, baseline: Run, measure: Measure) -> float | None:
    """Returns a run's change from the baseline: in per cent, or in its unit if a measure is not relative."""
    value, base = run.totals.get(measure.key), baseline.totals.get(measure.key)
    if value is None or base is None:
        return None
    return percent_over(value, base) if measure.relative else value - base


def duration(seconds: float, signed: bool = False) -> str:
    """Returns a length of time as people say it, such as `40 s`, `9 min 55 s` or `13 h 30 min`."""
    whole = round(abs(seconds))
    sign = "" if not whole else "-" if seconds < 0 else "+" if signed else ""
    if whole < 3600:
        parts = zip(divmod(whole, 60), ("min", "s"), strict=True)
    else:
        parts = zip(divmod(round(whole / 60), 60), ("h", "min"), strict=True)
    return sign + (" ".join(f"{count:,} {unit}" for count, unit in parts if count) or "0 s")


def rows(
    runs: Mapping[str, Run], sweeps: Sweeps, time: Callable[[float], str] = "{:z,.0f} s".format
) -> list[list[str]]:
    """Returns the study's table: a heading, the baseline's totals, and each other run's changes.

    `time` writes a number of seconds.
    """
    baseline, finished = runs[BASELINE], [run for run in runs.values() if not run.failure]
    cells = {}
    for name, run in runs.items():
        row = {MEASURES[0].title: "failed"} if run.failure else _cells(run, baseline, name, time)
        cells[name] = row | {"Scenario": name, "Swept": sweeps[name].value if name in sweeps else ""}
    is_shown = {
        "Swept": bool(sweeps),
        "Towed": any(run.towed for run in finished),
        "Flights": len({run.flights for run in finished}) > 1,
    }
    titles = ["Scenario", *filter(is_shown.get, is_shown), *(measure.heading for measure in MEASURES)]
    titles += ["Delay", "To take-off", "Late", "Over unimpeded"]
    if any(run.fell_back for run in finished):
        titles.append("Fell back")
    return [titles, *([row.get(title, "") for title in titles] for row in cells.values())]


def _cells(run: Run, baseline: Run, name: str, time: Callable[[float], str]) -> dict[str, str]:
    """Returns the cells of a run that did not fail, by the headings of their columns."""
    cells = {"Towed": f"{run.towed:,}", "Flights": f"{run.flights:,}", "Late": f"{run.late:,}"}
    for measure in MEASURES:
        percent = change(run, baseline, measure) if measure.relative and name != BASELINE else None
        if percent is not None:
            cells[measure.heading] = f"{percent:+z.2f} %"
        elif (value := run.totals.get(measure.key)) is not None:
            mass = f"{value:z,.{1 if value < 1000 else 0}f} {measure.unit}"
            cells[measure.heading] = time(value) if measure.unit == "s" else mass
    if run.flights:
        cells["Delay"] = time(run.delay / run.flights)
    if run.departures:
        cells["To take-off"] = time(run.totals.get("ready_to_takeoff_s", 0) / run.departures)
    if (over := percent_over(run.totals.get("fuel_kg", 0.0), run.unimpeded.get("fuel_kg"))) is not None:
        cells["Over unimpeded"] = f"{over:+z.2f} %"
    if run.fell_back:
        cells["Fell back"] = counted(run.fell_back, "window")
    return cells


def troubles(runs: Mapping[str, Run]) -> list[str]:
    """Returns a sentence for each run that failed or fell back."""
    found = []
    for name, run in runs.items():
        if run.failure:
            found.append(f"{name} failed: {run.failure}")
        elif run.fell_back:
            windows = counted(run.fell_back, "window")
            found.append(f"{name} fell back in {windows}, so its totals may be higher than they need be")
    return found


def records(runs: Mapping[str, Run], sweeps: Sweeps) -> list[Record]:
    """Returns a row of the CSV file for each run. It has totals, since a spreadsheet can work out changes."""
    return [_record(name, run, sweeps.get(name)) for name, run in runs.items()]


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
