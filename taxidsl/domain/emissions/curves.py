"""Gives an engine's fuel flow and emission indices at any thrust."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from taxidsl.domain.aircraft import Engine, EnginePoint
from taxidsl.domain.amounts import Amounts
from taxidsl.domain.emissions.foa3 import particulates
from taxidsl.domain.settings import Constants
from taxidsl.domain.substances import ByThrust, by_thrust


def engine_rate(engine: Engine, thrust: float, constants: Constants, nvPM: bool = False) -> Amounts:
    """Returns the mass flows of one engine at a share of its rated thrust (Eq. 1).

    With `nvPM`, a point's own figure for soot takes the place of the estimate from its smoke number.
    """
    points = engine.points

    def at(values: Sequence[float]) -> float:
        return max(0.0, _line([point.thrust for point in points], values, thrust))

    indices = {
        substance.name: at([_index(substance, engine, point, constants, nvPM) for point in points])
        for substance in by_thrust()
    }
    return Amounts(fuel=1.0, **indices) * at([point.fuel for point in points])


def thrust_at(engine: Engine, flow: float) -> float:
    """Returns the lowest share of rated thrust, up to all of it, at which one engine burns `flow` kg/s."""
    points = engine.points
    for low, high in pairwise(points):
        if high.fuel > low.fuel and (flow <= high.fuel or high is points[-1]):
            return min(1.0, _line([low.fuel, high.fuel], [low.thrust, high.thrust], flow))
    return points[-1].thrust


def _index(
    substance: ByThrust, engine: Engine, point: EnginePoint, constants: Constants, nvPM: bool
) -> float:
    given: float | None = getattr(point, substance.name)
    if given is not None:
        return given
    if substance.name != "PM":
        return substance.otherwise
    estimate = particulates(engine, point, constants)
    if nvPM and point.nvPM is not None:
        return replace(estimate, non_volatile=point.nvPM).total
    return estimate.total


def _line(xs: Sequence[float], ys: Sequence[float], x: float) -> float:
    """Returns the value at `x` of straight lines through the points, which carry on beyond both ends."""
    i = min(max(bisect_right(xs, x), 1), len(xs) - 1)
    return ys[i - 1] + (ys[i] - ys[i - 1]) * (x - xs[i - 1]) / (xs[i] - xs[i - 1])
