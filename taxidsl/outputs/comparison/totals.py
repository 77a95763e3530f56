"""The runs of a study beside its baseline, which comes first."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import get_args

from taxidsl.domain.plan import EMISSION_KEYS
from taxidsl.domain.scenario import Scenario, Swept
from taxidsl.domain.settings import Method
from taxidsl.domain.substances import FUEL, by_thrust
from taxidsl.domain.text import visible
from taxidsl.outputs.comparison.run import Run
from taxidsl.verification.verdict import counted

Sweeps = Mapping[str, Swept]
"""For each run of a sweep, by its name."""

_NO_SWEEPS: Sweeps = {}
LEGEND = (
    "Percentages are changes against the baseline; the last is a run's fuel over its own unimpeded. "
    "To take-off is the mean time from ready."
)


@dataclass(frozen=True, slots=True)
class Measure:
    """A total of the plan file. One that is often near zero is compared by difference, not by ratio."""

    key: str
    title: str
    unit: str
    relative: bool = True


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


def sweeps_of(scenarios: Mapping[str, Scenario]) -> Sweeps:
    return {name: scenario.swept for name, scenario in scenarios.items() if scenario.swept}


def change(run: Run, baseline: Run, measure: Measure) -> float | None:
    """Against the baseline: in per cent, or in the measure's unit where it is not `relative`."""
    value, base = run.totals.get(measure.key), baseline.totals.get(measure.key)
    if value is None or base is None:
        return None
    return _percent(value, base) if measure.relative else value - base


def rows(runs: Mapping[str, Run], sweeps: Sweeps = _NO_SWEEPS) -> list[list[str]]:
    """A heading, the baseline's totals, and then each other run's changes."""
    baseline = next(iter(runs.values()))
    titles = [measure.title.replace("' taxi time", "") for measure in MEASURES]
    table = [["Scenario", *titles, "To take-off", "Late", "Over unimpeded"]]
    for name, run in runs.items():
        if run.failure:
            table.append([name, "failed", *[""] * (len(table[0]) - 2)])
            continue
        over = _percent(run.totals.get("fuel_kg", 0.0), run.unimpeded.get("fuel_kg", 0.0))
        cells = (_cell(run, None if len(table) == 1 else baseline, measure) for measure in MEASURES)
        to_takeoff = (
            f"{run.totals.get('ready_to_takeoff_s', 0) / run.departures:,.0f} s" if run.departures else ""
        )
        table.append([name, *cells, to_takeoff, f"{run.late:,}", "" if over is None else f"{over:+z.2f} %"])
    if any(run.fell_back for run in runs.values()):
        table[0].append("Fell back")
        for row, run in zip(table[1:], runs.values(), strict=True):
            row.append(counted(run.fell_back, "window") if run.fell_back else "")
    if len({run.flights for run in runs.values() if not run.failure}) > 1:
        _insert(table, "Flights", ["" if run.failure else f"{run.flights:,}" for run in runs.values()])
    if any(run.towed for run in runs.values()):
        _insert(table, "Towed", ["" if run.failure else f"{run.towed:,}" for run in runs.values()])
    if sweeps:
        _insert(table, "Swept", [sweeps[name].value if name in sweeps else "" for name in runs])
    return table


def _insert(table: list[list[str]], title: str, cells: list[str]) -> None:
    for row, cell in zip(table, [title, *cells], strict=True):
        row.insert(1, cell)


def as_text(cells_by_row: list[list[str]]) -> str:
    table = [[visible(cell) for cell in row] for row in cells_by_row]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = [
        "  ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])]).rstrip()
        for name, *cells in table
    ]
    return "\n".join(lines)


def troubles(runs: Mapping[str, Run]) -> list[str]:
    """A sentence for each run that failed or fell back."""
    found = []
    for name, run in runs.items():
        if run.failure:
            found.append(f"{name} failed: {run.failure}")
        elif run.fell_back:
            windows = counted(run.fell_back, "window")
            found.append(f"{name} fell back in {windows}, so its totals may be higher than they need be")
    return found


def records(runs: Mapping[str, Run], sweeps: Sweeps = _NO_SWEEPS) -> list[dict[str, str | float | None]]:
    """Totals, not changes: a spreadsheet can work those out."""
    return [
        {
            "scenario": name,
            "flights": None if run.failure else run.flights,
            "late": None if run.failure else run.late,
            **{key: run.totals.get(key) for key in _TOTALS},
            **{f"unimpeded_{key}": run.unimpeded.get(key) for key in _TOTALS},
            "planning_s": None if run.failure else round(run.seconds, 3),
            "plan": str(run.plan_file or ""),
            "failure": run.failure,
            "fell_back": None if run.failure else run.fell_back,
            "delay_s": None if run.failure else round(run.delay, 3),
            **_swept(sweeps.get(name)),
            **{key: run.totals.get(key) for key in _FURTHER_TOTALS},
            **_further(run),
        }
        for name, run in runs.items()
    ]


def _further(run: Run) -> dict[str, float | None]:
    figures = {
        "elapsed_s": run.elapsed,
        "departures": run.departures,
        "departure_fuel_kg": run.departure_fuel,
        "towed": run.towed,
    }
    for method in get_args(Method):
        figures |= {f"{method}_{key}": run.masses.get(method, {}).get(key, 0.0) for key in EMISSION_KEYS}
    return {key: None if run.failure else round(value, 6) for key, value in figures.items()}


def _swept(swept: Swept | None) -> dict[str, str | float | None]:
    """A number stays a number, for a spreadsheet to plot. A name or a time has a column of its own."""
    if swept is None:
        return dict.fromkeys(("sweep", "swept", "swept_value", "swept_number", "swept_unit"))
    return {
        "sweep": swept.scenario,
        "swept": swept.what,
        "swept_value": swept.value,
        "swept_number": swept.number,
        "swept_unit": swept.unit,
    }


def _cell(run: Run, baseline: Run | None, measure: Measure) -> str:
    if baseline is not None and measure.relative and (percent := change(run, baseline, measure)) is not None:
        return f"{percent:+z.2f} %"
    value = run.totals.get(measure.key)
    if value is None:
        return ""
    return f"{value:z,.{1 if value < 1000 and measure.unit != 's' else 0}f} {measure.unit}"


def _percent(value: float, base: float) -> float | None:
    return 100 * (value - base) / base if base else None
