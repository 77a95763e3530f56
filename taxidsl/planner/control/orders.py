"""The passing orders of all aircraft under control, kept in the arrays that `timing` works on."""

import math
from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from typing import Any, NamedTuple

import numpy as np

from taxidsl.network.trajectory.arrays import Floats, Records
from taxidsl.planner.control import timing
from taxidsl.planner.control.course import SAME_PLACE
from taxidsl.planner.control.messages import Barrier, Gate, GiveWay
from taxidsl.planner.control.timing import AIRCRAFT, ZONE, Board
from taxidsl.planner.control.zones import STAND, Zone
from taxidsl.planner.kernel import compiling

_SIGHTINGS, _STEPS = 16, 64
_GATE_COLUMNS = "gates", "gates_end", "other", "other_end"
_MOST_TURNS = 40
"""Each turn that breaks a ring may close another, so only this many are tried."""


class Choices(NamedTuple):
    """The orders, the starts and the worked-out times at one moment, to go back to after a trial.

    A trial that adds or drops zones needs a whole `copy` instead.
    """

    zones: Floats
    aircraft: Floats
    steps: Floats


class Orders:
    """A graph of who passes each zone first. An aircraft is known by its number, which is its row."""

    def __init__(self) -> None:
        self.numbers: dict[str, int] = {}
        self._zones: dict[int, Zone] = {}
        self._barriers: dict[int, Sequence[Barrier]] = {}
        self._given: dict[str, tuple[list[int], tuple[GiveWay, ...]]] = {}
        self._keys = self._gates_used = 0
        self.history: list[tuple[str, GiveWay]] | None = None
        """If this is a list, it gets each flight's gates that are dropped after it has passed them."""
        per_aircraft = np.zeros((0, _SIGHTINGS, 2)), np.zeros((0, _STEPS, 2))
        self.board = Board(
            np.zeros(0, AIRCRAFT), np.zeros(0, ZONE), np.zeros((0, 4)), np.zeros((0, 4)), *per_aircraft
        )

    def copy(self) -> "Orders":
        """Returns orders that no later change to these can touch."""
        twin = Orders()
        vars(twin).update(vars(self), numbers=dict(self.numbers), _zones=dict(self._zones))
        twin._barriers, twin.history = dict(self._barriers), copy(self.history)
        # Gates are only ever added, beyond those in use.
        twin.board = Board(*(each if each is self.board.gates else each.copy() for each in self.board))
        return twin

    def row(self, flight: str) -> Any:
        """Returns the aircraft's row of the board, which can be written to."""
        return self.board.aircraft[self.numbers[flight]]

    def add(self, flight: str) -> None:
        """Gives an aircraft an empty row."""
        board, used = self.board, set(self.numbers.values())
        number = next(number for number in range(len(used) + 1) if number not in used)
        if number == len(board.aircraft):
            more = {name: getattr(board, name) for name in ("aircraft", "past", "steps")}
            self.board = board._replace(
                **{
                    name: np.concatenate([old, np.zeros((1, *old.shape[1:]), old.dtype)])
                    for name, old in more.items()
                }
            )
        self.numbers[flight] = number
        self._clear(number)

    def remove(self, flight: str) -> None:
        """Takes an aircraft out, with all its zones."""
        self.unlink(flight)
        self.set_barriers(flight, ())
        self._clear(self.numbers.pop(flight))

    def see(self, flight: str, progress: float, time: float) -> None:
        """Notes where an aircraft that has started was at some time."""
        row, past = self.row(flight), self.board.past[self.numbers[flight]]
        count = row["sightings"]
        if count == _SIGHTINGS:
            past[:-1], count = past[1:].copy(), count - 1
        past[count] = progress, time
        row["sightings"], row["seen"], row["free"], row["started"] = count + 1, progress, time, True

    def set_barriers(self, flight: str, barriers: Sequence[Barrier]) -> None:
        number, rows = self.numbers[flight], list[Barrier]()
        if self._barriers.get(number, ()) != barriers:
            self._barriers[number] = barriers
            for number, own in self._barriers.items():
                row = self.board.aircraft[number]
                row["barriers"], row["barriers_end"] = len(rows), len(rows) + len(own)
                rows += own
            self.board = self.board._replace(barriers=np.array(rows, dtype=float).reshape(-1, 4))

    def link(self, zones: Iterable[tuple[Zone, int]]) -> None:
        """Adds zones, each with the index of the flight that leads in it."""
        rows, gates, used = [], [], 0
        for zone, leader in zones:
            self._keys += 1
            self._zones[self._keys] = zone
            row = [0.0, -math.inf, self._keys, leader]
            row += self.numbers[zone.flights[leader]], self.numbers[zone.flights[1 - leader]]
            for order in (zone.orders[leader], zone.orders[1 - leader]):
                first = used
                if order is not None:
                    gates.append(order.rows)
                    used += len(order.rows)
                row += first, used
            rows.append((*row, 0, 0))
        if not rows:
            return
        self._make_room(used)
        new = np.array(rows, dtype=ZONE)
        for column in _GATE_COLUMNS:
            new[column] += self._gates_used
        self._store(np.concatenate(gates))
        self.board = self.board._replace(zones=np.concatenate([self.board.zones, new]))

    def unlink(self, flight: str) -> None:
        """Drops all zones of an aircraft."""
        zones, number = self.board.zones, self.numbers[flight]
        self._drop((zones["leader"] == number) | (zones["follower"] == number), are_open=False)

    def drop_open_zones(self, since: float) -> None:
        """Drops the zones that can hold nobody up any more, because their gates have been open since then."""
        compiling(timing.drop_open_gates)(self.board, since)
        self._drop(self.board.zones["gates"] == self.board.zones["gates_end"], are_open=True)

    def zones_of(self, flight: str) -> Iterator[tuple[int, Zone]]:
        """Yields each zone of an aircraft, after its index on the board."""
        zones, number = self.board.zones, self.numbers[flight]
        for index in np.flatnonzero((zones["leader"] == number) | (zones["follower"] == number)).tolist():
            yield index, self._zones[zones["key"].item(index)]

    def gates_passed(self, flight: str, progress: float) -> list[tuple[Gate, str]]:
        """Returns the gates on an aircraft's way to this progress, each with the flight to wait for."""
        seen = self.row(flight)["seen"] - SAME_PLACE
        orders = (
            zone.orders[leader]
            for zone, leader in self._with_leaders(self.board.zones["follower"] == self.numbers[flight])
        )
        return sorted(
            (gate, order.flight)
            for order in orders
            if order
            for gate in order.gates
            if seen <= gate.stand < progress
        )

    def give_ways(self) -> dict[str, tuple[GiveWay, ...]]:
        """Returns whom each aircraft has to stay behind, and where."""
        zones, found = self.board.zones, {}
        by_follower = np.argsort(zones["follower"], kind="stable")
        orders = (2 * zones["key"] + zones["leads"])[by_follower].tolist()
        ends = np.bincount(zones["follower"] + 1, minlength=len(self.board.aircraft) + 1).cumsum().tolist()
        for flight, number in self.numbers.items():
            own = orders[ends[number] : ends[number + 1]]
            was, give_way = self._given.get(flight, ([], ()))
            if own != was:  # most stay as they were from one window to the next
                give_way = tuple(filter(None, (self._zones[order // 2].orders[order % 2] for order in own)))
            found[flight] = own, give_way
        self._given = found
        return {flight: give_way for flight, (_, give_way) in found.items()}

    def cost(self) -> float:
        """Works out all times, and returns their cost. That is infinite if the orders form a ring."""
        compiling.work += len(self.board.zones) + 1
        return float(compiling(timing.work_out_times)(self.board))

    def time_at(self, flight: str, progress: float) -> float:
        """Returns when an aircraft reaches this progress, as last worked out."""
        return timing.time_at(self.board, self.numbers[flight], progress)

    def progress_at(self, flight: str, time: float) -> float:
        """Returns how far an aircraft is expected to be at that time, as last worked out."""
        return timing.progress_at(self.board, self.numbers[flight], time)

    def can_turn(self, index: int) -> bool:
        return timing.can_turn(self.board, index)

    def turn(self, index: int) -> None:
        timing.turn(self.board, index)

    def order_by_time(self, flight: str, time: float | None = None) -> None:
        """Orders an aircraft's zones by its times, or as if it rolled on from `time` without a wait."""
        number, row = self.numbers[flight], self.row(flight)
        if time is not None:
            row["steps"], self.board.steps[number, 0] = 1, (row["seen"], time)
        compiling(timing.order_by_time)(self.board, number)

    def settle(self, ahead: str | None = None, behind: str | None = None, keep: int | None = None) -> float:
        """Breaks any rings by turning zones round, and returns the cost, which is infinite if that fails.

        It moves the aircraft `ahead` forward, or else the one `behind` back. The zone `keep` stays as it is.
        """
        zones, turned = self.board.zones, {keep}
        wanted = (("follower", self.numbers.get(ahead or "")), ("leader", self.numbers.get(behind or "")))
        while (cost := self.cost()) == math.inf and len(turned) <= _MOST_TURNS:
            ring = [index for index in self._ring() if index not in turned and self.can_turn(index)]
            fitting = (index for role, number in wanted for index in ring if zones[index][role] == number)
            index = next(fitting, None)
            if index is None:
                break
            self.turn(index)
            turned.add(index)
        return cost

    def untangle(self) -> float:
        """Breaks rings by turning any zones that can still be turned, and returns the cost."""
        turned: set[int] = set()
        while (cost := self.cost()) == math.inf:
            index = next((i for i in self._ring() if i not in turned and self.can_turn(i)), None)
            if index is None:
                break
            self.turn(index)
            turned.add(index)
        return cost

    def cut_a_ring(self) -> tuple[str, str]:
        """Drops one zone of a ring that no turning can break, and returns its two flights."""
        keys = self.board.zones["key"]
        key = keys.item(self._ring()[0])
        flights = self._zones[key].flights
        self._drop(keys == key, are_open=False)
        return flights

    def choices(self) -> Choices:
        return Choices(*(each.copy() for each in self._changed_by_a_trial()))

    def go_back_to(self, choices: Choices) -> None:
        for present, earlier in zip(self._changed_by_a_trial(), choices, strict=True):
            present[:] = earlier

    def _changed_by_a_trial(self) -> Choices:
        # numpy copies plain numbers many times as fast as records, and every column has 8 bytes.
        return Choices(self.board.zones.view(float), self.board.aircraft.view(float), self.board.steps)

    def _ring(self) -> list[int]:
        """Returns the zones of a ring of aircraft that all wait for the next."""
        blocked, leaders = self.board.aircraft["blocked"].tolist(), self.board.zones["leader"]
        chain = [max(blocked)]
        while (following := blocked[leaders[chain[-1]]]) not in chain:
            chain.append(following)
        return chain[chain.index(following) :]

    def _with_leaders(self, which: Records | slice = slice(None)) -> Iterator[tuple[Zone, int]]:
        zones = self.board.zones[which]
        for key, leader in zip(zones["key"].tolist(), zones["leads"].tolist(), strict=True):
            yield self._zones[key], leader

    def _clear(self, number: int) -> None:
        self.board.aircraft[number] = 0
        row = self.board.aircraft[number]
        row["full_after"], row["holdover"] = 1.0, math.inf

    def _drop(self, unwanted: Records, are_open: bool) -> None:
        if not unwanted.any():
            return
        for zone, leader in self._with_leaders(unwanted) if self.history is not None else ():
            follower, order = zone.flights[1 - leader], zone.orders[leader]
            assert order is not None and self.history is not None
            passed = (
                order.rows if are_open else order.rows[order.rows[:, STAND] < self.row(follower)["locked"]]
            )
            self.history += [(follower, GiveWay(order.flight, passed))] if len(passed) else []
        for key in self.board.zones["key"][unwanted].tolist():
            del self._zones[key]
        self.board = self.board._replace(zones=self.board.zones[~unwanted])

    def _store(self, gates: Floats) -> tuple[int, int]:
        first, self._gates_used = self._gates_used, self._gates_used + len(gates)
        self.board.gates[first : self._gates_used] = gates
        return first, self._gates_used

    def _make_room(self, more: int) -> None:
        """Moves the gates that are still in use to a new array, if there is no room for more in this one."""
        if self._gates_used + more <= len(self.board.gates):
            return
        old, zones = self.board.gates, self.board.zones
        in_use = int((zones["gates_end"] - zones["gates"] + zones["other_end"] - zones["other"]).sum())
        self.board, self._gates_used = self.board._replace(gates=np.empty((16 * (in_use + more), 4))), 0
        for zone in zones:
            for first, end in (("gates", "gates_end"), ("other", "other_end")):
                zone[first], zone[end] = self._store(old[zone[first] : zone[end]])
