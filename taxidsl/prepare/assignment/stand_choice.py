"""Chooses a stand for each aircraft, by a linopy model over about a hundred stays at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from taxidsl.domain.clock import clock
from taxidsl.domain.diagnostic import Diagnostic, InputError
from taxidsl.domain.draft import Wishes
from taxidsl.domain.flight import OPEN, Flight
from taxidsl.domain.scenario import Scenario
from taxidsl.network.turnarounds import Stay
from taxidsl.prepare.assignment.apron import NOWHERE, Apron, StandCosts
from taxidsl.prepare.assignment.clearing import Clearing
from taxidsl.prepare.assignment.keeping import Choices
from taxidsl.prepare.assignment.neighbours import spread_out
from taxidsl.prepare.assignment.stays import paired, stays_to_place
from taxidsl.prepare.assignment.taxi_times import TaxiTimes

_KEPT = 100
_SEEN = 130
"""A model has this many stays. The last get their stands from the next one, which sees what follows them."""
_MOST_TOLD = 5


def parked(scenario: Scenario, flights: Sequence[Flight], wishes: Wishes, choices: Choices) -> list[Flight]:
    """Returns the flights with their stands and their `after`.

    Where stands are scarce, it gives up the time to spare, and then the pairs that are only guesses.
    """
    registered, guessed = paired(scenario, wishes)
    costs = StandCosts(wishes, choices.times, choices.runways)
    attempts = [(registered | guessed, True), (registered | guessed, False)]
    if guessed:
        attempts.append((registered, False))
    for number, (inbound, roomy) in enumerate(attempts, start=1):
        joined = [replace(f, after=inbound[f.id]) if f.id in inbound else f for f in flights]
        apron = Apron(stays_to_place(scenario, joined, roomy), choices.times)
        left_over = []
        for stay in _without_a_stand(scenario, apron, costs):
            left_over.append(stay)
            if number < len(attempts):
                break
        if not left_over:
            spread_out(apron, costs, scenario)
            left_over = _in_the_way(scenario, joined, apron, costs, choices)
        if not left_over:
            return _on_their_stands(joined, apron, choices.times)
    short_of_room = [_while_full(apron, costs, number) for number in left_over]
    raise InputError(list(_shortages(scenario, short_of_room))[:_MOST_TOLD])


def _in_the_way(
    scenario: Scenario, flights: Sequence[Flight], apron: Apron, costs: StandCosts, choices: Choices
) -> list[int]:
    """Moves aircraft apart by the `clearance`, and returns the stays that are still in a flight's way."""
    if scenario.settings.stands.clearance is None:
        return []

    def completed() -> Scenario:
        on_stands = _on_their_stands(flights, apron, choices.times)
        return replace(scenario, flights=tuple(choices.runways.with_runways(on_stands, "departure")))

    return Clearing(scenario, apron, costs, choices).left_over(completed)


def _without_a_stand(scenario: Scenario, apron: Apron, costs: StandCosts) -> Iterator[int]:
    """Fills the apron in order of time, and yields the number of each stay that finds no room."""
    waiting = [number for number, stay in enumerate(apron.stays) if stay.stand == OPEN]
    for first in range(0, len(waiting), _KEPT):
        seen = waiting[first : first + _SEEN]
        _place(scenario, apron, costs, seen)
        if (apron.stand_of[seen] == NOWHERE).any():
            # Those that are still there may have taken the only stands that these can use.
            earlier = (number for number in apron.beside(seen[0]).tolist() if number < seen[0])
            present = [number for number in earlier if apron.stays[number].stand == OPEN]
            before = apron.stand_of[present + seen]
            _place(scenario, apron, costs, present + seen)
            if (apron.stand_of[present] == NOWHERE).any():
                apron.stand_of[present + seen] = before
        yield from (number for number in seen[:_KEPT] if apron.stand_of[number] == NOWHERE)


def _place(scenario: Scenario, apron: Apron, costs: StandCosts, stays: list[int]) -> None:
    from taxidsl.compiler.parking import best_stands  # it brings linopy into this process

    apron.stand_of[stays] = NOWHERE
    table = np.array([costs.of(apron.stays[number]) for number in stays])
    for number, row in zip(stays, table, strict=True):
        if not np.isfinite(row).any():
            raise InputError([_fits_nowhere(scenario, apron.stays[number], costs)])
        row[~apron.free_for(number)] = np.inf
    apron.stand_of[stays] = best_stands(table, apron.since[stays], apron.until[stays])


def _on_their_stands(flights: Sequence[Flight], apron: Apron, times: TaxiTimes) -> list[Flight]:
    stand_of: dict[str, str] = {}
    for stay, number in zip(apron.stays, apron.stand_of.tolist(), strict=True):
        stand_of |= {flight.id: stay.stand or times.stands[number] for flight in stay.flights}
    return [f.at_stand(stand_of[f.id]) if getattr(f, f.stand_end) == OPEN else f for f in flights]


def _while_full(apron: Apron, costs: StandCosts, number: int) -> Stay:
    """Returns the part of the stay in which others need all the stands that it could use, or else all."""
    stay = apron.stays[number]
    usable = np.isfinite(costs.of(stay))
    rivals = (apron.since < stay.until) & (stay.since < apron.until)
    rivals &= (apron.stand_of == NOWHERE) | usable[apron.stand_of]
    others = np.setdiff1d(np.flatnonzero(rivals), [number])
    full = []
    for moment in np.unique(np.maximum(apron.since[others], stay.since)).tolist():
        ends = apron.until[others[(apron.since[others] <= moment) & (moment < apron.until[others])]]
        if len(ends) >= usable.sum():
            full.append((moment, min(stay.until, np.sort(ends)[-usable.sum()].item())))
    return replace(stay, since=full[0][0], until=full[-1][1]) if full else stay


def _fits_nowhere(scenario: Scenario, stay: Stay, costs: StandCosts) -> Diagnostic:
    flight = stay.flight
    anywhere = np.isfinite(sum(map(costs.taxiing, stay.flights))).any()
    which = "that its piers allow" if anywhere else "of the airport"
    message = f"the {flight.aircraft} of {flight.id} can use no stand {which}"
    hint = "it has to fit the stand, and to have a way there from the runways in use and back"
    return Diagnostic("unassignable", message, scenario.place("flight", flight.id), hint)


def _shortages(scenario: Scenario, left_over: list[Stay]) -> Iterator[Diagnostic]:
    """Yields an error for each stretch of time in which some aircraft has no stand."""
    stretches: list[list[Stay]] = []
    for stay in sorted(left_over, key=lambda stay: stay.since):
        if not stretches or stay.since >= max(earlier.until for earlier in stretches[-1]):
            stretches.append([])
        stretches[-1].append(stay)
    for stays in stretches:
        short = max(sum(other.since <= stay.since < other.until for other in stays) for stay in stays)
        since, until = max(0.0, stays[0].since), max(stay.until for stay in stays)
        named = ", ".join(f"{stay.flight.id} ({stay.flight.aircraft})" for stay in stays[:_MOST_TOLD])
        lacking = "1 stand" if short == 1 else f"up to {short:,} stands"
        message = (
            f"the apron is {lacking} short from {clock(since)} to {clock(until)}: "
            f"none is free for {named}{' and others' if stays[_MOST_TOLD:] else ''}"
        )
        hint = "add stands that fit these, widen their piers, or shorten `stands { turnaround: … }`"
        if scenario.settings.stands.clearance is not None:
            hint += "; a stand is not free while a neighbour is within the `clearance`"
        yield Diagnostic("apron-too-small", message, scenario.place("flight", stays[0].flight.id), hint)
