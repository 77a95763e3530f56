"""A job is one scenario to plan, in the form in which it travels to a worker."""

import threading
from dataclasses import dataclass, field, replace
from functools import cached_property
from importlib.metadata import version
from typing import TYPE_CHECKING

from taxidsl.apps.study.fingerprint import fingerprint, traced
from taxidsl.domain.plan import Period
from taxidsl.domain.scenario import Scenario
from taxidsl.outputs.formats.plan_file import dumps

if TYPE_CHECKING:
    from taxidsl.simulation.rehearsal import Rehearsal

# The solver and the modelling library have state for the whole process, and a worker may have threads.
_ONE_AT_A_TIME = threading.Lock()
_rehearsals: dict[str, "Rehearsal"] = {}
"""A worker keeps the last scenario that it flew, since its next job is likely to be another seed of that."""


@dataclass(frozen=True)
class Job:
    """A job holds all that planning needs, so a worker opens none of the user's files.

    A job with a `seed` is flown by the scenario's crews, and any other is planned.
    """

    scenario: Scenario
    period: Period = (None, None)
    version: str = field(default_factory=lambda: version("taxidsl"))
    seed: int | None = None

    def with_seed(self, seed: int) -> "Job":
        flown = replace(self, seed=seed)
        vars(flown)["key"] = self.key  # it is slow to work out, and the same for every seed
        return flown

    @cached_property
    def key(self) -> str:
        """Returns the hash that names the job's subfolder in a study."""
        # Occupancy counts as on or off, whether the file says so or its rules do.
        settings = self.scenario.settings
        settings = replace(settings, stands=replace(settings.stands, occupancy=self.scenario.occupancy))
        scenario = replace(self.scenario, settings=settings, allowed=frozenset())
        return fingerprint(scenario, self.period, self.version)


def perform(job: Job) -> str:
    """Plans or flies the job, and returns the text of its plan file."""
    if (own := version("taxidsl")) != job.version:
        raise RuntimeError(f"the worker has taxidsl {own}, and the study needs {job.version}")
    from taxidsl.prepare.checks.rule_hours import refuse_endless_waits
    from taxidsl.simulation import fly, plan_day, rehearse

    refuse_endless_waits(job.scenario.between(*job.period))
    start, end = job.period
    with _ONE_AT_A_TIME:
        if job.seed is None:
            made = plan_day(job.scenario, start=start, end=end)
        else:
            if job.key not in _rehearsals:
                _rehearsals.clear()
                _rehearsals[job.key] = rehearse(job.scenario, start, end)
            made = fly(job.scenario, seed=job.seed, start=start, end=end, rehearsal=_rehearsals[job.key])
    return dumps(traced(made, job.scenario))
