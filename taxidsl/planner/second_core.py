"""Does jobs in a child process, so that one can be under way while the planner works."""

import gc
import os
import pickle
import signal
import sys
import threading
import warnings
import weakref
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from typing import Generic, TypeVar, cast

Job = TypeVar("Job")
Done = TypeVar("Done")


def has_a_second_core() -> bool:
    """Returns whether there is a second core and forking is safe, which it is not beside other threads."""
    return sys.platform == "linux" and len(os.sched_getaffinity(0)) > 1 and threading.active_count() == 1


class SecondCore(Generic[Job, Done]):
    """Calling it with a job returns the result of `work(job)`, which must depend on nothing that changes.

    `work` is a generator that returns its result. Wherever it yields, a later job may go ahead of it.
    Without a child, or once it has failed or been killed, the work is done here, where any error shows.
    """

    def __init__(self, work: Callable[[Job], Generator[None, None, Done]]) -> None:
        self._work = work
        self._pipe: Connection | None = None
        self._end: Callable[[], object] = lambda: None
        self._under_way: dict[int, Job] = {}
        self._finished: dict[int, Done] = {}

    @property
    def is_running(self) -> bool:
        return self._pipe is not None

    def start(self) -> None:
        mine, theirs = Pipe()
        with theirs, suppress(OSError), warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # about NumPy's idle threads
            child = os.fork()
            if child == 0:
                _serve(theirs, self._work)
            self._pipe, self._end = mine, weakref.finalize(self, _end, child, os.getpid())

    def stop(self) -> None:
        self._pipe, self._under_way, self._finished = None, {}, {}
        self._end()

    def begin(self, job: Job) -> None:
        """Has the child start on a job whose result will be asked for later."""
        if self._pipe is not None and id(job) not in self._under_way:
            with self._talking():
                self._under_way[id(job)] = job
                self._pipe.send((id(job), job))

    def __call__(self, job: Job) -> Done:
        self.begin(job)
        while self._pipe is not None and id(job) not in self._finished:
            with self._talking():
                number, result = self._pipe.recv()
                self._finished[number] = result
        if self._pipe is None:
            return _to_its_end(self._work(job))
        with self._talking():
            del self._under_way[id(job)]
            return self._finished.pop(id(job))

    @contextmanager
    def _talking(self) -> Iterator[None]:
        try:
            yield
        except (EOFError, OSError, pickle.PickleError):
            self.stop()
        except BaseException:  # Ctrl-C may have left half a message in the pipe
            self.stop()
            raise


def _to_its_end(steps: Generator[None, None, Done]) -> Done:
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return cast(Done, end.value)


def _serve(pipe: Connection, work: Callable[[Job], Generator[None, None, Done]]) -> None:
    """Works on the latest job. Another thread sends the results, so that neither process waits to write."""
    try:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        # With no other file open it holds no lock, and it ends as soon as it finds the parent gone.
        os.closerange(3, pipe.fileno())
        os.closerange(pipe.fileno() + 1, os.sysconf("SC_OPEN_MAX"))
        sender, jobs = ThreadPoolExecutor(1), list[tuple[int, Generator[None, None, Done]]]()
        while True:
            if not jobs or pipe.poll():
                number, job = pipe.recv()
                jobs.append((number, work(job)))
            try:
                next(jobs[-1][1])
            except StopIteration as end:
                sender.submit(pipe.send_bytes, pickle.dumps((jobs.pop()[0], end.value)))
                if not jobs and not pipe.poll(0.001):
                    gc.collect(1)  # a model is full of cycles, and there is time to spare now
    finally:
        os._exit(0)


def _end(child: int, parent: int) -> None:
    if os.getpid() == parent:  # a later child has a copy of this one's finalizer
        with suppress(OSError):
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
