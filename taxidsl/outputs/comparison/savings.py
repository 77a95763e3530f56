"""Works out what each scenario saves against the baseline, in the units of an airport's annual report."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from operator import attrgetter

from taxidsl.domain.scenario import BASELINE, Scenario
from taxidsl.domain.text import counted
from taxidsl.outputs.comparison.intervals import by_seed, margin, shown
from taxidsl.outputs.comparison.run import Run
from taxidsl.outputs.comparison.totals import duration
from taxidsl.verification.uncounted import uncounted_cautions

RECORDED = "recorded"
"""The scenario that stands for a recorded baseline has this name."""

METHODS = {"actions": "by each action's thrust", "icao": "by the ICAO reference method"}


@dataclass(frozen=True, slots=True)
class Mass:
    """A total of the plan file, shown in a `unit` that is a thousand times the file's own."""

    key: str
    title: str
    unit: str


MASSES = (Mass("fuel_kg", "Fuel", "t"), Mass("CO2_kg", "CO2", "t"), Mass("NOx_g", "NOx", "kg"))


@dataclass(frozen=True)
class Saving:
    """What one scenario saves. An increase is below zero.

    `masses` are by method and key, and `share` is the part of the fuel saved, by method. `delay` is the
    seconds that it adds to a flight's mean delay, and `time` those that it adds from ready to the end.
    If either run was flown, `seeds` has the saving with each seed.
    """

    masses: Mapping[str, Mapping[str, float]]
    share: Mapping[str, float]
    delay: float
    time: float
    seeds: tuple["Saving", ...] = ()

    def shown(self, part: Callable[["Saving"], float], write: Callable[[float], str]) -> str:
        """Returns one of its figures as text, with the margin that its seeds give."""
        return shown(part(self), margin([part(each) for each in self.seeds]), write, is_difference=True)


def mass_saved(method: str, key: str, saving: Saving) -> float:
    return saving.masses[method][key]


def _share_saved(method: str, saving: Saving) -> float:
    return 100 * saving.share[method]


def savings(runs: Mapping[str, Run]) -> dict[str, Saving]:
    """Returns the saving of each run that has as many flights as the baseline, and so can be compared."""
    baseline, found = runs[BASELINE], {}
    for name, run in runs.items():
        if name == BASELINE or run.failure or not baseline.flights or run.flights != baseline.flights:
            continue
        seeds = tuple(_saving(day, other, baseline) for day, other in by_seed(run, baseline))
        found[name] = replace(_saving(run, baseline, baseline), seeds=seeds)
    return found


def _saving(run: Run, against: Run, whole: Run) -> Saving:
    """Returns what a run saves against another. Every seed's share is of one `whole`, the mean."""
    masses, share = {}, {}
    for method in METHODS:
        before, after, fuel = against.masses[method], run.masses[method], whole.masses[method]["fuel_kg"]
        masses[method] = {mass.key: (before[mass.key] - after[mass.key]) / 1000 for mass in MASSES}
        share[method] = (before["fuel_kg"] - after["fuel_kg"]) / fuel if fuel else 0.0
    delay, time = run.delay - against.delay, run.elapsed - against.elapsed
    return Saving(masses, share, delay / whole.flights, time / whole.flights)


def heading(baseline: Scenario, is_a_year: bool) -> str:
    against = "today's practice" if baseline.is_practice else "the baseline"
    against = "the recorded day" if baseline.name == RECORDED else against
    return f"Saved {'in a year ' if is_a_year else ''}against {against}"


def rows(saved: Mapping[str, Saving]) -> list[list[str]]:
    """Returns the savings as a table: a heading, and a row for each scenario."""
    titles = [*(f"{mass.title} ({mass.unit})" for mass in MASSES), "Of the fuel"]
    table = [["Scenario", *titles, "Delay added", "Time added", *(f"ICAO: {title}" for title in titles)]]
    for name, saving in saved.items():
        cells = {}
        for method in METHODS:
            cells[method] = [saving.shown(partial(mass_saved, method, mass.key), figure) for mass in MASSES]
            cells[method].append(saving.shown(partial(_share_saved, method), "{:z.1f} %".format))
        added = [saving.shown(attrgetter(part), partial(duration, signed=True)) for part in ("delay", "time")]
        table.append([name, *cells["actions"], *added, *cells["icao"]])
    return table


def figure(value: float) -> str:
    """Formats a value to about three significant digits, which is already more than the model knows."""
    decimals = (
        0
        if abs(value) >= 100 or not round(value, 3)
        else 1
        if abs(value) >= 10
        else 2
        if abs(value) >= 1
        else 3
    )
    return f"{value:z,.{decimals}f}"


def cautions(scenarios: Mapping[str, Scenario]) -> list[str]:
    """Returns a sentence on each thing that makes a saving look larger than it is, without repeats."""
    said: dict[str, str] = {}
    for name, scenario in scenarios.items():
        for caution in uncounted_cautions(scenario):
            said.setdefault(caution, caution if name == BASELINE else f'in scenario "{name}", {caution}')
    return list(said.values())


def caveats(scenarios: Mapping[str, Scenario]) -> list[str]:
    """Returns the sentences that a reader has to know before quoting the savings."""
    baseline = scenarios[BASELINE]
    said = [
        "A saving below zero is an increase. Delay and time are means for a flight; below zero is a gain.",
        "Time runs from ready to take-off, or from runway to stand. Unlike delay, it counts slower taxiing.",
    ]
    if not baseline.is_practice:
        return said
    if baseline.name == RECORDED:
        said.append("The baseline is the recorded day, with modelled masses. The other rows are simulated.")
        said.append("What `practice` seems to save is the error of the model, so take it off the other rows.")
    else:
        said.append("Today's practice is simulated from the schedule, and not measured.")
    if slots := sum(flight.slot is not None for flight in baseline.flights):
        said.append(
            f"The schedule gives slots to {counted(slots, 'departure')}. In practice these leave when they "
            "are ready, and wait for the slot with their engines running. If your airport holds them on "
            "their stands already, the saving is overstated."
        )
    if not baseline.settings.stands.apu:
        said.append("Waiting at a stand counts as free. With `stands { apu: on }` it runs the APU.")
    return said
