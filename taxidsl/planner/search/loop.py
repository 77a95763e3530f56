"""The large-neighbourhood search: pick a group, repair it, and keep the result if it is cheaper."""

from collections.abc import Iterable, Iterator, Sequence

from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner.parameters import PARAMETERS
from taxidsl.planner.search.budget import Merit
from taxidsl.planner.search.moves import Move, Operator
from taxidsl.planner.solving.replanning import Replanner
from taxidsl.planner.state import PlannerState
from taxidsl.planner.wayfinding import Wayfinder


class Search:
    """Makes standing plans cheaper. They are safe before and after every move."""

    def __init__(self, state: PlannerState, finder: Wayfinder, replanner: Replanner) -> None:
        self._state, self._finder, self._replanner = state, finder, replanner
        self._traffic = replanner.traffic

    def earn(self) -> None:
        """Adds the work that one more flight or event pays for to the credit."""
        self._state.credit = min(self._state.credit + PARAMETERS.earned_per_flight, PARAMETERS.most_credit)

    def improve(self, flights: Iterable[str], operators: Sequence[Operator]) -> None:
        """Tries the operators' moves on each flight. Any other flight that a move affects gets a turn too."""
        queue = sorted(flights, key=self._stake, reverse=True)
        tried: set[tuple[str, frozenset[str]]] = set()
        while queue:
            flight = queue.pop(0)
            for move in self._moves(flight, operators):
                if (group := (move.operator, frozenset(move.flights))) not in tried:
                    tried.add(group)
                    queue += [other for other in self._try(flight, move) if other not in (flight, *queue)]

    def _moves(self, flight: str, operators: Sequence[Operator]) -> Iterator[Move]:
        """Yields the operators' moves for a flight, for as long as it has something to gain."""
        moves = (move for operator in operators for move in operator(flight))
        while self._stake(flight) >= PARAMETERS.least_gain_s and (move := next(moves, None)):
            if self._replanner.deadlines.has_passed(improving=True):
                return
            yield move

    def _try(self, flight: str, move: Move) -> list[str]:
        """Makes the move if it promises enough for its work, and returns the flights that it affected."""
        state, standing = self._state, self._state.trajectories[flight]
        stake = min(self._stake(flight), PARAMETERS.most_stake_s)
        stage = "provisional" if flight in state.waiting else "cleared"
        kind = f"{move.operator} {move.size} {stage}{' late' if standing.late else ''}"
        merit = state.merits.get(kind, Merit())
        if not merit.is_worth_trying(stake, state.credit):
            state.merits[kind] = merit.after_passing_over()
            return []
        new, gain, work = self._attempt(move, standing.movement.second_price)
        state.credit -= work
        state.merits[kind] = merit.after_a_try(stake, gain, work)
        if not gain:
            return []
        old = [state.trajectories[each.id] for each in new]
        changed = self._replanner.adopt(new, provisional=state.waiting)
        for each in old:  # those that followed close behind may now have room
            if each.start >= state.now:
                behind = self._finder.met_by(each.shifted(PARAMETERS.sooner_s[0]))
                changed += [other for other in behind if state.trajectories[other].start >= state.now]
        return list(dict.fromkeys(changed))

    def _attempt(self, move: Move, second_price: float) -> tuple[Sequence[Trajectory], float, int]:
        """Returns a move's trajectories, their gain in seconds or else 0, and the work that they took."""
        before = self._finder.work + self._replanner.work
        new = move.repair(move.flights)
        saved = sum(self._cost(self._state.trajectories[each.id]) - self._cost(each) for each in new)
        gain = saved / second_price if saved >= PARAMETERS.least_gain_s * second_price else 0.0
        return new, gain, self._finder.work + self._replanner.work - before

    def _stake(self, flight: str) -> float:
        """Returns what the flight loses against its best plan alone, in seconds of taxiing."""
        standing = self._state.trajectories[flight]
        if flight in self._state.waiting:
            best = self._finder.ideal(standing.movement)
        else:
            best = self._replanner.ideal(self._traffic.state_of(standing))
        return (self._cost(standing) - best.floor) / standing.movement.second_price

    def _cost(self, trajectory: Trajectory) -> float:
        """Returns the model's price for a clearance, and the file's for a provisional plan."""
        if trajectory.id in self._state.waiting:
            return trajectory.cost
        return self._replanner.appraiser.cost(trajectory)
