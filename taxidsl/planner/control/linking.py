"""Putting an aircraft on the board: its zones with every other aircraft, and its barriers."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from taxidsl.domain.plan import Incident
from taxidsl.network.trajectory.movement import CandidateRoute, Movement
from taxidsl.network.trajectory.stages import START, hold_stage
from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner.conflicts.encounter import FIRST, SECOND, Encounter
from taxidsl.planner.control.aircraft import Aircraft
from taxidsl.planner.control.course import SAME_PLACE, SHORT, Course
from taxidsl.planner.control.field import Field
from taxidsl.planner.control.messages import Barrier
from taxidsl.planner.control.zones import CLEAR, STAND, Zone, zones_of
from taxidsl.rules.claims import Claim, Occupation
from taxidsl.rules.rulebook import Clash

_REACH = 7200.0
"""A limit with hours is kept by flights that start within this many seconds before those."""


class Linker:
    def __init__(self, field: Field) -> None:
        self._field = field

    def link(self, movement: Movement, route: CandidateRoute, ready: float) -> bool:
        """Puts a flight that has a row on this route, behind all others wherever it can still be.

        Says whether every zone has an order that can still be kept.
        """
        field, flight, rules = self._field, movement.flight, self._field.state.rules
        course = Course.along(route, rules.scenario.pushback_of(flight), rules.no_stopping)
        aircraft = Aircraft(Trajectory(movement, route, flight.time + route.timetable), course, ready)
        field.orders.unlink(flight.id)
        aircraft = replace(
            aircraft, barriers=tuple(sorted(self._barriers(aircraft))), lanes=self._lanes(aircraft)
        )
        field.aircraft[flight.id] = aircraft
        aircraft.write_prices(field.orders.row(flight.id), field.manner)
        field.orders.set_barriers(flight.id, aircraft.barriers)
        linked, can_be_kept = [], True
        for other in field.aircraft.values():
            for zone in self._zones(aircraft, other) if other is not aircraft else ():
                leader, overrun = self._first_order(zone)
                linked.append((zone, leader))
                can_be_kept &= overrun == 0
        field.orders.link(linked)
        return can_be_kept

    def _first_order(self, zone: Zone) -> tuple[int, float]:
        """Returns who leads in a new zone, and its overrun.

        That is the other flight, unless it is too late.
        """
        if (second := self._overrun(zone, SECOND)) is None:
            return SECOND, 0.0
        if (first := self._overrun(zone, FIRST)) is None:
            return FIRST, 0.0
        if first == second == 0:  # both are through, and so their times tell who was first
            time_at, gates = self._field.orders.time_at, zone.orders[FIRST]
            assert gates is not None
            _, at, clear, _ = gates.rows[0].tolist()
            return FIRST if time_at(zone.flights[FIRST], clear) <= time_at(
                zone.flights[SECOND], at
            ) else SECOND, 0.0
        return (FIRST, first) if first < second else (SECOND, second)

    def _barriers(self, aircraft: Aircraft) -> Iterator[Barrier]:
        """Yields a barrier for each closure and ban on the way, and for a take-off that must not be early."""
        course, movement, crews = aircraft.course, aircraft.movement, self._field.crews
        rules, flight = self._field.state.rules, movement.flight
        seen = self._field.orders.row(flight.id)["seen"]
        if movement.earliest_end > flight.time:
            at = course.length - SHORT
            yield Barrier(course.stand_before(at), -math.inf, movement.earliest_end, at)
        occupations = rules.occupations(flight, course.route.nodes)
        for reservation in (
            each for each in rules.reservations if each.end + rules.longest_gap > self._field.state.now
        ):
            for mine, _, ahead, behind in rules.clashes(occupations, (reservation.occupation,)):
                enters, leaves = course.progress(np.array([mine.first, mine.last])).tolist()
                at = max(0.0, enters - SHORT)
                slow = 2 * (crews.pace + crews.unevenness) * (leaves - at) + (
                    2 * crews.pushback if at < course.pushback else 0
                )
                since = reservation.start - ahead - (leaves - at) - slow
                if course.stand_before(at) >= seen - SAME_PLACE:
                    yield Barrier(course.stand_before(at), since, reservation.end + behind, at)
                elif (
                    seen <= at
                    and reservation.announced == self._field.state.now
                    and reservation.start < self._field.state.now + 2 * (at - seen) + behind
                ):
                    message = f"{flight.id} is too close to stop short of {reservation.claim.resource}"
                    self._field.state.incidents.append(
                        Incident(self._field.state.now, (flight.id,), message, (mine.claim.rule,))
                    )

    def _lanes(self, aircraft: Aircraft) -> dict[Occupation, int]:
        """Gives each of an aircraft's stays in a limited place the lane that is least in use at that time."""
        rules, lanes = self._field.state.rules, {}
        row, old = self._field.orders.row(aircraft.id), self._field.aircraft.get(aircraft.id)
        for stay in rules.occupations(aircraft.movement.flight, aircraft.course.route.nodes):
            if (capacity := rules.capacity(stay.claim)) is None:
                continue
            enters, leaves = (
                aircraft.course.progress(np.array([stay.first, stay.last])) + row["free"] - row["seen"]
            )
            apart = [math.inf] * capacity
            for other in (each for each in self._field.aircraft.values() if each is not old):
                for theirs, lane in other.lanes.items():
                    if theirs.claim.subject == stay.claim.subject:
                        ends = other.course.progress(np.array([theirs.first, theirs.last]))
                        comes, goes = (self._field.orders.time_at(other.id, end) for end in ends)
                        apart[lane] = min(apart[lane], max(comes - leaves, enters - goes))
            kept = (lane for was, lane in old.lanes.items() if was[:2] == stay[:2]) if old else iter(())
            lanes[stay] = next(kept, apart.index(max(apart)))
        return lanes

    def _zones(self, aircraft: Aircraft, other: Aircraft) -> list[Zone]:
        encounter = self._field.traffic.encounter(aircraft.alone, other.alone)
        if shared := Encounter.of(
            [*self._in_one_lane(aircraft, other), *self._with_one_tug(aircraft, other)]
        ):
            encounter = shared.plus(encounter)
        if encounter is None:
            return []
        return zones_of(encounter, (aircraft.id, other.id), (aircraft.course, other.course))

    def _in_one_lane(self, aircraft: Aircraft, other: Aircraft) -> Iterator[Clash]:
        for mine, lane in aircraft.lanes.items():
            hours, now = self._field.state.rules.hours(mine.claim), self._field.state.now
            if hours is None or any(hours.spans(now, max(now, aircraft.ready) + _REACH)):
                for theirs, their_lane in other.lanes.items():
                    if (theirs.claim.subject, their_lane) == (mine.claim.subject, lane):
                        yield Clash(mine, theirs, 0.0, 0.0)

    def _with_one_tug(self, aircraft: Aircraft, other: Aircraft) -> Iterator[Clash]:
        tug = self._field.state.tugs.get(aircraft.id)
        if tug is not None and tug == self._field.state.tugs.get(other.id):
            mine, theirs = aircraft.course.route.nodes, other.course.route.nodes
            job, gap = Claim("tugs", tug, "job"), self._field.tug_gap
            my_job, their_job = (Occupation(job, START, hold_stage(len(way) - 1)) for way in (mine, theirs))
            yield Clash(my_job, their_job, gap(tug, mine[-1], theirs[0]), gap(tug, theirs[-1], mine[0]))

    def _overrun(self, zone: Zone, leader: int) -> float | None:
        """Returns how far the follower is beyond a closed gate, or `None` if it has passed no gate."""
        order = zone.orders[leader]
        if order is None:
            return math.inf
        ahead, behind = (
            self._field.orders.row(zone.flights[leader]),
            self._field.orders.row(zone.flights[1 - leader]),
        )
        if order.rows[0, STAND] >= behind["seen"] - SAME_PLACE:
            return None
        closed = order.rows[order.rows[:, CLEAR] > ahead["seen"], STAND]
        return float(max(0.0, behind["seen"] - SAME_PLACE - closed.min(initial=math.inf)))
