"""The objective's weights, normalised into the price of a kilogram and of a second (Eq. 3, Table 1)."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from taxidsl.domain.amounts import SUBSTANCES, Amounts
from taxidsl.domain.emissions.legs import extras_of, legs_of
from taxidsl.domain.emissions.performance import Performance, performance_of
from taxidsl.domain.flight import Flight
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.substances import by_fuel

# A second late costs this many times what a second of anything else does, so punctuality comes first.
_LATENESS = 2000.0
_KEPT_ON_RUNWAY = 3.0
_DEAREST_WAIT = 0.9
"""A second at the stand costs at most this share of one on the way, or flights would taxi to kill time."""


@dataclass(frozen=True, slots=True)
class Prices:
    """Holds the objective's prices, in units of one second of deviation from a slot."""

    mass: Amounts
    taxi_time: float
    finish_time: float
    delay: float
    lateness: float
    deviation: float = 1.0

    def times(self, factor: float) -> "Prices":
        seconds = self.taxi_time, self.finish_time, self.delay, self.lateness, self.deviation
        return self if factor == 1 else Prices(self.mass * factor, *(price * factor for price in seconds))

    def of_flight(self, performance: Performance, priority: float) -> "Prices":
        """Returns the prices for one flight, with its priority and with its APU at the stand.

        The wait at the stand is the time to the flight's end, less the time that it taxis. So its price goes
        onto the one and off the other, and the model needs no term for it.
        """
        on_the_way = min(performance.taxi.priced(self.mass), performance.hold.priced(self.mass))
        waiting = min(performance.waiting.priced(self.mass), _DEAREST_WAIT * (on_the_way + self.taxi_time))
        if waiting <= 0:
            return self.times(priority)
        shifted = replace(self, taxi_time=self.taxi_time - waiting, finish_time=self.finish_time + waiting)
        return shifted.times(priority)

    def finish_of(self, flight: Flight) -> float:
        unscheduled = flight.kind != "arrival" and flight.slot is None
        return self.finish_time + (self.delay if unscheduled else 0.0)

    def lateness_of(self, flight: Flight) -> float:
        return self.lateness * (_KEPT_ON_RUNWAY if flight.kind == "arrival" else 1.0)


def normalised(weight: float, slot_tolerance: float, typical: float) -> float:
    return weight * max(slot_tolerance, 1.0) / typical if typical > 0 else 0.0


def prices_of(scenario: Scenario, fastest: Iterable[tuple[Flight, tuple[str, ...]]]) -> Prices:
    """Returns the scenario's prices. The typical amounts are the means over the `fastest` routes."""
    settings, (mass, seconds) = scenario.settings, _means(scenario, fastest)

    def price(term: str, mean: float, weight: float | None = None) -> float:
        given = getattr(settings.typical, term)
        weight = getattr(settings.objective, term) if weight is None else weight
        return normalised(weight, settings.planning.slot_tolerance, mean if given is None else given)

    per_kg = Amounts(**{substance: price(substance, getattr(mass, substance)) for substance in SUBSTANCES})
    for substance in by_fuel():
        ratio = getattr(settings.constants, substance.name)
        per_kg += Amounts(fuel=ratio * price(substance.name, ratio * mass.fuel))
    taxi_time, finish_time = price("taxi_time", seconds), price("finish_time", seconds)
    delay = price("taxi_time", seconds, settings.objective.delay)
    second = mass.priced(per_kg) / (seconds or 1.0) + taxi_time + finish_time + delay
    return Prices(per_kg, taxi_time, finish_time, delay, lateness=_LATENESS * max(1.0, second))


def _means(scenario: Scenario, fastest: Iterable[tuple[Flight, tuple[str, ...]]]) -> tuple[Amounts, float]:
    mass, seconds, count = Amounts(), 0.0, 0
    for flight, route in fastest:
        performance, legs = performance_of(scenario, flight), legs_of(scenario, flight, route)
        duration = sum(leg.least for leg in legs)
        mass = mass + performance.idling + performance.taxi * duration + extras_of(legs)
        seconds, count = seconds + duration, count + 1
    return mass * (1 / max(count, 1)), seconds / max(count, 1)
