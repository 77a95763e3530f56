"""Works out what a timed route emits, where and when."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from taxidsl.domain.amounts import Amounts
from taxidsl.domain.emissions.legs import extras_of, legs_of
from taxidsl.domain.emissions.performance import Performance, performance_of
from taxidsl.domain.flight import Flight
from taxidsl.domain.plan import Visit
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.settings import Constants
from taxidsl.domain.substances import TABLE, ByFuel


class LedgerEntry(NamedTuple):
    """An entry covers a segment and any hold before it. `delay` is the seconds spent beyond the least."""

    delay: float
    emitted: Amounts


def ledger(
    scenario: Scenario, flight: Flight, visits: Sequence[Visit], pushback: float | None = None
) -> list[LedgerEntry]:
    """Returns an entry for each segment of a flight's route.

    Waiting on the stand and cooling down are booked on the first, and warming up on the last.
    `pushback` is the seconds that the pushback really took, where that is not the usual time.
    """
    performance = performance_of(scenario, flight)
    legs = legs_of(scenario, flight, [visit.node for visit in visits], pushback)
    idles_on = 0 if flight.kind == "arrival" else len(legs) - 1
    entries = []
    for i, (leg, (here, there)) in enumerate(zip(legs, pairwise(visits), strict=True)):
        emitted = leg.extra + performance.taxi * (there.arrive - here.arrive)
        emitted = sum(_standing(performance, here, there), emitted)
        if i == 0:
            emitted += performance.waiting * stand_wait(flight, visits)
        if i == idles_on:
            emitted += performance.idling
        delay = there.arrive - here.arrive - leg.least
        entries.append(LedgerEntry(delay, emitted))
    return entries


def emitted_by(
    scenario: Scenario,
    flight: Flight,
    visits: Sequence[Visit],
    extras: Amounts | None = None,
    pushback: float | None = None,
) -> Amounts:
    """Returns the ledger's total without making its entries.

    Pass the legs' `extras` if they are known. They are for the usual pushback, so a real one sets them aside.
    """
    performance = performance_of(scenario, flight)
    emitted = performance.idling + performance.taxi * (visits[-1].arrive - visits[0].arrive)
    emitted += performance.waiting * stand_wait(flight, visits)
    for here, there in pairwise(visits):
        if here.leave > here.arrive or there.via:
            emitted = sum(_standing(performance, here, there), emitted)
    if extras is None or pushback is not None:
        extras = extras_of(legs_of(scenario, flight, [visit.node for visit in visits], pushback))
    return emitted + extras


def stand_wait(flight: Flight, visits: Sequence[Visit]) -> float:
    """Returns the seconds for which a departure or a tow is ready, and has not left."""
    return 0.0 if flight.kind == "arrival" else max(0.0, visits[0].leave - flight.time)


def _standing(performance: Performance, here: Visit, there: Visit) -> Iterator[Amounts]:
    """Yields what the hold at one node, and each stop before the next, emits beyond rolling for as long."""
    for stood in (here.leave - here.arrive, *there.stops):
        if stood > 0:
            restart = performance.restart * performance.breakaway_share(stood)
            yield (performance.hold - performance.taxi) * stood + restart


def reported(amounts: Amounts, constants: Constants) -> dict[str, float]:
    """Returns the masses under the keys, and in the units, of the plan file."""
    masses = {}
    for substance in TABLE:
        if isinstance(substance, ByFuel):
            kilograms = amounts.fuel * getattr(constants, substance.name)
        else:
            kilograms = getattr(amounts, substance.name)
        masses[substance.key] = float(kilograms) * substance.units_per_kg
    return masses
