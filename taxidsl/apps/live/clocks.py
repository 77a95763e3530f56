"""Drives a shift by the wall clock, or by the times in its input."""

import math
import queue
import threading
import time
from collections.abc import Iterable
from dataclasses import dataclass

from taxidsl.apps.live.shift import Shift
from taxidsl.outputs.formats.journal import Record


@dataclass(frozen=True, slots=True)
class WallClock:
    """This clock showed `start` at the Unix time `wall`, and runs `speed` times as fast as real time."""

    start: float
    wall: float
    speed: float

    @staticmethod
    def set(start: float | None, speed: float, last: Record | None) -> "WallClock":
        """Returns a clock that starts now. After a restart it has run on from the journal's `last` record.

        A `start` that is later than that takes its place.
        """
        wall = time.time()
        if last is not None:
            return WallClock(max(start or 0.0, last.now + max(0.0, wall - last.wall) * speed), wall, speed)
        local = time.localtime(wall)
        today = 3600 * local.tm_hour + 60 * local.tm_min + local.tm_sec + wall % 1
        return WallClock(today if start is None else start, wall, speed)

    def now(self) -> float:
        return round(self.start + (time.time() - self.wall) * self.speed, 3)


def run_simulated(shift: Shift, lines: Iterable[bytes], start: float | None) -> None:
    shift.open(-math.inf if start is None else start)
    for line in lines:
        shift.receive(line, None)


def run_by_the_wall(shift: Shift, lines: Iterable[bytes], clock: WallClock, advance: float) -> None:
    """Runs the shift until the input has ended and every flight has reached its destination."""
    shift.open(clock.now())
    inbox, planner = _read_in_background(lines), shift.planner
    planner.exact.seconds_per_window = advance
    tick, listening = (clock.now() // advance + 1) * advance, True
    while listening or planner.next_time is not None or planner.clearances():
        wake = tick if planner.next_time is None else min(tick, planner.next_time)
        try:
            line = inbox.get(timeout=max(0.0, wake - clock.now()) / clock.speed)
        except queue.Empty:
            line = b""
        now = max(clock.now(), planner.now)
        listening &= line is not None
        if line:
            shift.receive(line, now)
        shift.advance_to(now)
        if now >= tick:
            shift.send({"type": "tick", "time": now // advance * advance})
            tick = (now // advance + 1) * advance


def _read_in_background(lines: Iterable[bytes]) -> "queue.Queue[bytes | None]":
    """Returns a queue that a thread fills with the lines, and then with `None`."""
    inbox: queue.Queue[bytes | None] = queue.Queue(maxsize=10_000)

    def read() -> None:
        try:
            for line in lines:
                inbox.put(line)
        finally:
            inbox.put(None)

    threading.Thread(target=read, daemon=True).start()
    return inbox
