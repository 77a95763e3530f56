"""Estimates particulates by the First Order Approximation 3.0, with EUROCONTROL's Open-ALAQS constants."""

from dataclasses import dataclass
from itertools import pairwise

from taxidsl.domain.aircraft import Engine, EnginePoint
from taxidsl.domain.settings import Constants

# Thrust, air-fuel ratio, and mg of organic PM for each g of HC, at the four ICAO modes.
_MODES = ((0.07, 106.0, 6.17), (0.30, 83.0, 56.25), (0.85, 51.0, 76.0), (1.00, 45.0, 115.0))
_SULPHATE_PER_SULPHUR = 96 / 32


@dataclass(frozen=True, slots=True)
class Particulates:
    """These are the three parts of particulate matter, in kg per kg of fuel."""

    non_volatile: float
    sulphate: float
    organics: float

    @property
    def total(self) -> float:
        return self.non_volatile + self.sulphate + self.organics


def particulates(engine: Engine, point: EnginePoint, constants: Constants) -> Particulates:
    air_fuel, organic_ratio = _mode_at(point.thrust)
    per_air = 0.7769 * (1 + engine.bypass_ratio) if engine.mixed_exhaust else 0.776
    exhaust_volume = per_air * air_fuel + 0.877
    return Particulates(
        non_volatile=_carbon_index(point.smoke) * exhaust_volume * 1e-6,
        sulphate=constants.sulphur * constants.sulphate_conversion * _SULPHATE_PER_SULPHUR,
        organics=organic_ratio * 1e-3 * point.HC,
    )


def _carbon_index(smoke: float) -> float:
    """Returns the soot for a smoke number, in mg per cubic metre of exhaust."""
    return 0.06949 * float(smoke**1.234) if smoke <= 30 else 0.0297 * smoke**2 - 1.803 * smoke + 31.94


def _mode_at(thrust: float) -> tuple[float, float]:
    """Returns the air-fuel and organics ratios, which are linear between the modes, and level beyond them."""
    thrust = min(max(thrust, _MODES[0][0]), _MODES[-1][0])
    low, high = next(pair for pair in pairwise(_MODES) if thrust <= pair[1][0])
    share = (thrust - low[0]) / (high[0] - low[0])
    return low[1] + share * (high[1] - low[1]), low[2] + share * (high[2] - low[2])
