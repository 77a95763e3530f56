"""What a timed route emits, where and when."""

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
class Entry:
    """A hold at `start`, if any, and then the segment to `end`. `delay` is the time beyond the least."""

    start: str
    end: str
    begins: float
    ends: float
    delay: float
    emitted: Amounts


def ledger(scenario: Scenario, flight: Flight, visits: Sequence[Visit]) -> list[Entry]:
    """One entry for each segment. Warming up is booked on the last, and what comes before it on the first."""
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
        entries.append(Entry(here.node, there.node, here.arrive, there.arrive, delay, emitted))
    return entries


def emitted_by(
    scenario: Scenario, flight: Flight, visits: Sequence[Visit], extras: Amounts | None = None
) -> Amounts:
    """The total of the ledger, without its entries. The `extras` of the legs may be known already."""
    performance = performance_of(scenario, flight)
    emitted = performance.idling + performance.taxi * (visits[-1].arrive - visits[0].arrive)
    emitted += performance.waiting * stand_wait(flight, visits)
    for here, there in pairwise(visits):
        if here.leave > here.arrive or there.via:
            emitted = sum(_standing(performance, here, there), emitted)
    return emitted + (extras or extras_of(legs_of(scenario, flight, [visit.node for visit in visits])))


def stand_wait(flight: Flight, visits: Sequence[Visit]) -> float:
    """The seconds for which a departure or a tow is ready, and has not left."""
    return 0.0 if flight.kind == "arrival" else max(0.0, visits[0].leave - flight.time)


def _standing(performance: Performance, here: Visit, there: Visit) -> Iterator[Amounts]:
    """What a hold at one node, and any stops before the next, emit beyond rolling for as long."""
    for stood in (here.leave - here.arrive, *stops_before(there)):
        if stood > 0:
            yield (
                performance.hold - performance.taxi
            ) * stood + performance.restart * performance.breakaway_share(stood)


def stops_before(visit: Visit) -> list[float]:
    """The seconds of each forced stop on the way there: two `via` points in a row with the same share."""
    return [later - time for (time, share), (later, same) in pairwise(visit.via) if same == share]


def total(entries: Iterable[Entry]) -> Amounts:
    return sum((entry.emitted for entry in entries), Amounts())


def reported(amounts: Amounts, constants: Constants) -> dict[str, float]:
    """Masses under the keys, and in the units, of the plan file."""
    return {each.key: mass_of(each, amounts, constants) * each.units_per_kg for each in TABLE}


def mass_of(substance: Substance, amounts: Amounts, constants: Constants) -> float:
    """In kg, also for a substance that follows from the fuel."""
    if isinstance(substance, ByFuel):
        return amounts.fuel * float(getattr(constants, substance.name))
    return float(getattr(amounts, substance.name))
