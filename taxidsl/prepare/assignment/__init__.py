"""Assigns stands and runways to the flights whose schedule has none."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from taxidsl.domain.diagnostic import Diagnostic, InputError
from taxidsl.domain.draft import ScenarioDraft, Wishes
from taxidsl.domain.flight import Flight
from taxidsl.domain.progress import working
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.text import counted
from taxidsl.network.turnarounds import stays_by_stand
from taxidsl.prepare.assignment.keeping import Choices, is_same_task, kept_flights, with_stands_as_gates
from taxidsl.prepare.assignment.stand_choice import parked
from taxidsl.rules.parking_order import parking_order

__all__ = ["Assignment", "assign", "note_on"]

_FILLED = ("origin", "destination", "after")


class Assignment(NamedTuple):
    """A `scenario` with nothing left open, and the `choices` from which its stands and runways were taken."""

    scenario: Scenario
    choices: Choices


@working("Assigning stands and runways")
def assign(draft: ScenarioDraft, baseline: Assignment | None = None) -> Assignment:
    """Gives every open flight its stand and runway. Raises `InputError` if a flight fits nowhere.

    A scenario keeps as much of the file's assignment, its `baseline`, as its change leaves untouched.
    """
    choices = Choices(draft)
    if baseline is None:
        return _filled(choices, draft.scenario.flights, draft.wishes)
    if is_same_task(draft, baseline.choices.draft):
        return Assignment(_with_flights(draft, baseline.scenario.flights), choices)
    with suppress(InputError):
        kept = kept_flights(choices, baseline.choices, baseline.scenario)
        with suppress(InputError):
            filled = _filled(choices, kept, draft.wishes)
            if not _is_in_the_way(filled.scenario):
                return filled
        # The flights that stay leave no room for those that move, so some have to make way.
        return _filled(choices, *with_stands_as_gates(kept, draft))
    return _filled(choices, draft.scenario.flights, draft.wishes)


def _is_in_the_way(scenario: Scenario) -> bool:
    """Tells whether, under the `clearance`, a flight waits because of a stand that was assigned."""
    if scenario.settings.stands.clearance is None:
        return False
    for name, culprits in parking_order(scenario).held_by.items():
        flights = (scenario.flights_by_id[name], *(each.stay.flight for each in culprits))
        if any(scenario.was_assigned(flight, flight.stand_end) for flight in flights):
            return True
    return False


def _filled(choices: Choices, flights: Sequence[Flight], wishes: Wishes) -> Assignment:
    """Fills what is open. Landings get their runways first, for the stands depend on those."""
    scenario = replace(choices.draft.scenario, flights=tuple(flights))
    flights = choices.runways.with_runways(flights, "arrival")
    flights = parked(scenario, flights, wishes, choices)
    flights = choices.runways.with_runways(flights, "departure")
    return Assignment(_with_flights(choices.draft, flights), choices)


def _with_flights(draft: ScenarioDraft, flights: Sequence[Flight]) -> Scenario:
    """Returns the draft's scenario with these flights, and a record of the fields that were filled in."""
    assigned = {}
    for listed, flight in zip(draft.scenario.flights, flights, strict=True):
        if filled := [name for name in _FILLED if getattr(listed, name) != getattr(flight, name)]:
            assigned[flight.id] = frozenset(filled)
    return replace(draft.scenario, flights=tuple(flights), assigned=assigned)


def note_on(scenario: Scenario, wishes: Wishes) -> Diagnostic:
    """Returns the note that tells the user what was assigned in this scenario."""
    said = [*_of_stands(scenario, wishes), *_of_runways(scenario), *_of_pairs(scenario, wishes)]
    hint = "`taxidsl assign` writes these flights as a .tx file, for you to edit"
    place = scenario.place("flight", next(iter(scenario.assigned)))
    message = f"assigned {', '.join(said)}{_of_towing_off(scenario)}"
    return Diagnostic("assigned", message, place, hint, "note")


def _of_stands(scenario: Scenario, wishes: Wishes) -> Iterator[str]:
    given = {f.id: getattr(f, f.stand_end) for f in scenario.flights if scenario.was_assigned(f, f.stand_end)}
    if given:
        stands = {name for name, node in scenario.airport.nodes.items() if node.is_stand}
        with_gates = [flight for flight in given if wishes.gates.get(flight) in stands]
        at_gates = sum(given[flight] == wishes.gates[flight] for flight in with_gates)
        gates = f" ({at_gates:,} of the {len(with_gates):,} whose gate is a stand have it)" * bool(with_gates)
        yield f"{counted(len(set(given.values())), 'stand')} to {counted(len(given), 'flight')}{gates}"


def _of_runways(scenario: Scenario) -> Iterator[str]:
    for kind, end, noun in (("arrival", "origin", "landing"), ("departure", "destination", "take-off")):
        used = Counter(
            getattr(f, end) for f in scenario.flights if f.kind == kind and scenario.was_assigned(f, end)
        )
        for runway, count in used.most_common():
            yield f"runway {runway} to {counted(count, noun)}"


def _of_pairs(scenario: Scenario, wishes: Wishes) -> Iterator[str]:
    paired_flights = [flight for flight in scenario.flights if scenario.was_assigned(flight, "after")]
    registered = sum(f.id in wishes.registrations and f.after in wishes.registrations for f in paired_flights)
    for how, count in (("registration", registered), ("airline and type", len(paired_flights) - registered)):
        if count:
            yield f"{counted(count, 'turnaround')} by {how}"


def _of_towing_off(scenario: Scenario) -> str:
    in_the_way = [
        stay
        for stays in stays_by_stand(scenario).values()
        for stay in stays[:-1]
        if stay.outbound is None and scenario.was_assigned(stay.flight, stay.flight.stand_end)
    ]
    if not in_the_way:
        return ""
    return f"; the stand is used again after {counted(len(in_the_way), 'arrival')} with no flight out"
