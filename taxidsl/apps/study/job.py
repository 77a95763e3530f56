"""What travels to a worker, and what the worker does with it."""

import threading
from dataclasses import dataclass, field, replace
from functools import cached_property
from importlib.metadata import version

from taxidsl.apps.study.fingerprint import fingerprint
from taxidsl.domain.scenario import Scenario
from taxidsl.outputs.formats.plan_file import dumps

Period = tuple[float | None, float | None]

# The solver and the modelling library have state for the whole process, and a worker may have threads.
_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class Job:
    """It holds all that planning needs, so a worker opens none of the user's files."""

    scenario: Scenario
    period: Period = (None, None)
    version: str = field(default_factory=lambda: version("taxidsl"))

    @cached_property
    def key(self) -> str:
        # Occupancy counts as on or off, whether the file says so or its rules do.
        settings = self.scenario.settings
        settings = replace(settings, stands=replace(settings.stands, occupancy=self.scenario.occupancy))
        return fingerprint(
            replace(self.scenario, settings=settings, allowed=frozenset()), self.period, self.version
        )


def perform(job: Job) -> str:
    """The text of the job's plan file."""
    if (own := version("taxidsl")) != job.version:
        raise RuntimeError(f"the worker has taxidsl {own}, and the study needs {job.version}")
    from taxidsl.planner import plan
    from taxidsl.prepare.checks.rule_hours import refuse_endless_waits

    refuse_endless_waits(job.scenario.between(*job.period))
    with _ONE_AT_A_TIME:
        return dumps(plan(job.scenario, start=job.period[0], end=job.period[1]))
