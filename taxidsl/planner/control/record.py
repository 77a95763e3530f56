"""Writing up a flown day as a plan."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from taxidsl.domain.plan import Flown, Incident, Plan
from taxidsl.network.trajectory.ideal import closed_form_ideals
from taxidsl.network.trajectory.movement import Movement
from taxidsl.network.trajectory.stages import is_hold
from taxidsl.network.trajectory.state import FlightState
from taxidsl.network.trajectory.trajectory import STANDSTILL, Trajectory, Waypoint
from taxidsl.planner.control.course import Course
from taxidsl.planner.control.field import Field
from taxidsl.planner.records import FlightRecord, plan_of, record_of, with_tugs

_AT_A_NODE = 1e-4


class Track(NamedTuple):
    """Where an aircraft was on its course, as progress, and when. Its pushback took so many seconds."""

    course: Course
    places: Sequence[float]
    times: Sequence[float]
    pushback: float | None = None


def flown_plan(field: Field, tracks: Mapping[str, Track], flown: Flown) -> Plan:
    """Returns the plan of a day that went as these tracks say, with the flights that had ended before."""
    state, records, incidents = field.state, {}, list(field.state.incidents)
    for flight in state.scenario.flights:
        if flight.id in tracks:
            records[flight.id] = _record(field, flight.id, tracks[flight.id], incidents)
        elif flight.id in state.records:
            records[flight.id] = state.records[flight.id]
    plan = plan_of(state.scenario, with_tugs(state.scenario, records, state.tugs))
    plan = replace(plan, **state.history(records))
    return replace(plan, flown=flown, incidents=tuple(incidents))


def _record(field: Field, name: str, track: Track, incidents: list[Incident]) -> FlightRecord:
    """Returns a flight's record, and adds an incident for any rule that its slowness has broken."""
    movement, scenario = field.movements[name], field.state.scenario
    flight = replace(movement.flight, time=field.landings.get(name, movement.flight.time))
    movement = replace(movement, flight=flight)
    alone = closed_form_ideals(FlightState.waiting(movement, flight.time))[0].trajectory
    cause = field.state.causes.get(name, "it was slower than expected, or had to give way")
    trajectory = trajectory_of(movement, track)
    record = record_of(scenario, trajectory, alone, cause, track.pushback)
    for rule in field.state.rules.rules.values():
        if words := rule.broken_by(trajectory):
            incidents.append(Incident(trajectory.end, (name,), f"{name} {words}", (rule.name,)))
    if (planned := field.planned.get(name)) is None:
        return record
    intended = replace(record_of(scenario, planned, planned, "").plan, unimpeded=None, late=0.0, cause="")
    return replace(record, plan=replace(record.plan, planned=intended))


def trajectory_of(movement: Movement, track: Track) -> Trajectory:
    """Returns a track as a trajectory, with a waypoint wherever the pace changed between two nodes."""
    course, places, times, _ = track
    timetable = course.route.timetable
    at_nodes, waypoints = np.interp(timetable, places, times), []
    for number in range(1, len(places) - 1):
        place, time = places[number], times[number]
        has_stood, will_stand = places[number - 1] == place, places[number + 1] == place
        stages = np.flatnonzero(abs(timetable - place) < _AT_A_NODE).tolist()
        if not stages:
            position = course.position(place)
            if not is_hold(int(position)):
                waypoints.append(Waypoint(position + STANDSTILL * has_stood, time))
        elif has_stood or will_stand:
            at_nodes[[stage for stage in stages if is_hold(stage) == will_stand]] = time
    return Trajectory(movement, course.route, np.maximum.accumulate(at_nodes), tuple(waypoints))
