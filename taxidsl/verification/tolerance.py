"""How far rounding may move a figure."""

TIME = 0.0011
"""Two times, each rounded to the millisecond, and a tenth of one for a solver's slack."""

EVENT = 0.01
"""Between an event and the stop that it causes."""

LENGTH = 0.001
"""Files give places to the millimetre."""

RUN = 1.001
"""Of a take-off or landing distance, so that a node drawn within a metre of a runway's end is at that end."""


def of_share(share: float) -> float:
    return _half_last_place(share, fewest=3)


def of_mass(mass: float) -> float:
    return _half_last_place(mass, fewest=2) + 1e-9 * abs(mass)


def _half_last_place(value: float, fewest: int) -> float:
    """Returns the rounding error of a figure, by the decimals that it shows, which are at least `fewest`."""
    decimals = next((places for places in range(fewest, 9) if round(value, places) == value), 9)
    return 0.5 * 10.0**-decimals
