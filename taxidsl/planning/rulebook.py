"""The encounter of any two tracks, or of a track and a closure, under all of a scenario's rules."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from taxidsl.domain.scenario import Scenario
from taxidsl.domain.stand_use import StandOrder, stand_orders
from taxidsl.model.movement import Course, Ints, Mask, Movement
from taxidsl.model.track import Track
from taxidsl.planning import operating_rules
from taxidsl.planning.encounter import Encounter
from taxidsl.planning.operating_rules import NEVER, Closed, RunwayUse
from taxidsl.planning.proximity import Footprint, Proximity
from taxidsl.planning.taxiway_rules import on_taxiways

Party = Track | Closed
Waivers = dict[tuple[Course, Course | Closed], Encounter]

# Ratios of two aircraft's speeds at which the distance rule is modelled without any excess.
_RATIOS = (1.0,)
_EXACT_RATIOS = (1 / 4, 1 / 2, 3 / 4, 1.0, 4 / 3, 2.0, 4.0)


def name_of(party: Party) -> str | Closed:
    """A flight's id. A closure stands for itself, here and in `course_of`."""
    return party if isinstance(party, Closed) else party.id


def course_of(party: Party) -> Course | Closed:
    return party if isinstance(party, Closed) else party.course


@dataclass(frozen=True, eq=False)
class Reach:
    """What a course could have to share: the `segments` near it, each from its `first` to its `last` leg."""

    footprint: Footprint
    segments: Ints
    first: Ints
    last: Ints
    runway_uses: tuple[RunwayUse, ...]


class Rulebook:
    def __init__(self, scenario: Scenario) -> None:
        ratios = _EXACT_RATIOS if scenario.settings.planning.search == "exact" else _RATIOS
        self.proximity = Proximity(scenario.airport, scenario.settings.separation.distance, ratios)
        self.reach = lru_cache(maxsize=1024)(self._reach)
        self._between = lru_cache(maxsize=1024)(self._work_out)
        self.waived: Waivers = {}
        self.stand_orders: dict[str, list[StandOrder]] = {}
        self.update(scenario)

    def update(self, scenario: Scenario) -> None:
        """Take in the flights and closures as events have left them."""
        self.scenario = scenario
        self.closures = [Closed(closure) for closure in scenario.closures]
        orders = defaultdict(list)
        for order in stand_orders(scenario):
            orders[order.first].append(order)
            orders[order.second].append(order)
        if orders != self.stand_orders:
            self.stand_orders = dict(orders)
            self._between.cache_clear()
        settings = scenario.settings
        unslotted = any(flight.kind == "departure" and flight.slot is None for flight in scenario.flights)
        wake = max(settings.wake.minimum, settings.wake.landing, *(gap for *_, gap in settings.wake.gaps))
        self.longest_runway_gap = max(settings.separation.runway or 0.0, wake * unslotted)
        self.longest_gap = max(settings.separation.time, self.longest_runway_gap) + 1.0

    def encounter(self, track: Track, other: Party, now: float) -> Encounter | None:
        """`track` is the first party, and `other` the second."""
        found = self.waived.get((track.course, course_of(other)))
        if isinstance(other, Closed):
            reached = track.position_at(other.closure.announced)
            zones = operating_rules.closure_zones(self.scenario, other.closure, track.course, reached)
            return found or Encounter.of(list(zones))
        found = found or self._between(track.movement, track.course, other.movement, other.course)
        return found and found.with_stop(0, track.stop_at(now)).with_stop(1, other.stop_at(now))

    def waive(self, track: Track, other: Party, encounter: Encounter, rows: Mask) -> None:
        """Give up rows that a disturbance has already broken, so that the rest can still be kept."""
        kept = replace(encounter, gap=np.where(rows, -NEVER, encounter.gap), joined=encounter.joined & ~rows)
        self.waived[track.course, course_of(other)] = kept
        if isinstance(other, Track):
            self.waived[other.course, track.course] = kept.turned_round()

    def _reach(self, movement: Movement, course: Course) -> Reach:
        footprint = self.proximity.footprint(course.nodes)
        near = self.proximity.second[footprint.pairs]
        segments, first = np.unique(near, return_index=True)
        last = len(near) - 1 - np.unique(near[::-1], return_index=True)[1]
        uses = operating_rules.runway_uses(self.scenario, movement.flight, course)
        return Reach(footprint, segments, footprint.legs[first], footprint.legs[last], uses)

    def _work_out(self, a: Movement, course_a: Course, b: Movement, course_b: Course) -> Encounter | None:
        scenario, mine, theirs = self.scenario, self.reach(a, course_a), self.reach(b, course_b)
        seconds = scenario.settings.separation.time
        pushing = scenario.pushback_of(a.flight) > 0, scenario.pushback_of(b.flight) > 0
        taxiways = on_taxiways(self.proximity, mine.footprint, theirs.footprint, seconds, pushing)
        zones = list(
            operating_rules.runway_zones(scenario, a.flight, mine.runway_uses, b.flight, theirs.runway_uses)
        )
        zones += [
            operating_rules.stand_zone(order, a.flight, course_a, course_b, seconds)
            for order in self.stand_orders.get(a.flight.id, ())
            if b.flight.id in (order.first, order.second)
        ]
        return taxiways.plus(Encounter.of(zones)) if taxiways else Encounter.of(zones)
