"""Changing who goes first among flights that have not started, within a credit of searches."""

from collections.abc import Iterable

from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner.conflicts.index import bookings_of
from taxidsl.planner.search.local import TRIFLE
from taxidsl.planner.search.replanning import Replanner
from taxidsl.planner.search.wayfinding import Wayfinder
from taxidsl.planner.state import MOST_SEARCHES, PlannerState

_WORTH_A_TRY = 3.0
"""The seconds of taxiing that must be at stake to try another order."""
_WORTH_A_ROUTE = 7.0
"""And to compile a flight again for the sake of one more route."""
_SEARCHES = 24
"""How many searches one new flight may set off."""
_EARNED = 8
"""And how many it may on average, which bounds the work when a runway is overloaded."""
_MOST_DISPLACED = 4
_LONG_LATE = 60.0
"""From this many seconds late, a landing may move all that were to use its runway after it."""
_LONGEST_RIPPLE = 30
_NUDGE = 5.0


class Reorderer:
    def __init__(self, state: PlannerState, finder: Wayfinder, replanner: Replanner) -> None:
        self._state, self._finder, self._replanner = state, finder, replanner
        self._traffic = replanner.traffic

    def after_planning(self, trajectory: Trajectory) -> None:
        self._state.searches = min(self._state.searches + _EARNED, MOST_SEARCHES)
        self._land_in_turn(trajectory)
        self._reorder(trajectory.id)

    def reroute(self, flights: Iterable[str]) -> None:
        """Move any that has not started off its candidates, where that gains enough."""
        for trajectory in (self._state.trajectories[flight] for flight in self._movable(flights)):
            cutoff = trajectory.cost - _WORTH_A_ROUTE * trajectory.movement.second_price
            found = self._finder.on_any_route(trajectory.movement, cutoff)
            if found and self._may_replace(trajectory, found):
                self._traffic.put([found])

    def _reorder(self, flight: str) -> None:
        """Try the flight ahead of those that hold it up. Any that then lose get their own tries."""
        until, queue = max(0, self._state.searches - _SEARCHES), [flight]
        while queue and self._state.searches > until:
            trajectory = self._traffic.trajectories[queue.pop(0)]
            if (
                trajectory.cost - self._finder.ideal(trajectory.movement).floor
                < _WORTH_A_TRY * trajectory.movement.second_price
            ):
                continue
            for others in self._choices(trajectory):
                if self._state.searches <= until:
                    return
                if self._put_ahead(trajectory, others):
                    queue += [name for name in (trajectory.id, *others) if name not in queue]
                    break

    def _land_in_turn(self, late: Trajectory) -> None:
        """Fit a landing into a full stream. Each that it displaces moves back in turn, up to a gap."""
        traffic, queue = self._traffic, [late]
        if self._state.searches <= 0 or not self._jumping_the_queue(late):
            return
        old = {late.id: late}
        new: dict[str, Trajectory] = {}
        while queue and len(old) <= _LONGEST_RIPPLE:
            queue.sort(key=lambda each: (each.movement.flight.kind != "arrival", each.movement.flight.time))
            movement = queue.pop(0).movement
            displaced = {each.id for each in queue}
            found = self._finder.cheapest(movement, displaced)
            if found and (yielding := self._jumping_the_queue(found) - new.keys()):
                found = self._finder.cheapest(movement, displaced | yielding, found.cost) or found
            if found is None:
                break
            traffic.put([found])
            new[found.id] = found
            for other in traffic.met_by(found):
                if isinstance(other, Trajectory) and other.id not in old and self._movable([other.id]):
                    old[other.id] = other
                    queue.append(other)
        is_cheaper = sum(each.cost for each in new.values()) < sum(each.cost for each in old.values())
        if not (
            is_cheaper
            and all(name in new and self._may_replace(each, new[name]) for name, each in old.items())
        ):
            traffic.put(old.values())

    def _jumping_the_queue(self, landing: Trajectory) -> set[str]:
        """Those that have its runway while it waits long to land, less the landings that were due before it.

        Nobody, if those are nearly as late: the runway is then overloaded, and the queue in order.
        """
        flight, jumping, ahead = landing.movement.flight, set(), 0.0
        if flight.kind != "arrival" or landing.late < _LONG_LATE:
            return set()
        for mine in bookings_of(self._state.rules, landing):
            claim = mine.occupation.claim
            for other in self._traffic.index.bookings(claim) if claim.is_at_start else ():
                if other.end <= mine.start - landing.late or other.start >= mine.start:
                    continue
                if (
                    other.occupation.claim.is_at_start
                    and other.trajectory.movement.flight.time <= flight.time
                ):
                    ahead = max(ahead, other.trajectory.late)
                else:
                    jumping.add(other.trajectory.id)
        return set(self._movable(jumping - {flight.id})) if ahead < landing.late / 2 else set()

    def _choices(self, trajectory: Trajectory) -> list[tuple[str, ...]]:
        """Whom to go ahead of: those that it just stays behind, and those on its best way alone."""
        close = self._movable(self._finder.met_by(trajectory.shifted(-_NUDGE)))
        on_best = self._movable(self._finder.met_by(self._finder.ideal(trajectory.movement).trajectory))
        everyone = tuple(dict.fromkeys([*close, *on_best]))[:_MOST_DISPLACED]
        choices = [tuple(on_best[:_MOST_DISPLACED]), *((name,) for name in everyone), everyone]
        return list({frozenset(choice): choice for choice in choices if choice}.values())

    def _movable(self, flights: Iterable[str]) -> list[str]:
        return [flight for flight in flights if self._traffic.trajectories[flight].start >= self._state.now]

    def _put_ahead(self, trajectory: Trajectory, others: tuple[str, ...]) -> bool:
        """Plan it as if the others were not there, and then them in turn. Keep that if it is cheaper."""
        traffic = self._traffic
        old = [trajectory, *(traffic.trajectories[name] for name in others)]
        floors = [self._finder.ideal(each.movement).floor for each in old]
        trifle = TRIFLE * trajectory.movement.second_price
        to_spend = sum(each.cost for each in old) - trifle
        new: list[Trajectory] = []
        for number, each in enumerate(old):
            cutoff = to_spend - sum(floors[number + 1 :])
            cutoff = min(cutoff, each.cost - trifle) if each is trajectory else cutoff
            not_yet_replanned = others[number:]
            found = self._finder.cheapest(each.movement, not_yet_replanned, cutoff)
            if found is None:
                break
            traffic.put([found])
            new.append(found)
            to_spend -= found.cost
        if len(new) == len(old) and all(self._may_replace(*pair) for pair in zip(old, new, strict=True)):
            return True
        traffic.put(old)
        return False

    def _may_replace(self, old: Trajectory, new: Trajectory) -> bool:
        """A clearance gives way only to what the model allows, at the price that the search went by."""
        if old.id in self._state.waiting:
            return True
        appraiser = self._replanner.appraiser
        as_priced = appraiser.cost(new) - appraiser.cost(old) <= new.cost - old.cost + 1e-6
        return as_priced and appraiser.allows(new, self._state.now) and not self._traffic.met_by(new)
