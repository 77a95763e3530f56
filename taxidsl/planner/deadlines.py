"""The deadlines of a window that runs by the wall clock, and how the window went."""

import math
import time
from dataclasses import dataclass


@dataclass
class Deadlines:
    """Times on `time.monotonic`. Only a live run has any, so every other plan is the same on any machine.

    After `improving` the planner only plans the flights that have no plan yet, and after `solving` it does so
    without the solver. `fell_back` says that it had to, and `cut_short` that a deadline ended some search.
    """

    solving: float | None = None
    improving: float | None = None
    fell_back: bool = False
    cut_short: bool = False

    @staticmethod
    def within(seconds: float | None) -> "Deadlines":
        """Returns the deadlines for a window that begins now, and may take that long."""
        if seconds is None:
            return Deadlines()
        now = time.monotonic()
        return Deadlines(solving=now + 0.8 * seconds, improving=now + 0.5 * seconds)

    def has_passed(self, improving: bool = False) -> bool:
        """Says whether the deadline for solving, or else for improving, has passed, and notes it if so."""
        deadline = self.improving if improving else self.solving
        passed = time.monotonic() >= (math.inf if deadline is None else deadline)
        self.cut_short |= passed
        return passed
