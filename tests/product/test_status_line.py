"""The line that tells of slow work."""

import os
import threading
from contextlib import contextmanager

import pytest

from taxidsl.apps.cli.status_line import StatusLine
from taxidsl.domain.progress import shown_by, working
from taxidsl.prepare import load
from tests.support import CASES


@pytest.fixture
def terminal():
    """What a program writes to, and a way to read the screen's side up to some text."""
    screen, line = pytest.importorskip("pty").openpty()

    def read_until(text):
        seen = ""
        while text not in seen:
            seen += os.read(screen, 1).decode()
        return seen

    with os.fdopen(line, "w") as stream:
        yield stream, read_until
    os.close(screen)


def test_slow_work_is_shown_and_wiped_even_if_it_fails(terminal):
    stream, read_until = terminal
    threads = threading.active_count()
    with pytest.raises(KeyError), shown_by(StatusLine(stream, moment=0).showing), working("Loading"):
        read_until("Loading... ")
        with working("Assigning"):
            read_until("Assigning... ")
        raise KeyError
    print("end", file=stream, flush=True)
    assert read_until("end").split("\r")[-2].isspace()
    assert threading.active_count() == threads


def test_quick_work_shows_nothing(terminal):
    stream, read_until = terminal
    with shown_by(StatusLine(stream, moment=3600).showing):
        load(CASES / "alone.tx")
    print("end", file=stream, flush=True)
    assert read_until("end") == "end"


def test_loading_tells_of_itself():
    told = []

    @contextmanager
    def display(what):
        told.append(what)
        yield

    with shown_by(display):
        load(CASES / "alone.tx")
    assert told[0] == "Loading the airport and its flights"
