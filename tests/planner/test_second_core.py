import gc
import os
import signal
import sys

import psutil
import pytest

from taxidsl import load, plan
from taxidsl.planner import candidates
from taxidsl.planner.second_core import SecondCore
from tests.support import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")


def where(job):
    while job == "endless":
        yield
    if job == "bad":
        raise ValueError("a bad job")
    return job, os.getpid()


@pytest.fixture
def core():
    core = SecondCore(where)
    core.start()
    yield core
    core.stop()


def test_a_job_may_be_asked_for_ahead_of_one_that_was_begun(core):
    core.begin("begun")
    (second, child), (first, same_child) = core("urgent"), core("begun")
    assert (first, second) == ("begun", "urgent")
    assert child == same_child != os.getpid()


def test_a_job_goes_ahead_of_one_that_yields(core):
    core.begin("endless")
    assert core("urgent")[1] != os.getpid()


def test_large_jobs_may_be_begun_while_large_results_wait(core):
    jobs = [letter * 2_000_000 for letter in "abc"]
    for job in jobs:
        core.begin(job)
    done = [core(job) for job in reversed(jobs)]
    assert [job for job, _ in done] == jobs[::-1]
    assert os.getpid() not in {process for _, process in done}


def test_the_work_goes_on_here_when_the_child_is_killed(core):
    os.kill(core("first")[1], signal.SIGKILL)
    core.begin("second")
    assert core("second") == ("second", os.getpid())


def test_an_error_in_the_child_shows_here(core):
    with pytest.raises(ValueError, match="a bad job"):
        core("bad")


def test_the_child_ends_with_its_owner():
    core = SecondCore(where)
    core.start()
    child = core("job")[1]
    del core
    gc.collect()
    assert not psutil.pid_exists(child)


def test_the_plan_is_the_same_on_one_core_and_on_two(monkeypatch):
    scenario, flights, started = load(ROOT / "airports" / "regional.tx"), [], []
    scenario = scenario.between(None, sorted(flight.time for flight in scenario.flights)[12])
    start, before = SecondCore.start, psutil.Process().children()
    monkeypatch.setattr(candidates, "_FIRST_BATCH", 3)
    monkeypatch.setattr(candidates, "_WORTH_A_CHILD", 4)
    monkeypatch.setattr(SecondCore, "start", lambda core: started.append(start(core)))
    for two in (False, True):
        monkeypatch.setattr(candidates, "has_a_second_core", lambda two=two: two)
        flights.append(plan(scenario).flights)
    assert len(started) == 1
    assert flights[0] == flights[1]
    assert set(psutil.Process().children()) <= set(before)
