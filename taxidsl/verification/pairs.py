"""Keeps the verdict on a hopeless plan short and quick: 1,000 flights at once are half a million pairs."""

from collections import Counter
from collections.abc import Iterable

from taxidsl.domain.plan import Plan
from taxidsl.verification.verdict import Breach

MOST_PARTNERS = 20
_ABRIDGED = ("distance", "wingtip", "runway-conflict")


class Pairs:
    """The pairs of flights that break one rule. Two that each have `MOST_PARTNERS` are not judged together.

    A pair that an incident may excuse is not counted, or it could hide one that nothing excuses.
    """

    def __init__(self, plan: Plan) -> None:
        self._excusable = {frozenset(incident.flights) for incident in plan.incidents if incident.rules}
        self._partners: Counter[str] = Counter()
        self.crowded: set[str] = set()

    def are_judged(self, one: str, other: str) -> bool:
        return one not in self.crowded or other not in self.crowded

    def add(self, one: str, other: str) -> None:
        if frozenset((one, other)) not in self._excusable:
            self._partners.update((one, other))
            self.crowded.update(name for name in (one, other) if self._partners[name] >= MOST_PARTNERS)


def may_be_abridged(breaches: Iterable[Breach]) -> bool:
    partners = Counter((b.rule, flight) for b in breaches if b.rule in _ABRIDGED for flight in b.flights)
    crowded = Counter(rule for (rule, _), count in partners.items() if count >= MOST_PARTNERS)
    return any(count > 1 for count in crowded.values())
