"""Says how far rounding may move a figure."""

TIME = 0.0011
"""This covers two times that are each rounded to the millisecond, and 0.1 ms of a solver's slack."""

EVENT = 0.01
"""This many seconds may lie between an event and the stop that it causes."""

LENGTH = 0.001
"""Files give places to the millimetre."""

RUN = 1.001
"""A take-off or landing may lack these metres, so that a node drawn that near to a runway's end is at it."""


def of_share(share: float) -> float:
    return _half_last_place(share, fewest=3)


def of_mass(mass: float) -> float:
    return _half_last_place(mass, fewest=2) + 1e-9 * abs(mass)


def _half_last_place(value: float, fewest: int) -> float:
    """Returns the rounding error of a figure, by the decimals that it shows, which are at least `fewest`."""
    decimals = next((places for places in range(fewest, 9) if round(value, places) == value), 9)
    return 0.5 * 10.0**-decimals
