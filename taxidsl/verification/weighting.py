"""A file's own rules that only weigh the objective: `have priority 10`, and `NOx counts 5 x in north`."""

from collections.abc import Iterator

from taxidsl.verification.movement import FlownPlan
from taxidsl.verification.verdict import Breach


def breaches(flown: FlownPlan) -> Iterator[Breach]:
    """Yields nothing. These rules say which legal plan is best, and the verifier does not judge that."""
    return iter(())
