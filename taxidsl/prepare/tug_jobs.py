"""Chooses the flights that the tugs are to tow: those that save most fuel, going by their times alone.

The planner asks for this as it starts, because the choice depends on the period and the rules of a run.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from taxidsl.domain.emissions.legs import extras_of, legs_of
from taxidsl.domain.emissions.performance import performance_of
from taxidsl.domain.flight import Flight
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.tugs import Pool, Roads
from taxidsl.network import Router
from taxidsl.network.trajectory.arrays import Floats, Ints

_MOST_PLACES = 40
"""A job takes its tug from one of this many places: those where a job has ended most lately."""


class Job(NamedTuple):
    flight: str
    start: float
    end: float
    origin: str
    destination: str


class PossibleJob(NamedTuple):
    """A job that a pool could do, and the kg of fuel that it would save."""

    pool: Pool
    job: Job
    saving: float


def chosen_jobs(scenario: Scenario) -> dict[str, tuple[Job, ...]]:
    """Returns the jobs of each tug that has work, in order of time."""
    offered = list(offers(scenario))
    if not offered:
        return {}
    from taxidsl.compiler.towing import Jobs, best_jobs  # it brings linopy into this process

    at_place = _by_place(offered)
    next_there = np.full(len(offered), -1)
    for numbers in at_place:
        next_there[numbers[:-1]] = numbers[1:]
    leave, reach, fuel = _drives(scenario, offered, at_place)
    done, driven = best_jobs(
        Jobs(
            flight=np.unique([offer.job.flight for offer in offered], return_inverse=True)[1],
            pool=np.array([scenario.pools.index(offer.pool) for offer in offered]),
            saving=np.array([offer.saving for offer in offered]),
            next_there=next_there,
            leave=leave,
            reach=reach,
            fuel=fuel,
            tugs=np.array([pool.count for pool in scenario.pools]),
        )
    )
    leaving = defaultdict(list)
    for after, job in zip(leave[driven].tolist(), reach[driven].tolist(), strict=True):
        leaving[after].append(job)
    # At each place, the tug that has waited longest leaves first.
    job_before: dict[int, int] = {}
    for numbers in at_place:
        next_jobs = [job for number in numbers for job in leaving[number]]
        job_before |= zip(next_jobs, [number for number in numbers if done[number]], strict=False)
    return _by_tug(offered, np.flatnonzero(done).tolist(), job_before)


def offers(scenario: Scenario) -> Iterator[PossibleJob]:
    """Yields each job that a pool could do, if it saves fuel and does not make the flight miss its slot."""
    pools = [pool for pool in scenario.pools if pool.count]
    if not pools:
        return
    router = Router(scenario)
    for flight in scenario.flights:
        for pool in (pool for pool in pools if pool.may_tow(flight, scenario.aircraft[flight.aircraft])):
            own = _alone(scenario, router, flight)
            towed = _alone(scenario, router, replace(flight, mode=pool.mode))
            if own is None or towed is None:
                continue
            (job, fuel), (own_job, own_fuel) = towed, own
            is_in_time = job.end <= max(_on_time_until(scenario, flight), own_job.end)
            if fuel < own_fuel and is_in_time:
                yield PossibleJob(pool, job, own_fuel - fuel)


def _alone(scenario: Scenario, router: Router, flight: Flight) -> tuple[Job, float] | None:
    """Returns a flight's job and its kg of fuel on its fastest route, or `None` if it has no route."""
    route, seconds = router.fastest(flight), router.least_time(flight)
    if route is None or seconds is None:
        return None
    performance = performance_of(scenario, flight)
    end = max(flight.time + max(seconds, performance.warm_up), flight.slot or 0.0)
    if flight.ctot is not None:
        end = max(end, flight.ctot - scenario.settings.planning.ctot_early)
    mass = performance.idling + performance.taxi * seconds + extras_of(legs_of(scenario, flight, route))
    mass += performance.waiting * (end - seconds - flight.time)
    return Job(flight.id, end - seconds, end, route[0], route[-1]), mass.fuel


def _by_place(offered: Sequence[PossibleJob]) -> list[list[int]]:
    """Returns, for each pool and place, the numbers of the jobs that end there, in order of time."""
    found = defaultdict(list)
    for number in sorted(range(len(offered)), key=lambda number: offered[number].job.end):
        found[offered[number].pool.name, offered[number].job.destination].append(number)
    return list(found.values())


def _drives(
    scenario: Scenario, offered: Sequence[PossibleJob], at_place: list[list[int]]
) -> tuple[Ints, Ints, Floats]:
    """Returns three arrays over the possible empty drives: the job before, the job after, and the fuel."""
    roads, shape = Roads(scenario.airport), (len(at_place), len(offered))
    starts, pools = np.array([offer.job.start for offer in offered]), np.array([o.pool.name for o in offered])
    origins, origin_of = np.unique([offer.job.origin for offer in offered], return_inverse=True)
    leave, idle, fuel = np.full(shape, -1), np.full(shape, np.inf), np.zeros(shape)
    for row, numbers in enumerate(at_place):
        pool, job, _ = offered[numbers[0]]
        metres = np.array([roads.distance(job.destination, origin) for origin in origins])
        driving = metres[origin_of] / pool.speed
        ends = np.array([offered[number].job.end for number in numbers])
        latest_end = starts - pool.coupling - driving - pool.uncoupling - pool.margin
        last = np.searchsorted(ends, latest_end, side="right") - 1
        possible = (last >= 0) & (pools == pool.name)
        leave[row, possible] = np.array(numbers)[last[possible]]
        idle[row, possible] = (latest_end - ends[last])[possible]
        fuel[row] = driving * scenario.mode_named(pool.mode).tug.fuel
    is_recent = idle.argsort(axis=0, kind="stable").argsort(axis=0, kind="stable") < _MOST_PLACES
    rows, reach = np.nonzero((leave >= 0) & is_recent)
    return leave[rows, reach], reach, fuel[rows, reach]


def _by_tug(
    offered: Sequence[PossibleJob], done: list[int], job_before: dict[int, int]
) -> dict[str, tuple[Job, ...]]:
    jobs: dict[str, list[Job]] = defaultdict(list)
    tug_of: dict[int, str] = {}
    in_use: dict[str, int] = defaultdict(int)
    for number in sorted(done, key=lambda number: offered[number].job.start):
        pool, job, _ = offered[number]
        if number in job_before:
            tug_of[number] = tug_of[job_before[number]]
        else:
            in_use[pool.name] += 1
            tug_of[number] = pool.tug(in_use[pool.name])
        jobs[tug_of[number]].append(job)
    return {tug: tuple(own) for tug, own in jobs.items()}


def _on_time_until(scenario: Scenario, flight: Flight) -> float:
    planning = scenario.settings.planning
    limits = (flight.slot, planning.slot_tolerance), (flight.ctot, planning.ctot_late)
    return min((due + grace for due, grace in limits if due is not None), default=float("inf"))
