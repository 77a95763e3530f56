"""Works out what each scenario saves against the baseline, in the units of an airport's annual report."""

from collections.abc import Mapping
from dataclasses import dataclass

from taxidsl.domain.scenario import BASELINE, Scenario
from taxidsl.domain.text import counted
from taxidsl.outputs.comparison.run import Run
from taxidsl.outputs.comparison.totals import duration
from taxidsl.verification.uncounted import uncounted_cautions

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
    """

    masses: Mapping[str, Mapping[str, float]]
    share: Mapping[str, float]
    delay: float
    time: float


def savings(runs: Mapping[str, Run]) -> dict[str, Saving]:
    """Returns the saving of each run that has as many flights as the baseline, and so can be compared."""
    baseline, found = runs[BASELINE], {}
    for name, run in runs.items():
        if name == BASELINE or run.failure or not baseline.flights or run.flights != baseline.flights:
            continue
        masses, share = {}, {}
        for method in METHODS:
            before, after = baseline.masses[method], run.masses[method]
            masses[method] = {mass.key: (before[mass.key] - after[mass.key]) / 1000 for mass in MASSES}
            share[method] = 1 - after["fuel_kg"] / before["fuel_kg"] if before["fuel_kg"] else 0.0
        delay, time = run.delay - baseline.delay, run.elapsed - baseline.elapsed
        found[name] = Saving(masses, share, delay / run.flights, time / run.flights)
    return found


def heading(baseline: Scenario, is_a_year: bool) -> str:
    against = "today's practice" if baseline.is_practice else "the baseline"
    return f"Saved {'in a year ' if is_a_year else ''}against {against}"


def rows(saved: Mapping[str, Saving]) -> list[list[str]]:
    """Returns the savings as a table: a heading, and a row for each scenario."""
    titles = [*(f"{mass.title} ({mass.unit})" for mass in MASSES), "Of the fuel"]
    table = [["Scenario", *titles, "Delay added", "Time added", *(f"ICAO: {title}" for title in titles)]]
    for name, saving in saved.items():
        cells = {}
        for method, masses in saving.masses.items():
            cells[method] = [*map(figure, masses.values()), f"{100 * saving.share[method]:z.1f} %"]
        added = [duration(seconds, signed=True) for seconds in (saving.delay, saving.time)]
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
