"""Moves aircraft between stands until, under the `clearance`, none has to wait for another to leave.

Each aircraft that is in somebody's way takes the stand at which it is least so, and those that it then
crowds out move in their turn. One that has often had to move counts for more, so that no two keep swapping.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from taxidsl.domain.airport import Step
from taxidsl.domain.flight import OPEN, Flight
from taxidsl.domain.own_rules import DAY
from taxidsl.domain.scenario import Scenario
from taxidsl.network.trajectory.arrays import Mask
from taxidsl.prepare.assignment.apron import Apron, StandCosts
from taxidsl.prepare.assignment.keeping import Choices
from taxidsl.prepare.assignment.neighbours import there_for_good
from taxidsl.rules.obstacles import Spot
from taxidsl.rules.parking_order import parking_order, surroundings_of

# Costs are seconds of taxiing.
_CLASH = 1e5
_DETOUR = 900.0
"""It costs this much to stand beside another flight's shortest way, or to have one's own blocked."""
_LEFT_OUT_TOW = 5000.0
"""It costs this much to use a stand again within a day, after an aircraft that no flight takes away."""
_STATED = 1000.0
"""An aircraft whose stand the schedule states cannot move, and counts as this many that can."""
_TAXIING = 600.0
"""A flight is taken to need its way for this long after its time."""
_PASSES, _ROUNDS = 30, 12


class _Around(NamedTuple):
    """What a stay has to reckon with: the stays on each stand, the steps `closed` to it, and others' ways."""

    on_stand: dict[str, list[int]]
    closed: frozenset[Step]
    needed: dict[str, set[Step]]


class Clearing:
    """Changes the `stand_of` an apron on which every stay has a stand."""

    def __init__(self, scenario: Scenario, apron: Apron, costs: StandCosts, choices: Choices) -> None:
        self._apron, self._costs, self._choices, self._stands = apron, costs, choices, choices.times.stands
        self._obstacles, self._ways = surroundings_of(scenario)
        self._open = [number for number, stay in enumerate(apron.stays) if stay.stand == OPEN]
        self._weight = [1.0 if stay.stand == OPEN else _STATED for stay in apron.stays]
        self._on: dict[int, list[int]] = defaultdict(list)
        self._for_good = there_for_good(apron)
        self._until = apron.until.copy()
        self._moves = np.array([(stay.flights[0].time, stay.flights[-1].time) for stay in apron.stays])
        self._blamed: dict[int, list[int]] = defaultdict(list)
        self._way, self._on_runways = lru_cache(maxsize=4096)(self._find_way), cache(self._find_runways)
        self._types = [scenario.aircraft[stay.flight.aircraft].name for stay in apron.stays]
        for number, stand in enumerate(apron.stand_of.tolist()):
            self._on[stand].append(number)
        for stand in self._on:
            self._renew(stand)

    def left_over(self, completed: Callable[[], Scenario]) -> list[int]:
        """Clears the apron, and returns the stays for which that failed. The rule itself has the last word.

        `completed` gives the scenario with the stands as they are at that moment.
        """
        unsettled = self._open
        for _ in range(_ROUNDS):
            for _ in range(_PASSES):
                for number in unsettled:
                    self._move(number)
                if not (unsettled := [number for number in self._open if self._is_clashing(number)]):
                    break
            if sharing := [number for number in unsettled if self._shares_its_stand(number)]:
                return sharing
            if not (unsettled := self._holding_up(completed())):
                break
            for number in unsettled:
                self._blamed[number].append(self._apron.stand_of.item(number))
        return unsettled

    def _holding_up(self, scenario: Scenario) -> list[int]:
        """Returns, for each flight that the rule makes wait, a stay that could move out of the way."""
        stays, found = self._apron.stays, set()
        stay_of = {flight.id: number for number in self._open for flight in stays[number].flights}
        for flight, culprits in parking_order(scenario).held_by.items():
            movable = [stay_of[each.stay.flight.id] for each in culprits if each.stay.flight.id in stay_of]
            found.update(movable or ([stay_of[flight]] if flight in stay_of else []))
            if flight in stay_of and any(self._blamed[number] for number in movable):
                found.add(stay_of[flight])
        return sorted(found)

    def _move(self, number: int) -> None:
        """Gives the stay its cheapest stand, unless it is in nobody's way where it is."""
        apron = self._apron
        around, here = self._around(number), apron.stand_of.item(number)
        penalty = self._penalty(number, here, around)
        if not penalty:
            return
        costs = self._costs.of(apron.stays[number])
        best, least = here, costs[here] + penalty
        for stand in np.argsort(costs, kind="stable").tolist():
            if costs[stand] >= least:
                break
            if (cost := costs[stand] + self._penalty(number, stand, around, least - costs[stand])) < least:
                best, least = stand, cost
        self._weight[number] += penalty >= _CLASH
        self._on[here].remove(number)
        self._on[best] = sorted([*self._on[best], number])
        apron.stand_of[number] = best
        self._renew(here)
        self._renew(best)

    def _penalty(self, number: int, stand: int, around: _Around, enough: float = math.inf) -> float:
        """Returns what the stay costs others at a stand, or infinity once that is `enough` to rule it out."""
        spot, clashes = self._spot(number, stand), self._weight[number] * self._blamed[number].count(stand)
        for other in self._rivals(number, stand, around.on_stand):
            clashes += self._weight[other]
            if _CLASH * clashes >= enough:
                return math.inf
        detours = sum(
            not steps.isdisjoint(self._obstacles.on_taxiways(spot, aircraft))
            for aircraft, steps in around.needed.items()
        )
        detours += bool(around.closed and not around.closed.isdisjoint(self._way(number, stand)))
        return _CLASH * clashes + _DETOUR * detours + _LEFT_OUT_TOW * self._needs_a_tow(number, stand)

    def _needs_a_tow(self, number: int, stand: int) -> bool:
        since = self._apron.since
        return any(
            other != number and self._for_good[min(other, number)] and abs(since[other] - since[number]) < DAY
            for other in self._on[stand]
        )

    def _is_clashing(self, number: int) -> bool:
        stand = self._apron.stand_of.item(number)
        near = self._obstacles.stands_near(self._spot(number, stand)) | {self._stands[stand]}
        on_stand = {name: self._on[self._choices.times.number[name]] for name in near}
        return any(True for _ in self._rivals(number, stand, on_stand))

    def _shares_its_stand(self, number: int) -> bool:
        return not self._apron.free_for(number)[self._apron.stand_of[number]]

    def _rivals(self, number: int, stand: int, on_stand: dict[str, list[int]]) -> Iterator[int]:
        """Yields the stays that would be in this one's way at a stand, or it in theirs."""
        apron, obstacles, spot = self._apron, self._obstacles, self._spot(number, stand)
        since, until = apron.since.item(number), self._until_on(number, stand)
        for other in on_stand.get(spot.stand, ()):
            if other != number and apron.since[other] < apron.until[number] and since < apron.until[other]:
                yield other
        for name in obstacles.stands_near(spot):
            for other in on_stand.get(name, ()):
                their_since, their_until = apron.since.item(other), self._until.item(other)
                if other == number or their_since >= until or since >= their_until:
                    continue
                theirs = Spot(name, self._types[other])
                if (
                    (obstacles.at_stand(spot, theirs) and self._moves_within(other, since, until))
                    or (
                        obstacles.at_stand(theirs, spot)
                        and self._moves_within(number, their_since, their_until)
                    )
                    or obstacles.overlap(spot, theirs)
                ):
                    yield other

    def _moves_within(self, number: int, since: float, until: float) -> bool:
        return any(since - _TAXIING < flight.time < until for flight in self._apron.stays[number].flights)

    def _around(self, number: int) -> _Around:
        apron, stay = self._apron, self._apron.stays[number]
        until = stay.until if stay.outbound else stay.since + DAY
        together = (apron.since < until) & (stay.since < self._until) & (apron.stand_of >= 0)
        moving: Mask = np.any((stay.since - _TAXIING < self._moves) & (self._moves < until), axis=1)
        on_stand, needed, closed = defaultdict(list), defaultdict[str, set[Step]](set), set[Step]()
        for other in np.flatnonzero(together).tolist():
            if other == number:
                continue
            stand = apron.stand_of.item(other)
            spot = self._spot(other, stand)
            on_stand[spot.stand].append(other)
            steps = self._obstacles.on_taxiways(spot, self._types[number])
            if steps and self._moves_within(number, apron.since.item(other), self._until.item(other)):
                closed |= steps
            if moving[other]:
                needed[spot.aircraft] |= self._way(other, stand)
        return _Around(on_stand, frozenset(closed), needed)

    def _renew(self, stand: int) -> None:
        for number in self._on[stand]:
            self._until[number] = self._until_on(number, stand)

    def _until_on(self, number: int, stand: int) -> float:
        """Returns when the stay would end. With no flight out, it lasts until the stand's next flight."""
        stay = self._apron.stays[number]
        if stay.outbound:
            return stay.until
        following = next((other for other in self._on[stand] if other > number), None)
        return math.inf if following is None else max(stay.until, self._moves.item(following, 0) + _TAXIING)

    def _spot(self, number: int, stand: int) -> Spot:
        return Spot(self._stands[stand], self._types[number])

    def _find_way(self, number: int, stand: int) -> frozenset[Step]:
        """Returns the steps of the stay's shortest ways between this stand and its possible runways."""
        flights = (flight.at_stand(self._stands[stand]) for flight in self._on_runways(number))
        return frozenset().union(*map(self._ways.shortest, flights))

    def _find_runways(self, number: int) -> list[Flight]:
        flights = (flight for flight in self._apron.stays[number].flights if flight.kind != "tow")
        return [option.flight for flight in flights for option in self._choices.runways.options(flight)]
