"""Stands and runways for the flights whose schedule has none."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from taxidsl.domain.assigning import Wishes
from taxidsl.domain.diagnostic import Diagnostic
from taxidsl.domain.draft import Draft
from taxidsl.domain.flight import OPEN, Flight
from taxidsl.domain.progress import working
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.text import counted
from taxidsl.network.turnarounds import stays_by_stand
from taxidsl.prepare.assignment.runway_choice import RunwayChooser
from taxidsl.prepare.assignment.stands import parked
from taxidsl.prepare.assignment.stays import paired
from taxidsl.prepare.assignment.taxi_times import TaxiTimes

__all__ = ["assign", "note_on", "reassign"]


@working("Assigning stands and runways")
def assign(draft: Draft) -> Scenario:
    """Returns the draft's scenario with nothing left `OPEN`. Raises `InputError` if a flight fits nowhere.

    Landings get their runways first, for the stands depend on those. Take-offs get theirs last.
    """
    scenario, wishes = draft.scenario, draft.wishes
    times = TaxiTimes(scenario)
    runways = RunwayChooser(scenario, wishes.configurations, times)
    flights = runways.with_runways(scenario.flights, "arrival")
    flights, _ = parked(scenario, flights, paired(scenario, wishes), wishes, times, runways)
    flights = runways.with_runways(flights, "departure")
    assigned = {
        old.id: frozenset(name for name in ("origin", "destination", "after") if _differ(old, new, name))
        for old, new in zip(scenario.flights, flights, strict=True)
        if old != new
    }
    return replace(scenario, flights=tuple(flights), assigned=assigned)


def reassign(draft: Draft, baseline: Draft, assigned: Scenario) -> Scenario:
    """Assigns a scenario's draft. It keeps what was `assigned` to the file's, if that is the same day."""
    new, old = draft.scenario, baseline.scenario
    is_same_place = (new.airport, new.closures) == (old.airport, old.closures)
    if is_same_place and (new.flights, draft.wishes) == (old.flights, baseline.wishes):
        return replace(draft.scenario, flights=assigned.flights, assigned=assigned.assigned)
    return assign(draft)


def note_on(scenario: Scenario, wishes: Wishes) -> Diagnostic:
    """Returns the note that tells the user what was assigned in this scenario."""
    said = [*_of_stands(scenario, wishes), *_of_runways(scenario), *_of_pairs(scenario, wishes)]
    hint = "`taxidsl assign` writes these flights as a .tx file, for you to edit"
    place = scenario.place("flight", next(iter(scenario.assigned)))
    return Diagnostic(
        "assigned", f"assigned {', '.join(said)}{_of_towing_off(scenario)}", place, hint, "note"
    )


def _differ(old: Flight, new: Flight, name: str) -> bool:
    return getattr(old, name) in (OPEN, None) and getattr(old, name) != getattr(new, name)


def _given(scenario: Scenario, flight: Flight, field: str) -> bool:
    return field in scenario.assigned.get(flight.id, ())


def _of_stands(scenario: Scenario, wishes: Wishes) -> Iterator[str]:
    given = {f.id: getattr(f, f.stand_end) for f in scenario.flights if _given(scenario, f, f.stand_end)}
    if given:
        stands = {name for name, node in scenario.airport.nodes.items() if node.is_stand}
        with_gates = [flight for flight in given if wishes.gates.get(flight) in stands]
        at_gates = sum(given[flight] == wishes.gates[flight] for flight in with_gates)
        gates = f" ({at_gates:,} of the {len(with_gates):,} whose gate is a stand have it)" * bool(with_gates)
        yield f"{counted(len(set(given.values())), 'stand')} to {counted(len(given), 'flight')}{gates}"


def _of_runways(scenario: Scenario) -> Iterator[str]:
    for kind, end, noun in (("arrival", "origin", "landing"), ("departure", "destination", "take-off")):
        used = Counter(
            getattr(f, end) for f in scenario.flights if f.kind == kind and _given(scenario, f, end)
        )
        for runway, count in used.most_common():
            yield f"runway {runway} to {counted(count, noun)}"


def _of_pairs(scenario: Scenario, wishes: Wishes) -> Iterator[str]:
    paired_flights = [flight for flight in scenario.flights if _given(scenario, flight, "after")]
    registered = sum(f.id in wishes.registrations and f.after in wishes.registrations for f in paired_flights)
    for how, count in (("registration", registered), ("airline and type", len(paired_flights) - registered)):
        if count:
            yield f"{counted(count, 'turnaround')} by {how}"


def _of_towing_off(scenario: Scenario) -> str:
    in_the_way = [
        stay
        for stays in stays_by_stand(scenario).values()
        for stay in stays[:-1]
        if stay.outbound is None and _given(scenario, stay.flight, stay.flight.stand_end)
    ]
    if not in_the_way:
        return ""
    return f"; the stand is used again after {counted(len(in_the_way), 'arrival')} with no flight out"
