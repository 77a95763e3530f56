"""Real Dask processes, all on 127.0.0.1."""

import json
import os
import signal
import socket
import subprocess
import sys
import time

import distributed
import psutil
import pytest
from typer.testing import CliRunner

from taxidsl.apps.cli import app
from taxidsl.apps.study import cluster
from taxidsl.apps.study.job import Job
from taxidsl.apps.study.runs import run_study
from taxidsl.prepare import read_study

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
KILLED_AT_WORK = """
import os, signal, taxidsl.apps.study.job
taxidsl.apps.study.job.version = lambda name: os.kill(os.getpid(), signal.SIGKILL)
"""


@pytest.fixture
def start(tmp_path_factory):
    """Starts `dask scheduler` or `dask worker`, each in an empty folder of its own."""
    started = []

    def process(*arguments):
        command = [sys.executable, "-m", "dask", *map(str, arguments), *LOOPBACK]
        started.append(subprocess.Popen(command, cwd=tmp_path_factory.mktemp("machine")))
        return started[-1]

    yield process
    for each in started:
        each.kill()
        each.wait()


def address_in(path):
    for _ in range(1200):
        try:
            return json.loads(path.read_text())["address"]
        except (FileNotFoundError, ValueError):
            time.sleep(0.1)
    pytest.fail("the scheduler did not start")


def test_a_cluster_needs_no_files_and_outlives_a_killed_worker_and_a_failing_scenario(airport, start):
    blocked = 'scenario "too wide" { aircraft B738 { wingspan: 70 m } }\n'
    text = airport.read_text(encoding="utf-8").replace("max_speed: 10 kt", "max_wingspan: 36 m")
    airport.write_text(text + blocked, encoding="utf-8")
    jobs = {name: Job(scenario) for name, scenario in read_study(airport)[0].items()}
    airport.unlink()

    start("scheduler", "--port", 0, "--scheduler-file", airport.with_name("scheduler.json"))
    address = address_in(airport.with_name("scheduler.json"))
    worker = ["worker", address, "--no-nanny", "--nthreads", 1, "--local-directory", "."]
    doomed, _ = start(*worker, "--preload", KILLED_AT_WORK), start(*worker)
    with distributed.Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)
    runs = run_study(jobs, airport.with_name("kept"), address, workers=None, tell=print)

    assert doomed.wait(timeout=30) == -signal.SIGKILL
    assert [run.flights for run in runs.values()] == [7, 7, 7, 0]
    assert {each.code for each in runs["too wide"].diagnostics} == {"no-route"}
    assert len(list(airport.with_name("kept").glob("*/plan.json"))) == 3


def test_local_processes_are_the_default(airport):
    result = CliRunner().invoke(app, ["compare", str(airport), "--to", "8:05", "--workers", "1"])
    assert result.exit_code == 0, result.output
    assert result.stderr.count(": planned") == 3


def test_a_local_worker_has_one_thread_in_each_library_and_ours_stay_as_they_were(monkeypatch):
    def threads():
        import numba
        import numexpr
        import polars

        blas = int(os.environ["OPENBLAS_NUM_THREADS"])
        return polars.thread_pool_size(), numexpr.get_num_threads(), numba.config.NUMBA_NUM_THREADS, blas

    monkeypatch.setenv("POLARS_MAX_THREADS", "7")
    monkeypatch.delenv("OPENBLAS_NUM_THREADS", raising=False)
    with cluster._local(1) as client:
        assert client.submit(threads).result() == (1, 1, 1, 1)
    assert (os.environ["POLARS_MAX_THREADS"], os.environ.get("OPENBLAS_NUM_THREADS")) == ("7", None)


def test_ctrl_c_as_the_workers_start_leaves_no_process_and_no_traceback(airport):
    command = [sys.executable, "-m", "taxidsl", "compare", str(airport), "--workers", "1"]
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job ignores it
    ) as process:
        # The first child is multiprocessing's resource tracker.
        while process.poll() is None and len(psutil.Process(process.pid).children()) < 2:
            time.sleep(0.02)
        os.killpg(process.pid, signal.SIGINT)
        told = process.stderr.read()  # every child holds this pipe, so it ends only when all have
    assert (process.returncode, "Interrupted" in told, "Traceback" in told) == (130, True, False)


def in_this_process(folder, workers):
    loopback = {"protocol": "tcp", "host": "127.0.0.1", "dashboard_address": None}
    scheduler = {"dashboard_address": "127.0.0.1:0"}
    return distributed.LocalCluster(
        n_workers=workers, processes=False, local_directory=folder, scheduler_kwargs=scheduler, **loopback
    )


def test_a_cluster_without_workers_is_waited_for(airport):
    told = []
    with in_this_process(airport.parent, 0) as local:

        def tell(message):
            told.append(message)
            local.scale(1)

        job = Job(read_study(airport)[0]["baseline"], (None, 0.0))
        [(_, plan)] = cluster.outcomes([job], local.scheduler_address, None, tell)
    assert (told, json.loads(plan)["flights"]) == (["The cluster has no workers yet. Waiting for one."], [])


@pytest.mark.parametrize("who", ["scheduler", "worker"])
def test_another_version_of_dask_is_an_error(airport, who):
    with in_this_process(airport.parent, 1) as local:
        odd = local.scheduler if who == "scheduler" else local.workers[0]
        odd.handlers["versions"] = lambda: {"packages": {"distributed": "2020.1.0"}}
        result = CliRunner().invoke(app, ["compare", str(airport), "--cluster", local.scheduler_address])
    assert result.exit_code == 1
    assert f"error[cluster-version]: the {who}" in result.stderr
    assert f"has Dask 2020.1.0, and this machine has {distributed.__version__}" in result.stderr


def test_a_scheduler_that_is_not_there_is_an_error(airport, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as reserved:  # bound, so that nothing else has the port, and not listening
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        result = CliRunner().invoke(app, ["compare", str(airport), "--cluster", address])
    assert result.exit_code == 1
    assert "error[no-cluster]" in result.stderr


@pytest.mark.parametrize("address", ["tcp://127.0.0.1:port", "pigeon://127.0.0.1:1", "127.0.0.1"])
def test_a_malformed_address_is_an_error(airport, address):
    result = CliRunner().invoke(app, ["compare", str(airport), "--cluster", address])
    assert result.exit_code == 1
    assert "error[no-cluster]" in result.stderr
