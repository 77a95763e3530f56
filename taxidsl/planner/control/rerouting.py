"""Trying the aircraft under control on their other routes."""

from collections.abc import Iterator

from taxidsl.network.trajectory.movement import CandidateRoute, Movement
from taxidsl.network.trajectory.stages import node_of
from taxidsl.planner.control.aircraft import Aircraft
from taxidsl.planner.control.field import Field
from taxidsl.planner.control.improving import Improver

_MUCH_MORE = 60.0
"""A route that failed is tried again once twice as much is at stake, and these seconds more."""


class Rerouter:
    """Gives an aircraft another route if that, with the best orders found, makes all the traffic cheaper."""

    def __init__(self, field: Field, improver: Improver) -> None:
        self._field, self._improver, self._manner = field, improver, field.manner
        self._worth_a_look: dict[tuple[str, tuple[str, ...]], float] = {}

    def reroute(self, aircraft: Aircraft) -> None:
        """Tries a flight on those of its other routes that could save it enough. A trial takes long."""
        field, flight, movement, old = self._field, aircraft.id, aircraft.movement, aircraft.course.route
        row, second = field.orders.row(flight), field.second_price(aircraft)
        on_stand = 0.0 if row["started"] else row["start"] - field.earliest_start(aircraft)
        if row["lost"] + on_stand < self._manner.worth_a_route_s:
            return
        if not row["started"] and field.earliest_start(aircraft) > field.state.now + self._manner.reroutes_s:
            return
        late = max(0.0, row["start"] - row["latest_start"], row["end"] - row["latest_end"])
        stake = float(row["lost"] * second + on_stand * row["finish"] + late * row["lateness"])
        finish = float(row["finish"])
        for route in movement.routes:
            extra = self._fixed_cost(route) - self._fixed_cost(old) + self._manner.worth_a_route_s * second
            at_best = stake - extra - finish * (route.duration - old.duration)
            is_due = at_best > self._worth_a_look.get((flight, route.nodes), 0.0)
            if not is_due or not self._can_turn_onto(aircraft, movement, route):
                continue
            self._worth_a_look[flight, route.nodes] = 2 * at_best + _MUCH_MORE * second
            if self._improver.try_route(aircraft, route, extra):
                self._worth_a_look[flight, old.nodes] = _MUCH_MORE * second
                return

    def forget_the_gone(self) -> None:
        looks = self._worth_a_look.items()
        self._worth_a_look = {key: stake for key, stake in looks if key[0] in self._field.aircraft}

    def open_routes(self, aircraft: Aircraft, movement: Movement) -> Iterator[CandidateRoute]:
        """Yields the other routes of this movement that an aircraft can still take."""
        return (route for route in movement.routes if self._can_turn_onto(aircraft, movement, route))

    def _can_turn_onto(self, aircraft: Aircraft, movement: Movement, route: CandidateRoute) -> bool:
        """Says whether an aircraft can still change to another route, without a stop in a strip."""
        course, row, nodes = aircraft.course, self._field.orders.row(aircraft.id), 0
        if row["locked"] > 0:
            if course.stand_before(min(row["locked"], course.length)) < row["seen"]:
                return False
            nodes = node_of(course.stage_at(row["locked"])) + 2
        is_ahead = route is not course.route and route.begins_like(course.route, nodes)
        return is_ahead and self._field.is_open(movement.flight, route)

    def _fixed_cost(self, route: CandidateRoute) -> float:
        """Returns the part of a route's cost that the board leaves out."""
        return route.cost if self._manner.saves_fuel else route.toll
