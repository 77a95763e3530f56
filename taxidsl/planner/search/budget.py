"""The search's one budget: a credit of work, which goes to the moves that have lately gained most for it."""

from math import sqrt
from typing import NamedTuple

from taxidsl.planner.parameters import PARAMETERS


class Merit(NamedTuple):
    """How a kind of move has done in its recent `tries`: its mean `share` of what was at stake, and `work`.

    A kind that has never been tried is expected to do well, so that it gets its chance. Stakes and gains
    count by their square roots, or else one late flight would make every move seem worth its work.
    """

    share: float = 0.5
    work: float = 100.0
    tries: int = 1

    def is_worth_trying(self, stake: float, credit: int) -> bool:
        """Says whether the gain to expect pays for the work. Work gets dearer as the credit runs out."""
        if self.work > credit * PARAMETERS.share_of_credit:
            return False
        price = PARAMETERS.price_of_work * (PARAMETERS.most_credit / credit) ** 2
        return self.share * sqrt(stake) >= price * self.work

    def after_a_try(self, stake: float, gain: float, work: int) -> "Merit":
        """Returns the merit with one more try in its means."""
        share = sqrt(min(gain / stake, 1.0))
        tries = min(self.tries + 1, PARAMETERS.memory)
        return Merit(self.share + (share - self.share) / tries, self.work + (work - self.work) / tries, tries)

    def after_passing_over(self) -> "Merit":
        """Returns a slightly better merit, so that a move that did badly gets a chance in other traffic."""
        return self._replace(
            share=min(self.share + PARAMETERS.recovery, 1.0), work=self.work * (1 - PARAMETERS.recovery)
        )
