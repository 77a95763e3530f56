"""The aircraft under control, and what the controller knows of where they are."""

import math
from collections.abc import Iterable
from copy import copy
from dataclasses import replace
from itertools import chain, pairwise
from typing import Any

import numpy as np

from taxidsl.domain.flight import Flight
from taxidsl.domain.settings import Crews
from taxidsl.domain.tugs import Roads
from taxidsl.network.trajectory.ideal import closed_form_ideals
from taxidsl.network.trajectory.movement import CandidateRoute, Movement
from taxidsl.network.trajectory.stages import node_of
from taxidsl.network.trajectory.state import FlightState
from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner.control.adviser import Adviser
from taxidsl.planner.control.aircraft import Aircraft
from taxidsl.planner.control.course import SAME_PLACE, SHORT
from taxidsl.planner.control.manner import GUIDANCE, PRACTICE
from taxidsl.planner.control.messages import Barrier
from taxidsl.planner.control.orders import Orders

_MEAN_SIZE = math.sqrt(2 / math.pi)
"""The mean size of a normal draw, in standard deviations."""
_SPARE_USED = 0.25
"""Of the time that a holdover leaves to spare, waits may use this share. The rest is for a slow crew."""


class Field:
    """The `aircraft` under control, and their `orders`. The other tables are by flight, and outlive it.

    `told` is when its crew is to start, and `landings` has its true landing time. `movements` has it with its
    routes from the start, and `planned` the trajectory that the `adviser` had for it when it was cleared.
    """

    def __init__(self, planner: Adviser, crews: Crews) -> None:
        self.state, self.candidates, self.traffic = planner.fork()
        scenario = self.state.scenario
        self.manner = PRACTICE if scenario.is_practice else GUIDANCE
        self.adviser = None if scenario.is_practice else planner
        self.crews, self.advance = crews, scenario.settings.planning.advance
        self.orders = Orders()
        self.aircraft: dict[str, Aircraft] = {}
        self.told: dict[str, float] = {}
        self.landings: dict[str, float] = {}
        self.movements: dict[str, Movement] = {}
        self.planned: dict[str, Trajectory] = {}
        self.sightings: dict[str, list[tuple[float, float]]] | None = None
        """If this is a table, it gets every progress and time at which each flight is seen."""
        self._seen_waiting: dict[str, float] = {}
        self._free_since: dict[str, float] = {}
        self._roads = Roads(scenario.airport) if scenario.pools else None

    def saved(self) -> dict[str, Any]:
        """Returns what `restore` needs to undo any changes to the aircraft under control."""
        return {"orders": self.orders.copy(), "aircraft": copy(self.aircraft), "told": copy(self.told)}

    def restore(self, saved: dict[str, Any]) -> None:
        vars(self).update(saved)

    def intended(self, flight: str) -> Trajectory | None:
        """Returns the adviser's trajectory for a flight, if it has one."""
        return self.adviser.intended(flight) if self.adviser else None

    def has_started(self, flight: str) -> bool:
        return bool(self.orders.row(flight)["started"])

    def has_ended(self, flight: str) -> bool:
        return bool(self.orders.row(flight)["seen"] >= self.aircraft[flight].course.length)

    def may_be_held(self, aircraft: Aircraft) -> bool:
        """Says whether the controller can still choose when an aircraft leaves its stand."""
        is_told = self.told.get(aircraft.id, math.inf) < self.state.now
        return self.manner.saves_fuel and not (aircraft.lands or is_told or self.has_started(aircraft.id))

    def is_open(self, flight: Flight, route: CandidateRoute) -> bool:
        """Says whether the rules let a flight take the rest of this route, as events have left them."""
        done, aircraft = 0, self.aircraft.get(flight.id)
        if aircraft is not None:
            done = node_of(aircraft.course.stage_at(self.orders.row(flight.id)["seen"]))
        return self.state.rules.demands(flight).barred.isdisjoint(pairwise(route.nodes[done:]))

    def reaction(self, aircraft: Aircraft) -> float:
        """Returns how long after being told an aircraft is expected to start."""
        return 0.0 if aircraft.lands else _MEAN_SIZE * self.crews.reaction

    def second_price(self, aircraft: Aircraft) -> float:
        """Returns what a second of an aircraft's taxiing costs. In practice only time counts."""
        return aircraft.movement.second_price if self.manner.saves_fuel else 1.0

    def earliest_start(self, aircraft: Aircraft) -> float:
        """Returns when an aircraft would start if it were told to go as soon as it can."""
        return max(aircraft.ready, self.state.now) + self.reaction(aircraft)

    def tug_gap(self, tug: str, destination: str, origin: str) -> float:
        """Returns the seconds that a tug needs from the end of one job to the start of its next."""
        pool = self.state.scenario.pool_of(tug)
        assert pool is not None and self._roads is not None
        return self._roads.between_jobs(pool, destination, origin)

    def add(self, flight: str, start: float) -> None:
        """Gives a flight a row on the board, where it waits to start at that time."""
        self.orders.add(flight)
        self.orders.row(flight)["free"] = start

    def withdraw(self, flight: str) -> None:
        self.orders.remove(flight)
        del self.aircraft[flight]
        for table in (self.told, self._seen_waiting, self._free_since):
            table.pop(flight, None)

    def set_landing(self, flight: str, time: float) -> None:
        """Takes in an arrival's true landing time."""
        self.landings[flight] = time
        if flight in self.aircraft:
            self.aircraft[flight] = replace(self.aircraft[flight], ready=time)
            row = self.orders.row(flight)
            row["free"], row["latest_start"] = max(time, self.state.now), time

    def stop(self, flight: str, seconds: float) -> None:
        """Takes in that an aircraft stands still where it is for that long."""
        now = self.state.now
        self.see(flight, max(self.orders.progress_at(flight, now), 2 * SAME_PLACE), now)
        row = self.orders.row(flight)
        row["free"] = max(row["free"], now + seconds)

    def see(self, flight: str, progress: float, time: float) -> None:
        """Takes in where an aircraft was at some time."""
        if flight not in self.aircraft:
            return
        aircraft, row = self.aircraft[flight], self.orders.row(flight)
        if progress <= 0 and not row["started"]:
            self._see_waiting(aircraft, time)
            return
        if not row["started"]:
            waited = self._seen_waiting.pop(flight, None)
            start = row["start"] if aircraft.lands or waited is None else time - progress
            row["start"] = min(max(start, waited or -math.inf, aircraft.ready), time - SHORT)
            self.record(flight, 0.0, float(row["start"]))
        seen, free = float(row["seen"]), float(row["free"])
        progress, since = max(progress, seen), min(free, time)
        is_standing = progress <= seen + SAME_PLACE
        row["stood"] = row["stood"] + time - since if is_standing else 0.0
        row["locked"] = progress + (0.0 if is_standing else self.manner.braking_s)
        if progress >= aircraft.course.length:
            self.record(flight, progress, min(time, free + progress - seen))
        else:
            self.record(flight, progress, time)
            row["free"] = max(free, time) if is_standing else time

    def record(self, flight: str, progress: float, time: float) -> None:
        """Adds a place and a time to the past of an aircraft that has started."""
        self.orders.see(flight, progress, time)
        if self.sightings is not None:
            self.sightings[flight].append((float(progress), float(time)))

    def keep_holdovers(self) -> None:
        """Keeps an aircraft on its pad for most of the time that it would lose within its holdover."""
        for aircraft in self.aircraft.values():
            row = self.orders.row(aircraft.id)
            if row["holdover"] == math.inf or row["seen"] >= row["pad"] - SHORT / 2:
                continue
            pad, onward = float(row["pad"]) - SHORT, row["length"] - row["pad"]
            leaves = float(row["end"] - onward - _SPARE_USED * max(0.0, row["holdover"] - onward))
            if leaves > self.orders.time_at(aircraft.id, row["pad"]) + 1:
                others = (each for each in aircraft.barriers if (each.at, each.since) != (pad, -math.inf))
                barriers = tuple(sorted([*others, Barrier(pad, -math.inf, leaves, pad)]))
                self.aircraft[aircraft.id] = replace(aircraft, barriers=barriers)
                self.orders.set_barriers(aircraft.id, barriers)
                self.orders.cost()

    def catch_up(self) -> None:
        """Works out the times anew, and lets go of the aircraft and zones that are done with."""
        now, orders = self.state.now, self.orders
        for aircraft in filter(self.may_be_held, self.aircraft.values()):
            row = orders.row(aircraft.id)
            row["free"] = max(row["free"], self.earliest_start(aircraft))
        orders.cost()
        rows = orders.board.aircraft
        for flight, number in orders.numbers.items():
            if rows[number]["free"] < now and not self.has_ended(flight):  # it has not been seen since
                expected = orders.progress_at(flight, now)
                rows[number]["locked"] = max(
                    rows[number]["locked"], expected + self.manner.braking_s * (expected > 0)
                )
        orders.drop_open_zones(now - self.advance)
        for flight in self._gone():
            self._let_go(flight)
        orders.cost()

    def expected(self, flight: str) -> Trajectory:
        """Returns a flight's trajectory as last worked out, with its waits booked on the way to each node."""
        aircraft, row = self.aircraft[flight], self.orders.row(flight)
        times = [
            self.orders.time_at(flight, progress) for progress in aircraft.course.route.timetable.tolist()
        ]
        return replace(aircraft.alone, times=np.maximum.accumulate([row["start"], row["start"], *times[2:]]))

    def expected_way(self, flight: str) -> list[tuple[float, float]]:
        """Returns the progress and the time of each wait that a flight has ahead of it, and of its end."""
        row, way = self.orders.row(flight), []
        for place, leaves in self.orders.board.steps[self.orders.numbers[flight], : row["steps"]].tolist():
            way += [(place, self.orders.time_at(flight, place))] if place > row["seen"] else []
            way.append((place, leaves))
        return [*way, (float(row["length"]), float(row["end"]))]

    def publish(self, flights: Iterable[str]) -> None:
        """Writes these flights' expected starts and ends into the state, where an event's checks look."""
        for aircraft in (self.aircraft[flight] for flight in flights if flight in self.aircraft):
            row = self.orders.row(aircraft.id)
            times = np.linspace(row["start"], row["end"], len(aircraft.alone.times))
            self.state.trajectories[aircraft.id] = replace(aircraft.alone, times=times)

    def note_cause(self, aircraft: Aircraft) -> None:
        """Records whom a flight that is expected to be late waits for longest, for the plan file."""
        row, zones = self.orders.row(aircraft.id), self.orders.board.zones
        if row["start"] <= row["latest_start"] and row["end"] <= row["latest_end"]:
            return
        number = self.orders.numbers[aircraft.id]
        waits = [
            (zones["wait"][index], zone)
            for index, zone in self.orders.zones_of(aircraft.id)
            if zones["follower"][index] == number
        ]
        wait, zone = max(waits, key=lambda each: each[0], default=(0.0, None))
        if zone and wait > 0 and not (aircraft.lands and row["started"]):
            (other,) = set(zone.flights) - {aircraft.id}
            self.state.causes[aircraft.id] = f"it has to give way to {other}"
        elif not row["started"] and any(barrier.since > -math.inf for barrier in aircraft.barriers):
            self.state.causes.setdefault(aircraft.id, "its way is closed for a time")

    def _see_waiting(self, aircraft: Aircraft, time: float) -> None:
        """Expects an aircraft that has not started to do so soon, or later the longer it is overdue."""
        row, told, reaction = self.orders.row(aircraft.id), self.told[aircraft.id], self.reaction(aircraft)
        row["locked"], self._seen_waiting[aircraft.id] = 0.0, time
        if told >= time:
            return
        if row["start"] > row["free"]:  # it is not its own fault
            self._free_since[aircraft.id] = float(row["start"])
        overdue = time - max(told, self._free_since.get(aircraft.id, told)) - 3 * reaction
        row["free"] = max(told + reaction, time + 0.6 * reaction + 0.5 * max(0.0, overdue))

    def _let_go(self, flight: str) -> None:
        """Takes an ended flight off the board. Of its other routes, its record needs only the best."""
        aircraft, movement = self.aircraft[flight], self.movements[flight]
        best = closed_form_ideals(FlightState.waiting(movement, -math.inf))[0].route
        movement = self.movements[flight] = movement.with_routes([best])
        if flight in self.planned:
            self.planned[flight] = replace(self.planned[flight], movement=movement)
        self.aircraft[flight] = replace(aircraft, alone=replace(aircraft.alone, movement=movement))
        self.publish([flight])
        self.withdraw(flight)

    def _gone(self) -> list[str]:
        """Returns the aircraft that ended long enough ago, other than the last that each tug has towed."""
        state, rows = self.state, self.orders.row
        ended = sorted(filter(self.has_ended, self.aircraft), key=lambda flight: rows(flight)["end"])
        gone = [f for f in ended if rows(f)["end"] + state.rules.longest_gap + self.advance < state.now]
        kept = set({state.tugs[flight]: flight for flight in ended if flight in state.tugs}.values())
        for rule in state.rules.rules.values() if gone else ():
            kept.update(rule.still_binding(gone, chain(state.waiting, self.aircraft.keys() - set(ended))))
        return [flight for flight in gone if flight not in kept]
