"""An engine's fuel flow and emission indices at any thrust."""

from bisect import bisect_right
from collections.abc import Sequence

from taxidsl.domain.aircraft import Engine
from taxidsl.domain.amounts import Amounts
from taxidsl.domain.settings import Constants
from taxidsl.emissions.foa3 import particulates


def engine_rate(engine: Engine, thrust: float, constants: Constants) -> Amounts:
    """The mass flows of one engine at a share of its rated thrust (Eq. 1)."""
    points = engine.points

    def at(values: Sequence[float]) -> float:
        return max(0.0, _line([point.thrust for point in points], values, thrust))

    pm = [particulates(engine, p, constants).total if p.PM is None else p.PM for p in points]
    indices = Amounts(
        fuel=1.0,
        NOx=at([point.NOx for point in points]),
        CO=at([point.CO for point in points]),
        HC=at([point.HC for point in points]),
        PM=at(pm),
    )
    return indices * at([point.fuel for point in points])


def _line(xs: Sequence[float], ys: Sequence[float], x: float) -> float:
    """Piecewise linear through the points, extended from the nearest two."""
    i = min(max(bisect_right(xs, x), 1), len(xs) - 1)
    return ys[i - 1] + (ys[i] - ys[i - 1]) * (x - xs[i - 1]) / (xs[i] - xs[i - 1])
