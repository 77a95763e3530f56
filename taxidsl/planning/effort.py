"""What one window may spend on its search, and how the search went."""

import math
import time
from dataclasses import dataclass

from taxidsl.model.footing import Footing
from taxidsl.model.scope import Holds
from taxidsl.model.solver import Limits

# Budgets are counts, so that the same input gives the same plan on any machine. The clock is the safety net.
_NODES = 300


@dataclass
class Effort:
    """After `improve_until` a window only plans the flights that have no plan yet."""

    deadline: float
    improve_until: float
    holding: bool
    fell_back: bool = False
    cut_short: bool = False

    @staticmethod
    def within(seconds: float, holding: bool) -> "Effort":
        now = time.monotonic()
        return Effort(now + 0.8 * seconds, now + 0.5 * seconds, holding)

    def limits(self, until: float = math.inf, cutoff: float = math.inf, improving: bool = False) -> Limits:
        return Limits(self.improve_until if improving else self.deadline, _NODES, cutoff, until)

    def is_over(self, improving: bool = False) -> bool:
        over = time.monotonic() >= (self.improve_until if improving else self.deadline)
        self.cut_short |= over
        return over

    def holds(self, footing: Footing, needed: bool) -> Holds:
        """Holds are offered where slowing down has not been enough, or where they pay by themselves."""
        if not self.holding:
            return "none"
        if footing.movement.shortest_stop < 0:
            return "all"
        return "some" if needed else "none"
