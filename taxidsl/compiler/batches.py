"""Builds the linopy model for many flights at once, and keeps each flight's part of it.

A linopy call costs the same for one flight as for hundreds, so the flights of many windows are compiled
together. No flight's rows mention another, so this tells a window nothing about the flights after it.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING

from taxidsl.compiler.extension import Extension, extended
from taxidsl.compiler.flight_model import FlightModel, split
from taxidsl.compiler.matrix import matrix_of
from taxidsl.network.trajectory.movement import Movement

if TYPE_CHECKING:
    from taxidsl.compiler.formulation import Family


class Compiler:
    """Builds and keeps flights' models. It builds for all that `in_use` gives whenever one is missing."""

    SHOWN_TO_AN_EXTENSION = 100
    """An extension sees this many earlier flights again, so that on a short day every model has them all."""

    def __init__(
        self, families: Sequence["Family"], in_use: Callable[[], Iterable[Movement]], extend: Extension | None
    ) -> None:
        self._families, self._in_use, self._extend = families, in_use, extend
        self._models: dict[Movement, FlightModel] = {}
        self._ordered: list[list[Movement]] = []
        self._shown: dict[str, Movement] = {}
        self.builder: Callable[[list[Movement]], list[FlightModel]] = self.build
        """The planner may replace this with a function that builds in another process."""

    def has(self, movement: Movement) -> bool:
        return movement in self._models

    def model(self, movement: Movement) -> FlightModel:
        return self._models.get(movement) or self.models([movement])[0]

    def models(self, movements: Sequence[Movement]) -> list[FlightModel]:
        while not all(map(self.has, movements)):
            new = self._ordered.pop(0) if self._ordered else self._lacking([*self._in_use(), *movements])
            known = [(movement, self._models[movement]) for movement in movements if self.has(movement)]
            self.keep([*known, *zip(new, self.builder(new), strict=True)])
        return [self._models[movement] for movement in movements]

    def order(self, soon_needed: Iterable[Movement]) -> list[Movement]:
        """Returns the next batch to be built, if any of these needs one, so that work on it can begin."""
        if self._extend is not None or not self._lacking(soon_needed):
            return []
        self._ordered.append(self._lacking(self._in_use()))
        return self._ordered[-1]

    def _lacking(self, movements: Iterable[Movement]) -> list[Movement]:
        """Returns those that have no model and none on order. Of two for one flight, the later counts."""
        lacking = (each for each in movements if not self.has(each))
        unordered = (each for each in lacking if not any(each in batch for batch in self._ordered))
        return list({each.flight.id: each for each in unordered}.values())

    def keep(self, compiled: Iterable[tuple[Movement, FlightModel]]) -> None:
        """Stores these models, and drops those of movements that are out of use."""
        self._models = {m: self._models[m] for m in self._in_use() if self.has(m)} | dict(compiled)

    def build(self, movements: Sequence[Movement], keep_X: bool = False) -> list[FlightModel]:
        """Returns a new model for each movement. Without `keep_X`, X is replaced by sums of routes."""
        from taxidsl.compiler.formulation import Formulation

        flights = {movement.flight.id: movement for movement in movements}
        if self._extend is None:
            formulation = Formulation(movements, self._families)
            matrix = matrix_of(formulation.model)
        else:
            flights = dict(list(self._shown.items())[-self.SHOWN_TO_AN_EXTENSION :]) | flights
            self._shown = flights
            formulation = Formulation(list(flights.values()), self._families)
            formulation.name_times()
            matrix = extended(formulation.model, self._extend)
        parts = split(matrix, list(flights), formulation.steps.flight, keep_X)
        models = dict(zip(flights, parts, strict=True))
        return [models[movement.flight.id] for movement in movements]
