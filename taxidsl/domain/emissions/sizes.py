"""Says what an aircraft's APU and the start of its engines emit, where its type does not say.

The figures are EUROCONTROL's, for the groups of jets in Open-ALAQS, with the APU under its normal load.
Drawing the groups by take-off mass is our own simplification.
"""

import math
from typing import NamedTuple

from taxidsl.domain.aircraft import AircraftType
from taxidsl.domain.amounts import Amounts

_HOUR = 3600.0


class _Size(NamedTuple):
    """`below` is a take-off mass. `start_up_HC` is in kg, for all engines, and `apu` in kg an hour."""

    below: float
    start_up_HC: float
    apu: Amounts


_SMALLEST_APU = Amounts(fuel=90, NOx=0.452, CO=0.799, HC=0.044)
_SIZES = (
    _Size(20_000, 0.217, _SMALLEST_APU),
    _Size(55_000, 0.278, _SMALLEST_APU),
    _Size(136_000, 0.288, Amounts(fuel=100, NOx=0.805, CO=0.419, HC=0.094)),
    _Size(245_000, 0.417, Amounts(fuel=180, NOx=1.756, CO=0.248, HC=0.070)),
    _Size(math.inf, 0.682, Amounts(fuel=235, NOx=2.892, CO=0.149, HC=0.078)),
)


def apu_rate(aircraft: AircraftType) -> Amounts:
    return _size_of(aircraft).apu * (1 / _HOUR) if aircraft.apu is None else aircraft.apu


def start_up_mass(aircraft: AircraftType) -> Amounts:
    """Returns the fuel that leaves unburnt before the engines light."""
    given = aircraft.start_up_HC
    return Amounts(HC=_size_of(aircraft).start_up_HC if given is None else given)


def _size_of(aircraft: AircraftType) -> _Size:
    return next(size for size in _SIZES if aircraft.takeoff_mass < size.below)
