"""Working through a list of jobs one step ahead of need, on a second core if there is one."""

import os
import pickle
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from typing import TypeVar

Job = TypeVar("Job")
Done = TypeVar("Done")


def has_a_second_core() -> bool:
    """And may fork to use it, which is not safe beside other threads, as in a notebook or a Dask worker."""
    return sys.platform == "linux" and len(os.sched_getaffinity(0)) > 1 and threading.active_count() == 1


def in_turn(work: Callable[[Job], Done], jobs: Sequence[Job], ahead: bool) -> Generator[Done, None, None]:
    """`map(work, jobs)`. With `ahead`, a child process does each job after the first before it is asked for.

    If the child fails or is killed, the rest is done here, where any error then shows.
    """
    done = 0
    if ahead and len(jobs) > 1:
        first, done = work(jobs[0]), 1  # this also loads the libraries, which the child then shares
        reading, child = _start(work, jobs[1:])
        try:
            with open(reading, "rb") as pipe:  # noqa: PTH123
                yield first
                del first
                with suppress(EOFError, pickle.UnpicklingError):
                    while done < len(jobs):
                        result = pickle.load(pipe)
                        done += 1
                        yield result
        finally:
            _end(child)
    yield from map(work, jobs[done:])


def _start(work: Callable[[Job], Done], jobs: Sequence[Job]) -> tuple[int, int | None]:
    """The pipe that the results come through, and the child. A full pipe keeps it from running far ahead."""
    reading, writing = os.pipe()
    child = None
    with suppress(OSError), warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # about NumPy's idle threads
        child = os.fork()
    if child == 0:
        try:
            signal.signal(signal.SIGINT, signal.SIG_DFL)
            # With no other file open it holds no lock, and it ends at its next write if the parent is gone.
            os.closerange(3, writing)
            os.closerange(writing + 1, os.sysconf("SC_OPEN_MAX"))
            with open(writing, "wb") as pipe:  # noqa: PTH123
                for job in jobs:
                    pipe.write(pickle.dumps(work(job), pickle.HIGHEST_PROTOCOL))
                    pipe.flush()
        finally:
            os._exit(0)
    os.close(writing)
    return reading, child


def _end(child: int | None) -> None:
    if child is not None:
        with suppress(OSError):
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
