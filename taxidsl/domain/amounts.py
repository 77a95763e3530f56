"""Masses, or mass flows, of fuel and of the pollutants that do not simply follow from it."""

from dataclasses import dataclass

SUBSTANCES = ("fuel", "NOx", "CO", "HC", "PM")


@dataclass(frozen=True, slots=True)
class Amounts:
    """In kg, or in kg/s where it is a rate."""

    fuel: float = 0.0
    NOx: float = 0.0
    CO: float = 0.0
    HC: float = 0.0
    PM: float = 0.0

    def __add__(self, other: "Amounts") -> "Amounts":
        return Amounts(
            self.fuel + other.fuel,
            self.NOx + other.NOx,
            self.CO + other.CO,
            self.HC + other.HC,
            self.PM + other.PM,
        )

    def __mul__(self, factor: float) -> "Amounts":
        return Amounts(
            self.fuel * factor, self.NOx * factor, self.CO * factor, self.HC * factor, self.PM * factor
        )

    def __sub__(self, other: "Amounts") -> "Amounts":
        return self + other * -1.0

    def priced(self, prices: "Amounts") -> float:
        """The sum of each amount times its price."""
        return (
            self.fuel * prices.fuel
            + self.NOx * prices.NOx
            + self.CO * prices.CO
            + self.HC * prices.HC
            + self.PM * prices.PM
        )
