"""Stands and runways for the flights whose schedule has none."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from taxidsl.domain.assigning import Wishes
from taxidsl.domain.flight import OPEN, Flight
from taxidsl.domain.progress import working
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.stand_use import stays_by_stand
from taxidsl.prepare.assignment.runway_choice import RunwayChooser
from taxidsl.prepare.assignment.stands import parked
from taxidsl.prepare.assignment.stays import Pairs, paired
from taxidsl.prepare.assignment.taxi_times import TaxiTimes

__all__ = ["assign"]


@working("Assigning stands and runways")
def assign(scenario: Scenario, wishes: Wishes) -> tuple[Scenario, str]:
    """The scenario with nothing left `OPEN`, and what was assigned, if anything. Raises `InputError`.

    Landings get their runways first, for the stands depend on those. Take-offs get theirs last.
    """
    times = TaxiTimes(scenario)
    runways = RunwayChooser(scenario, wishes.configurations, times)
    flights = runways.with_runways(scenario.flights, "arrival")
    flights, pairs = parked(scenario, flights, paired(scenario, wishes), wishes, times, runways)
    flights = runways.with_runways(flights, "departure")
    assigned = {
        old.id: frozenset(name for name in ("origin", "destination", "after") if _differ(old, new, name))
        for old, new in zip(scenario.flights, flights, strict=True)
        if old != new
    }
    said = [*_of_stands(flights, assigned, wishes, times), *_of_runways(flights, assigned), *_of_pairs(pairs)]
    scenario = replace(scenario, flights=tuple(flights), assigned=assigned)
    return scenario, f"assigned {', '.join(said)}{_of_towing_off(scenario)}" if said else ""


def _differ(old: Flight, new: Flight, name: str) -> bool:
    return getattr(old, name) in (OPEN, None) and getattr(old, name) != getattr(new, name)


def _of_stands(
    flights: Sequence[Flight], assigned: Mapping[str, frozenset[str]], wishes: Wishes, times: TaxiTimes
) -> Iterator[str]:
    given = {f.id: getattr(f, f.stand_end) for f in flights if f.stand_end in assigned.get(f.id, ())}
    if given:
        with_gates = [flight for flight in given if wishes.gates.get(flight) in times.number]
        at_gates = sum(given[flight] == wishes.gates[flight] for flight in with_gates)
        gates = f" ({at_gates:,} of the {len(with_gates):,} whose gate is a stand have it)" * bool(with_gates)
        yield f"{_counted(len(set(given.values())), 'stand')} to {_counted(len(given), 'flight')}{gates}"


def _of_runways(flights: Sequence[Flight], assigned: Mapping[str, frozenset[str]]) -> Iterator[str]:
    for kind, end, noun in (("arrival", "origin", "landing"), ("departure", "destination", "take-off")):
        used = Counter(getattr(f, end) for f in flights if f.kind == kind and end in assigned.get(f.id, ()))
        for runway, count in used.most_common():
            yield f"runway {runway} to {_counted(count, noun)}"


def _of_pairs(pairs: Pairs) -> Iterator[str]:
    for how, found in (("by registration", pairs.registered), ("by airline and type", pairs.guessed)):
        if found:
            yield f"{_counted(len(found), 'turnaround')} {how}"


def _of_towing_off(scenario: Scenario) -> str:
    in_the_way = [
        stay
        for stays in stays_by_stand(scenario).values()
        for stay in stays[:-1]
        if stay.outbound is None and stay.flight.stand_end in scenario.assigned.get(stay.flight.id, ())
    ]
    if not in_the_way:
        return ""
    return f"; the stand is used again after {_counted(len(in_the_way), 'arrival')} with no flight out"


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
