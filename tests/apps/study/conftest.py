from typing import ClassVar

import pytest

from taxidsl.apps.study import cluster
from taxidsl.apps.study.job import perform
from tests.support import ROOT

SCENARIOS = """
scenario "slow" { aircraft B738 { max_speed: 14 kt } }
scenario "no holding" { planning { holding: off } }
"""


@pytest.fixture
def airport(tmp_path, monkeypatch):
    """The demo with two scenarios, in the working folder."""
    monkeypatch.chdir(tmp_path)
    path = tmp_path / "field.tx"
    path.write_text((ROOT / "airports" / "demo.tx").read_text(encoding="utf-8") + SCENARIOS, encoding="utf-8")
    return path


class Workers:
    """Remembers what it was asked for. `spoil` may change an outcome, or raise."""

    plans: ClassVar = {}

    def __init__(self):
        self.asked, self.spoil = [], lambda job, text: text

    def __call__(self, jobs, *_):
        for job in jobs:
            self.asked.append(name := job.key if job.seed is None else (job.key, job.seed))
            if name not in self.plans:
                self.plans[name] = perform(job)
            yield job, self.spoil(job, self.plans[name])


@pytest.fixture
def workers(monkeypatch):
    monkeypatch.setattr(cluster, "outcomes", Workers())
    return cluster.outcomes
