"""Says how sure a figure of flown runs is, by Student's t over their seeds."""

import math
from collections.abc import Callable, Sequence
from statistics import stdev

from taxidsl.outputs.comparison.run import Run

CHANCE = "?"
"""This marks a difference whose interval includes zero."""
_ROUNDING = 1e-8
"""Figures that differ by less than this from seed to seed are the same."""


def margin(values: Sequence[float]) -> float | None:
    """Returns half the width of the 95 % interval of the values' mean, or `None` for fewer than two."""
    if len(values) < 2:
        return None
    from scipy.special import stdtrit  # slow to import

    half = float(stdtrit(len(values) - 1, 0.975)) * stdev(values) / math.sqrt(len(values))
    return half if half > _ROUNDING else 0.0


def by_seed(*runs: Run) -> list[tuple[Run, ...]]:
    """Returns the runs' days side by side, for each seed. A run that was not flown is the same in each."""
    count = max(len(run.seeds) for run in runs)
    return [tuple(run.seeds[i] if run.seeds else run for run in runs) for i in range(count)]


def margin_of(figure: Callable[[Run], float], run: Run, against: Run | None = None) -> float | None:
    """Returns the margin of a run's figure, or of its difference from another run's on the same seeds."""
    if against is None:
        return margin([figure(day) for day in run.seeds])
    return margin([figure(day) - figure(other) for day, other in by_seed(run, against)])


def could_be_chance(difference: float, margin: float | None) -> bool:
    """Returns whether a difference's interval includes zero. One that never varies is no matter of chance."""
    return bool(margin and abs(difference) <= margin)


def shown(
    value: float, margin: float | None, write: Callable[[float], str], is_difference: bool = False
) -> str:
    """Returns a figure as `write` puts it, with its margin, and with a mark if it could be chance."""
    if margin is None:
        return write(value)
    doubt = f" {CHANCE}" if is_difference and could_be_chance(value, margin) else ""
    figure, spread = write(value), write(margin).removeprefix("+")
    number, _, unit = figure.partition(" ")
    if " " not in unit and unit == spread.partition(" ")[2]:  # a unit that both have is written once
        figure = number
    return f"{figure} ±{spread}{doubt}"
