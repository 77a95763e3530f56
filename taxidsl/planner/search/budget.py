"""What one window may spend on its search, and how the search went."""

import math
import time
from dataclasses import dataclass

from taxidsl.compiler.bounds import Holds
from taxidsl.compiler.solver import Limits
from taxidsl.network.trajectory.movement import Movement

_NODES = 300


@dataclass
class SearchBudget:
    """Work is bounded by counts, so that the same input gives the same plan on any machine.

    Only a run by the wall clock has deadlines. After `improve_until` it only plans the flights that have no
    plan yet, and after `deadline` it does so without the solver.
    """

    holding: bool
    deadline: float | None = None
    improve_until: float | None = None
    fell_back: bool = False
    cut_short: bool = False

    @staticmethod
    def within(seconds: float | None, holding: bool) -> "SearchBudget":
        if seconds is None:
            return SearchBudget(holding)
        now = time.monotonic()
        return SearchBudget(holding, now + 0.8 * seconds, now + 0.5 * seconds)

    def limits(self, until: float = math.inf, cutoff: float = math.inf, improving: bool = False) -> Limits:
        return Limits(_NODES, cutoff, until, self.improve_until if improving else self.deadline)

    def is_over(self, improving: bool = False) -> bool:
        deadline = self.improve_until if improving else self.deadline
        over = deadline is not None and time.monotonic() >= deadline
        self.cut_short |= over
        return over

    def holds(self, movement: Movement, needed: bool) -> Holds:
        """Holds are offered where slowing down has not been enough, or where they pay by themselves."""
        if not self.holding:
            return "none"
        if movement.shortest_stop < 0:
            return "all"
        return "some" if needed else "none"
