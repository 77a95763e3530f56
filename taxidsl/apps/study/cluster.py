"""Does jobs through Dask: in local processes, or on a cluster that somebody else runs."""

import asyncio
import logging
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager
from importlib.metadata import version
from multiprocessing import resource_tracker
from tempfile import TemporaryDirectory
from typing import Any
from uuid import uuid4

import dask.config
import distributed
from dask.system import CPU_COUNT
from distributed.comm.addressing import resolve_address

from taxidsl.apps.study.job import Job, perform
from taxidsl.domain.diagnostic import Diagnostic, InputError, Span

_CONNECT_SECONDS = 10
_POLL_SECONDS = 1
_JOBS_A_WORKER = 3
_GONE = "the cluster cancelled it, or its scheduler went away"
# A terminal interrupts the workers too, and each would print a traceback. The client stops them instead.
_IGNORE_CTRL_C = "import signal\nsignal.signal(signal.SIGINT, signal.SIG_IGN)"
_COLLECT_SELDOM = "import gc\ngc.set_threshold(100_000, 20, 100)"
# Each worker has a core, and each of these libraries would otherwise start a thread for every core.
_ONE_THREAD = dict.fromkeys(
    (
        *("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"),
        *("POLARS_MAX_THREADS", "NUMEXPR_NUM_THREADS", "NUMBA_NUM_THREADS"),
    ),
    "1",
)
_LOCAL = {
    "distributed.worker.daemon": False,
    "distributed.worker.profile.enabled": False,
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
}


def outcomes(
    jobs: Sequence[Job], address: str | None, workers: int | None, tell: Callable[[str], None]
) -> Generator[tuple[Job, str | Exception], None, None]:
    """Yields each job as it ends, with its plan's text or its failure. Closing the generator stops the rest.

    If a worker dies, the scheduler gives its job to another. Only a few jobs are out for each worker, so
    that scenarios and plans do not pile up in memory.
    """
    size = min(workers or CPU_COUNT, len(jobs))  # Dask's count heeds affinity and a container's quota
    with _local(size) if address is None else _remote(address, tell) as client:
        waiting, out = deque(jobs), dict[Any, Job]()
        ended = distributed.as_completed(loop=client.loop)
        while True:
            room = _room(client)
            while waiting and len(out) < room:
                job = waiting.popleft()
                # A name of its own keeps a job clear of another study's on the cluster, and of its failures.
                future = client.submit(perform, job, key=f"plan-{uuid4().hex}")
                out[future] = job
                ended.add(future)
            if not out:
                break
            future = next(ended)
            yield out.pop(future), _outcome(future)
        yield from ((job, RuntimeError(_GONE)) for job in waiting)


def _room(client: Any) -> int:
    """Returns how many jobs may be out at once, which is none if the scheduler has gone away."""
    try:
        return _JOBS_A_WORKER * max(1, len(client.nthreads())) if client.status == "running" else 0
    except OSError:
        return 0


def _outcome(future: Any) -> str | Exception:
    try:
        return str(future.result())
    except distributed.KilledWorker:
        return RuntimeError("every worker that took it on died, perhaps for lack of memory")
    except CancelledError:
        return RuntimeError(_GONE)
    except Exception as error:  # whatever one scenario raises, the others have to finish
        return error


@contextmanager
def _local(workers: int) -> Iterator[Any]:
    with ExitStack() as stack:
        stack.enter_context(dask.config.set(_LOCAL))
        stack.enter_context(_environment(_ONE_THREAD))
        scratch = stack.enter_context(TemporaryDirectory(prefix="taxidsl-"))
        with _ctrl_c_put_off():
            cluster = distributed.LocalCluster(
                n_workers=workers,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
                scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},  # leaves port 8787 to others
                preload=[_IGNORE_CTRL_C, _COLLECT_SELDOM],
                memory_limit=0,
                local_directory=scratch,
                silence_logs=logging.CRITICAL,
            )
            stack.enter_context(cluster)
            client = stack.enter_context(distributed.Client(cluster, set_as_default=False))
        yield client


@contextmanager
def _ctrl_c_put_off() -> Iterator[None]:
    """Holds Ctrl-C back until the block has ended, since a half-started cluster cannot close cleanly.

    The processes that start meanwhile inherit the blocked signal, so it cannot reach them as they load.
    """
    if sys.platform == "win32" or threading.current_thread() is not threading.main_thread():
        yield
        return
    resource_tracker.ensure_running()  # starting it later would unblock the signal
    pressed: list[int] = []
    handler = signal.signal(signal.SIGINT, lambda number, _: pressed.append(number))
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    if pressed:
        signal.raise_signal(signal.SIGINT)


@contextmanager
def _environment(variables: Mapping[str, str]) -> Iterator[None]:
    """Sets environment variables for the processes that start in the block, whose libraries read them."""
    before = {name: os.environ[name] for name in variables if name in os.environ}
    os.environ.update(variables)
    try:
        yield
    finally:
        for name in variables:
            os.environ.pop(name, None)
        os.environ.update(before)


@contextmanager
def _remote(address: str, tell: Callable[[str], None]) -> Iterator[Any]:
    with ExitStack() as stack:
        logging.disable(logging.ERROR)  # Dask would log each failure with a traceback, before we explain it
        stack.callback(logging.disable, logging.NOTSET)
        try:
            resolve_address(address)  # a client with a malformed address hangs when it is collected
            if not asyncio.run(_count_workers(address)):
                tell("The cluster has no workers yet. Waiting for one.")
                while not asyncio.run(_count_workers(address)):
                    time.sleep(_POLL_SECONDS)
            client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            hint = "give the address that `dask scheduler` prints, such as tcp://127.0.0.1:8786"
            problem = Diagnostic("no-cluster", f"cannot reach a scheduler: {error}", Span(address), hint)
            raise InputError([problem]) from error
        with client:
            yield client


async def _count_workers(address: str) -> int:
    """Returns the number of workers. Raises `InputError` if any process has another version of Dask.

    It asks without a client, which fails to start, and then hangs, on a scheduler of another version.
    A worker of another version dies of its first job, and would leave the study waiting for ever.
    """
    secured = distributed.Security().get_connection_args("client")
    async with distributed.rpc(address, timeout=_CONNECT_SECONDS, connection_args=secured) as scheduler:
        _check_version(address, "the scheduler", await scheduler.versions())
        workers = await scheduler.broadcast(msg={"op": "versions"}, on_error="ignore")
    for worker, versions in workers.items():
        _check_version(address, f"the worker at {worker}", versions)
    return len(workers)


def _check_version(address: str, who: str, versions: Any) -> None:
    theirs, ours = versions["packages"].get("distributed"), version("distributed")
    if theirs != ours:
        message = f"{who} has Dask {theirs}, and this machine has {ours}"
        hint = f"install the same version everywhere: pip install 'dask[distributed]=={ours}'"
        raise InputError([Diagnostic("cluster-version", message, Span(address), hint)])
