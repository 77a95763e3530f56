"""Choosing the orders and the starting times of the aircraft under control."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product

import numpy as np

from taxidsl.domain.plan import Incident
from taxidsl.domain.registry import RULES
from taxidsl.network.trajectory.movement import CandidateRoute, Movement
from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner.conflicts.encounter import FIRST
from taxidsl.planner.control.aircraft import Aircraft
from taxidsl.planner.control.field import Field
from taxidsl.planner.control.linking import Linker
from taxidsl.planner.control.zones import STAND

_USUAL_TAXI = 300.0
_MOST_TRIALS = 30
"""The orders that are tried the other way round in one window, which bounds its work in an overload."""


class Improver:
    """Tries one change at a time, and keeps it if the worked-out times are cheaper."""

    def __init__(self, field: Field) -> None:
        self._field, self._manner, self._state, self._linker = field, field.manner, field.state, Linker(field)
        self._cost = 0.0

    def place(self, movement: Movement, route: CandidateRoute, ready: float) -> bool:
        """Puts a flight on a route with the best orders found, and says whether there are any safe ones."""
        field, orders, flight = self._field, self._field.orders, movement.flight.id
        old = field.aircraft.get(flight)
        if not self._linker.link(movement, route, ready):
            return False
        aircraft = field.aircraft[flight]
        intended = self._on_its_route(aircraft)
        if flight not in field.told:
            wanted = intended.start - self._spare(aircraft) if intended and not aircraft.lands else -math.inf
            orders.row(flight)["free"] = max(field.earliest_start(aircraft), wanted)
        self._cost = math.inf
        if old is not None:
            self._keep_its_turn(aircraft, has_new_gates=route is not old.course.route)
        if self._cost == math.inf and not self._settle(aircraft):
            return False
        if intended:
            self._try(lambda: self._as_intended(aircraft))
        if not intended or self._spare(aircraft):
            self._try(lambda: self._in_turn(aircraft, orders.row(flight)["free"]))
            self._try(lambda: self._in_turn(aircraft, self._without_waiting(aircraft)))
        return True

    def take_over(self, planned: Trajectory) -> None:
        """Puts a flight on the board with its plan's route and orders. Any that fail are incidents."""
        orders = self._field.orders
        self._linker.link(planned.movement, planned.route, planned.movement.flight.time)
        aircraft, self._cost = self._field.aircraft[planned.id], math.inf
        orders.cost()
        if self._try(lambda: self._as_intended(aircraft)) or self._settle(aircraft):
            return
        while orders.untangle() == math.inf:
            pair = orders.cut_a_ring()
            message = f"{pair[0]} and {pair[1]} are in each other's way, and no order can keep them apart"
            self._state.incidents.append(Incident(self._state.now, pair, message, RULES))

    def try_route(self, aircraft: Aircraft, route: CandidateRoute, least_gain: float) -> bool:
        """Puts an aircraft on another route, and undoes that unless the cost falls by `least_gain`."""
        saved, before = self._field.saved(), self._cost
        if self.place(aircraft.movement, route, aircraft.ready) and self._cost + least_gain < before:
            return True
        self._field.restore(saved)
        self._cost = before
        return False

    def turn_orders(self) -> None:
        """Turns round each order that makes somebody wait, if that gains."""
        self._cost = self._field.orders.cost()
        for index in self._zones_to_try():
            self._try_turning(index)

    def _keep_its_turn(self, aircraft: Aircraft, has_new_gates: bool) -> None:
        """Tries the orders that fit the times that an aircraft had before it was linked again."""
        rows = self._field.orders.board.aircraft
        locked = rows["locked"].copy()
        if not has_new_gates:  # the others need no room to brake for the gates that they had already
            rows["locked"] = rows["seen"]
        self._try(lambda: self._in_turn(aircraft, None))
        rows["locked"] = locked

    def _settle(self, aircraft: Aircraft) -> bool:
        """Breaks any rings that an aircraft has closed, and says whether that worked."""
        self._cost = self._field.orders.settle(ahead=aircraft.id)
        if self._cost == math.inf:
            self._cost = self._field.orders.untangle()
        return self._cost < math.inf

    def _try(self, change: Callable[[], float], least_gain: float = 1e-6) -> bool:
        """Makes a change that returns the new cost, and undoes it unless that is lower by `least_gain`."""
        orders = self._field.orders
        before = orders.choices()
        cost = change()
        if cost < self._cost - least_gain:
            self._cost = cost
            return True
        orders.go_back_to(before)
        return False

    def _zones_to_try(self) -> list[int]:
        """Returns the zones in which somebody waits and whose order is due for a look, the dearest first."""
        board, now = self._field.orders.board, self._state.now
        zones, aircraft = board.zones, board.aircraft
        waiting = np.flatnonzero(
            (zones["wait"] > self._manner.worth_a_turn_s) & (zones["other"] < zones["other_end"])
        )
        zones = zones[waiting]
        leader = aircraft[zones["leader"]]
        to_go = board.gates[zones["other"], STAND] - leader["locked"]
        is_urgent = to_go + leader["free"] - now < 2 * self._field.advance
        is_due = (to_go >= -1e-6) & (is_urgent | (zones["tried"] <= now - self._manner.second_look_s))
        return list(
            waiting[is_due][np.argsort(-zones["wait"][is_due], kind="stable")][:_MOST_TRIALS].tolist()
        )

    def _try_turning(self, index: int) -> None:
        field, orders = self._field, self._field.orders
        zone = orders.board.zones[index]
        zone["tried"] = self._state.now
        if zone["wait"] <= 0 or not orders.can_turn(index):
            return
        names = {number: name for name, number in orders.numbers.items()}
        ahead, behind = field.aircraft[names[zone["follower"]]], field.aircraft[names[zone["leader"]]]

        def turn() -> float:
            orders.turn(index)
            cost = orders.settle(ahead.id, behind.id, keep=index)
            if cost < math.inf and field.may_be_held(ahead):
                sooner = orders.row(ahead.id)["free"] - 2 * self._spare(ahead)
                cost = self._if_cheaper(ahead, max(field.earliest_start(ahead), sooner), cost)
            if (
                cost < math.inf
                and field.may_be_held(behind)
                and orders.row(behind.id)["lost"] > self._spare(behind)
            ):
                cost = self._if_cheaper(behind, self._without_waiting(behind) - self._spare(behind), cost)
            return cost

        self._try(turn, self._manner.worth_a_turn_s * self._field.second_price(ahead))

    def _if_cheaper(self, aircraft: Aircraft, start: float, cost: float) -> float:
        """Gives an aircraft another start if that costs less than `cost`, and returns the cost then."""
        orders, row = self._field.orders, self._field.orders.row(aircraft.id)
        if start != row["free"]:
            before, row["free"] = orders.choices(), start
            if (new := orders.cost()) < cost:
                return new
            orders.go_back_to(before)
        return cost

    def move_start(self, aircraft: Aircraft) -> None:
        """Holds a flight on its stand for the time that it would lose on the way, or lets it go sooner."""
        field, now, advance = self._field, self._state.now, self._field.advance
        row, earliest = field.orders.row(aircraft.id), field.earliest_start(aircraft)
        is_imminent = row["free"] - field.reaction(aircraft) < now + advance
        if not is_imminent and (now < aircraft.ready - advance or round(now / advance) % 2):
            return
        later = self._without_waiting(aircraft) - self._spare(aircraft)
        starts = [later] if later > row["start"] + 1 else []
        sooner = dict.fromkeys((earliest, max(earliest, row["free"] - 2 * advance)))
        starts += [start for start in sooner if start < row["free"] - 1]
        for start, reorder in product(starts, (False, True)):
            if self._try(
                partial(self._started_at, aircraft, start, reorder), self._field.second_price(aircraft)
            ):
                return

    def _started_at(self, aircraft: Aircraft, start: float, reorder: bool) -> float:
        orders = self._field.orders
        orders.row(aircraft.id)["free"] = start
        return self._in_turn(aircraft, start) if reorder else orders.cost()

    def _in_turn(self, aircraft: Aircraft, time: float | None) -> float:
        self._field.orders.order_by_time(aircraft.id, time)
        return self._field.orders.settle(behind=aircraft.id)

    def _as_intended(self, aircraft: Aircraft) -> float:
        """Gives an aircraft the orders that the planner's trajectories have, and returns the cost."""
        field, orders = self._field, self._field.orders
        orders.order_by_time(aircraft.id, orders.row(aircraft.id)["free"])
        # The aircraft has just been linked, so its zones with another are its encounter's, in their order.
        leads: dict[str, Iterator[int]] = {}
        intended = self._on_its_route(aircraft)
        for index, zone in orders.zones_of(aircraft.id):
            other = zone.flights[1]
            theirs = self._on_its_route(field.aircraft[other])
            if intended is None or theirs is None or aircraft.lanes or aircraft.id in self._state.tugs:
                continue
            if other not in leads:
                encounter = field.traffic.encounter(aircraft.alone, field.aircraft[other].alone)
                assert encounter is not None
                leads[other] = iter(
                    encounter.worst(encounter.margins(intended, theirs)).argmax(axis=1).tolist()
                )
            is_ahead = orders.board.zones[index]["leader"] == orders.numbers[aircraft.id]
            if (next(leads[other]) == FIRST) != is_ahead and orders.can_turn(index):
                orders.turn(index)
        return orders.settle(behind=aircraft.id)

    def _on_its_route(self, aircraft: Aircraft) -> Trajectory | None:
        """Returns the planner's trajectory for an aircraft, if that is on the route that it has."""
        intended = self._field.intended(aircraft.id) or self._field.planned.get(aircraft.id)
        return intended if intended and intended.route.nodes == aircraft.course.route.nodes else None

    def _without_waiting(self, aircraft: Aircraft) -> float:
        """Returns when an aircraft could leave where it is, and still end as it does without a wait."""
        row = self._field.orders.row(aircraft.id)
        return float(row["end"] - row["length"] + row["seen"])

    def _spare(self, aircraft: Aircraft) -> float:
        """Returns the seconds by which a flight leaves sooner than it has to, which grow with the spreads."""
        crews, manner = self._field.crews, self._manner
        deviations = manner.spare if aircraft.movement.flight.slot is None else manner.spare_for_a_slot
        return deviations * math.hypot(
            crews.pushback * bool(aircraft.course.pushback), crews.reaction, _USUAL_TAXI * crews.pace
        )
