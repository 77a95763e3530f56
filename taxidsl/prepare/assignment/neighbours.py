"""Moves aircraft away from neighbours that would be in their way, which the model of stands does not see."""

import numpy as np

from taxidsl.domain.flight import OPEN
from taxidsl.domain.own_rules import DAY
from taxidsl.domain.scenario import Scenario
from taxidsl.network.trajectory.arrays import Ints, Mask
from taxidsl.prepare.assignment.apron import Apron, StandCosts

# Costs are seconds of taxiing.
_WINGS_OVERLAP = 3000.0
"""Maps draw a wide stand and the two narrow ones that share its ground as three stands."""
_NEVER_LEFT = 400.0
"""It costs this much to tow off an aircraft that has no outbound flight. A wished gate counts for more."""
_SAME_LANE = 150.0
_LANE = 120.0
"""Aircraft that move at stands this many metres apart, or fewer, are taken to need the same lane."""


def spread_out(apron: Apron, costs: StandCosts, scenario: Scenario) -> None:
    """Moves each aircraft in turn to the cheapest free stand, counting its neighbours at that moment."""
    spans = np.array([costs.span(stay) for stay in apron.stays])
    moves = np.array([_moves(apron, costs, scenario, number) for number in range(len(apron.stays))])
    # Under a clearance, outlines take the place of these circles.
    overlap = _WINGS_OVERLAP if scenario.settings.stands.clearance is None else 0.0
    for_good = there_for_good(apron)
    for number, stay in enumerate(apron.stays):
        if stay.stand != OPEN:
            continue
        others = apron.beside(number)
        distances = apron.distance[apron.stand_of[others]]
        touching = distances < (spans[others, None] + spans[number]) / 2
        cost = costs.of(stay) + overlap * touching.sum(axis=0)
        for since, until in moves[number]:
            together = (moves[others, :, 0] < until) & (since < moves[others, :, 1])
            cost += _SAME_LANE * (together.sum(axis=1) @ (distances <= _LANE))
        cost[_shared_for_good(apron, for_good, number)] += _NEVER_LEFT
        cost[apron.stand_of[others]] = np.inf
        if cost.min() < cost[apron.stand_of[number]]:
            apron.stand_of[number] = cost.argmin()


def there_for_good(apron: Apron) -> Mask:
    """Marks the stays that no flight ends, unless there are so many that the schedule lacks departures."""
    unended = np.array([stay.flights[-1].kind == "arrival" for stay in apron.stays])
    days = max(1.0, float(np.ptp(apron.since)) / DAY)
    return unended if unended.sum() / days <= len(apron.distance) else np.zeros_like(unended)


def _shared_for_good(apron: Apron, for_good: Mask, number: int) -> Ints:
    """Returns the stands on which, within a day, this stay or an earlier one would have to be towed off."""
    first, last = np.searchsorted(apron.since, apron.since[number] + np.array([-DAY, DAY]))
    before = apron.stand_of[first:number][for_good[first:number]]
    return np.union1d(before, apron.stand_of[number + 1 : last]) if for_good[number] else np.unique(before)


def _moves(apron: Apron, costs: StandCosts, scenario: Scenario, number: int) -> list[tuple[float, float]]:
    """Returns when the aircraft is in its lane, coming in and going out. A missing move has NaN times."""
    stay, settings = apron.stays[number], scenario.settings
    moves, margin = [(np.nan, np.nan)] * 2, settings.separation.time
    for flight in stay.flights:
        if flight.kind == "departure":
            moves[1] = flight.time - margin, flight.time + settings.stands.pushback + margin
        elif flight.kind == "arrival" and apron.stand_of[number] >= 0:
            reached = flight.time + costs.taxiing(flight).item(apron.stand_of[number])
            moves[0] = reached - margin, reached + margin
    return moves
