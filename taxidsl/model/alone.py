"""The best that a flight can do from its footing with the airport to itself, in closed form."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from taxidsl.model.footing import Footing
from taxidsl.model.movement import Course, Movement
from taxidsl.model.track import Track


@dataclass(frozen=True, eq=False)
class Ideal:
    """No track on this course costs less than `floor`.

    `track` makes no new hold. Before the start it can be flown as it is. After it, a departure may have more
    time to spend than slowing down absorbs, and then the track only shows roughly where it will be.
    `quickest` can always be flown, but pays no heed to the slot.
    """

    track: Track
    floor: float
    quickest: Track


@lru_cache(maxsize=256)
def ideals(footing: Footing) -> list[Ideal]:
    """One for each course that is still open, the best first."""
    return sorted((_ideal(footing, course) for course in footing.courses), key=lambda ideal: ideal.floor)


def _ideal(footing: Footing, course: Course) -> Ideal:
    movement, flight = footing.movement, footing.movement.flight
    delays = np.full(len(course.timetable), footing.first_delay[0])
    if footing.holding:
        delays[footing.stage + 1 :] += footing.held
        delays[footing.stage + 2 :] += movement.lag * min(footing.held / movement.full_after, 1.0)
    quickest = footing.track(course, delays)
    waits = [max(0.0, flight.time + movement.warm_up - quickest.end)]
    if flight.slot is not None:
        spare = flight.slot - quickest.end
        waits = [max(waits[0], spare), max(waits[0], spare - movement.early)]

    def extra(wait: float) -> float:
        spent = _least_to_spend(footing, wait) if footing.flown else 0.0
        return spent + movement.timing_cost(quickest.start, quickest.end + wait)

    wait = min(waits, key=extra)
    floor = quickest.cost - movement.timing_cost(quickest.start, quickest.end) + extra(wait)
    floor += min(0.0, movement.shortest_stop) * int(course.may_hold[footing.first :].sum())
    if footing.flown:
        room = np.concatenate([[0.0], course.slack[:-1]])
        room[: footing.stage + 1] = 0.0
        delays += wait * room.cumsum() / (room.sum() or 1.0)
    else:
        delays += wait
    return Ideal(footing.track(course, delays) if wait else quickest, floor, quickest)


def _least_to_spend(footing: Footing, seconds: float) -> float:
    """A lower bound on the price of taking that much longer, by slowing down or by holding."""
    movement = footing.movement
    if footing.holding or short_stops_pay(movement):
        return max(0.0, movement.cheapest_second) * seconds
    return min(movement.taxi * seconds, max(0.0, movement.restart + movement.hold * seconds))


def short_stops_pay(movement: Movement) -> bool:
    """Whether stopping is cheaper than slowing down even briefly, as it can be for CO and HC."""
    return movement.shortest_stop < movement.taxi * (movement.full_after + movement.lag)
