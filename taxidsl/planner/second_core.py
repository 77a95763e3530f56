"""Does jobs in a child process, so that one can be under way while the planner works."""

import gc
import os
import pickle
import signal
import sys
import threading
import warnings
import weakref
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from typing import Generic, TypeVar

Job = TypeVar("Job")
Done = TypeVar("Done")


def has_a_second_core() -> bool:
    """Returns whether there is a second core and forking is safe, which it is not beside other threads."""
    return sys.platform == "linux" and len(os.sched_getaffinity(0)) > 1 and threading.active_count() == 1


class SecondCore(Generic[Job, Done]):
    """Calling it with a job returns `work(job)`, which must depend on nothing that changes after `start`.

    Without a child, or once it has failed or been killed, the work is done here, where any error shows.
    """

    def __init__(self, work: Callable[[Job], Done]) -> None:
        self._work = work
        self._pipe: Connection | None = None
        self._end: Callable[[], object] = lambda: None
        self._under_way: list[Job] = []
        self._finished: list[tuple[Job, Done]] = []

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
        self._pipe, self._under_way = None, []
        self._end()

    def begin(self, job: Job) -> None:
        """Has the child start on a job whose result will be asked for later. It does them in turn."""
        if self._pipe is not None:
            with self._talking():
                self._pipe.send(job)
                self._under_way.append(job)

    def __call__(self, job: Job) -> Done:
        if not any(job is known for known in (*self._under_way, *(old for old, _ in self._finished))):
            self.begin(job)
        while self._pipe is not None and any(job is known for known in self._under_way):
            with self._talking():
                self._finished.append((self._under_way[0], self._pipe.recv()))
                del self._under_way[0]
        for number, (old, _) in enumerate(self._finished):
            if old is job:
                return self._finished.pop(number)[1]
        return self._work(job)

    @contextmanager
    def _talking(self) -> Iterator[None]:
        try:
            yield
        except (EOFError, OSError, pickle.PickleError):
            self.stop()
        except BaseException:  # Ctrl-C may have left half a message in the pipe
            self.stop()
            raise


def _serve(pipe: Connection, work: Callable[[Job], Done]) -> None:
    """Reads jobs, does them and answers on three threads, so that neither process waits for the other."""

    def do(job: Job) -> bytes:
        done = pickle.dumps(work(job))
        working.submit(gc.collect, 1)  # a model is full of cycles
        return done

    def answer(done: Future[bytes]) -> None:
        try:
            pipe.send_bytes(done.result())
        except BaseException:
            os._exit(0)

    try:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        # With no other file open it holds no lock, and it ends as soon as it finds the parent gone.
        os.closerange(3, pipe.fileno())
        os.closerange(pipe.fileno() + 1, os.sysconf("SC_OPEN_MAX"))
        working, answering = ThreadPoolExecutor(1), ThreadPoolExecutor(1)
        while True:
            answering.submit(answer, working.submit(do, pipe.recv()))
    finally:
        os._exit(0)


def _end(child: int, parent: int) -> None:
    if os.getpid() == parent:  # a later child has a copy of this one's finalizer
        with suppress(OSError):
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
