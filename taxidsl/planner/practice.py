"""The `practice` search: taxiing as airports do today, which is what a saving is measured against.

Nothing is optimised. Each flight's whole way is still booked before it leaves, so there is no deadlock.
"""

import math
from collections.abc import Collection, Sequence

from taxidsl.domain.runway_use import runway_at
from taxidsl.network.trajectory.movement import Movement
from taxidsl.network.trajectory.state import FlightState
from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner.search.reinsertion import reinserted
from taxidsl.planner.solving.alone import fit_alone
from taxidsl.planner.strategies import Sequential

_SENT_ROUND = 60.0
"""A controller gives another route once that gains this many seconds, as it does round a closure."""
_MOST_PASSED = 8
"""How many flights one may be put ahead of, which bounds the work in an overload."""
_NOTICED = 0.05


class Practice(Sequential):
    """Sends each flight off when it is ready, at full speed, and stops it where its way is blocked."""

    name = "practice"

    def provisional(self, movement: Movement) -> Trajectory | None:
        return self._way(movement) or super().provisional(movement)

    def clearance(self, movement: Movement, provisional: Trajectory | None) -> Sequence[Trajectory]:
        way = provisional or self._way(movement)
        if way and not self._traffic.met_by(way) and self._replanner.appraiser.allows(way, self._state.now):
            return [way]
        return fit_alone(self._replanner, FlightState.waiting(movement, self._state.now)).trajectories

    def after_foreseeing(self, flight: str) -> None:
        if self._traffic.trajectories[flight].movement.flight.kind == "departure":
            self._join_the_queue(self._traffic.trajectories[flight])
        self._make_way_for(self._traffic.trajectories[flight])

    def after_an_event(self, flights: Sequence[str]) -> None:
        """Does nothing, since nobody looks for fuel to save."""

    def _way(self, movement: Movement, ignoring: Collection[str] = ()) -> Trajectory | None:
        """Returns a way between the standing plans, on the quickest route unless that is blocked for long."""
        routes = sorted(movement.routes, key=lambda route: route.duration + route.toll)
        start = max(movement.flight.time, self._state.now)
        on_time = movement.late_by(start, start + routes[0].duration) + _NOTICED
        best, to_beat = None, math.inf
        for route in routes:
            if best is not None and best.late <= on_time and start + route.duration + route.toll >= to_beat:
                break
            found = self._finder.in_practice(movement, route, ignoring)
            if found and (best is None or _is_better(found, best, to_beat)):
                best, to_beat = found, found.end + route.toll - _SENT_ROUND
        if movement.flight.kind == "arrival" and (best is None or best.late > on_time):
            # Sooner than land late, it slows down or takes any other route.
            helped = self._finder.cheapest(movement, ignoring)
            if helped and (best is None or helped.late < best.late - _NOTICED):
                return helped
        return best

    def _join_the_queue(self, new: Trajectory) -> None:
        """Puts a departure ahead of those that leave before it, and yet reach its runway after it.

        That must keep nobody on their stand for longer, unless it saves lateness.
        """
        at_best = self._turn(new.shifted(new.movement.flight.time - new.start))
        if new.end < at_best + _NOTICED:
            return
        rivals = [other for other in self._traffic.active() if self._is_rival(other, new)]
        behind = sorted((other for other in rivals if self._turn(other) > at_best), key=self._turn)
        behind = behind[:_MOST_PASSED]
        while behind:
            old = [new, *behind]
            again = self._in_this_order(old)
            if again and again[0].end > new.end - _NOTICED:
                return
            wronged = [
                was
                for was, now in zip(behind, again[1:], strict=False)
                if now.start > was.start + _NOTICED or self._turn(was) < self._turn(again[0])
            ]
            if again and (_is_less_late(again, old) or not (wronged or _is_less_late(old, again))):
                self._traffic.put(again)
                return
            behind.remove(wronged[0] if wronged else behind[-1])

    def _make_way_for(self, late: Trajectory) -> None:
        """Plans a late flight ahead of those in its way, if they have no clearance yet and it helps."""
        ideal = self._finder.ideal(late.movement)
        if late.late < ideal.least_late + _NOTICED:
            return
        met = [name for name in self._finder.met_by(ideal.trajectory) if name in self._state.waiting]
        if 0 < len(met) <= _MOST_PASSED:
            old = [late, *(self._traffic.trajectories[name] for name in met)]
            if _is_less_late(again := self._in_this_order(old), old):
                self._traffic.put(again)

    def _in_this_order(self, old: list[Trajectory]) -> list[Trajectory]:
        return reinserted(
            self._traffic, old, lambda each, queue: self._way(each.movement, [q.id for q in queue])
        )

    def _is_rival(self, other: Trajectory, new: Trajectory) -> bool:
        """Says whether `other` is another departure for the same runway, and has no clearance yet."""
        if other is new or other.movement.flight.kind != "departure" or other.id not in self._state.waiting:
            return False
        return self._runway(other) == self._runway(new)

    def _runway(self, trajectory: Trajectory) -> str:
        flight = trajectory.movement.flight
        use = runway_at(self._state.scenario, flight, trajectory.route.nodes[-1])
        return use.runway.name if use else flight.destination

    def _turn(self, trajectory: Trajectory) -> float:
        """Returns when it would reach the runway if nothing stopped it on the way, or else its slot."""
        slot = trajectory.movement.flight.slot
        return max(trajectory.start + trajectory.route.duration, -math.inf if slot is None else slot)


def _is_better(found: Trajectory, best: Trajectory, to_beat: float) -> bool:
    if abs(found.late - best.late) > _NOTICED:
        return found.late < best.late
    return found.end + found.route.toll < to_beat


def _is_less_late(these: list[Trajectory], those: list[Trajectory]) -> bool:
    """Says whether both have all the flights, and `these` are the less late in sum."""
    mine, theirs = (sum(each.late for each in plans) for plans in (these, those))
    return len(these) == len(those) and mine < theirs - _NOTICED
