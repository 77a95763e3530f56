"""Holds masses, or mass flows, of fuel and of the pollutants that are no fixed share of it."""

from collections import namedtuple
from collections.abc import Callable, Iterable, Iterator
from operator import add, mul, sub
from typing import TYPE_CHECKING

from taxidsl.domain.substances import carried

SUBSTANCES = tuple(substance.name for substance in carried())

if TYPE_CHECKING:  # the type checker cannot follow fields that come from a table

    class _Fields:
        def __init__(self, *amounts: float, **named: float) -> None: ...
        def __getattr__(self, substance: str) -> float: ...
        def __iter__(self) -> Iterator[float]: ...

    _new: Callable[[type["Amounts"], Iterable[float]], "Amounts"]
else:
    _Fields = namedtuple("Amounts", SUBSTANCES, defaults=[0.0] * len(SUBSTANCES))
    _new = tuple.__new__  # much quicker than the constructor, and planning does little but add these up


class Amounts(_Fields):
    """This tuple has a field for each of `SUBSTANCES`: in kg, or in kg/s where it is a rate."""

    __slots__ = ()

    def __add__(self, other: "Amounts") -> "Amounts":
        return _new(Amounts, map(add, self, other))

    def __sub__(self, other: "Amounts") -> "Amounts":
        return _new(Amounts, map(sub, self, other))

    def __mul__(self, factor: float) -> "Amounts":
        return _new(Amounts, [amount * factor for amount in self])

    __rmul__ = __mul__  # a plain tuple would repeat itself

    def priced(self, prices: "Amounts") -> float:
        """Returns the sum of each amount times its price."""
        total: float = sum(map(mul, self, prices))
        return total


NOTHING = Amounts()
