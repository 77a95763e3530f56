"""Sets the totals of a study's runs beside those of its baseline, as a table."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from operator import attrgetter

from taxidsl.domain.scenario import BASELINE, Scenario, Swept
from taxidsl.domain.substances import FUEL, by_thrust
from taxidsl.domain.text import counted
from taxidsl.outputs.comparison.intervals import CHANCE, could_be_chance, margin_of, shown
from taxidsl.outputs.comparison.run import Run
from taxidsl.outputs.summary import percent_over

Sweeps = Mapping[str, Swept]
"""What was swept in each run of a sweep, by the name of the run."""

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

    def of(self, run: Run) -> float:
        return run.totals.get(self.key, 0.0)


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


def sweeps_of(scenarios: Mapping[str, Scenario]) -> Sweeps:
    return {name: scenario.swept for name, scenario in scenarios.items() if scenario.swept}


def change(run: Run, baseline: Run, measure: Measure) -> float | None:
    """Returns a run's change from the baseline: in per cent, or in its unit if a measure is not relative."""
    value, base = run.totals.get(measure.key), baseline.totals.get(measure.key)
    if value is None or base is None:
        return None
    return percent_over(value, base) if measure.relative else value - base


def change_margin(run: Run, baseline: Run, measure: Measure) -> float | None:
    """Returns the margin of a run's `change`, from the differences seed by seed, or `None` if it has none."""
    sure_to = margin_of(measure.of, run, baseline)
    return 100 * sure_to / measure.of(baseline) if sure_to and measure.relative else sure_to


def on_chance(runs: Mapping[str, Run]) -> list[str]:
    """Returns sentences on how the runs were flown and how sure their figures are, if any was flown."""
    seeds = max(len(run.seeds) for run in runs.values())
    if not seeds:
        return []
    if seeds == 1:
        said = ["Real crews flew one day, so any difference could be chance. Give --runs 10 for intervals."]
    else:
        said = [
            f"Real crews flew each scenario {seeds:,} times, on the same seeds. Figures are means, ± gives "
            f"their 95 % interval, and {CHANCE} marks a difference that could be chance."
        ]
    if exact := [name for name, run in runs.items() if not (run.seeds or run.failure)]:
        said.append(f"These have no crews, and so are not flown again for each seed: {', '.join(exact)}.")
    baseline, fuel, doubtful = runs[BASELINE], MEASURES[0], []
    for name, run in runs.items():
        percent = change(run, baseline, fuel)
        if percent is not None and could_be_chance(percent, change_margin(run, baseline, fuel)):
            doubtful.append(name)
    if doubtful:
        said.append(
            f"The change in fuel could be chance in: {', '.join(doubtful)}. More --runs may settle it."
        )
    return said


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

    def cell(figure: Callable[[Run], float], write: Callable[[float], str]) -> str:
        return shown(figure(run), margin_of(figure, run), write)

    count = "{:,.1f}".format if run.seeds else "{:,}".format
    cells = {"Flights": f"{run.flights:,}"}
    cells |= {"Towed": cell(attrgetter("towed"), count), "Late": cell(attrgetter("late"), count)}
    for measure in MEASURES:
        percent = change(run, baseline, measure) if measure.relative and name != BASELINE else None
        if percent is not None:
            sure_to = change_margin(run, baseline, measure)
            cells[measure.heading] = shown(percent, sure_to, "{:+z.2f} %".format, is_difference=True)
        elif (value := run.totals.get(measure.key)) is not None:
            mass = f"{{:z,.{1 if value < 1000 else 0}f}} {measure.unit}".format
            cells[measure.heading] = cell(measure.of, time if measure.unit == "s" else mass)
    if run.flights:
        cells["Delay"] = cell(lambda day: day.delay / run.flights, time)
    if run.departures:
        cells["To take-off"] = cell(
            lambda day: day.totals.get("ready_to_takeoff_s", 0) / run.departures, time
        )
    if alone := run.unimpeded.get("fuel_kg"):
        cells["Over unimpeded"] = cell(
            lambda day: 100 * (MEASURES[0].of(day) - day.unimpeded["fuel_kg"]) / alone, "{:+z.2f} %".format
        )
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
