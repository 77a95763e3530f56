"""The operators that take flights out, and put them back one by one with the search through time.

They are quick and can find new routes, but they only move flights that have not started.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence

from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner.conflicts.index import bookings_of
from taxidsl.planner.conflicts.traffic import Traffic
from taxidsl.planner.parameters import PARAMETERS
from taxidsl.planner.search.moves import Move
from taxidsl.planner.solving.replanning import Replanner
from taxidsl.planner.state import PlannerState
from taxidsl.planner.wayfinding import Wayfinder

Finder = Callable[[Trajectory, list[Trajectory]], Trajectory | None]


def reinserted(traffic: Traffic, flights: Sequence[Trajectory], find: Finder) -> list[Trajectory]:
    """Returns new trajectories for the flights, planned one after another, or none if one finds no way.

    `find` gets a flight's old trajectory and the queue of those still to come, which it should ignore and may
    add to. The standing plans are left as they were.
    """
    old: list[Trajectory] = []
    new: list[Trajectory] = []
    queue = list(flights)
    while queue:
        old.append(queue.pop(0))
        found = find(old[-1], queue)
        if found is None:
            new.clear()
            break
        traffic.put([found])
        new.append(found)
    traffic.put(old)
    return new


class Reinsertion:
    """The operators `go_first`, `land_in_turn` and `reroute`."""

    def __init__(self, state: PlannerState, finder: Wayfinder, replanner: Replanner) -> None:
        self._state, self._finder, self._replanner = state, finder, replanner
        self._traffic = replanner.traffic

    def go_first(self, flight: str) -> Iterator[Move]:
        """Yields moves that plan the flight again: by itself, and then ahead of those that hold it up."""
        for standing in self._movable([flight]):
            for others in self._whom_to_pass(standing):
                group = [flight, *(other.id for other in others[: PARAMETERS.most_passed])]
                yield Move("go first", len(group), group, self._in_this_order)

    def land_in_turn(self, flight: str) -> Iterator[Move]:
        """Yields a move that fits a very late landing into the stream, and pushes the later ones back."""
        for standing in self._movable([flight]):
            if self._jumping_the_queue(standing):
                yield Move("land in turn", 1, [flight], self._ripple)

    def reroute(self, flight: str) -> Iterator[Move]:
        """Yields a move that looks for a route beyond the flight's candidates."""
        is_cleared = flight not in self._state.waiting  # until then, every search may take any route
        if is_cleared and self._movable([flight]):
            yield Move("reroute", 1, [flight], self._on_any_route)

    def _whom_to_pass(self, standing: Trajectory) -> Iterator[list[Trajectory]]:
        """Yields nobody, those on its best way, ever more of the queue ahead, each of all these, and all."""
        ideal = self._finder.ideal(standing.movement).trajectory
        on_best_way = self._movable(self._finder.met_by(ideal))
        yield from ([], on_best_way)
        ahead: dict[Trajectory, None] = {}
        for sooner in PARAMETERS.sooner_s:
            if sooner > max(standing.end - ideal.end, PARAMETERS.sooner_s[0]):
                break
            ahead.update(dict.fromkeys(self._movable(self._finder.met_by(standing.shifted(-sooner)))))
            yield list(ahead)
        everyone = list(dict.fromkeys([*ahead, *on_best_way]))[: PARAMETERS.most_passed]
        yield from ([other] for other in everyone)
        yield everyone

    def _in_this_order(self, flights: Sequence[str]) -> list[Trajectory]:
        old = self._movable(flights)
        trifle = PARAMETERS.least_gain_s * old[0].movement.second_price
        floor = {each: self._finder.ideal(each.movement).floor for each in old}
        to_spend = sum(each.cost for each in old) - trifle

        def find(standing: Trajectory, queue: list[Trajectory]) -> Trajectory | None:
            nonlocal to_spend
            cutoff = to_spend - sum(floor[each] for each in queue)
            if standing is old[0]:
                cutoff = min(cutoff, standing.cost - trifle)
            found = self._finder.cheapest(standing.movement, [each.id for each in queue], cutoff)
            to_spend -= found.cost if found else 0.0
            return found

        return self._if_allowed(reinserted(self._traffic, old, find))

    def _ripple(self, flights: Sequence[str]) -> list[Trajectory]:
        done: set[str] = set()

        def find(standing: Trajectory, queue: list[Trajectory]) -> Trajectory | None:
            done.add(standing.id)
            queued = {each.id for each in queue}
            found = self._finder.cheapest(standing.movement, queued)
            if found and (yielding := self._jumping_the_queue(found) - done):
                found = self._finder.cheapest(standing.movement, queued | yielding, found.cost) or found
            if found is None:
                return None
            met = self._traffic.met_by(found, ignoring=queued | done)
            queue += self._movable(other.id for other in met if isinstance(other, Trajectory))
            queue.sort(key=lambda each: (each.movement.flight.kind != "arrival", each.movement.flight.time))
            return found if len(done) + len(queue) <= PARAMETERS.longest_ripple else None

        return self._if_allowed(reinserted(self._traffic, self._movable(flights), find))

    def _on_any_route(self, flights: Sequence[str]) -> list[Trajectory]:
        (standing,) = self._movable(flights)
        cutoff = standing.cost - PARAMETERS.worth_a_route_s * standing.movement.second_price
        found = self._finder.on_any_route(standing.movement, cutoff)
        return self._if_allowed([found] if found else [])

    def _jumping_the_queue(self, landing: Trajectory) -> set[str]:
        """Returns those that use the runway while a very late landing waits, less the landings due before it.

        Returns nobody if those are nearly as late. The runway is then overloaded, and its queue is in order.
        """
        flight, jumping, ahead = landing.movement.flight, set(), 0.0
        if flight.kind != "arrival" or landing.late < PARAMETERS.long_late_s:
            return set()
        for mine in bookings_of(self._state.rules, landing):
            claim = mine.occupation.claim
            for other in self._traffic.index.bookings(claim) if claim.is_at_start else ():
                if other.end <= mine.start - landing.late or other.start >= mine.start:
                    continue
                is_landing = other.occupation.claim.is_at_start
                if is_landing and other.trajectory.movement.flight.time <= flight.time:
                    ahead = max(ahead, other.trajectory.late)
                else:
                    jumping.add(other.trajectory.id)
        if ahead >= landing.late / 2:
            return set()
        return {each.id for each in self._movable(jumping - {flight.id})}

    def _movable(self, flights: Iterable[str]) -> list[Trajectory]:
        standing = (self._traffic.trajectories[flight] for flight in flights)
        return [each for each in standing if each.start >= self._state.now]

    def _if_allowed(self, new: list[Trajectory]) -> list[Trajectory]:
        """Returns the trajectories, or none if the model or the traffic forbids a clearance among them."""
        cleared = [each for each in new if each.id not in self._state.waiting]
        if not all(self._replanner.appraiser.allows(each, self._state.now) for each in cleared):
            return []
        old = [self._traffic.trajectories[each.id] for each in new]
        self._traffic.put(new)
        is_clear = not any(self._traffic.met_by(each) for each in cleared)
        self._traffic.put(old)
        return new if is_clear else []
