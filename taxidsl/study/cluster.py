"""Doing jobs through Dask: in local processes, or on a cluster that somebody else runs."""

import logging
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager
from tempfile import TemporaryDirectory
from typing import Any
from uuid import uuid4

import dask.config
import distributed
from dask.system import CPU_COUNT
from distributed.comm.addressing import resolve_address
from distributed.utils import silence_logging_cmgr

from taxidsl.domain.diagnostic import Diagnostic, InputError, Span
from taxidsl.study.job import Job, perform

_CONNECT_SECONDS = 10
# A terminal interrupts the workers too, and each would print a traceback. The client stops them instead.
_IGNORE_CTRL_C = "import signal\nsignal.signal(signal.SIGINT, signal.SIG_IGN)"
_LOCAL = {
    "distributed.worker.daemon": False,
    "distributed.worker.profile.enabled": False,
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
}


def outcomes(
    jobs: Sequence[Job], address: str | None, workers: int | None, tell: Callable[[str], None]
) -> Generator[tuple[Job, str | Exception], None, None]:
    """Each job as it ends, with its plan's text or its failure. Closing the generator stops the rest.

    If a worker dies, the scheduler gives its job to another.
    """
    size = min(workers or CPU_COUNT, len(jobs))
    with _local(size) if address is None else _remote(address) as client:
        if not client.nthreads():
            tell("The cluster has no workers yet. Waiting for one.")
        # Names of its own keep a study clear of another's runs on the same cluster, and of their failures.
        futures = {client.submit(perform, job, key=f"plan-{uuid4().hex}"): job for job in jobs}
        for future in distributed.as_completed(list(futures), loop=client.loop):
            yield futures.pop(future), _outcome(future)


def _outcome(future: Any) -> str | Exception:
    try:
        return str(future.result())
    except distributed.KilledWorker:
        return RuntimeError("every worker that took it on died, perhaps for lack of memory")
    except CancelledError:
        return RuntimeError("the cluster cancelled it, or its scheduler went away")
    except Exception as error:  # whatever one scenario raises, the others have to finish
        return error


@contextmanager
def _local(workers: int) -> Iterator[Any]:
    with ExitStack() as stack:
        stack.enter_context(dask.config.set(_LOCAL))
        scratch = stack.enter_context(TemporaryDirectory(prefix="taxidsl-"))
        cluster = distributed.LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},  # leaves port 8787 to others
            preload=[_IGNORE_CTRL_C],
            memory_limit=0,
            local_directory=scratch,
            silence_logs=logging.CRITICAL,
        )
        stack.enter_context(cluster)
        yield stack.enter_context(distributed.Client(cluster, set_as_default=False))


@contextmanager
def _remote(address: str) -> Iterator[Any]:
    with silence_logging_cmgr(logging.CRITICAL):
        try:
            resolve_address(address)  # a client with a malformed address hangs when it is collected
            client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            hint = "give the address that `dask scheduler` prints, such as tcp://127.0.0.1:8786"
            problem = Diagnostic("no-cluster", f"cannot reach a scheduler: {error}", Span(address), hint)
            raise InputError([problem]) from error
        with client:
            yield client
