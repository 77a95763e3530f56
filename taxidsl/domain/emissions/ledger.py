"""Works out what a timed route emits, where and when."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from taxidsl.domain.amounts import Amounts
from taxidsl.domain.emissions.legs import extras_of, legs_of
from taxidsl.domain.emissions.performance import Performance, performance_of
from taxidsl.domain.flight import Flight
from taxidsl.domain.plan import Visit
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.settings import Constants
from taxidsl.domain.substances import TABLE, ByFuel, Substance


@dataclass(frozen=True, slots=True)
class LedgerEntry:
    """An entry covers any hold at `start` and the segment to `end`. `delay` is the time beyond the least."""

    start: str
    end: str
    begins: float
    ends: float
    delay: float
    emitted: Amounts


def ledger(scenario: Scenario, flight: Flight, visits: Sequence[Visit]) -> list[LedgerEntry]:
    """Returns an entry for each segment of a flight's route.

    Waiting on the stand and cooling down are booked on the first, and warming up on the last.
    """
    performance = performance_of(scenario, flight)
    legs = legs_of(scenario, flight, [visit.node for visit in visits])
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
        entries.append(LedgerEntry(here.node, there.node, here.arrive, there.arrive, delay, emitted))
    return entries


def emitted_by(
    scenario: Scenario, flight: Flight, visits: Sequence[Visit], extras: Amounts | None = None
) -> Amounts:
    """Returns the ledger's total without making its entries. Pass the legs' `extras` if they are known."""
    performance = performance_of(scenario, flight)
    emitted = performance.idling + performance.taxi * (visits[-1].arrive - visits[0].arrive)
    emitted += performance.waiting * stand_wait(flight, visits)
    for here, there in pairwise(visits):
        if here.leave > here.arrive or there.via:
            emitted = sum(_standing(performance, here, there), emitted)
    return emitted + (extras or extras_of(legs_of(scenario, flight, [visit.node for visit in visits])))


def stand_wait(flight: Flight, visits: Sequence[Visit]) -> float:
    """Returns the seconds for which a departure or a tow is ready, and has not left."""
    return 0.0 if flight.kind == "arrival" else max(0.0, visits[0].leave - flight.time)


def _standing(performance: Performance, here: Visit, there: Visit) -> Iterator[Amounts]:
    """Yields what the hold at one node, and each stop before the next, emits beyond rolling for as long."""
    for stood in (here.leave - here.arrive, *stops_before(there)):
        if stood > 0:
            yield (
                performance.hold - performance.taxi
            ) * stood + performance.restart * performance.breakaway_share(stood)


def stops_before(visit: Visit) -> list[float]:
    """Returns the seconds of each forced stop on the way to a node: two `via` points with the same share."""
    return [later - time for (time, share), (later, same) in pairwise(visit.via) if same == share]


def total(entries: Iterable[LedgerEntry]) -> Amounts:
    return sum((entry.emitted for entry in entries), Amounts())


def reported(amounts: Amounts, constants: Constants) -> dict[str, float]:
    """Returns the masses under the keys, and in the units, of the plan file."""
    return {each.key: mass_of(each, amounts, constants) * each.units_per_kg for each in TABLE}


def mass_of(substance: Substance, amounts: Amounts, constants: Constants) -> float:
    """Returns the kg of a substance in these amounts, working it out from the fuel where need be."""
    if isinstance(substance, ByFuel):
        return amounts.fuel * float(getattr(constants, substance.name))
    return float(getattr(amounts, substance.name))
