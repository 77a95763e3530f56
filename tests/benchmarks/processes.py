"""Running a command in a process of its own, with its time and the memory of all that it starts."""

import os
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from typing import NamedTuple

import psutil

from tests.support import ROOT


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def run(*arguments, checkout=ROOT, check=True, statuses=(0,), one_core=False, **variables):
    """`python -m ARGUMENTS`, on the code in `checkout`. Memory that processes share counts for each."""
    command, environment = [sys.executable, "-m", *map(str, arguments)], os.environ | variables
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    environment["PYTHONPATH"] = str(checkout)
    pin = (lambda: os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})) if one_core else None
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        began, ended, sizes = time.perf_counter(), threading.Event(), [0]
        process = subprocess.Popen(
            command, cwd=checkout, env=environment, stdout=output, stderr=errors, preexec_fn=pin
        )
        threading.Thread(target=_watch, args=(psutil.Process(process.pid), ended, sizes), daemon=True).start()
        status = process.wait()
        seconds = time.perf_counter() - began
        ended.set()
        if check and status not in statuses:
            errors.seek(0)
            sys.stderr.write(errors.read())
            raise subprocess.CalledProcessError(status, command)
        output.seek(0)
        return Run(seconds, max(sizes) / 1e6, output.read())


def _watch(process, ended, sizes):
    while not ended.wait(0.2):
        with suppress(psutil.Error):
            sizes.append(sum(each.memory_info().rss for each in (process, *process.children(recursive=True))))
