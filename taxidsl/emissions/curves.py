"""An engine's fuel flow and emission indices at any thrust."""

from bisect import bisect_right
from collections.abc import Sequence

from taxidsl.domain.aircraft import Engine, EnginePoint
from taxidsl.domain.amounts import Amounts
from taxidsl.domain.settings import Constants
from taxidsl.domain.substances import ByThrust, by_thrust
from taxidsl.emissions.foa3 import particulates


def engine_rate(engine: Engine, thrust: float, constants: Constants) -> Amounts:
    """The mass flows of one engine at a share of its rated thrust (Eq. 1)."""
    points = engine.points

    def at(values: Sequence[float]) -> float:
        return max(0.0, _line([point.thrust for point in points], values, thrust))

    indices = {
        substance.name: at([_index(substance, engine, point, constants) for point in points])
        for substance in by_thrust()
    }
    return Amounts(fuel=1.0, **indices) * at([point.fuel for point in points])


def _index(substance: ByThrust, engine: Engine, point: EnginePoint, constants: Constants) -> float:
    given: float | None = getattr(point, substance.name)
    if given is not None:
        return given
    return particulates(engine, point, constants).total if substance.name == "PM" else substance.otherwise


def _line(xs: Sequence[float], ys: Sequence[float], x: float) -> float:
    """Piecewise linear through the points, extended from the nearest two."""
    i = min(max(bisect_right(xs, x), 1), len(xs) - 1)
    return ys[i - 1] + (ys[i] - ys[i - 1]) * (x - xs[i - 1]) / (xs[i] - xs[i - 1])
