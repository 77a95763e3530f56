"""How one crew differs from the plan. The controller never sees any of this."""

import math
import random
from dataclasses import dataclass, fields
from statistics import NormalDist

from taxidsl.domain.settings import Crews

EXACT_CREWS = Crews(**{spread.name: 0.0 for spread in fields(Crews)})
STRETCH = 200.0
"""A crew's pace changes after each so many metres."""

_SHORTEST_PUSHBACK = 0.4


@dataclass(frozen=True, slots=True)
class Habits:
    """A crew's draws.

    They depend only on the `seed` and the `flight`, so two scenarios meet the same crew.
    """

    spreads: Crews
    seed: int
    flight: str

    @property
    def reaction(self) -> float:
        """The seconds by which it starts later than it is told."""
        return self.spreads.reaction * abs(self._normal("reaction"))

    @property
    def landing(self) -> float:
        """The seconds by which it lands later than scheduled, or sooner if negative."""
        return self.spreads.landing * self._normal("landing")

    @property
    def unready(self) -> float:
        """The seconds by which it is ready later than it said."""
        return self.spreads.ready * abs(self._normal("ready"))

    def pushback(self, usual: float) -> float:
        """Returns the seconds that its pushback takes, which is none where there is no pushback."""
        drawn = usual + self.spreads.pushback * self._normal("pushback")
        return round(max(_SHORTEST_PUSHBACK * usual, drawn), 3) if usual else 0.0

    def paces(self, stretches: int) -> list[float]:
        """Returns, for each stretch of its way, the factor on the time that it takes at full speed."""
        own = self._factor("pace", self.spreads.pace)
        return [own * self._factor(f"stretch {n}", self.spreads.unevenness) for n in range(stretches)]

    def _factor(self, what: str, spread: float) -> float:
        """Returns a log-normal draw with a mean of 1 and this standard deviation."""
        sigma = math.sqrt(math.log1p(spread**2))
        return round(math.exp(sigma * self._normal(what) - sigma**2 / 2), 6) if spread else 1.0

    def _normal(self, what: str) -> float:
        # Python keeps `random()` the same in every version, and rounding hides the last digit of a logarithm.
        uniform = random.Random(f"{self.seed} {what} {self.flight}").random()
        return round(NormalDist().inv_cdf(min(max(uniform, 1e-9), 1 - 1e-9)), 6)
