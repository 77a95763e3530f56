"""Keeps the tugs' jobs in step with the plans, which follow the schedule only roughly."""

from dataclasses import replace
from functools import cached_property
from itertools import pairwise

from taxidsl.domain.plan import Incident
from taxidsl.domain.tugs import Pool, Roads
from taxidsl.planner.state import PlannerState
from taxidsl.prepare.tug_jobs import Job
from taxidsl.rules.rulebook import Rulebook


class TugDispatcher:
    """Gives a flight another tug if its own is held up, or else lets it taxi. No flight waits for one."""

    def __init__(self, state: PlannerState) -> None:
        self._state = state

    def follow_the_plans(self) -> list[str]:
        """Updates the jobs, and returns the flights that have lost their tugs and need a new plan."""
        released = []
        for tug in self._with_new_times():
            while job := self._first_missed(tug):
                self._take_from(tug, job.flight)
                if spare := self._spare_for(job, tug):
                    self._give_to(spare, job)
                else:
                    released.append(job.flight)
        if released:
            self._release(released)
        return released

    def _with_new_times(self) -> list[str]:
        """Brings the jobs up to date with the plans, and returns the tugs whose jobs have changed."""
        state, changed = self._state, dict[str, None]()
        # Without a withdrawn job between them, two others follow each other, by another drive.
        any_withdrawn = not all(map(self._is_planned, state.planned_jobs))
        for flight, trajectory in state.trajectories.items():
            if (tug := state.tugs.get(flight)) is not None:
                nodes = trajectory.route.nodes
                job = Job(flight, trajectory.start, trajectory.end, nodes[0], nodes[-1])
                if any_withdrawn or state.planned_jobs.get(flight) != job:
                    state.planned_jobs[flight], changed[tug] = job, None
                    self._take_from(tug, flight)
                    self._give_to(tug, job)
        state.planned_jobs = {f: job for f, job in state.planned_jobs.items() if f in state.trajectories}
        return list(changed)

    def _first_missed(self, tug: str) -> Job | None:
        """Returns the first planned job that has not begun, and that the tug cannot reach in time."""
        state = self._state
        planned = [job for job in self._jobs_of(tug) if self._is_planned(job.flight)]
        for first, second in pairwise(planned):
            if self._has_time(tug, first, second):
                continue
            if second.start >= state.now:
                return second
            # Only a position report can show, after the second has left, that the first had not ended.
            flights = first.flight, second.flight
            if not any(
                incident.flights == flights and "tugs" in incident.rules for incident in state.incidents
            ):
                message = f"{first.flight} ended too late for tug {tug} to have reached {second.flight}"
                state.incidents.append(Incident(state.now, flights, message, ("tugs",)))
        return None

    def _spare_for(self, job: Job, held_up: str) -> str | None:
        """Returns a tug of the same pool that has time for the job between its others, if any."""
        pool = self._pool(held_up)
        for tug in map(pool.tug, range(1, pool.count + 1)):
            jobs = self._jobs_of(tug)
            planned = [other for other in jobs if self._is_planned(other.flight)]
            if self._fits(tug, job, jobs) and self._fits(tug, job, planned):
                return tug
        return None

    def _fits(self, tug: str, job: Job, jobs: list[Job]) -> bool:
        before = [other for other in jobs if other.start <= job.start]
        in_turn = [*before[-1:], job, *jobs[len(before) :][:1]]
        return all(self._has_time(tug, *pair) for pair in pairwise(in_turn))

    def _jobs_of(self, tug: str) -> list[Job]:
        """Returns a tug's jobs, without those of cancelled flights."""
        return [job for job in self._state.jobs.get(tug, ()) if job.flight in self._state.tugs]

    def _is_planned(self, flight: str) -> bool:
        return flight in self._state.trajectories or self._state.has_gone(flight)

    def _has_time(self, tug: str, first: Job, second: Job) -> bool:
        needed = self._roads.between_jobs(self._pool(tug), first.destination, second.origin)
        return first.end + needed <= second.start + 1e-6

    def _take_from(self, tug: str, flight: str) -> None:
        self._state.jobs[tug] = tuple(job for job in self._state.jobs[tug] if job.flight != flight)
        del self._state.tugs[flight]

    def _give_to(self, tug: str, job: Job) -> None:
        state = self._state
        state.jobs[tug] = tuple(sorted([*state.jobs.get(tug, ()), job], key=lambda each: each.start))
        state.tugs[job.flight] = tug

    def _release(self, names: list[str]) -> None:
        state = self._state
        flights = (replace(f, mode=None) if f.id in names else f for f in state.scenario.flights)
        state.rules = Rulebook(replace(state.scenario, flights=tuple(flights)))
        state.missed_tugs += names
        for name in names:
            state.withdraw(name)
            state.enter(state.scenario.flights_by_id[name])

    def _pool(self, tug: str) -> Pool:
        pool = self._state.scenario.pool_of(tug)
        assert pool is not None
        return pool

    @cached_property
    def _roads(self) -> Roads:
        return Roads(self._state.scenario.airport)
